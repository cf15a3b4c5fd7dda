/* What the filters for RGBA8 share. Sums of bytes are exact, so integers give the reference unit's
 * bits. Each puts a channel's four taps in the bytes of one lane, for two multiplications to weigh.
 */
#ifndef WEFT_TEXTURE_KERNELS_BYTES_H
#define WEFT_TEXTURE_KERNELS_BYTES_H

#include "texture/kernels/texels.h"

enum { TEXEL_BYTES = 4 };

/* One channel's bilinear sample, from 0 to 1. */
ALWAYS_INLINE vf filter_bytes(vu taps, byte_weights weights) {
    const double reciprocal = 1.0 / UINT8_MAX / FRACTION_ONE / FRACTION_ONE;
    const float scale[2] = {(float)reciprocal, (float)(reciprocal - (float)reciprocal)};
    return scale_code(vf_weigh_bytes(taps, weights), scale);
}

/* Near this float, a step is 1. Adding it to a position in 256ths of a texel snaps that (A2), and
 * leaves the fraction in byte 0 and the texel above it. */
#define SNAP_CENTRE 0x1.8p23f

/* What to add for the first tap of a bilinear sample, `offset` texels on. */
ALWAYS_INLINE vf snap_origin(int32_t offset) {
    return vf_splat(SNAP_CENTRE + (float)(offset * FRACTION_ONE - FRACTION_HALF));
}

/* In 24.8 fixed point. NaN and positions before the first texel give more than any mip has. */
ALWAYS_INLINE vu snap_position(vf position, vf subtexels, vf origin) {
    return (vu)(position * subtexels + origin) - float_bits(SNAP_CENTRE);
}

/* A vector whose taps have been loaded: bytes[c] has the four taps' component c. */
typedef struct loaded_vector {
    size_t v;
    vu bytes[4];
    byte_weights weights;
} loaded_vector;

/* A destination in the order of storage. Passed by value, it stays in registers. */
typedef struct bytes_results {
    uint32_t *components[4];
    const vf *weights; /* as a mip_probe's */
} bytes_results;

ALWAYS_INLINE bytes_results results_of(const packet *work, const member_plan *member) {
    bytes_results results = {0};
    UNROLLED_FOR (int component = 0; component < 4; component++) {
        results.components[component] = result_lanes(work, member, member->order[component]);
    }
    return results;
}

ALWAYS_INLINE void filter_vector(int wanted_count, bool blends, bytes_results results,
                                 const loaded_vector *loaded) {
    const vf weight = blends ? results.weights[loaded->v] : vf_splat(0);
    UNROLLED_FOR (int component = 0; component < 4; component++) {
        uint32_t *result = results.components[component];
        if (!is_wanted(wanted_count, results.components, component))
            continue;
        vf value = filter_bytes(loaded->bytes[component], loaded->weights);
        if (blends)
            value = lerp((vf)vector_at(result, loaded->v), value, weight);
        set_vector(result, loaded->v, (vu)value);
    }
}

/* Each of `vectors` is filtered while load(..., v, &loaded) brings the next, so that no arithmetic
 * waits for its own loads. */
#define FILTER_PIPELINED(wanted_count, blends, results, vectors, load, ...) \
    do {                                                                    \
        loaded_vector current, next;                                        \
        load(__VA_ARGS__, first_vector(vectors), &current);                 \
        FOR_EACH_VECTOR (v, (vectors) & ((vectors)-1)) {                    \
            load(__VA_ARGS__, v, &next);                                    \
            filter_vector(wanted_count, blends, results, &current);         \
            current = next;                                                 \
        }                                                                   \
        filter_vector(wanted_count, blends, results, &current);             \
    } while (false)

/* As is_wanted takes it. */
ALWAYS_INLINE int count_wanted(const bytes_results *results) {
    uint32_t *const *c = results->components;
    if (c[0] && c[1] && c[2])
        return c[3] ? 4 : 3;
    return c[0] && !c[1] && !c[2] && !c[3] ? 1 : SOME_COMPONENTS;
}

/* Calls function(wanted_count, ...) with a constant. */
#define WITH_WANTED_COUNT(results, function, ...) \
    switch (count_wanted(results)) {              \
    case 4:                                       \
        function(4, __VA_ARGS__);                 \
        break;                                    \
    case 3:                                       \
        function(3, __VA_ARGS__);                 \
        break;                                    \
    case 1:                                       \
        function(1, __VA_ARGS__);                 \
        break;                                    \
    default:                                      \
        function(SOME_COMPONENTS, __VA_ARGS__);   \
    }

#if HAS_WINDOWS
/* From a window. `top` and `bottom` number each lane's left and right tap in it, as halves. */
ALWAYS_INLINE void bytes_from_parts(const vu parts[4], vu top, vu bottom, vu bytes[4]) {
    UNROLLED_FOR (uint32_t half = 0; half < 2; half++) {
        half_table table = table_of_half(parts, half);
        vu_bytes_from_halves(pick_halves(table, top), pick_halves(table, bottom), bytes + 2 * half);
    }
}
#endif

/* How to pick each lane's left and right tap from the texels that were loaded for its row. */
typedef struct row_order {
    vu parts[2];
} row_order;

/* `column` is the left tap's distance from the first of those texels. */
ALWAYS_INLINE row_order order_of_columns(vu column) {
    row_order order;
#if HAS_WINDOWS
    const vu lanes = vu_lane_numbers();
    order.parts[0] = pair_order(column + (lanes & ROW_LANES) + (lanes & 2) / 2 * SIMD_WIDTH, 2);
    order.parts[1] = order.parts[0] + as_halves(1, 1);
#else
    vu_zip(column, column + 1, order.parts);
#endif
    return order;
}

/* top[r] and bottom[r] are the texels for each quad's upper or lower row of pixels. */
ALWAYS_INLINE void bytes_from_rows(const vu top[2], const vu bottom[2], row_order order,
                                   vu bytes[4]) {
#if HAS_WINDOWS
    UNROLLED_FOR (int half = 0; half < 2; half++) {
        vu_bytes_from_halves(vu_permute_halves(top[0], top[1], order.parts[half]),
                             vu_permute_halves(bottom[0], bottom[1], order.parts[half]),
                             bytes + 2 * half);
    }
#else
    vu_bytes_from_pairs(
        (vu[]){vu_permute(top[0], order.parts[0]), vu_permute(top[1], order.parts[1])},
        (vu[]){vu_permute(bottom[0], order.parts[0]), vu_permute(bottom[1], order.parts[1])},
        bytes);
#endif
}

#endif
