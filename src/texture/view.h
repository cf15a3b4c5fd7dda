#ifndef WEFT_TEXTURE_VIEW_H
#define WEFT_TEXTURE_VIEW_H

#include <weft/texture.h>

#include "image/texture.h"
#include "simd/byte_table.h"

/* Where a view's texels lie, counted in texels from its first. Views with equal grids can share
 * addresses whatever their formats. */
typedef struct texel_grid {
    uint32_t size[3]; /* of the first mip; a buffer's elements are its width */
    uint32_t mips, slices, samples;
    uint32_t plane_pitch;
    uint32_t mip_offsets[WEFT_MAX_MIPS + 1]; /* padded for a vector look-up */
} texel_grid;

struct weft_view {
    refcount references;
    weft_texture *texture;
    weft_view_desc desc;       /* with the defaults filled in */
    const format_info *format; /* NULL for a raw or structured buffer */
    /* What fetches read, after weft_view_prepare: the texture's own memory, or the decoded copy.
     * Both have WEFT_GUARD_BYTES. */
    const uint8_t *texels;
    uint32_t texel_bytes;
    texel_grid grid;
    mip_layout top; /* of a texture: the view's first mip, as stored, with only its depth slices */
    struct decoded_copy *decoded;              /* NULL if fetches read the texture in place */
    atomic_uint_least64_t prepared_generation; /* the texture's, when last prepared */
    byte_table srgb;
};

static inline uint32_t mip_size(uint32_t size, uint32_t mip) {
    return MAX(size >> mip, 1);
}

/* The stored texels of the view's first mip, for whoever writes them. `plane` counts from the
 * view's first slice. A buffer's surface is its elements, with their count as the width. */
weft_surface weft_view_surface(const weft_view *view, uint32_t plane);

/* The same, only for those who see to a fast clear themselves. */
weft_surface weft_view_memory(const weft_view *view, uint32_t plane);

/* For whoever keeps a view beyond a call. Both accept NULL. */
void weft_view_retain(const weft_view *view);
void weft_view_release(const weft_view *view);

/* Must precede reading `texels`: makes the decoded copy if there is to be one, and decodes the
 * view's part again if the texture has changed. Any number of threads may call it; NULL is fine. */
weft_status weft_view_prepare(const weft_view *view, weft_error *error);

/* The same before a fetch, unless that only asks about the view. */
static inline weft_status view_prepare_for(weft_fetch_op op, const weft_view *view,
                                           weft_error *error) {
    return op < WEFT_FETCH_RESINFO ? weft_view_prepare(view, error) : WEFT_OK;
}

/* The texel or block as the texture stores it. `mip` and `plane` count within the view. */
const uint8_t *weft_view_stored_block(const weft_view *view, uint32_t mip, uint32_t plane,
                                      const int32_t address[3]);

/* The texel in `texels`, counted likewise. */
const uint8_t *weft_view_fetched_texel(const weft_view *view, uint32_t mip, uint32_t plane,
                                       const int32_t address[3]);

/* Checks a caller's sampler. */
weft_status weft_check_sampler(const weft_sampler *sampler, weft_error *error);

#endif
