#include "pipeline/geometry/stage.h"
#include "simd/lookup.h"

/* Four words of each of `count` vertices, a multiple of four. */
static void transpose_words(uint32_t *to, size_t stride, const uint32_t *const from[4],
                            size_t count) {
    _Static_assert(SIMD_WIDTH == 4, "this is no kernel, so it has the portable vectors");
    const uint32_t *const lanes[4] = {from[0], from[1], from[2], from[3]};
    for (size_t first = 0; first < count; first += 4) {
        vu words[4], rows[4];
        UNROLLED_FOR (size_t w = 0; w < 4; w++) {
            words[w] = vu_load(lanes[w] + first);
        }
        vu_transpose_quads(words, rows);
        UNROLLED_FOR (size_t i = 0; i < 4; i++) {
            vu_store(to + (first + i) * stride, rows[i]);
        }
    }
}

void weft_append_vertices(dynamic_array *vertices, const batch *lanes, uint32_t count) {
    const size_t stride = vertices->item_size / sizeof(uint32_t), words = lanes->output_count;
    const size_t transposed = words >= 4 ? count & ~3u : 0;
    uint32_t *to = vertex_at(vertices, vertices->count)->words;
    for (size_t w = 0; transposed && w < words; w += 4) {
        size_t first = MIN(w, words - 4); /* The last four may overlap those before. */
        transpose_words(to + first, stride, lanes->outputs + first, transposed);
    }
    for (size_t i = transposed; i < count; i++)
        for (size_t w = 0; w < words; w++)
            to[i * stride + w] = lanes->outputs[w][i];
    vertices->count += count;
}
