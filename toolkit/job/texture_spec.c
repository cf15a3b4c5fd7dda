#include <ctype.h>

#include "common/files.h"
#include "job/binding.h"
#include "mesh/mesh.h"

enum {
    KEY_FORMAT,
    KEY_MIPS,
    KEY_SLICES,
    KEY_STRIDE,
    KEY_SAMPLES,
    KEY_MINLOD,
    KEY_SIZE,
    KEY_LAYER,
    KEY_COUNTER,
    KEY_COLOR
};
static const char *const keys[] = {"format", "mips", "slices", "stride",  "samples",
                                   "minlod", "size", "layer",  "counter", "color"};

/* FIRST:COUNT, or FIRST alone for all the rest. */
static bool parse_range(text_span text, uint32_t *first, uint32_t *count, diagnostic *why) {
    text_span head;
    span_split(&text, ':', &head);
    return parse_u32(head, 0, UINT32_MAX, first, why) &&
           (!text.start || parse_u32(text, 1, UINT32_MAX, count, why));
}

bool parse_color(text_span text, weft_type type, weft_vec4 *color, diagnostic *why) {
    size_t count = 0;
    *color = default_vertex_value(type);
    for (text_span piece; count < 4 && span_split(&text, ':', &piece);)
        if (!parse_component(piece, type, &color->u[count++], why))
            return false;
    return (count >= 3 && !text.start) || fail(why, "expected R:G:B:A");
}

static bool parse_value(uint32_t key, text_span value, texture_spec *spec, diagnostic *why) {
    switch (key) {
    case KEY_FORMAT:
        return parse_format(value, &spec->format, why);
    case KEY_MIPS:
        spec->generate_mips |= span_is(value, "generate");
        return span_is(value, "generate") || parse_range(value, &spec->first_mip, &spec->mips, why);
    case KEY_SLICES:
        return parse_range(value, &spec->first_slice, &spec->slices, why);
    case KEY_STRIDE:
        return parse_u32(value, 1, UINT32_MAX, &spec->stride, why);
    case KEY_SAMPLES:
        return parse_u32(value, 1, WEFT_MAX_SAMPLES, &spec->samples, why);
    case KEY_MINLOD:
        return parse_float(value, &spec->min_lod, why);
    case KEY_SIZE:
        return parse_u32_list(value, 'x', 1, 3, 1, spec->size, why);
    case KEY_COLOR:
        spec->color = value;
        return parse_color(value, WEFT_TYPE_FLOAT, &(weft_vec4){0}, why);
    case KEY_LAYER:
        spec->layer = value;
        return value.length || fail(why, "expected a name");
    default:
        return parse_u32(value, 0, UINT32_MAX, &spec->counter, why);
    }
}

/* A path may hold commas and equals signs. A piece of it is told from key=value by a slash, or by
 * the extension that would end it. */
static bool is_key_value(text_span piece) {
    text_span value = piece, key;
    span_split(&value, '=', &key);
    if (!value.start || !key.length)
        return false;
    if (span_is(key, keys[KEY_LAYER])) /* whose name may have dots */
        return data_file_kind(value) != FILE_TEXTURE;
    for (size_t i = 0; i < key.length; i++)
        if (!isalpha((unsigned char)key.start[i]))
            return false;
    for (size_t i = 0; i < value.length; i++) {
        bool starts_extension = value.start[i] == '.' && i + 1 < value.length &&
                                isalpha((unsigned char)value.start[i + 1]);
        if (starts_extension || value.start[i] == '/' || value.start[i] == '\\')
            return false;
    }
    return true;
}

text_span texture_spec_path(const char *value) {
    text_span text = span_of(value);
    while (text.length) {
        size_t start = text.length;
        while (start && text.start[start - 1] != ',')
            start--;
        if (!is_key_value(span_after(text, start)))
            break;
        text.length = start ? start - 1 : 0;
    }
    return text;
}

bool parse_texture_spec(const char *text, bool has_texture, texture_spec *spec, diagnostic *why) {
    text_span path = texture_spec_path(text), rest = span_of(text + path.length), value, key;
    *spec = (texture_spec){.path = path};
    span_take_prefix(&rest, ",");
    while (rest.length && span_split(&rest, ',', &value)) {
        span_split(&value, '=', &key);
        uint32_t index;
        if (!parse_choice(key, keys, COUNT_OF(keys), "key", &index, why))
            return false;
        if (!parse_value(index, value, spec, why))
            return fail(why, "%s: %s", keys[index], why->error.message);
    }
    if (spec->layer.length && !path.length)
        return fail(why, "layer= needs an EXR file");
    if (spec->color.length)
        return (!path.length && !has_texture) ||
               fail(why, "color= makes a texture, so it cannot go with a file or another texture");
    if (has_texture)
        return (!path.length && !spec->size[0]) ||
               fail(why, "a texture in memory cannot go with a file or size=");
    if (path.length && spec->size[0])
        return fail(why, "size= makes an empty resource, so it cannot go with a file");
    return path.length || spec->size[0] ||
           fail(why, "expected a file, or size= for zeros, or color=");
}

weft_view_desc texture_spec_view(const texture_spec *spec, const weft_texture *texture,
                                 bool is_written) {
    weft_view_desc view = {.format = spec->format,
                           .first_mip = spec->first_mip,
                           .mips = spec->mips,
                           .min_lod = spec->min_lod};
    bool is_depth = is_written && weft_texture_describe(texture)->shape == WEFT_SHAPE_3D;
    *(is_depth ? &view.first_depth_slice : &view.first_slice) = spec->first_slice;
    *(is_depth ? &view.depth_slices : &view.slices) = spec->slices;
    return view;
}
