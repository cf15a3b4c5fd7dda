/* Copying between an attachment's rows and a tile's buffer, and filling a fast clear's tiles. */
#include "pipeline/pixel/texel_vectors.h"

enum { PREFETCH_ROWS = 8 }; /* ahead of those being copied */

typedef enum copy_kind { COPY_LOAD, COPY_STORE, COPY_STREAM } copy_kind;

ALWAYS_INLINE void copy_vector(texel_rows rows, uint32_t x, uint32_t y, size_t size,
                               uint32_t *buffer, size_t word_pitch, copy_kind kind) {
    vu words[4];
    if (kind == COPY_LOAD)
        load_vector(rows, x, y, size, words);
    UNROLLED_FOR (size_t word = 0; 4 * word < size; word++) {
        if (kind == COPY_LOAD)
            vu_store(buffer + word * word_pitch, words[word]);
        else
            words[word] = vu_load(buffer + word * word_pitch);
    }
    if (kind == COPY_STORE)
        store_vector(rows, x, y, size, words);
    if (kind == COPY_STREAM)
        store_texels(rows.data + y * rows.pitch + x * size, block_pitches(rows.pitch), size, words,
                     true);
}

ALWAYS_INLINE void copy_sample(const tile *t, texel_rows rows, uint32_t *buffer, box area,
                               size_t size, copy_kind kind) {
    const size_t samples = t->stage->frame->samples, word_pitch = t->stage->word_pitch;
    for (int32_t y = area.top & -VECTOR_ROWS; y < area.bottom; y += VECTOR_ROWS) {
        if (kind != COPY_STREAM)
            prefetch_rows(rows, (box){area.left, y + PREFETCH_ROWS, area.right,
                                      MIN(y + PREFETCH_ROWS + VECTOR_ROWS, area.bottom)});
        for (int32_t x = area.left & -VECTOR_COLUMNS; x < area.right; x += VECTOR_COLUMNS)
            copy_vector(rows, x, y, size, buffer + buffer_offset(x, y, samples), word_pitch, kind);
    }
}

ALWAYS_INLINE void copy_tile(const tile *t, uint32_t slot, box area, copy_kind kind) {
    const attachment *a = &t->stage->frame->attachments[slot];
    for (uint32_t sample = 0; sample < a->samples; sample++) {
        texel_rows rows = t->rows[slot];
        rows.data += sample * a->sample_pitch;
        uint32_t *buffer = t->buffers[slot] + sample * BLOCK_PIXELS;
        FOR_TEXEL_SIZE(rows.texel_bytes, copy_sample(t, rows, buffer, area, size, kind))
    }
}

static void fill_buffer(const tile *t, uint32_t slot) {
    const tile_stage *stage = t->stage;
    for (size_t word = 0; word < stage->texel_words[slot]; word++) {
        uint32_t value, *buffer = t->buffers[slot] + word * stage->word_pitch;
        memcpy(&value, cleared_texels(t, slot) + word * sizeof value, sizeof value);
        for (size_t at = 0, end = TILE_PIXELS * stage->frame->samples; at < end; at += SIMD_WIDTH)
            vu_store(buffer + at, vu_splat(value));
    }
}

void SIMD_NAME(weft_load_tile)(const tile *t, uint32_t slot, box area) {
    if (t->is_direct)
        return;
    if (t->unfilled_regions[slot])
        fill_buffer(t, slot);
    else
        copy_tile(t, slot, area, COPY_LOAD);
}

static void store_loaded(const tile *t, uint32_t slot, box area) {
    copy_tile(t, slot, area, COPY_STORE);
}

/* A tile that was not loaded is not in the cache, and all of it is to be written. */
static void store_unloaded(const tile *t, uint32_t slot) {
    const texel_rows rows = t->rows[slot];
    const box whole = {0, 0, (int32_t)rows.width, (int32_t)rows.height};
    size_t sample_pitch = t->stage->frame->attachments[slot].sample_pitch;
    bool has_whole_lines = ((uintptr_t)rows.data | rows.pitch | sample_pitch) % CACHE_LINE == 0;
    if (has_whole_lines && (rows.width | rows.height) % BLOCK_SIZE == 0) {
        copy_tile(t, slot, whole, COPY_STREAM);
        end_streaming();
    } else {
        store_loaded(t, slot, whole);
    }
}

static void fill_regions(const tile *t, uint32_t slot, uint32_t unfilled) {
    for (; unfilled; unfilled &= unfilled - 1) {
        uint32_t region = (uint32_t)__builtin_ctz(unfilled);
        fill_region(t, slot, region % TILE_REGIONS * REGION_SIZE,
                    region / TILE_REGIONS * REGION_SIZE);
    }
}

void SIMD_NAME(weft_store_tile)(const tile *t, uint32_t slot, box area) {
    if (t->is_direct)
        fill_regions(t, slot, t->unfilled_regions[slot]);
    else if (t->unfilled_regions[slot])
        store_unloaded(t, slot);
    else
        store_loaded(t, slot, area);
    if (t->streamed_slots >> slot & 1)
        end_streaming();
}
