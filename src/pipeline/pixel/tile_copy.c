/* Copying between an attachment's rows and a tile's buffer. */
#include "pipeline/pixel/tile.h"

/* A tile's rows are too short and too far apart for the processor to see them coming. */
enum { PREFETCH_ROWS = 8, CACHE_LINE = 64 };

ALWAYS_INLINE void prefetch(const uint8_t *row, size_t start, size_t end) {
    for (size_t at = start; at < end; at += CACHE_LINE)
        __builtin_prefetch(row + at, 1, 2);
}

ALWAYS_INLINE void move(uint32_t *buffer, uint8_t *stored, size_t size, bool is_store) {
    memcpy(is_store ? (void *)stored : buffer, is_store ? (void *)buffer : stored, size);
}

/* A texel of under four bytes is in the low bits of its word; the others mean nothing. */
ALWAYS_INLINE void copy_texels(uint32_t *buffer, size_t word_pitch, uint32_t samples, uint8_t *row,
                               uint32_t left, uint32_t right, size_t size, bool is_store) {
    for (uint32_t x = left; x < right; x++) {
        uint32_t *word = buffer + buffer_offset(pixel_number(x, 0), samples);
        for (size_t at = 0; at < size; at += 4, word += word_pitch)
            move(word, row + x * size + at, MIN(size - at, 4), is_store);
    }
}

ALWAYS_INLINE void copy_row(uint32_t *buffer, size_t word_pitch, uint32_t samples, uint8_t *row,
                            uint32_t left, uint32_t right, size_t size, bool is_store) {
    switch (size) {
    case 2:
        copy_texels(buffer, word_pitch, samples, row, left, right, 2, is_store);
        break;
    case 4: /* A block's row is the rows of two quads. */
        for (left &= ~3u; left + 4 <= right; left += 4) {
            uint32_t *block = buffer + left * 4 * samples;
            move(block, row + left * 4, 8, is_store);
            move(block + QUAD_PIXELS, row + left * 4 + 8, 8, is_store);
        }
        copy_texels(buffer, word_pitch, samples, row, left, right, 4, is_store);
        break;
    case 8:
        copy_texels(buffer, word_pitch, samples, row, left, right, 8, is_store);
        break;
    case 16:
        copy_texels(buffer, word_pitch, samples, row, left, right, 16, is_store);
        break;
    default:
        copy_texels(buffer, word_pitch, samples, row, left, right, size, is_store);
    }
}

ALWAYS_INLINE void copy(const tile *t, uint32_t slot, uint32_t layer, box area, bool is_store) {
    const attachment a = t->stage->frame->attachments[slot];
    for (uint32_t y = area.top; y < (uint32_t)area.bottom; y++) {
        uint32_t *buffer = t->buffers[slot] + buffer_offset(pixel_number(0, y), a.samples);
        for (uint32_t s = 0; s < a.samples; s++) {
            uint8_t *row = attachment_row(&a, layer, s, t->y + y) + (size_t)t->x * a.texel_bytes;
            if (!is_store && y + PREFETCH_ROWS < (uint32_t)area.bottom)
                prefetch(row + PREFETCH_ROWS * a.row_pitch, area.left * a.texel_bytes,
                         area.right * a.texel_bytes);
            copy_row(buffer + s * BLOCK_PIXELS, t->stage->word_pitch, a.samples, row, area.left,
                     area.right, a.texel_bytes, is_store);
        }
    }
}

void weft_tile_load(const tile *t, uint32_t slot, uint32_t layer, box area) {
    copy(t, slot, layer, area, false);
}

void weft_tile_store(const tile *t, uint32_t slot, uint32_t layer, box area) {
    copy(t, slot, layer, area, true);
}
