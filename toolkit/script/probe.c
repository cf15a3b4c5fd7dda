#include "common/short_string.h"
#include "common/texels.h"
#include "script/compare.h"
#include "script/runner.h"

enum { BATCH = 256 };

/* The texels that a probe reads. */
typedef struct texel_source {
    const weft_texture *texture;
    weft_texture *owned; /* a resolved copy, or a loaded image */
    weft_view *view;     /* NULL: the stored bytes are read as they are */
    weft_type type;      /* of what the view gives */
    uint32_t mip, extent[3], element_size;
    weft_vec4 batch[BATCH]; /* part of the row being read through the view */
} texel_source;

static void close_source(texel_source *closed) {
    weft_view_destroy(closed->view);
    weft_texture_destroy(closed->owned);
}

/* As in vkd3d, a probe sees the bytes of 32-bit channels, whatever type it names. It has no
 * G32R32F, which scripts probe as a shader reads it. */
static bool is_read_raw(weft_format format) {
    weft_format_desc desc = format_desc_of(format);
    uint32_t bits = format_desc_of(desc.reads_as).channels[0].bits;
    return !format || (!desc.is_encoded && bits == 32 && format != WEFT_FORMAT_G32R32F &&
                       desc.family != WEFT_FORMAT_R32G8X24_TYPELESS);
}

static bool open_source(weft_texture *texture, weft_format format, bool is_raw, texel_source *shown,
                        diagnostic *why) {
    const weft_texture_desc *desc = weft_texture_describe(texture);
    shown->texture = texture;
    shown->type = weft_format_type(format);
    if (shown->mip >= desc->mips)
        return fail(why, "there is no mip %" PRIu32 " among %" PRIu32, shown->mip, desc->mips);
    shown->extent[0] = desc->shape == WEFT_SHAPE_BUFFER ? desc->width / shown->element_size
                                                        : MAX(desc->width >> shown->mip, 1);
    shown->extent[1] = MAX(desc->height >> shown->mip, 1);
    shown->extent[2] = MAX(desc->depth >> shown->mip, desc->slices);
    /* A cube's faces are probed as layers. */
    bool is_cube = desc->shape == WEFT_SHAPE_CUBE || desc->shape == WEFT_SHAPE_CUBE_ARRAY;
    weft_view_desc view = {.shape = is_cube ? WEFT_SHAPE_2D_ARRAY : WEFT_SHAPE_UNKNOWN,
                           .format = format,
                           .first_mip = shown->mip};
    bool is_video = format_desc_of(desc->format).is_video;
    if (is_raw && !is_video)
        return true;
    if (weft_view_create(texture, &view, &shown->view, &why->error))
        return false;
    uint32_t viewed[3]; /* A view of video may be smaller than its texture. */
    view_extent(texture, shown->view, viewed);
    shown->extent[0] = MIN(shown->extent[0], viewed[0]);
    shown->extent[1] = MIN(shown->extent[1], viewed[1]);
    return true;
}

static bool open_actual(runner *self, const probe *wanted, const script_resource *source,
                        texel_source *actual, diagnostic *why) {
    uint32_t samples = weft_texture_describe(source->texture)->samples;
    if (wanted->sample >= samples)
        return fail(why, "there is no sample %" PRIu32 " among %" PRIu32, wanted->sample, samples);
    if (samples > 1 && !wanted->has_sample &&
        !resolve_texture(self->host->context, source->texture, &actual->owned, why))
        return false;
    weft_format format = source->view.format;
    actual->element_size = source->element_size;
    actual->mip = source->probed_mip;
    bool is_raw = !format || (is_read_raw(format) && !wanted->image.length);
    return open_source(actual->owned ? actual->owned : source->texture, format, is_raw, actual,
                       why);
}

/* Both are compared as stored, since that is how `weft run` would have saved the target. */
static bool open_reference(const runner *self, const probe *wanted, const texel_source *actual,
                           texel_source *image, diagnostic *why) {
    char *path = path_beside(self->path, wanted->image);
    bool ok =
        (path || fail_memory(why)) && load_texture(self->host, path, NULL, &image->owned, why);
    free(path);
    if (!ok)
        return false;
    weft_format format = weft_texture_describe(image->owned)->format;
    weft_format target = weft_texture_describe(actual->texture)->format;
    bool is_bytes =
        format == WEFT_FORMAT_R8G8B8A8_UNORM || format == WEFT_FORMAT_R8G8B8A8_UNORM_SRGB;
    if (is_bytes && target >= WEFT_FORMAT_R8G8B8A8_UNORM && target <= WEFT_FORMAT_R8G8B8A8_SINT)
        format = target;
    else if (is_bytes && target == WEFT_FORMAT_B8G8R8A8_UNORM_SRGB)
        format = WEFT_FORMAT_R8G8B8A8_UNORM_SRGB;
    return open_source(image->owned, format, false, image, why);
}

static bool read_raw(const texel_source *source, const uint32_t coords[3], uint32_t sample,
                     numbers *values, diagnostic *why) {
    const weft_texture_desc *desc = weft_texture_describe(source->texture);
    bool is_volume = desc->shape == WEFT_SHAPE_3D;
    weft_surface surface;
    uint32_t plane = is_volume ? 0 : coords[2] * desc->samples + sample;
    if (weft_texture_surface(source->texture, source->mip, plane, &surface, &why->error))
        return false;
    size_t size = values->count * scalar_size(values->type);
    size_t offset = (size_t)coords[0] * source->element_size;
    if (offset + size > (desc->shape == WEFT_SHAPE_BUFFER ? desc->width : surface.row_pitch))
        return fail(why, "the probe's values reach past the end of the resource");
    offset += coords[1] * surface.row_pitch + (is_volume ? coords[2] * surface.depth_pitch : 0);
    memcpy(values->wide, (const char *)surface.data + offset, size);
    return true;
}

/* `values` comes with its type and count. The probe's texels must be read in order. */
static bool read_values(texel_source *source, const probe *wanted, const uint32_t coords[3],
                        uint32_t sample, numbers *values, diagnostic *why) {
    if (!source->view)
        return read_raw(source, coords, sample, values, why);
    bool is_row = weft_view_describe(source->view)->shape == WEFT_SHAPE_1D_ARRAY;
    uint32_t address[] = {coords[0], coords[is_row ? 2 : 1], coords[2]};
    uint32_t index = (coords[0] - wanted->left) % BATCH,
             count = MIN(wanted->right - coords[0], BATCH);
    if (index == 0 &&
        !read_texels(source->texture, source->view, address, sample, count, source->batch, why))
        return false;
    values->narrow = source->batch[index];
    return true;
}

/* The texel that is farthest from what was expected, among those that are too far. */
typedef struct mismatches {
    uint64_t count;
    double distance;
    uint32_t coords[3];
    numbers expected, actual;
} mismatches;

static double tolerance_of(const probe *wanted) {
    return wanted->is_absolute ? wanted->within : (double)wanted->ulps;
}

static void compare_texel(const probe *wanted, const uint32_t coords[3], const numbers *expected,
                          const numbers *actual, mismatches *found) {
    double distance = distance_between(expected, actual, wanted->is_absolute);
    if (distance <= tolerance_of(wanted))
        return;
    found->count++;
    if (distance > found->distance)
        *found = (mismatches){
            found->count, distance, {coords[0], coords[1], coords[2]}, *expected, *actual};
}

static outcome summarize(const probe *wanted, const mismatches *found, diagnostic *why) {
    if (!found->count)
        return PASSED;
    scalar type = found->expected.type;
    bool in_ulps = !wanted->is_absolute && (type == SCALAR_F32 || type == SCALAR_F64);
    char layer[16] = "", others[64] = "";
    if (wanted->back > 1)
        snprintf(layer, sizeof layer, ", %" PRIu32, found->coords[2]);
    if (found->count > 1)
        snprintf(others, sizeof others, ", the worst of %" PRIu64 " texels that differ",
                 found->count);
    set_error(why,
              "at (%" PRIu32 ", %" PRIu32
              "%s) expected %s, actual %s, distance %.10g%s (%.10g allowed)%s",
              found->coords[0], found->coords[1], layer, numbers_text(&found->expected).text,
              numbers_text(&found->actual).text, found->distance, in_ulps ? " ulps" : "",
              tolerance_of(wanted), others);
    return FAILED;
}

static outcome compare(const probe *wanted, texel_source *source, texel_source *image,
                       diagnostic *why) {
    numbers expected = wanted->expected, actual = expected;
    mismatches found = {0};
    uint32_t coords[3];
    for (coords[2] = wanted->front; coords[2] < wanted->back; coords[2]++)
        for (coords[1] = wanted->top; coords[1] < wanted->bottom; coords[1]++)
            for (coords[0] = wanted->left; coords[0] < wanted->right; coords[0]++) {
                if (!read_values(source, wanted, coords, wanted->sample, &actual, why) ||
                    (image->view && !read_values(image, wanted, coords, 0, &expected, why)))
                    return BROKEN;
                compare_texel(wanted, coords, &expected, &actual, &found);
            }
    return summarize(wanted, &found, why);
}

static outcome check(probe wanted, texel_source *actual, texel_source *image, diagnostic *why) {
    static const scalar scalars[] = {SCALAR_F32, SCALAR_U32, SCALAR_I32};
    const uint32_t *extent = actual->extent;
    if (wanted.is_whole) {
        wanted.right = extent[0];
        wanted.bottom = extent[1];
        wanted.back = extent[2];
    }
    if (image->view) {
        wanted.expected.type = scalars[actual->type];
        if (memcmp(image->extent, extent, sizeof image->extent) != 0 ||
            image->type != actual->type) {
            set_error(why, "expected %s of %s, actual %s of %s", size_text(image->extent, 3).text,
                      type_name(image->type), size_text(extent, 3).text, type_name(actual->type));
            return FAILED;
        }
    }
    if (wanted.right > extent[0] || wanted.bottom > extent[1] || wanted.back > extent[2]) {
        set_error(why, "the probe is outside the resource, which is %s", size_text(extent, 3).text);
        return BROKEN;
    }
    return compare(&wanted, actual, image, why);
}

static outcome check_counter(const probe *wanted, uint32_t counter, diagnostic *why) {
    numbers actual = {wanted->expected.type, wanted->expected.count, .narrow.u = {counter}};
    mismatches found = {0};
    compare_texel(wanted, (uint32_t[3]){0}, &wanted->expected, &actual, &found);
    return summarize(wanted, &found, why);
}

outcome run_probe(runner *self, const probe *wanted, diagnostic *why) {
    script_resource *source;
    if (!find_resource(self, wanted->resource, &source, why))
        return BROKEN;
    if (source->is_counter && !wanted->image.length)
        return check_counter(wanted, source->counter, why);
    texel_source actual = {0}, image = {0};
    bool ok = open_actual(self, wanted, source, &actual, why) &&
              (!wanted->image.length || open_reference(self, wanted, &actual, &image, why));
    outcome result = ok ? check(*wanted, &actual, &image, why) : BROKEN;
    close_source(&actual);
    close_source(&image);
    return result;
}
