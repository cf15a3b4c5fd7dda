#ifndef WEFT_EXEC_SERVICES_ATOMICS_H
#define WEFT_EXEC_SERVICES_ATOMICS_H

#include "exec/service.h"

/* What an atomic instruction leaves in a word that held `old`. */
static inline uint32_t atomic_result(const service_call *call, uint32_t lane, uint32_t old) {
    uint32_t value = call->arguments[ARGUMENT_VALUE][lane];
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
        return (uint32_t)MIN((int32_t)old, (int32_t)value);
    case ATOMIC_IMAX:
        return (uint32_t)MAX((int32_t)old, (int32_t)value);
    case ATOMIC_UMIN:
        return MIN(old, value);
    case ATOMIC_UMAX:
        return MAX(old, value);
    case ATOMIC_COMPARE_EXCHANGE:
        return old == call->arguments[ARGUMENT_EXPECTED][lane] ? value : old;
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
    while (!__atomic_compare_exchange_n(word, &old, atomic_result(call, lane, old), true,
                                        __ATOMIC_SEQ_CST, __ATOMIC_RELAXED))
        continue;
    return old;
}

#endif
