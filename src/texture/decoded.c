#include "texture/decoded.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "image/decode_planes.h"

/* A copy of the whole texture may take this fraction of the memory limit. Beyond it, a copy holds
 * only its view's range, so that a few slices of a huge array can still be read. */
enum { WHOLE_COPY_FRACTION = 4 };

typedef struct subresource_range {
    uint32_t first_mip, mips, first_plane, planes;
} subresource_range;

/* Tightly packed, each plane in turn with its mips. The texture's lock guards all of it. */
typedef struct decoded_copy {
    struct decoded_copy *next; /* of the same texture */
    size_t views;
    const format_info *format; /* see format_to_share */
    subresource_range range;
    uint8_t *memory;        /* guard bytes, texels, guard bytes; NULL until the first fetch */
    uint64_t generations[]; /* the texture's when each subresource was decoded; 0 for never */
} decoded_copy;

static uint64_t texels_in_mips(const weft_view *view, uint32_t first, uint32_t end) {
    uint64_t count = 0;
    for (uint32_t level = first; level < end; level++) {
        mip_layout mip = weft_viewed_mip(view->texture, view->format, level);
        count += (uint64_t)mip.width * mip.height * mip.depth;
    }
    return count;
}

static uint64_t texels_in_plane(const weft_view *view, subresource_range range) {
    return texels_in_mips(view, range.first_mip, range.first_mip + range.mips);
}

static subresource_range range_of_view(const weft_view *view) {
    const texel_grid *grid = &view->grid;
    return (subresource_range){view->desc.first_mip, grid->mips,
                               view->desc.first_slice * grid->samples,
                               grid->slices * grid->samples};
}

static subresource_range range_to_copy(const weft_view *view) {
    const weft_texture *texture = view->texture;
    subresource_range whole = {0, texture->desc.mips, 0, texture_planes(texture)};
    uint64_t texels = texels_in_plane(view, whole) * whole.planes;
    uint64_t most_bytes = texture->context->settings.memory_limit / WHOLE_COPY_FRACTION;
    bool fits = texels <= MAX_VIEW_TEXELS && texels * view->texel_bytes <= most_bytes;
    return fits ? whole : range_of_view(view);
}

/* A format decodes to the same bytes as its sRGB twin, and plain texels are only moved. Which
 * texels of video are moved depends on the format. */
static const format_info *format_to_share(const weft_view *view) {
    if (view->texture->format->layout == LAYOUT_VIDEO)
        return view->format;
    return view->format->layout == LAYOUT_ENCODED ? weft_format_with_srgb(view->format) : NULL;
}

static decoded_copy *find_or_add(weft_texture *texture, const format_info *format,
                                 subresource_range range) {
    for (decoded_copy *copy = texture->decoded_copies; copy; copy = copy->next)
        if (copy->format == format && memcmp(&copy->range, &range, sizeof range) == 0)
            return copy;
    size_t subresources = (size_t)range.mips * range.planes;
    decoded_copy *copy =
        weft_alloc(texture->context, 1, sizeof *copy + subresources * sizeof *copy->generations);
    if (copy) {
        *copy = (decoded_copy){.next = texture->decoded_copies, .format = format, .range = range};
        texture->decoded_copies = copy;
    }
    return copy;
}

weft_status weft_attach_decoded_copy(weft_view *view, weft_error *error) {
    weft_texture *texture = view->texture;
    subresource_range range = range_to_copy(view);
    view->grid.plane_pitch = (uint32_t)texels_in_plane(view, range);
    weft_mutex_lock(&texture->lock);
    view->decoded = find_or_add(texture, format_to_share(view), range);
    if (view->decoded)
        view->decoded->views++;
    weft_mutex_unlock(&texture->lock);
    return view->decoded ? WEFT_OK : weft_out_of_memory(texture->context, "the view", error);
}

void weft_detach_decoded_copy(weft_view *view) {
    weft_texture *texture = view->texture;
    decoded_copy *copy = view->decoded;
    weft_mutex_lock(&texture->lock);
    bool is_last = --copy->views == 0;
    if (is_last) {
        decoded_copy **link = &texture->decoded_copies;
        while (*link != copy)
            link = &(*link)->next;
        *link = copy->next;
    }
    weft_mutex_unlock(&texture->lock);
    if (is_last) {
        weft_free(texture->context, copy->memory);
        weft_free(texture->context, copy);
    }
}

/* `mip` and `plane` are the texture's. */
static uint8_t *decoded_texels(const weft_view *view, uint32_t mip, uint32_t plane) {
    const decoded_copy *copy = view->decoded;
    uint64_t first = (uint64_t)(plane - copy->range.first_plane) * view->grid.plane_pitch +
                     texels_in_mips(view, copy->range.first_mip, mip);
    return copy->memory + WEFT_GUARD_BYTES + first * view->texel_bytes;
}

static weft_status allocate_texels(const weft_view *view, weft_error *error) {
    weft_context *context = view->texture->context;
    decoded_copy *copy = view->decoded;
    uint64_t size = (uint64_t)view->grid.plane_pitch * copy->range.planes * view->texel_bytes;
    uint8_t *memory =
        weft_alloc_dirty(context, (size_t)MIN(size + 2 * WEFT_GUARD_BYTES, SIZE_MAX), 1);
    if (!memory) {
        char what[100];
        snprintf(what, sizeof what, "the %llu KiB of a decoded copy of a %s texture",
                 (unsigned long long)(size + 1023) / 1024, view->format->name);
        return weft_out_of_memory(context, what, error);
    }
    memset(memory, 0, WEFT_GUARD_BYTES);
    memset(memory + WEFT_GUARD_BYTES + size, 0, WEFT_GUARD_BYTES);
    copy->memory = memory;
    return WEFT_OK;
}

static uint64_t *generation_of(decoded_copy *copy, uint32_t mip, uint32_t plane) {
    return &copy->generations[(size_t)(mip - copy->range.first_mip) * copy->range.planes + plane -
                              copy->range.first_plane];
}

/* Neighbouring planes are decoded together, so that many small ones keep the threads busy. Those
 * that are up to date must be left alone, since other threads may be reading them. */
static void decode_stale_planes(const weft_view *view, uint32_t mip, uint64_t generation) {
    subresource_range range = range_of_view(view);
    uint64_t *generations = generation_of(view->decoded, mip, range.first_plane);
    for (uint32_t first = 0; first < range.planes; first++) {
        uint32_t end = first, plane = range.first_plane + first;
        while (end < range.planes && generations[end] != generation)
            end++;
        if (end > first)
            weft_decode_planes((decode_job){view->texture, view->format, mip, plane, end - first,
                                            decoded_texels(view, mip, plane),
                                            (size_t)view->grid.plane_pitch * view->texel_bytes});
        for (; first < end; first++)
            generations[first] = generation;
    }
}

static const uint8_t *first_texel(const weft_view *view) {
    size_t slice_bytes = (size_t)view->top.width * view->top.height * view->texel_bytes;
    return decoded_texels(view, view->desc.first_mip, range_of_view(view).first_plane) +
           view->desc.first_depth_slice * slice_bytes;
}

weft_status weft_view_prepare(const weft_view *view, weft_error *error) {
    if (view)
        weft_finish_clear(view->texture);
    if (!view || !view->decoded)
        return WEFT_OK;
    weft_texture *texture = view->texture;
    uint64_t generation = atomic_load(&texture->generation);
    if (atomic_load(&view->prepared_generation) == generation)
        return WEFT_OK;
    weft_mutex_lock(&texture->lock);
    weft_status status = view->decoded->memory ? WEFT_OK : allocate_texels(view, error);
    if (status == WEFT_OK) {
        weft_view *writable = (weft_view *)view;
        for (uint32_t mip = 0; mip < view->grid.mips; mip++)
            decode_stale_planes(view, view->desc.first_mip + mip, generation);
        if (!view->texels) /* Once set, other threads read it without the lock. */
            writable->texels = first_texel(view);
        atomic_store(&writable->prepared_generation, generation);
    }
    weft_mutex_unlock(&texture->lock);
    return status;
}
