/* The bilinear filter for RGBA8, the commonest texel. Sums of bytes are exact, so integers give the
 * reference unit's bits. Each way of loading texels has a loop of its own, which puts a channel's
 * four taps in the bytes of one lane for two multiplications to weigh. */
#include "texture/kernels/texels.h"

enum { TEXEL_BYTES = 4 };

typedef enum texel_source {
    FROM_ROWS,
    FROM_WINDOW,
    FROM_PAIRS,
    FROM_ANY_PAIRS, /* with an index for the lower taps */
    FROM_STORED
} texel_source;

typedef struct bytes_job {
    const footprints *taps;
    const uint8_t *texels;
    size_t pitch; /* in bytes, for the vectors on one mip */
    const stored_texels *stored;
    const vf *weights;
    uint32_t *results[4]; /* by component */
} bytes_job;

/* Each of these loads vector `v`, and gives bytes[c] the four taps' component c. */
ALWAYS_INLINE void bytes_from_pairs(const bytes_job *job, size_t v, vu bytes[4]) {
    vu top[2], bottom[2];
    vu_gather_parts(job->texels, &job->taps->index[0][v], TEXEL_BYTES, 2, top);
    vu_gather_parts(job->texels + job->pitch, &job->taps->index[0][v], TEXEL_BYTES, 2, bottom);
    vu_bytes_from_pairs(top, bottom, bytes);
    prefetch_next_pairs(job->texels, job->taps, v, TEXEL_BYTES);
}

ALWAYS_INLINE void bytes_from_any_pairs(const bytes_job *job, size_t v, vu bytes[4]) {
    vu top[2], bottom[2];
    vu_gather_parts(job->texels, &job->taps->index[0][v], TEXEL_BYTES, 2, top);
    vu_gather_parts(job->texels, &job->taps->index[2][v], TEXEL_BYTES, 2, bottom);
    vu_bytes_from_pairs(top, bottom, bytes);
}

ALWAYS_INLINE void bytes_from_stored(const bytes_job *job, size_t v, vu bytes[4]) {
    const vu *taps = job->stored->words[0][v];
    vu top[2], bottom[2];
    vu_zip(taps[0], taps[1], top);
    vu_zip(taps[2], taps[3], bottom);
    vu_bytes_from_pairs(top, bottom, bytes);
}

#if HAS_WINDOWS
ALWAYS_INLINE void bytes_from_rows(const bytes_job *job, size_t v, vu bytes[4]) {
    vu top[2][4], bottom[2][4], lanes = vu_lane_numbers();
    load_texel_rows(job->texels, &job->taps->index[0][v], TEXEL_BYTES, true, top);
    load_texel_rows(job->texels + job->pitch, &job->taps->index[0][v], TEXEL_BYTES, false, bottom);
    vu order =
        pair_order(job->taps->column[v] + (lanes & ROW_LANES) + (lanes & 2) / 2 * SIMD_WIDTH, 2);
    UNROLLED_FOR (uint32_t half = 0; half < 2; half++) {
        vu picked = order + as_halves(half, half);
        vu_bytes_from_halves(vu_permute_halves(top[0][0], top[1][0], picked),
                             vu_permute_halves(bottom[0][0], bottom[1][0], picked),
                             bytes + 2 * half);
    }
}

ALWAYS_INLINE void bytes_from_window(const bytes_job *job, size_t v, vu bytes[4]) {
    tap_halves halves[2];
    pick_from_window(job->texels, job->pitch, job->taps, v, TEXEL_BYTES, halves);
    UNROLLED_FOR (int h = 0; h < 2; h++) {
        vu_bytes_from_halves(halves[h].top, halves[h].bottom, bytes + 2 * h);
    }
}
#else
ALWAYS_INLINE void bytes_from_rows(const bytes_job *job, size_t v, vu bytes[4]) {
    vu top[2][4], bottom[2][4], column = job->taps->column[v], orders[2], pairs[2][2];
    load_texel_rows(job->texels, &job->taps->index[0][v], TEXEL_BYTES, true, top);
    load_texel_rows(job->texels + job->pitch, &job->taps->index[0][v], TEXEL_BYTES, false, bottom);
    vu_zip(column, column + 1, orders);
    UNROLLED_FOR (int row = 0; row < 2; row++) {
        pairs[0][row] = vu_permute(top[row][0], orders[row]);
        pairs[1][row] = vu_permute(bottom[row][0], orders[row]);
    }
    vu_bytes_from_pairs(pairs[0], pairs[1], bytes);
}
#endif

/* A vector whose taps have been loaded. */
typedef struct loaded_vector {
    size_t v;
    vu bytes[4];
    byte_weights weights;
} loaded_vector;

ALWAYS_INLINE void load_vector(texel_source source, const bytes_job *job, size_t v,
                               loaded_vector *out) {
    if (source == FROM_ROWS)
        bytes_from_rows(job, v, out->bytes);
    else if (source == FROM_PAIRS)
        bytes_from_pairs(job, v, out->bytes);
    else if (source == FROM_ANY_PAIRS)
        bytes_from_any_pairs(job, v, out->bytes);
#if HAS_WINDOWS
    else if (source == FROM_WINDOW)
        bytes_from_window(job, v, out->bytes);
#endif
    else
        bytes_from_stored(job, v, out->bytes);
    out->weights = byte_weights_of(job->taps->fraction[0][v], job->taps->fraction[1][v]);
    out->v = v;
}

ALWAYS_INLINE void filter_vector(const bytes_job *job, bool blends, const loaded_vector *loaded) {
    const double reciprocal = 1.0 / UINT8_MAX / FRACTION_ONE / FRACTION_ONE;
    const float scale[2] = {(float)reciprocal, (float)(reciprocal - (float)reciprocal)};
    const vf weight = blends ? job->weights[loaded->v] : vf_splat(0);
    UNROLLED_FOR (int component = 0; component < 4; component++) {
        uint32_t *result = job->results[component];
        if (__builtin_expect(!result, false))
            continue;
        vf value = scale_code(vf_weigh_bytes(loaded->bytes[component], loaded->weights), scale);
        if (blends)
            value = lerp((vf)vector_at(result, loaded->v), value, weight);
        set_vector(result, loaded->v, (vu)value);
    }
}

/* Each vector is filtered while the next is loaded, so no arithmetic waits for its own loads. */
ALWAYS_INLINE void filter_vectors(texel_source source, bool blends, bytes_job job,
                                  vector_set vectors) {
    loaded_vector current, next;
    load_vector(source, &job, first_vector(vectors), &current);
    FOR_EACH_VECTOR (v, vectors & (vectors - 1)) {
        load_vector(source, &job, v, &next);
        filter_vector(&job, blends, &current);
        current = next;
    }
    filter_vector(&job, blends, &current);
}

/* Each is a function of its own, so that its loop has all the registers. */
#define DEFINE_FILTER(name, source)                                                        \
    __attribute__((noinline)) static void name(const bytes_job *job, vector_set vectors) { \
        if (job->weights)                                                                  \
            filter_vectors(source, true, *job, vectors);                                   \
        else                                                                               \
            filter_vectors(source, false, *job, vectors);                                  \
    }
DEFINE_FILTER(filter_rows, FROM_ROWS)
DEFINE_FILTER(filter_windows, FROM_WINDOW)
DEFINE_FILTER(filter_pairs, FROM_PAIRS)
DEFINE_FILTER(filter_any_pairs, FROM_ANY_PAIRS)
DEFINE_FILTER(filter_stored, FROM_STORED)

void weft_filter_bytes(const member_plan *member, const footprints *taps, vector_set vectors,
                       const vf *weights, const destination *out) {
    stored_texels stored;
    bytes_job job = {taps, shifted_texels(member->state.view, taps),
                     (size_t)taps->row_pitch * TEXEL_BYTES, &stored, weights};
    UNROLLED_FOR (int component = 0; component < 4; component++) {
        job.results[component] = out->channels[member->order[component]];
    }
    vector_set on_one_mip = vectors & taps->on_one_mip, others = vectors & ~on_one_mip;
    vector_set in_rows =
        count_path(taps->profile, PATH_ROWS, on_one_mip & read_from_rows(taps, TEXEL_BYTES));
    vector_set turned = on_one_mip & ~in_rows;
    if (in_rows)
        filter_rows(&job, in_rows);
    vector_set in_window = read_from_windows(taps, turned, TEXEL_BYTES);
    if (in_window)
        filter_windows(&job, in_window);
    if (turned & ~in_window)
        filter_pairs(&job, turned & ~in_window);
    vector_set any_pairs =
        others & ~(taps->split | taps->mirrored | taps->in_rows | taps->on_tiny_mip);
    if (any_pairs)
        filter_any_pairs(&job, any_pairs);
    others &= ~any_pairs;
    if (others) {
        weft_load_texels(&member->state, taps, others, &stored);
        filter_stored(&job, others);
    }
}
