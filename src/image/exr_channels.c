#include "image/codecs.h"

#ifdef WEFT_HAVE_EXR
#include <strings.h>

#include "base/cpu.h"
#include "base/error.h"
#include "base/float_math.h"
#include "base/reader.h"
#include "image/exr_channels.h"

enum { RED, GREEN, BLUE, ALPHA, ABSENT = -1 };
enum { HALF_ONE = 0x3c00, FLOAT_ONE = 0x3f800000 };

/* The channels whose names are a prefix and then a word with no dot. */
typedef struct layer {
    const exr_attr_chlist_t *list;
    const char *name; /* without its last dot */
    size_t length;    /* 0 for the channels that are in no layer */
    bool is_lenient;  /* "r" and "Red" also mean R */
} layer;

static layer layer_of_channel(const exr_attr_chlist_t *list, int index) {
    const char *name = list->entries[index].name.str, *dot = strrchr(name, '.');
    return (layer){list, name, dot ? (size_t)(dot - name) : 0, true};
}

static bool is_same_layer(layer a, layer b) {
    return a.length == b.length && strncmp(a.name, b.name, a.length) == 0;
}

static bool has_name(layer in, int index, const char *name) {
    static const char *const words[] = {"red", "green", "blue", "alpha"};
    const char *own = in.list->entries[index].name.str;
    if (!is_same_layer(in, layer_of_channel(in.list, index)))
        return false;
    own += in.length ? in.length + 1 : 0;
    for (size_t c = 0; in.is_lenient && c < COUNT_OF(words); c++)
        if (name[0] == "RGBA"[c] && !name[1] && strcasecmp(own, words[c]) == 0)
            return true;
    return (in.is_lenient ? strcasecmp : strcmp)(own, name) == 0;
}

static int find_channel(layer in, const char *name) {
    int index = in.list->num_channels - 1;
    while (index >= 0 && !has_name(in, index, name))
        index--;
    return index;
}

/* Gives how many of the three the layer has. */
static int find_colours(layer in, const char *red, const char *green, const char *blue,
                        int sources[4]) {
    sources[RED] = find_channel(in, red);
    sources[GREEN] = find_channel(in, green);
    sources[BLUE] = find_channel(in, blue);
    return (sources[RED] >= 0) + (sources[GREEN] >= 0) + (sources[BLUE] >= 0);
}

/* False if the layer's channels make no colour. Y beside Z, with no X, is luminance beside depth.
 * A single channel of any name is grey: the only one of the layer if `counts_layer_alone`, and
 * otherwise of the file. */
static bool choose_colours(layer in, bool counts_layer_alone, exr_channels *channels) {
    int *sources = channels->sources;
    sources[ALPHA] = find_channel(in, "A");
    channels->has_chroma = false;
    if (find_colours(in, "R", "G", "B", sources))
        return true;
    channels->has_chroma = find_colours(in, "RY", "Y", "BY", sources) > 1 && sources[GREEN] >= 0;
    if (channels->has_chroma || (find_colours(in, "X", "Y", "Z", sources) > 1 && sources[RED] >= 0))
        return true;
    int grey = sources[GREEN], others = 0;
    for (int i = 0; sources[GREEN] == ABSENT && i < in.list->num_channels; i++)
        if (i != sources[ALPHA] &&
            (!counts_layer_alone || is_same_layer(in, layer_of_channel(in.list, i)))) {
            grey = i;
            others++;
        }
    sources[RED] = sources[GREEN] = sources[BLUE] = grey;
    return others <= 1 && (grey != ABSENT || sources[ALPHA] != ABSENT);
}

typedef struct layer_names {
    char text[200];
    int count;
    layer usual; /* Blender's Combined, else the first with red, else the first */
} layer_names;

/* The channels are sorted by name, so a layer's are mostly together. */
static layer_names list_layers(const exr_attr_chlist_t *list) {
    enum { FIRST, WITH_RED, COMBINED };
    layer_names names = {.usual = {list, ""}};
    int best = -1;
    for (int i = 0; i < list->num_channels; i++) {
        layer each = layer_of_channel(list, i);
        int rank = !has_name(each, i, "R")          ? FIRST
                   : strstr(each.name, "Combined.") ? COMBINED
                                                    : WITH_RED;
        if (rank > best)
            names.usual = each;
        best = MAX(best, rank);
        if (!each.length || (i && is_same_layer(each, layer_of_channel(list, i - 1))))
            continue;
        size_t used = strlen(names.text);
        snprintf(names.text + used, sizeof names.text - used, "%s%.*s", names.count++ ? ", " : "",
                 (int)each.length, each.name);
    }
    return names;
}

static weft_status choose_layer(const file_input *input, const exr_attr_chlist_t *list,
                                exr_channels *channels, weft_error *error) {
    const char *wanted = input->source->layer;
    layer_names names = list_layers(list);
    if (wanted && !choose_colours((layer){list, wanted, strlen(wanted), true}, true, channels))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "the EXR file has no layer \"%.40s\" with a colour; its layers are: %s",
                         wanted, names.count ? names.text : "none");
    if (wanted || choose_colours((layer){list, ""}, false, channels))
        return WEFT_OK;
    if (!choose_colours(names.usual, true, channels))
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "the EXR file has no channel named R, G, B or Y among its %d, such as "
                         "\"%.40s\"",
                         list->num_channels, names.usual.name);
    if (channels->sources[ALPHA] == ABSENT)
        channels->sources[ALPHA] = find_channel((layer){list, ""}, "A");
    if (names.count <= 1 || !names.usual.length)
        return WEFT_OK;
    return weft_input_warn(input, error,
                           "no layer of the EXR file was chosen, so it is %.*s, of: %s",
                           (int)MIN(names.usual.length, 40), names.usual.name, names.text);
}

static weft_status check_sampling(const exr_attr_chlist_t *list, exr_channels *channels,
                                  weft_error *error) {
    const int *sources = channels->sources;
    int chroma = MAX(sources[RED], sources[BLUE]);
    channels->is_subsampled = channels->has_chroma && list->entries[chroma].x_sampling == 2;
    for (uint32_t c = 0; c < 4; c++) {
        if (sources[c] == ABSENT)
            continue;
        const exr_attr_chlist_entry_t *channel = &list->entries[sources[c]];
        int expected = channels->is_subsampled && (c == RED || c == BLUE) ? 2 : 1;
        if (channel->x_sampling != expected || channel->y_sampling != expected)
            return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                             "the EXR channel \"%.40s\" is subsampled %dx%d, which is not "
                             "supported: only RY and BY may be, both 2x2",
                             channel->name.str, channel->x_sampling, channel->y_sampling);
    }
    return WEFT_OK;
}

weft_status weft_exr_choose_channels(const file_input *input, const exr_attr_chlist_t *list,
                                     exr_channels *channels, weft_error *error) {
    *channels = (exr_channels){.type = EXR_PIXEL_LAST_TYPE};
    if (!list->num_channels)
        return weft_fail(error, WEFT_ERROR_MALFORMED, "the EXR file has no channels");
    WEFT_TRY(choose_layer(input, list, channels, error));
    for (uint32_t c = 0; c < 4; c++)
        if (channels->sources[c] != ABSENT) {
            exr_pixel_type_t type = list->entries[channels->sources[c]].pixel_type;
            bool is_mixed = channels->type != EXR_PIXEL_LAST_TYPE && channels->type != type;
            channels->type = is_mixed || channels->has_chroma ? EXR_PIXEL_FLOAT : type;
        }
    return check_sampling(list, channels, error);
}

/* Sets channel `c` of `count` texels, `stride` apart, from values `value_stride` bytes apart. */
ALWAYS_INLINE void convert_channel(exr_pixel_type_t from, const uint8_t *values,
                                   size_t value_stride, size_t count, exr_pixel_type_t to,
                                   uint8_t *row, uint32_t c, size_t stride) {
    for (size_t x = 0; x < count; x++, values += value_stride) {
        uint32_t value = 0;
        if (from == EXR_PIXEL_HALF)
            memcpy(&value, values, sizeof(uint16_t));
        else
            memcpy(&value, values, sizeof value);
        if (from != to)
            value = float_bits(from == EXR_PIXEL_HALF ? half_to_float(value) : (float)value);
        if (to == EXR_PIXEL_HALF)
            ((uint16_t *)row)[4 * x * stride + c] = (uint16_t)value;
        else
            ((uint32_t *)row)[4 * x * stride + c] = value;
    }
}

/* The usual cases get loops of their own, with no choices left in them. */
static void store_channel(exr_pixel_type_t from, const uint8_t *values, size_t value_stride,
                          size_t count, exr_pixel_type_t to, uint8_t *row, uint32_t c,
                          size_t stride) {
    if (from != to)
        convert_channel(from, values, value_stride, count, to, row, c, stride);
    else if (to == EXR_PIXEL_HALF)
        convert_channel(EXR_PIXEL_HALF, values, value_stride, count, EXR_PIXEL_HALF, row, c,
                        stride);
    else
        convert_channel(EXR_PIXEL_UINT, values, value_stride, count, EXR_PIXEL_UINT, row, c,
                        stride);
}

static void fill_absent_channels(const exr_channels *channels, size_t width, uint8_t *row) {
    static const uint32_t zero,
        ones[] = {[EXR_PIXEL_UINT] = 1, [EXR_PIXEL_HALF] = HALF_ONE, [EXR_PIXEL_FLOAT] = FLOAT_ONE};
    exr_pixel_type_t type = channels->type;
    for (uint32_t c = 0; c < 4; c++)
        if (channels->sources[c] == ABSENT)
            store_channel(type, (const uint8_t *)(c == ALPHA ? &ones[type] : &zero), 0, width, type,
                          row, c, 1);
}

/* A row holds each channel in turn, but for those that are subsampled and skip it. */
static bool store_row(const exr_channels *channels, const exr_decode_pipeline_t *pipeline,
                      uint32_t y, byte_reader *chunk, uint8_t *row) {
    for (int i = 0; i < pipeline->channel_count; i++) {
        const exr_coding_channel_info_t *channel = &pipeline->channels[i];
        if (y % (uint32_t)channel->y_samples)
            continue;
        size_t count = (size_t)channel->width, size = (size_t)channel->bytes_per_element;
        const uint8_t *values = reader_take(chunk, count * size);
        if (!values)
            return false;
        for (uint32_t c = 0; c < 4; c++)
            if (channels->sources[c] == i)
                store_channel(channel->data_type, values, size, count, channels->type, row, c,
                              (size_t)channel->x_samples);
    }
    fill_absent_channels(channels, (size_t)pipeline->chunk.width, row);
    return true;
}

bool weft_exr_store_chunk(const exr_channels *channels, const exr_decode_pipeline_t *pipeline,
                          uint32_t x, uint32_t y, weft_texture *texture) {
    const exr_chunk_info_t *info = &pipeline->chunk;
    uint32_t width = (uint32_t)info->width, height = (uint32_t)info->height;
    bool fits = width <= texture->desc.width - x && height <= texture->desc.height - y &&
                pipeline->unpacked_buffer;
    byte_reader chunk = reader_of(pipeline->unpacked_buffer, (size_t)info->unpacked_size);
    uint8_t *corner = texture->data + (size_t)x * texture->format->block_bytes;
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    for (uint32_t row = y; fits && row < y + height; row++)
        fits =
            store_row(channels, pipeline, row, &chunk, corner + row * texture->mips[0].row_pitch);
    weft_float_mode_leave(mode);
    return fits && !reader_left(&chunk);
}

#endif
