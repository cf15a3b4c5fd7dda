/* Moving a vector of pixels between an attachment's rows and lanes. The lanes are quads, top row
 * first, and there is a vector for each 32-bit word of the texel. A texel of under four bytes is in
 * the low bits of its word. */
#ifndef WEFT_PIPELINE_PIXEL_TEXEL_VECTORS_H
#define WEFT_PIPELINE_PIXEL_TEXEL_VECTORS_H

#include "pipeline/pixel/tile_vectors.h"
#include "simd/stream.h"

enum { MAX_VECTOR_ROW_BYTES = VECTOR_COLUMNS * MAX_TEXEL_BYTES };

/* Runs `call` with `size` as a constant. */
#define FOR_TEXEL_SIZE(bytes, call)           \
    switch (bytes) {                          \
        FOR_ONE_TEXEL_SIZE(case 1, 1, call)   \
        FOR_ONE_TEXEL_SIZE(case 2, 2, call)   \
        FOR_ONE_TEXEL_SIZE(case 4, 4, call)   \
        FOR_ONE_TEXEL_SIZE(case 8, 8, call)   \
        FOR_ONE_TEXEL_SIZE(case 12, 12, call) \
        FOR_ONE_TEXEL_SIZE(default, 16, call) \
    }
#define FOR_ONE_TEXEL_SIZE(label, bytes, call) \
    label : {                                  \
        const size_t size = bytes;             \
        call;                                  \
        break;                                 \
    }

/* In bytes: to the row below, and from the first eight lanes, which are 4x2 pixels, to the next. */
typedef struct vector_pitches {
    size_t row, half;
} vector_pitches;

ALWAYS_INLINE vector_pitches block_pitches(size_t row_pitch) {
    return (vector_pitches){row_pitch, 2 * row_pitch};
}

ALWAYS_INLINE size_t lane_offset(uint32_t lane, vector_pitches pitch, size_t size) {
    return lane / 8 * pitch.half + lane_y(lane % 8) * pitch.row + lane_x(lane) * size;
}

/* Of the rows of four pixels that swap_quads_and_rows gives. */
ALWAYS_INLINE size_t row_offset(uint32_t row, vector_pitches pitch) {
    return row / 2 * pitch.half + row % 2 * pitch.row;
}

/* From quads to rows of four pixels, or back. */
ALWAYS_INLINE vu swap_quads_and_rows(vu pixels) {
    vu lane = vu_lane_numbers();
    return vu_permute(pixels, (lane & ~6u) | (lane & 2) << 1 | (lane & 4) >> 1);
}

/* In each quad of the result, the 16 bytes from the texel of that quad's lane `corner` on. */
ALWAYS_INLINE vu load_at_corner(const uint8_t *from, vector_pitches pitch, size_t size,
                                uint32_t corner) {
    quad quads[SIMD_QUADS];
    UNROLLED_FOR (uint32_t q = 0; q < SIMD_QUADS; q++) {
        quads[q] = load_quad(from + lane_offset(QUAD_PIXELS * q + corner, pitch, size));
    }
    return vu_from_quads(quads);
}

ALWAYS_INLINE void write_quad(uint8_t *to, quad value, bool streams) {
    if (streams)
        stream_quad(to, value);
    else
        store_quad(to, value);
}

ALWAYS_INLINE void store_at_corner(uint8_t *to, vector_pitches pitch, size_t size, uint32_t corner,
                                   vu bytes, bool streams) {
    UNROLLED_FOR (uint32_t q = 0; q < SIMD_QUADS; q++) {
        write_quad(to + lane_offset(QUAD_PIXELS * q + corner, pitch, size), quad_of(bytes, q),
                   streams);
    }
}

ALWAYS_INLINE void load_texels(const uint8_t *from, vector_pitches pitch, size_t size,
                               vu words[4]) {
    vu parts[4];
    if (size == 4 && VECTOR_COLUMNS == 4) {
        quad rows[SIMD_QUADS];
        UNROLLED_FOR (uint32_t row = 0; row < SIMD_QUADS; row++) {
            rows[row] = load_quad(from + row_offset(row, pitch));
        }
        words[0] = swap_quads_and_rows(vu_from_quads(rows));
    } else if (size == 2 && VECTOR_COLUMNS == 4) {
        uint64_t rows[4] = {0};
        UNROLLED_FOR (uint32_t row = 0; row < VECTOR_ROWS; row++) {
            memcpy(&rows[row], from + row_offset(row, pitch), sizeof *rows);
        }
        typedef uint64_t row_vector __attribute__((vector_size(sizeof rows)));
        words[0] =
            swap_quads_and_rows(vu_load_shorts(&(row_vector){rows[0], rows[1], rows[2], rows[3]}));
    } else if (size == 8 || size == 16) {
        UNROLLED_FOR (uint32_t part = 0; part < size / 4; part++) {
            parts[part] = load_at_corner(from, pitch, size, part * 16 / (uint32_t)size);
        }
        vu_split_words(parts, (int)size / 4, words);
    } else {
        UNROLLED_FOR (size_t at = 0; at < size; at += 4) {
            uint32_t lanes[SIMD_WIDTH] = {0};
            for (uint32_t lane = 0; lane < SIMD_WIDTH; lane++)
                memcpy(&lanes[lane], from + lane_offset(lane, pitch, size) + at, MIN(size, 4));
            words[at / 4] = vu_load(lanes);
        }
    }
}

/* `streams` asks for simd/stream.h's stores, where the texel's size allows. */
ALWAYS_INLINE void store_texels(uint8_t *to, vector_pitches pitch, size_t size, const vu words[4],
                                bool streams) {
    if (size == 4 && VECTOR_COLUMNS == 4) {
        vu rows = swap_quads_and_rows(words[0]);
        UNROLLED_FOR (uint32_t row = 0; row < SIMD_QUADS; row++) {
            write_quad(to + row_offset(row, pitch), quad_of(rows, row), streams);
        }
    } else if (size == 2 && VECTOR_COLUMNS == 4) {
        typedef uint16_t shorts __attribute__((vector_size(sizeof(vu) / 2)));
        shorts rows = __builtin_convertvector(swap_quads_and_rows(words[0]), shorts);
        UNROLLED_FOR (uint32_t row = 0; row < VECTOR_ROWS; row++) {
            memcpy(to + row_offset(row, pitch), (const uint64_t *)&rows + row, sizeof(uint64_t));
        }
    } else if (size == 8) {
        vu lane = vu_lane_numbers();
        UNROLLED_FOR (uint32_t corner = 0; corner < QUAD_PIXELS; corner += 2) {
            vu pixel = corner + lane % QUAD_PIXELS / 2;
            store_at_corner(to, pitch, size, corner,
                            vu_select(vu_eq(lane & 1, vu_splat(0)),
                                      vu_shuffle_quads(words[0], pixel),
                                      vu_shuffle_quads(words[1], pixel)),
                            streams);
        }
    } else if (size == 16) {
        vu pixels[QUAD_PIXELS];
        vu_transpose_quads(words, pixels);
        UNROLLED_FOR (uint32_t corner = 0; corner < QUAD_PIXELS; corner++) {
            store_at_corner(to, pitch, size, corner, pixels[corner], streams);
        }
    } else {
        UNROLLED_FOR (size_t at = 0; at < size; at += 4) {
            uint32_t lanes[SIMD_WIDTH];
            vu_store(lanes, words[at / 4]);
            for (uint32_t lane = 0; lane < SIMD_WIDTH; lane++)
                memcpy(to + lane_offset(lane, pitch, size) + at, &lanes[lane], MIN(size, 4));
        }
    }
}

/* Copies what lies within the attachment of the vector at (x, y), to or from `whole`. */
static __attribute__((noinline, unused)) void
copy_cut_vector(texel_rows rows, uint32_t x, uint32_t y, uint8_t *whole, bool is_store) {
    if (!is_store)
        memset(whole, 0, (size_t)VECTOR_ROWS * MAX_VECTOR_ROW_BYTES);
    for (uint32_t row = 0; row < VECTOR_ROWS && y + row < rows.height && x < rows.width; row++) {
        uint8_t *stored = rows.data + (y + row) * rows.pitch + x * rows.texel_bytes;
        uint8_t *copy = whole + row * MAX_VECTOR_ROW_BYTES;
        memcpy(is_store ? stored : copy, is_store ? copy : stored,
               MIN(VECTOR_COLUMNS, rows.width - x) * rows.texel_bytes);
    }
}

ALWAYS_INLINE bool is_whole_vector(texel_rows rows, uint32_t x, uint32_t y) {
    return __builtin_expect(x + VECTOR_COLUMNS <= rows.width && y + VECTOR_ROWS <= rows.height,
                            true);
}

/* The vector whose top left pixel is (x, y) in the tile. `size` is the rows' texel_bytes. */
ALWAYS_INLINE void load_vector(texel_rows rows, uint32_t x, uint32_t y, size_t size, vu words[4]) {
    if (is_whole_vector(rows, x, y)) {
        load_texels(rows.data + y * rows.pitch + x * size, block_pitches(rows.pitch), size, words);
    } else {
        uint8_t whole[VECTOR_ROWS * MAX_VECTOR_ROW_BYTES];
        copy_cut_vector(rows, x, y, whole, false);
        load_texels(whole, block_pitches(MAX_VECTOR_ROW_BYTES), size, words);
    }
}

ALWAYS_INLINE void store_vector(texel_rows rows, uint32_t x, uint32_t y, size_t size,
                                const vu words[4]) {
    if (is_whole_vector(rows, x, y)) {
        store_texels(rows.data + y * rows.pitch + x * size, block_pitches(rows.pitch), size, words,
                     false);
    } else {
        uint8_t whole[VECTOR_ROWS * MAX_VECTOR_ROW_BYTES];
        store_texels(whole, block_pitches(MAX_VECTOR_ROW_BYTES), size, words, false);
        copy_cut_vector(rows, x, y, whole, true);
    }
}

/* A tile's rows are too short and too far apart for the processor to see them coming. */
ALWAYS_INLINE void prefetch_rows(texel_rows rows, box area) {
    size_t end = (size_t)area.right * rows.texel_bytes;
    for (size_t at = (size_t)area.left * rows.texel_bytes & -CACHE_LINE; at < end; at += CACHE_LINE)
        for (int32_t y = area.top; y < area.bottom; y++)
            __builtin_prefetch(rows.data + y * rows.pitch + at, 1, 2);
}

ALWAYS_INLINE const uint8_t *cleared_texels(const tile *t, uint32_t slot) {
    return t->stage->frame->attachments[slot].view->texture->clear.texels;
}

/* Gives the region at (left, top) of a direct tile the texel of a fast clear. */
ALWAYS_INLINE void fill_region(const tile *t, uint32_t slot, uint32_t left, uint32_t top) {
    const texel_rows rows = t->rows[slot];
    const uint8_t *texels = cleared_texels(t, slot);
    size_t start = (size_t)left * rows.texel_bytes, bottom = MIN(top + REGION_SIZE, rows.height);
    size_t end = (size_t)MIN(left + REGION_SIZE, rows.width) * rows.texel_bytes;
    for (; start + sizeof(vu) <= end; start += sizeof(vu)) {
        vu bytes = vu_load(texels + start);
        for (size_t y = top; y < bottom; y++)
            vu_store(rows.data + y * rows.pitch + start, bytes);
    }
    for (size_t y = top; start < end && y < bottom; y++)
        memcpy(rows.data + y * rows.pitch + start, texels + start, end - start);
}

/* Tests a vector of pixels against the depth-stencil view itself. */
ALWAYS_INLINE vmask test_in_place(const depth_stencil_test *test, texel_rows rows, uint32_t x,
                                  uint32_t y, size_t size, test_input in) {
    vu words[4] = {0};
    load_vector(rows, x, y, size, words);
    vmask passed = test_sample(test, in, words);
    if (in.may_write)
        store_vector(rows, x, y, size, words);
    return passed;
}

ALWAYS_INLINE vmask test_direct(const tile *t, uint32_t x, uint32_t y, test_input in) {
    texel_rows rows = t->rows[DEPTH_ATTACHMENT];
    if (rows.texel_bytes == 4)
        return test_in_place(&t->stage->test, rows, x, y, 4, in);
    if (rows.texel_bytes == 2)
        return test_in_place(&t->stage->test, rows, x, y, 2, in);
    return test_in_place(&t->stage->test, rows, x, y, 8, in);
}

#endif
