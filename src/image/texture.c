#include "image/texture.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "image/bands.h"

static const shape_info shapes[] = {
    [WEFT_SHAPE_BUFFER] = {"buffer", 1, WEFT_MAX_BUFFER_BYTES},
    [WEFT_SHAPE_1D] = {"texture1d", 1, WEFT_MAX_TEXTURE_SIZE},
    [WEFT_SHAPE_1D_ARRAY] = {"texture1darray", 1, WEFT_MAX_TEXTURE_SIZE, .is_array = true},
    [WEFT_SHAPE_2D] = {"texture2d", 2, WEFT_MAX_TEXTURE_SIZE},
    [WEFT_SHAPE_2D_ARRAY] = {"texture2darray", 2, WEFT_MAX_TEXTURE_SIZE, .is_array = true},
    [WEFT_SHAPE_2DMS] = {"texture2dms", 2, WEFT_MAX_TEXTURE_SIZE, .is_multisampled = true},
    [WEFT_SHAPE_2DMS_ARRAY] = {"texture2dmsarray", 2, WEFT_MAX_TEXTURE_SIZE, .is_array = true,
                               .is_multisampled = true},
    [WEFT_SHAPE_3D] = {"texture3d", 3, WEFT_MAX_VOLUME_SIZE},
    [WEFT_SHAPE_CUBE] = {"texturecube", 2, WEFT_MAX_TEXTURE_SIZE, .is_cube = true},
    [WEFT_SHAPE_CUBE_ARRAY] = {"texturecubearray", 2, WEFT_MAX_TEXTURE_SIZE, .is_array = true,
                               .is_cube = true},
};

const shape_info *weft_shape_info(weft_shape shape) {
    return weft_shape_name(shape) ? &shapes[shape] : NULL;
}

const char *weft_shape_name(weft_shape shape) {
    return (size_t)shape < COUNT_OF(shapes) ? shapes[shape].name : NULL;
}

uint32_t weft_full_mip_count(const weft_texture_desc *desc) {
    return 32 - (uint32_t)__builtin_clz(desc->width | desc->height | desc->depth | 1);
}

static weft_shape implied_shape(const weft_texture_desc *desc) {
    if (desc->depth > 1)
        return WEFT_SHAPE_3D;
    if (desc->samples > 1)
        return desc->slices > 1 ? WEFT_SHAPE_2DMS_ARRAY : WEFT_SHAPE_2DMS;
    return desc->slices > 1 ? WEFT_SHAPE_2D_ARRAY : WEFT_SHAPE_2D;
}

static weft_texture_desc with_defaults(weft_texture_desc desc) {
    if (desc.shape == WEFT_SHAPE_UNKNOWN)
        desc.shape = implied_shape(&desc);
    if (!desc.slices)
        desc.slices = shapes[desc.shape].is_cube ? CUBE_FACES : 1;
    desc.width = MAX(desc.width, 1);
    desc.height = MAX(desc.height, 1);
    desc.depth = MAX(desc.depth, 1);
    desc.mips = MAX(desc.mips, 1);
    desc.samples = MAX(desc.samples, 1);
    desc.data = NULL;
    return desc;
}

/* Refuses counts that the shape has no use for. */
static weft_status check_shape(const weft_texture_desc *desc, weft_error *error) {
    const shape_info *shape = &shapes[desc->shape];
    bool has_mips = !shape->is_multisampled && desc->shape != WEFT_SHAPE_BUFFER;
    const struct {
        const char *name;
        uint32_t count;
        bool may_vary;
        uint32_t fixed;
    } counts[] = {
        {"height", desc->height, shape->axes > 1 && !shape->is_cube,
         shape->is_cube ? desc->width : 1},
        {"depth", desc->depth, shape->axes > 2, 1},
        {"slice count", desc->slices, shape->is_array, shape->is_cube ? CUBE_FACES : 1},
        {"mip count", desc->mips, has_mips, 1},
        {"sample count", desc->samples, shape->is_multisampled, 1},
    };
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (!counts[i].may_vary && counts[i].count != counts[i].fixed)
            return weft_fail(error, WEFT_ERROR_ARGUMENT, "the %s of this %s must be %u, not %u",
                             counts[i].name, shape->name, counts[i].fixed, counts[i].count);
    if (shape->is_cube && desc->slices % CUBE_FACES)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u slices do not make whole cubes of six",
                         desc->slices);
    return WEFT_OK;
}

static weft_status check_limits(const weft_texture_desc *desc, weft_error *error) {
    const shape_info *shape = &shapes[desc->shape];
    if (MAX(desc->width, MAX(desc->height, desc->depth)) > shape->max_size)
        return weft_fail(error, WEFT_ERROR_LIMIT, "a %s of %ux%ux%u passes the limit of %u a side",
                         shape->name, desc->width, desc->height, desc->depth, shape->max_size);
    if (desc->slices > WEFT_MAX_SLICES)
        return weft_fail(error, WEFT_ERROR_LIMIT, "%u slices pass the limit of %d", desc->slices,
                         WEFT_MAX_SLICES);
    if (desc->samples > WEFT_MAX_SAMPLES || desc->samples & (desc->samples - 1))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the sample count must be 1, 2, 4, 8 or 16, not %u", desc->samples);
    if (desc->mips > weft_full_mip_count(desc))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%ux%ux%u texels have at most %u mips, not %u",
                         desc->width, desc->height, desc->depth, weft_full_mip_count(desc),
                         desc->mips);
    return WEFT_OK;
}

static weft_status check_video(const weft_texture *layout, weft_error *error) {
    const weft_texture_desc *desc = &layout->desc;
    const char *name = layout->format->name;
    bool is_planar = format_is_planar(layout->format);
    bool is_2d = desc->shape == WEFT_SHAPE_2D || desc->shape == WEFT_SHAPE_2D_ARRAY;
    if (desc->shape == WEFT_SHAPE_BUFFER || shapes[desc->shape].is_multisampled ||
        (is_planar && !is_2d))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a %s cannot have the video format %s",
                         shapes[desc->shape].name, name);
    if (is_planar && (desc->width % 2 || desc->height % 2))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s has chroma for each 2x2 texels, so its size must be even, not %ux%u",
                         name, desc->width, desc->height);
    if (is_planar && desc->mips > 1)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "mips of the planar format %s are not supported", name);
    return WEFT_OK;
}

static weft_status choose_format(weft_texture *layout, weft_error *error) {
    const weft_texture_desc *desc = &layout->desc;
    bool is_buffer = desc->shape == WEFT_SHAPE_BUFFER;
    if (desc->format == WEFT_FORMAT_UNKNOWN)
        return is_buffer ? WEFT_OK
                         : weft_fail(error, WEFT_ERROR_ARGUMENT, "a texture needs a format");
    WEFT_TRY(weft_find_format(desc->format, &layout->format, error));
    if (layout->format->layout == LAYOUT_VIDEO)
        return check_video(layout, error);
    if (layout->format->block_width > 1 && (is_buffer || shapes[desc->shape].is_multisampled))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a %s cannot have the block format %s",
                         shapes[desc->shape].name, layout->format->name);
    return WEFT_OK;
}

const format_info *weft_block_format(const weft_texture *texture) {
    static const format_info bytes = {"a buffer", .block_width = 1, .block_height = 1,
                                      .block_bytes = 1};
    return texture->desc.shape == WEFT_SHAPE_BUFFER ? &bytes : texture->format;
}

/* Within the limits a texture has under 2^48 bytes, which only a 32-bit size_t cannot count. */
static weft_status lay_out_mips(weft_texture *layout, weft_error *error) {
    const weft_texture_desc *desc = &layout->desc;
    const format_info *format = weft_block_format(layout);
    uint64_t offset = 0;
    for (uint32_t level = 0; level < desc->mips; level++) {
        mip_layout *mip = &layout->mips[level];
        mip->width = MAX(desc->width >> level, 1);
        mip->height = MAX(desc->height >> level, 1);
        mip->depth = MAX(desc->depth >> level, 1);
        mip->offset = (size_t)offset;
        mip->row_pitch = format_row_bytes(format, mip->width);
        uint64_t image = (uint64_t)mip->row_pitch * format_rows(format, mip->height);
        mip->depth_pitch = (size_t)image;
        offset += image * mip->depth;
    }
    if (offset * texture_planes(layout) > SIZE_MAX / 2)
        return weft_fail(error, WEFT_ERROR_LIMIT, "the texture does not fit the address space");
    layout->plane_pitch = (size_t)offset;
    layout->size = layout->desc.size = layout->plane_pitch * texture_planes(layout);
    return WEFT_OK;
}

mip_layout weft_viewed_mip(const weft_texture *texture, const format_info *format, uint32_t level) {
    const format_info *stored = texture->format;
    mip_layout mip = texture->mips[level];
    if (stored->layout != LAYOUT_VIDEO || format->block_width == stored->block_width)
        return mip;
    if (format_is_planar(stored)) {
        if (format->block_bytes == format_row_bytes(stored, stored->block_width)) { /* Chroma. */
            mip.offset += mip.height * mip.row_pitch;
            mip.width /= 2;
            mip.height /= 2;
        }
        return mip;
    }
    mip.width = (uint32_t)divide_up(mip.width, stored->block_width);
    return mip;
}

weft_status weft_texture_lay_out(const weft_texture_desc *desc, weft_texture *layout,
                                 weft_error *error) {
    WEFT_CHECK_RESERVED(desc, "weft_texture_desc", error);
    if ((size_t)desc->shape >= COUNT_OF(shapes))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not a shape", (unsigned)desc->shape);
    *layout = (weft_texture){.desc = with_defaults(*desc)};
    WEFT_TRY(check_shape(&layout->desc, error));
    WEFT_TRY(check_limits(&layout->desc, error));
    WEFT_TRY(choose_format(layout, error));
    return lay_out_mips(layout, error);
}

weft_status weft_texture_allocate(weft_context *context, const weft_texture *layout,
                                  weft_texture **texture, weft_error *error) {
    /* One block: the description, a fast clear's tiles, and unless they are external, the texels
     * between their guards. */
    size_t tiles = weft_fast_clear_bytes(layout);
    size_t start = round_up(sizeof *layout + tiles, MEMORY_ALIGNMENT) + WEFT_GUARD_BYTES;
    size_t end = start + (layout->external.data ? 0 : layout->size);
    uint8_t *block = weft_alloc_dirty(context, end + WEFT_GUARD_BYTES, 1);
    if (!block)
        return weft_out_of_memory(context, "the texture", error);
    memset(block, 0, start);
    memset(block + end, 0, WEFT_GUARD_BYTES);
    weft_texture *made = memcpy(block, layout, sizeof *layout);
    refcount_init(&made->references);
    made->context = weft_context_retain(context);
    made->data = layout->external.data ? layout->external.data : block + start;
    atomic_init(&made->generation, 1);
    weft_mutex_init(&made->lock);
    weft_fast_clear_init(made, (uint8_t *)(made + 1));
    *texture = made;
    return WEFT_OK;
}

typedef struct fill_job {
    uint8_t *target;
    const uint8_t *source; /* NULL for zeros */
} fill_job;

/* The job's rows are bytes. Most of the time goes into page faults, which threads take together. */
static weft_status fill_band(void *user, const row_band *band, weft_error *error) {
    (void)error;
    const fill_job *job = user;
    if (job->source)
        memcpy(job->target + band->first, job->source + band->first, band->end - band->first);
    else
        memset(job->target + band->first, 0, band->end - band->first);
    return WEFT_OK;
}

weft_status weft_texture_create(weft_context *context, const weft_texture_desc *desc,
                                weft_texture **texture, weft_error *error) {
    *texture = NULL;
    weft_texture layout;
    WEFT_TRY(weft_texture_lay_out(desc, &layout, error));
    if (desc->data && desc->size != layout.size)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the texture takes %zu bytes of data, but %zu were given", layout.size,
                         desc->size);
    WEFT_TRY(weft_texture_allocate(context, &layout, texture, error));
    if (!desc->data && layout.format && layout.format->layout == LAYOUT_PLAIN &&
        weft_fast_clear(*texture, (const uint8_t[MAX_TEXEL_BYTES]){0}))
        return WEFT_OK;
    band_job job = {fill_band, &(fill_job){(*texture)->data, desc->data}, layout.size,
                    .rows_per_band = 2 * HUGE_PAGE_SIZE};
    return weft_run_bands(context, &job, error); /* With no scratch memory it cannot fail. */
}

void weft_texture_destroy(weft_texture *texture) {
    if (!texture || !refcount_drop(&texture->references))
        return;
    weft_context *context = texture->context;
    if (texture->external.release)
        texture->external.release(texture->external.user);
    weft_mutex_destroy(&texture->lock);
    weft_mutex_destroy(&texture->clear.lock);
    weft_free(context, texture);
    weft_context_destroy(context);
}

const weft_texture_desc *weft_texture_describe(const weft_texture *texture) {
    return &texture->desc;
}

weft_status weft_check_subresource(const weft_texture *texture, uint32_t mip, uint32_t plane,
                                   weft_error *error) {
    if (mip >= texture->desc.mips || plane >= texture_planes(texture))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "there is no mip %u of plane %u in a texture with %u mips and %u planes",
                         mip, plane, texture->desc.mips, texture_planes(texture));
    return WEFT_OK;
}

weft_status weft_texture_surface(const weft_texture *texture, uint32_t mip, uint32_t plane,
                                 weft_surface *surface, weft_error *error) {
    WEFT_TRY(weft_check_subresource(texture, mip, plane, error));
    weft_forbid_fast_clears(texture);
    const mip_layout *layout = &texture->mips[mip];
    *surface = (weft_surface){.data = texture_texels(texture, mip, plane),
                              .width = layout->width,
                              .height = layout->height,
                              .depth = layout->depth,
                              .row_pitch = layout->row_pitch,
                              .depth_pitch = layout->depth_pitch};
    return WEFT_OK;
}

void weft_texture_changed(weft_texture *texture) {
    atomic_fetch_add(&texture->generation, 1);
}

weft_status weft_texture_slices_to_samples(weft_texture *texture, uint32_t samples,
                                           weft_error *error) {
    weft_texture_desc desc = texture->desc;
    if (atomic_load(&texture->view_count))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "slices cannot become samples while the texture has a view: destroy its "
                         "views first");
    if (texture->external.data)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "a multisampled texture cannot lie in the caller's memory");
    if (desc.shape != WEFT_SHAPE_2D && desc.shape != WEFT_SHAPE_2D_ARRAY)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "samples are made from the slices of a 2D array, not from a %s",
                         weft_shape_name(desc.shape));
    if (!samples || desc.slices % samples)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "each sample is made from a slice, but the count of slices, %u, is not a "
                         "multiple of %u",
                         desc.slices, samples);
    desc.samples = samples;
    desc.slices /= samples;
    desc.shape = desc.slices > 1 ? WEFT_SHAPE_2DMS_ARRAY : WEFT_SHAPE_2DMS;
    weft_texture layout;
    WEFT_TRY(weft_texture_lay_out(&desc, &layout, error));
    texture->desc = layout.desc;
    return WEFT_OK;
}
