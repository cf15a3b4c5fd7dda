#include "job/outputs.h"

#include "common/texels.h"

bool job_output_contains(const job_output *self, const uint32_t coords[3]) {
    uint32_t extent[3];
    view_extent(self->texture, self->view, extent);
    return coords[0] < extent[0] && coords[1] < extent[1] && coords[2] < extent[2];
}

static bool read_untyped(const job_output *self, uint32_t element, output_value *value,
                         diagnostic *why) {
    size_t stride = MAX(weft_view_describe(self->view)->stride, sizeof *value->words);
    weft_surface surface;
    if (weft_texture_surface(self->texture, 0, 0, &surface, &why->error))
        return false;
    *value = (output_value){.is_untyped = true, .count = (uint32_t)(stride / sizeof *value->words)};
    memcpy(value->words, (const char *)surface.data + element * stride, stride);
    return true;
}

bool job_output_read(const job_output *self, const uint32_t coords[3], uint32_t sample,
                     output_value *value, diagnostic *why) {
    weft_format format = weft_view_describe(self->view)->format;
    weft_vec4 texel;
    if (!format)
        return read_untyped(self, coords[0], value, why);
    if (!read_texels(self->texture, self->view, coords, sample, 1, &texel, why))
        return false;
    *value = (output_value){.type = weft_format_type(format),
                            .count = format == WEFT_FORMAT_D32_FLOAT ? 1 : 4};
    memcpy(value->words, &texel, sizeof texel);
    return true;
}
