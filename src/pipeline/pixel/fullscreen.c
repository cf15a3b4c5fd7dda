#include "pipeline/pixel/fullscreen.h"

#include "base/context.h"
#include "base/error.h"
#include "base/threads.h"
#include "exec/execution.h"
#include "ir/arithmetic.h"
#include "ir/packing.h"
#include "pipeline/geometry/link.h"
#include "pipeline/pixel/screen_tiles.h"
#include "pipeline/progress.h"
#include "pipeline/trace/trace.h"
#include "texture/view.h"

enum { INPUT_X, INPUT_Y, INPUT_OUTSIDE };
enum { OUTPUT_DROPPED, OUTPUT_WORDS };                        /* then four for each target */
enum { PARAMETER_WIDTH, PARAMETER_HEIGHT, PARAMETER_INPUTS }; /* then four for each port */

enum {
    BAND_HEIGHT = 8, /* rows in one task */
    /* Wide tiles suit the prefetcher. With loops, the lanes that must all finish together are
     * better as a square. */
    PLAIN_STRIPS = 2,
    LOOPING_STRIPS = 4
};

/* All that decides the program, besides the shader. It has no padding. */
typedef struct screen_key {
    weft_format formats[WEFT_MAX_TARGETS]; /* UNKNOWN where there is nothing to write */
    bool is_fixed[MAX_PORTS];
} screen_key;

typedef struct screen_job {
    weft_context *context;
    const weft_draw_desc *desc;
    uint32_t width, height, bands;
    screen_key key;
    screen_place place;
    tile_target targets[WEFT_MAX_TARGETS];
    execution *running;
} screen_job;

static bool follows_in_register(const weft_shader *shader, const weft_port *input) {
    uint32_t lower = (input->mask & -input->mask) - 1;
    for (uint32_t p = 0; p < shader->inputs.count; p++) {
        const weft_port *other = &shader->inputs.items[p];
        if (other->mask & lower && strcmp(other->register_name, input->register_name) == 0)
            return true;
    }
    return false;
}

/* Where an input starts in its register. In models 1 to 3 a mask shows only what is read, so it
 * tells of packing only where the register is shared. */
static uint32_t first_component(const weft_shader *shader, const weft_port *input) {
    bool is_packed = input->mask && input->system_value == WEFT_SV_NONE &&
                     (!shader->sm3 || follows_in_register(shader, input));
    return is_packed ? (uint32_t)__builtin_ctz(input->mask) : 0;
}

ir_value weft_screen_input(ir_builder *b, const weft_shader *shader, const screen_place *place,
                           uint32_t port, uint32_t component) {
    const weft_port *input = &shader->inputs.items[port];
    if (input->system_value == WEFT_SV_IS_FRONT_FACE)
        return ir_bits(b, UINT32_MAX);
    if (input->system_value == WEFT_SV_COVERAGE || input->system_value == WEFT_SV_INNER_COVERAGE)
        return ir_bits(b, 1);
    if (input->type != WEFT_TYPE_FLOAT)
        return ir_bits(b, 0);
    component -= MIN(component, first_component(shader, input));
    if (component == 3 || weft_same_semantic(input->semantic, "COLOR"))
        return ir_float(b, 1);
    if (component == 2)
        return ir_float(b, 0);
    ir_value position = component == 0 ? place->x : place->y;
    if (input->system_value == WEFT_SV_POSITION)
        return position;
    return ir_op2(b, IR_FDIV, position, component == 0 ? place->width : place->height);
}

static ir_value input_in(const screen_job *job, ir_builder *b, const screen_place *place,
                         uint32_t port, uint32_t component) {
    if (job->key.is_fixed[port])
        return ir_parameter(b, PARAMETER_INPUTS + 4 * port + component);
    return weft_screen_input(b, job->desc->pixel.shader, place, port, component);
}

static ir_value input(void *user, ir_builder *b, uint32_t port, uint32_t vertex,
                      uint32_t component) {
    const screen_job *job = user;
    (void)vertex;
    return input_in(job, b, &job->place, port, component);
}

/* The one sample, and so the centroid, is at the centre. */
static ir_value input_at(void *user, ir_builder *b, uint32_t port, uint32_t component,
                         const input_location *where) {
    const screen_job *job = user;
    screen_place place = job->place;
    if (where->kind == AT_OFFSET) {
        ir_value step = ir_float(b, 1.0f / 16);
        place.x = ir_op3(b, IR_FMA, ir_op1(b, IR_ITOF, where->offset[0]), step, place.x);
        place.y = ir_op3(b, IR_FMA, ir_op1(b, IR_ITOF, where->offset[1]), step, place.y);
    }
    return input_in(job, b, &place, port, component);
}

static void build_outputs(const screen_job *job, ir_builder *b, const shader_results *results) {
    const weft_shader *shader = job->desc->pixel.shader;
    ir_value words[4];
    ir_value dropped = results->discarded ? results->discarded : ir_bits(b, 0);
    uint32_t coverage = weft_find_output(shader, WEFT_SV_COVERAGE, 0);
    if (coverage != NO_PORT && results->outputs[coverage][0]) {
        ir_value kept = ir_by_bits(b, IR_AND, results->outputs[coverage][0], 1);
        dropped = ir_op2(b, IR_OR, dropped, ir_by_bits(b, IR_IEQ, kept, 0));
    }
    ir_output(b, OUTPUT_DROPPED, dropped);
    for (uint32_t target = 0; target < WEFT_MAX_TARGETS; target++) {
        if (job->key.formats[target] == WEFT_FORMAT_UNKNOWN)
            continue;
        weft_ir_pack_texel(b, job->desc->targets[target]->format, results->colors[target], words);
        for (uint32_t word = 0; word < 4 && words[word]; word++)
            ir_output(b, OUTPUT_WORDS + 4 * target + word, words[word]);
    }
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    screen_job *job = user;
    job->place.x = ir_by_float(b, IR_FADD, ir_op1(b, IR_ITOF, ir_input(b, INPUT_X)), 0.5f);
    job->place.y = ir_by_float(b, IR_FADD, ir_op1(b, IR_ITOF, ir_input(b, INPUT_Y)), 0.5f);
    job->place.width = ir_parameter(b, PARAMETER_WIDTH);
    job->place.height = ir_parameter(b, PARAMETER_HEIGHT);
    shader_host host = {job, input, input_at, .helpers = ir_input(b, INPUT_OUTSIDE)};
    shader_results results;
    ir_value pixel[3] = {ir_input(b, INPUT_X), ir_input(b, INPUT_Y)};
    WEFT_TRY(weft_lower_traceable(&job->desc->pixel, &host, pixel, b, &results, error));
    build_outputs(job, b, &results);
    return WEFT_OK;
}

static weft_status draw_tile(const screen_job *job, batch *lanes, const screen_tile *tile,
                             weft_error *error) {
    const tile_kernels *kernels = ISA_PICK(job->context->settings.isa, weft_tile_kernels);
    kernels->place(tile, batch_input(lanes, INPUT_X), batch_input(lanes, INPUT_Y),
                   batch_input(lanes, INPUT_OUTSIDE));
    WEFT_TRY(weft_batch_run(lanes, tile->columns * tile->strips * STRIP_LANES, error));
    for (uint32_t i = 0; i < WEFT_MAX_TARGETS; i++) {
        if (job->key.formats[i] == WEFT_FORMAT_UNKNOWN)
            continue;
        tile_target target = job->targets[i];
        target.words = lanes->outputs + OUTPUT_WORDS + 4 * i;
        kernels->store(tile, &target, lanes->outputs[OUTPUT_DROPPED]);
    }
    return WEFT_OK;
}

static weft_status draw_band(void *user, uint32_t band, uint32_t worker, weft_error *error) {
    const screen_job *job = user;
    batch *lanes = weft_execution_batch(job->running, worker);
    screen_tile tile = {.width = job->width, .height = job->height};
    tile.strips = weft_execution_has_loops(job->running) ? LOOPING_STRIPS : PLAIN_STRIPS;
    uint32_t tile_width = lanes->lanes / (tile.strips * STRIP_HEIGHT);
    uint32_t bottom = MIN((band + 1) * BAND_HEIGHT, job->height);
    for (tile.y = band * BAND_HEIGHT; tile.y < bottom; tile.y += tile.strips * STRIP_HEIGHT)
        for (tile.x = 0; tile.x < job->width; tile.x += tile_width) {
            tile.columns = (uint32_t)divide_up(MIN(tile_width, job->width - tile.x), STRIP_WIDTH);
            WEFT_TRY(draw_tile(job, lanes, &tile, error));
        }
    report_progress(job->desc->progress, job->desc->user, worker, (double)(band + 1) / job->bands);
    return WEFT_OK;
}

/* A target that the shader has no output for keeps its contents. */
static void find_targets(screen_job *job) {
    for (uint32_t i = 0; i < WEFT_MAX_TARGETS; i++) {
        const weft_view *view = job->desc->targets[i];
        if (!view || weft_find_output(job->desc->pixel.shader, WEFT_SV_TARGET, i) == NO_PORT)
            continue;
        job->key.formats[i] = view->format->format;
        job->targets[i] = (tile_target){weft_view_surface(view, 0), view->format->block_bytes};
    }
}

weft_status weft_draw_fullscreen(weft_context *context, const weft_draw_desc *desc, uint32_t width,
                                 uint32_t height, weft_error *error) {
    screen_job job = {context, desc, width, height, (uint32_t)divide_up(height, BAND_HEIGHT)};
    const weft_bindings *bindings = weft_bindings_of(&desc->pixel);
    uint32_t parameters[PARAMETER_INPUTS + 4 * MAX_PORTS] = {float_bits((float)width),
                                                             float_bits((float)height)};
    memcpy(parameters + PARAMETER_INPUTS, bindings->inputs, sizeof bindings->inputs);
    memcpy(job.key.is_fixed, bindings->has_input, sizeof job.key.is_fixed);
    find_targets(&job);
    execution_desc what = {desc->pixel, build, &job, &job.key, sizeof job.key, parameters};
    WEFT_TRY(weft_execution_begin(&what, &job.running, error));
    weft_status status = weft_run_tasks(context, job.bands, draw_band, &job, error);
    weft_execution_end(job.running);
    return status;
}
