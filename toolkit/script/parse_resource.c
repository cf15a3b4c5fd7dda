/* The lines of [srv], [uav], [rtv], [dsv] and [vb]. */
#include <ctype.h>

#include "common/texels.h"
#include "script/scanner.h"

/* Only so that sizes cannot overflow: the library names its own limits. */
enum { MAX_LEVELS = 32, MAX_EXTENT = 1 << 28 };

#define SMALLEST_NORMAL_BITS UINT32_C(0x800000)

/* After the name come numbers: Width, Height, Depth, Layers, Samples, or the Edge of a cube. */
static const struct {
    const char *name, *numbers;
    weft_shape shape;
} sizes[] = {
    {"buffer", "W", WEFT_SHAPE_BUFFER},
    {"raw_buffer", "W", WEFT_SHAPE_BUFFER},
    {"counter_buffer", "W", WEFT_SHAPE_BUFFER},
    {"1d", "W", WEFT_SHAPE_1D},
    {"1darray", "WL", WEFT_SHAPE_1D_ARRAY},
    {"2d", "WH", WEFT_SHAPE_2D},
    {"2darray", "WHL", WEFT_SHAPE_2D_ARRAY},
    {"2dms", "SWH", WEFT_SHAPE_2DMS},
    {"2dmsarray", "SWHL", WEFT_SHAPE_2DMS_ARRAY},
    {"3d", "WHD", WEFT_SHAPE_3D},
    {"cube", "E", WEFT_SHAPE_CUBE},
    {"cubearray", "EL", WEFT_SHAPE_CUBE_ARRAY},
};

static uint32_t *field_of(weft_texture_desc *desc, char letter) {
    return letter == 'H'   ? &desc->height
           : letter == 'D' ? &desc->depth
           : letter == 'L' ? &desc->slices
           : letter == 'S' ? &desc->samples
                           : &desc->width;
}

static bool parse_size(scanner *line, resource_section *section) {
    const char *names[COUNT_OF(sizes)];
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        names[i] = sizes[i].name;
    uint32_t index;
    if (!expect_symbol(line, "(") ||
        !parse_choice(take_token(line), names, COUNT_OF(names), "shape", &index, line->why))
        return false;
    weft_texture_desc *desc = &section->desc;
    desc->shape = sizes[index].shape;
    section->is_raw = strcmp(names[index], "raw_buffer") == 0;
    section->is_counter = strcmp(names[index], "counter_buffer") == 0;
    for (const char *letter = sizes[index].numbers; *letter; letter++)
        if (!expect_symbol(line, ",") || !expect_u32(line, 1, MAX_EXTENT, field_of(desc, *letter)))
            return false;
    if (sizes[index].numbers[0] == 'E') {
        desc->height = desc->width;
        desc->slices = CUBE_FACES * MAX(desc->slices, 1);
    }
    return expect_symbol(line, ")");
}

/* As in vkd3d, a number without a point is an integer, whatever the format. */
static bool parse_word(scanner *line, resource_section *section, uint32_t *word) {
    text_span token = take_token(line);
    bool is_integer = token.length > 0;
    for (size_t i = 0; i < token.length; i++)
        is_integer &= isdigit((unsigned char)token.start[i]) || (i == 0 && token.start[i] == '-');
    if (!parse_component(token, is_integer ? WEFT_TYPE_UINT : WEFT_TYPE_FLOAT, word, line->why))
        return false;
    /* A large one is a float's bits, given on purpose. */
    bool is_small = *word && (*word < SMALLEST_NORMAL_BITS || *word > -SMALLEST_NORMAL_BITS);
    if (is_integer && is_small && !section->integer_line)
        section->integer_line = line->number;
    return true;
}

static bool parse_range(scanner *line, uint32_t *first, uint32_t *count) {
    return expect_u32(line, 0, MAX_EXTENT, first) &&
           (at_end(line) || expect_u32(line, 1, MAX_EXTENT, count));
}

static bool parse_view(scanner *line, texture_spec *view) {
    if (accept_words(line, "format"))
        return expect_format(line, &view->format);
    if (accept_words(line, "mips"))
        return parse_range(line, &view->first_mip, &view->mips);
    if (accept_words(line, "slices"))
        return parse_range(line, &view->first_slice, &view->slices);
    return fail(line->why, "expected format, mips or slices");
}

bool parse_resource_line(scanner *line, resource_section *section, uint32_t *words) {
    if (accept_words(line, "format"))
        return expect_format(line, &section->desc.format);
    if (accept_words(line, "stride"))
        return expect_u32(line, 1, WEFT_MAX_STRUCTURE_BYTES, &section->stride);
    if (accept_words(line, "levels"))
        return expect_u32(line, 1, MAX_LEVELS, &section->desc.mips);
    if (accept_words(line, "size"))
        return parse_size(line, section);
    if (accept_words(line, "view"))
        return parse_view(line, &section->view);
    if (accept_words(line, "file"))
        return expect_path(line, &section->path);
    for (uint32_t word; !at_end(line); section->words++) {
        if (!parse_word(line, section, &word))
            return false;
        if (words)
            words[section->words] = word;
        accept_symbol(line, ",");
    }
    return true;
}

void resource_words(const resource_section *section, uint32_t *words) {
    script_reader reader = {.rest = section->body};
    resource_section again = {0};
    diagnostic ignored;
    for (scanner line; take_line(&reader, true, &line, &ignored);)
        parse_resource_line(&line, &again, words);
}
