#include "pipeline/raster/chunk.h"

#include "base/memory.h"

bool weft_store_grow(weft_context *context, item_store *store, uint32_t more) {
    uint32_t capacity = store->count + MAX(more, store->count / 2);
    void *items = weft_alloc_dirty(context, capacity, store->item_size);
    if (!items)
        return false;
    if (store->count)
        memcpy(items, store->items, (size_t)store->count * store->item_size);
    weft_free(context, store->items);
    store->items = items;
    store->bytes = (size_t)capacity * store->item_size;
    return true;
}

void weft_chunk_reset(chunk *c, const vertex_layout *layout) {
    store_reset(&c->vertices, vertex_size(layout));
    store_reset(&c->primitives, sizeof(primitive));
    store_reset(&c->bins, sizeof(uint64_t));
}

static int32_t tile_of(int32_t pixel) {
    return (int32_t)((uint32_t)pixel / TILE_SIZE);
}

static box tiles_under(box pixels) {
    return (box){tile_of(pixels.left), tile_of(pixels.top), tile_of(pixels.right - 1) + 1,
                 tile_of(pixels.bottom - 1) + 1};
}

bool weft_chunk_bin(weft_context *context, chunk *c) {
    const primitive *primitives = c->primitives.items;
    uint32_t count = c->primitives.count;
    box bounds = c->tiles = EMPTY_BOX;
    if (!count)
        return true;
    for (uint32_t p = 0; p < count; p++)
        bounds = box_around(bounds, primitives[p].bounds);
    c->tiles = tiles_under(bounds);
    c->bin_words = (uint32_t)divide_up(count, 64);
    uint32_t words =
        (c->tiles.bottom - c->tiles.top + c->tiles.right - c->tiles.left) * c->bin_words;
    if (!store_reserve(context, &c->bins, words))
        return false;
    memset(c->bins.items, 0, words * sizeof(uint64_t));
    for (uint32_t p = 0; p < count; p++) {
        box tiles = tiles_under(primitives[p].bounds);
        uint64_t bit = (uint64_t)1 << p % 64;
        /* Both ends first: most primitives have nothing between them, and then no loop runs. */
        bin_row(c, tiles.top)[p / 64] |= bit;
        bin_row(c, tiles.bottom - 1)[p / 64] |= bit;
        bin_column(c, tiles.left)[p / 64] |= bit;
        bin_column(c, tiles.right - 1)[p / 64] |= bit;
        for (int32_t y = tiles.top + 1; y < tiles.bottom - 1; y++)
            bin_row(c, y)[p / 64] |= bit;
        for (int32_t x = tiles.left + 1; x < tiles.right - 1; x++)
            bin_column(c, x)[p / 64] |= bit;
    }
    return true;
}
