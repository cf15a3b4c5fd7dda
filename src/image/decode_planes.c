#include "image/decode_planes.h"

#include "base/cpu.h"
#include "format/decode.h"
#include "image/bands.h"

/* The job's rows are the rows of blocks of each depth slice of each plane. */
static weft_status decode_band(void *user, const row_band *band, weft_error *error) {
    (void)error;
    const decode_job *job = user;
    const format_info *format = job->format;
    const mip_layout viewed = weft_viewed_mip(job->texture, format, job->mip), *mip = &viewed;
    size_t pitch = (size_t)mip->width * weft_decoded_format(format)->block_bytes;
    size_t rows = divide_up(mip->height, format->block_height);
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    for (size_t n = band->first; n < band->end; n++) {
        size_t row = n % rows, z = n / rows % mip->depth, plane = n / rows / mip->depth;
        size_t y = row * format->block_height;
        const uint8_t *from = viewed_texels(job->texture, mip, job->first_plane + (uint32_t)plane) +
                              z * mip->depth_pitch + row * mip->row_pitch;
        uint8_t *to = job->target + plane * job->plane_pitch + (z * mip->height + y) * pitch;
        if (format->layout == LAYOUT_ENCODED)
            weft_decode_texels(format, from, 0, mip->width,
                               (uint32_t)MIN(format->block_height, mip->height - y), to, pitch);
        else
            memcpy(to, from, pitch);
    }
    weft_float_mode_leave(mode);
    return WEFT_OK;
}

void weft_decode_planes(decode_job job) {
    mip_layout mip = weft_viewed_mip(job.texture, job.format, job.mip);
    size_t height = job.format->block_height;
    size_t row_bytes = mip.width * height * weft_decoded_format(job.format)->block_bytes;
    band_job bands = {decode_band, &job, divide_up(mip.height, height) * mip.depth * job.planes,
                      weft_rows_per_band(row_bytes, 1)};
    weft_run_bands(job.texture->context, &bands, NULL); /* With no scratch memory it cannot fail. */
}
