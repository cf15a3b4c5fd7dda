#include "command.h"
#include "diff/comparison.h"
#include "files.h"

enum {
    DEFAULT_SIZE = 64,
    MAX_SIZE = 16384,
    /* Random constants make some loops endless, and those rounds should end quickly. */
    DEFAULT_STEP_BUDGET = 1000000
};

static bool settle_grid(comparison *self, problem *why) {
    const options *given = self->work.given;
    const stage *a = &self->work.main, *b = &self->second;
    if (a->info->stage != b->info->stage || !invocation_kind_of(a->info->stage, &self->kind) ||
        self->kind == AT_THREAD)
        return fail(why, "expected two pixel shaders or two vertex shaders, not %s and %s",
                    a->info->profile, b->info->profile);
    self->width = given->size[0] ? given->size[0] : DEFAULT_SIZE;
    self->height = given->size[1] ? given->size[1] : DEFAULT_SIZE;
    if (self->width > MAX_SIZE || self->height > MAX_SIZE)
        return fail(why, "--size: the limit is %dx%d", MAX_SIZE, MAX_SIZE);

    self->has_focus = given_place(given, self->kind, self->focus);
    bool is_inside = self->kind == AT_VERTEX
                         ? self->focus[0] < self->width * self->height
                         : self->focus[0] < self->width && self->focus[1] < self->height;
    if (!is_inside)
        return fail(why, "%s is outside the %" PRIu32 "x%" PRIu32 " that --size sets",
                    spell_invocation(self->kind, self->focus).text, self->width, self->height);
    return job_refuse_options(&self->work, self->kind == AT_VERTEX ? OPTION(PIXEL) : OPTION(VERTEX),
                              "is for shaders of another stage", why) &&
           (self->has_focus ||
            job_refuse_options(&self->work, NARROWING_OPTIONS, "needs --pixel or --vertex", why));
}

/* The other shader would get a random value in its place, and differ for that reason alone. */
static void warn_of_one_sided_names(const comparison *self) {
    for (size_t i = 0; i < self->work.binding_count; i++) {
        const binding *bound = &self->work.bindings[i];
        const stage *without = bound->is_used ? &self->work.main : &self->second;
        if (bound->kind == BINDING_NAME && bound->users == 1)
            warn(without->path,
                 "-b %s names nothing here, and so binds only the other shader; a register would "
                 "bind both",
                 bound->target);
    }
}

static void warn_of_unpaired_inputs(const comparison *self, int which) {
    const stage *shader = self->sides[which].shader;
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_input(shader->shader, i)); i++)
        if (port->is_used && self->inputs[which][i].partner == UNPAIRED && !shader->has_input[i])
            warn(shader->path, "the other shader has no input like %s (%s)",
                 spell_semantic(port).text, port->register_name);
}

static bool open_side(side *one, stage *shader, problem *why) {
    one->shader = shader;
    survey_resources(one);
    one->reach = calloc(shader->info->instructions + 1, sizeof *one->reach);
    return (one->reach || fail_memory(why)) &&
           (!weft_listing_create(shader->shader, &one->listing, &why->error) ||
            blame(why, shader->path));
}

static bool open_comparison(comparison *self, weft_context *context, const options *given,
                            problem *why) {
    stage *a = &self->work.main, *b = &self->second;
    if (!job_open(&self->work, context, given, given->files.items[0], why) ||
        !job_open_stage(&self->work, given->files.items[1], b, why) || !settle_grid(self, why) ||
        !open_side(&self->sides[0], a, why) || !open_side(&self->sides[1], b, why))
        return false;
    pair_ports(weft_shader_input, a, b, self->inputs);
    pair_ports(weft_shader_output, a, b, self->outputs);
    for (int which = 0; which < SIDES; which++)
        warn_of_unpaired_inputs(self, which);
    warn_of_one_sided_names(self);
    job_warn_unused(&self->work);
    job_note_unread_files(&self->work);
    return survey_constants(self, why);
}

static void close_side(side *one) {
    for (uint32_t slot = 0; slot < TEXTURE_SLOTS; slot++)
        weft_texture_destroy(one->textures[slot]);
    for (uint32_t slot = 0; slot < UAV_SLOTS; slot++)
        weft_texture_destroy(one->uavs[slot]);
    free(one->reach);
    free(one->has_namesake);
    free(one->inputs);
    free(one->outputs);
    free(one->discarded);
}

static void close_comparison(comparison *self) {
    for (int which = 0; which < SIDES; which++)
        weft_listing_destroy(self->sides[which].listing);
    stage_close(&self->second);
    job_close(&self->work);
    for (int which = 0; which < SIDES; which++)
        close_side(&self->sides[which]);
    free(self->found.heat);
}

/* `*path` stays NULL without -o. */
static bool prepare_heat_map(comparison *self, const char **path, problem *why) {
    const options *given = self->work.given;
    if (!given->outputs.count)
        return true;
    if (!options_single_output(given, path, why) ||
        !options_check_stdout(given, "the verdict", why) ||
        !options_plan_image(given, *path, WEFT_FORMAT_R8G8B8A8_UNORM, why))
        return false;
    self->found.heat = calloc((size_t)self->width * self->height, sizeof *self->found.heat);
    return self->found.heat || fail_memory(why);
}

static exit_status compare(weft_context *context, const options *given, problem *why) {
    comparison *self = calloc(1, sizeof *self);
    if (!self) {
        describe_problem(why, "out of memory");
        return EXIT_BAD_INPUT;
    }
    const char *map = NULL;
    bool ok = open_comparison(self, context, given, why) && prepare_heat_map(self, &map, why) &&
              check_warnings(why) && run_rounds(self, why);
    if (ok)
        warn_of_blind_spots(self);
    ok = ok && check_warnings(why) && (!map || save_heat_map(self, map, why)) &&
         report_findings(self, why);
    exit_status status = !ok                          ? EXIT_BAD_INPUT
                         : self->found.has_difference ? EXIT_MISMATCH
                                                      : EXIT_OK;
    close_comparison(self);
    free(self);
    return status;
}

/* One thread is plenty, and keeps the order of writes to UAVs the same for both shaders. */
static exit_status diff(weft_context *usual, const options *given, problem *why) {
    weft_context_desc settings = *weft_context_describe(usual);
    settings.threads = 1;
    if (!(given->given & OPTION(STEP_BUDGET)))
        settings.step_budget = DEFAULT_STEP_BUDGET;
    weft_context *context;
    if (weft_context_create(&settings, &context, &why->error))
        return EXIT_BAD_INPUT;
    exit_status status = compare(context, given, why);
    weft_context_destroy(context);
    return status;
}

const command diff_command = {
    .name = "diff",
    .usage = "A B [OPTION]...",
    .summary = "Check that two pixel or vertex shaders give the same results",
    .details =
        "Runs both on the same bindings, with random textures, constants and inputs for whatever\n"
        "-b leaves unbound. Here --size defaults to 64x64 and --step-budget to 1M. -o writes a\n"
        "heat map. --pixel or --vertex compares that invocation alone, and prints both traces.\n"
        "It needs only one thread, however many --threads allows.\n",
    .example = "weft diff original.cso patched.asm --tolerance 1e-6 -o heat.png",
    .min_files = 2,
    .max_files = 2,
    .accepted = OPTION(BIND) | IMAGE_OPTIONS | OPTION(SIZE) | OPTION(TOLERANCE) | OPTION(SEED) |
                OPTION(ROUNDS) | OPTION(PIXEL) | OPTION(VERTEX) | OPTION(JSON) | NARROWING_OPTIONS |
                HLSL_OPTIONS | CONTEXT_OPTIONS,
    .run = diff,
};
