/* Running both shaders: round by round, and within a round a band of rows at a time. */
#include "diff/uavs.h"
#include "job/pipeline.h"

enum { DEFAULT_ROUNDS = 32, BAND_INVOCATIONS = 1 << 16 };

static size_t band_count(const shader_diff *self, uint32_t rows) {
    if (self->kind != AT_PIXEL)
        return (size_t)self->width * rows;
    return (size_t)(self->width + self->width % 2) * (rows + rows % 2);
}

static uint32_t band_height(const shader_diff *self) {
    if (self->kind == AT_THREAD) /* A dispatch cannot start part of the way down. */
        return self->height;
    uint32_t rows = 1;
    for (const side *one = self->sides; one < self->sides + SIDES; one++)
        rows = MAX(rows, MAX(input_rows(one), output_rows(one)));
    return MIN(MAX(BAND_INVOCATIONS / rows / self->width / 2 * 2, 1), self->height);
}

static bool allocate_band(side *one, size_t count, diagnostic *why) {
    const weft_shader_info *info = one->shader->info;
    one->inputs = calloc(count * input_rows(one) * info->inputs + 1, sizeof *one->inputs);
    one->outputs = calloc(count * output_rows(one) * info->outputs + 1, sizeof *one->outputs);
    one->discarded = calloc(count, sizeof *one->discarded);
    one->emitted = calloc(count, output_rows(one));
    return (one->inputs && one->outputs && one->discarded && one->emitted) || fail_memory(why);
}

/* The band's first invocation that is selected; its count if there is none. */
static size_t first_selected(const shader_diff *self, invocation_id focus, const band *rows) {
    size_t n = 0;
    for (uint32_t x, y; n < rows->count; n++) {
        locate_invocation(self, rows, n, &x, &y);
        if (is_selected(self, focus, x, y))
            break;
    }
    return n;
}

/* Moves on to the next band with an invocation that is selected. `rows` starts as {seed}. */
static bool next_band(const shader_diff *self, invocation_id focus, band *rows) {
    while ((rows->top += rows->rows) < self->height) {
        rows->rows = MIN(band_height(self), self->height - rows->top);
        rows->count = band_count(self, rows->rows);
        if (first_selected(self, focus, rows) < rows->count)
            return true;
    }
    return false;
}

static weft_invoke_desc describe_invoke(const shader_diff *self, const side *one,
                                        const band *rows) {
    return (weft_invoke_desc){stage_program(one->shader),
                              rows->count,
                              one->inputs,
                              one->outputs,
                              one->discarded,
                              one->emitted,
                              self->desc.state ? &self->desc.state->direct3d9 : NULL};
}

/* Call record_close whatever the result. */
static weft_status record(const shader_diff *self, const side *one, const band *rows,
                          invocation_id at, const trace_filter *filter, trace_record *trace,
                          diagnostic *why) {
    weft_trace_desc watch;
    if (!record_open(trace, one->shader, at, filter, &watch, why))
        return WEFT_ERROR_MEMORY;
    watch.place[0] = (uint32_t)first_selected(self, at, rows);
    watch.place[1] = one->shader->info->stage == WEFT_STAGE_HULL ? watch.place[1] : 0;
    weft_invoke_desc desc = describe_invoke(self, one, rows);
    weft_status status = weft_trace_invoke(&desc, &watch, &why->error);
    return status || record_finish(trace, why) ? status : WEFT_ERROR_MEMORY;
}

static weft_status invoke_and_explain(const shader_diff *self, const side *one, const band *rows,
                                      diagnostic *why) {
    trace_record trace = {0};
    weft_status status = record(self, one, rows, self->desc.focus, &self->desc.filter, &trace, why);
    if (!status)
        self->desc.on_trace(self->desc.user, &trace);
    record_close(&trace);
    return status;
}

/* Enough groups for the size. */
static weft_status dispatch(const shader_diff *self, const side *one, const weft_trace_desc *trace,
                            diagnostic *why) {
    const uint32_t *group = one->shader->info->group_size;
    uint32_t groups[3] = {(self->width - 1) / group[0] + 1, (self->height - 1) / group[1] + 1, 1};
    return pipeline_dispatch(one->shader, groups, &(run_hooks){.trace = trace}, &why->error);
}

/* Tracing is slower, so it stops once every instruction has been executed. */
static weft_status invoke(const shader_diff *self, const side *one, const band *rows,
                          diagnostic *why) {
    weft_invoke_desc desc = describe_invoke(self, one, rows);
    if (has_focus(self) && self->desc.on_trace)
        return invoke_and_explain(self, one, rows, why);
    uint32_t count = one->shader->info->instructions;
    bool is_covered = memchr(one->reach, WEFT_REACH_EXECUTED, count) &&
                      !memchr(one->reach, WEFT_REACH_MISSED, count);
    const weft_trace_desc *trace = is_covered ? NULL : &(weft_trace_desc){.reach = one->reach};
    if (self->kind == AT_THREAD)
        return dispatch(self, one, trace, why);
    return trace ? weft_trace_invoke(&desc, trace, &why->error) : weft_invoke(&desc, &why->error);
}

/* Outrunning the budget is an outcome, not an error. */
static bool run_side(shader_diff *self, int which, const band *rows, uav_copies *uavs,
                     bool *is_over_budget, diagnostic *why) {
    const side *one = &self->sides[which];
    if (!copy_uavs(one->shader, uavs, why))
        return false;
    weft_status status = invoke(self, one, rows, why);
    swap_uavs(uavs);
    *is_over_budget = status == WEFT_ERROR_BUDGET;
    return !status || *is_over_budget || fail_in(why, one->shader->path);
}

static bool run_band(shader_diff *self, const band *rows, bool is_over_budget[SIDES],
                     diagnostic *why) {
    uav_copies uavs[SIDES] = {0};
    if (self->kind != AT_THREAD)
        randomize_inputs(self, rows);
    bool ok = run_side(self, 0, rows, &uavs[0], &is_over_budget[0], why) &&
              run_side(self, 1, rows, &uavs[1], &is_over_budget[1], why);
    if (ok && !is_over_budget[0] && !is_over_budget[1]) {
        if (self->kind == AT_THREAD)
            self->found.compared += rows->count;
        else
            compare_outputs(self, rows);
        compare_uavs(self, rows->seed, uavs);
    }
    release_uav_copies(&uavs[0]);
    release_uav_copies(&uavs[1]);
    return ok;
}

static bool randomize_bindings(shader_diff *self, uint64_t seed, diagnostic *why) {
    for (int which = 0; which < SIDES; which++)
        if (!randomize_constants(self, which, seed, why) ||
            !randomize_resources(self, which, seed, why))
            return false;
    return true;
}

static bool run_round(shader_diff *self, uint64_t seed, diagnostic *why) {
    if (!randomize_bindings(self, seed, why))
        return false;
    bool is_over_budget[SIDES] = {false};
    for (band rows = {seed};
         !is_over_budget[0] && !is_over_budget[1] && next_band(self, self->desc.focus, &rows);)
        if (!run_band(self, &rows, is_over_budget, why))
            return false;
    self->found.rounds++;
    self->found.endless_rounds += is_over_budget[0] && is_over_budget[1];
    if (is_over_budget[0] != is_over_budget[1]) {
        short_string budget = setting_name(&self->host, "step-budget");
        short_string texts[] = {string_printf("within %s", budget.text),
                                string_printf("beyond %s", budget.text)};
        note_difference(
            self, &(difference){seed, .what = {"looping"},
                                .values = {texts[is_over_budget[0]], texts[is_over_budget[1]]}});
    }
    return true;
}

bool run_rounds(shader_diff *self, diagnostic *why) {
    const diff_desc *desc = &self->desc;
    uint32_t rounds = desc->rounds ? desc->rounds : has_focus(self) ? 1 : DEFAULT_ROUNDS;
    size_t count = band_count(self, band_height(self));
    bool ok = self->kind == AT_THREAD || (allocate_band(&self->sides[0], count, why) &&
                                          allocate_band(&self->sides[1], count, why));
    for (uint32_t round = 0; ok && round < rounds; round++)
        ok = run_round(self, desc->seed + round, why) &&
             report_progress(&self->host, (round + 1.0) / rounds, why);
    /* With nothing compared, `why` still holds the last error about the budget. */
    return ok && (self->found.compared || self->found.has_difference ||
                  fail_in(why, self->sides[1].shader->path));
}

bool trace_first_difference(shader_diff *self, diagnostic *why) {
    difference *first = &self->found.first;
    band rows = {first->seed};
    if (first->at.kind == AT_NONE || !next_band(self, first->at, &rows))
        return true;
    if (!randomize_bindings(self, first->seed, why))
        return false;
    randomize_inputs(self, &rows);
    for (int which = 0; which < SIDES; which++) {
        const side *one = &self->sides[which];
        uav_copies uavs = {0};
        weft_status status = WEFT_ERROR_MEMORY;
        if (copy_uavs(one->shader, &uavs, why)) {
            status = record(self, one, &rows, first->at, &(trace_filter){0},
                            &self->first_traces[which], why);
            swap_uavs(&uavs);
        }
        release_uav_copies(&uavs);
        if (status) /* A trace takes more steps than a run, and the verdict stands without it. */
            return status == WEFT_ERROR_BUDGET || fail_in(why, one->shader->path);
    }
    return find_divergence(self->first_traces, &self->first_ending, &first->divergence, why);
}
