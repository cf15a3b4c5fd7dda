#include "pipeline/pixel/pixel_inputs.h"

#include "ir/arithmetic.h"
#include "pipeline/pixel/blend.h"

/* Floats, in pixels from the centre; IR_NONE at the centre itself. */
typedef struct pixel_offset {
    ir_value x, y;
} pixel_offset;

static bool is_at_sample(const weft_port *input) {
    return input->interpolation == WEFT_INTERPOLATION_LINEAR_SAMPLE ||
           input->interpolation == WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE;
}

static bool is_at_centroid(const weft_port *input) {
    return input->interpolation == WEFT_INTERPOLATION_LINEAR_CENTROID ||
           input->interpolation == WEFT_INTERPOLATION_NOPERSPECTIVE_CENTROID;
}

bool weft_input_is_per_sample(const weft_port *input) {
    return is_at_sample(input) || input->system_value == WEFT_SV_SAMPLE_INDEX;
}

static ir_value sample_index(ir_builder *b) {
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
static pixel_offset sample_offset(ir_builder *b, const pixel_key *key, ir_value index) {
    if (key->samples == 1)
        return (pixel_offset){IR_NONE, IR_NONE};
    pixel_offset offset = {ir_float(b, 0), ir_float(b, 0)};
    for (uint32_t s = 0; s < key->samples; s++)
        choose_sample(b, key->samples, s, ir_op2(b, IR_IEQ, index, ir_bits(b, s)), &offset);
    return offset;
}

/* The centre if every sample is covered, else the first that is (R8). A pixel with nothing
 * covered takes the sample mask as its coverage. */
static pixel_offset centroid_offset(ir_builder *b, const pixel_key *key) {
    if (key->samples == 1)
        return (pixel_offset){IR_NONE, IR_NONE};
    ir_value covered = ir_input(b, PIXEL_COVERAGE);
    covered =
        ir_op3(b, IR_SELECT, weft_ir_nonzero(b, covered), covered, ir_bits(b, key->sample_mask));
    ir_value is_whole = ir_op2(b, IR_IEQ, covered, ir_bits(b, (1u << key->samples) - 1));
    ir_value lowest = ir_op2(b, IR_AND, covered, ir_op2(b, IR_ISUB, ir_bits(b, 0), covered));
    lowest = ir_op2(b, IR_ANDN, is_whole, lowest);
    pixel_offset offset = {ir_float(b, 0), ir_float(b, 0)};
    for (uint32_t s = 0; s < key->samples; s++)
        choose_sample(b, key->samples, s, ir_op2(b, IR_IEQ, lowest, ir_bits(b, 1u << s)), &offset);
    return offset;
}

static ir_value plus_offset(ir_builder *b, uint32_t input, ir_value offset) {
    return offset == IR_NONE ? ir_input(b, input) : ir_op2(b, IR_FADD, ir_input(b, input), offset);
}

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

/* What a shader that runs alone sees: a front face over the whole target, with (u, v, 0, 1). */
static ir_value screen_input(ir_builder *b, const weft_shader *shader, uint32_t port,
                             uint32_t component, pixel_offset offset) {
    const weft_port *input = &shader->inputs.items[port];
    if (input->system_value == WEFT_SV_IS_FRONT_FACE)
        return ir_bits(b, UINT32_MAX);
    if (input->system_value == WEFT_SV_INNER_COVERAGE)
        return ir_bits(b, 1);
    if (input->type != WEFT_TYPE_FLOAT)
        return ir_bits(b, 0);
    component -= MIN(component, first_component(shader, input));
    if (component == 3 || weft_same_semantic(input->semantic, "COLOR"))
        return ir_float(b, 1);
    if (component == 2)
        return ir_float(b, 0);
    ir_value position = plus_offset(b, PIXEL_X + component, component ? offset.y : offset.x);
    if (input->system_value == WEFT_SV_POSITION)
        return position;
    if (offset.x == IR_NONE) /* The pipeline need not divide for every pixel. */
        return ir_input(b, PIXEL_U + component);
    return ir_op2(b, IR_FDIV, position, ir_parameter(b, PARAMETER_WIDTH + component));
}

/* The program's input that holds this component, or NO_WORD. */
static uint32_t source_of(const pixel_key *key, uint32_t port, uint32_t component) {
    uint32_t word = key->layout.inputs[port][component];
    if (word != NO_WORD)
        return PIXEL_WORDS + word;
    switch (key->shader->inputs.items[port].system_value) {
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
static ir_value input_without_call(ir_builder *b, const pixel_key *key, uint32_t port,
                                   uint32_t component, pixel_offset offset) {
    weft_system_value system_value = key->shader->inputs.items[port].system_value;
    if (key->is_fixed[port])
        return fixed_input(b, port, component);
    if (system_value == WEFT_SV_SAMPLE_INDEX)
        return sample_index(b);
    if (system_value == WEFT_SV_COVERAGE)
        return ir_input(b, PIXEL_COVERAGE);
    if (key->runs_alone)
        return screen_input(b, key->shader, port, component, offset);
    uint32_t source = source_of(key, port, component);
    if (source == NO_WORD)
        return fixed_input(b, port, component);
    if (source == PIXEL_X || source == PIXEL_Y)
        return plus_offset(b, source, source == PIXEL_X ? offset.x : offset.y);
    return offset.x == IR_NONE ? ir_input(b, source) : IR_NONE;
}

/* Sets the components of `mask`. */
static void inputs_at(ir_builder *b, const pixel_key *key, uint32_t port, uint32_t mask,
                      pixel_offset offset, ir_value values[4]) {
    ir_call call = {.service = IR_SERVICE_HOST, .arguments = {offset.x, offset.y}};
    uint32_t asked = 0;
    for (uint32_t c = 0; c < 4; c++) {
        if (mask >> c & 1 && (values[c] = input_without_call(b, key, port, c, offset)) == IR_NONE) {
            asked |= 1u << c;
            call.inputs[c] = (uint16_t)source_of(key, port, c);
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
    ir_value value = ((const pixel_inputs *)user)->values[port][component];
    return value == IR_NONE ? ir_bits(b, 0) : value;
}

static ir_value pixel_input_at(void *user, ir_builder *b, uint32_t port, uint32_t component,
                               const input_location *where) {
    const pixel_key *key = ((const pixel_inputs *)user)->key;
    pixel_offset offset;
    if (where->kind == AT_CENTROID)
        offset = centroid_offset(b, key);
    else if (where->kind == AT_SAMPLE)
        offset = sample_offset(b, key, where->sample);
    else
        offset = (pixel_offset){from_sixteenths(b, where->offset[0]),
                                from_sixteenths(b, where->offset[1])};
    ir_value values[4];
    inputs_at(b, key, port, 1u << component, offset, values);
    return values[component];
}

shader_host weft_build_pixel_inputs(pixel_inputs *inputs, ir_builder *b) {
    const pixel_key *key = inputs->key;
    for (uint32_t p = 0; p < key->shader->inputs.count; p++) {
        const weft_port *input = &key->shader->inputs.items[p];
        if (!input->is_used)
            continue;
        pixel_offset offset = {IR_NONE, IR_NONE};
        if (is_at_sample(input))
            offset = sample_offset(b, key, sample_index(b));
        else if (is_at_centroid(input))
            offset = centroid_offset(b, key);
        inputs_at(b, key, p, ALL_CHANNELS, offset, inputs->values[p]);
    }
    ir_value live = ir_by_bits(b, IR_AND, ir_input(b, PIXEL_FRAGMENT), FRAGMENT_SAMPLES);
    return (shader_host){.user = inputs,
                         .input = pixel_input,
                         .input_at = pixel_input_at,
                         .helpers = ir_by_bits(b, IR_IEQ, live, 0),
                         .sample_count = key->samples};
}
