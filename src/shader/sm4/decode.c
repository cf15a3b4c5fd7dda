/* From tokens to instructions. A listing is assembled first, so that it too comes this way. */
#include "base/error.h"
#include "base/memory.h"
#include "shader/sm4/tokens.h"

#define malformed(reader, ...) weft_fail((reader)->error, WEFT_ERROR_MALFORMED, __VA_ARGS__)
#define no_memory(reader) \
    weft_out_of_memory((reader)->memory->context, "the shader", (reader)->error)

static weft_status take(token_reader *reader, uint32_t *token) {
    if (reader->at >= reader->end)
        return malformed(reader, "expected another token, but the instruction ends");
    *token = reader->tokens[reader->at++];
    return WEFT_OK;
}

static weft_status decode_components(token_reader *reader, uint32_t token, sm4_operand *operand) {
    uint32_t width = get_field(token, OPERAND_WIDTH), bits = get_field(token, OPERAND_COMPONENTS);
    uint32_t selection = width == WIDTH_VECTOR ? get_field(token, OPERAND_SELECTION) : SM4_MASK;
    if (width > WIDTH_VECTOR || selection > SM4_SELECT_ONE)
        return malformed(reader, "operand token 0x%08x selects components in no known way", token);
    bool is_immediate =
        operand->type == SM4_REG_IMMEDIATE32 || operand->type == SM4_REG_IMMEDIATE64;
    if (is_immediate && width == WIDTH_NONE)
        return malformed(reader, "an immediate operand has no value");
    operand->components = (uint8_t)(width == WIDTH_VECTOR ? 4 : width);
    operand->selection = (uint8_t)selection;
    uint32_t swizzle = IDENTITY_SWIZZLE;
    if (width != WIDTH_VECTOR)
        swizzle = 0;
    else if (selection != SM4_MASK)
        swizzle = selection == SM4_SWIZZLE ? bits : (bits & 3) * 0x55; /* 0x55 repeats it */
    for (uint32_t c = 0; c < 4; c++) {
        operand->swizzle[c] = swizzle >> 2 * c & 3;
        operand->mask |= 1 << operand->swizzle[c];
    }
    if (width == WIDTH_VECTOR && selection == SM4_MASK && !is_immediate)
        operand->mask = bits & 0xf;
    return WEFT_OK;
}

static weft_status decode_modifiers(token_reader *reader, uint32_t token, sm4_operand *operand) {
    while (get_field(token, TOKEN_IS_EXTENDED)) {
        WEFT_TRY(take(reader, &token));
        uint32_t kind = get_field(token, EXTENSION_KIND);
        if (kind > OPERAND_EXTENSION_MODIFIERS)
            return malformed(reader, "unknown extended operand token 0x%08x", token);
        if (!kind)
            continue;
        operand->negate = get_field(token, EXTENSION_NEGATE);
        operand->absolute = get_field(token, EXTENSION_ABSOLUTE);
        operand->precision = (uint8_t)get_field(token, EXTENSION_PRECISION);
        operand->is_nonuniform = get_field(token, EXTENSION_NONUNIFORM);
    }
    return WEFT_OK;
}

static weft_status decode_value(token_reader *reader, sm4_operand *operand) {
    uint32_t scalar = operand->type == SM4_REG_IMMEDIATE64 ? 2 : 1;
    for (uint32_t i = 0; i < 4; i++) {
        if (i < scalar || operand->components == 4)
            WEFT_TRY(take(reader, &operand->value[i]));
        else
            operand->value[i] = operand->value[i - scalar];
    }
    return WEFT_OK;
}

static weft_status decode_operand(token_reader *reader, uint32_t depth, sm4_operand *operand);

static weft_status decode_index(token_reader *reader, uint32_t form, uint32_t depth,
                                sm4_index *index) {
    if (form != INDEX_IMMEDIATE && form != INDEX_RELATIVE && form != INDEX_IMMEDIATE_AND_RELATIVE)
        return malformed(reader, "expected a 32-bit register index, found one of form %u", form);
    if (form != INDEX_RELATIVE)
        WEFT_TRY(take(reader, &index->offset));
    if (form == INDEX_IMMEDIATE)
        return WEFT_OK;
    if (depth == SM4_MAX_INDEX_DEPTH)
        return weft_fail(reader->error, WEFT_ERROR_LIMIT, "indices nest more than %d deep",
                         SM4_MAX_INDEX_DEPTH);
    sm4_operand *relative = weft_arena_alloc(reader->memory, 1, sizeof *relative);
    if (!relative)
        return no_memory(reader);
    index->relative = relative;
    index->stores_zero = form != INDEX_RELATIVE && !index->offset;
    return decode_operand(reader, depth + 1, relative);
}

static weft_status decode_operand(token_reader *reader, uint32_t depth, sm4_operand *operand) {
    uint32_t token;
    WEFT_TRY(take(reader, &token));
    *operand = (sm4_operand){.type = (uint8_t)get_field(token, OPERAND_TYPE),
                             .index_count = (uint8_t)get_field(token, OPERAND_INDEX_COUNT)};
    if (operand->type >= SM4_REGISTER_COUNT)
        return malformed(reader, "unknown register type %u", operand->type);
    WEFT_TRY(decode_components(reader, token, operand));
    WEFT_TRY(decode_modifiers(reader, token, operand));
    for (uint32_t i = 0; i < operand->index_count; i++)
        WEFT_TRY(decode_index(reader, get_field(token, OPERAND_INDEX_FORMS) >> 3 * i & 7, depth,
                              &operand->index[i]));
    if (operand->type == SM4_REG_IMMEDIATE32 || operand->type == SM4_REG_IMMEDIATE64)
        return decode_value(reader, operand);
    return WEFT_OK;
}

weft_status weft_sm4_decode_operand(token_reader *reader, sm4_operand *operand) {
    return decode_operand(reader, 0, operand);
}

static weft_status decode_extension(token_reader *reader, uint32_t token,
                                    sm4_instruction *instruction) {
    switch (get_field(token, EXTENSION_KIND)) {
    case 0:
        return WEFT_OK;
    case OPCODE_EXTENSION_OFFSETS:
        instruction->has_offsets = true;
        for (int i = 0; i < 3; i++) {
            int offset = (int)(get_field(token, EXTENSION_OFFSETS) >> 4 * i & 0xf);
            instruction->offsets[i] = (int8_t)((offset ^ 8) - 8); /* sign-extends */
        }
        return WEFT_OK;
    case OPCODE_EXTENSION_DIMENSION:
        instruction->has_dimension = true;
        instruction->dimension = (uint8_t)get_field(token, EXTENSION_DIMENSION);
        instruction->stride = (uint16_t)get_field(token, EXTENSION_STRIDE);
        return WEFT_OK;
    case OPCODE_EXTENSION_RETURN_TYPES:
        instruction->has_return_types = true;
        instruction->return_types = (uint16_t)get_field(token, EXTENSION_RETURN_TYPES);
        return WEFT_OK;
    default:
        return malformed(reader, "unknown extended opcode token 0x%08x", token);
    }
}

/* The words that an instruction of variable length says it has. */
static uint64_t promised_words(const sm4_instruction *instruction) {
    const uint32_t *words = instruction->words;
    if (instruction->opcode == SM4_OP_DCL_FUNCTION_TABLE)
        return 2 + (uint64_t)(instruction->word_count < 2 ? 0 : words[1]);
    if (instruction->opcode == SM4_OP_DCL_INTERFACE)
        return 3 + (instruction->word_count < 3 ? 0 : words[2] & 0xffff);
    return instruction->word_count;
}

/* Custom data has its length in a token of its own, and a long table may. */
static weft_status decode_list(token_reader *reader, uint32_t token, sm4_instruction *instruction) {
    if (instruction->opcode == SM4_OP_CUSTOM_DATA || get_field(token, TOKEN_IS_EXTENDED))
        WEFT_TRY(take(reader, &token));
    instruction->words = reader->tokens + reader->at;
    instruction->word_count = (uint32_t)(reader->end - reader->at);
    if (promised_words(instruction) > instruction->word_count)
        return malformed(reader, "the table has fewer entries than it promises");
    instruction->word_count = (uint32_t)promised_words(instruction);
    return WEFT_OK;
}

static weft_status decode_layout(token_reader *reader, const char *layout,
                                 sm4_instruction *instruction) {
    for (const char *letter = layout; *letter; letter++)
        instruction->operand_count += sm4_is_operand(*letter);
    sm4_operand *operand =
        weft_arena_alloc(reader->memory, instruction->operand_count, sizeof *operand);
    if (!operand)
        return no_memory(reader);
    instruction->operands = operand;
    for (const char *letter = layout; *letter; letter++) {
        uint32_t word;
        if (sm4_is_operand(*letter)) {
            WEFT_TRY(decode_operand(reader, 0, operand++));
        } else if (sm4_has_word(*letter, reader->model)) {
            if (!instruction->word_count++)
                instruction->words = reader->tokens + reader->at;
            WEFT_TRY(take(reader, &word));
        }
    }
    return WEFT_OK;
}

weft_status weft_sm4_decode_instruction(token_reader *reader, sm4_instruction *instruction) {
    const uint32_t *tokens = reader->tokens + reader->at;
    size_t left = reader->end - reader->at;
    uint32_t token = tokens[0], opcode = get_field(token, OPCODE_NUMBER);
    if (opcode >= SM4_OPCODE_COUNT || !weft_sm4_opcodes[opcode].mnemonic)
        return malformed(reader, "unknown opcode %u", opcode);
    const sm4_opcode_info *info = &weft_sm4_opcodes[opcode];
    bool is_list = info->layout[0] == '*', is_data = opcode == SM4_OP_CUSTOM_DATA;
    uint32_t length = get_field(token, OPCODE_LENGTH);
    if (is_data || (is_list && get_field(token, TOKEN_IS_EXTENDED)))
        length = left > 1 ? tokens[1] : 2;
    if (!length || length > left)
        return malformed(reader, "%s claims %u tokens, where the program has %zu left",
                         info->mnemonic, length, left);
    token_field controls = is_data ? OPCODE_DATA_CLASS : OPCODE_CONTROLS;
    *instruction = (sm4_instruction){.opcode = (sm4_opcode)opcode,
                                     .controls = token & put_field(controls, UINT32_MAX),
                                     .tokens = tokens,
                                     .token_count = length};
    token_reader inside = *reader;
    inside.at++;
    inside.end = reader->at += length;
    if (is_list)
        return decode_list(&inside, token, instruction);
    while (get_field(token, TOKEN_IS_EXTENDED)) {
        WEFT_TRY(take(&inside, &token));
        WEFT_TRY(decode_extension(&inside, token, instruction));
    }
    return decode_layout(&inside, info->layout, instruction);
}

weft_status weft_sm4_append(weft_shader *shader, sm4_program *program, token_reader *reader,
                            size_t source_offset) {
    if (program->instructions.count == MAX_SHADER_INSTRUCTIONS)
        return weft_fail(reader->error, WEFT_ERROR_LIMIT,
                         "the shader has more than the limit of %d instructions",
                         MAX_SHADER_INSTRUCTIONS);
    sm4_instruction *instruction = ARRAY_PUSH(&shader->memory, program->instructions);
    uint32_t *source = ARRAY_PUSH(&shader->memory, shader->source_offsets);
    if (!instruction || !source)
        return no_memory(reader);
    *source = (uint32_t)source_offset;
    return weft_sm4_decode_instruction(reader, instruction);
}
