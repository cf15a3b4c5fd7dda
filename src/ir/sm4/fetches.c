/* The instructions that the texture unit serves. */
#include "ir/sm4/translator.h"

/* Reads the first `count` components of operand `n` into consecutive arguments. */
static void read_arguments(sm4_translator *t, uint32_t n, uint32_t count, ir_value *arguments) {
    ir_value values[4];
    weft_sm4_read(t, n, (1u << count) - 1, values);
    memcpy(arguments, values, count * sizeof *values);
}

/* The operands come as: destinations, address, (offset,) resource, (sampler,) the rest. */
static void read_operands(sm4_translator *t, uint32_t resource, sm4_dimension dimension,
                          ir_call *call) {
    uint32_t address = weft_sm4_opcodes[t->instruction->opcode].flags & SM4_FEEDBACK ? 2 : 1;
    address_form form = sm4_address_form(dimension);
    weft_fetch_op op = call->fetch.op;
    ir_value *arguments = call->arguments;
    if (op == WEFT_FETCH_RESINFO)
        read_arguments(t, address, 1, &arguments[FETCH_SCALAR]);
    else if (address < resource)
        read_arguments(t, address, form.coordinates + (form.is_array && op != WEFT_FETCH_LOD),
                       arguments);
    if (op == WEFT_FETCH_GATHER4_PO || op == WEFT_FETCH_GATHER4_PO_C)
        read_arguments(t, address + 1, 2, &arguments[FETCH_OFFSET_U]);
    if (t->instruction->opcode >= SM4_OP_SAMPLE_CL_S &&
        t->instruction->opcode <= SM4_OP_SAMPLE_C_CL_S)
        read_arguments(t, t->instruction->operand_count - 1, 1, &arguments[FETCH_MIN_LOD]);
    switch (op) {
    case WEFT_FETCH_SAMPLE_B:
    case WEFT_FETCH_SAMPLE_L:
    case WEFT_FETCH_SAMPLE_C:
    case WEFT_FETCH_SAMPLE_C_LZ:
    case WEFT_FETCH_GATHER4_C:
    case WEFT_FETCH_GATHER4_PO_C:
        read_arguments(t, resource + 2, 1, &arguments[FETCH_SCALAR]);
        break;
    case WEFT_FETCH_SAMPLE_D:
        read_arguments(t, resource + 2, form.coordinates, &arguments[FETCH_DDX]);
        read_arguments(t, resource + 3, form.coordinates, &arguments[FETCH_DDY]);
        break;
    case WEFT_FETCH_LD2DMS:
    case WEFT_FETCH_SAMPLEPOS:
        read_arguments(t, resource + 1, 1, &arguments[FETCH_SCALAR]);
        break;
    case WEFT_FETCH_LD_STRUCTURED:
        read_arguments(t, address + 1, 1, &arguments[FETCH_Y]);
        break;
    case WEFT_FETCH_LD:
        if (dimension != SM4_DIM_BUFFER) {
            ir_value values[4];
            weft_sm4_read(t, address, 1 << FETCH_W, values);
            arguments[FETCH_W] = values[FETCH_W];
        }
        break;
    default:
        break;
    }
}

static void ask_rasterizer(sm4_translator *t, weft_fetch_op op, ir_value results[4]) {
    for (uint32_t c = 0; c < 4 && op == WEFT_FETCH_SAMPLEINFO; c++)
        results[c] = ir_bits(t->b, c ? 0 : weft_lower_sample_count(t->state));
    if (op != WEFT_FETCH_SAMPLEINFO)
        weft_lower_sample_position(t->state, weft_sm4_scalar(t, 2), results);
}

static void ask_texture_unit(sm4_translator *t, weft_fetch_op op, const sm4_operand *resource,
                             sm4_dimension dimension, ir_value results[4]) {
    const sm4_instruction *instruction = t->instruction;
    uint32_t n = (uint32_t)(resource - instruction->operands);
    ir_call call = {resource->type == SM4_REG_UAV ? IR_SERVICE_UAV_FETCH : IR_SERVICE_FETCH,
                    .fetch = {.op = (uint8_t)op}};
    call.fetch.texture = weft_sm4_range(t, resource, &call.arguments[ARGUMENT_SLOT]);
    if (sm4_operand_letter(instruction->opcode, n + 1) == 's') {
        bool gathers = op >= WEFT_FETCH_GATHER4 && op <= WEFT_FETCH_GATHER4_PO_C;
        call.fetch.sampler =
            weft_sm4_range(t, resource + 1, &call.arguments[ARGUMENT_SAMPLER_SLOT]);
        call.fetch.gather_channel = gathers ? resource[1].swizzle[0] : 0;
    }
    memcpy(call.fetch.offset, instruction->offsets, sm4_address_form(dimension).coordinates);
    read_operands(t, n, dimension, &call);
    weft_ir_call(t->b, &call, results);
    const lowering_observer *observer = t->state->host->observer;
    if (observer && observer->fetched)
        observer->fetched(observer->user, t->b, &call, resource->swizzle, sm4_written(t, 0));
}

/* resinfo_rcpFloat inverts width, height and depth, but no count of slices or mips (Q7). An empty
 * slot's sizes become INF (§22.4.14). */
static void invert_sizes(sm4_translator *t, sm4_dimension dimension, ir_value results[4]) {
    bool is_cube = dimension == SM4_DIM_CUBE || dimension == SM4_DIM_CUBE_ARRAY;
    for (uint32_t c = 0; c < (is_cube ? 2u : sm4_address_form(dimension).coordinates); c++)
        results[c] = ir_op2(t->b, IR_FDIV, ir_float(t->b, 1), results[c]);
}

/* The texture unit answers queries in integers. Gives the type that the results end up with. */
static weft_type convert_counts(sm4_translator *t, weft_fetch_op op, sm4_dimension dimension,
                                ir_value results[4]) {
    uint32_t mode = sm4_mode(t->instruction);
    if (mode == (op == WEFT_FETCH_RESINFO ? SM4_RESINFO_UINT : SM4_SAMPLE_INFO_UINT))
        return WEFT_TYPE_UINT;
    for (uint32_t c = 0; c < 4; c++)
        results[c] = ir_op1(t->b, IR_ITOF, results[c]);
    if (op == WEFT_FETCH_RESINFO && mode == SM4_RESINFO_RCP_FLOAT)
        invert_sizes(t, dimension, results);
    return WEFT_TYPE_FLOAT;
}

void weft_sm4_lower_fetch(sm4_translator *t, weft_fetch_op op, const sm4_resource *resource) {
    bool gives_texels = sm4_operand_letter(t->instruction->opcode, 0) == 'X';
    weft_type type = gives_texels ? resource->type : weft_sm4_result_type(t);
    ir_value results[4];
    if (resource->operand->type == SM4_REG_RASTERIZER)
        ask_rasterizer(t, op, results);
    else
        ask_texture_unit(t, op, resource->operand, resource->dimension, results);
    if (op == WEFT_FETCH_RESINFO || op == WEFT_FETCH_SAMPLEINFO)
        type = convert_counts(t, op, resource->dimension, results);
    if (op == WEFT_FETCH_BUFINFO)
        results[1] = results[2] = results[3] = results[0];
    weft_sm4_write_loaded(t, resource->operand, type, results);
}
