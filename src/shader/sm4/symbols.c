#include "shader/sm4/symbols.h"

#include "base/error.h"
#include "base/memory.h"

sm4_register weft_sm4_declared_type(sm4_opcode opcode) {
    switch (opcode) {
    case SM4_OP_DCL_RESOURCE:
    case SM4_OP_DCL_RESOURCE_RAW:
    case SM4_OP_DCL_RESOURCE_STRUCTURED:
        return SM4_REG_RESOURCE;
    case SM4_OP_DCL_UAV_TYPED:
    case SM4_OP_DCL_UAV_RAW:
    case SM4_OP_DCL_UAV_STRUCTURED:
        return SM4_REG_UAV;
    case SM4_OP_DCL_TGSM_RAW:
    case SM4_OP_DCL_TGSM_STRUCTURED:
        return SM4_REG_SHARED;
    case SM4_OP_DCL_SAMPLER:
        return SM4_REG_SAMPLER;
    case SM4_OP_DCL_CONSTANT_BUFFER:
        return SM4_REG_CONSTANT_BUFFER;
    case SM4_OP_DCL_INDEXABLE_TEMP:
        return SM4_REG_INDEXABLE_TEMP;
    case SM4_OP_LABEL:
        return SM4_REG_LABEL;
    default:
        return SM4_REG_NULL;
    }
}

uint32_t weft_sm4_slot_count(sm4_register type) {
    static const uint8_t counts[SM4_REGISTER_COUNT] = {
        [SM4_REG_RESOURCE] = WEFT_MAX_TEXTURE_SLOTS,
        [SM4_REG_SAMPLER] = WEFT_MAX_SAMPLER_SLOTS,
        [SM4_REG_UAV] = WEFT_MAX_UAV_SLOTS,
        [SM4_REG_CONSTANT_BUFFER] = WEFT_MAX_CONSTANT_SLOTS,
    };
    return counts[type];
}

sm4_dimension weft_sm4_declared_dimension(const sm4_instruction *declaration) {
    switch (declaration->opcode) {
    case SM4_OP_DCL_RESOURCE:
    case SM4_OP_DCL_UAV_TYPED:
        return sm4_mode(declaration) < SM4_DIM_RAW ? sm4_mode(declaration) : SM4_DIM_UNKNOWN;
    case SM4_OP_DCL_RESOURCE_RAW:
    case SM4_OP_DCL_UAV_RAW:
    case SM4_OP_DCL_TGSM_RAW:
        return SM4_DIM_RAW;
    default:
        return SM4_DIM_STRUCTURED;
    }
}

weft_type weft_sm4_returned_type(uint32_t return_types) {
    switch (return_types & 0xf) {
    case SM4_RETURN_SINT:
        return WEFT_TYPE_SINT;
    case SM4_RETURN_UNORM:
    case SM4_RETURN_SNORM:
    case SM4_RETURN_FLOAT:
        return WEFT_TYPE_FLOAT;
    default:
        return WEFT_TYPE_UINT;
    }
}

weft_type weft_sm4_resource_type(const sm4_instruction *declaration) {
    return weft_sm4_declared_dimension(declaration) >= SM4_DIM_RAW
               ? WEFT_TYPE_UINT
               : weft_sm4_returned_type(declaration->words[0]);
}

uint32_t weft_sm4_resource_operand(const sm4_instruction *instruction) {
    uint32_t n = 0;
    while (n < instruction->operand_count &&
           !strchr("tmM", sm4_operand_letter(instruction->opcode, n)))
        n++;
    return n;
}

bool weft_sm4_fetch_op(sm4_opcode opcode, weft_fetch_op *op) {
    static const uint8_t opcodes[][2] = {
        [WEFT_FETCH_SAMPLE] = {SM4_OP_SAMPLE, SM4_OP_SAMPLE_CL_S},
        [WEFT_FETCH_SAMPLE_B] = {SM4_OP_SAMPLE_B, SM4_OP_SAMPLE_B_CL_S},
        [WEFT_FETCH_SAMPLE_L] = {SM4_OP_SAMPLE_L, SM4_OP_SAMPLE_L_S},
        [WEFT_FETCH_SAMPLE_D] = {SM4_OP_SAMPLE_D, SM4_OP_SAMPLE_D_CL_S},
        [WEFT_FETCH_SAMPLE_C] = {SM4_OP_SAMPLE_C, SM4_OP_SAMPLE_C_CL_S},
        [WEFT_FETCH_SAMPLE_C_LZ] = {SM4_OP_SAMPLE_C_LZ, SM4_OP_SAMPLE_C_LZ_S},
        [WEFT_FETCH_GATHER4] = {SM4_OP_GATHER4, SM4_OP_GATHER4_S},
        [WEFT_FETCH_GATHER4_C] = {SM4_OP_GATHER4_C, SM4_OP_GATHER4_C_S},
        [WEFT_FETCH_GATHER4_PO] = {SM4_OP_GATHER4_PO, SM4_OP_GATHER4_PO_S},
        [WEFT_FETCH_GATHER4_PO_C] = {SM4_OP_GATHER4_PO_C, SM4_OP_GATHER4_PO_C_S},
        [WEFT_FETCH_LOD] = {SM4_OP_LOD, SM4_OP_LOD},
        [WEFT_FETCH_LD] = {SM4_OP_LD, SM4_OP_LD_S},
        [WEFT_FETCH_LD2DMS] = {SM4_OP_LDMS, SM4_OP_LDMS_S},
        [WEFT_FETCH_LD_RAW] = {SM4_OP_LD_RAW, SM4_OP_LD_RAW_S},
        [WEFT_FETCH_LD_STRUCTURED] = {SM4_OP_LD_STRUCTURED, SM4_OP_LD_STRUCTURED_S},
        [WEFT_FETCH_RESINFO] = {SM4_OP_RESINFO, SM4_OP_RESINFO},
        [WEFT_FETCH_BUFINFO] = {SM4_OP_BUFINFO, SM4_OP_BUFINFO},
        [WEFT_FETCH_SAMPLEINFO] = {SM4_OP_SAMPLE_INFO, SM4_OP_SAMPLE_INFO},
        [WEFT_FETCH_SAMPLEPOS] = {SM4_OP_SAMPLE_POS, SM4_OP_SAMPLE_POS},
    };
    for (uint32_t row = 0; row < COUNT_OF(opcodes); row++) {
        if (opcodes[row][0] == opcode || opcodes[row][1] == opcode) {
            *op = row;
            return true;
        }
    }
    return false;
}

/* SM4_REG_NULL if the instruction declares nothing, or names the wrong kind of register. */
static sm4_register symbol_of(const sm4_instruction *instruction, uint32_t *number) {
    sm4_register type = weft_sm4_declared_type(instruction->opcode);
    if (type == SM4_REG_LABEL && instruction->operands[0].type == SM4_REG_FUNCTION_BODY)
        type = SM4_REG_FUNCTION_BODY;
    if (instruction->opcode == SM4_OP_DCL_FUNCTION_TABLE)
        type = SM4_REG_FUNCTION_TABLE;
    if (type == SM4_REG_INDEXABLE_TEMP || type == SM4_REG_FUNCTION_TABLE)
        *number = instruction->words[0];
    else if (type != SM4_REG_NULL && instruction->operands[0].type == type)
        *number = instruction->operands[0].index[0].offset;
    else
        return SM4_REG_NULL;
    return type;
}

weft_status weft_sm4_find_symbols(const weft_shader *shader, arena *memory, sm4_symbols *symbols,
                                  weft_error *error) {
    const sm4_instruction *instructions = shader->sm4->instructions.items;
    uint32_t count = shader->sm4->instructions.count, number = 0;
    *symbols = (sm4_symbols){0};
    for (uint32_t at = 0; at < count; at++) {
        sm4_register type = symbol_of(&instructions[at], &number);
        if (type == SM4_REG_NULL)
            continue;
        if (number >= SM4_MAX_SYMBOLS) {
            weft_error_set(error, WEFT_ERROR_LIMIT, "%s%u is past the limit of %s%u",
                           weft_sm4_registers[type].name, number, weft_sm4_registers[type].name,
                           SM4_MAX_SYMBOLS - 1);
            weft_shader_locate(shader, at, error);
            return WEFT_ERROR_LIMIT;
        }
        symbols->counts[type] = MAX(symbols->counts[type], number + 1);
    }
    for (uint32_t at = count; at-- > 0;) {
        sm4_register type = symbol_of(&instructions[at], &number);
        if (type == SM4_REG_NULL)
            continue;
        const sm4_instruction ***table = &symbols->declarations[type];
        if (!*table && !(*table = weft_arena_alloc(memory, symbols->counts[type], sizeof(void *))))
            return weft_out_of_memory(memory->context, "the shader's declarations", error);
        (*table)[number] = &instructions[at];
    }
    return WEFT_OK;
}
