#include "image/picture.h"

#include "base/cpu.h"
#include "base/error.h"
#include "base/memory.h"
#include "format/decode.h"
#include "format/rows.h"

weft_status weft_picture_open(const weft_texture *texture, picture *image, weft_error *error) {
    *image = (picture){.texture = texture};
    if (texture->format->layout == LAYOUT_VIDEO)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "the video format %s is not RGB, so it can be saved only as DDS",
                         texture->format->name);
    WEFT_TRY(weft_cast_format(texture->format, WEFT_FORMAT_UNKNOWN, &image->stored, error));
    image->source = *image->stored;
    image->source.block_bytes = weft_decoded_format(image->stored)->block_bytes;
    for (uint32_t c = 0; c < 4; c++)
        if (image->source.channels[c].type == FIELD_SRGB)
            image->source.channels[c].type = FIELD_UNORM;
    return WEFT_OK;
}

uint32_t weft_picture_bits(const picture *image) {
    const format_field *fields = image->source.channels;
    return MAX(MAX(fields[0].bits, fields[1].bits), MAX(fields[2].bits, fields[3].bits));
}

format_info weft_interleaved_format(field_type type, uint32_t bits, uint32_t channels) {
    format_info format = {.block_bytes = (uint8_t)(channels * bits / 8)};
    for (uint32_t c = 0; c < channels; c++)
        format.channels[c] = (format_field){(uint8_t)type, (uint8_t)(c * bits), (uint8_t)bits};
    return format;
}

size_t weft_row_reader_scratch(const picture *image) {
    size_t rows = image->stored->layout == LAYOUT_ENCODED ? image->stored->block_height : 0;
    return round_up(rows * image->texture->desc.width * image->source.block_bytes,
                    MEMORY_ALIGNMENT);
}

void weft_read_row(row_reader *reader, size_t y, uint8_t *target) {
    const picture *image = reader->image;
    const mip_layout *mip = &image->texture->mips[0];
    uint32_t block_height = image->stored->block_height;
    const uint8_t *row = image->texture->data + y / block_height * mip->row_pitch;
    if (image->stored->layout == LAYOUT_ENCODED) {
        size_t pitch = (size_t)mip->width * image->source.block_bytes;
        size_t end = round_up(y + 1, block_height);
        if (reader->decoded_end != end) {
            float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
            weft_decode_texels(image->stored, row, 0, mip->width, block_height, reader->scratch,
                               pitch);
            weft_float_mode_leave(mode);
        }
        reader->decoded_end = end;
        row = reader->scratch + y % block_height * pitch;
    }
    weft_convert_row(&image->source, row, mip->width, reader->format, target);
}
