/* Double-precision arithmetic and conversions, which keep denormals where floats flush them (F1).
 */
#include <math.h>

#include "exec/services/exact_fma.h"
#include "exec/services/wide.h"
#include "simd/simd.h"

static double source_at(const service_call *call, uint32_t source, uint32_t lane) {
    return bits_double(wide_argument(call, 2 * source, 2 * source + 1, lane));
}

static double multiply_add(double a, double b, double c) {
#if defined(__OPTIMIZE__) && (defined(__FMA__) || defined(__aarch64__))
    return __builtin_fma(a, b, c);
#else
    return weft_exact_fma(a, b, c);
#endif
}

/* NaN gives 0. */
static double clamp(double value, double low, double high) {
    return isnan(value) ? 0 : value <= low ? low : value >= high ? high : value;
}

ALWAYS_INLINE uint64_t evaluate(const service_call *call, double_op op, uint32_t lane) {
    double a = source_at(call, 0, lane), b = source_at(call, 1, lane);
    uint32_t word = call->arguments[0][lane];
    switch (op) {
    case DOUBLE_ADD:
        return double_bits(a + b);
    case DOUBLE_MULTIPLY:
        return double_bits(a * b);
    case DOUBLE_DIVIDE:
        return double_bits(a / b);
    case DOUBLE_RECIPROCAL:
        return double_bits(1 / a);
    case DOUBLE_FMA:
        return double_bits(multiply_add(a, b, source_at(call, 2, lane)));
    case DOUBLE_MIN:
        return double_bits(a < b || isnan(b) ? a : b);
    case DOUBLE_MAX:
        return double_bits(a >= b || isnan(b) ? a : b);
    case DOUBLE_SATURATE:
        return double_bits(clamp(a, 0, 1));
    case DOUBLE_EQ:
        return a == b ? UINT32_MAX : 0;
    case DOUBLE_NE:
        return a != b ? UINT32_MAX : 0;
    case DOUBLE_LT:
        return a < b ? UINT32_MAX : 0;
    case DOUBLE_GE:
        return a >= b ? UINT32_MAX : 0;
    case DOUBLE_TO_FLOAT:
        return float_bits(flush_denormal((float)a));
    case DOUBLE_TO_INT:
        return (uint32_t)(int32_t)clamp(a, INT32_MIN, INT32_MAX);
    case DOUBLE_TO_UINT:
        return (uint32_t)clamp(a, 0, UINT32_MAX);
    case DOUBLE_FROM_FLOAT:
        return double_bits(flush_denormal(bits_float(word)));
    case DOUBLE_FROM_INT:
        return double_bits((int32_t)word);
    case DOUBLE_FROM_UINT:
        break;
    }
    return double_bits(word);
}

void SIMD_NAME(weft_serve_double)(const service_call *call) {
    double_op op = call->call->op;
    float_mode previous = weft_float_mode_enter(DENORMALS_KEEP);
    for (uint32_t lane = 0; lane < call->count; lane++)
        give_wide(call, 0, lane, evaluate(call, op, lane));
    weft_float_mode_leave(previous);
}
