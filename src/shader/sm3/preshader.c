/* A preshader's bytecode. It is itself a version token and comments: CTAB for the inputs, CLIT for
 * the literals and FXLC for the instructions. */
#include "shader/sm3/preshader.h"

#include "base/error.h"
#include "base/memory.h"
#include "shader/scanner.h"
#include "shader/sm3/program.h"
#include "shader/sm3/tokens.h"

const preshader_op_info weft_preshader_ops[PRESHADER_OP_COUNT] = {
#define X(id, mnemonic, code, sources) {mnemonic, code, sources},
    PRESHADER_OPS(X)
#undef X
};

#define out_of_memory(shader, error) weft_out_of_memory((shader)->context, "the preshader", error)
#define damaged(error) weft_fail(error, WEFT_ERROR_MALFORMED, "the shader's preshader is damaged")

weft_status weft_preshader_add_literal(weft_shader *shader, sm3_preshader *preshader, uint32_t bits,
                                       weft_error *error) {
    uint32_t *added = ARRAY_PUSH(&shader->memory, preshader->literals);
    if (!added)
        return out_of_memory(shader, error);
    *added = bits;
    return WEFT_OK;
}

static bool is_in_file(const sm3_preshader *preshader, uint32_t file, uint64_t end) {
    if (file == PRESHADER_LITERALS)
        return end <= preshader->literals.count;
    if (file == PRESHADER_INPUTS || file == PRESHADER_TEMPS)
        return end <= 4 * PRESHADER_MAX_REGISTERS;
    return file >= PRESHADER_FLOATS && file <= PRESHADER_INTEGERS &&
           end <= 4 * PRESHADER_OUTPUT_REGISTERS;
}

static bool is_valid(const sm3_preshader *preshader, const preshader_operand *operand,
                     uint32_t components) {
    bool may_be_indexed = operand->file == PRESHADER_LITERALS || operand->file == PRESHADER_INPUTS;
    return is_in_file(preshader, operand->file,
                      (uint64_t)operand->first + (operand->is_scalar ? 1 : components)) &&
           (!operand->index_file ||
            (may_be_indexed && is_in_file(preshader, operand->index_file, operand->index + 1ull)));
}

weft_status weft_preshader_append(weft_shader *shader, sm3_preshader *preshader,
                                  const preshader_instruction *instruction, weft_error *error) {
    if (preshader->instructions.count == PRESHADER_MAX_INSTRUCTIONS)
        return weft_fail(error, WEFT_ERROR_LIMIT, "the preshader has more than %d instructions",
                         PRESHADER_MAX_INSTRUCTIONS);
    uint32_t components = instruction->components;
    bool ok = components >= 1 && components <= 4 &&
              instruction->destination.file >= PRESHADER_FLOATS &&
              is_valid(preshader, &instruction->destination,
                       instruction->op == PRESHADER_DOT ? 1 : components);
    for (uint32_t i = 0; ok && i < instruction->source_count; i++)
        ok = is_valid(preshader, &instruction->sources[i], components);
    if (!ok)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "the preshader's %s has an operand that is not supported",
                         weft_preshader_ops[instruction->op].mnemonic);
    preshader_instruction *added = ARRAY_PUSH(&shader->memory, preshader->instructions);
    if (!added)
        return out_of_memory(shader, error);
    *added = *instruction;
    return WEFT_OK;
}

/* Searches the comments that follow a version token. `comment` starts after the tag. */
static bool find_comment(byte_reader tokens, const char *tag, byte_reader *comment) {
    reader_u32(&tokens);
    for (uint32_t token; ((token = reader_u32(&tokens)) & 0xffff) == SM3_COMMENT;) {
        size_t size = 4 * (size_t)(token >> 16);
        const uint8_t *data = reader_take(&tokens, size);
        if (data && size && memcmp(data, tag, 4) == 0) {
            *comment = reader_of(data + 4, size - 4);
            return true;
        }
    }
    return false;
}

/* XNA 3 leaves the comment there, but empty. */
static bool find_preshader(const sm3_program *program, byte_reader *comment) {
    return find_comment(reader_of(program->bytecode, program->bytecode_size), "PRES", comment) &&
           comment->size;
}

bool weft_sm3_has_preshader(const weft_shader *shader) {
    scanner s = {shader->text, shader->text_size};
    if (shader->text)
        return weft_scan_next_statement(&s) && weft_scan_accept_word(&s, "preshader");
    return find_preshader(shader->sm3, &(byte_reader){0});
}

static preshader_operand read_operand(byte_reader *code) {
    preshader_operand operand = {0};
    if (reader_u32(code)) {
        operand.index_file = reader_u32(code);
        operand.index = reader_u32(code);
    }
    operand.file = reader_u32(code);
    operand.first = reader_u32(code);
    return operand;
}

static weft_status read_instruction(weft_shader *shader, sm3_preshader *preshader,
                                    byte_reader *code, weft_error *error) {
    uint32_t token = reader_u32(code), opcode = token >> 20 & 0x7ff;
    preshader_instruction made = {.components = token & 0xffff, .source_count = reader_u32(code)};
    while (made.op < PRESHADER_OP_COUNT &&
           (weft_preshader_ops[made.op].code != opcode ||
            weft_preshader_ops[made.op].source_count != made.source_count))
        made.op++;
    if (made.op == PRESHADER_OP_COUNT && !code->overran)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "the preshader's operation 0x%x is not supported", opcode);
    for (uint32_t i = 0; i < made.source_count && !code->overran; i++)
        made.sources[i] = read_operand(code);
    made.sources[0].is_scalar = token >> 31;
    made.destination = read_operand(code);
    return code->overran ? damaged(error) : weft_preshader_append(shader, preshader, &made, error);
}

static weft_status read_bytecode(weft_shader *shader, sm3_preshader *preshader, weft_error *error) {
    byte_reader whole = {0}, part;
    find_preshader(shader->sm3, &whole);
    if (find_comment(whole, "CTAB", &part)) {
        weft_status status = weft_sm3_read_ctab(&shader->memory, &part, &preshader->symbols);
        if (status != WEFT_OK)
            return status == WEFT_ERROR_MEMORY ? out_of_memory(shader, error) : damaged(error);
    }
    for (uint32_t left = find_comment(whole, "CLIT", &part) ? reader_u32(&part) : 0; left; left--) {
        double value;
        const uint8_t *bytes = reader_take(&part, sizeof value);
        if (!bytes)
            return damaged(error);
        memcpy(&value, bytes, sizeof value);
        WEFT_TRY(weft_preshader_add_literal(shader, preshader, float_bits((float)value), error));
    }
    if (!find_comment(whole, "FXLC", &part))
        return damaged(error);
    for (uint32_t left = reader_u32(&part); left; left--)
        WEFT_TRY(read_instruction(shader, preshader, &part, error));
    return WEFT_OK;
}

weft_status weft_sm3_attach_preshader(weft_shader *shader, weft_error *error) {
    if (!weft_sm3_has_preshader(shader))
        return WEFT_OK;
    sm3_preshader *preshader = weft_arena_alloc(&shader->memory, 1, sizeof *preshader);
    if (!preshader)
        return out_of_memory(shader, error);
    WEFT_TRY(shader->text ? weft_preshader_parse(shader, preshader, error)
                          : read_bytecode(shader, preshader, error));
    while (preshader->literals.count % 4)
        WEFT_TRY(weft_preshader_add_literal(shader, preshader, 0, error));
    preshader->first_input = PRESHADER_OUTPUT_REGISTERS;
    for (uint32_t i = 0; i < shader->resources.count; i++)
        if (shader->resources.items[i].size > 16 * PRESHADER_OUTPUT_REGISTERS)
            preshader->first_input = PRESHADER_MAX_REGISTERS; /* as in a software shader */
    for (uint32_t i = 0; i < preshader->symbols.count; i++) {
        sm3_symbol *input = &preshader->symbols.items[i];
        if (input->set != SM3_SET_FLOAT || input->first + input->count > PRESHADER_MAX_REGISTERS)
            return damaged(error);
        input->first += (uint16_t)preshader->first_input;
    }
    ((sm3_program *)shader->sm3)->preshader = preshader;
    return weft_sm3_list_constants(shader, &preshader->symbols, error);
}
