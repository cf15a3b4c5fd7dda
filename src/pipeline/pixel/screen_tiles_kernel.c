#include "pipeline/pixel/screen_tiles.h"

#include "simd/simd.h"

enum { CACHE_LINE = 64 };

static void place(const screen_tile *tile, uint32_t *x, uint32_t *y, uint32_t *outside) {
    vu lane = vu_lane_numbers();
    vu right = lane & 1, down = lane >> 1 & 1, across = (lane >> 1 & ~1u) | right;
    vu last_x = right + ((tile->width - 1) & ~1u), last_y = down + ((tile->height - 1) & ~1u);
    vu width = vu_splat(tile->width), height = vu_splat(tile->height);
    size_t column_lanes = (size_t)tile->strips * STRIP_LANES, end = tile->columns * column_lanes;
    for (size_t first = 0; first < column_lanes; first += SIMD_WIDTH) {
        vu at_x = across + (tile->x + (uint32_t)(first % STRIP_LANES / 2));
        vu at_y = down + (tile->y + (uint32_t)(first / STRIP_LANES * STRIP_HEIGHT));
        vu row = vu_min(at_y, last_y);
        for (size_t at = first; at < end; at += column_lanes, at_x += STRIP_WIDTH) {
            if (x)
                vu_store(x + at, vu_min(at_x, last_x));
            if (y)
                vu_store(y + at, row);
            if (outside)
                vu_store(outside + at,
                         ~vu_from_mask(vmask_and(vu_lt(at_x, width), vu_lt(at_y, height))));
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

ALWAYS_INLINE void store_texels(const screen_tile *tile, const tile_target *target,
                                const uint32_t *dropped, size_t bytes) {
    const uint32_t *words[4] = {0};
    memcpy(words, target->words, divide_up(bytes, 4) * sizeof *words);
    size_t rows = MIN(tile->strips * STRIP_HEIGHT, tile->height - tile->y);
    size_t width = MIN(tile->columns * STRIP_WIDTH, tile->width - tile->x);
    size_t column_lanes = (size_t)tile->strips * STRIP_LANES;
    for (size_t row = 0; row < rows; row++) {
        uint8_t *to = (uint8_t *)target->surface.data +
                      (tile->y + row) * target->surface.row_pitch + tile->x * bytes;
        /* The next tile's row. A store that misses the cache holds up all those behind it. */
        for (size_t ahead = width * bytes; ahead < 2 * width * bytes; ahead += CACHE_LINE)
            __builtin_prefetch(to + ahead, 1);
        size_t first = row / 2 * STRIP_LANES + row % 2 * 2, x = 0;
        for (; !dropped && x + STRIP_WIDTH <= width; x += STRIP_WIDTH)
            store_strip_row(to + x * bytes, words, first + x / STRIP_WIDTH * column_lanes, bytes);
        for (; x < width; x++) {
            size_t lane = first + x / STRIP_WIDTH * column_lanes + x % STRIP_WIDTH / 2 * 4 + x % 2;
            if (!dropped || !dropped[lane])
                store_texel(to + x * bytes, words, lane, bytes);
        }
    }
}

static bool any_set(const uint32_t *mask, size_t count) {
    vu any = {0};
    for (size_t lane = 0; lane < count; lane += SIMD_WIDTH)
        any |= vu_load(mask + lane);
    return vmask_any(vmask_from_vu(any));
}

static void store(const screen_tile *tile, const tile_target *target, const uint32_t *dropped) {
    if (dropped && !any_set(dropped, (size_t)tile->columns * tile->strips * STRIP_LANES))
        dropped = NULL;
    /* clang-format off */
    switch (target->texel_bytes) {
    case 1:  store_texels(tile, target, dropped, 1); break;
    case 2:  store_texels(tile, target, dropped, 2); break;
    case 4:  store_texels(tile, target, dropped, 4); break;
    case 8:  store_texels(tile, target, dropped, 8); break;
    case 12: store_texels(tile, target, dropped, 12); break;
    default: store_texels(tile, target, dropped, 16); break;
    }
    /* clang-format on */
}

const tile_kernels SIMD_NAME(weft_tile_kernels) = {place, store};
