/* Shading a band of the screen, a rectangle at a time.
 *
 * Sixteen lanes are a strip of 8x2 pixels: four quads, left to right. Upright textures are read
 * quickest so. A rectangle stacks strips into columns and sets the columns side by side, so one
 * that is cut short on the right is a shorter batch. */
#include "base/error.h"
#include "pipeline/pixel/fullscreen.h"
#include "pipeline/pixel/region_rows.h"
#include "pipeline/pixel/texel_vectors.h"

enum { STRIP_WIDTH = 8, STRIP_HEIGHT = 2, STRIP_LANES = 16 };

/* In a column. Wide rectangles suit the prefetcher. With loops, the lanes that must all finish
 * together are better as a square. */
enum { PLAIN_STRIPS = 2, LOOPING_STRIPS = 4 };

typedef struct rectangle {
    uint32_t x, y;
    uint32_t columns, column_lanes;
    uint32_t screen_width, screen_height;
} rectangle;

/* Where in its column the pixel of a lane is. They take integers or vectors. */
#define column_x(lane) (((lane)&1) | ((lane) >> 1 & 6))
#define column_y(lane) (((lane) >> 1 & 1) | (lane) / STRIP_LANES * STRIP_HEIGHT)

/* A quad that is wholly off the screen repeats one that is not, so no shader sees a position that
 * a rasterizer would not have given it. */
ALWAYS_INLINE vf centres_of(vu pixels, uint32_t screen_size) {
    return vf_from_int((vi)vu_min(pixels, (pixels & 1) + ((screen_size - 1) & ~1u))) + 0.5f;
}

ALWAYS_INLINE void fill_every(uint32_t *input, size_t first, size_t end, size_t stride, vu value) {
    for (size_t lane = first; input && lane < end; lane += stride)
        vu_store(input + lane, value);
}

/* What is the same for all the rectangles of a row. A batch keeps its inputs from run to run. */
static void fill_row_inputs(rectangle r, const batch *lanes) {
    for (uint32_t first = 0; first < r.column_lanes; first += SIMD_WIDTH) {
        vf y = centres_of(column_y(vu_lane_numbers() + first) + r.y, r.screen_height);
        vf v = y / (float)r.screen_height;
        fill_every(batch_input(lanes, PIXEL_Y), first, lanes->lanes, r.column_lanes, (vu)y);
        fill_every(batch_input(lanes, PIXEL_V), first, lanes->lanes, r.column_lanes, (vu)v);
    }
    fill_every(batch_input(lanes, PIXEL_COVERAGE), 0, lanes->lanes, SIMD_WIDTH, vu_splat(1));
}

static void fill_column_inputs(rectangle r, const batch *lanes) {
    uint32_t *xs = batch_input(lanes, PIXEL_X), *us = batch_input(lanes, PIXEL_U);
    for (uint32_t column = 0; column < r.columns; column++)
        UNROLLED_FOR (uint32_t first = 0; first < STRIP_LANES; first += SIMD_WIDTH) {
            vu pixels = column_x(vu_lane_numbers() + first) + (r.x + column * STRIP_WIDTH);
            vf x = centres_of(pixels, r.screen_width);
            size_t start = (size_t)column * r.column_lanes, end = start + r.column_lanes;
            fill_every(xs, start + first, end, STRIP_LANES, (vu)x);
            if (us)
                fill_every(us, start + first, end, STRIP_LANES, (vu)(x / (float)r.screen_width));
        }
}

/* The lanes that are off the screen are helpers. */
static void fill_fragments(rectangle r, uint32_t *fragments) {
    for (uint32_t column = 0; column < r.columns; column++)
        for (uint32_t first = 0; first < r.column_lanes; first += SIMD_WIDTH) {
            vu lane = vu_lane_numbers() + first;
            vmask is_on = vmask_and(
                vu_lt(column_x(lane) + (r.x + column * STRIP_WIDTH), vu_splat(r.screen_width)),
                vu_lt(column_y(lane) + r.y, vu_splat(r.screen_height)));
            vu_store(fragments + column * r.column_lanes + first, vu_from_mask(is_on) & 1);
        }
}

/* The packed texels of a batch, on their way to one target. */
typedef struct shaded_texels {
    const uint32_t *words[4];
    const uint32_t *kept; /* bit 0 of each lane; NULL if all are */
    texel_rows rows;      /* from the rectangle's first pixel */
} shaded_texels;

/* For a strip that is cut by the screen's edge, or has discarded pixels. */
ALWAYS_INLINE void store_some_of_strip(const shaded_texels *from, size_t first, uint32_t left,
                                       uint32_t top, size_t size) {
    for (uint32_t lane = 0; lane < STRIP_LANES; lane++) {
        size_t x = left + column_x(lane), y = top + column_y(lane);
        if (x >= from->rows.width || y >= from->rows.height ||
            (from->kept && !(from->kept[first + lane] & 1)))
            continue;
        UNROLLED_FOR (size_t at = 0; at < size; at += 4) {
            memcpy(from->rows.data + y * from->rows.pitch + x * size + at,
                   from->words[at / 4] + first + lane, MIN(size, 4));
        }
    }
}

ALWAYS_INLINE void store_strip(const shaded_texels *from, size_t first, uint8_t *to, size_t size) {
    const vector_pitches pitches = {from->rows.pitch, STRIP_WIDTH / 2 * size};
    UNROLLED_FOR (uint32_t lane = 0; lane < STRIP_LANES; lane += SIMD_WIDTH) {
        vu words[4];
        UNROLLED_FOR (size_t word = 0; 4 * word < size; word++) {
            words[word] = vu_load(from->words[word] + first + lane);
        }
        store_texels(to + column_x(lane) * size, pitches, size, words, false);
    }
}

ALWAYS_INLINE bool keeps_strip(const uint32_t *kept) {
    vu all = vu_splat(1);
    UNROLLED_FOR (uint32_t lane = 0; lane < STRIP_LANES; lane += SIMD_WIDTH) {
        all &= vu_load(kept + lane);
    }
    return vmask_all(vu_ne(all, vu_splat(0)));
}

ALWAYS_INLINE void store_rectangle(rectangle r, shaded_texels from, size_t size) {
    const uint32_t width = r.columns * STRIP_WIDTH;
    for (uint32_t strip = 0; strip < r.column_lanes; strip += STRIP_LANES) {
        uint32_t top = column_y(strip);
        size_t first = strip;
        for (uint32_t left = 0; left < width; left += STRIP_WIDTH, first += r.column_lanes) {
            if (left + STRIP_WIDTH > from.rows.width || top + STRIP_HEIGHT > from.rows.height ||
                (from.kept && !keeps_strip(from.kept + first))) {
                store_some_of_strip(&from, first, left, top, size);
                continue;
            }
            uint8_t *to = from.rows.data + top * from.rows.pitch + left * size;
            /* The next rectangle's. A store that misses the cache holds up all those behind it. */
            __builtin_prefetch(to + width * size, 1);
            __builtin_prefetch(to + width * size + from.rows.pitch, 1);
            store_strip(&from, first, to, size);
        }
    }
}

/* For texels of four bytes, in whole cache lines that are all on the screen. */
static void stream_rectangle(rectangle r, const uint32_t *texels, texel_rows rows) {
    for (size_t strip = 0; strip < r.column_lanes; strip += STRIP_LANES) {
        uint8_t *to = rows.data + column_y(strip) * rows.pitch;
        for (size_t x = 0; x < (size_t)r.columns * STRIP_WIDTH; x += SIMD_WIDTH) {
            vu halves[STRIP_HEIGHT];
            UNROLLED_FOR (size_t i = 0; i < STRIP_HEIGHT; i++) {
                size_t left = x + i * SIMD_WIDTH / 2;
                halves[i] = vu_load(texels + left / STRIP_WIDTH * r.column_lanes + strip +
                                    left % STRIP_WIDTH * STRIP_HEIGHT);
            }
            deinterleave(&halves[0], &halves[1], 2);
            stream_vector(to + x * sizeof *texels, halves[0]);
            stream_vector(to + x * sizeof *texels + rows.pitch, halves[1]);
        }
    }
}

static void store_target(const screen_job *job, rectangle r, const batch *lanes, uint32_t target) {
    const pixel_key *key = &job->pixels.key;
    const attachment *a = &job->frame->attachments[target];
    shaded_texels from = {
        .kept = job->pixels.drops_samples ? lanes->outputs[key->coverage_output] : NULL,
        .rows = {attachment_row(a, 0, 0, r.y) + (size_t)r.x * a->texel_bytes, a->row_pitch,
                 r.screen_width - r.x, r.screen_height - r.y, a->texel_bytes}};
    for (uint32_t word = 0; word < key->colors[target].words; word++)
        from.words[word] = lanes->outputs[key->colors[target].first_output + word];
    uint32_t width = r.columns * STRIP_WIDTH;
    bool is_whole =
        !from.kept && width <= from.rows.width && column_y(r.column_lanes) <= from.rows.height;
    if (is_whole && a->texel_bytes == 4 && width * 4 % CACHE_LINE == 0 &&
        is_worth_streaming(from.rows, r.screen_height))
        stream_rectangle(r, from.words[0], from.rows);
    else
        FOR_TEXEL_SIZE(a->texel_bytes, store_rectangle(r, from, size))
}

weft_status SIMD_NAME(weft_shade_band)(const screen_job *job, batch *lanes, uint32_t top,
                                       weft_error *error) {
    uint32_t strips = weft_execution_has_loops(job->pixels.running) ? LOOPING_STRIPS : PLAIN_STRIPS;
    rectangle r = {.column_lanes = strips * STRIP_LANES,
                   .screen_width = job->frame->width,
                   .screen_height = job->frame->height};
    const uint32_t width = lanes->lanes / r.column_lanes * STRIP_WIDTH;
    uint32_t *fragments = batch_input(lanes, PIXEL_FRAGMENT);
    for (r.y = top; r.y < MIN(top + BAND_HEIGHT, r.screen_height); r.y += strips * STRIP_HEIGHT) {
        fill_row_inputs(r, lanes);
        for (r.x = 0; r.x < r.screen_width; r.x += width) {
            r.columns = (uint32_t)divide_up(MIN(width, r.screen_width - r.x), STRIP_WIDTH);
            fill_column_inputs(r, lanes);
            if (fragments)
                fill_fragments(r, fragments);
            weft_status status = weft_batch_run(lanes, r.columns * r.column_lanes, error);
            if (status != WEFT_OK) {
                end_streaming(); /* The caller may write over the band. */
                return status;
            }
            FOR_EACH_SLOT (target, job->written_targets)
                store_target(job, r, lanes, target);
        }
    }
    end_streaming();
    return WEFT_OK;
}
