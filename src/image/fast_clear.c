#include "image/fast_clear.h"

#include "base/util.h"
#include "image/bands.h"
#include "image/texture.h"

enum { BYTES_WORTH_A_THREAD = 4 << 20 };

size_t weft_fast_clear_bytes(const weft_texture *layout) {
    const weft_texture_desc *desc = &layout->desc;
    bool is_one_image =
        weft_shape_info(desc->shape)->axes == 2 && desc->mips == 1 && desc->slices == 1;
    if (!is_one_image || layout->external.data || layout->format->layout == LAYOUT_VIDEO)
        return 0;
    return divide_up(desc->width, CLEAR_TILE_SIZE) * divide_up(desc->height, CLEAR_TILE_SIZE);
}

void weft_fast_clear_init(weft_texture *texture, uint8_t *unfilled) {
    fast_clear *clear = memset(&texture->clear, 0, sizeof *clear);
    weft_mutex_init(&clear->lock);
    clear->unfilled = unfilled;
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
        memset(clear->unfilled, ALL_CLEAR_BANDS, (size_t)clear->columns * clear->rows);
        atomic_store(&clear->is_pending, true);
    }
    weft_mutex_unlock(&clear->lock);
    return is_allowed;
}

/* Fills the chosen bands of one row of tiles, in the order of the memory. */
static void fill_tiles(const weft_texture *texture, size_t row, const uint8_t *bands) {
    const fast_clear *clear = &texture->clear;
    const mip_layout *mip = &texture->mips[0];
    size_t tile_bytes = (size_t)CLEAR_TILE_SIZE * texture->format->block_bytes;
    uint8_t any = 0;
    for (size_t column = 0; column < clear->columns; column++)
        any |= bands[column];
    size_t top = row * CLEAR_TILE_SIZE, bottom = MIN(top + CLEAR_TILE_SIZE, mip->height);
    for (uint32_t plane = 0; any && plane < texture_planes(texture); plane++)
        for (size_t y = top; y < bottom; y++) {
            uint8_t *texels = texture_memory(texture, 0, plane) + y * mip->row_pitch;
            uint8_t bit = any & clear_band_bit(y);
            for (size_t x = 0, at = 0; bit && x < clear->columns; x++, at += tile_bytes)
                if (bands[x] & bit)
                    memcpy(texels + at, clear->texels, MIN(tile_bytes, mip->row_pitch - at));
        }
}

static weft_status fill_tile_rows(void *user, const row_band *rows, weft_error *error) {
    (void)error;
    const weft_texture *texture = user;
    for (size_t row = rows->first; row < rows->end; row++)
        fill_tiles(texture, row, texture->clear.unfilled + row * texture->clear.columns);
    return WEFT_OK;
}

/* In a new texture most of the time goes into page faults, which threads take together. */
static void fill_the_rest(const weft_texture *texture) {
    const fast_clear *clear = &texture->clear;
    size_t tiles = (size_t)clear->columns * clear->rows, unfilled = 0;
    for (size_t i = 0; i < tiles; i++)
        unfilled += clear->unfilled[i] != 0;
    if (!unfilled)
        return;
    size_t parts = MAX(texture->size / tiles * unfilled / BYTES_WORTH_A_THREAD, 1);
    band_job job = {fill_tile_rows, (void *)texture, clear->rows,
                    .rows_per_band = divide_up(clear->rows, parts)};
    weft_run_bands(texture->context, &job, NULL); /* With no scratch memory it cannot fail. */
}

static void finish(const weft_texture *texture, bool forbids_more) {
    fast_clear *clear = (fast_clear *)&texture->clear; /* What the texture holds stays the same. */
    weft_mutex_lock(&clear->lock);
    if (atomic_load(&clear->is_pending))
        fill_the_rest(texture);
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

/* Claims those of `bands` that are unfilled, in `count` tiles of a row. It takes the lock because
 * the caller may ask for the surface in the middle of a draw. */
static void claim_tiles(fast_clear *clear, uint32_t row, uint32_t first, uint32_t count,
                        uint8_t bands, clear_claim *claim) {
    *claim = (clear_claim){row};
    if (!atomic_load(&clear->is_pending))
        return;
    weft_mutex_lock(&clear->lock);
    uint8_t *unfilled = clear->unfilled + (size_t)row * clear->columns;
    for (size_t x = first; atomic_load(&clear->is_pending) && x < first + count; x++) {
        claim->bands[x] = unfilled[x] & bands;
        unfilled[x] &= (uint8_t)~bands;
    }
    weft_mutex_unlock(&clear->lock);
}

void weft_fill_claim(const weft_texture *texture, const clear_claim *claim) {
    fill_tiles(texture, claim->row, claim->bands);
}

bool weft_claim_unfilled_tile(weft_texture *texture, uint32_t column, uint32_t row) {
    if (!atomic_load(&texture->clear.is_pending))
        return false;
    clear_claim claim;
    claim_tiles(&texture->clear, row, column, 1, ALL_CLEAR_BANDS, &claim);
    if (claim.bands[column] == ALL_CLEAR_BANDS)
        return true;
    if (claim.bands[column])
        weft_fill_claim(texture, &claim);
    return false;
}

void weft_fill_tile_row(weft_texture *texture, uint32_t row) {
    clear_claim claim;
    claim_tiles(&texture->clear, row, 0, texture->clear.columns, ALL_CLEAR_BANDS, &claim);
    weft_fill_claim(texture, &claim);
}

void weft_claim_band(weft_texture *texture, uint32_t top, clear_claim *claim) {
    claim_tiles(&texture->clear, top / CLEAR_TILE_SIZE, 0, texture->clear.columns,
                clear_band_bit(top), claim);
}
