#include "pipeline/geometry/patch.h"
#include "simd/simd.h"

void SIMD_NAME(weft_broadcast_words)(uint32_t *const *inputs, const uint32_t *words,
                                     uint32_t word_count, uint32_t first, uint32_t count) {
    for (uint32_t n = 0; n < word_count; n++) {
        uint32_t *to = inputs[n];
        if (!to)
            continue;
        vu value = vu_splat(words[n]);
        for (uint32_t lane = first; lane < first + count; lane += SIMD_WIDTH)
            vu_store(to + lane, value);
    }
}
