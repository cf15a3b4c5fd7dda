/* Division of 64-bit integers, and their conversions. */
#include <math.h>

#include "exec/services/wide.h"
#include "simd/simd.h"

static uint64_t divide(int64_op op, uint64_t x, uint64_t y) {
    if (!y)
        return UINT64_MAX;
    if (op == INT64_UDIV || op == INT64_UREM)
        return op == INT64_UDIV ? x / y : x % y;
    if (y == UINT64_MAX) /* The most negative number over -1 would trap. */
        return op == INT64_SDIV ? 0 - x : 0;
    return (uint64_t)(op == INT64_SDIV ? (int64_t)x / (int64_t)y : (int64_t)x % (int64_t)y);
}

static uint64_t evaluate(int64_op op, uint64_t x, uint64_t y) {
    double real = bits_double(x);
    switch (op) {
    case INT64_FROM_DOUBLE:
        if (fabs(real) < 0x1p63)
            return (uint64_t)(int64_t)real;
        return isnan(real) ? 0 : (uint64_t)(real < 0 ? INT64_MIN : INT64_MAX);
    case INT64_UNSIGNED_FROM_DOUBLE:
        return real >= 0x1p64 ? UINT64_MAX : real > 0 ? (uint64_t)real : 0;
    case INT64_TO_DOUBLE:
        return double_bits((double)(int64_t)x);
    case INT64_UNSIGNED_TO_DOUBLE:
        return double_bits((double)x);
    case INT64_TO_FLOAT:
        return float_bits((float)(int64_t)x);
    case INT64_UNSIGNED_TO_FLOAT:
        return float_bits((float)x);
    default:
        return divide(op, x, y);
    }
}

void SIMD_NAME(weft_serve_int64)(const service_call *call) {
    for (uint32_t lane = 0; lane < call->count; lane++)
        give_wide(call, 0, lane,
                  evaluate(call->call->op, wide_argument(call, 0, 1, lane),
                           wide_argument(call, 2, 3, lane)));
}
