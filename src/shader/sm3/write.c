/* From a program to tokens. */
#include "base/error.h"
#include "base/memory.h"
#include "shader/sm3/tokens.h"

/* Each block of 2048 constants has a register type of its own. A type's low three bits go in bits
 * 28 to 30 of the token, and its high two in bits 11 and 12. */
static uint32_t register_bits(sm3_file file, uint32_t index) {
    const sm3_file_info *info = &weft_sm3_files[file];
    uint32_t block = index >> SM3_NUMBER_BITS;
    uint32_t type = block ? SM3_TYPE_CONST2 + block - 1 : info->type;
    uint32_t number = info->fixed_number == SM3_NUMBERED ? index - (block << SM3_NUMBER_BITS)
                                                         : (uint32_t)info->fixed_number;
    return SM3_PARAMETER | (type & 7) << 28 | (type & 0x18) << 8 | number;
}

static uint32_t *put_operand(const sm3_program *program, const sm3_operand *operand, uint32_t bits,
                             uint32_t *next) {
    *next++ = register_bits(operand->file, operand->index) | bits |
              (operand->is_relative ? SM3_RELATIVE : 0);
    if (operand->is_relative && !sm3_is(program, SM_1))
        *next++ = register_bits(operand->address_file, 0) | (uint32_t)operand->address_swizzle
                                                                << SM3_SELECTOR_SHIFT;
    return next;
}

static uint32_t *put_source(const sm3_program *program, const sm3_operand *source, uint32_t *next) {
    uint32_t bits = source->swizzle << SM3_SELECTOR_SHIFT | source->modifier << SM3_MODIFIER_SHIFT;
    return put_operand(program, source, bits, next);
}

uint32_t weft_sm3_encode(const sm3_program *program, const sm3_instruction *instruction,
                         uint32_t tokens[SM3_MAX_TOKENS]) {
    const sm3_op_info *info = sm3_info(instruction);
    uint32_t *next = tokens + 1;
    if (instruction->op == SM3_OP_DCL)
        *next++ = SM3_PARAMETER | instruction->usage |
                  (uint32_t)instruction->usage_index << SM3_USAGE_INDEX_SHIFT |
                  (uint32_t)instruction->texture_type << SM3_TEXTURE_TYPE_SHIFT;
    if (info->flags & SM3_WRITES)
        next = put_operand(program, &instruction->destination,
                           instruction->destination.mask << SM3_SELECTOR_SHIFT |
                               instruction->result_modifiers << SM3_RESULT_SHIFT |
                               instruction->shift << SM3_MODIFIER_SHIFT,
                           next);
    if (instruction->is_predicated)
        next = put_source(program, &instruction->predicate, next);
    for (uint32_t i = 0; i < info->source_count; i++)
        next = put_source(program, &instruction->sources[i], next);
    for (uint32_t i = 0; i < sm3_literal_count(instruction->op); i++)
        *next++ = instruction->literal.u[i];

    uint32_t count = (uint32_t)(next - tokens);
    tokens[0] = info->code | (uint32_t)instruction->comparison << SM3_CONTROL_SHIFT |
                (sm3_is(program, SM_1) ? 0 : (count - 1) << SM3_LENGTH_SHIFT) |
                (instruction->is_predicated ? SM3_PREDICATED : 0) |
                (instruction->is_coissued ? SM3_COISSUED : 0);
    return count;
}

static weft_status write_symbols(const sm3_program *program, byte_buffer *out, weft_error *error) {
    byte_buffer table = {.context = out->context};
    weft_sm3_write_ctab(&program->symbols, program->profile->token, program->profile->name, &table);
    size_t length = 1 + table.size / 4;
    weft_buffer_append_u32(out, SM3_COMMENT | (uint32_t)length << 16);
    weft_buffer_append_u32(out, SM3_CTAB_TAG);
    weft_buffer_append(out, table.data, table.size);
    out->failed |= table.failed;
    weft_buffer_release(&table);
    if (length > SM3_MAX_COMMENT)
        return weft_fail(error, WEFT_ERROR_LIMIT,
                         "the listing's parameters need %zu bytes, and a constant table holds %d",
                         4 * length, 4 * SM3_MAX_COMMENT);
    return WEFT_OK;
}

static weft_status write_program(const sm3_program *program, byte_buffer *out, weft_error *error) {
    weft_buffer_append_u32(out, program->profile->token);
    if (program->symbols.count)
        WEFT_TRY(write_symbols(program, out, error));
    for (uint32_t i = 0; i < program->instructions.count; i++) {
        uint32_t tokens[SM3_MAX_TOKENS];
        uint32_t count = weft_sm3_encode(program, &program->instructions.items[i], tokens);
        weft_buffer_append(out, tokens, count * sizeof *tokens);
    }
    weft_buffer_append_u32(out, SM3_END);
    return WEFT_OK;
}

weft_status weft_sm3_write_bytecode(const weft_shader *shader, byte_buffer *out,
                                    weft_error *error) {
    const sm3_program *program = shader->sm3;
    if (program->bytecode)
        weft_buffer_append(out, program->bytecode, program->bytecode_size);
    else
        WEFT_TRY(write_program(program, out, error));
    return out->failed ? weft_out_of_memory(shader->context, "the bytecode", error) : WEFT_OK;
}
