/* Binning: sorting set-up primitives by the tiles that they may touch. */
#ifndef WEFT_PIPELINE_RASTER_BINS_H
#define WEFT_PIPELINE_RASTER_BINS_H

#include "pipeline/geometry/vertex.h"
#include "pipeline/raster/box.h"

enum {
    TILE_SIZE = 64,    /* pixels */
    SUBPIXEL_BITS = 8, /* x and y snap to 1/256 pixel (R5) */
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    HALF_PIXEL = SUBPIXELS / 2
};

/* Twice the area, positive if the corners run clockwise on the target. */
static inline int64_t double_area(const vertex *a, const vertex *b, const vertex *c) {
    return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(c->x - a->x) * (b->y - a->y);
}

/* What all the pieces of one of the mesh's primitives share. */
typedef struct primitive_traits {
    uint32_t leading; /* the vertex that gives the values which are not interpolated */
    uint32_t id;      /* SV_PrimitiveID */
    float depth_bias;
    uint16_t layer; /* SV_RenderTargetArrayIndex */
    uint8_t viewport;
    bool is_line : 1, is_back : 1;
} primitive_traits;

/* A clockwise triangle, or an aliased line from corner 0 to corner 1. */
typedef struct primitive {
    box bounds;          /* the pixels that it may touch, within its scissor */
    uint32_t corners[3]; /* indices of its bin set's vertices */
    primitive_traits traits;
} primitive;

/* What one task makes of some consecutive primitives: their shaded vertices, what is left of them
 * after clipping and culling, and which tiles each may touch.
 *
 * Each row and each column of `tiles` has a bitmap with a bit for every primitive. A tile's bin is
 * the bits that its row and column share: in order, and in memory that stays small however large
 * the primitives are. */
typedef struct bin_set {
    dynamic_array vertices, primitives;
    dynamic_array bitmaps;     /* the rows', then the columns' */
    box tiles;                 /* around all the primitives */
    uint32_t bitmap_words;     /* of 64 bits, in each row or column */
    int64_t added_by_clipping; /* primitives, less those that it removed; for the statistics */
} bin_set;

void weft_bin_set_reset(bin_set *bins, const vertex_layout *layout);

/* Call it once the primitives are complete. False when out of memory. */
bool weft_bin_primitives(weft_context *context, bin_set *bins);

/* Goes through one tile's bin, in drawing order. */
typedef struct bin_iterator {
    const primitive *primitives;
    const uint64_t *row, *column;
    uint32_t next_word, words;
    uint64_t bits; /* what is left of the word before */
} bin_iterator;

static inline uint64_t *row_bitmap(const bin_set *bins, int32_t y) {
    return (uint64_t *)bins->bitmaps.items + (size_t)(y - bins->tiles.top) * bins->bitmap_words;
}

static inline uint64_t *column_bitmap(const bin_set *bins, int32_t x) {
    return row_bitmap(bins, bins->tiles.bottom) +
           (size_t)(x - bins->tiles.left) * bins->bitmap_words;
}

static inline bin_iterator bin_iterator_start(const bin_set *bins, int32_t x, int32_t y) {
    if (box_is_empty(box_intersection(bins->tiles, (box){x, y, x + 1, y + 1})))
        return (bin_iterator){0};
    return (bin_iterator){bins->primitives.items, row_bitmap(bins, y), column_bitmap(bins, x), 0,
                          bins->bitmap_words};
}

/* NULL after the last. */
static inline const primitive *bin_iterator_next(bin_iterator *iterator) {
    for (; !iterator->bits; iterator->next_word++) {
        if (iterator->next_word == iterator->words)
            return NULL;
        iterator->bits = iterator->row[iterator->next_word] & iterator->column[iterator->next_word];
    }
    uint32_t bit = (uint32_t)__builtin_ctzll(iterator->bits);
    iterator->bits &= iterator->bits - 1;
    return &iterator->primitives[(iterator->next_word - 1) * 64 + bit];
}

#endif
