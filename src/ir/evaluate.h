/* What each arithmetic operation computes. The interpreter and constant folding are both this. */
#ifndef WEFT_IR_EVALUATE_H
#define WEFT_IR_EVALUATE_H

#include "ir/ops.h"
#include "simd/simd.h"

ALWAYS_INLINE vu zero_if_count_is_large(vu shifted, vu count) {
    return vu_select(vu_lt(count, vu_splat(32)), shifted, vu_splat(0));
}

ALWAYS_INLINE vu quad_order(uint32_t packed) {
    return vu_splat(packed) >> (vu_lane_numbers() & 3) * 2;
}

#ifdef __aarch64__
/* A result just below the least normal float may round up to it. x86 keeps that, but AArch64
 * flushes before it rounds. The same calculation at twice the size shows where it did. */
ALWAYS_INLINE vf restore_least_normal(vf result, vf doubled) {
    return vf_select(vf_eq(vf_abs(doubled), vf_splat(0x1p-125f)), doubled * 0.5f, result);
}
#else
#define restore_least_normal(result, doubled) (result)
#endif

ALWAYS_INLINE vf evaluate_product(vf a, vf b) {
    return restore_least_normal(a * b, (a + a) * b);
}

ALWAYS_INLINE vf evaluate_fma(vf a, vf b, vf c) {
    return restore_least_normal(vf_fma(a, b, c), vf_fma(a + a, b, c + c));
}

ALWAYS_INLINE vu ir_evaluate(ir_op op, vu a, vu b, vu c, uint32_t immediate) {
    /* clang-format off */
    switch (op) {
    case IR_FADD:       return (vu)((vf)a + (vf)b);
    case IR_FSUB:       return (vu)((vf)a - (vf)b);
    case IR_FMUL:       return (vu)evaluate_product((vf)a, (vf)b);
    case IR_FDIV:       return (vu)((vf)a / (vf)b);
    case IR_FMA:        return (vu)evaluate_fma((vf)a, (vf)b, (vf)c);
    case IR_FSQRT:      return (vu)vf_sqrt((vf)a);
    case IR_FMIN:       return (vu)vf_min((vf)a, (vf)b);
    case IR_FMAX:       return (vu)vf_max((vf)a, (vf)b);
    case IR_MIN_NUMBER: return vu_select(vf_ne((vf)b, (vf)b), a, (vu)vf_min((vf)a, (vf)b));
    case IR_MAX_NUMBER: return vu_select(vf_ne((vf)b, (vf)b), a, (vu)vf_max((vf)a, (vf)b));
    case IR_FLOOR:      return (vu)vf_floor((vf)a);
    case IR_CEIL:       return (vu)vf_ceil((vf)a);
    case IR_TRUNC:      return (vu)vf_trunc((vf)a);
    case IR_ROUND:      return (vu)vf_round((vf)a);
    case IR_FEQ:        return vu_from_mask(vf_eq((vf)a, (vf)b));
    case IR_FNE:        return vu_from_mask(vf_ne((vf)a, (vf)b));
    case IR_FLT:        return vu_from_mask(vf_lt((vf)a, (vf)b));
    case IR_FLE:        return vu_from_mask(vf_le((vf)a, (vf)b));
    case IR_GATE:       return a & vu_from_mask(vf_ne((vf)b, vf_splat(0)));
    case IR_IADD:       return a + b;
    case IR_ISUB:       return a - b;
    case IR_IMUL:       return a * b;
    case IR_IMIN:       return (vu)vi_min((vi)a, (vi)b);
    case IR_IMAX:       return (vu)vi_max((vi)a, (vi)b);
    case IR_UMIN:       return vu_min(a, b);
    case IR_UMAX:       return vu_max(a, b);
    case IR_IEQ:        return vu_from_mask(vu_eq(a, b));
    case IR_ILT:        return vu_from_mask(vi_lt((vi)a, (vi)b));
    case IR_AND:        return a & b;
    case IR_ANDN:       return ~a & b;
    case IR_OR:         return a | b;
    case IR_XOR:        return a ^ b;
    case IR_SHL:        return zero_if_count_is_large(a << (b & 31), b);
    case IR_SHR:        return zero_if_count_is_large(a >> (b & 31), b);
    case IR_SAR:        return (vu)((vi)a >> (vi)vu_min(b, vu_splat(31)));
    case IR_SELECT:     return (a & b) | (~a & c);
    case IR_ITOF:       return (vu)vf_from_int((vi)a);
    case IR_FTOI:       return (vu)vi_truncate((vf)a);
    case IR_FROM_HALF:  return (vu)vf_from_half(a);
    case IR_TO_HALF:    return vu_to_half((vf)a);
    case IR_QUAD:       return vu_shuffle_quads(a, quad_order(immediate));
    default:            return a;
    }
    /* clang-format on */
}

#endif
