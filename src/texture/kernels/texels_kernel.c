/* Brings a packet's texels from wherever they lie into vectors. The loops do nothing else, so that
 * the processor has the cache misses of many vectors in flight at once. */
#include "texture/kernels/texels.h"

ALWAYS_INLINE void store_taps(vu words[4][4], int tap_count, int size, size_t v,
                              stored_texels *out) {
    UNROLLED_FOR (int tap = 0; tap < tap_count; tap++) {
        UNROLLED_FOR (int w = 0; w < words_in(size); w++) {
            out->words[w][v][tap] = words[tap][w];
        }
    }
}

ALWAYS_INLINE void load_texels(const uint8_t *texels, int size, const footprints *taps,
                               vector_set vectors, bool is_linear, stored_texels *out) {
    vector_set in_rows = vectors & read_from_rows(taps, (uint32_t)size);
    vector_set in_pairs = is_linear ? vectors & ~in_rows & ~taps->split : 0;
    prefetch_pairs(texels, taps, in_pairs, size);
    vu words[4][4];
    FOR_EACH_VECTOR (v, is_linear ? in_rows : 0) {
        load_rows(texels, taps, v, size, true, words);
        store_taps(words, 4, size, v, out);
    }
    FOR_EACH_VECTOR (v, is_linear ? 0 : in_rows) {
        load_rows(texels, taps, v, size, false, words);
        store_taps(words, 1, size, v, out);
    }
    FOR_EACH_VECTOR (v, in_pairs) {
        load_pairs(texels, taps, v, size, words);
        store_taps(words, 4, size, v, out);
    }
    FOR_EACH_VECTOR (v, vectors & ~in_rows & ~in_pairs)
        for (int tap = 0; tap < (is_linear ? 4 : 1); tap++) {
            vu_gather(texels, &taps->index[tap][v], (size_t)size, words_in(size), words[0]);
            UNROLLED_FOR (int w = 0; w < words_in(size); w++) {
                out->words[w][v][tap] = words[0][w];
            }
        }
}

void weft_load_texels(const fetch_state *state, const footprints *taps, vector_set vectors,
                      stored_texels *out) {
    const uint8_t *texels = shifted_texels(state->view, taps);
    bool is_linear = has_four_taps(&state->rules);
    uint32_t size = state->view->texel_bytes;
    if (size == 4)
        load_texels(texels, 4, taps, vectors, is_linear, out);
    else if (size == 8)
        load_texels(texels, 8, taps, vectors, is_linear, out);
    else if (size == 2)
        load_texels(texels, 2, taps, vectors, is_linear, out);
    else if (size == 1)
        load_texels(texels, 1, taps, vectors, is_linear, out);
    else if (size == 16)
        load_texels(texels, 16, taps, vectors, is_linear, out);
    else
        load_texels(texels, 12, taps, vectors, is_linear, out);
}
