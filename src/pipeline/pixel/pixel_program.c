#include "pipeline/pixel/pixel_program.h"

#include "base/error.h"
#include "pipeline/direct3d9.h"
#include "pipeline/pixel/direct3d9_pixel.h"
#include "pipeline/pixel/pixel_inputs.h"
#include "pipeline/pixel/pixel_outputs.h"
#include "pipeline/trace/trace.h"

static weft_status build(void *user, ir_builder *b, weft_error *error) {
    const pixel_program *program = user;
    pixel_inputs inputs = {&program->key};
    shader_host host = weft_build_pixel_inputs(&inputs, b);
    host.projected_stages = program->key.direct3d9.projected_stages;
    ir_value pixel[3] = {ir_op1(b, IR_FTOI, ir_input(b, PIXEL_X)),
                         ir_op1(b, IR_FTOI, ir_input(b, PIXEL_Y))};
    shader_results results;
    WEFT_TRY(weft_lower_traceable(&program->source, &host, pixel, b, &results, error));
    const vertex_layout *layout = program->key.runs_alone ? NULL : &program->key.layout;
    weft_build_direct3d9_pixel(&program->key.direct3d9, layout, &results, b);
    weft_build_pixel_outputs(&program->key, &results, b);
    return WEFT_OK;
}

/* `key` starts zeroed, padding included. */
static void fill_key(pixel_key *key, const weft_draw_desc *desc, const framebuffer *frame,
                     const vertex_layout *layout) {
    key->shader = desc->pixel.shader;
    key->runs_alone = !desc->vertex.shader;
    if (layout)
        memcpy(&key->layout, layout, sizeof *layout);
    key->alpha_to_coverage = desc->blend.alpha_to_coverage;
    key->samples = frame->samples;
    key->sample_mask = sample_mask_of(desc, frame);
    for (uint32_t p = 0; p < key->shader->inputs.count; p++) {
        const weft_port *input = &key->shader->inputs.items[p];
        key->is_fixed[p] = key->runs_alone && weft_bindings_of(&desc->pixel)->has_input[p];
        if (input->is_used && weft_input_is_per_sample(input))
            key->is_per_sample = frame->samples > 1;
    }
    weft_plan_direct3d9_pixel(&key->direct3d9, desc);
    weft_plan_pixel_outputs(key, desc);
}

static bool is_diffuse(const weft_port *input) {
    return input->semantic_index == 0 && weft_same_semantic(input->semantic, "COLOR");
}

static void fill_parameters(uint32_t parameters[PARAMETER_COUNT], const weft_draw_desc *desc,
                            const framebuffer *frame) {
    const weft_bindings *bindings = weft_bindings_of(&desc->pixel);
    memcpy(parameters, bindings->inputs, sizeof bindings->inputs);
    const weft_shader *shader = desc->pixel.shader;
    bool has_white_diffuse = direct3d9_rules_of(desc).has_white_diffuse;
    for (uint32_t p = 0; has_white_diffuse && p < shader->inputs.count; p++)
        if (!bindings->has_input[p] && is_diffuse(&shader->inputs.items[p]))
            memcpy(parameters + 4 * p, (float[]){1, 1, 1, 1}, sizeof(weft_vec4));
    memcpy(parameters + PARAMETER_BLEND_CONSTANT, desc->blend.constant,
           sizeof desc->blend.constant);
    parameters[PARAMETER_WIDTH] = float_bits((float)frame->width);
    parameters[PARAMETER_HEIGHT] = float_bits((float)frame->height);
    weft_direct3d9_pixel_parameters(desc, parameters);
}

weft_status weft_pixel_program_begin(pixel_program *program, const weft_draw_desc *desc,
                                     const framebuffer *frame, const vertex_layout *layout,
                                     execution_host host, weft_error *error) {
    memset(program, 0, sizeof *program);
    program->source = desc->pixel;
    pixel_key *key = &program->key;
    fill_key(key, desc, frame, layout);
    uint32_t parameters[PARAMETER_COUNT];
    fill_parameters(parameters, desc, frame);
    execution_desc run = {.program = desc->pixel,
                          .build = build,
                          .user = program,
                          .key = key,
                          .key_size = sizeof *key,
                          .parameters = parameters,
                          .has_many_lanes = true,
                          .host = host};
    WEFT_TRY(weft_execution_begin(&run, &program->running, error));
    program->drops_samples =
        weft_execution_batch(program->running, 0)->output_count > key->coverage_output;
    return WEFT_OK;
}
