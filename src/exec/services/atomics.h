#ifndef WEFT_EXEC_SERVICES_ATOMICS_H
#define WEFT_EXEC_SERVICES_ATOMICS_H

#include "exec/services/wide.h"

static inline bool is_wide_atomic(const service_call *call) {
    return call->arguments[ARGUMENT_VALUE_HIGH];
}

/* What an atomic instruction leaves in a word, or in two, that held `old`. */
static inline uint64_t atomic_result(const service_call *call, uint32_t lane, uint64_t old) {
    uint64_t value = wide_argument(call, ARGUMENT_VALUE, ARGUMENT_VALUE_HIGH, lane);
    uint64_t sign = UINT64_C(1) << (is_wide_atomic(call) ? 63 : 31);
    switch ((atomic_op)call->call->op) {
    case ATOMIC_AND:
        return old & value;
    case ATOMIC_OR:
        return old | value;
    case ATOMIC_XOR:
        return old ^ value;
    case ATOMIC_ADD:
        return old + value;
    case ATOMIC_IMIN:
        return MIN(old ^ sign, value ^ sign) ^ sign;
    case ATOMIC_IMAX:
        return MAX(old ^ sign, value ^ sign) ^ sign;
    case ATOMIC_UMIN:
        return MIN(old, value);
    case ATOMIC_UMAX:
        return MAX(old, value);
    case ATOMIC_COMPARE_EXCHANGE:
        return old == wide_argument(call, ARGUMENT_EXPECTED, ARGUMENT_EXPECTED_HIGH, lane) ? value
                                                                                           : old;
    case ATOMIC_EXCHANGE:
        break;
    }
    return value;
}

/* Does one lane's atomic instruction on a word that other threads share; gives the old value. */
static inline uint32_t update_atomically(const service_call *call, uint32_t lane, uint32_t *word) {
    if (call->call->op == ATOMIC_ADD)
        return __atomic_fetch_add(word, call->arguments[ARGUMENT_VALUE][lane], __ATOMIC_SEQ_CST);
    uint32_t old = __atomic_load_n(word, __ATOMIC_RELAXED);
    while (!__atomic_compare_exchange_n(word, &old, (uint32_t)atomic_result(call, lane, old), true,
                                        __ATOMIC_SEQ_CST, __ATOMIC_RELAXED))
        continue;
    return old;
}

/* The same on two words. Direct3D requires them to be aligned; if they are not, nothing happens. */
static inline uint64_t update_wide(const service_call *call, uint32_t lane, void *words,
                                   bool is_contended) {
    uint64_t old = 0;
    if (!is_contended) {
        memcpy(&old, words, sizeof old);
        memcpy(words, &(uint64_t){atomic_result(call, lane, old)}, sizeof old);
    }
    while (is_contended && (uintptr_t)words % sizeof old == 0 &&
           !__atomic_compare_exchange_n((uint64_t *)words, &old, atomic_result(call, lane, old),
                                        true, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED))
        continue;
    return old;
}

#endif
