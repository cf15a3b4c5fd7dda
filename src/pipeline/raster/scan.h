/* Scanning a region: finding the covered samples of each block, testing them if that can be done
 * before shading, and queueing them. */
#ifndef WEFT_PIPELINE_RASTER_SCAN_H
#define WEFT_PIPELINE_RASTER_SCAN_H

#include "pipeline/pixel/quad_queue.h"
#include "pipeline/pixel/texel_vectors.h"
#include "pipeline/raster/coverage.h"

/* The scan is compiled apart for each. SIMPLE is as tile_stage's `is_simple`. */
typedef enum scan_kind { SCAN_GENERAL, SCAN_SIMPLE, SCAN_DIRECT } scan_kind;

/* Both are constants in most of the compiled forms. */
typedef struct scan_form {
    scan_kind kind;
    uint32_t samples;
} scan_form;

/* One vector of one block, on its way through the scan. */
typedef struct pixel_vector {
    uint32_t x, y; /* of its first pixel */
    vu positions;
    vu edges[3], area_signs; /* a sample is covered where none is negative */
    vf z;
    vu covered, live; /* a bit for each sample: before the early test, and after it */
} pixel_vector;

ALWAYS_INLINE pixel_vector pixel_vector_of(const coverage_setup *shape,
                                           const queued_primitive *queued, const region *blocks,
                                           uint32_t block, uint32_t v) {
    vu x = lane_x(block_lanes(v)), y = lane_y(block_lanes(v));
    pixel_vector pixels = {fragment_x(blocks->positions[block]) + lane_x(v * SIMD_WIDTH),
                           fragment_y(blocks->positions[block]) + lane_y(v * SIMD_WIDTH),
                           block_positions(v) + blocks->positions[block]};
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        pixels.edges[i] = shape->pixel_offsets[v][i] + blocks->edges[i][block];
    }
    if (__builtin_expect(shape->is_cut, false))
        pixels.area_signs = area_signs(shape->area, pixels.positions);
    pixels.z = plane_at(queued, PLANE_Z,
                        (plane_position){vf_from_int((vi)x) + blocks->plane_x[block],
                                         vf_from_int((vi)y) + blocks->plane_y[block]});
    return pixels;
}

/* Tests one sample of a vector of pixels, which is at `offset` in the tile's buffer. */
ALWAYS_INLINE vmask test_buffered(const tile *t, uint32_t offset, test_input in) {
    uint32_t *first = t->buffers[DEPTH_ATTACHMENT] + offset, *second = first + t->stage->word_pitch;
    bool has_second = !in.is_depth_only && t->stage->test.stencil_word;
    vu words[2] = {vu_load(first), has_second ? vu_load(second) : vu_splat(0)};
    vmask passed = test_sample(&t->stage->test, in, words);
    if (in.may_write)
        vu_store(first, words[0]);
    if (in.may_write && has_second)
        vu_store(second, words[1]);
    return passed;
}

/* Adds one sample to `covered` and `live`, and gives the lanes in which it is live. */
ALWAYS_INLINE vmask scan_sample(const tile *t, scan_form form, const coverage_setup *shape,
                                const queued_primitive *queued, pixel_vector *pixels,
                                uint32_t sample) {
    const bool has_offsets = form.samples > 1;
    vu signs = pixels->area_signs;
    UNROLLED_FOR (uint32_t i = 0; i < 3; i++) {
        signs |= pixels->edges[i] + (has_offsets ? shape->sample_offsets[i][sample] : 0);
    }
    vmask is_live = is_not_negative(signs);
    pixels->covered = vu_select(is_live, pixels->covered | 1u << sample, pixels->covered);
    if (tests_early(t->stage)) {
        vf z = has_offsets ? pixels->z + shape->sample_depth_offsets[sample] : pixels->z;
        test_input in = {.depth = quantize_depth(z, queued->min_depth, queued->max_depth,
                                                 t->stage->test.depth_bits),
                         .reference = vu_splat(t->stage->test.reference),
                         .is_covered = is_live,
                         .is_back = queued->traits->is_back,
                         .may_write = t->stage->writes_early,
                         .is_depth_only = form.kind == SCAN_SIMPLE};
        uint32_t offset = buffer_offset(pixels->x, pixels->y, form.samples) + sample * BLOCK_PIXELS;
        is_live = form.kind == SCAN_DIRECT ? test_direct(t, pixels->x, pixels->y, in)
                                           : test_buffered(t, offset, in);
    }
    pixels->live = vu_select(is_live, pixels->live | 1u << sample, pixels->live);
    return is_live;
}

/* `lanes` has a bit for each that has a live sample. */
ALWAYS_INLINE queue_end queue_vector(tile *t, queue_end end, scan_form form,
                                     const pixel_vector *pixels, uint32_t lanes) {
    if (form.kind == SCAN_GENERAL)
        return append_general(t, end, pixels->positions,
                              t->queued_samples + buffer_offset(pixels->x, pixels->y, 1),
                              pixels->covered, pixels->live);
    vu fragments = pixels->positions | pixels->live;
    end = form.kind == SCAN_DIRECT ? append_vector(t, end, fragments, lanes)
                                   : append_quads(t, end, fragments, lanes);
    return __builtin_expect(end.lanes + SIMD_WIDTH > t->lanes->lanes, false) ? flush(t, end) : end;
}

/* For a draw's statistics, where there is no pixel shader and so no queue to count. */
static __attribute__((noinline, unused)) void count_passed_samples(tile *t, vu live) {
    for (uint32_t lane = 0; lane < SIMD_WIDTH; lane++)
        t->samples_passed += (uint32_t)__builtin_popcount(live[lane]);
}

ALWAYS_INLINE queue_end scan_region(tile *t, queue_end end, scan_form form,
                                    const coverage_setup *shape, const queued_primitive *queued,
                                    uint32_t left, uint32_t top) {
    region blocks;
    uint32_t touched = find_blocks(shape, queued, left, top, &blocks, form.kind == SCAN_DIRECT);
    for (; touched; touched &= touched - 1) {
        UNROLLED_FOR (uint32_t v = 0; v < BLOCK_VECTORS; v++) {
            pixel_vector pixels =
                pixel_vector_of(shape, queued, &blocks, (uint32_t)__builtin_ctz(touched), v);
            vmask is_live = vmask_from_vu(vu_splat(0));
#pragma GCC unroll 4
            for (uint32_t sample = 0; sample < form.samples; sample++)
                if (form.kind != SCAN_GENERAL || t->stage->sample_mask >> sample & 1)
                    is_live = scan_sample(t, form, shape, queued, &pixels, sample);
            uint32_t lanes = form.samples == 1 ? vmask_bits(is_live) : lanes_with(pixels.live);
            if (t->lanes)
                end = queue_vector(t, end, form, &pixels, lanes);
            else if (form.kind == SCAN_GENERAL && t->stage->statistics)
                count_passed_samples(t, pixels.live);
        }
    }
    return end;
}

#endif
