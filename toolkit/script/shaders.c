#include "job/includes.h"
#include "job/load.h"
#include "script/runner.h"

/* Blanks the script's own comments, keeping their lines. */
static bool copy_text(text_span text, blob *copy, diagnostic *why) {
    if (!(copy->data = calloc(text.length + 2, 1)))
        return fail_memory(why);
    copy->size = 0;
    for (text_span line; text.length && span_split(&text, '\n', &line);) {
        if (line.length && line.start[0] != '%') {
            memcpy(copy->data + copy->size, line.start, line.length);
            copy->size += line.length;
        }
        copy->data[copy->size++] = '\n';
    }
    return true;
}

static bool read_source(const toolkit_host *host, const script_shader *shader, const char *path,
                        blob *source, diagnostic *why) {
    const shader_section *section = &shader->section;
    switch (section->form) {
    case SOURCE_FILE:
        return read_text_file(host, path, WEFT_MAX_SHADER_BYTES, source, why);
    case SOURCE_HEX:
        source->size = hex_words(section, NULL) * sizeof(uint32_t);
        if (!(source->data = calloc(source->size + 1, 1)))
            return fail_memory(why);
        hex_words(section, (uint32_t *)(void *)source->data);
        return true;
    default:
        return copy_text(section->text, source, why);
    }
}

/* The line with the compiler's first error, as vkd3d or fxc marks one; else its first line. */
static text_span first_error(const char *messages) {
    const char *at = strstr(messages, ": E");
    at = at ? at : strstr(messages, ": error");
    at = at ? at : messages;
    while (at > messages && at[-1] != '\n')
        at--;
    return (text_span){at, strcspn(at, "\r\n")};
}

/* Replaces the source with its bytecode. SKIPPED means that the compiler refused it. */
static outcome compile(runner *self, script_shader *shader, const char *path, const char *entry,
                       blob *source, diagnostic *why) {
    weft_stage which = shader->section.stage;
    bool is_file = shader->section.form == SOURCE_FILE;
    /* A section that [require] moves to the other kind of compiler may go without. */
    bool is_dxil = self->model >= MODEL_6_0;
    if (is_dxil != (self->preferred_model >= MODEL_6_0) &&
        !hlsl_find_compiler(self->host, self->compilers, is_dxil ? BYTECODE_DXIL : BYTECODE_DXBC,
                            why)) {
        shader->lacks_compiler = shader->is_compiled = true;
        shader->compiled_model = self->model;
        snprintf(shader->refusal, sizeof shader->refusal, "needs %s",
                 is_dxil ? "DXC, for model 6" : "vkd3d-compiler or fxc, for a model below 6");
        return SKIPPED;
    }
    bool has_direct3d9_form = which == WEFT_STAGE_PIXEL || which == WEFT_STAGE_VERTEX;
    bool tessellates = which == WEFT_STAGE_HULL || which == WEFT_STAGE_DOMAIN;
    const char *version = model_name(
        has_direct3d9_form ? self->model : MAX(self->model, tessellates ? MODEL_5_0 : MODEL_4_0));
    char profile[16];
    snprintf(profile, sizeof profile, "%s_%c_%c", stage_row_of(which)->prefix, version[0],
             version[2]);
    hlsl_source request = {.text = {source->data, source->size},
                           .path = path,
                           .first_line = is_file ? 1 : shader->line + 1,
                           .is_whole_file = is_file,
                           .profile = profile,
                           .entry = entry ? entry : "main",
                           .flags = self->require.hlsl_flags,
                           .options = self->desc->options};
    /* vkd3d's tests are written for fxc, whatever the model. */
    if (!is_file && !self->require.is_current_hlsl)
        request.flags |= HLSL_LIKE_FXC;
    hlsl_result result;
    bool ok = hlsl_compile(self->host, self->compilers, &request, &result, why);
    shader->is_compiled = ok;
    shader->compiled_model = self->model;
    shader->compiled_flags = self->require.hlsl_flags;
    if (ok && !result.bytecode.data) {
        text_span line = first_error(result.messages.data);
        span_take_prefix(&line, path);
        span_take_prefix(&line, ":");
        snprintf(shader->refusal, sizeof shader->refusal,
                 "the compiler cannot compile it as %s: %.*s", profile, (int)MIN(line.length, 240),
                 line.start);
    }
    free(result.messages.data);
    free(source->data);
    *source = result.bytecode;
    return !ok ? BROKEN : source->data ? PASSED : SKIPPED;
}

/* Where a shader's text is, for its warnings. */
typedef struct source_location {
    const toolkit_host *host;
    const char *path;
    uint32_t lines_before;
} source_location;

static void on_warning(void *user, const weft_error *warning) {
    const source_location *location = user;
    weft_error moved = *warning;
    moved.line += location->lines_before;
    forward_warning(location->host, location->path, &moved);
}

static outcome load_entry(runner *self, script_shader *shader, const weft_container *container,
                          const char *path, const char *part, diagnostic *why) {
    selection selected;
    uint32_t index;
    weft_shader_desc desc = {.warn = forward_file_warning,
                             .user = &(warning_sink){self->host, path}};
    if (!select_entries(container, part, &selected, why) ||
        !choose_entry(&selected, stage_row_of(shader->section.stage)->prefix, &index, why))
        return BROKEN;
    if (!weft_container_load(container, index, &desc, &shader->built, &why->error))
        return PASSED;
    set_error_source(why, path);
    return FAILED;
}

static outcome load(runner *self, script_shader *shader, const char *path, const char *entry,
                    diagnostic *why) {
    source_form form = shader->section.form;
    blob source = {0};
    outcome result = read_source(self->host, shader, path, &source, why) ? PASSED : BROKEN;
    weft_container *container = NULL;
    if (result == PASSED && form == SOURCE_FILE &&
        !open_container(self->host, path, source, &container, why)) {
        set_error_source(why, path);
        result = FAILED;
    }
    if (container) {
        result = load_entry(self, shader, container, path, entry, why);
        weft_container_destroy(container);
        free(source.data);
        return result;
    }
    if (result == PASSED &&
        (form == SOURCE_HLSL || (form == SOURCE_FILE && is_hlsl_file(path, source))))
        result = compile(self, shader, path, entry, &source, why);
    else if (result == PASSED && !refuse_part(entry, why))
        result = BROKEN;
    source_location location = {self->host, path, form == SOURCE_FILE ? 0 : shader->line};
    weft_shader_desc desc = {
        .data = source.data, .size = source.size, .warn = on_warning, .user = &location};
    load_settings settings = {path, self->desc->options};
    if (result == PASSED &&
        !load_with_includes(self->host, &settings, &desc, &shader->built, why)) {
        why->error.line += location.lines_before;
        set_error_source(why, path);
        result = FAILED;
    }
    free(source.data);
    return result;
}

static outcome load_section(runner *self, script_shader *shader, diagnostic *why) {
    if (shader->section.form != SOURCE_FILE)
        return load(self, shader, self->path, NULL, why);
    char *path = path_beside(self->path, shader->section.text);
    outcome result =
        path || fail_memory(why) ? load(self, shader, path, split_file_part(path), why) : BROKEN;
    free(path);
    return result;
}

static bool holds_hlsl(const runner *self, const shader_section *section) {
    if (section->form != SOURCE_FILE)
        return section->form == SOURCE_HLSL;
    char *path = path_beside(self->path, section->text);
    if (path)
        split_file_part(path);
    bool is_found = path && names_hlsl(self->host, path);
    free(path);
    return is_found;
}

model choose_preferred_model(const runner *self, text_span text) {
    static const model by_number[] = {[3] = MODEL_3_0, MODEL_4_0, MODEL_5_0, MODEL_6_0};
    if (self->desc->shader_model)
        return by_number[self->desc->shader_model];
    script_reader reader = {.rest = text};
    diagnostic ignored;
    for (directive next; script_next(&reader, &next, &ignored) && next.kind != DIRECTIVE_END;)
        if (next.kind == DIRECTIVE_SHADER && holds_hlsl(self, &next.shader))
            return hlsl_default_bytecode(self->host, self->compilers) == BYTECODE_DXIL ? MODEL_6_0
                                                                                       : MODEL_4_0;
    return MODEL_4_0;
}

outcome build_shader(runner *self, weft_stage which, diagnostic *why) {
    script_shader *shader = &self->shaders[which];
    if (shader->section.refused >> self->model & 1) {
        set_error(why, "the shader at line %" PRIu32 " is marked as one that does not compile",
                  shader->line);
        return SKIPPED;
    }
    if (shader->is_compiled && (shader->compiled_model != self->model ||
                                shader->compiled_flags != self->require.hlsl_flags)) {
        weft_shader_destroy(shader->built);
        *shader = (script_shader){.section = shader->section, .line = shader->line};
    }
    outcome result = shader->built        ? PASSED
                     : shader->refusal[0] ? SKIPPED
                                          : load_section(self, shader, why);
    if (result == SKIPPED) {
        set_error(why, "%s", shader->refusal);
        return shader->lacks_compiler || shader->section.todo >> self->model & 1 ? SKIPPED : FAILED;
    }
    if (result == PASSED && weft_shader_describe(shader->built)->stage != which) {
        set_error(why, "the section at line %" PRIu32 " is for %s, but holds %s", shader->line,
                  stage_row_of(which)->prefix, weft_shader_describe(shader->built)->profile);
        return FAILED;
    }
    return result;
}

/* As against a lack of memory or a fault in Weft, which say nothing of the shader. */
static bool is_refusal(weft_status status) {
    return status >= WEFT_ERROR_ARGUMENT && status <= WEFT_ERROR_LIMIT;
}

outcome check_refusal(runner *self, weft_stage which, diagnostic *why) {
    script_shader *shader = &self->shaders[which];
    text_span rule = shader->section.rule;
    outcome result = load_section(self, shader, why);
    if (result == BROKEN)
        return BROKEN;
    if (shader->lacks_compiler) {
        set_error(why, "%s", shader->refusal);
        return SKIPPED;
    }
    if (result == FAILED && !is_refusal(why->error.status))
        return FAILED;
    if (result == PASSED)
        set_error(why, "the shader was accepted, but is marked fail");
    else if (result == FAILED && rule.length && !span_is(rule, why->error.rule))
        set_error(why, "expected rule " SPAN_FORMAT ", got [%s] %s", SPAN_ARGUMENTS(rule),
                  why->error.rule, why->error.message);
    else
        return PASSED;
    return FAILED;
}
