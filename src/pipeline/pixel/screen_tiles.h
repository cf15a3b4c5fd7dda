/* Moving between a batch's lanes and a rectangle of pixels.
 *
 * Sixteen lanes are a strip of 8x2 pixels: four quads, left to right. A tile stacks strips into
 * columns and sets the columns side by side, so a tile cut short on the right is a
 * shorter batch. */
#ifndef WEFT_PIPELINE_PIXEL_SCREEN_TILES_H
#define WEFT_PIPELINE_PIXEL_SCREEN_TILES_H

#include "pipeline/pixel/pixel_program.h"

enum { STRIP_WIDTH = 8, STRIP_HEIGHT = 2, STRIP_LANES = 16 };

typedef struct screen_tile {
    uint32_t x, y;
    uint32_t columns, strips; /* strips in each column */
    uint32_t width, height;   /* of the whole screen */
} screen_tile;

typedef struct tile_kernels {
    /* Gives each lane its pixel. Those off the screen are helpers, and a quad wholly off it repeats
     * one that is not, so no shader sees a position that a rasterizer would not have given it. */
    void (*fill_inputs)(const screen_tile *tile, const batch *lanes);
    /* `words` has each lane's packed texel, and `kept`, unless NULL, has bit 0 set to store it. */
    void (*store)(const screen_tile *tile, const attachment *target, const uint32_t *const *words,
                  const uint32_t *kept);
} tile_kernels;

ISA_DECLARE(const tile_kernels, weft_tile_kernels);

#endif
