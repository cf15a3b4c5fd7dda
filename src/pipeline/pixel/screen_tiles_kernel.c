#include "pipeline/pixel/screen_tiles.h"

#include "simd/simd.h"

enum { CACHE_LINE = 64 };

ALWAYS_INLINE vu centre_of(vu pixel) {
    return (vu)(vf_from_int((vi)pixel) + 0.5f);
}

static void fill_inputs(const screen_tile *tile, const batch *lanes) {
    uint32_t *x = batch_input(lanes, PIXEL_X), *y = batch_input(lanes, PIXEL_Y);
    uint32_t *fragments = batch_input(lanes, PIXEL_FRAGMENT);
    uint32_t *coverage = batch_input(lanes, PIXEL_COVERAGE);
    vu lane = vu_lane_numbers();
    vu right = lane & 1, down = lane >> 1 & 1, across = (lane >> 1 & ~1u) | right;
    vu last_x = right + ((tile->width - 1) & ~1u), last_y = down + ((tile->height - 1) & ~1u);
    vu width = vu_splat(tile->width), height = vu_splat(tile->height);
    size_t column_lanes = (size_t)tile->strips * STRIP_LANES, end = tile->columns * column_lanes;
    for (size_t first = 0; first < column_lanes; first += SIMD_WIDTH) {
        vu at_x = across + (tile->x + (uint32_t)(first % STRIP_LANES / 2));
        vu at_y = down + (tile->y + (uint32_t)(first / STRIP_LANES * STRIP_HEIGHT));
        vu row = centre_of(vu_min(at_y, last_y));
        for (size_t at = first; at < end; at += column_lanes, at_x += STRIP_WIDTH) {
            if (x)
                vu_store(x + at, centre_of(vu_min(at_x, last_x)));
            if (y)
                vu_store(y + at, row);
            if (fragments)
                vu_store(fragments + at,
                         vu_from_mask(vmask_and(vu_lt(at_x, width), vu_lt(at_y, height))) & 1);
            if (coverage)
                vu_store(coverage + at, vu_splat(1));
        }
    }
}

ALWAYS_INLINE void store_texel(uint8_t *to, const uint32_t *const words[4], size_t lane,
                               size_t bytes) {
#pragma GCC unroll 4
    for (size_t at = 0; at < bytes; at += 4)
        memcpy(to + at, &words[at / 4][lane], MIN(bytes, 4));
}

/* `lane` is that of the row's first pixel; its pixels come in pairs, a quad apart. */
ALWAYS_INLINE void store_strip_row(uint8_t *to, const uint32_t *const words[4], size_t lane,
                                   size_t bytes) {
    if (bytes == 4) {
        uint64_t pairs[STRIP_WIDTH / 2];
#pragma GCC unroll 4
        for (size_t quad = 0; quad < STRIP_WIDTH / 2; quad++)
            memcpy(&pairs[quad], &words[0][lane + 4 * quad], sizeof *pairs);
        memcpy(to, pairs, sizeof pairs);
        return;
    }
#pragma GCC unroll 8
    for (size_t x = 0; x < STRIP_WIDTH; x++)
        store_texel(to + x * bytes, words, lane + x / 2 * 4 + x % 2, bytes);
}

ALWAYS_INLINE void store_texels(const screen_tile *tile, const attachment *target,
                                const uint32_t *const *outputs, const uint32_t *kept,
                                size_t bytes) {
    const uint32_t *words[4] = {0};
    memcpy(words, outputs, divide_up(bytes, 4) * sizeof *words);
    size_t rows = MIN(tile->strips * STRIP_HEIGHT, tile->height - tile->y);
    size_t width = MIN(tile->columns * STRIP_WIDTH, tile->width - tile->x);
    size_t column_lanes = (size_t)tile->strips * STRIP_LANES;
    for (size_t row = 0; row < rows; row++) {
        uint8_t *to = attachment_row(target, 0, 0, tile->y + (uint32_t)row) + tile->x * bytes;
        /* The next tile's row. A store that misses the cache holds up all those behind it. */
        for (size_t ahead = width * bytes; ahead < 2 * width * bytes; ahead += CACHE_LINE)
            __builtin_prefetch(to + ahead, 1);
        size_t first = row / 2 * STRIP_LANES + row % 2 * 2, x = 0;
        for (; !kept && x + STRIP_WIDTH <= width; x += STRIP_WIDTH)
            store_strip_row(to + x * bytes, words, first + x / STRIP_WIDTH * column_lanes, bytes);
        for (; x < width; x++) {
            size_t lane = first + x / STRIP_WIDTH * column_lanes + x % STRIP_WIDTH / 2 * 4 + x % 2;
            if (!kept || kept[lane] & 1)
                store_texel(to + x * bytes, words, lane, bytes);
        }
    }
}

static bool keeps_all(const uint32_t *kept, size_t count) {
    vu all = vu_splat(1);
    for (size_t lane = 0; lane < count; lane += SIMD_WIDTH)
        all &= vu_load(kept + lane);
    return vmask_all(vu_ne(all, vu_splat(0)));
}

static void store(const screen_tile *tile, const attachment *target, const uint32_t *const *words,
                  const uint32_t *kept) {
    if (kept && keeps_all(kept, (size_t)tile->columns * tile->strips * STRIP_LANES))
        kept = NULL;
    /* clang-format off */
    switch (target->texel_bytes) {
    case 1:  store_texels(tile, target, words, kept, 1); break;
    case 2:  store_texels(tile, target, words, kept, 2); break;
    case 4:  store_texels(tile, target, words, kept, 4); break;
    case 8:  store_texels(tile, target, words, kept, 8); break;
    case 12: store_texels(tile, target, words, kept, 12); break;
    default: store_texels(tile, target, words, kept, 16); break;
    }
    /* clang-format on */
}

const tile_kernels SIMD_NAME(weft_tile_kernels) = {fill_inputs, store};
