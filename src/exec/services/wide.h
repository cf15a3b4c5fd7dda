/* Values of 64 bits, which the IR keeps as a low and a high word. */
#ifndef WEFT_EXEC_SERVICES_WIDE_H
#define WEFT_EXEC_SERVICES_WIDE_H

#include "exec/service.h"

static inline uint64_t double_bits(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double bits_double(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* A word that is absent is zero. */
static inline uint64_t wide_argument(const service_call *call, uint32_t low, uint32_t high,
                                     uint32_t lane) {
    uint64_t upper = call->arguments[high] ? call->arguments[high][lane] : 0;
    return upper << 32 | (call->arguments[low] ? call->arguments[low][lane] : 0);
}

/* To the results `low` and the one after it. */
static inline void give_wide(const service_call *call, uint32_t low, uint32_t lane,
                             uint64_t value) {
    if (call->results[low])
        call->results[low][lane] = (uint32_t)value;
    if (call->results[low + 1])
        call->results[low + 1][lane] = (uint32_t)(value >> 32);
}

#endif
