/* Mip generation. A texel is the mean of the area that it covers in the mip above, as a shader
 * reads it, so odd sizes neither shift nor drop anything. Faces and slices stay apart. */
#include "image/mips.h"

#include "base/context.h"
#include "base/cpu.h"
#include "base/error.h"
#include "format/decode.h"
#include "format/rows.h"
#include "image/bands.h"
#include "image/byte_mips.h"
#include "image/decode_planes.h"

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

/* A thread's scratch memory, with room for one row of the larger mip. */
typedef struct row_buffers {
    double (*sums)[4];
    weft_vec4 *values;
} row_buffers;

/* Adds up the rows of the larger mip that lie under one row of the next. */
static void sum_rows(const format_info *format, const mip_layout *larger, const uint8_t *texels,
                     footprint down, footprint back, row_buffers buffers) {
    memset(buffers.sums, 0, larger->width * sizeof *buffers.sums);
    for (uint32_t k = 0; k < back.count; k++)
        for (uint32_t j = 0; j < down.count; j++) {
            size_t offset =
                (back.first + k) * larger->depth_pitch + (down.first + j) * larger->row_pitch;
            weft_unpack_row(format, texels + offset, larger->width, buffers.values);
            double weight = back.weights[k] * down.weights[j];
            for (uint32_t x = 0; x < larger->width; x++)
                for (uint32_t c = 0; c < 4; c++)
                    buffers.sums[x][c] += weight * buffers.values[x].f[c];
        }
}

static void filter_across(uint32_t larger_width, double row_total, row_buffers buffers) {
    for (uint32_t x = 0; x < MAX(larger_width / 2, 1); x++) {
        footprint across = footprint_of(x, larger_width);
        double sum[4] = {0};
        for (uint32_t i = 0; i < across.count; i++)
            for (uint32_t c = 0; c < 4; c++)
                sum[c] += across.weights[i] * buffers.sums[across.first + i][c];
        for (uint32_t c = 0; c < 4; c++)
            buffers.values[x].f[c] = (float)(sum[c] / (across.total * row_total));
    }
}

typedef struct mip_job {
    const mip_chain *chain;
    mip_layout mip, larger;
    const byte_filter *bytes; /* NULL unless it applies */
} mip_job;

/* The job's rows are those of each depth slice of each plane. */
static weft_status filter_band(void *user, const row_band *band, weft_error *error) {
    const mip_job *job = user;
    const mip_chain *chain = job->chain;
    const mip_layout *mip = &job->mip, *larger = &job->larger;
    if (chain->is_cancellable && work_is_stopped(chain->texture->context))
        return weft_fail(error, WEFT_ERROR_CANCELLED, "cancelled");
    row_buffers buffers = {(double(*)[4])band->scratch};
    buffers.values = (weft_vec4 *)(buffers.sums + larger->width);
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    for (size_t n = band->first; n < band->end; n++) {
        uint32_t y = (uint32_t)(n % mip->height), z = (uint32_t)(n / mip->height % mip->depth);
        uint32_t plane = chain->first_slice + (uint32_t)(n / mip->height / mip->depth);
        const uint8_t *source = viewed_texels(chain->texture, larger, plane);
        uint8_t *row =
            viewed_texels(chain->texture, mip, plane) + z * mip->depth_pitch + y * mip->row_pitch;
        if (job->bytes) {
            const uint8_t *upper = source + 2 * (size_t)y * larger->row_pitch;
            weft_halve_byte_rows(job->bytes, upper, upper + larger->row_pitch, mip->width, row);
            continue;
        }
        footprint down = footprint_of(y, larger->height), back = footprint_of(z, larger->depth);
        sum_rows(chain->format, larger, source, down, back, buffers);
        filter_across(larger->width, down.total * back.total, buffers);
        weft_pack_row(chain->format, buffers.values, mip->width, row);
    }
    weft_float_mode_leave(mode);
    return WEFT_OK;
}

weft_status weft_filter_mips(const mip_chain *chain, weft_error *error) {
    const weft_texture *texture = chain->texture;
    byte_filter bytes;
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    bool has_bytes = weft_make_byte_filter(chain->format, &bytes);
    weft_float_mode_leave(mode);
    for (uint32_t level = chain->first_mip + 1; level < chain->first_mip + chain->mips; level++) {
        mip_layout mip = weft_viewed_mip(texture, chain->format, level);
        mip_layout larger = weft_viewed_mip(texture, chain->format, level - 1);
        bool is_2x2 = larger.width % 2 == 0 && larger.height % 2 == 0 && larger.depth == 1;
        band_job job = {filter_band,
                        &(mip_job){chain, mip, larger, has_bytes && is_2x2 ? &bytes : NULL},
                        (size_t)mip.height * mip.depth * chain->slices,
                        weft_rows_per_band(2 * larger.row_pitch, 1),
                        larger.width * (sizeof(double[4]) + sizeof(weft_vec4))};
        WEFT_TRY(weft_run_bands(texture->context, &job, error));
    }
    return WEFT_OK;
}

weft_status weft_check_mip_source(weft_shape shape, const format_info *format, weft_error *error) {
    if (shape == WEFT_SHAPE_BUFFER || weft_shape_info(shape)->is_multisampled)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a %s cannot have mips",
                         weft_shape_name(shape));
    if (weft_format_type(format->format) != WEFT_TYPE_FLOAT)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "mips cannot be generated for the integer format %s", format->name);
    return WEFT_OK;
}

static weft_status lay_out_chain(const weft_texture *source, weft_format wanted,
                                 const format_info **format, weft_texture *layout,
                                 weft_error *error) {
    weft_texture_desc desc = source->desc;
    *format = NULL;
    if (desc.shape != WEFT_SHAPE_BUFFER)
        WEFT_TRY(weft_cast_format(source->format, wanted, format, error));
    WEFT_TRY(weft_check_mip_source(desc.shape, *format, error));
    mip_layout top = weft_viewed_mip(source, *format, 0);
    desc.width = top.width;
    desc.height = top.height;
    if (top.width != top.height && weft_shape_info(desc.shape)->is_cube)
        desc.shape = WEFT_SHAPE_2D_ARRAY; /* as a view of it would be */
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
    WEFT_TRY(weft_texture_allocate(source->context, &layout, texture, error));
    weft_decode_planes((decode_job){source, view, .planes = layout.desc.slices,
                                    .target = (*texture)->data, .plane_pitch = layout.plane_pitch});
    mip_chain chain = {*texture, layout.format, .mips = layout.desc.mips,
                       .slices = layout.desc.slices};
    weft_status status = weft_filter_mips(&chain, error);
    if (status != WEFT_OK) {
        weft_texture_destroy(*texture);
        *texture = NULL;
    }
    return status;
}
