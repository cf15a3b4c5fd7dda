/* The sections of a script. */
#include <ctype.h>

#include "hlsl/hlsl.h"
#include "script/script.h"
#include "script/stream_output.h"

static bool parse_compile_options(scanner *line, uint32_t *flags) {
    static const char *const names[] = {"row-major", "column-major", "backcompat", "none",
                                        "unbounded-descriptor-arrays"};
    static const uint32_t bits[COUNT_OF(names)] = {HLSL_ROW_MAJOR, HLSL_COLUMN_MAJOR,
                                                   HLSL_BACKWARDS_COMPATIBLE};
    *flags &= HLSL_16_BIT_TYPES;
    for (uint32_t index; !at_end(line); *flags |= bits[index])
        if (!parse_choice(take_token(line), names, COUNT_OF(names), "option", &index, line->why))
            return false;
    return true;
}

static model_set models_from(model least) {
    return ~((1u << least) - 1);
}

static bool parse_require_line(scanner *line, requirement *require) {
    /* Weft has all of these. */
    static const char *const capabilities[] = {
        "clip-planes",     "point-size", "tessellation-shader", "depth-bounds", "float64",
        "geometry-shader", "rov",        "rt-vp-array-index"};
    if (accept_words(line, "shader model")) {
        bool is_below = accept_symbol(line, "<");
        model limit;
        if ((!is_below && !expect_symbol(line, ">=")) || !expect_model(line, &limit))
            return false;
        require->models &= is_below ? ~models_from(limit) : models_from(limit);
        return true;
    }
    if (accept_words(line, "fog")) { /* Direct3D has none from ps_3_0 on. */
        require->models &= 1u << MODEL_2_0;
        return true;
    }
    if (accept_words(line, "options:"))
        return parse_compile_options(line, &require->hlsl_flags);
    if (accept_words(line, "native-16-bit")) {
        require->hlsl_flags |= HLSL_16_BIT_TYPES;
        require->models &= models_from(MODEL_6_2);
        return true;
    }
    if (accept_words(line, "int64") || accept_words(line, "wave-ops")) {
        require->models &= models_from(MODEL_6_0);
        return true;
    }
    if (accept_words(line, "current-hlsl")) {
        require->is_current_hlsl = true;
        return true;
    }
    weft_format format;
    if (accept_words(line, "format"))
        return expect_format(line, &format) && (at_end(line) || expect_symbol(line, "uav-load"));
    for (size_t i = 0; i < COUNT_OF(capabilities); i++)
        if (accept_words(line, capabilities[i]))
            return true;
    return fail(line->why, "unknown requirement");
}

static bool parse_sampler_line(scanner *line, weft_sampler *sampler) {
    static const uint32_t parts[] = {WEFT_FILTER_MIN_LINEAR, WEFT_FILTER_MAG_LINEAR,
                                     WEFT_FILTER_MIP_LINEAR};
    if (accept_words(line, "comparison")) {
        sampler->filter |= WEFT_FILTER_COMPARISON;
        return expect_compare(line, &sampler->compare);
    }
    bool is_filter = accept_words(line, "filter");
    if (!is_filter && !accept_words(line, "address"))
        return fail(line->why, "expected filter, address or comparison");
    for (size_t i = 0; i < 3; i++)
        if (is_filter ? !parse_filter_part(take_token(line), parts[i], sampler, line->why)
                      : !parse_address(take_token(line), &sampler->address[i], line->why))
            return false;
    return true;
}

static bool parse_layout_line(scanner *line, directive *next) {
    layout_element *element = &next->element;
    next->kind = DIRECTIVE_LAYOUT_ELEMENT;
    if (!expect_u32(line, 0, VERTEX_BUFFER_SLOTS - 1, &element->slot) ||
        !expect_format(line, &element->format))
        return false;
    text_span name = take_token(line);
    if (!name.length || name.length >= sizeof element->semantic)
        return fail(line->why, "expected a semantic of up to %zu letters",
                    sizeof element->semantic - 1);
    memcpy(element->semantic, name.start, name.length);
    return at_end(line) || expect_u32(line, 0, UINT32_MAX, &element->semantic_index);
}

static bool parse_hex_line(scanner *line, uint32_t *words, size_t *count) {
    for (; !at_end(line); ++*count) {
        char digits[] = "0x????????";
        uint32_t word;
        memcpy(digits + 2, line->rest.start, MIN(line->rest.length, 8));
        if (!isxdigit((unsigned char)digits[9]) ||
            !parse_u32((text_span){digits, 10}, 0, UINT32_MAX, &word, line->why))
            return fail(line->why, "expected eight hexadecimal digits");
        line->rest = span_after(line->rest, 8);
        if (words)
            words[*count] = word;
    }
    return true;
}

size_t hex_words(const shader_section *section, uint32_t *words) {
    script_reader reader = {.rest = section->text};
    diagnostic ignored;
    size_t count = 0;
    for (scanner line; take_line(&reader, true, &line, &ignored);)
        parse_hex_line(&line, words, &count);
    return count;
}

static bool parse_shader_word(scanner *line, shader_section *shader) {
    bool is_todo = accept_words(line, "todo");
    if (is_todo || accept_words(line, "fail") || accept_words(line, "notimpl")) {
        model_set models;
        bool ok = parse_condition(line, &models);
        *(is_todo ? &shader->todo : &shader->refused) |= models;
        return ok;
    }
    if (accept_words(line, "rule")) {
        shader->rule = take_token(line);
        return shader->rule.length || fail(line->why, "expected a rule's name");
    }
    if (accept_words(line, "none"))
        return shader->is_none = true;
    if (accept_words(line, "file")) {
        shader->form = SOURCE_FILE;
        return expect_path(line, &shader->text);
    }
    bool is_listing = accept_words(line, "asm");
    shader->form = is_listing ? SOURCE_LISTING : SOURCE_HEX;
    return is_listing || accept_words(line, "d3dbc-hex") || accept_words(line, "dxbc-tpf-hex") ||
           accept_words(line, "dxbc-dxil-hex") ||
           fail(line->why, "expected asm, file, none, fail or todo");
}

/* `line` holds what is between the brackets. The kind stays DIRECTIVE_END for a section that needs
 * no directive of its own. */
static bool parse_heading(script_reader *reader, scanner *line, directive *next) {
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++) {
        if (!accept_words(line, string_printf("%s shader", row->name).text))
            continue;
        next->kind = DIRECTIVE_SHADER;
        next->shader.stage = row->stage;
        while (!at_end(line))
            if (!parse_shader_word(line, &next->shader))
                return false;
        return true;
    }
    if (accept_words(line, "test")) {
        reader->section = IN_TEST;
    } else if (accept_words(line, "input layout")) {
        reader->section = IN_LAYOUT;
        next->kind = DIRECTIVE_NEW_LAYOUT;
    } else if (accept_words(line, "stream output")) {
        next->kind = DIRECTIVE_STREAMS;
    } else if (accept_words(line, "require")) {
        next->kind = DIRECTIVE_REQUIRE;
        next->require.models = ALL_MODELS;
    } else if (accept_words(line, "sampler")) {
        next->kind = DIRECTIVE_SAMPLER;
        return expect_slot(line, &next->space, &next->index);
    } else if (accept_words(line, "effect") || accept_words(line, "preproc")) {
        take_rest(line); /* These test the compiler, and run nothing. */
    } else {
        bool found;
        next->kind = DIRECTIVE_RESOURCE;
        return accept_resource_ref(line, &next->resource.name, &found) &&
               (found ||
                fail(line->why, "unknown section; indent a line of HLSL that starts with '['"));
    }
    return true;
}

static bool parse_body_line(scanner *line, directive *next) {
    size_t count = 0;
    switch (next->kind) {
    case DIRECTIVE_REQUIRE:
        return parse_require_line(line, &next->require);
    case DIRECTIVE_SAMPLER:
        return parse_sampler_line(line, &next->sampler);
    case DIRECTIVE_RESOURCE:
        return parse_resource_line(line, &next->resource, NULL);
    case DIRECTIVE_SHADER:
        if (next->shader.is_none)
            return fail(line->why, "a section that takes a shader away has no text");
        if (next->shader.form == SOURCE_FILE)
            return fail(line->why, "a shader that comes from a file has no text here");
        if (next->shader.form == SOURCE_HEX)
            return parse_hex_line(line, NULL, &count);
        break;
    default:
        break;
    }
    take_rest(line);
    return true;
}

static bool parse_section(script_reader *reader, scanner *heading, directive *next) {
    reader->section = OUTSIDE_SECTIONS;
    accept_symbol(heading, "[");
    if (!heading->rest.length || heading->rest.start[--heading->rest.length] != ']')
        return fail(heading->why, "expected ']' at the end of the line") || fail_at_token(heading);
    if (!parse_heading(reader, heading, next) || !expect_end(heading))
        return fail_at_token(heading);
    if (reader->section != OUTSIDE_SECTIONS)
        return true;
    text_span body = reader->rest;
    if (next->kind == DIRECTIVE_STREAMS) {
        next->streams = body;
        return parse_streams(reader, &(script_streams){0}, heading->why);
    }
    for (scanner line; take_line(reader, true, &line, heading->why);)
        if (!parse_body_line(&line, next) || !expect_end(&line))
            return fail_at_token(&line);
    body.length -= reader->rest.length;
    if (next->kind == DIRECTIVE_SHADER && next->shader.form != SOURCE_FILE)
        next->shader.text = body;
    if (next->kind == DIRECTIVE_RESOURCE)
        next->resource.body = body;
    return true;
}

static bool parse_line(const script_reader *reader, scanner *line, directive *next) {
    if (reader->section == OUTSIDE_SECTIONS)
        return fail(line->why, "expected a section, such as [pixel shader asm] or [test]");
    return (reader->section == IN_TEST ? parse_test_line : parse_layout_line)(line, next) &&
           expect_end(line);
}

bool script_next(script_reader *reader, directive *next, diagnostic *why) {
    for (scanner line;;) {
        memset(next, 0, sizeof *next);
        next->models = ALL_MODELS;
        if (!take_line(reader, false, &line, why))
            return true;
        next->line = line.number;
        next->text = span_trim(line.line);
        if (line.line.start[0] != '[')
            return parse_line(reader, &line, next) || fail_at_token(&line);
        if (!parse_section(reader, &line, next))
            return false;
        if (next->kind != DIRECTIVE_END)
            return true;
    }
}

bool script_is_empty(text_span text) {
    script_reader reader = {.rest = text};
    scanner line;
    return !take_line(&reader, false, &line, NULL);
}

bool script_check(text_span text, diagnostic *why) {
    script_reader reader = {.rest = text};
    directive next;
    while (script_next(&reader, &next, why))
        if (next.kind == DIRECTIVE_END)
            return true;
    return false;
}

bool is_script(text_span text) {
    diagnostic ignored;
    return !script_is_empty(text) && script_check(text, &ignored);
}
