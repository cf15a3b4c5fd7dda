/* NumPy's .npy files: a header in Python's syntax, then an array's elements. */
#include <stdlib.h>

#include "base/cpu.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/reader.h"
#include "format/rows.h"
#include "image/codecs.h"
#include "image/picture.h"

enum { VERSION_AT = 6, HEADER_ALIGNMENT = 64, LARGEST_HEADER_SIZE = 4096 };
enum { SLICE, ROW, COLUMN, CHANNEL, AXES };

#define FORMATS(bits, type)                                                  \
    {                                                                        \
        WEFT_FORMAT_R##bits##_##type, WEFT_FORMAT_R##bits##G##bits##_##type, \
            WEFT_FORMAT_R##bits##G##bits##B##bits##A##bits##_##type          \
    }

typedef struct element_type {
    const char *name;       /* as in "<f4", without the byte order */
    weft_format formats[3]; /* for one channel, two, and three or four */
} element_type;

static const element_type element_types[] = {
    {"b1", FORMATS(8, UNORM)},  {"u1", FORMATS(8, UNORM)},  {"i1", FORMATS(8, SNORM)},
    {"u2", FORMATS(16, UNORM)}, {"i2", FORMATS(16, SNORM)}, {"f2", FORMATS(16, FLOAT)},
    {"u4", FORMATS(32, UINT)},  {"i4", FORMATS(32, SINT)},  {"f4", FORMATS(32, FLOAT)},
    {"u8", FORMATS(32, UINT)},  {"i8", FORMATS(32, SINT)},  {"f8", FORMATS(32, FLOAT)},
};

typedef struct npy_array {
    const element_type *type;
    size_t element_size;
    bool is_big_endian, has_slices;
    uint32_t sizes[AXES];
    size_t strides[AXES]; /* in bytes */
} npy_array;

/* What follows the key's colon; "" if there is no such key. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " '\"(") : "";
}

static weft_status parse_type(const char *header, npy_array *array, weft_error *error) {
    const char *name = value_of(header, "descr");
    array->is_big_endian = *name == '>';
    name += *name && strchr("<>|=", *name);
    for (size_t i = 0; i < COUNT_OF(element_types); i++)
        if (strncmp(name, element_types[i].name, 2) == 0 && strchr("'\"", name[2])) {
            array->type = &element_types[i];
            array->element_size = (size_t)(name[1] - '0');
            return WEFT_OK;
        }
    return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                     "an array of this dtype is not supported; it must be of bools, integers, or "
                     "floats of up to 64 bits");
}

static weft_status parse_shape(const char *header, npy_array *array, weft_error *error) {
    static const uint32_t first_axes[] = {[1] = COLUMN, ROW, ROW, SLICE};
    uint32_t sizes[AXES + 1], count = 0;
    char *end;
    for (const char *at = value_of(header, "shape"); *at >= '0' && *at <= '9' && count <= AXES;
         at = end + strspn(end, "L, ")) {
        unsigned long size = strtoul(at, &end, 10);
        sizes[count++] = (uint32_t)MIN(size, UINT32_MAX);
    }
    if (!count || count > AXES || (count > 2 && (sizes[count - 1] > 4 || !sizes[count - 1])))
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "expected an array of shape (width), (height, width), (height, width, "
                         "channels) or (slices, height, width, channels), with 1 to 4 channels");
    for (uint32_t axis = 0, i = -first_axes[count]; axis < AXES; axis++, i++)
        array->sizes[axis] = i < count ? sizes[i] : 1;
    array->has_slices = count == AXES;
    bool is_fortran_order = *value_of(header, "fortran_order") == 'T';
    for (size_t i = 0, stride = array->element_size; i < AXES; i++) {
        size_t axis = is_fortran_order ? i : AXES - 1 - i;
        array->strides[axis] = stride;
        stride *= array->sizes[axis];
    }
    return WEFT_OK;
}

static weft_status read_header(file_input *input, npy_array *array, weft_error *error) {
    uint8_t start[VERSION_AT + 2];
    uint32_t size = 0;
    char header[LARGEST_HEADER_SIZE + 1] = {0};
    WEFT_TRY(weft_input_read(input, start, sizeof start, "NumPy header", error));
    WEFT_TRY(weft_input_read(input, &size, start[VERSION_AT] == 1 ? 2 : 4, "NumPy header", error));
    if (size > LARGEST_HEADER_SIZE)
        return weft_fail_at(error, WEFT_ERROR_LIMIT, sizeof start,
                            "the NumPy header is longer than %d bytes", LARGEST_HEADER_SIZE);
    WEFT_TRY(weft_input_read(input, header, size, "NumPy header", error));
    WEFT_TRY(parse_type(header, array, error));
    return parse_shape(header, array, error);
}

/* The element's bits in the texture. False if it is a 64-bit integer that does not fit. */
static bool convert_element(const npy_array *array, const uint8_t *element, uint32_t *converted) {
    uint64_t bits = 0;
    for (size_t i = 0; i < array->element_size; i++)
        bits |= (uint64_t)element[array->is_big_endian ? array->element_size - 1 - i : i] << 8 * i;
    char kind = array->type->name[0];
    *converted = kind == 'b' && bits ? UINT8_MAX : (uint32_t)bits;
    if (array->element_size < sizeof bits)
        return true;
    if (kind != 'f')
        return bits + (kind == 'i' ? UINT64_C(1) << 31 : 0) <= UINT32_MAX;
    double wide;
    memcpy(&wide, &bits, sizeof wide);
    memcpy(converted, &(float){(float)wide}, sizeof *converted);
    return true;
}

static weft_status convert_row(const npy_array *array, const file_input *input, size_t at,
                               const format_info *format, uint8_t *texel, weft_error *error) {
    size_t size = format->channels[0].bits / 8;
    uint8_t opaque[MAX_TEXEL_BYTES];
    weft_add_alpha_to_row(format, (const uint8_t[MAX_TEXEL_BYTES]){0}, 1, opaque);
    for (size_t x = 0; x < array->sizes[COLUMN]; x++, texel += format->block_bytes) {
        memcpy(texel, opaque, format->block_bytes);
        for (size_t c = 0; c < array->sizes[CHANNEL]; c++) {
            size_t element_at = at + x * array->strides[COLUMN] + c * array->strides[CHANNEL];
            uint32_t value;
            if (!convert_element(array, input->data + element_at, &value))
                return weft_fail_at(error, WEFT_ERROR_UNSUPPORTED, element_at,
                                    "an integer that needs more than 32 bits is not supported");
            memcpy(texel + c * size, &value, size);
        }
    }
    return WEFT_OK;
}

static weft_status convert_rows(const npy_array *array, const file_input *input, size_t start,
                                weft_texture *texture, weft_error *error) {
    for (uint32_t slice = 0; slice < array->sizes[SLICE]; slice++)
        for (size_t y = 0; y < array->sizes[ROW]; y++)
            WEFT_TRY(convert_row(
                array, input, start + slice * array->strides[SLICE] + y * array->strides[ROW],
                texture->format, texture_texels(texture, 0, slice) + y * texture->mips[0].row_pitch,
                error));
    return WEFT_OK;
}

weft_status weft_read_npy(file_input *input, weft_texture **texture, weft_error *error) {
    npy_array array;
    WEFT_TRY(read_header(input, &array, error));
    const uint32_t *sizes = array.sizes;
    if (!sizes[SLICE] || !sizes[ROW] || !sizes[COLUMN])
        return weft_fail(error, WEFT_ERROR_MALFORMED, "the array has no elements");
    weft_texture_desc desc = {array.has_slices ? WEFT_SHAPE_2D_ARRAY : WEFT_SHAPE_2D,
                              array.type->formats[MIN(sizes[CHANNEL], 3) - 1], sizes[COLUMN],
                              sizes[ROW], .slices = sizes[SLICE]};
    weft_texture layout;
    WEFT_TRY(weft_lay_out_file(&desc, &layout, error));
    size_t start = (size_t)input->at;
    uint64_t count = (uint64_t)sizes[SLICE] * sizes[ROW] * sizes[COLUMN] * sizes[CHANNEL];
    WEFT_TRY(weft_input_expect(input, count * array.element_size, "elements", error));
    WEFT_TRY(weft_allocate_unless_inspecting(input, &layout, texture, error));
    if (!*texture)
        return WEFT_OK;
    WEFT_TRY(weft_input_load(input, error));
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    weft_status status = convert_rows(&array, input, start, *texture, error);
    weft_float_mode_leave(mode);
    return status;
}

/* The narrowest that holds every channel exactly, and that loads as a format of the same values. */
static format_info written_format(const picture *image) {
    const format_field *fields = image->source.channels;
    uint32_t channels = 1, bits = weft_picture_bits(image);
    field_type type = fields[0].type;
    bool is_uniform = type != FIELD_NONE && (bits == 8 || bits == 16);
    for (uint32_t c = 0; c < 4; c++) {
        channels = fields[c].type == FIELD_NONE ? channels : c + 1;
        is_uniform &=
            fields[c].type == FIELD_NONE || (fields[c].type == type && fields[c].bits == bits);
    }
    if (type == FIELD_UINT || type == FIELD_SINT)
        return weft_interleaved_format(type, 32, channels);
    return is_uniform ? weft_interleaved_format(type, bits, channels)
                      : weft_interleaved_format(FIELD_FLOAT, 32, channels);
}

static weft_status write_header(const weft_texture *texture, const format_info *format,
                                const file_output *output, weft_error *error) {
    enum { PREFIX_SIZE = VERSION_AT + 4 };
    format_field field = format->channels[0];
    char header[2 * HEADER_ALIGNMENT] = NPY_MAGIC "\1";
    header[VERSION_AT + 2] = sizeof header - PREFIX_SIZE;
    int length = snprintf(header + PREFIX_SIZE, sizeof header - PREFIX_SIZE,
                          "{'descr': '<%c%d', 'fortran_order': False, 'shape': (%u, %u, %d), }",
                          field.type == FIELD_FLOAT                               ? 'f'
                          : field.type == FIELD_SNORM || field.type == FIELD_SINT ? 'i'
                                                                                  : 'u',
                          field.bits / 8, texture->desc.height, texture->desc.width,
                          8 * format->block_bytes / field.bits);
    memset(header + PREFIX_SIZE + length, ' ', sizeof header - PREFIX_SIZE - (size_t)length);
    header[sizeof header - 1] = '\n';
    return weft_output_write(output, header, sizeof header, error);
}

weft_status weft_write_npy(const weft_texture *texture, const file_output *output,
                           weft_error *error) {
    picture image;
    WEFT_TRY(weft_picture_open(texture, &image, error));
    format_info format = written_format(&image);
    size_t scratch_size = weft_row_reader_scratch(&image);
    size_t row_size = (size_t)texture->desc.width * format.block_bytes;
    row_reader reader = {&image, &format,
                         weft_alloc_dirty(texture->context, scratch_size + row_size, 1)};
    if (!reader.scratch)
        return weft_out_of_memory(texture->context, "a row of the array", error);
    weft_status status = write_header(texture, &format, output, error);
    for (size_t y = 0; status == WEFT_OK && y < texture->desc.height; y++) {
        weft_read_row(&reader, y, reader.scratch + scratch_size);
        status = weft_output_write(output, reader.scratch + scratch_size, row_size, error);
    }
    weft_free(texture->context, reader.scratch);
    return status;
}
