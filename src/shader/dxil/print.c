/* A listing to be read, not assembled. It is close to LLVM's, but a result is named after its
 * instruction's index, and an operation after its name in DXIL's specification. */
#include <inttypes.h>

#include "base/float_math.h"
#include "shader/dxil/program.h"
#include "shader/number.h"

static void print_text(byte_buffer *out, const char *text) {
    weft_buffer_append(out, text, strlen(text));
}

/* Recurs no deeper than types nest, and into one part only. */
void weft_dxil_print_type(byte_buffer *out, const dxil_type *type) {
    static const char *const names[] = {"i1",   "i8",    "i16",    "i32", "i64",
                                        "half", "float", "double", "void"};
    if (type->odd_width) {
        weft_buffer_print(out, "i%u", type->odd_width);
    } else if (type->kind < COUNT_OF(names)) {
        print_text(out, names[type->kind]);
    } else if (type->kind == DXIL_POINTER) {
        weft_dxil_print_type(out, type->element);
        print_text(out, "*");
    } else if (type->kind == DXIL_ARRAY || type->kind == DXIL_VECTOR) {
        weft_buffer_print(out, "[%u x ", type->count);
        weft_dxil_print_type(out, type->element);
        print_text(out, "]");
    } else if (type->name) {
        weft_buffer_print(out, "%.64s", type->name);
    } else {
        weft_buffer_print(out, "type%u", type->id);
    }
}

static void print_scalar(byte_buffer *out, const dxil_type *type, uint64_t bits) {
    uint64_t sign = UINT64_C(1) << dxil_width(type) % 64 >> 1;
    uint32_t as_float =
        type->kind == DXIL_HALF ? float_bits(half_to_float((uint16_t)bits)) : (uint32_t)bits;
    if (!dxil_is_scalar(type))
        print_text(out, "zero");
    else if (type->kind == DXIL_I1)
        print_text(out, bits ? "true" : "false");
    else if (dxil_is_integer(type))
        weft_buffer_print(out, "%" PRId64, (int64_t)((bits ^ sign) - sign));
    else if (type->kind == DXIL_DOUBLE ? !weft_print_double(out, bits)
                                       : !weft_print_float(out, as_float))
        weft_buffer_print(out, "0x%" PRIx64, bits);
}

/* Only the first of its parts, and not theirs. */
static void print_aggregate(byte_buffer *out, const dxil_module *module, const dxil_value *value) {
    enum { SHOWN = 32 };
    const dxil_type *element = dxil_member_of(value->type, 0).type;
    for (uint32_t i = 0; i < MIN(value->count, SHOWN); i++) {
        const dxil_value *part = value->kind == DXIL_DATA
                                     ? &(dxil_value){DXIL_LITERAL, element, .bits = value->parts[i]}
                                     : &module->values.items[value->parts[i]];
        print_text(out, i ? ", " : "{");
        if (part->kind == DXIL_LITERAL && part->type)
            print_scalar(out, part->type, part->bits);
        else
            print_text(out, "...");
    }
    print_text(out, value->count > SHOWN ? ", ...}" : "}");
}

void weft_dxil_print_value(byte_buffer *out, const dxil_module *module, uint32_t index) {
    const dxil_value *value = &module->values.items[index];
    dxil_address address = weft_dxil_constant_address(module, index);
    if (value->kind == DXIL_RESULT)
        weft_buffer_print(out, "%%%u", value->index);
    else if (value->kind == DXIL_LITERAL)
        print_scalar(out, value->type, value->bits);
    else if (value->kind == DXIL_AGGREGATE || value->kind == DXIL_DATA)
        print_aggregate(out, module, value);
    else if (address.object != DXIL_NONE)
        weft_buffer_print(out, address.word ? "@%u+%u" : "@%u", address.object, address.word);
    else if (value->name)
        weft_buffer_print(out, "@%.64s", value->name);
    else
        print_text(out, value->kind == DXIL_UNDEFINED ? "undef" : "?");
}

#define NAME_IN(names, index) ((index) < COUNT_OF(names) && (names)[index] ? (names)[index] : "?")

static void print_mnemonic(byte_buffer *out, const dxil_instruction *instruction, bool is_float) {
    static const char *const opcodes[] = {
        NULL,          NULL,        NULL,         "select",        "extractvalue",
        "insertvalue", "phi",       "alloca",     "getelementptr", "load",
        "store",       "atomicrmw", "cmpxchg",    "call",          "br",
        "switch",      "ret",       "unreachable"};
    static const char *const binaries[] = {"add", "sub",  "mul",  "udiv", "sdiv", "urem", "srem",
                                           "shl", "lshr", "ashr", "and",  "or",   "xor"};
    static const char *const float_binaries[] = {"fadd", "fsub", "fmul", NULL,
                                                 "fdiv", NULL,   "frem"};
    static const char *const casts[] = {"trunc",    "zext",    "sext",         "fptoui", "fptosi",
                                        "uitofp",   "sitofp",  "fptrunc",      "fpext",  "ptrtoint",
                                        "inttoptr", "bitcast", "addrspacecast"};
    static const char *const predicates[] = {"false",
                                             "oeq",
                                             "ogt",
                                             "oge",
                                             "olt",
                                             "ole",
                                             "one",
                                             "ord",
                                             "uno",
                                             "ueq",
                                             "ugt",
                                             "uge",
                                             "ult",
                                             "ule",
                                             "une",
                                             "true",
                                             [DXIL_EQ] = "eq",
                                             "ne",
                                             "ugt",
                                             "uge",
                                             "ult",
                                             "ule",
                                             "sgt",
                                             "sge",
                                             "slt",
                                             "sle"};
    static const char *const atomics[] = {"xchg", "add", "sub", "and",  "nand", "or",
                                          "xor",  "max", "min", "umax", "umin"};
    uint32_t detail = instruction->detail;
    if (instruction->opcode == DXIL_BINARY)
        print_text(out, is_float ? NAME_IN(float_binaries, detail) : NAME_IN(binaries, detail));
    else if (instruction->opcode == DXIL_CAST)
        print_text(out, NAME_IN(casts, detail));
    else if (instruction->opcode == DXIL_COMPARE)
        weft_buffer_print(out, "%ccmp %s", is_float ? 'f' : 'i', NAME_IN(predicates, detail));
    else
        print_text(out, opcodes[instruction->opcode]);
    if (instruction->opcode == DXIL_ATOMIC)
        weft_buffer_print(out, " %s", NAME_IN(atomics, detail));
}

static void print_call(byte_buffer *out, const dxil_program *program,
                       const dxil_instruction *call) {
    const dxil_module *module = &program->module;
    const dxil_operation *operation = weft_dxil_operation(weft_dxil_called_op(module, call));
    uint32_t first = operation != NULL, origin = DXIL_NONE;
    if (operation)
        print_text(out, operation->name);
    else
        weft_dxil_print_value(out, module, call->detail);
    print_text(out, "(");
    for (uint32_t n = first; n < call->operand_count; n++) {
        print_text(out, n > first ? ", " : "");
        weft_dxil_print_value(out, module, call->operands[n]);
    }
    print_text(out, ")");
    if (operation && call->result != DXIL_NONE && operation->result == 'H')
        origin = program->origins[call->result];
    if (origin < program->ranges.count) {
        print_text(out, " ; ");
        weft_dxil_print_range(out, &program->ranges.items[origin]);
    }
}

/* A switch pairs each operand with a block, as a phi does; its first block is the default. */
static void print_operands(byte_buffer *out, const dxil_module *module,
                           const dxil_instruction *instruction) {
    bool is_paired = instruction->opcode == DXIL_PHI || instruction->opcode == DXIL_SWITCH;
    for (uint32_t n = 0; n < instruction->operand_count; n++) {
        print_text(out, n ? ", " : " ");
        weft_dxil_print_value(out, module, instruction->operands[n]);
        const char *link = instruction->opcode == DXIL_PHI ? "from" : n ? "to" : "default";
        if (is_paired)
            weft_buffer_print(out, " %s block%u", link, instruction->blocks[n]);
    }
    for (uint32_t n = 0; !is_paired && n < instruction->block_count; n++)
        weft_buffer_print(out, "%s block%u", instruction->operand_count ? "," : "",
                          instruction->blocks[n]);
    if (instruction->opcode == DXIL_EXTRACT || instruction->opcode == DXIL_INSERT)
        weft_buffer_print(out, ", %u", instruction->detail);
}

void weft_dxil_print_instruction(const weft_shader *shader, uint32_t index, byte_buffer *out) {
    const dxil_module *module = &shader->dxil->module;
    const dxil_instruction *instruction = &module->instructions.items[index];
    if (instruction->result != DXIL_NONE) {
        const dxil_type *type = module->values.items[instruction->result].type;
        if (type->kind != DXIL_STRUCT) {
            weft_dxil_print_type(out, type);
            print_text(out, " ");
        }
        weft_buffer_print(out, "%%%u = ", index);
    }
    if (instruction->opcode == DXIL_CALL) {
        print_call(out, shader->dxil, instruction);
        return;
    }
    print_mnemonic(out, instruction,
                   instruction->operand_count &&
                       dxil_is_float(dxil_operand(module, instruction, 0)->type));
    print_operands(out, module, instruction);
}

static void print_function(const weft_shader *shader, const dxil_function *function,
                           byte_buffer *out, size_t *offsets) {
    const char *name = shader->dxil->module.values.items[function->value].name;
    source_line shown = {0};
    weft_buffer_print(out, "\nfunction %s\n", name ? name : "?");
    for (uint32_t block = 0; block < dxil_block_count(function); block++) {
        weft_buffer_print(out, "block%u:\n", block);
        for (uint32_t at = function->starts.items[block]; at < function->starts.items[block + 1];
             at++) {
            const source_line *source = shader->source_lines ? &shader->source_lines[at] : &shown;
            if (source->line && (source->line != shown.line || source->file != shown.file)) {
                shown = *source;
                weft_buffer_print(out, "  ; %.100s:%u: %.200s\n", shown.file, shown.line,
                                  shown.text ? shown.text : "");
            }
            print_text(out, "  ");
            if (offsets)
                offsets[at] = out->size;
            weft_dxil_print_instruction(shader, at, out);
            print_text(out, "\n");
        }
    }
}

weft_status weft_dxil_print_listing(const weft_shader *shader, byte_buffer *out, size_t *offsets,
                                    weft_error *error) {
    const dxil_module *module = &shader->dxil->module;
    (void)error;
    weft_dxil_print_declarations(shader, out);
    for (uint32_t i = 0; i < module->functions.count; i++)
        print_function(shader, &module->functions.items[i], out, offsets);
    return WEFT_OK;
}
