/* A fast clear only notes its texel. A draw then fills each tile or band as it comes to it, while
 * that memory is in the cache anyway, and any other use of the texture fills what is left.
 * texture_texels and weft_view_prepare see to that. */
#ifndef WEFT_IMAGE_FAST_CLEAR_H
#define WEFT_IMAGE_FAST_CLEAR_H

#include <stdatomic.h>
#include <weft/image.h>

#include "base/platform.h"
#include "format/format.h"

enum { CLEAR_TILE_SIZE = 64, CLEAR_BAND_HEIGHT = 8, ALL_CLEAR_BANDS = 0xff };

/* For each tile of one row of them, a bit for each of its bands. */
typedef struct clear_claim {
    uint32_t row;
    uint8_t bands[WEFT_MAX_TEXTURE_SIZE / CLEAR_TILE_SIZE];
} clear_claim;

static inline uint8_t clear_band_bit(size_t y) {
    return (uint8_t)(1u << y % CLEAR_TILE_SIZE / CLEAR_BAND_HEIGHT);
}

typedef struct fast_clear {
    platform_mutex lock;
    atomic_bool is_pending; /* if not, `unfilled` means nothing */
    bool is_forbidden;      /* the caller can see the texels without asking */
    uint32_t columns, rows; /* of tiles; no rows if the texture is not of a kind to be cleared so */
    uint8_t *unfilled;      /* for each tile, row by row, a bit for each of its bands */
    uint8_t texels[CLEAR_TILE_SIZE * MAX_TEXEL_BYTES]; /* one row of a cleared tile */
} fast_clear;

/* What `unfilled` needs for a texture of this layout, and setting the texture up with that. */
size_t weft_fast_clear_bytes(const weft_texture *layout);
void weft_fast_clear_init(weft_texture *texture, uint8_t *unfilled);

/* Clears the whole texture, or gives false if that must be done at once. */
bool weft_fast_clear(weft_texture *texture, const uint8_t *texel);

/* Fills every unfilled tile. Any number of threads may call it. */
void weft_finish_clear(const weft_texture *texture);

/* The same, and for good: the caller is about to get a pointer to the texels. */
void weft_forbid_fast_clears(const weft_texture *texture);

/* For a writer of the texture. If true, the tile is unfilled and now the caller's to fill. */
bool weft_claim_unfilled_tile(weft_texture *texture, uint32_t column, uint32_t row);

/* For a writer of the texture: claims and fills one row of tiles. */
void weft_fill_tile_row(weft_texture *texture, uint32_t row);

/* For a writer of the band that starts at row `top`, who must then write all of it or fill the
 * claim. */
void weft_claim_band(weft_texture *texture, uint32_t top, clear_claim *claim);
void weft_fill_claim(const weft_texture *texture, const clear_claim *claim);

#endif
