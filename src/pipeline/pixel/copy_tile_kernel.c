/* Copying between an attachment's rows and a tile's buffer. */
#include "pipeline/pixel/texel_vectors.h"

enum { PREFETCH_ROWS = 8 }; /* ahead of those being loaded */

ALWAYS_INLINE void copy_vector(texel_rows rows, uint32_t x, uint32_t y, size_t size,
                               uint32_t *buffer, size_t word_pitch, bool is_store) {
    vu words[4];
    if (!is_store)
        load_vector(rows, x, y, size, words);
    UNROLLED_FOR (size_t word = 0; 4 * word < size; word++) {
        if (is_store)
            words[word] = vu_load(buffer + word * word_pitch);
        else
            vu_store(buffer + word * word_pitch, words[word]);
    }
    if (is_store)
        store_vector(rows, x, y, size, words);
}

ALWAYS_INLINE void copy_sample(const tile *t, texel_rows rows, uint32_t *buffer, box area,
                               size_t size, bool is_store) {
    const size_t samples = t->stage->frame->samples, word_pitch = t->stage->word_pitch;
    for (int32_t y = area.top & -VECTOR_ROWS; y < area.bottom; y += VECTOR_ROWS) {
        if (!is_store)
            prefetch_rows(rows, (box){area.left, y + PREFETCH_ROWS, area.right,
                                      MIN(y + PREFETCH_ROWS + VECTOR_ROWS, area.bottom)});
        for (int32_t x = area.left & -VECTOR_COLUMNS; x < area.right; x += VECTOR_COLUMNS)
            copy_vector(rows, x, y, size, buffer + buffer_offset(x, y, samples), word_pitch,
                        is_store);
    }
}

void SIMD_NAME(weft_copy_tile)(const tile *t, uint32_t slot, box area, bool is_store) {
    const attachment *a = &t->stage->frame->attachments[slot];
    for (uint32_t sample = 0; sample < a->samples; sample++) {
        texel_rows rows = t->rows[slot];
        rows.data += sample * a->sample_pitch;
        uint32_t *buffer = t->buffers[slot] + sample * BLOCK_PIXELS;
        if (is_store)
            FOR_TEXEL_SIZE(rows.texel_bytes, copy_sample(t, rows, buffer, area, size, true))
        else
            FOR_TEXEL_SIZE(rows.texel_bytes, copy_sample(t, rows, buffer, area, size, false))
    }
}
