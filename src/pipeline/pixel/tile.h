/* Drawing one tile. A worker copies the tile's part of each attachment into planes of its own,
 * draws every primitive that touches it in order, and copies it back. The rasterizer queues the
 * covered quads of many primitives, and they are shaded and merged a batch at a time. */
#ifndef WEFT_PIPELINE_PIXEL_TILE_H
#define WEFT_PIPELINE_PIXEL_TILE_H

#include "base/threads.h"
#include "pipeline/pixel/depth_stencil.h"
#include "pipeline/pixel/pixel_program.h"
#include "pipeline/raster/clip.h"
#include "pipeline/workspace.h"

enum {
    TILE_PIXELS = TILE_SIZE * TILE_SIZE,
    BLOCK_PIXELS = 16, /* 4x4, as four quads, top row first */
    QUAD_PIXELS = 4,
    MAX_STAGED = 64
};

/* A tile's pixels are numbered block by block. */
static inline uint32_t pixel_number(uint32_t x, uint32_t y) {
    return (y >> 2) * (4 * TILE_SIZE) + (x >> 2) * BLOCK_PIXELS + (y & 2) * 4 + (x & 2) * 2 +
           (y & 1) * 2 + (x & 1);
}

/* A plane holds one 32-bit word of each sample. Each block has its samples one after another, so
 * sample s is BLOCK_PIXELS * s words on from this. */
static inline uint32_t plane_offset(uint32_t pixel, uint32_t samples) {
    return (pixel & -BLOCK_PIXELS) * samples + pixel % BLOCK_PIXELS;
}

/* What is linear on the screen: depth, 1/w, and the weights of corners 1 and 2 divided by w. */
enum { LINEAR_Z, LINEAR_INVERSE_W, LINEAR_WEIGHT_1, LINEAR_WEIGHT_2, LINEAR_COUNT };

typedef float linear_floats __attribute__((vector_size(LINEAR_COUNT * sizeof(float))));

/* Consecutive lanes of the queue that come from one primitive. */
typedef struct span {
    linear_floats value, dx, dy;
    float x, y; /* where `value` holds, in the tile, with pixel centres at whole numbers */
    const primitive_traits *traits;
    const vertex *corners[3], *leading;
    uint32_t start, end;
} span;

/* An array of lanes to fill with one of the pixel program's inputs. */
typedef struct feed {
    uint32_t *lanes;
    uint32_t input;
    word_mode mode; /* from PIXEL_WORDS on */
} feed;

typedef enum test_time {
    TEST_NEVER,
    TEST_EARLY,
    TEST_LATE,
    TEST_TWICE /* early only to skip what is hidden, and late for good */
} test_time;

typedef struct tile tile;

/* Each keeps its failure in the tile's status. */
typedef void rasterize_fn(tile *t, const chunk *c, const primitive *p);
typedef void shade_fn(tile *t); /* empties the queue */
/* `offsets` are two arrays of floats, x and y, or NULL for the centre. */
typedef void interpolate_fn(const tile *t, const feed *feeds, uint32_t count,
                            const uint32_t *const *offsets);

ISA_DECLARE(rasterize_fn, weft_rasterize);
ISA_DECLARE(shade_fn, weft_shade_queue);
ISA_DECLARE(interpolate_fn, weft_interpolate);

/* What all the tiles of a draw share. */
typedef struct tile_stage {
    weft_context *context;
    const framebuffer *frame;
    const clipper *clipping;
    pixel_program pixels; /* `running` is NULL if there is no pixel shader */
    depth_stencil_test test;
    test_time when;
    bool blends;
    bool is_plain; /* no blending, no shading of samples, and no test but an early one of depth */
    uint32_t sample_mask;
    int8_t sample_positions[MAX_SAMPLES][2];
    uint32_t plane_words;
    uint32_t planes[MAX_ATTACHMENTS]; /* how many each has; 0 if it is not used */
    tile *workers[MAX_THREADS];       /* each is set up when it is first needed */
} tile_stage;

struct tile {
    /* Whole vectors are written at the end of the queue, so it has room to spare. */
    _Alignas(64) uint32_t fragments[MAX_LANES + BLOCK_PIXELS];
    uint32_t coverage[MAX_LANES + BLOCK_PIXELS];
    /* Vectors on their way to `fragments`, each with its place there. That place is known only
     * once the vector before has been tested, and a store whose address is late holds up every
     * later load on processors that do not speculate past stores. */
    uint32_t staged[MAX_STAGED][BLOCK_PIXELS];
    uint32_t staged_places[MAX_STAGED];
    /* When blending, each pixel's samples that are in the queue: a second primitive must wait for
     * the first to be merged before it reads them. */
    uint32_t queued[TILE_PIXELS];
    span spans[MAX_LANES / QUAD_PIXELS + 1];
    uint32_t lane_count, span_count, staged_count;

    const tile_stage *stage;
    int32_t x, y; /* of the top left pixel */
    uint32_t *planes[MAX_ATTACHMENTS];
    batch *lanes;
    bool reads_coverage;
    feed feeds[PIXEL_WORDS + MAX_VERTEX_WORDS];
    uint32_t feed_count;
    weft_status status;
    weft_error *error;
};

/* Afterwards, whatever the result, `pixels.running` is to be ended. `stage` starts zeroed. */
weft_status weft_tile_stage_begin(tile_stage *stage, weft_context *context,
                                  const weft_draw_desc *desc, const framebuffer *frame,
                                  const clipper *clipping, weft_error *error);

/* Draws what the first chunks have for the tile in column `x` and row `y`. */
weft_status weft_draw_tile(tile_stage *stage, workspace *space, uint32_t chunk_count, int32_t x,
                           int32_t y, uint32_t worker, weft_error *error);

/* Each copies at least `area`, in the tile's own pixels, between an attachment and its planes. */
void weft_tile_load(const tile *t, uint32_t slot, uint32_t layer, box area);
void weft_tile_store(const tile *t, uint32_t slot, uint32_t layer, box area);

#endif
