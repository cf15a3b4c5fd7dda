#include "pipeline/raster/bins.h"

#include "base/memory.h"

void weft_bin_set_reset(bin_set *bins, const vertex_layout *layout) {
    dynamic_array_reset(&bins->vertices, vertex_size(layout));
    dynamic_array_reset(&bins->primitives, sizeof(primitive));
    dynamic_array_reset(&bins->bitmaps, sizeof(uint64_t));
    bins->added_by_clipping = 0;
}

static int32_t tile_of(int32_t pixel) {
    return (int32_t)((uint32_t)pixel / TILE_SIZE);
}

static box tiles_under(box pixels) {
    return (box){tile_of(pixels.left), tile_of(pixels.top), tile_of(pixels.right - 1) + 1,
                 tile_of(pixels.bottom - 1) + 1};
}

bool weft_bin_primitives(weft_context *context, bin_set *bins) {
    const primitive *primitives = bins->primitives.items;
    uint32_t count = bins->primitives.count;
    box bounds = bins->tiles = EMPTY_BOX;
    if (!count)
        return true;
    for (uint32_t p = 0; p < count; p++)
        bounds = box_union(bounds, primitives[p].bounds);
    bins->tiles = tiles_under(bounds);
    bins->bitmap_words = (uint32_t)divide_up(count, 64);
    uint32_t words = (bins->tiles.bottom - bins->tiles.top + bins->tiles.right - bins->tiles.left) *
                     bins->bitmap_words;
    if (!dynamic_array_reserve(context, &bins->bitmaps, words))
        return false;
    memset(bins->bitmaps.items, 0, words * sizeof(uint64_t));
    for (uint32_t p = 0; p < count; p++) {
        box tiles = tiles_under(primitives[p].bounds);
        uint64_t bit = (uint64_t)1 << p % 64;
        /* Both ends first: most primitives have nothing between them, and then no loop runs. */
        row_bitmap(bins, tiles.top)[p / 64] |= bit;
        row_bitmap(bins, tiles.bottom - 1)[p / 64] |= bit;
        column_bitmap(bins, tiles.left)[p / 64] |= bit;
        column_bitmap(bins, tiles.right - 1)[p / 64] |= bit;
        for (int32_t y = tiles.top + 1; y < tiles.bottom - 1; y++)
            row_bitmap(bins, y)[p / 64] |= bit;
        for (int32_t x = tiles.left + 1; x < tiles.right - 1; x++)
            column_bitmap(bins, x)[p / 64] |= bit;
    }
    return true;
}
