/* The operations that speak to the pipeline. A row or a vertex out of range reads zero and writes
 * nothing (F9). */
#include "ir/dxil/translator.h"

/* Asked for outside all flow control, so that their derivatives hold anywhere (R4). */
void weft_dxil_gather_inputs(dxil_translator *t) {
    const weft_shader *shader = t->state->shader;
    const shader_host *host = t->state->host;
    for (uint32_t port = 0; port < shader->inputs.count; port++) {
        const weft_port *input = &shader->inputs.items[port];
        bool is_per_vertex = is_per_vertex_input(shader, input);
        for (uint32_t vertex = 0; vertex < (is_per_vertex ? shader->info.input_vertices : 1);
             vertex++)
            for (uint32_t c = 0; c < 4 && input->is_used; c++)
                t->inputs[vertex * shader->inputs.count + port][c] =
                    input->mask >> c & 1 ? host->input(host->user, t->b, port, vertex, c)
                                         : ir_bits(t->b, 0);
    }
}

/* Whether an index, which may be constant, can be `number`. */
static bool may_be(const dxil_translator *t, ir_value index, uint32_t wanted) {
    return ir_at(t->b, index)->op != IR_CONSTANT || ir_is_bits(t->b, index, wanted);
}

static ir_value choose(dxil_translator *t, ir_value index, uint32_t wanted, ir_value value,
                       ir_value otherwise) {
    if (ir_is_bits(t->b, index, wanted))
        return value;
    return ir_op3(t->b, IR_SELECT, ir_by_bits(t->b, IR_IEQ, index, wanted), value, otherwise);
}

/* The arguments start with the element, its row and its column. */
static const dxil_element *element_of(const dxil_translator *t, signature_kind kind) {
    return &t->program->signatures[kind].items[literal_argument(t, 0)];
}

/* What a load reads from. */
typedef struct port_source {
    signature_kind kind;
    ir_value vertex;             /* or control point */
    const input_location *where; /* in the pixel; may be NULL */
} port_source;

static ir_value read_port(dxil_translator *t, uint32_t port, uint32_t c, port_source from) {
    const weft_shader *shader = t->state->shader;
    const shader_host *host = t->state->host;
    bool is_output = from.kind == SIGNATURE_OUTPUT;
    if (from.where && host->input_at)
        return host->input_at(host->user, t->b, port, c, from.where);
    if (from.kind == SIGNATURE_PATCH && shader->info.stage == WEFT_STAGE_HULL)
        return ir_get(t->b, t->state->outputs + 4 * port + c);
    if (!is_output && !is_per_vertex_input(shader, &shader->inputs.items[port]))
        return t->inputs[port][c];
    ir_value value = ir_bits(t->b, 0), values[4];
    if (host->control_point) {
        host->control_point(host->user, t->b, is_output, port, from.vertex, values);
        return values[c];
    }
    for (uint32_t n = 0; n < shader->info.input_vertices; n++)
        if (may_be(t, from.vertex, n))
            value = choose(t, from.vertex, n, t->inputs[n * shader->inputs.count + port][c], value);
    return value;
}

static void lower_load(dxil_translator *t, port_source from) {
    const dxil_element *element = element_of(t, from.kind);
    uint32_t c = element->first_column + literal_argument(t, 2);
    ir_value row = argument(t, 1), value = ir_bits(t->b, 0);
    for (uint32_t n = 0; n < element->rows; n++)
        if (may_be(t, row, n))
            value = choose(t, row, n, read_port(t, element->first_port + n, c, from), value);
    give_word(t, weft_dxil_narrow(t, result_type(t), value));
}

static void lower_evaluation(dxil_translator *t, dxil_op op) {
    input_location where = {.kind = AT_CENTROID};
    if (op == DXOP_EVAL_SAMPLE)
        where = (input_location){.kind = AT_SAMPLE, .sample = argument(t, 3)};
    if (op == DXOP_EVAL_SNAPPED) {
        ir_value x = argument(t, 3);
        where = weft_lower_snapped_location(t->b, x, argument(t, 4));
    }
    lower_load(t, (port_source){SIGNATURE_INPUT, .where = &where});
}

static void report_store(dxil_translator *t, uint32_t port, uint32_t c, ir_value value) {
    const lowering_observer *observer = t->state->host->observer;
    const weft_port *output = &t->state->shader->outputs.items[port];
    ir_value values[4] = {IR_NONE};
    values[c] = value;
    if (observer && observer->wrote)
        observer->wrote(observer->user, t->b, output->register_name, output->type, values);
}

static void lower_store(dxil_translator *t, signature_kind kind) {
    const dxil_element *element = element_of(t, kind);
    uint32_t c = element->first_column + literal_argument(t, 2);
    ir_value row = argument(t, 1);
    ir_value value = weft_dxil_widen(t, argument_value(t, 3)->type, argument(t, 3),
                                     element->port.type == WEFT_TYPE_SINT);
    for (uint32_t n = 0; n < element->rows; n++) {
        ir_variable output = t->state->outputs + 4 * (element->first_port + n) + c;
        if (!may_be(t, row, n))
            continue;
        ir_value stored = choose(t, row, n, value, ir_get(t->b, output));
        ir_set(t->b, output, stored);
        report_store(t, element->first_port + n, c, stored);
    }
}

static ir_value system_value(dxil_translator *t, dxil_op op) {
    const weft_port *ports = t->state->shader->inputs.items;
    uint32_t port = 0;
    while (ports[port].system_value != weft_dxil_system_value(op))
        port++;
    uint32_t c = t->instruction->operand_count > 1 ? literal_argument(t, 0)
                                                   : (uint32_t)__builtin_ctz(ports[port].mask);
    return t->inputs[port][c];
}

void weft_dxil_lower_stage(dxil_translator *t, dxil_op op) {
    ir_value results[IR_MAX_RESULTS];
    switch (op) {
    case DXOP_LOAD_INPUT:
    case DXOP_LOAD_CONTROL_POINT: {
        bool is_output = op != DXOP_LOAD_INPUT && t->state->shader->info.has_control_point_phase;
        lower_load(t,
                   (port_source){is_output ? SIGNATURE_OUTPUT : SIGNATURE_INPUT, argument(t, 3)});
        break;
    }
    case DXOP_LOAD_PATCH_CONSTANT:
        lower_load(t, (port_source){SIGNATURE_PATCH});
        break;
    case DXOP_EVAL_SNAPPED:
    case DXOP_EVAL_SAMPLE:
    case DXOP_EVAL_CENTROID:
        lower_evaluation(t, op);
        break;
    case DXOP_STORE_OUTPUT:
    case DXOP_STORE_PATCH_CONSTANT:
        lower_store(t, op == DXOP_STORE_OUTPUT ? SIGNATURE_OUTPUT : SIGNATURE_PATCH);
        break;
    case DXOP_TARGET_SAMPLE_POSITION:
        weft_lower_sample_position(t->state, argument(t, 0), results);
        weft_dxil_give(t, results);
        break;
    case DXOP_TARGET_SAMPLE_COUNT:
        give_word(t, ir_bits(t->b, weft_lower_sample_count(t->state)));
        break;
    case DXOP_DISCARD:
        weft_lower_discard(t->state, argument(t, 0));
        break;
    case DXOP_IS_HELPER_LANE:
        give_word(t, weft_ir_not(t->b, weft_lower_may_write(t->state)));
        break;
    case DXOP_EMIT:
    case DXOP_CUT:
    case DXOP_EMIT_THEN_CUT:
        weft_lower_emit(t->state, literal_argument(t, 0), op != DXOP_CUT, op != DXOP_EMIT);
        break;
    case DXOP_VIEW_ID: /* A draw has one view. */
        give_word(t, ir_bits(t->b, 0));
        break;
    case DXOP_BARRIER: /* A group runs in lockstep, so its threads never need to wait. */
    case DXOP_BARRIER_BY_TYPE:
    case DXOP_BARRIER_BY_HANDLE:
        break;
    default:
        give_word(t, system_value(t, op));
    }
}
