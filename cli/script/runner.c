#include "script/runner.h"

#include "encoding.h"

/* The preferred model, or the nearest to it that the script allows and Weft runs. */
static void apply_requirement(runner *self, requirement require) {
    model preferred = self->suite->preferred, chosen = MODEL_COUNT;
    for (model each = 0; each < MODEL_COUNT; each++)
        if (require.models >> each & 1 && (each <= preferred || chosen == MODEL_COUNT))
            chosen = each;
    if (chosen == MODEL_COUNT)
        require.lacking = "[require] allows no shader model";
    else if (chosen >= MODEL_5_1)
        require.lacking = NEEDS_LATER_MODEL;
    self->model = chosen == MODEL_COUNT ? preferred : chosen;
    self->require = require;
}

static void record(runner *self, uint32_t line, outcome result, const char *message) {
    if (result != PASSED)
        progress_clear(&self->suite->meter);
    tally_add(&self->suite->results, self->path, line, result, message);
}

static void record_attempt(runner *self, uint32_t line) {
    attempt *last = &self->last;
    char message[400];
    snprintf(message, sizeof message, "nothing ran at line %" PRIu32 ": %s", last->line,
             last->why.error.message);
    record(self, line, last->outcome, last->outcome == FAILED ? message : last->why.error.message);
    last->is_counted = true;
}

/* A draw that fails counts once even if no probe looks at it. */
static void forget_attempt(runner *self) {
    if (self->last.outcome == FAILED && !self->last.is_counted)
        record_attempt(self, self->last.line);
    self->last.outcome = PASSED;
}

/* A problem that has no place of its own gets the script's. */
static void place_at(const runner *self, uint32_t line, problem *why) {
    if (!why->place[0] && !why->error.line)
        why->error.line = line;
    locate_problem(why, self->path);
}

static bool execute(runner *self, const step *line, problem *why) {
    forget_attempt(self);
    attempt *last = &self->last;
    *last = (attempt){.line = line->line};
    last->outcome = (line->kind == STEP_DRAW ? run_draw : run_dispatch)(self, line, &last->why);
    if (last->outcome == BROKEN) {
        *why = last->why;
        return false;
    }
    if (last->outcome == FAILED) {
        place_at(self, line->line, &last->why);
        progress_clear(&self->suite->meter);
        report_error(last->why.place, &last->why.error);
    }
    return true;
}

static bool conclude(runner *self, const step *line, outcome result, problem *why) {
    if (result == BROKEN)
        return false;
    char message[400];
    snprintf(message, sizeof message, "%s%s", why->error.message,
             result == FAILED && line->todo >> self->model & 1 ? " (marked todo)" : "");
    record(self, line->line, result, message);
    return true;
}

static bool check_probe(runner *self, const step *line, problem *why) {
    if (self->require.lacking)
        record(self, line->line, SKIPPED, self->require.lacking);
    else if (self->last.outcome != PASSED)
        record_attempt(self, line->line);
    else
        return conclude(self, line, run_probe(self, &line->probe, why), why);
    return true;
}

static bool declare_shader(runner *self, const step *line, problem *why) {
    const shader_section *section = &line->shader;
    script_shader *shader = &self->shaders[section->stage];
    weft_shader_destroy(shader->built);
    *shader = (script_shader){.section = *section, .line = line->line};
    /* Whether HLSL is refused is the compiler's affair; whether anything else is, is Weft's. */
    if (section->form == SOURCE_HLSL || !(section->refused >> self->model & 1) ||
        self->require.lacking)
        return true;
    return conclude(self, line, check_refusal(self, section->stage, why), why);
}

static void set_uniform(runner *self, uint32_t first, const numbers *values) {
    uint32_t count = values->count * (uint32_t)scalar_size(values->type) / 4;
    memcpy(&self->uniforms[first], values->narrow.u, count * sizeof(uint32_t));
    memset(&self->has_uniform[first], true, count);
    self->uniform_count = MAX(self->uniform_count, first + count);
}

static void set_state(runner *self, const step *line) {
    weft_draw_desc *state = &self->state;
    switch (line->kind) {
    case STEP_SAMPLER:
        drop_bindings_of(self, BINDING_SAMPLER, line->index);
        self->samplers[line->index] = line->sampler;
        self->has_sampler[line->index] = true;
        break;
    case STEP_NEW_LAYOUT:
        self->layout_count = 0;
        break;
    case STEP_UNIFORM:
        set_uniform(self, line->index, &line->uniform);
        break;
    case STEP_DEPTH:
        state->depth.depth_compare = line->depth;
        break;
    case STEP_DEPTH_BOUNDS:
        state->depth.has_depth_bounds = true;
        state->depth.min_depth_bound = line->bounds[0];
        state->depth.max_depth_bound = line->bounds[1];
        break;
    case STEP_SAMPLE_MASK:
        state->blend.unwritten_samples = ~line->sample_mask;
        break;
    case STEP_VIEWPORT:
        self->viewports[line->index] = line->viewport;
        state->raster.viewports = self->viewports;
        state->raster.viewport_count = MAX(state->raster.viewport_count, line->index + 1);
        break;
    case STEP_FIXED_FUNCTION:
        self->fixed_function &= ~line->fixed.feature;
        self->fixed_function |= line->fixed.is_on ? line->fixed.feature : 0;
        break;
    default:
        break;
    }
}

static bool run_step(runner *self, const step *line, problem *why) {
    /* As in vkd3d, a requirement that is not met stops resources and [test] lines alone. */
    bool is_conditional = line->kind == STEP_RESOURCE || line->kind >= STEP_UNIFORM;
    if (!(line->models >> self->model & 1) ||
        (self->require.lacking && is_conditional && line->kind != STEP_PROBE))
        return true;
    switch (line->kind) {
    case STEP_REQUIRE:
        apply_requirement(self, line->require);
        return true;
    case STEP_SHADER:
        return declare_shader(self, line, why);
    case STEP_RESOURCE:
        return declare_resource(self, &line->resource, why);
    case STEP_LAYOUT_ELEMENT:
        if (self->layout_count == LAYOUT_ELEMENTS)
            return fail(why, "an input layout has at most %d elements", LAYOUT_ELEMENTS);
        self->layout[self->layout_count++] = line->element;
        return true;
    case STEP_BIND:
        return add_binding(self, line, why);
    case STEP_CLEAR:
        return clear_resource(self, line->clear.target, &line->clear.values, why);
    case STEP_COPY:
        return copy_resource(self, line->copy[0], line->copy[1], why);
    case STEP_DRAW:
    case STEP_DISPATCH:
        return execute(self, line, why);
    case STEP_PROBE:
        return check_probe(self, line, why);
    default:
        set_state(self, line);
        return true;
    }
}

static bool run_steps(runner *self, span text, problem *why) {
    script_reader reader = {.rest = text};
    apply_requirement(self, (requirement){.models = ALL_MODELS});
    for (step next; script_next(&reader, &next, why);) {
        if (next.kind == STEP_END)
            return true;
        why->place[0] = 0;
        if (!run_step(self, &next, why)) {
            place_at(self, next.line, why);
            break;
        }
    }
    return false;
}

static void close_runner(runner *self) {
    forget_attempt(self);
    drop_all_bindings(self);
    for (size_t i = 0; i < STAGE_COUNT; i++)
        weft_shader_destroy(self->shaders[i].built);
    for (size_t i = 0; i < ROLE_COUNT; i++)
        for (size_t slot = 0; slot < TEXTURE_SLOTS; slot++)
            weft_texture_destroy(self->resources[i][slot].texture);
    free(self);
}

bool run_script(suite *shared, const char *path, problem *why) {
    blob contents;
    runner *self = NULL;
    if (!read_text_file(path, SCRIPT_LIMIT, &contents, why))
        return false;
    span text = {contents.data, contents.size};
    script_note_inputs(path, text);
    bool ok = (!script_is_empty(text) || fail(why, "the script is empty")) &&
              script_check(text, why) && ((self = calloc(1, sizeof *self)) || fail_memory(why));
    if (ok) {
        self->suite = shared;
        self->path = path;
        ok = run_steps(self, text, why);
        close_runner(self);
    }
    free(contents.data);
    return ok || blame(why, path);
}
