/* Testing depth and stencil after the shader, primitive by primitive. */
#include "pipeline/pixel/texel_vectors.h"

/* Tests the quads at `offsets` in the tile's buffer, which are all different or unused. */
ALWAYS_INLINE vmask test_buffered(const tile *t, vu offsets, test_input in) {
    const tile_stage *stage = t->stage;
    uint32_t at[SIMD_WIDTH], word_count = stage->texel_words[DEPTH_ATTACHMENT];
    vu_store(at, offsets);
    vu words[2] = {0};
    UNROLLED_FOR (uint32_t word = 0; word < 2 && word < word_count; word++) {
        const uint32_t *buffer = t->buffers[DEPTH_ATTACHMENT] + word * stage->word_pitch;
        quad quads[SIMD_QUADS];
        UNROLLED_FOR (uint32_t q = 0; q < SIMD_QUADS; q++) {
            quads[q] = load_quad(buffer + at[q * QUAD_PIXELS]);
        }
        words[word] = vu_from_quads(quads);
    }
    vmask passed = test_sample(&stage->test, in, words);
    UNROLLED_FOR (uint32_t word = 0; word < 2 && word < word_count; word++) {
        uint32_t *buffer = t->buffers[DEPTH_ATTACHMENT] + word * stage->word_pitch;
        UNROLLED_FOR (uint32_t q = 0; q < SIMD_QUADS; q++) {
            store_quad(buffer + at[q * QUAD_PIXELS], quad_of(words[word], q));
        }
    }
    return passed;
}

/* Tests those lanes of the vector at `lane` that are the primitive's. */
ALWAYS_INLINE void test_vector(tile *t, const queued_primitive *p, uint32_t lane, bool is_direct) {
    const tile_stage *stage = t->stage;
    const pixel_key *key = &stage->pixels.key;
    const uint32_t *const *outputs = t->lanes->outputs;
    const vu unused_offset = vu_splat(TILE_PIXELS * key->samples); /* in the buffer's padding */
    vmask is_own = vu_lt(vu_lane_numbers() + (lane - p->start), vu_splat(p->end - p->start));
    vu fragments = vu_load(t->fragments + lane);
    bool has_depth = key->depth_output != NO_WORD;
    vf z = has_depth ? (vf)vu_load(outputs[key->depth_output] + lane)
                     : plane_at(p, PLANE_Z,
                                plane_position_of(p, fragment_x(fragments), fragment_y(fragments)));
    test_input in = {.reference = key->stencil_output != NO_WORD
                                      ? vu_load(outputs[key->stencil_output] + lane)
                                      : vu_splat(stage->test.reference),
                     .is_back = p->traits->is_back,
                     .may_write = stage->writes_depth_stencil};
    for (uint32_t n = 0; n < (is_direct || key->is_per_sample ? 1 : key->samples); n++) {
        vu sample = key->is_per_sample ? fragments >> FRAGMENT_SAMPLE_SHIFT : vu_splat(n);
        vu bit = vu_splat(1) << sample;
        vf sample_z = z;
        if (!is_direct && !has_depth && key->samples > 1)
            sample_z += sample_depth_offset(p, vu_lookup_16(stage->sample_positions[0], sample),
                                            vu_lookup_16(stage->sample_positions[1], sample));
        in.depth = quantize_depth(sample_z, p->min_depth, p->max_depth, stage->test.depth_bits);
        in.is_covered = vmask_and(is_own, vu_ne(fragments & bit, vu_splat(0)));
        vu offsets = vu_load(t->buffer_offsets + lane) + n * BLOCK_PIXELS;
        vmask passed = is_direct ? test_direct(t, fragment_x(t->fragments[lane]),
                                               fragment_y(t->fragments[lane]), in)
                                 : test_buffered(t, vu_select(is_own, offsets, unused_offset), in);
        fragments = vu_select(vmask_and(is_own, vmask_not(passed)), fragments & ~bit, fragments);
    }
    vu_store(t->fragments + lane, fragments);
}

/* The usual reason for a late test: a shader discards, and only its depth of 4 bytes is tested. */
static void test_direct_depth(tile *t, const queued_primitive *queued) {
    const queued_primitive p = *queued; /* These are copies, which the stores cannot change. */
    const depth_stencil_test test = t->stage->test;
    const texel_rows rows = t->rows[DEPTH_ATTACHMENT];
    const bool writes = t->stage->writes_depth_stencil;
    for (size_t lane = p.start; lane < p.end; lane += SIMD_WIDTH) {
        uint32_t first = t->fragments[lane];
        vu fragments = vu_load(t->fragments + lane);
        vf z = plane_at(&p, PLANE_Z,
                        plane_position_of(&p, fragment_x(fragments), fragment_y(fragments)));
        test_input in = {.depth = quantize_depth(z, p.min_depth, p.max_depth, test.depth_bits),
                         .is_covered = vu_ne(fragments & 1, vu_splat(0)),
                         .may_write = writes,
                         .is_depth_only = true};
        vmask passed = test_in_place(&test, rows, fragment_x(first), fragment_y(first), 4, in);
        vu_store(t->fragments + lane, vu_select(passed, fragments, fragments & ~1u));
    }
}

void SIMD_NAME(weft_test_late)(tile *t) {
    bool is_usual = t->is_direct && t->stage->is_simple &&
                    t->stage->pixels.key.depth_output == NO_WORD &&
                    t->rows[DEPTH_ATTACHMENT].texel_bytes == 4;
    for (const queued_primitive *p = t->primitives; p < t->primitives + t->primitive_count; p++)
        if (is_usual)
            test_direct_depth(t, p);
        else
            for (uint32_t lane = p->start & -SIMD_WIDTH; lane < p->end; lane += SIMD_WIDTH) {
                if (t->is_direct)
                    test_vector(t, p, lane, true);
                else
                    test_vector(t, p, lane, false);
            }
}
