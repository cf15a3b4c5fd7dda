/* udiv by a divisor that is not a literal. */
#include "exec/services/lanes.h"

typedef double double_vector __attribute__((vector_size(8 * SIMD_WIDTH)));

void SIMD_NAME(weft_serve_divide)(const service_call *call) {
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH) {
        vu dividend = argument_at(call, 0, at), divisor = argument_at(call, 1, at);
        vu by_zero = vu_from_mask(vu_eq(divisor, vu_splat(0)));
        /* Exact: with 53 bits, a ratio of 32-bit integers never rounds up to a whole number. */
        double_vector ratio = __builtin_convertvector(dividend, double_vector) /
                              __builtin_convertvector(divisor | by_zero, double_vector);
        vu quotient = __builtin_convertvector(ratio, vu);
        give_result(call, 0, at, quotient | by_zero);
        give_result(call, 1, at, (dividend - quotient * divisor) | by_zero);
    }
}
