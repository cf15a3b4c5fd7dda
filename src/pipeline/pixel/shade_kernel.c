/* Running the pixel program on the queue, and merging what it gives into the tile, in the order of
 * the queue and so of the primitives. */
#include "pipeline/pixel/region_rows.h"
#include "pipeline/pixel/texel_vectors.h"

/* Gives the program what a blended target holds. */
static void read_buffered(const tile *t, const color_output *color, const uint32_t *buffer) {
    for (uint32_t i = 0; i < color->texels * color->words; i++) {
        uint32_t *to = batch_input(t->lanes, color->first_input + i);
        const uint32_t *from =
            buffer + i % color->words * t->stage->word_pitch + i / color->words * BLOCK_PIXELS;
        for (uint32_t lane = 0, end = t->lane_count; to && lane < end; lane += QUAD_PIXELS)
            store_quad(to + lane, load_quad(from + t->buffer_offsets[lane]));
    }
}

ALWAYS_INLINE void read_direct(const tile *t, const color_output *color, texel_rows rows,
                               size_t size) {
    for (uint32_t lane = 0; lane < t->lane_count; lane += SIMD_WIDTH) {
        vu words[4];
        load_vector(rows, fragment_x(t->fragments[lane]), fragment_y(t->fragments[lane]), size,
                    words);
        UNROLLED_FOR (uint32_t word = 0; 4 * word < size; word++) {
            uint32_t *to = batch_input(t->lanes, color->first_input + word);
            if (to)
                vu_store(to + lane, words[word]);
        }
    }
}

static void read_color(const tile *t, const color_output *color, uint32_t target) {
    if (t->is_direct)
        FOR_TEXEL_SIZE(t->rows[target].texel_bytes, read_direct(t, color, t->rows[target], size))
    else
        read_buffered(t, color, t->buffers[target]);
}

/* Writes `bits` of one word to `count` samples, each a block on from the last. `live` is the first
 * one's bit in a fragment. */
ALWAYS_INLINE void merge_word(const tile *t, const uint32_t *values, uint32_t bits, uint32_t *words,
                              uint32_t live, uint32_t count) {
    for (uint32_t lane = 0, end = t->lane_count; lane < end; lane += QUAD_PIXELS) {
        quad fragments = load_quad(t->fragments + lane), value = load_quad(values + lane);
        uint32_t *to = words + t->buffer_offsets[lane];
#pragma GCC unroll 4
        for (uint32_t s = 0; s < count; s++) {
            quad mask = (quad)((fragments & live << s) != 0) & bits;
            quad old = load_quad(to + s * BLOCK_PIXELS);
            store_quad(to + s * BLOCK_PIXELS, (value & mask) | (old & ~mask));
        }
    }
}

static void merge_buffered(const tile *t, const color_output *color, uint32_t *buffer) {
    const pixel_key *key = &t->stage->pixels.key;
    for (uint32_t i = 0; i < color->texels * color->words; i++) {
        const uint32_t *values = t->lanes->outputs[color->first_output + i];
        uint32_t *words = buffer + i % color->words * t->stage->word_pitch;
        uint32_t bits = color->written_bits[i % color->words], sample = i / color->words;
        if (key->samples == 1 || key->is_per_sample)
            merge_word(t, values, bits, words, FRAGMENT_SAMPLES, 1);
        else if (color->texels > 1)
            merge_word(t, values, bits, words + sample * BLOCK_PIXELS, 1u << sample, 1);
        else if (key->samples == 4)
            merge_word(t, values, bits, words, 1, 4);
        else
            merge_word(t, values, bits, words, 1, key->samples);
    }
}

typedef enum region_store { STORE_MASKED, STORE_ALL, STREAM_ALL } region_store;

/* For texels of four bytes. */
ALWAYS_INLINE void merge_region(const uint32_t *fragments, const uint32_t *values, uint32_t bits,
                                texel_rows rows, region_store how) {
    uint8_t *corner =
        rows.data + fragment_y(*fragments) * rows.pitch + fragment_x(*fragments) * sizeof *values;
    UNROLLED_FOR (size_t y = 0; y < REGION_SIZE; y += VECTOR_ROWS) {
        UNROLLED_FOR (size_t x = 0; x < REGION_SIZE; x += SIMD_WIDTH) {
            vu texels[VECTOR_ROWS], samples[VECTOR_ROWS];
            load_region_rows(values, x, y, texels);
            load_region_rows(fragments, x, y, samples);
            UNROLLED_FOR (size_t row = 0; row < VECTOR_ROWS; row++) {
                uint8_t *to = corner + (y + row) * rows.pitch + x * sizeof *values;
                vu mask = how == STORE_MASKED ? -(samples[row] & 1) & bits : vu_splat(UINT32_MAX);
                if (how == STREAM_ALL)
                    stream_vector(to, texels[row]);
                else
                    vu_store(to, (texels[row] & mask) | (vu_load(to) & ~mask));
            }
        }
    }
}

static void merge_regions(tile *t, const color_output *color, uint32_t target) {
    const texel_rows rows = t->rows[target];
    for (uint32_t lane = 0; lane < t->region_lanes; lane += REGION_PIXELS) {
        const uint32_t *fragments = t->fragments + lane;
        const uint32_t *values = t->lanes->outputs[color->first_output] + lane;
        if (t->streamed_slots >> target & 1)
            merge_region(fragments, values, UINT32_MAX, rows, STREAM_ALL);
        else if (t->stage->replaced_slots >> target & 1)
            merge_region(fragments, values, UINT32_MAX, rows, STORE_ALL);
        else
            merge_region(fragments, values, color->written_bits[0], rows, STORE_MASKED);
        t->unfilled_regions[target] &= ~region_bit(fragment_x(*fragments), fragment_y(*fragments));
    }
}

ALWAYS_INLINE void merge_direct(const tile *t, const color_output *color, texel_rows rows,
                                uint32_t first_lane, size_t size) {
    const uint32_t *values[4];
    uint32_t written_bits = UINT32_MAX;
    UNROLLED_FOR (uint32_t word = 0; 4 * word < size; word++) {
        values[word] = t->lanes->outputs[color->first_output + word];
        written_bits &= color->written_bits[word];
    }
    for (uint32_t lane = first_lane, end = t->lane_count; lane < end; lane += SIMD_WIDTH) {
        uint32_t x = fragment_x(t->fragments[lane]), y = fragment_y(t->fragments[lane]);
        vmask is_live = vu_ne(vu_load(t->fragments + lane) & 1, vu_splat(0));
        vu words[4], old[4];
        UNROLLED_FOR (uint32_t word = 0; 4 * word < size; word++) {
            words[word] = vu_load(values[word] + lane);
        }
        if (written_bits != UINT32_MAX || !vmask_all(is_live)) {
            load_vector(rows, x, y, size, old);
            UNROLLED_FOR (uint32_t word = 0; 4 * word < size; word++) {
                vu mask = vu_from_mask(is_live) & color->written_bits[word];
                words[word] = (words[word] & mask) | (old[word] & ~mask);
            }
        }
        store_vector(rows, x, y, size, words);
    }
}

static void merge_color(tile *t, const color_output *color, uint32_t target) {
    const texel_rows rows = t->rows[target];
    const uint32_t region_lanes = rows.texel_bytes == 4 ? t->region_lanes : 0;
    if (region_lanes)
        merge_regions(t, color, target);
    if (t->is_direct)
        FOR_TEXEL_SIZE(rows.texel_bytes, merge_direct(t, color, rows, region_lanes, size))
    else
        merge_buffered(t, color, t->buffers[target]);
}

typedef struct live_counts {
    uint32_t lanes, samples;
} live_counts;

static live_counts count_live(const tile *t) {
    live_counts counts = {0};
    for (uint32_t lane = 0, end = t->lane_count; lane < end; lane += SIMD_WIDTH) {
        vmask is_queued = vu_lt(vu_lane_numbers() + lane, vu_splat(end));
        vu live = vu_load(t->fragments + lane) & vu_from_mask(is_queued) & FRAGMENT_SAMPLES;
        counts.lanes += (uint32_t)__builtin_popcount(lanes_with(live));
        for (uint32_t sample = 0; sample < t->stage->frame->samples; sample++)
            counts.samples += (uint32_t)__builtin_popcount(lanes_with(live & 1u << sample));
    }
    return counts;
}

/* With a forced early test, nothing that the shader does changes the count (D3D11.3 §16.12.1). */
static void add_to_statistics(tile *t, live_counts before_shading) {
    bool counts_early = t->stage->pixels.key.shader->info.early_depth_stencil;
    bool loses_none = !t->stage->pixels.drops_samples && t->stage->order < LATE_Z;
    t->invocations += before_shading.lanes;
    t->samples_passed +=
        counts_early || loses_none ? before_shading.samples : count_live(t).samples;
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
        SIMD_NAME(weft_test_late)(t);
    FOR_EACH_SLOT (target, stage->used_slots & COLOR_SLOTS)
        merge_color(t, &key->colors[target], target);
}

/* A lane that shades one sample gets that sample's. */
static void find_buffer_offsets(tile *t) {
    const uint32_t samples = t->stage->frame->samples;
    for (uint32_t lane = 0, end = t->lane_count; lane < end; lane += SIMD_WIDTH) {
        vu fragments = vu_load(t->fragments + lane);
        vu_store(t->buffer_offsets + lane,
                 buffer_offset(fragment_x(fragments), fragment_y(fragments), samples) +
                     (fragments >> FRAGMENT_SAMPLE_SHIFT) * BLOCK_PIXELS);
    }
}

static void fill_inputs(const tile *t) {
    const uint32_t *queues[] = {[PIXEL_FRAGMENT] = t->fragments, [PIXEL_COVERAGE] = t->coverage};
    for (uint32_t i = 0; i < COUNT_OF(queues); i++) {
        uint32_t *to = batch_input(t->lanes, i);
        if (to)
            memcpy(to, queues[i], t->lane_count * sizeof *to);
    }
    if (t->interpolants.count)
        SIMD_NAME(weft_interpolate)(t, &t->interpolants, NULL);
    const color_output *colors = t->stage->pixels.key.colors;
    FOR_EACH_SLOT (target, t->stage->used_slots & COLOR_SLOTS)
        if (colors[target].reads_target)
            read_color(t, &colors[target], target);
}

/* A direct tile queues some quads that have no live sample. A loop might not end for them. */
static weft_status run_live_quads(const tile *t) {
    uint32_t launched[MAX_LANES];
    for (uint32_t lane = 0; lane < t->lane_count; lane += SIMD_WIDTH) {
        vu live = vu_load(t->fragments + lane);
        live |= vu_shuffle_quads(live, vu_lane_numbers() ^ 1);
        live |= vu_shuffle_quads(live, vu_lane_numbers() ^ 2);
        vu_store(launched + lane, -(live & 1));
    }
    return weft_batch_run_some(t->lanes, t->lane_count, launched, t->error);
}

static void forget_queued_samples(tile *t) {
    for (uint32_t lane = 0; lane < t->lane_count; lane += QUAD_PIXELS) {
        uint32_t x = fragment_x(t->fragments[lane]), y = fragment_y(t->fragments[lane]);
        store_quad(t->queued_samples + buffer_offset(x, y, 1), (quad){0});
    }
}

void SIMD_NAME(weft_shade_queue)(tile *t) {
    unstage(t, t->staged_count);
    if (!t->is_direct)
        find_buffer_offsets(t);
    if (t->status == WEFT_OK) {
        fill_inputs(t);
        bool may_loop_on_dead_quads = t->is_direct && t->lane_count > t->region_lanes &&
                                      weft_execution_has_loops(t->stage->pixels.running);
        t->status = may_loop_on_dead_quads ? run_live_quads(t)
                                           : weft_batch_run(t->lanes, t->lane_count, t->error);
    }
    live_counts before = t->stage->statistics ? count_live(t) : (live_counts){0};
    if (t->status == WEFT_OK)
        merge(t);
    if (t->stage->statistics)
        add_to_statistics(t, before);
    if (t->stage->reads_targets && !t->is_direct)
        forget_queued_samples(t);
    t->lane_count = t->region_lanes = t->primitive_count = 0;
}
