/* Running the pixel program on the queue, and merging what it gives into the tile, quad by quad
 * and so in the order of the primitives. */
#include "pipeline/pixel/tile_vectors.h"

typedef uint32_t quad __attribute__((vector_size(QUAD_PIXELS * sizeof(uint32_t))));

ALWAYS_INLINE quad load_quad(const uint32_t *from) {
    quad value;
    memcpy(&value, from, sizeof value);
    return value;
}

ALWAYS_INLINE void store_quad(uint32_t *to, quad value) {
    memcpy(to, &value, sizeof value);
}

ALWAYS_INLINE uint32_t pixel_of(uint32_t fragment) {
    return fragment >> FRAGMENT_PIXEL_SHIFT & FRAGMENT_PIXEL_MASK;
}

/* Gives the program what a blended target holds. */
static void read_color(const tile *t, const color_output *color, const uint32_t *words) {
    uint32_t samples = t->stage->frame->samples;
    for (uint32_t i = 0; i < color->texels * color->words; i++) {
        uint32_t *to = batch_input(t->lanes, color->first_input + i);
        const uint32_t *from =
            words + i % color->words * t->stage->word_pitch + i / color->words * BLOCK_PIXELS;
        for (uint32_t lane = 0; to && lane < t->lane_count; lane += QUAD_PIXELS) {
            uint32_t fragment = t->fragments[lane], sample = fragment >> FRAGMENT_SAMPLE_SHIFT;
            store_quad(to + lane, load_quad(from + buffer_offset(pixel_of(fragment), samples) +
                                            sample * BLOCK_PIXELS));
        }
    }
}

/* Writes `bits` of one word to the live samples among `count` from `first`. */
ALWAYS_INLINE void merge_word(const tile *t, const uint32_t *values, uint32_t bits, uint32_t *words,
                              uint32_t samples, uint32_t first, uint32_t count) {
    for (uint32_t lane = 0, end = t->lane_count; lane < end; lane += QUAD_PIXELS) {
        quad fragments = load_quad(t->fragments + lane), value = load_quad(values + lane);
        uint32_t *to = words + buffer_offset(pixel_of(t->fragments[lane]), samples);
#pragma GCC unroll 4
        for (uint32_t s = first; s < first + count; s++) {
            quad mask = (quad)((fragments & 1u << s) != 0) & bits;
            quad old = load_quad(to + s * BLOCK_PIXELS);
            store_quad(to + s * BLOCK_PIXELS, (value & mask) | (old & ~mask));
        }
    }
}

static void merge_color(const tile *t, const color_output *color, uint32_t *buffer) {
    uint32_t samples = t->stage->frame->samples;
    for (uint32_t i = 0; i < color->texels * color->words; i++) {
        const uint32_t *values = t->lanes->outputs[color->first_output + i];
        uint32_t *words = buffer + i % color->words * t->stage->word_pitch;
        uint32_t bits = color->written_bits[i % color->words];
        if (samples == 1)
            merge_word(t, values, bits, words, 1, 0, 1);
        else if (color->texels > 1)
            merge_word(t, values, bits, words, samples, i / color->words, 1);
        else if (samples == 4)
            merge_word(t, values, bits, words, 4, 0, 4);
        else
            merge_word(t, values, bits, words, samples, 0, samples);
    }
}

/* The quad at `lanes`, in every quad of a vector. */
ALWAYS_INLINE vu repeat_quad(const uint32_t *lanes) {
    vu repeated = vu_splat(lanes[0]), corner = vu_lane_numbers() % QUAD_PIXELS;
    for (uint32_t i = 1; i < QUAD_PIXELS; i++)
        repeated = vu_select(vu_eq(corner, vu_splat(i)), vu_splat(lanes[i]), repeated);
    return repeated;
}

/* Tests one quad, in the lanes that its pixels have in a vector. Clears the samples that fail. */
static void test_quad(tile *t, const queued_primitive *p, uint32_t lane) {
    const tile_stage *stage = t->stage;
    const pixel_key *key = &stage->pixels.key;
    const viewport *range = &stage->clipping->viewports[p->traits->viewport];
    const uint32_t *const *outputs = t->lanes->outputs;
    uint32_t pixel = pixel_of(t->fragments[lane]), first = pixel & -SIMD_WIDTH;
    vu pixels = vu_lane_numbers() + first, fragments = repeat_quad(t->fragments + lane);
    vu live = fragments & vu_from_mask(vu_lt(pixels - pixel, vu_splat(QUAD_PIXELS)));
    bool has_depth = key->depth_output != NO_WORD;
    vf z = has_depth ? (vf)repeat_quad(outputs[key->depth_output] + lane)
                     : plane_at(p, PLANE_Z, pixel_x(pixels), pixel_y(pixels));
    test_input in = {.reference = key->stencil_output != NO_WORD
                                      ? repeat_quad(outputs[key->stencil_output] + lane)
                                      : vu_splat(stage->test.reference),
                     .words = t->buffers[DEPTH_ATTACHMENT] + buffer_offset(first, key->samples),
                     .is_back = p->traits->is_back,
                     .may_write = true};
    for (uint32_t sample = 0; sample < key->samples; sample++, in.words += BLOCK_PIXELS) {
        vf sample_z =
            has_depth || key->samples == 1 ? z : z + sample_depth_offset(stage, p, sample);
        in.depth =
            quantize_depth(sample_z, range->min_depth, range->max_depth, stage->test.depth_bits);
        in.is_covered = vu_ne(live & 1u << sample, vu_splat(0));
        fragments = vu_select(test_sample(&stage->test, stage->word_pitch, in, false), fragments,
                              fragments & ~(1u << sample));
    }
    memcpy(t->fragments + lane, (const char *)&fragments + (pixel - first) * sizeof(uint32_t),
           sizeof(quad));
}

static void merge(tile *t) {
    const tile_stage *stage = t->stage;
    const pixel_key *key = &stage->pixels.key;
    if (stage->pixels.drops_samples) {
        const uint32_t *kept = t->lanes->outputs[key->coverage_output];
        for (uint32_t lane = 0; lane < t->lane_count; lane += SIMD_WIDTH)
            vu_store(t->fragments + lane, vu_load(t->fragments + lane) &
                                              (vu_load(kept + lane) | ~(uint32_t)FRAGMENT_SAMPLES));
    }
    if (stage->order >= LATE_Z)
        for (const queued_primitive *p = t->primitives; p < t->primitives + t->primitive_count; p++)
            for (uint32_t lane = p->start; lane < p->end; lane += QUAD_PIXELS)
                test_quad(t, p, lane);
    for (uint32_t target = 0; target < WEFT_MAX_TARGETS; target++)
        if (key->colors[target].format)
            merge_color(t, &key->colors[target], t->buffers[target]);
}

static void fill_inputs(const tile *t) {
    const uint32_t *queues[] = {[PIXEL_FRAGMENT] = t->fragments, [PIXEL_COVERAGE] = t->coverage};
    for (uint32_t i = 0; i < COUNT_OF(queues); i++) {
        uint32_t *to = batch_input(t->lanes, i);
        if (to)
            memcpy(to, queues[i], t->lane_count * sizeof *to);
    }
    if (t->interpolant_count)
        SIMD_NAME(weft_interpolate)(t, t->interpolants, t->interpolant_count, NULL);
    const color_output *colors = t->stage->pixels.key.colors;
    for (uint32_t target = 0; t->stage->reads_targets && target < WEFT_MAX_TARGETS; target++)
        if (colors[target].reads_target)
            read_color(t, &colors[target], t->buffers[target]);
}

void SIMD_NAME(weft_shade_queue)(tile *t) {
    unstage(t, t->staged_count);
    if (t->status == WEFT_OK) {
        fill_inputs(t);
        t->status = weft_batch_run(t->lanes, t->lane_count, t->error);
    }
    if (t->status == WEFT_OK)
        merge(t);
    for (uint32_t lane = 0; t->stage->reads_targets && lane < t->lane_count; lane += QUAD_PIXELS)
        store_quad(t->queued_samples + pixel_of(t->fragments[lane]), (quad){0});
    t->lane_count = t->primitive_count = 0;
}
