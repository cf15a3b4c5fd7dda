/* Moving between a batch's lanes and a rectangle of pixels.
 *
 * Sixteen lanes are a strip of 8x2 pixels: four quads, left to right. A tile stacks strips into
 * columns and sets the columns side by side, so a tile cut short on the right is a
 * shorter batch. */
#ifndef WEFT_PIPELINE_PIXEL_SCREEN_TILES_H
#define WEFT_PIPELINE_PIXEL_SCREEN_TILES_H

#include <weft/image.h>

#include "base/cpu.h"

enum { STRIP_WIDTH = 8, STRIP_HEIGHT = 2, STRIP_LANES = 16 };

typedef struct screen_tile {
    uint32_t x, y;
    uint32_t columns, strips; /* strips in each column */
    uint32_t width, height;   /* of the whole screen */
} screen_tile;

typedef struct tile_target {
    weft_surface surface;
    uint32_t texel_bytes;
    const uint32_t *const *words; /* each lane's packed texel */
} tile_target;

typedef struct tile_kernels {
    /* Gives each lane its pixel, and a mask of those off the screen; any array may be NULL. A
     * quad wholly off the screen repeats one that is not, so no shader sees a place that a
     * rasterizer would not have given it. */
    void (*place)(const screen_tile *tile, uint32_t *x, uint32_t *y, uint32_t *outside);
    /* `dropped` is a mask, and may be NULL. */
    void (*store)(const screen_tile *tile, const tile_target *target, const uint32_t *dropped);
} tile_kernels;

ISA_DECLARE(const tile_kernels, weft_tile_kernels);

#endif
