#include "pipeline/pixel/pixel_program.h"

#include "base/error.h"
#include "ir/arithmetic.h"
#include "ir/packing.h"
#include "ir/unpacking.h"
#include "pipeline/pixel/blend.h"
#include "pipeline/pixel/fullscreen.h"
#include "pipeline/trace/trace.h"

/* After those of fixed_input. */
enum {
    PARAMETER_BLEND = 4 * MAX_PORTS,
    PARAMETER_WIDTH = PARAMETER_BLEND + 4,
    PARAMETER_HEIGHT,
    PARAMETER_COUNT
};

/* Floats, in pixels from the centre; IR_NONE at the centre itself. */
typedef struct pixel_offset {
    ir_value x, y;
} pixel_offset;

typedef struct pixel_builder {
    const pixel_recipe *recipe;
    port_values inputs;
} pixel_builder;

static bool is_at_sample(const weft_port *input) {
    return input->interpolation == WEFT_INTERPOLATION_LINEAR_SAMPLE ||
           input->interpolation == WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE;
}

static bool is_at_centroid(const weft_port *input) {
    return input->interpolation == WEFT_INTERPOLATION_LINEAR_CENTROID ||
           input->interpolation == WEFT_INTERPOLATION_NOPERSPECTIVE_CENTROID;
}

static ir_value own_sample(ir_builder *b) {
    return ir_op2(b, IR_SHR, ir_input(b, PIXEL_FRAGMENT), ir_bits(b, FRAGMENT_SAMPLE_SHIFT));
}

static ir_value from_sixteenths(ir_builder *b, ir_value sixteenths) {
    return ir_op2(b, IR_FMUL, ir_op1(b, IR_ITOF, sixteenths), ir_float(b, 1.0f / 16));
}

/* Where `mask` is set, moves the offset to that of sample `index`. */
static void choose_sample(ir_builder *b, uint32_t samples, uint32_t index, ir_value mask,
                          pixel_offset *offset) {
    int8_t position[2];
    weft_sample_position(samples, index, position);
    offset->x = ir_op3(b, IR_SELECT, mask, ir_float(b, (float)position[0] / 16), offset->x);
    offset->y = ir_op3(b, IR_SELECT, mask, ir_float(b, (float)position[1] / 16), offset->y);
}

/* An index past the last sample gives the centre. */
static pixel_offset sample_offset(ir_builder *b, const pixel_recipe *recipe, ir_value index) {
    if (recipe->samples == 1)
        return (pixel_offset){IR_NONE, IR_NONE};
    pixel_offset offset = {ir_float(b, 0), ir_float(b, 0)};
    for (uint32_t s = 0; s < recipe->samples; s++)
        choose_sample(b, recipe->samples, s, ir_op2(b, IR_IEQ, index, ir_bits(b, s)), &offset);
    return offset;
}

/* R8. A pixel with nothing covered takes the sample mask as its coverage. */
static pixel_offset centroid_offset(ir_builder *b, const pixel_recipe *recipe) {
    if (recipe->samples == 1)
        return (pixel_offset){IR_NONE, IR_NONE};
    ir_value covered = ir_input(b, PIXEL_COVERAGE);
    covered =
        ir_op3(b, IR_SELECT, weft_ir_nonzero(b, covered), covered, ir_bits(b, recipe->sample_mask));
    ir_value is_whole = ir_op2(b, IR_IEQ, covered, ir_bits(b, (1u << recipe->samples) - 1));
    ir_value lowest = ir_op2(b, IR_AND, covered, ir_op2(b, IR_ISUB, ir_bits(b, 0), covered));
    lowest = ir_op2(b, IR_ANDN, is_whole, lowest);
    pixel_offset offset = {ir_float(b, 0), ir_float(b, 0)};
    for (uint32_t s = 0; s < recipe->samples; s++)
        choose_sample(b, recipe->samples, s, ir_op2(b, IR_IEQ, lowest, ir_bits(b, 1u << s)),
                      &offset);
    return offset;
}

static ir_value moved(ir_builder *b, uint32_t input, ir_value offset) {
    return offset == IR_NONE ? ir_input(b, input) : ir_op2(b, IR_FADD, ir_input(b, input), offset);
}

/* The program's input that holds this component, or NO_WORD. */
static uint32_t source_of(const pixel_recipe *recipe, uint32_t port, uint32_t component) {
    uint32_t word = recipe->layout.inputs[port][component];
    if (word != NO_WORD)
        return PIXEL_WORDS + word;
    switch (recipe->shader->inputs.items[port].system_value) {
    case WEFT_SV_POSITION:
        return PIXEL_X + component;
    case WEFT_SV_IS_FRONT_FACE:
        return PIXEL_IS_FRONT;
    case WEFT_SV_PRIMITIVE_ID:
        return PIXEL_PRIMITIVE_ID;
    default:
        return NO_WORD;
    }
}

/* IR_NONE if it has to be interpolated anew at `offset`. */
static ir_value known_input(ir_builder *b, const pixel_recipe *recipe, uint32_t port,
                            uint32_t component, pixel_offset offset) {
    weft_system_value system_value = recipe->shader->inputs.items[port].system_value;
    if (recipe->is_fixed[port])
        return fixed_input(b, port, component);
    if (system_value == WEFT_SV_SAMPLE_INDEX)
        return own_sample(b);
    if (system_value == WEFT_SV_COVERAGE)
        return ir_input(b, PIXEL_COVERAGE);
    if (recipe->is_screen) {
        screen_place place = {moved(b, PIXEL_X, offset.x), moved(b, PIXEL_Y, offset.y),
                              ir_parameter(b, PARAMETER_WIDTH), ir_parameter(b, PARAMETER_HEIGHT)};
        return weft_screen_input(b, recipe->shader, &place, port, component);
    }
    uint32_t source = source_of(recipe, port, component);
    if (source == NO_WORD)
        return fixed_input(b, port, component);
    if (source == PIXEL_X || source == PIXEL_Y)
        return moved(b, source, source == PIXEL_X ? offset.x : offset.y);
    return offset.x == IR_NONE ? ir_input(b, source) : IR_NONE;
}

/* Sets the components of `mask`. */
static void inputs_at(ir_builder *b, const pixel_recipe *recipe, uint32_t port, uint32_t mask,
                      pixel_offset offset, ir_value values[4]) {
    ir_call call = {.service = IR_SERVICE_HOST, .arguments = {offset.x, offset.y}};
    uint32_t asked = 0;
    for (uint32_t c = 0; c < 4; c++) {
        if (mask >> c & 1 && (values[c] = known_input(b, recipe, port, c, offset)) == IR_NONE) {
            asked |= 1u << c;
            call.detail[c / 2] |= source_of(recipe, port, c) << c % 2 * 16;
        }
    }
    if (!asked)
        return;
    ir_value results[IR_MAX_RESULTS];
    weft_ir_call(b, &call, results);
    for (uint32_t c = 0; c < 4; c++)
        if (asked >> c & 1)
            values[c] = results[c];
}

static ir_value pixel_input(void *user, ir_builder *b, uint32_t port, uint32_t vertex_index,
                            uint32_t component) {
    (void)vertex_index;
    ir_value value = ((const pixel_builder *)user)->inputs[port][component];
    return value == IR_NONE ? ir_bits(b, 0) : value;
}

static ir_value pixel_input_at(void *user, ir_builder *b, uint32_t port, uint32_t component,
                               const input_location *where) {
    const pixel_recipe *recipe = ((const pixel_builder *)user)->recipe;
    pixel_offset offset;
    if (where->kind == AT_CENTROID)
        offset = centroid_offset(b, recipe);
    else if (where->kind == AT_SAMPLE)
        offset = sample_offset(b, recipe, where->sample);
    else
        offset = (pixel_offset){from_sixteenths(b, where->offset[0]),
                                from_sixteenths(b, where->offset[1])};
    ir_value values[4];
    inputs_at(b, recipe, port, 1u << component, offset, values);
    return values[component];
}

static void make_inputs(pixel_builder *builder, ir_builder *b) {
    const pixel_recipe *recipe = builder->recipe;
    for (uint32_t p = 0; p < recipe->shader->inputs.count; p++) {
        const weft_port *input = &recipe->shader->inputs.items[p];
        if (!input->is_used)
            continue;
        pixel_offset offset = {IR_NONE, IR_NONE};
        if (is_at_sample(input))
            offset = sample_offset(b, recipe, own_sample(b));
        else if (is_at_centroid(input))
            offset = centroid_offset(b, recipe);
        inputs_at(b, recipe, p, ALL_CHANNELS, offset, builder->inputs[p]);
    }
}

static uint32_t find_depth_port(const weft_shader *shader) {
    uint32_t promised = MIN(weft_find_output(shader, WEFT_SV_DEPTH_GREATER_EQUAL, 0),
                            weft_find_output(shader, WEFT_SV_DEPTH_LESS_EQUAL, 0));
    return MIN(weft_find_output(shader, WEFT_SV_DEPTH, 0), promised);
}

static ir_value output_value(ir_builder *b, shader_results *results, uint32_t port,
                             uint32_t component) {
    return word_value(b, (vertex_word){(uint8_t)port, (uint8_t)component}, &results->outputs);
}

static void write_color(ir_builder *b, const pixel_recipe *recipe, uint32_t target,
                        shader_results *results) {
    const color_output *color = &recipe->colors[target];
    blend_operands operands;
    for (uint32_t c = 0; c < 4; c++) {
        operands.source[c] = results->colors[target][c];
        operands.second_source[c] = results->colors[1][c];
        operands.constant[c] = ir_parameter(b, PARAMETER_BLEND + c);
    }
    for (uint32_t first = 0; first < color->versions * color->words; first += color->words) {
        ir_value words[4] = {IR_NONE}, blended[4];
        if (color->is_blended) {
            for (uint32_t w = 0; w < color->words; w++)
                words[w] = ir_input(b, color->first_input + first + w);
            weft_ir_unpack_texel(b, color->format, words, operands.destination);
            weft_ir_blend(b, &color->blend, color->format, &operands, blended);
        }
        weft_ir_pack_texel(b, color->format, color->is_blended ? blended : operands.source, words);
        for (uint32_t w = 0; w < color->words; w++)
            ir_output(b, color->first_output + first + w, words[w]);
    }
}

/* The first round(alpha * samples) samples. */
static ir_value coverage_of_alpha(ir_builder *b, ir_value alpha, uint32_t samples) {
    ir_value scaled = ir_op2(b, IR_FMUL, weft_ir_saturate(b, alpha), ir_float(b, (float)samples));
    ir_value count = ir_op1(b, IR_FTOI, ir_op2(b, IR_FADD, scaled, ir_float(b, 0.5f)));
    return weft_ir_not(b, ir_op2(b, IR_SHL, ir_bits(b, UINT32_MAX), count));
}

/* IR_NONE if all are. */
static ir_value kept_samples(ir_builder *b, const pixel_recipe *recipe, shader_results *results) {
    uint32_t port = weft_find_output(recipe->shader, WEFT_SV_COVERAGE, 0);
    ir_value kept = IR_NONE;
    if (port != NO_PORT)
        kept = output_value(b, results, port, 0);
    else if (recipe->alpha_to_coverage)
        kept = coverage_of_alpha(b, results->colors[0][3], recipe->samples);
    if (results->discarded == IR_NONE)
        return kept;
    return ir_op2(b, IR_ANDN, results->discarded, kept == IR_NONE ? ir_bits(b, UINT32_MAX) : kept);
}

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const pixel_program *program = user;
    const pixel_recipe *recipe = &program->recipe;
    pixel_builder builder = {recipe};
    make_inputs(&builder, b);
    ir_value live = ir_op2(b, IR_AND, ir_input(b, PIXEL_FRAGMENT), ir_bits(b, FRAGMENT_SAMPLES));
    shader_host host = {.user = &builder,
                        .input = pixel_input,
                        .input_at = pixel_input_at,
                        .helpers = ir_op2(b, IR_IEQ, live, ir_bits(b, 0)),
                        .sample_count = recipe->samples};
    shader_results results;
    ir_value pixel[3] = {ir_op1(b, IR_FTOI, ir_input(b, PIXEL_X)),
                         ir_op1(b, IR_FTOI, ir_input(b, PIXEL_Y))};
    WEFT_TRY(weft_lower_traceable(&program->source, &host, pixel, b, &results, error));
    for (uint32_t target = 0; target < WEFT_MAX_TARGETS; target++)
        if (recipe->colors[target].format)
            write_color(b, recipe, target, &results);
    if (recipe->depth_output != NO_WORD)
        ir_output(b, recipe->depth_output,
                  output_value(b, &results, find_depth_port(recipe->shader), 0));
    if (recipe->stencil_output != NO_WORD)
        ir_output(
            b, recipe->stencil_output,
            output_value(b, &results, weft_find_output(recipe->shader, WEFT_SV_STENCIL_REF, 0), 0));
    ir_value kept = kept_samples(b, recipe, &results);
    if (kept != IR_NONE)
        ir_output(b, recipe->coverage_output, kept);
    return WEFT_OK;
}

/* With every channel written, so are the bits between them, as the full-screen route does. */
static void find_written_bits(color_output *color) {
    uint32_t written = written_channels(&color->blend);
    memset(color->written_bits, written == ALL_CHANNELS ? 0xff : 0, sizeof color->written_bits);
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = color->format->channels[c];
        if (field.type != FIELD_NONE && written >> c & 1)
            color->written_bits[field.offset / 32] |= UINT32_MAX >> (32 - field.bits)
                                                                        << field.offset % 32;
    }
}

static void number_outputs(pixel_recipe *recipe, const weft_draw_desc *desc) {
    const weft_shader *shader = recipe->shader;
    uint32_t inputs = PIXEL_WORDS + recipe->layout.count, outputs = 0;
    for (uint32_t target = 0; target < WEFT_MAX_TARGETS; target++) {
        color_output *color = &recipe->colors[target];
        const weft_target_blend *blend = &desc->blend.targets[target];
        if (!desc->targets[target] || !written_channels(blend) ||
            weft_find_output(shader, WEFT_SV_TARGET, target) == NO_PORT)
            continue;
        color->format = desc->targets[target]->format;
        color->blend = *blend;
        color->is_blended = weft_blend_is_on(blend);
        color->words = (uint32_t)divide_up(color->format->block_bytes, 4);
        color->versions = color->is_blended && !recipe->is_per_sample ? recipe->samples : 1;
        color->first_input = inputs;
        color->first_output = outputs;
        inputs += color->is_blended ? color->versions * color->words : 0;
        outputs += color->versions * color->words;
        find_written_bits(color);
    }
    bool is_heeded = desc->depth_stencil && !shader->info.early_depth_stencil;
    bool has_stencil = weft_find_output(shader, WEFT_SV_STENCIL_REF, 0) != NO_PORT;
    recipe->depth_output = is_heeded && find_depth_port(shader) != NO_PORT ? outputs++ : NO_WORD;
    recipe->stencil_output = is_heeded && has_stencil ? outputs++ : NO_WORD;
    recipe->coverage_output = outputs;
}

/* Before ps_3_0, a diffuse colour that the vertex shader does not write is white. */
static bool is_white_by_default(const weft_shader *shader, uint32_t port) {
    const weft_port *input = &shader->inputs.items[port];
    return shader->info.major < 3 && input->semantic_index == 0 &&
           weft_same_semantic(input->semantic, "COLOR");
}

weft_status weft_pixel_program_begin(pixel_program *program, const weft_draw_desc *desc,
                                     const framebuffer *frame, const vertex_layout *layout,
                                     execution_host host, weft_error *error) {
    const weft_bindings *bindings = weft_bindings_of(&desc->pixel);
    memset(program, 0, sizeof *program);
    program->source = desc->pixel;
    pixel_recipe *recipe = &program->recipe;
    recipe->shader = desc->pixel.shader;
    memcpy(&recipe->layout, layout, sizeof *layout);
    recipe->is_screen = !desc->vertex.shader;
    recipe->alpha_to_coverage = desc->blend.alpha_to_coverage;
    recipe->samples = frame->samples;
    recipe->sample_mask = sample_mask_of(desc, frame);
    for (uint32_t p = 0; p < recipe->shader->inputs.count; p++) {
        const weft_port *input = &recipe->shader->inputs.items[p];
        recipe->is_fixed[p] = recipe->is_screen && bindings->has_input[p];
        if (input->is_used && (is_at_sample(input) || input->system_value == WEFT_SV_SAMPLE_INDEX))
            recipe->is_per_sample = frame->samples > 1;
    }
    number_outputs(recipe, desc);

    uint32_t parameters[PARAMETER_COUNT];
    memcpy(parameters, bindings->inputs, sizeof bindings->inputs);
    for (uint32_t p = 0; p < recipe->shader->inputs.count; p++)
        if (!bindings->has_input[p] && is_white_by_default(recipe->shader, p))
            memcpy(parameters + 4 * p, (float[]){1, 1, 1, 1}, sizeof(weft_vec4));
    memcpy(parameters + PARAMETER_BLEND, desc->blend.constant, sizeof desc->blend.constant);
    parameters[PARAMETER_WIDTH] = float_bits((float)frame->width);
    parameters[PARAMETER_HEIGHT] = float_bits((float)frame->height);
    execution_desc run = {.program = desc->pixel,
                          .build = build,
                          .user = program,
                          .key = recipe,
                          .key_size = sizeof *recipe,
                          .parameters = parameters,
                          .host = host};
    WEFT_TRY(weft_execution_begin(&run, &program->running, error));
    program->drops_samples =
        weft_execution_batch(program->running, 0)->output_count > recipe->coverage_output;
    return WEFT_OK;
}
