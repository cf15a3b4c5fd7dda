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

/* For texels of four bytes. */
static void load_from_tiny_mip(const uint8_t *texels, const footprints *taps, vector_set vectors,
                               stored_texels *out) {
    uint32_t mip[TINY_MIP_TEXELS];
    memcpy(mip, texels + (size_t)taps->mip_start * sizeof *mip, sizeof mip);
    const vu start = vu_splat(taps->mip_start);
    FOR_EACH_VECTOR (v, vectors) {
        UNROLLED_FOR (int tap = 0; tap < 4; tap++) {
            out->words[0][v][tap] = vu_lookup_16(mip, taps->index[tap][v] - start);
        }
    }
}

ALWAYS_INLINE void load_texels(const uint8_t *texels, int size, const footprints *taps,
                               vector_set vectors, bool is_linear, stored_texels *out) {
    vector_set in_rows =
        count_path(taps->profile, PATH_ROWS, vectors & read_from_rows(taps, (uint32_t)size));
    if (size == 4 && vectors & taps->on_tiny_mip) {
        load_from_tiny_mip(texels, taps,
                           count_path(taps->profile, PATH_TINY_MIP, vectors & taps->on_tiny_mip),
                           out);
        vectors &= ~taps->on_tiny_mip;
    }
    vector_set in_pairs = is_linear ? vectors & ~in_rows & ~taps->split : 0;
    vector_set in_window = read_from_windows(taps, in_pairs, size);
    prefetch_pairs(texels, taps, in_pairs & ~in_window, size);
    vu words[4][4];
    FOR_EACH_VECTOR (v, is_linear ? in_rows : 0) {
        load_rows(texels, taps, v, size, true, words);
        store_taps(words, 4, size, v, out);
    }
    FOR_EACH_VECTOR (v, is_linear ? 0 : in_rows) {
        load_rows(texels, taps, v, size, false, words);
        store_taps(words, 1, size, v, out);
    }
#if HAS_WINDOWS
    FOR_EACH_VECTOR (v, in_window)
        pick_from_window(texels, taps, v, MIN(size, 4), out->words[0][v]);
#endif
    FOR_EACH_VECTOR (v, in_pairs & ~in_window) {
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

void weft_load_taps(const fetch_state *state, const footprints *taps, vector_set vectors,
                    bool is_linear, stored_texels *out) {
    const uint8_t *texels = shifted_texels(state->view, taps);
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
