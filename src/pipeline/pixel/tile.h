/* Drawing one tile. A worker copies the tile's part of each attachment into a buffer of its own,
 * draws every primitive that touches it in order, and copies it back. The rasterizer queues the
 * covered quads of many primitives, and they are shaded and merged a batch at a time. */
#ifndef WEFT_PIPELINE_PIXEL_TILE_H
#define WEFT_PIPELINE_PIXEL_TILE_H

#include "base/threads.h"
#include "pipeline/pixel/depth_stencil.h"
#include "pipeline/pixel/pixel_program.h"
#include "pipeline/raster/clip.h"
#include "pipeline/raster/workspace.h"

enum {
    TILE_PIXELS = TILE_SIZE * TILE_SIZE,
    BLOCK_SIZE = 4,
    BLOCK_PIXELS = BLOCK_SIZE * BLOCK_SIZE, /* as four quads, top row first */
    QUAD_PIXELS = 4,
    MAX_STAGED = 64
};

/* A tile's pixels are numbered block by block. From the top, the bits of a number are
 * y5 y4 y3 y2 x5 x4 x3 x2 for the block, y1 x1 for the quad, and y0 x0. */
static inline uint32_t pixel_number(uint32_t x, uint32_t y) {
    return (y >> 2) * (BLOCK_SIZE * TILE_SIZE) + (x >> 2) * BLOCK_PIXELS + (y & 2) * 4 +
           (x & 2) * 2 + (y & 1) * 2 + (x & 1);
}

/* A tile buffer has an array for each 32-bit word of the texel, `word_pitch` apart. Within one,
 * each block has its samples one after another, so sample s is BLOCK_PIXELS * s on from this. */
static inline uint32_t buffer_offset(uint32_t pixel, uint32_t samples) {
    return (pixel & -BLOCK_PIXELS) * samples + pixel % BLOCK_PIXELS;
}

/* What is linear on the screen, and so has a plane equation: depth, 1/w, and the barycentric
 * coordinates of corners 1 and 2 divided by w. */
enum { PLANE_Z, PLANE_INVERSE_W, PLANE_BARYCENTRIC_1, PLANE_BARYCENTRIC_2, PLANE_COUNT };

typedef float plane_floats __attribute__((vector_size(PLANE_COUNT * sizeof(float))));

/* What interpolation needs of a primitive, and which lanes of the queue are its. */
typedef struct queued_primitive {
    plane_floats value, dx, dy; /* the plane equations */
    float x, y; /* where `value` holds, in the tile, with pixel centres at whole numbers */
    const primitive_traits *traits;
    const vertex *corners[3], *leading;
    uint32_t start, end;
} queued_primitive;

/* One of the pixel program's inputs that comes from the primitive, and the lanes to fill. */
typedef struct interpolant {
    uint32_t *lanes;
    uint32_t input;
    word_mode mode; /* from PIXEL_WORDS on */
} interpolant;

/* When depth and stencil are tested: before the shader, or after it. */
typedef enum z_order {
    NO_Z,
    EARLY_Z,
    LATE_Z,
    EARLY_AND_LATE_Z /* early only to skip what is hidden, and late for good */
} z_order;

typedef struct tile tile;

/* Queues the quads that the primitive covers. This and the next keep a failure in the tile. */
typedef void rasterize_fn(tile *t, const bin_set *c, const primitive *p);
/* Shades and merges the queue, and so empties it. */
typedef void shade_fn(tile *t);
/* Fills the queued lanes. `offsets` are two arrays of floats, x and y, or NULL for the centre. */
typedef void interpolate_fn(const tile *t, const interpolant *inputs, uint32_t count,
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
    z_order order;
    bool reads_targets; /* some target is blended */
    /* No blending, no shading of samples, and no test but an early one of depth. */
    bool is_opaque;
    uint32_t sample_mask;
    int8_t sample_positions[MAX_SAMPLES][2]; /* in sixteenths of a pixel from its centre */
    uint32_t word_pitch;                     /* see buffer_offset */
    uint32_t texel_words[MAX_ATTACHMENTS];   /* 0 if the attachment is not used */
    tile *workers[MAX_THREADS];              /* each is set up when it is first needed */
} tile_stage;

/* One worker's state: the queue of quads, and the tile that it is drawing. */
struct tile {
    /* Whole vectors are written at the end of the queue, so it has room to spare. */
    _Alignas(64) uint32_t fragments[MAX_LANES + BLOCK_PIXELS];
    uint32_t coverage[MAX_LANES + BLOCK_PIXELS];
    /* Vectors on their way to `fragments`, each with its first lane there. That lane is known only
     * once the vector before has been tested, and a store whose address is late holds up every
     * later load on processors that do not speculate past stores. */
    uint32_t staged[MAX_STAGED][BLOCK_PIXELS];
    uint32_t staged_lanes[MAX_STAGED];
    /* When blending, each pixel's samples that are in the queue: a second primitive must wait for
     * the first to be merged before it reads them. */
    uint32_t queued_samples[TILE_PIXELS];
    queued_primitive primitives[MAX_LANES / QUAD_PIXELS + 1];
    uint32_t lane_count, primitive_count, staged_count;

    const tile_stage *stage;
    int32_t x, y; /* of the top left pixel */
    uint32_t *buffers[MAX_ATTACHMENTS];
    batch *lanes; /* NULL if there is no pixel shader */
    bool reads_coverage;
    interpolant interpolants[PIXEL_WORDS + MAX_VERTEX_WORDS];
    uint32_t interpolant_count;
    weft_status status;
    weft_error *error;
};

/* Afterwards, whatever the result, `pixels.running` is to be ended. `stage` starts zeroed. */
weft_status weft_tile_stage_begin(tile_stage *stage, weft_context *context,
                                  const weft_draw_desc *desc, const framebuffer *frame,
                                  const clipper *clipping, weft_error *error);

/* Draws what the first bin_sets have for the tile in column `x` and row `y`. */
weft_status weft_draw_tile(tile_stage *stage, workspace *space, uint32_t bin_set_count, int32_t x,
                           int32_t y, uint32_t worker, weft_error *error);

/* Each copies at least `area`, in the tile's own pixels, between an attachment and its buffer. */
void weft_tile_load(const tile *t, uint32_t slot, uint32_t layer, box area);
void weft_tile_store(const tile *t, uint32_t slot, uint32_t layer, box area);

#endif
