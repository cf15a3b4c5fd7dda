/* A texture's memory: texels as stored, in the order of a DDS file. They are tightly packed and
 * have WEFT_GUARD_BYTES on each side, unless the memory is the caller's. */
#ifndef WEFT_IMAGE_TEXTURE_H
#define WEFT_IMAGE_TEXTURE_H

#include <stdatomic.h>
#include <weft/image.h>

#include "base/platform.h"
#include "base/refcount.h"
#include "format/format.h"
#include "image/fast_clear.h"

enum { CUBE_FACES = 6 };

typedef struct shape_info {
    const char *name;
    uint32_t axes, max_size;
    bool is_array, is_cube, is_multisampled;
} shape_info;

/* NULL if there is no such shape. */
const shape_info *weft_shape_info(weft_shape shape);

typedef struct mip_layout {
    uint32_t width, height, depth;
    size_t offset; /* from the start of the plane */
    size_t row_pitch, depth_pitch;
} mip_layout;

struct weft_texture {
    refcount references;
    weft_context *context;
    weft_texture_desc desc;    /* with the defaults filled in */
    const format_info *format; /* NULL for a buffer without one */
    uint8_t *data;      /* not to be read while a fast clear is pending: use texture_texels */
    size_t size;        /* if tightly packed */
    size_t plane_pitch; /* between slices, or between samples */
    mip_layout mips[WEFT_MAX_MIPS];
    /* Came from a file with the FourCC ATI2. It is BC5, but Direct3D 9 swaps its two channels. */
    bool is_ati2;
    weft_external_memory external;    /* zero unless `data` is the caller's */
    atomic_uint_least64_t generation; /* from 1; counts weft_texture_changed */
    atomic_uint view_count;           /* of those that their maker has not destroyed */
    platform_mutex lock;              /* guards the next */
    struct decoded_copy *decoded_copies;
    fast_clear clear;
};

/* Checks `desc` and works out all but the context and the memory, allocating nothing. */
weft_status weft_texture_lay_out(const weft_texture_desc *desc, weft_texture *layout,
                                 weft_error *error);

/* Makes a texture of that layout. Unless the memory is external, the caller must write all its
 * data. */
weft_status weft_texture_allocate(weft_context *context, const weft_texture *layout,
                                  weft_texture **texture, weft_error *error);

/* Refuses a mip or a plane that the texture does not have. */
weft_status weft_check_subresource(const weft_texture *texture, uint32_t mip, uint32_t plane,
                                   weft_error *error);

/* Its format; for a buffer, whatever that is, one of single bytes. */
const format_info *weft_block_format(const weft_texture *texture);

/* A mip as a view of `format` sees it. That differs from the texture's own only for video: a
 * plane has its own size and offset, and a pair of 4:2:2 texels is one texel of a plain view. */
mip_layout weft_viewed_mip(const weft_texture *texture, const format_info *format, uint32_t level);

/* False only for the caller's memory, where rows or slices have gaps between them. */
bool weft_texture_is_packed(const weft_texture *texture);

/* The number of mips down to one texel. */
uint32_t weft_full_mip_count(const weft_texture_desc *desc);

static inline uint32_t texture_planes(const weft_texture *texture) {
    return texture->desc.slices * texture->desc.samples;
}

/* Only for those who see to a fast clear themselves. */
static inline uint8_t *texture_memory(const weft_texture *texture, uint32_t mip, uint32_t plane) {
    return texture->data + plane * texture->plane_pitch + texture->mips[mip].offset;
}

static inline uint8_t *texture_texels(const weft_texture *texture, uint32_t mip, uint32_t plane) {
    weft_finish_clear(texture);
    return texture_memory(texture, mip, plane);
}

/* The same for a mip from weft_viewed_mip. */
static inline uint8_t *viewed_texels(const weft_texture *texture, const mip_layout *mip,
                                     uint32_t plane) {
    return texture_texels(texture, 0, plane) + mip->offset;
}

#endif
