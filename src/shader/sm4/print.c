#include "shader/sm4/print.h"

#include "base/float_math.h"
#include "shader/number.h"
#include "shader/sm4/keywords.h"
#include "shader/sm4/tokens.h"

typedef struct printer {
    byte_buffer *out;
    const sm4_instruction *instruction;
    uint32_t model;
} printer;

static void put(const printer *p, const char *text) {
    weft_buffer_append(p->out, text, strlen(text));
}

static void put_name(const printer *p, const char *const *names, size_t count, uint32_t value) {
    if (value < count && names[value])
        put(p, names[value]);
    else
        weft_buffer_print(p->out, "%u", value);
}

/* Where the operand has no type, fxc guesses from the bits. */
static void print_literal(const printer *p, char letter, uint32_t bits) {
    enum { LARGEST_DECIMAL = 10000 };
    uint32_t exponent = bits & FLOAT_EXPONENT;
    bool looks_like_float =
        (exponent && exponent != FLOAT_EXPONENT) || (bits && !(bits & FLOAT_FRACTION));
    bool is_untyped = letter == 'x' || letter == 'c';
    if ((letter == 'f' || (is_untyped && looks_like_float)) && weft_print_float(p->out, bits))
        return;
    if (letter != 'f' && bits + LARGEST_DECIMAL <= 2 * LARGEST_DECIMAL)
        weft_buffer_print(p->out, "%d", (int32_t)bits);
    else
        weft_buffer_print(p->out, "0x%08x", bits);
}

static void print_immediate(const printer *p, char letter, const sm4_operand *operand) {
    put(p, "l(");
    for (uint32_t c = 0; c < operand->components; c++) {
        put(p, !c ? "" : letter == 'x' ? "," : ", ");
        print_literal(p, letter, operand->value[c]);
    }
    put(p, ")");
}

static void print_doubles(const printer *p, const sm4_operand *operand) {
    put(p, "d(");
    for (uint32_t c = 0; c < operand->components; c += 2) {
        uint64_t bits = (uint64_t)operand->value[c + 1] << 32 | operand->value[c];
        put(p, c ? ", " : "");
        if (weft_print_double(p->out, bits))
            put(p, "l");
        else
            weft_buffer_print(p->out, "0x%016llx", (unsigned long long)bits);
    }
    put(p, ")");
}

static void print_operand(const printer *p, char letter, const sm4_operand *operand);

static void print_index(const printer *p, const sm4_index *index) {
    put(p, index->stores_zero ? "[0 + " : "[");
    if (index->relative)
        print_operand(p, 'i', index->relative);
    if (!index->relative)
        weft_buffer_print(p->out, "%u", index->offset);
    else if (!index->stores_zero)
        weft_buffer_print(p->out, " + %d", (int32_t)index->offset);
    put(p, "]");
}

static bool joins_first_index(const sm4_operand *operand) {
    switch (operand->type) {
    case SM4_REG_IMMEDIATE_BUFFER:
    case SM4_REG_INPUT_CONTROL_POINT:
    case SM4_REG_OUTPUT_CONTROL_POINT:
    case SM4_REG_THIS:
        return false;
    default:
        return operand->index_count && !operand->index[0].relative &&
               (operand->type != SM4_REG_INPUT || operand->index_count == 1);
    }
}

static void print_components(const printer *p, char letter, const sm4_operand *operand) {
    if (operand->components != 4 || (letter == 'R' && operand->selection == SM4_SWIZZLE))
        return;
    put(p, ".");
    if (operand->selection == SM4_MASK)
        weft_sm4_print_mask(p->out, operand->mask);
    else
        for (int c = 0; c < (operand->selection == SM4_SWIZZLE ? 4 : 1); c++)
            weft_buffer_append(p->out, &COMPONENT_LETTERS[operand->swizzle[c]], 1);
}

static void print_register(const printer *p, char letter, const sm4_operand *operand) {
    static const char *const range_names[SM4_REGISTER_COUNT] = {[SM4_REG_SAMPLER] = "S",
                                                                [SM4_REG_RESOURCE] = "T",
                                                                [SM4_REG_CONSTANT_BUFFER] = "CB",
                                                                [SM4_REG_UAV] = "U"};
    const sm4_index *index = operand->index;
    bool is_range = p->model >= SM4_MODEL_5_1 && range_names[operand->type];
    put(p, is_range ? range_names[operand->type] : weft_sm4_registers[operand->type].name);
    uint32_t i = joins_first_index(operand);
    if (i)
        weft_buffer_print(p->out, "%u", index[0].offset);
    if (is_range && letter == 'R' && operand->index_count == 3)
        weft_buffer_print(p->out, index[2].offset == UINT32_MAX ? "[%u:*]" : "[%u:%u]",
                          index[1].offset, index[2].offset);
    else
        for (; i < operand->index_count; i++)
            print_index(p, &index[i]);
    print_components(p, letter, operand);
}

/* fxc remarks on a source that is converted to the precision of the result. */
static void print_precision(const printer *p, char letter, const sm4_operand *operand) {
    const char *layout = weft_sm4_opcodes[p->instruction->opcode].layout;
    uint32_t result = operand->precision;
    if (layout[0] == letter - 'a' + 'A' && !strpbrk(layout, "tmM"))
        result = p->instruction->operands[0].precision;
    if (!operand->precision && !result)
        return;
    put(p, " {");
    put_name(p, weft_sm4_precision_names, COUNT_OF(weft_sm4_precision_names), operand->precision);
    if (result != operand->precision) {
        put(p, " as ");
        put_name(p, weft_sm4_precision_names, COUNT_OF(weft_sm4_precision_names), result);
    }
    put(p, "}");
}

static void print_operand(const printer *p, char letter, const sm4_operand *operand) {
    put(p, operand->negate ? "-" : "");
    put(p, operand->absolute ? "|" : "");
    if (operand->type == SM4_REG_IMMEDIATE32)
        print_immediate(p, letter, operand);
    else if (operand->type == SM4_REG_IMMEDIATE64)
        print_doubles(p, operand);
    else
        print_register(p, letter, operand);
    put(p, operand->absolute ? "|" : "");
    print_precision(p, letter, operand);
    put(p, operand->is_nonuniform ? " {nonuniform}" : "");
    if (letter == 'R' && operand->components == 1 && !sm4_declared_components(operand->type))
        put(p, " {scalar}"); /* as vkd3d-compiler encodes it, where fxc gives no components */
}

static void print_keywords(const printer *p, keyword_position position, const char *first,
                           const char *between) {
    for (const sm4_keyword *k = weft_sm4_keywords(p->instruction->opcode, position); k->text; k++) {
        if ((p->instruction->controls & k->mask) == k->value) {
            put(p, first);
            put(p, k->text);
            first = between;
        }
    }
}

static void print_return_types(const printer *p, uint32_t types) {
    for (int c = 0; c < 4; c++) {
        uint32_t type = types >> 4 * c & 0xf;
        bool is_bracketed = type >= SM4_RETURN_CONTINUED;
        put(p, c ? "," : "(");
        put(p, is_bracketed ? "<" : "");
        put_name(p, weft_sm4_return_type_names, COUNT_OF(weft_sm4_return_type_names), type);
        put(p, is_bracketed ? ">" : "");
    }
    put(p, ")");
}

static void print_extensions(const printer *p) {
    const sm4_instruction *instruction = p->instruction;
    if (instruction->has_offsets)
        weft_buffer_print(p->out, "(%d,%d,%d)", instruction->offsets[0], instruction->offsets[1],
                          instruction->offsets[2]);
    if (instruction->has_dimension) {
        put(p, "(");
        put_name(p, weft_sm4_dimension_names, SM4_DIM_COUNT, instruction->dimension);
        if (instruction->stride || instruction->dimension == SM4_DIM_STRUCTURED)
            weft_buffer_print(p->out, ", stride=%u", instruction->stride);
        put(p, ")");
    }
    if (instruction->has_return_types)
        print_return_types(p, instruction->return_types);
}

static void print_precise(const printer *p) {
    uint32_t mask = get_field(p->instruction->controls, OPCODE_PRECISE);
    if (mask == 0xf) {
        put(p, " [precise]");
    } else if (mask) {
        put(p, " [precise(");
        weft_sm4_print_mask(p->out, mask);
        put(p, ")]");
    }
}

static void print_operation_head(const printer *p, const sm4_opcode_info *info) {
    const sm4_instruction *instruction = p->instruction;
    bool is_extended = instruction->has_dimension || instruction->has_return_types;
    if (info->flags & SM4_TEST)
        put(p, instruction->controls & SM4_IF_NONZERO ? "_nz" : "_z");
    put(p, sm4_saturates(instruction) ? "_sat" : "");
    if (!is_extended)
        print_keywords(p, KEYWORD_SUFFIX, "_", "_");
    put(p, instruction->has_offsets ? "_aoffimmi" : "");
    put(p, is_extended ? "_indexable" : "");
    print_precise(p);
    print_extensions(p);
    if (is_extended)
        print_keywords(p, KEYWORD_SUFFIX, "_", "_");
}

static void print_declaration_head(const printer *p) {
    const sm4_instruction *instruction = p->instruction;
    sm4_opcode opcode = instruction->opcode;
    uint32_t mode = sm4_mode(instruction);
    if (sm4_declares_dimension(opcode)) {
        put(p, "_");
        put_name(p, weft_sm4_dimension_names, SM4_DIM_COUNT, mode);
    }
    if (opcode == SM4_OP_DCL_RESOURCE && (mode == SM4_DIM_2DMS || mode == SM4_DIM_2DMS_ARRAY))
        weft_buffer_print(p->out, "(%u)", sm4_declared_samples(instruction));
    print_keywords(p, KEYWORD_SUFFIX, "_", "_");
    print_keywords(p, KEYWORD_BEFORE, " ", " | ");
    if (sm4_counts_control_points(opcode))
        weft_buffer_print(p->out, " %u", mode);
    if (opcode == SM4_OP_DCL_INPUT_PRIMITIVE && mode > PRIMITIVE_BEFORE_PATCHES)
        weft_buffer_print(p->out, " patch%u", mode - PRIMITIVE_BEFORE_PATCHES);
    if (sm4_declares_dimension(opcode)) {
        put(p, " ");
        print_return_types(p, instruction->words[0]);
    }
}

static void print_word(const printer *p, char letter, const char *separator, uint32_t word) {
    switch (letter) {
    case '#':
        weft_buffer_print(p->out, "%s%u",
                          p->instruction->opcode == SM4_OP_DCL_INDEX_RANGE ? " " : separator, word);
        break;
    case '%':
        put(p, " l(");
        print_literal(p, 'f', word);
        put(p, ")");
        break;
    case ':':
        put(p, separator);
        put_name(p, weft_sm4_system_value_names, SM4_NAME_COUNT, word);
        break;
    case '$':
        weft_buffer_print(p->out, "[%u]", word);
        break;
    case '=':
        weft_buffer_print(p->out, ", space=%u", word);
        break;
    default: /* printed with the head */
        break;
    }
}

static void print_layout(const printer *p, const char *layout) {
    const sm4_operand *operand = p->instruction->operands;
    const uint32_t *word = p->instruction->words;
    for (const char *letter = layout; *letter; letter++) {
        const char *separator = letter == layout ? " " : ", ";
        if (*letter == '=')
            print_keywords(p, KEYWORD_AFTER, ", ", ", ");
        if (sm4_is_operand(*letter)) {
            put(p, separator);
            print_operand(p, *letter, operand++);
        } else if (sm4_has_word(*letter, p->model)) {
            print_word(p, *letter, separator, *word++);
        }
    }
}

/* " = {ft0, ft1}", from the words after the first `skipped`. */
static void print_names(const printer *p, const char *prefix, uint32_t skipped) {
    put(p, " = {");
    for (uint32_t i = skipped; i < p->instruction->word_count; i++)
        weft_buffer_print(p->out, "%s%s%u", i > skipped ? ", " : "", prefix,
                          p->instruction->words[i]);
    put(p, "}");
}

static void print_body(const printer *p, const sm4_opcode_info *info) {
    const uint32_t *words = p->instruction->words;
    switch (p->instruction->opcode) {
    case SM4_OP_DCL_INDEXABLE_TEMP:
        weft_buffer_print(p->out, " x%u[%u], %u", words[0], words[1], words[2]);
        break;
    case SM4_OP_DCL_FUNCTION_BODY:
        weft_buffer_print(p->out, " fb%u", words[0]);
        break;
    case SM4_OP_DCL_FUNCTION_TABLE:
        weft_buffer_print(p->out, " ft%u", words[0]);
        print_names(p, "fb", 2);
        break;
    case SM4_OP_DCL_INTERFACE:
        weft_buffer_print(p->out, " fp%u[%u][%u]", words[0], words[2] >> 16, words[1]);
        print_names(p, "ft", 3);
        break;
    case SM4_OP_FCALL:
        put(p, " ");
        print_operand(p, 'p', p->instruction->operands);
        weft_buffer_print(p->out, "[%u]", words[0]);
        break;
    default:
        print_layout(p, info->layout);
    }
}

static void print_immediate_buffer(const printer *p) {
    put(p, "dcl_immediateConstantBuffer {");
    for (uint32_t i = 0; i < p->instruction->word_count / 4 * 4; i++) {
        put(p, i % 4 ? ", " : i ? ",\n                              { " : " { ");
        print_literal(p, 'x', p->instruction->words[i]);
        put(p, i % 4 == 3 ? "}" : "");
    }
    put(p, " }");
}

static void print_message_text(const printer *p, const char *text, size_t size) {
    static const char escaped[] = MESSAGE_ESCAPED;
    for (size_t i = 0; i < size; i++) {
        const char *escape = text[i] ? strchr(escaped, text[i]) : NULL;
        if (escape)
            weft_buffer_print(p->out, "\\%c", MESSAGE_ESCAPES[escape - escaped]);
        else
            weft_buffer_append(p->out, text[i] >= ' ' && text[i] <= '~' ? &text[i] : "?", 1);
    }
}

static bool print_message(const printer *p) {
    const uint32_t *words = p->instruction->words, count = p->instruction->word_count;
    if (count < MESSAGE_HEADER || words[MESSAGE_TOKENS] > count - MESSAGE_HEADER)
        return false;
    size_t text_at = MESSAGE_HEADER + words[MESSAGE_TOKENS];
    put(p, words[MESSAGE_ID] == MESSAGE_ID_ERRORF ? "errorf \"" : "printf \"");
    print_message_text(p, (const char *)(words + text_at),
                       MIN(words[MESSAGE_SIZE], (count - text_at) * sizeof *words));
    put(p, "\"");
    arena memory = {.context = p->out->context};
    token_reader reader = {&memory, p->model, words, MESSAGE_HEADER, text_at};
    weft_status status = WEFT_OK;
    for (sm4_operand operand; reader.at < reader.end &&
                              (status = weft_sm4_decode_operand(&reader, &operand)) == WEFT_OK;) {
        put(p, ", ");
        print_operand(p, 'x', &operand);
    }
    p->out->failed |= status == WEFT_ERROR_MEMORY;
    weft_arena_release(&memory);
    return true;
}

static void print_custom_data(const printer *p) {
    uint32_t data_class = sm4_mode(p->instruction);
    if (data_class == SM4_DATA_IMMEDIATE_BUFFER)
        print_immediate_buffer(p);
    else if (data_class != SM4_DATA_MESSAGE || !print_message(p))
        put(p, "undecipherable custom data");
}

void weft_sm4_print_instruction(byte_buffer *out, const sm4_instruction *instruction,
                                uint32_t model) {
    const printer p = {out, instruction, model};
    const sm4_opcode_info *info = &weft_sm4_opcodes[instruction->opcode];
    if (instruction->opcode == SM4_OP_CUSTOM_DATA) {
        print_custom_data(&p);
        return;
    }
    put(&p, info->mnemonic);
    if (info->flags & SM4_DECLARATION)
        print_declaration_head(&p);
    else
        print_operation_head(&p, info);
    print_body(&p, info);
}
