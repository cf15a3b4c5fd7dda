/* The bilinear filter for RGBA8, the commonest texel. Each way of loading texels has a loop of its
 * own. */
#include "texture/kernels/bytes.h"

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
    bytes_results results;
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

ALWAYS_INLINE void bytes_from_own_rows(const bytes_job *job, size_t v, vu bytes[4]) {
    vu top[2][4], bottom[2][4];
    load_texel_rows(job->texels, &job->taps->index[0][v], TEXEL_BYTES, true, top);
    load_texel_rows(job->texels + job->pitch, &job->taps->index[0][v], TEXEL_BYTES, false, bottom);
    bytes_from_rows((vu[]){top[0][0], top[1][0]}, (vu[]){bottom[0][0], bottom[1][0]},
                    order_of_columns(job->taps->column[v]), bytes);
}

#if HAS_WINDOWS
ALWAYS_INLINE void bytes_from_window(const bytes_job *job, size_t v, vu bytes[4]) {
    vu parts[4];
    vu top = pair_order(load_own_window(job->texels, job->taps, v, TEXEL_BYTES, parts), 1);
    bytes_from_parts(parts, top, top + as_halves(WINDOW_SIDE, WINDOW_SIDE), bytes);
}
#endif

ALWAYS_INLINE void load_vector(texel_source source, const bytes_job *job, size_t v,
                               loaded_vector *out) {
    if (source == FROM_ROWS)
        bytes_from_own_rows(job, v, out->bytes);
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

ALWAYS_INLINE void filter_vectors(int wanted_count, texel_source source, bytes_job job,
                                  vector_set vectors) {
    if (job.results.weights)
        FILTER_PIPELINED(wanted_count, true, job.results, vectors, load_vector, source, &job);
    else
        FILTER_PIPELINED(wanted_count, false, job.results, vectors, load_vector, source, &job);
}

/* Each is a function of its own, so that its loop has all the registers. Without windows, pairs
 * serve every turned texture, and are worth a loop for each count of channels. */
#define DEFINE_FILTER(name, source)                                                        \
    __attribute__((noinline)) static void name(const bytes_job *job, vector_set vectors) { \
        if ((source) == FROM_PAIRS && SIMD_WIDTH == 8) {                                   \
            WITH_WANTED_COUNT(&job->results, filter_vectors, source, *job, vectors)        \
        } else {                                                                           \
            filter_vectors(SOME_COMPONENTS, source, *job, vectors);                        \
        }                                                                                  \
    }
DEFINE_FILTER(filter_rows, FROM_ROWS)
DEFINE_FILTER(filter_windows, FROM_WINDOW)
DEFINE_FILTER(filter_pairs, FROM_PAIRS)
DEFINE_FILTER(filter_any_pairs, FROM_ANY_PAIRS)
DEFINE_FILTER(filter_stored, FROM_STORED)

void weft_filter_bytes(const member_plan *member, const footprints *taps, vector_set vectors,
                       const vf *weights, const destination *out) {
    stored_texels stored;
    bytes_job job = {taps,
                     shifted_texels(member->state.view, taps),
                     (size_t)taps->row_pitch * TEXEL_BYTES,
                     &stored,
                     {.weights = weights}};
    UNROLLED_FOR (int component = 0; component < 4; component++) {
        job.results.components[component] = out->channels[member->order[component]];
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
        weft_load_taps(&member->state, taps, others, true, &stored);
        filter_stored(&job, others);
    }
}
