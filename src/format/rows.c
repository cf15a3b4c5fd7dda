#include "format/rows.h"

#include "base/cpu.h"
#include "base/util.h"

enum { BATCH = 64 };

static bool is_byte(format_field field) {
    return field.bits == 8 && field.offset % 8 == 0;
}

static bool has_only_colour_bytes(const format_info *format) {
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = format->channels[c];
        bool is_colour = field.type == FIELD_UNORM || field.type == FIELD_SRGB;
        if (field.type != FIELD_NONE && !(is_colour && is_byte(field)))
            return false;
    }
    return true;
}

/* Whether converting only moves bytes, and fills absent channels. */
static bool is_shuffle(const format_info *from, const format_info *to) {
    for (uint32_t c = 0; c < 4; c++) {
        field_type have = from->channels[c].type, want = to->channels[c].type;
        if (have != want && have != FIELD_NONE && want != FIELD_NONE)
            return false;
    }
    return has_only_colour_bytes(from) && has_only_colour_bytes(to);
}

static void shuffle_row(const format_info *from, const uint8_t *source, uint32_t count,
                        const format_info *to, uint8_t *target) {
    size_t source_stride = from->block_bytes, target_stride = to->block_bytes;
    memset(target, 0, count * target_stride);
    for (uint32_t c = 4; c--;) { /* Downwards, so that a shared field ends up with the first. */
        if (to->channels[c].type == FIELD_NONE)
            continue;
        uint8_t absent = from->absent_ones >> c & 1 ? 255 : 0;
        bool is_stored = from->channels[c].type != FIELD_NONE;
        const uint8_t *in = is_stored ? source + from->channels[c].offset / 8 : &absent;
        uint8_t *out = target + to->channels[c].offset / 8;
        for (size_t x = 0, stride = is_stored ? source_stride : 0; x < count; x++)
            out[x * target_stride] = in[x * stride];
    }
}

void weft_convert_row(const format_info *from, const uint8_t *source, uint32_t count,
                      const format_info *to, uint8_t *target) {
    if (from->block_bytes == to->block_bytes &&
        memcmp(from->channels, to->channels, sizeof to->channels) == 0) {
        memcpy(target, source, (size_t)count * to->block_bytes);
    } else if (is_shuffle(from, to)) {
        shuffle_row(from, source, count, to, target);
    } else {
        weft_vec4 values[BATCH];
        float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
        for (size_t x = 0; x < count; x += BATCH) {
            uint32_t part = (uint32_t)MIN(count - x, BATCH);
            weft_unpack_row(from, source + x * from->block_bytes, part, values);
            weft_pack_row(to, values, part, target + x * to->block_bytes);
        }
        weft_float_mode_leave(mode);
    }
}

void weft_add_alpha_to_row(const format_info *format, const uint8_t *colours, uint32_t count,
                           uint8_t *texels) {
    field_type type = format->channels[3].type;
    weft_vec4 value = {.f[3] = 1};
    if (type == FIELD_UINT || type == FIELD_SINT)
        value.u[3] = 1;
    uint8_t opaque[MAX_TEXEL_BYTES];
    weft_pack_row(format, &value, 1, opaque);
    size_t size = format->block_bytes, colour_size = size / 4 * 3;
    for (size_t x = 0; x < count; x++) {
        memcpy(opaque, colours + x * colour_size, colour_size);
        memcpy(texels + x * size, opaque, size);
    }
}
