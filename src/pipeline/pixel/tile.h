/* Drawing one tile: every primitive that touches it, in order. The rasterizer queues the covered
 * pixels of many primitives, and they are shaded and merged a batch at a time.
 *
 * A *buffered* tile is copied from each attachment into a buffer of the worker's own, and back at
 * the end; only the quads that have live samples are queued. A *direct* tile, which has only large
 * triangles, is drawn in the attachments themselves, and whole vectors of pixels are queued. */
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
    MAX_STAGED = 64,
    CACHE_LINE = 64,
    REGION_SIZE = 16, /* a region is 4x4 blocks, in the order that a block has its pixels */
    REGION_PIXELS = REGION_SIZE * REGION_SIZE,
    TILE_REGIONS = TILE_SIZE / REGION_SIZE, /* across, and down */
    ALL_REGIONS = (1 << TILE_REGIONS * TILE_REGIONS) - 1
};

_Static_assert((int)TILE_SIZE == (int)CLEAR_TILE_SIZE, "a draw fills the tiles of a fast clear");

/* A tile buffer has an array for each 32-bit word of the texel, `word_pitch` apart. Within one the
 * blocks go row by row, and each has its samples one after another, BLOCK_PIXELS apart. This is
 * where sample 0 of the quad at (x, y) is, for integers or vectors. */
#define buffer_offset(x, y, samples) \
    ((((y) & ~3u) * TILE_SIZE + ((x) & ~3u) * BLOCK_SIZE) * (samples) + ((y)&2) * 4 + ((x)&2) * 2)

/* One sample of an attachment, from a tile's top left pixel on. */
typedef struct texel_rows {
    uint8_t *data;
    size_t pitch;
    uint32_t width, height; /* of the tile, less what is outside the attachment */
    uint32_t texel_bytes;
} texel_rows;

/* Whether texels that are replaced whole had better be written past the cache: those of an
 * attachment with so many rows would have left it before their next use. */
static inline bool is_worth_streaming(texel_rows rows, uint32_t height) {
    enum { LEAST_BYTES = 2 << 20 };
    return rows.pitch * height >= LEAST_BYTES &&
           ((uintptr_t)rows.data | rows.pitch) % CACHE_LINE == 0;
}

/* What is linear on the screen, and so has a plane equation: depth, 1/w, and the barycentric
 * coordinates of corners 1 and 2 divided by w. */
enum { PLANE_Z, PLANE_INVERSE_W, PLANE_BARYCENTRIC_1, PLANE_BARYCENTRIC_2, PLANE_COUNT };

typedef float plane_floats __attribute__((vector_size(PLANE_COUNT * sizeof(float))));

/* What interpolation needs of a primitive, and which lanes of the queue are its. */
typedef struct queued_primitive {
    plane_floats value, dx, dy; /* the plane equations */
    float x, y; /* where `value` holds, in the tile, with pixel centres at whole numbers */
    float min_depth, max_depth; /* of its viewport */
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

typedef struct interpolant_list {
    uint32_t count;
    uint32_t perspective_count; /* those with perspective, the usual kind, come first */
    interpolant items[PIXEL_WORDS + MAX_VERTEX_WORDS];
} interpolant_list;

/* When depth and stencil are tested: before the shader, or after it. */
typedef enum z_order {
    NO_Z,
    EARLY_Z,
    LATE_Z,
    EARLY_AND_LATE_Z /* early only to skip what is hidden, and late for good */
} z_order;

typedef struct tile tile;

/* Queues what the primitives of `layer` cover. This and the next keep a failure in the tile. */
typedef void rasterize_fn(tile *t, const bin_set *bins, bin_iterator walk, uint32_t layer);
/* Shades and merges the queue, and so empties it. */
typedef void shade_fn(tile *t);
/* Fills the queued lanes. `offsets` are two arrays of floats, x and y, or NULL for the centre. */
typedef void interpolate_fn(const tile *t, const interpolant_list *inputs,
                            const uint32_t *const *offsets);
/* Tests depth and stencil for the shaded lanes, and clears the samples that fail. */
typedef void test_late_fn(tile *t);
/* What is done with each attachment before a tile's primitives, or after them. `area` is what they
 * may touch, in the tile's own pixels. */
typedef void tile_memory_fn(const tile *t, uint32_t slot, box area);

ISA_DECLARE(rasterize_fn, weft_rasterize_buffered);
ISA_DECLARE(rasterize_fn, weft_rasterize_direct);
ISA_DECLARE(shade_fn, weft_shade_queue);
ISA_DECLARE(interpolate_fn, weft_interpolate);
ISA_DECLARE(test_late_fn, weft_test_late);
ISA_DECLARE(tile_memory_fn, weft_load_tile);
ISA_DECLARE(tile_memory_fn, weft_store_tile);

#define FOR_EACH_SLOT(slot, bits)                                                               \
    for (uint32_t rest_ = (bits), slot; rest_ && (slot = (uint32_t)__builtin_ctz(rest_), true); \
         rest_ &= rest_ - 1)

enum { COLOR_SLOTS = (1 << WEFT_MAX_TARGETS) - 1 };

/* What all the tiles of a draw share. */
typedef struct tile_stage {
    weft_context *context;
    const framebuffer *frame;
    const clipper *clipping;
    pixel_program pixels; /* `running` is NULL if there is no pixel shader */
    depth_stencil_test test;
    z_order order;
    uint32_t used_slots; /* a bit for each attachment that is read or written */
    /* Those with texels of four bytes that a visible pixel replaces whole, whatever they were. */
    uint32_t replaced_slots;
    bool writes_depth_stencil;
    bool writes_early;  /* and does so in the early test */
    bool reads_targets; /* some target is blended */
    bool reads_coverage;
    /* No blending, no shading of samples, no input coverage or sample mask, and no test but that of
     * depth. */
    bool is_simple;
    bool may_be_direct;
    weft_draw_statistics *statistics; /* NULL unless the caller asks for them */
    uint32_t sample_mask;
    uint32_t sample_positions[2][MAX_SAMPLES]; /* x and y, signed sixteenths from the centre */
    uint32_t word_pitch;                       /* see buffer_offset */
    uint32_t texel_words[MAX_ATTACHMENTS];     /* 0 if the attachment is not used */
    tile *workers[WEFT_MAX_THREADS];           /* each is set up when it is first needed */
} tile_stage;

/* One worker's state: the queue of quads, and the tile that it is drawing. */
struct tile {
    /* Whole vectors are written at the end of the queue, so it has room to spare. */
    _Alignas(64) uint32_t fragments[MAX_LANES + BLOCK_PIXELS];
    uint32_t coverage[MAX_LANES + BLOCK_PIXELS];
    /* Packed quads on their way to `fragments`, each vector with its first lane there. That lane is
     * known only once the vector before has been tested, and a store whose address is late holds up
     * the loads after it. */
    uint32_t staged[MAX_STAGED][BLOCK_PIXELS];
    uint32_t staged_lanes[MAX_STAGED];
    /* In a buffered tile, while shading: for each quad's first lane, its place in the buffers. */
    uint32_t buffer_offsets[MAX_LANES];
    /* When blending, each pixel's samples that are in the queue: a second primitive must wait for
     * the first to be merged before it reads them. */
    uint32_t queued_samples[TILE_PIXELS];
    queued_primitive primitives[MAX_LANES / QUAD_PIXELS + 1];
    uint32_t lane_count, primitive_count, staged_count;
    uint32_t region_lanes; /* so many, at the start of the queue, are whole regions */

    const tile_stage *stage;
    int32_t x, y; /* of the top left pixel */
    bool is_direct;
    texel_rows rows[MAX_ATTACHMENTS]; /* of sample 0 */
    /* Where a fast clear has left the tile to this worker: in a direct tile, a bit for each region,
     * row by row, that is still to be filled. */
    uint32_t unfilled_regions[MAX_ATTACHMENTS];
    /* The attachments in which whole regions are written past the cache, and not read first. */
    uint32_t streamed_slots;
    uint32_t *buffers[MAX_ATTACHMENTS];
    batch *lanes; /* NULL if there is no pixel shader */
    interpolant_list interpolants;
    /* Counts, by which tests see what was reached. */
    uint32_t direct_tiles, streamed_tiles, covered_regions;
    uint64_t invocations, samples_passed; /* for the statistics, since the tile began */
    weft_status status;
    weft_error *error;
};

static inline bool tests_early(const tile_stage *stage) {
    return stage->order == EARLY_Z || stage->order == EARLY_AND_LATE_Z;
}

/* The bit of the region at (left, top) in a tile's unfilled_regions. */
static inline uint32_t region_bit(uint32_t left, uint32_t top) {
    return 1u << (top / REGION_SIZE * TILE_REGIONS + left / REGION_SIZE);
}

/* The part of the target's `pixels` that is in the tile, in the tile's own. */
static inline box area_in_tile(const tile *t, box pixels) {
    return box_intersection(
        (box){0, 0, TILE_SIZE, TILE_SIZE},
        (box){pixels.left - t->x, pixels.top - t->y, pixels.right - t->x, pixels.bottom - t->y});
}

/* Afterwards, whatever the result, `pixels.running` is to be ended. `stage` starts zeroed. */
weft_status weft_tile_stage_begin(tile_stage *stage, weft_context *context,
                                  const weft_draw_desc *desc, const framebuffer *frame,
                                  const clipper *clipping, weft_error *error);

/* Draws what the first bin sets have for the tile in column `x` and row `y`. */
weft_status weft_draw_tile(tile_stage *stage, workspace *space, uint32_t bin_set_count, int32_t x,
                           int32_t y, uint32_t worker, weft_error *error);

#endif
