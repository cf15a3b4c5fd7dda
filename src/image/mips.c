/* Mip generation. A texel is the mean of the area that it covers in the mip above, as a shader
 * reads it, so odd sizes neither shift nor drop anything. Faces and slices stay apart. */
#include "base/cpu.h"
#include "base/error.h"
#include "base/memory.h"
#include "format/decode.h"
#include "format/rows.h"
#include "image/region.h"

/* Along one axis: which texels of the larger mip lie under a texel, and by how much. */
typedef struct footprint {
    uint32_t first, count;
    double weights[3], total; /* whole numbers, so that a constant stays constant */
} footprint;

static footprint footprint_of(uint32_t index, uint32_t larger_size) {
    uint32_t size = larger_size / 2;
    if (larger_size == 1)
        return (footprint){0, 1, {1}, 1};
    if (larger_size % 2 == 0)
        return (footprint){2 * index, 2, {1, 1}, 2};
    return (footprint){2 * index, 3, {size - index, size, index + 1}, larger_size};
}

/* Room for one row of the top mip. */
typedef struct row_space {
    double (*sums)[4];
    weft_vec4 *values;
} row_space;

/* Adds up the rows of the larger mip that lie under one row of the next. */
static void sum_rows(const format_info *format, const mip_layout *larger, const uint8_t *texels,
                     footprint down, footprint deep, row_space space) {
    memset(space.sums, 0, larger->width * sizeof *space.sums);
    for (uint32_t k = 0; k < deep.count; k++)
        for (uint32_t j = 0; j < down.count; j++) {
            size_t offset =
                (deep.first + k) * larger->depth_pitch + (down.first + j) * larger->row_pitch;
            weft_unpack_row(format, texels + offset, larger->width, space.values);
            double weight = deep.weights[k] * down.weights[j];
            for (uint32_t x = 0; x < larger->width; x++)
                for (uint32_t c = 0; c < 4; c++)
                    space.sums[x][c] += weight * space.values[x].f[c];
        }
}

static void narrow_row(uint32_t larger_width, double row_total, row_space space) {
    for (uint32_t x = 0; x < MAX(larger_width / 2, 1); x++) {
        footprint across = footprint_of(x, larger_width);
        double sum[4] = {0};
        for (uint32_t i = 0; i < across.count; i++)
            for (uint32_t c = 0; c < 4; c++)
                sum[c] += across.weights[i] * space.sums[across.first + i][c];
        for (uint32_t c = 0; c < 4; c++)
            space.values[x].f[c] = (float)(sum[c] / (across.total * row_total));
    }
}

static void make_mip(weft_texture *texture, uint32_t level, uint32_t plane, row_space space) {
    const mip_layout *mip = &texture->mips[level], *larger = mip - 1;
    const uint8_t *source = texture_texels(texture, level - 1, plane);
    uint8_t *row = texture_texels(texture, level, plane);
    for (uint32_t z = 0; z < mip->depth; z++)
        for (uint32_t y = 0; y < mip->height; y++, row += mip->row_pitch) {
            footprint down = footprint_of(y, larger->height), deep = footprint_of(z, larger->depth);
            sum_rows(texture->format, larger, source, down, deep, space);
            narrow_row(larger->width, down.total * deep.total, space);
            weft_pack_row(texture->format, space.values, mip->width, row);
        }
}

static weft_status lay_out_chain(const weft_texture *source, weft_format wanted,
                                 const format_info **format, weft_texture *layout,
                                 weft_error *error) {
    weft_texture_desc desc = source->desc;
    if (desc.shape == WEFT_SHAPE_BUFFER || weft_shape_info(desc.shape)->is_multisampled)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a %s cannot have mips",
                         weft_shape_name(desc.shape));
    WEFT_TRY(weft_cast_format(source->format, wanted, format, error));
    if (weft_format_type((*format)->format) != WEFT_TYPE_FLOAT)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "mips cannot be generated for the integer format %s", (*format)->name);
    desc.format = weft_decoded_format(*format)->format;
    desc.mips = weft_full_mip_count(&desc);
    WEFT_TRY(weft_texture_lay_out(&desc, layout, error));
    layout->is_ati2 = source->is_ati2 && (*format)->format != WEFT_FORMAT_ATI2;
    return WEFT_OK;
}

weft_status weft_texture_generate_mips(const weft_texture *source, weft_format format,
                                       weft_texture **texture, weft_error *error) {
    *texture = NULL;
    const format_info *view;
    weft_texture layout;
    WEFT_TRY(lay_out_chain(source, format, &view, &layout, error));
    uint32_t width = layout.desc.width;
    row_space space;
    space.sums =
        weft_alloc_dirty(source->context, width, sizeof *space.sums + sizeof *space.values);
    if (!space.sums)
        return weft_out_of_memory(source->context, "generating mips", error);
    space.values = (weft_vec4 *)(space.sums + width);
    weft_status status = weft_texture_allocate(source->context, &layout, texture, error);
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    for (uint32_t plane = 0; status == WEFT_OK && plane < layout.desc.slices; plane++) {
        weft_decode_subresource(source, view, 0, plane, texture_texels(*texture, 0, plane));
        for (uint32_t level = 1; level < layout.desc.mips; level++)
            make_mip(*texture, level, plane, space);
    }
    weft_float_mode_leave(mode);
    weft_free(source->context, space.sums);
    return status;
}
