/* Reading Radiance's HDR files: RGBE, flat or in either kind of runs, from any corner. */
#include <math.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/reader.h"
#include "image/codecs.h"

enum { LARGEST_HEADER_SIZE = 1 << 16 };
enum { RGBE_SIZE = 4, EXPONENT = 3, EXPONENT_BIAS = 128 + 8 }; /* the mantissas are bytes */
enum { RUN = 128, SHORTEST_PLANAR_LINE = 8, LONGEST_PLANAR_LINE = 0x7fff };
enum { BEST_TEXELS_PER_BYTE = 1 << 10 };

/* Half of the line that gives the size, such as "-Y 480". */
typedef struct axis {
    char sign, name;
    uint32_t size;
} axis;

typedef struct hdr_header {
    axis across_lines, along_line;
    size_t size;
} hdr_header;

static bool parse_resolution(const char *line, hdr_header *header) {
    axis *axes[] = {&header->across_lines, &header->along_line};
    for (size_t i = 0; i < COUNT_OF(axes); i++) {
        line += strspn(line, " ");
        if ((line[0] != '+' && line[0] != '-') || (line[1] != 'X' && line[1] != 'Y'))
            return false;
        char *end;
        unsigned long size = strtoul(line + 2, &end, 10);
        *axes[i] = (axis){line[0], line[1], (uint32_t)MIN(size, UINT32_MAX)};
        line = end;
    }
    return header->across_lines.name != header->along_line.name;
}

/* `text` ends in a NUL, and its line ends are overwritten. */
static weft_status parse_header(char *text, hdr_header *header, weft_error *error) {
    bool is_past_variables = false;
    for (char *line = text, *end; (end = strchr(line, '\n')); line = end + 1) {
        end[end > line && end[-1] == '\r' ? -1 : 0] = 0;
        size_t at = (size_t)(line - text);
        header->size = (size_t)(end + 1 - text);
        if (is_past_variables && parse_resolution(line, header))
            return WEFT_OK;
        if (is_past_variables)
            return weft_fail_at(error, WEFT_ERROR_MALFORMED, at,
                                "expected the HDR file's size, such as \"-Y 480 +X 640\"");
        if (strncmp(line, "FORMAT=", strlen("FORMAT=")) == 0 && !strstr(line, "32-bit_rle_rgbe"))
            return weft_fail_at(
                error, WEFT_ERROR_UNSUPPORTED, at,
                "HDR files of another format than RGBE, such as XYZE, are not supported");
        is_past_variables = !*line;
    }
    return weft_fail_at(error, WEFT_ERROR_MALFORMED, header->size,
                        "the HDR file's header is truncated, or longer than %d bytes",
                        LARGEST_HEADER_SIZE);
}

static weft_status read_header(file_input *input, hdr_header *header, weft_error *error) {
    size_t size = (size_t)MIN(input->size, LARGEST_HEADER_SIZE);
    char *text = weft_alloc(input->context, size + 1, 1);
    if (!text)
        return weft_out_of_memory(input->context, "the HDR file's header", error);
    weft_status status = weft_input_read(input, text, size, "HDR header", error);
    if (status == WEFT_OK)
        status = parse_header(text, header, error);
    weft_free(input->context, text);
    return status;
}

/* Each of R, G, B and E in turn, as runs and literals. */
static bool decode_planar_line(byte_reader *reader, uint32_t length, uint8_t (*line)[RGBE_SIZE]) {
    for (uint32_t c = 0; c < RGBE_SIZE; c++) {
        for (uint32_t x = 0, count; x < length; x += count) {
            count = reader_u8(reader);
            bool is_run = count > RUN;
            count -= is_run ? RUN : 0;
            const uint8_t *values = reader_take(reader, is_run ? 1 : count);
            if (!values || !count || count > length - x)
                return false;
            for (uint32_t i = 0; i < count; i++)
                line[x + i][c] = values[is_run ? 0 : i];
        }
    }
    return true;
}

/* Whole pixels. (1, 1, 1, n) repeats the last, and a second such in a row counts in 256s. */
static bool decode_flat_line(byte_reader *reader, bool has_runs, uint32_t length,
                             uint8_t (*line)[RGBE_SIZE]) {
    for (uint32_t x = 0, shift = 0; x < length;) {
        const uint8_t *pixel = reader_take(reader, RGBE_SIZE);
        if (!pixel)
            return false;
        bool is_run = has_runs && x && pixel[0] == 1 && pixel[1] == 1 && pixel[2] == 1;
        uint32_t count = is_run ? (uint32_t)pixel[EXPONENT] << shift : 1;
        if (count > length - x || (is_run && shift > 8))
            return false;
        shift = is_run ? shift + 8 : 0;
        for (; count; count--, x++)
            memcpy(line[x], is_run ? line[x - 1] : pixel, RGBE_SIZE);
    }
    return true;
}

static bool decode_line(byte_reader *reader, bool has_runs, uint32_t length,
                        uint8_t (*line)[RGBE_SIZE]) {
    byte_reader rest = *reader;
    const uint8_t *mark = reader_take(&rest, RGBE_SIZE);
    if (!mark || length < SHORTEST_PLANAR_LINE || length > LONGEST_PLANAR_LINE || mark[0] != 2 ||
        mark[1] != 2 || mark[2] >= RUN)
        return decode_flat_line(reader, has_runs, length, line);
    *reader = rest;
    return (uint32_t)(mark[2] << 8 | mark[3]) == length && decode_planar_line(reader, length, line);
}

/* Radiance's y grows upwards. */
static size_t texel_offset(const weft_texture *texture, axis along, uint32_t n) {
    bool is_x = along.name == 'X';
    size_t coord = (along.sign == '+') == is_x ? n : along.size - 1 - n;
    return coord * (is_x ? sizeof(weft_vec4) : texture->mips[0].row_pitch);
}

static weft_status decode_lines(const hdr_header *header, byte_reader reader,
                                uint8_t (*line)[RGBE_SIZE], weft_texture *texture,
                                weft_error *error) {
    /* Some writers of whole pixels do not know that (1, 1, 1) marks a run. */
    bool has_runs = reader.size != (size_t)texture->desc.width * texture->desc.height * RGBE_SIZE;
    for (uint32_t n = 0; n < header->across_lines.size; n++) {
        if (!decode_line(&reader, has_runs, header->along_line.size, line))
            return weft_fail_at(error, WEFT_ERROR_MALFORMED, reader_file_offset(&reader),
                                "bad or truncated HDR data in scanline %u of %u", n,
                                header->across_lines.size);
        uint8_t *start = texture->data + texel_offset(texture, header->across_lines, n);
        for (uint32_t i = 0; i < header->along_line.size; i++) {
            const uint8_t *rgbe = line[i];
            float scale = rgbe[EXPONENT] ? ldexpf(1, rgbe[EXPONENT] - EXPONENT_BIAS) : 0;
            weft_vec4 texel = {{rgbe[0] * scale, rgbe[1] * scale, rgbe[2] * scale, 1}};
            memcpy(start + texel_offset(texture, header->along_line, i), &texel, sizeof texel);
        }
    }
    return WEFT_OK;
}

weft_status weft_read_radiance(file_input *input, weft_texture **texture, weft_error *error) {
    hdr_header header = {0};
    WEFT_TRY(read_header(input, &header, error));
    bool has_rows = header.along_line.name == 'X';
    uint32_t width = (has_rows ? header.along_line : header.across_lines).size;
    uint32_t height = (has_rows ? header.across_lines : header.along_line).size;
    weft_texture layout;
    WEFT_TRY(weft_lay_out_picture(input, WEFT_FORMAT_R32G32B32A32_FLOAT, width, height,
                                  header.size + (uint64_t)width * height / BEST_TEXELS_PER_BYTE,
                                  &layout, error));
    WEFT_TRY(weft_allocate_unless_inspecting(input, &layout, texture, error));
    if (!*texture)
        return WEFT_OK;
    WEFT_TRY(weft_input_load(input, error));
    void *line = weft_alloc(input->context, header.along_line.size, RGBE_SIZE);
    if (!line)
        return weft_out_of_memory(input->context, "a row of the texture", error);
    byte_reader file = reader_of(input->data, (size_t)input->size);
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    weft_status status =
        decode_lines(&header, reader_from(&file, header.size), line, *texture, error);
    weft_float_mode_leave(mode);
    weft_free(input->context, line);
    return status;
}
