#include "image/fast_clear.h"

#include "base/util.h"
#include "image/texture.h"

enum { MAX_COLUMNS = WEFT_MAX_TEXTURE_SIZE / CLEAR_TILE_SIZE };

size_t weft_fast_clear_bytes(const weft_texture *layout) {
    const weft_texture_desc *desc = &layout->desc;
    bool is_one_image =
        weft_shape_info(desc->shape)->axes == 2 && desc->mips == 1 && desc->slices == 1;
    if (!is_one_image || layout->external.data || layout->format->layout == LAYOUT_VIDEO)
        return 0;
    return divide_up(desc->width, CLEAR_TILE_SIZE) * divide_up(desc->height, CLEAR_TILE_SIZE);
}

void weft_fast_clear_init(weft_texture *texture, bool *is_unfilled) {
    fast_clear *clear = memset(&texture->clear, 0, sizeof *clear);
    weft_mutex_init(&clear->lock);
    clear->is_unfilled = is_unfilled;
    clear->columns = (uint32_t)divide_up(texture->desc.width, CLEAR_TILE_SIZE);
    clear->rows = (uint32_t)(weft_fast_clear_bytes(texture) / MAX(clear->columns, 1));
}

bool weft_fast_clear(weft_texture *texture, const uint8_t *texel) {
    fast_clear *clear = &texture->clear;
    weft_mutex_lock(&clear->lock);
    bool is_allowed = clear->rows && !clear->is_forbidden;
    if (is_allowed) {
        size_t size = texture->format->block_bytes;
        for (size_t x = 0; x < CLEAR_TILE_SIZE; x++)
            memcpy(clear->texels + x * size, texel, size);
        memset(clear->is_unfilled, true, (size_t)clear->columns * clear->rows);
        atomic_store(&clear->is_pending, true);
    }
    weft_mutex_unlock(&clear->lock);
    return is_allowed;
}

/* Fills the chosen tiles of one row of them, in the order of the memory. */
static void fill_tiles(const weft_texture *texture, uint32_t row, const bool *is_chosen) {
    const fast_clear *clear = &texture->clear;
    const mip_layout *mip = &texture->mips[0];
    size_t tile_bytes = (size_t)CLEAR_TILE_SIZE * texture->format->block_bytes;
    if (!memchr(is_chosen, true, clear->columns))
        return;
    size_t top = (size_t)row * CLEAR_TILE_SIZE, bottom = MIN(top + CLEAR_TILE_SIZE, mip->height);
    for (uint32_t plane = 0; plane < texture_planes(texture); plane++)
        for (size_t y = top; y < bottom; y++) {
            uint8_t *texels = texture_memory(texture, 0, plane) + y * mip->row_pitch;
            for (size_t column = 0, at = 0; column < clear->columns; column++, at += tile_bytes)
                if (is_chosen[column])
                    memcpy(texels + at, clear->texels, MIN(tile_bytes, mip->row_pitch - at));
        }
}

static void finish(const weft_texture *texture, bool forbids_more) {
    fast_clear *clear = (fast_clear *)&texture->clear; /* What the texture holds stays the same. */
    weft_mutex_lock(&clear->lock);
    for (uint32_t row = 0; atomic_load(&clear->is_pending) && row < clear->rows; row++)
        fill_tiles(texture, row, clear->is_unfilled + (size_t)row * clear->columns);
    atomic_store(&clear->is_pending, false);
    clear->is_forbidden |= forbids_more;
    weft_mutex_unlock(&clear->lock);
}

void weft_finish_clear(const weft_texture *texture) {
    if (atomic_load(&texture->clear.is_pending))
        finish(texture, false);
}

void weft_forbid_fast_clears(const weft_texture *texture) {
    finish(texture, true);
}

/* It takes the lock because the caller may ask for the surface in the middle of a draw. */
static void claim_tiles(fast_clear *clear, size_t first, size_t count, bool *is_claimed) {
    memset(is_claimed, false, count);
    if (!atomic_load(&clear->is_pending))
        return;
    weft_mutex_lock(&clear->lock);
    if (atomic_load(&clear->is_pending)) {
        memcpy(is_claimed, clear->is_unfilled + first, count);
        memset(clear->is_unfilled + first, false, count);
    }
    weft_mutex_unlock(&clear->lock);
}

bool weft_claim_unfilled_tile(weft_texture *texture, uint32_t column, uint32_t row) {
    bool is_claimed;
    claim_tiles(&texture->clear, (size_t)row * texture->clear.columns + column, 1, &is_claimed);
    return is_claimed;
}

void weft_fill_tile_row(weft_texture *texture, uint32_t row) {
    bool is_claimed[MAX_COLUMNS];
    uint32_t columns = texture->clear.columns;
    claim_tiles(&texture->clear, (size_t)row * columns, columns, is_claimed);
    fill_tiles(texture, row, is_claimed);
}
