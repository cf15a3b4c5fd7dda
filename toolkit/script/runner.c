#include "script/runner.h"

void warn_at_line(const runner *self, uint32_t line, const char *message) {
    weft_error warning = {.line = line};
    snprintf(warning.message, sizeof warning.message, "%s", message);
    forward_warning(self->host, self->path, &warning);
}

/* The preferred model, or the nearest to it that the script allows. */
static void apply_requirement(runner *self, requirement require) {
    model preferred = self->preferred_model, chosen = MODEL_COUNT;
    for (model each = 0; each < MODEL_COUNT; each++)
        if (require.models >> each & 1 && (each <= preferred || chosen == MODEL_COUNT))
            chosen = each;
    if (chosen == MODEL_COUNT)
        require.skip_reason = "[require] allows no shader model";
    self->model = chosen == MODEL_COUNT ? preferred : chosen;
    self->require = require;
    self->is_link_reported = false;
}

static void report_probe(runner *self, uint32_t line, outcome result, const char *message) {
    text_span command = line == self->last.line ? self->last.command : self->command;
    self->desc->on_probe(self->desc->user, &(probe_report){line, command, result, message});
}

static void report_last_draw(runner *self, uint32_t line) {
    draw_result *last = &self->last;
    char message[400];
    snprintf(message, sizeof message, "nothing ran at line %" PRIu32 ": %s", last->line,
             last->why.error.message);
    report_probe(self, line, last->outcome,
                 last->outcome == FAILED ? message : last->why.error.message);
    last->is_counted = true;
}

/* A draw that fails counts once even if no probe looks at it. */
static void finish_last_draw(runner *self) {
    if (self->last.outcome == FAILED && !self->last.is_counted)
        report_last_draw(self, self->last.line);
    self->last.outcome = PASSED;
}

/* An error that has no location of its own gets the script's. */
static void default_to_script_line(const runner *self, uint32_t line, diagnostic *why) {
    if (!why->source[0] && !why->error.line)
        why->error.line = line;
    set_error_source(why, self->path);
}

static bool execute(runner *self, const directive *line, diagnostic *why) {
    finish_last_draw(self);
    draw_result *last = &self->last;
    *last = (draw_result){.line = line->line, .command = self->command};
    last->outcome =
        (line->kind == DIRECTIVE_DRAW ? run_draw : run_dispatch)(self, line, &last->why);
    if (last->outcome != PASSED)
        excuse_bindings(self);
    if (self->spoiled_by.outcome != FAILED)
        self->spoiled_by = *last;
    if (last->outcome == BROKEN) {
        *why = last->why;
        return false;
    }
    if (last->outcome == FAILED) {
        default_to_script_line(self, line->line, &last->why);
        if (self->desc->on_draw_error)
            self->desc->on_draw_error(self->desc->user, &last->why);
    }
    return true;
}

static bool report_check(runner *self, const directive *line, outcome result, diagnostic *why) {
    if (result == BROKEN)
        return false;
    char message[400];
    snprintf(message, sizeof message, "%s%s", why->error.message,
             result == FAILED && line->todo >> self->model & 1 ? " (marked todo)" : "");
    report_probe(self, line->line, result, message);
    return true;
}

static bool check_probe(runner *self, const directive *line, diagnostic *why) {
    if (self->require.skip_reason)
        report_probe(self, line->line, SKIPPED, self->require.skip_reason);
    else if (self->last.outcome != PASSED)
        report_last_draw(self, line->line);
    else
        return report_check(self, line, run_probe(self, &line->probe, why), why);
    return true;
}

/* A file that is not saved counts as a probe that did not pass. */
static bool save(runner *self, const directive *line, diagnostic *why) {
    if (self->require.skip_reason)
        return check_probe(self, line, why);
    outcome result = save_resource(self, line, why);
    self->last.is_counted = true;
    return result == PASSED || report_check(self, line, result, why);
}

static bool declare_shader(runner *self, const directive *line, diagnostic *why) {
    const shader_section *section = &line->shader;
    script_shader *shader = &self->shaders[section->stage];
    weft_shader_destroy(shader->built);
    *shader = (script_shader){.section = *section, .line = section->is_none ? 0 : line->line};
    self->is_link_reported = false;
    /* Whether HLSL is refused is the compiler's affair; whether anything else is, is Weft's. */
    if (section->form == SOURCE_HLSL || !(section->refused >> self->model & 1) ||
        self->require.skip_reason)
        return true;
    return report_check(self, line, check_refusal(self, section->stage, why), why);
}

static void set_uniform(runner *self, uint32_t first, const numbers *values) {
    uint32_t count = values->count * (uint32_t)scalar_size(values->type) / 4;
    memcpy(&self->uniforms[first], values->narrow.u, count * sizeof(uint32_t));
    memset(&self->has_uniform[first], true, count);
    self->uniform_count = MAX(self->uniform_count, first + count);
}

static void set_state(runner *self, const directive *line) {
    weft_draw_desc *state = &self->state;
    switch (line->kind) {
    case DIRECTIVE_NEW_LAYOUT:
        self->layout_count = 0;
        self->is_link_reported = false;
        break;
    case DIRECTIVE_UNIFORM:
        set_uniform(self, line->index, &line->uniform);
        break;
    case DIRECTIVE_DEPTH:
        state->depth.depth_compare = line->depth;
        break;
    case DIRECTIVE_DEPTH_BOUNDS:
        state->depth.has_depth_bounds = true;
        state->depth.min_depth_bound = line->bounds[0];
        state->depth.max_depth_bound = line->bounds[1];
        break;
    case DIRECTIVE_SAMPLE_MASK:
        state->blend.unwritten_samples = ~line->sample_mask;
        break;
    case DIRECTIVE_VIEWPORT:
        self->viewports[line->index] = line->viewport;
        state->raster.viewports = self->viewports;
        state->raster.viewport_count = MAX(state->raster.viewport_count, line->index + 1);
        break;
    default:
        break;
    }
}

static bool run_directive(runner *self, const directive *line, diagnostic *why) {
    /* As in vkd3d, a requirement that is not met stops resources and [test] lines alone. */
    bool is_conditional = line->kind == DIRECTIVE_RESOURCE || line->kind >= DIRECTIVE_UNIFORM;
    if (!(line->models >> self->model & 1) ||
        (self->require.skip_reason && is_conditional && line->kind != DIRECTIVE_PROBE &&
         line->kind != DIRECTIVE_SAVE)) {
        if (line->kind == DIRECTIVE_DRAW || line->kind == DIRECTIVE_DISPATCH)
            excuse_bindings(self);
        return true;
    }
    switch (line->kind) {
    case DIRECTIVE_REQUIRE:
        apply_requirement(self, line->require);
        return true;
    case DIRECTIVE_STATE:
        return parse_render_state(line->state, &self->render, why);
    case DIRECTIVE_SHADER:
        return declare_shader(self, line, why);
    case DIRECTIVE_RESOURCE:
        return declare_resource(self, &line->resource, why);
    case DIRECTIVE_SAMPLER:
        return declare_sampler(self, line, why);
    case DIRECTIVE_STREAMS:
        return parse_streams(&(script_reader){.rest = line->streams}, &self->streams, why);
    case DIRECTIVE_LAYOUT_ELEMENT:
        if (self->layout_count == LAYOUT_ELEMENTS)
            return fail(why, "an input layout has at most %d elements", LAYOUT_ELEMENTS);
        self->layout[self->layout_count++] = line->element;
        return true;
    case DIRECTIVE_BIND:
        return add_binding(self, line, why);
    case DIRECTIVE_CLEAR:
        return clear_resource(self, line->clear.target, &line->clear.values, why);
    case DIRECTIVE_COPY:
        return copy_resource(self, line->copy[0], line->copy[1], why);
    case DIRECTIVE_GENERATE_MIPS:
        return generate_resource_mips(self, line->mips_of, why);
    case DIRECTIVE_DRAW:
    case DIRECTIVE_DISPATCH:
        return execute(self, line, why);
    case DIRECTIVE_PAD:
        return pad_targets(self, line->padding, why);
    case DIRECTIVE_SAVE:
        return save(self, line, why);
    case DIRECTIVE_PROBE:
        return check_probe(self, line, why);
    default:
        set_state(self, line);
        return true;
    }
}

static bool run_directives(runner *self, text_span text, diagnostic *why) {
    script_reader reader = {.rest = text};
    apply_requirement(self, (requirement){.models = ALL_MODELS});
    for (directive next; script_next(&reader, &next, why);) {
        if (next.kind == DIRECTIVE_END)
            return true;
        why->source[0] = 0;
        self->command = next.text;
        self->done = 1 - (double)reader.rest.length / (double)text.length;
        if (!run_directive(self, &next, why) || !report_progress(self->host, self->done, why)) {
            default_to_script_line(self, next.line, why);
            break;
        }
    }
    return false;
}

static void close_runner(runner *self) {
    finish_last_draw(self);
    drop_all_bindings(self);
    for (size_t i = 0; i < STAGE_COUNT; i++)
        weft_shader_destroy(self->shaders[i].built);
    release_declarations(self);
    release_charts(&self->charts);
    free(self);
}

bool check_shader_model(const toolkit_host *host, uint32_t number, diagnostic *why) {
    return !number || (number >= 3 && number <= 6) ||
           fail(why, "%s: expected 3, 4, 5 or 6, not %" PRIu32,
                setting_name(host, "shader-model").text, number);
}

static bool run_text(const toolkit_host *host, const script_desc *desc, text_span text,
                     diagnostic *why) {
    if (script_is_empty(text))
        return fail(why, "the script is empty");
    if (host->note_input)
        note_script_inputs(host, desc->path, text);
    if (!script_check(text, why))
        return false;
    runner *self = calloc(1, sizeof *self);
    if (!self)
        return fail_memory(why);
    hlsl_compilers own_compilers = {0};
    self->host = host;
    self->desc = desc;
    self->path = desc->path;
    self->compilers = desc->compilers ? desc->compilers : &own_compilers;
    self->preferred_model = choose_preferred_model(self, text);
    self->state.link = desc->link;
    self->saves = script_saves(text);
    bool ok = run_directives(self, text, why);
    if (!ok)
        excuse_bindings(self);
    close_runner(self);
    return ok;
}

bool run_script(const toolkit_host *host, const script_desc *desc, diagnostic *why) {
    blob contents = {0};
    bool ok = check_shader_model(host, desc->shader_model, why) &&
              (desc->text.start ? decode_text(desc->text, &contents, why)
                                : read_text_file(host, desc->path, SCRIPT_LIMIT, &contents, why)) &&
              run_text(host, desc, (text_span){contents.data, contents.size}, why);
    free(contents.data);
    return ok || fail_in(why, desc->path);
}
