/* What the filters share: loading texels and decoding their fields. `size`, their bytes, must be a
 * constant. */
#ifndef WEFT_TEXTURE_KERNELS_TEXELS_H
#define WEFT_TEXTURE_KERNELS_TEXELS_H

#include "texture/kernels/window.h"

/* Texels of under four bytes have other bits above them, and 12 bytes are read as 16. */
ALWAYS_INLINE int words_in(int size) {
    return size <= 4 ? 1 : size == 8 ? 2 : 4;
}

/* The address of index 0. */
ALWAYS_INLINE const uint8_t *shifted_texels(const weft_view *view, const footprints *taps) {
    return view->texels + taps->shift * (ptrdiff_t)view->texel_bytes;
}

/* The vectors that are read by load_rows. */
ALWAYS_INLINE vector_set read_from_rows(const footprints *taps, uint32_t size) {
    return SIMD_QUADS > 1 && size != 12 ? taps->in_rows : 0;
}

/* The `vectors` that are to be read from their windows. */
ALWAYS_INLINE vector_set read_from_windows(const footprints *taps, vector_set vectors, int size) {
    return HAS_WINDOWS && size <= 4
               ? count_path(taps->profile, PATH_WINDOW, vectors & taps->in_window)
               : 0;
}

/* Where the lower taps of vector `v` are: at `index`, counted from `texels`. */
typedef struct tap_row {
    const uint8_t *texels;
    const vu *index;
} tap_row;

ALWAYS_INLINE tap_row lower_taps(const uint8_t *texels, const footprints *taps, size_t v,
                                 int size) {
    if (taps->on_one_mip >> v & 1)
        return (tap_row){texels + (size_t)taps->row_pitch * size, &taps->index[0][v]};
    return (tap_row){texels, &taps->index[2][v]};
}

/* How far along a row to prefetch: past the end of the batch, where a later one will read. */
enum { TEXELS_AHEAD = 96 };

/* rows[r][w] is word w of the texels for each quad's upper or lower row of pixels. */
ALWAYS_INLINE void load_texel_rows(const uint8_t *texels, const vu *index, int size,
                                   bool prefetches, vu rows[2][4]) {
    const uint32_t *lanes = (const uint32_t *)index;
    UNROLLED_FOR (int row = 0; row < 2; row++) {
        const uint8_t *first = texels + (size_t)lanes[2 * row] * size;
        const uint8_t *second = texels + (size_t)lanes[2 * row + SIMD_WIDTH - ROW_LANES] * size;
        vu_load_rows(first, second, size, rows[row]);
        if (prefetches)
            __builtin_prefetch(first + TEXELS_AHEAD * size);
        if (prefetches && SIMD_WIDTH > ROW_LANES)
            __builtin_prefetch(second + TEXELS_AHEAD * size);
    }
}

/* Loads a row of texels for each row of pixels, and picks `count` from each lane's `column` on. */
ALWAYS_INLINE void pick_from_rows(const uint8_t *texels, const vu *index, vu column, int size,
                                  int count, vu words[][4]) {
    vu rows[2][4];
    load_texel_rows(texels, index, size, true, rows);
    UNROLLED_FOR (int i = 0; i < count; i++) {
        vu order = size > 4 ? vu_permute(vu_row_order(size), column + i) : column + i;
        UNROLLED_FOR (int w = 0; w < words_in(size); w++) {
            words[i][w] = vu_permute_rows(rows[0][w], rows[1][w], order);
        }
    }
}

/* words[t][w] is word w of tap t. */
ALWAYS_INLINE void load_rows(const uint8_t *texels, const footprints *taps, size_t v, int size,
                             bool is_linear, vu words[4][4]) {
    vu column = taps->column[v];
    pick_from_rows(texels, &taps->index[0][v], column, size, is_linear ? 2 : 1, words);
    if (is_linear) {
        tap_row lower = lower_taps(texels, taps, v, size);
        pick_from_rows(lower.texels, lower.index, column, size, 2, words + 2);
    }
}

/* Each lane's texel and the one after it. */
ALWAYS_INLINE void gather_pairs(const uint8_t *texels, const vu *index, int size, vu words[2][4]) {
    if (size > 8) {
        vu_gather(texels, index, (size_t)size, 4, words[0]);
        vu_gather(texels + size, index, (size_t)size, 4, words[1]);
        return;
    }
    vu both[4];
    vu_gather(texels, index, (size_t)size, words_in(2 * size), both);
    UNROLLED_FOR (int w = 0; w < words_in(size); w++) {
        words[0][w] = both[w];
        words[1][w] = size < 4 ? both[0] >> 8 * size : both[words_in(size) + w];
    }
}

/* As load_rows, with two loads for each lane. */
ALWAYS_INLINE void load_pairs(const uint8_t *texels, const footprints *taps, size_t v, int size,
                              vu words[4][4]) {
    gather_pairs(texels, &taps->index[0][v], size, words);
    tap_row lower = lower_taps(texels, taps, v, size);
    gather_pairs(lower.texels, lower.index, size, words + 2);
    if (__builtin_expect(!(taps->mirrored >> v & 1), true))
        return;
    UNROLLED_FOR (int tap = 0; tap < 4; tap += 2) {
        UNROLLED_FOR (int w = 0; w < words_in(size); w++) {
            swap_where(taps->is_reversed[v], &words[tap][w], &words[tap + 1][w]);
        }
    }
}

/* Asks for the texels that vector `v`, which is on one mip, is likely to read in the next packet.
 */
ALWAYS_INLINE void prefetch_next_pairs(const uint8_t *texels, const footprints *taps, size_t v,
                                       int size) {
    const uint32_t *index = (const uint32_t *)&taps->index[0][v];
    UNROLLED_FOR (int q = 0; q < SIMD_QUADS; q++) { /* A different corner of each quad. */
        const uint8_t *top = texels + ((ptrdiff_t)index[4 * q + q] + taps->to_next_packet) * size;
        __builtin_prefetch(top);
        __builtin_prefetch(top + (size_t)taps->row_pitch * size);
    }
}

/* Asks for the leading edge of each vector's texels, all at once: a loop that loads them
 * is too long for the processor to see more than a few vectors ahead. */
ALWAYS_INLINE void prefetch_pairs(const uint8_t *texels, const footprints *taps, vector_set vectors,
                                  int size) {
    FOR_EACH_VECTOR (v, vectors) {
        const uint32_t *top = (const uint32_t *)&taps->index[0][v];
        tap_row lower = lower_taps(texels, taps, v, size);
        const uint32_t *bottom = (const uint32_t *)lower.index;
        __builtin_prefetch(texels + (size_t)top[SIMD_WIDTH - 3] * size);
        __builtin_prefetch(texels + (size_t)top[SIMD_WIDTH - 1] * size);
        __builtin_prefetch(lower.texels + (size_t)bottom[SIMD_WIDTH - 1] * size);
        __builtin_prefetch(lower.texels + (size_t)bottom[SIMD_WIDTH / 2 - 1] * size);
    }
}

/* `wanted_count` says that the first so many components have results, or is this. A constant count
 * leaves no branches between the channels, so their arithmetic overlaps. */
enum { SOME_COMPONENTS = 0 };

ALWAYS_INLINE bool is_wanted(int wanted_count, uint32_t *const results[4], int component) {
    return wanted_count == SOME_COMPONENTS ? results[component] != NULL : component < wanted_count;
}

ALWAYS_INLINE vu unsigned_field(vu word, format_field field) {
    return word >> vu_splat(field.offset % 32u) & UINT32_MAX >> (32 - field.bits);
}

ALWAYS_INLINE vi signed_field(vu word, format_field field) {
    uint32_t spare = 32u - field.bits;
    return (vi)(word << vu_splat(spare - field.offset % 32u)) >> vi_splat((int32_t)spare);
}

ALWAYS_INLINE vf unorm_code(vu word, format_field field) {
    return vf_from_int((vi)unsigned_field(word, field));
}

ALWAYS_INLINE vf snorm_code(vu word, format_field field) {
    int32_t lowest = -(int32_t)(UINT32_MAX >> (33 - field.bits));
    return vf_from_int(vi_max(signed_field(word, field), vi_splat(lowest)));
}

/* A float of 11 or 10 bits is a half without its sign and its lowest fraction bits. */
ALWAYS_INLINE vf small_float(vu word, format_field field) {
    return vf_from_half(unsigned_field(word, field) << vu_splat(15u - MIN(field.bits, 15u)));
}

/* code / largest code, correctly rounded: `scale` is the reciprocal in two parts. */
ALWAYS_INLINE vf scale_code(vf code, const float scale[2]) {
    return vf_fma(code, vf_splat(scale[0]), code * scale[1]);
}

/* A comparison's reference as weft_pack_field rounds it, if the field is UNORM (Q1). */
ALWAYS_INLINE vf reference_code(format_field field, vf reference) {
    if (field.type != FIELD_UNORM)
        return reference;
    float largest = (float)largest_code(field);
    vf x = vf_min(vf_max(reference, vf_splat(0)), vf_splat(1));
    if (field.bits <= 16)
        return vf_floor(x * largest + 0.5f);
    /* x * largest is whole + part - x, in which every term is exact. */
    vf scaled = x * (largest + 1), whole = vf_floor(scaled), part = scaled - whole;
    return vf_select(vf_le(x, part - 0.5f), whole + 1,
                     vf_select(vf_lt(part, x - 0.5f), whole - 1, whole));
}

/* The reference unit's average, where it is finite and neither value is -0. */
ALWAYS_INLINE vf lerp(vf a, vf b, vf weight) {
    return vf_less_product(weight, a - b, a);
}

ALWAYS_INLINE bool all_finite(vf values) {
    return vmask_all(vu_ne((vu)values & FLOAT_EXPONENT, vu_splat(FLOAT_EXPONENT)));
}

#endif
