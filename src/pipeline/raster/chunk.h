/* A chunk is what one task makes of some consecutive primitives: their shaded vertices, what is
 * left of them after clipping and culling, and which tiles each may touch. */
#ifndef WEFT_PIPELINE_RASTER_CHUNK_H
#define WEFT_PIPELINE_RASTER_CHUNK_H

#include "base/util.h"
#include "pipeline/geometry/link.h"

enum {
    TILE_SIZE = 64,
    SUBPIXEL_BITS = 8, /* R5 */
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    HALF_PIXEL = SUBPIXELS / 2
};

/* Pixels or tiles; `right` and `bottom` are outside it. */
typedef struct box {
    int32_t left, top, right, bottom;
} box;

#define EMPTY_BOX ((box){INT32_MAX, INT32_MAX, 0, 0})

static inline bool box_is_empty(box a) {
    return a.left >= a.right || a.top >= a.bottom;
}

static inline box box_overlap(box a, box b) {
    return (box){MAX(a.left, b.left), MAX(a.top, b.top), MIN(a.right, b.right),
                 MIN(a.bottom, b.bottom)};
}

static inline box box_around(box a, box b) {
    return (box){MIN(a.left, b.left), MIN(a.top, b.top), MAX(a.right, b.right),
                 MAX(a.bottom, b.bottom)};
}

typedef struct vertex {
    int32_t x, y; /* on the target, in subpixels; meaningful only inside every plane */
    float z, inverse_w;
    uint32_t outside; /* clip.h's bits */
    uint32_t words[]; /* as the vertex_layout says */
} vertex;

static inline uint32_t vertex_size(const vertex_layout *layout) {
    return (uint32_t)(sizeof(vertex) + layout->count * sizeof(uint32_t));
}

/* Twice the area, positive if the corners run clockwise on the target. */
static inline int64_t double_area(const vertex *a, const vertex *b, const vertex *c) {
    return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(c->x - a->x) * (b->y - a->y);
}

/* What all the pieces of one of the mesh's primitives share. */
typedef struct primitive_traits {
    uint32_t leading; /* the vertex with its flat words */
    uint32_t id;
    float depth_bias;
    uint16_t layer;
    uint8_t viewport;
    bool is_line : 1, is_back : 1;
} primitive_traits;

/* A clockwise triangle, or an aliased line from corner 0 to corner 1. */
typedef struct primitive {
    box bounds; /* the pixels that it may touch, within its scissor */
    uint32_t corners[3];
    primitive_traits traits;
} primitive;

/* Memory that grows by moving. Zeroed, it is ready for store_reset. */
typedef struct item_store {
    void *items;
    size_t bytes;
    uint32_t count, item_size;
} item_store;

/* Empties it but keeps its memory. */
static inline void store_reset(item_store *store, size_t item_size) {
    store->count = 0;
    store->item_size = (uint32_t)item_size;
}

bool weft_store_grow(weft_context *context, item_store *store, uint32_t more);

/* Makes room for `more` items; false when out of memory. */
static inline bool store_reserve(weft_context *context, item_store *store, uint32_t more) {
    return (size_t)(store->count + more) * store->item_size <= store->bytes ||
           weft_store_grow(context, store, more);
}

static inline vertex *vertex_at(const item_store *vertices, uint32_t index) {
    return (vertex *)((uint8_t *)vertices->items + (size_t)index * vertices->item_size);
}

/* Each row and each column of `tiles` has a bit for every primitive, so a tile's primitives are
 * the bits that its row and column share: in order, and in memory that stays small however large
 * they are. */
typedef struct chunk {
    item_store vertices, primitives, bins;
    box tiles;
    uint32_t bin_words; /* of 64 bits, in each row or column */
} chunk;

void weft_chunk_reset(chunk *c, const vertex_layout *layout);

/* Call it once the primitives are complete. False when out of memory. */
bool weft_chunk_bin(weft_context *context, chunk *c);

/* Walks the primitives that may touch one tile. */
typedef struct bin_walk {
    const primitive *primitives;
    const uint64_t *row, *column;
    uint32_t word, words;
    uint64_t bits;
} bin_walk;

static inline uint64_t *bin_row(const chunk *c, int32_t y) {
    return (uint64_t *)c->bins.items + (size_t)(y - c->tiles.top) * c->bin_words;
}

static inline uint64_t *bin_column(const chunk *c, int32_t x) {
    return bin_row(c, c->tiles.bottom) + (size_t)(x - c->tiles.left) * c->bin_words;
}

static inline bin_walk bin_walk_start(const chunk *c, int32_t x, int32_t y) {
    if (box_is_empty(box_overlap(c->tiles, (box){x, y, x + 1, y + 1})))
        return (bin_walk){0};
    return (bin_walk){c->primitives.items, bin_row(c, y), bin_column(c, x), 0, c->bin_words};
}

/* NULL after the last. */
static inline const primitive *bin_walk_next(bin_walk *walk) {
    for (; !walk->bits; walk->word++) {
        if (walk->word == walk->words)
            return NULL;
        walk->bits = walk->row[walk->word] & walk->column[walk->word];
    }
    uint32_t bit = (uint32_t)__builtin_ctzll(walk->bits);
    walk->bits &= walk->bits - 1;
    return &walk->primitives[(walk->word - 1) * 64 + bit];
}

#endif
