/* From a program to a listing in fxc's style. */
#include "base/error.h"
#include "base/memory.h"
#include "shader/number.h"
#include "shader/sm3/program.h"

static const char component_letters[] = "xyzw";

static void print_swizzle(byte_buffer *out, uint32_t swizzle) {
    if (swizzle == SM3_XYZW)
        return;
    bool is_replicated = swizzle == 0x55 * sm3_swizzle_component(swizzle, 0);
    weft_buffer_append(out, ".", 1);
    for (uint32_t c = 0; c < (is_replicated ? 1 : 4); c++)
        weft_buffer_append(out, &component_letters[sm3_swizzle_component(swizzle, c)], 1);
}

static void print_register(byte_buffer *out, const sm3_operand *operand) {
    const sm3_modifier_info *modifier = &weft_sm3_modifiers[operand->modifier];
    char name[SM3_NAME_SIZE];
    weft_buffer_print(out, "%s%s%s", modifier->prefix, weft_sm3_register_name(operand, name),
                      modifier->suffix);
    if (!operand->is_relative)
        return;
    weft_buffer_print(out, "[%s", operand->address_file == SM3_A ? "a0" : "aL");
    print_swizzle(out, operand->address_swizzle);
    weft_buffer_append(out, "]", 1);
}

static void print_source(byte_buffer *out, const sm3_operand *source) {
    print_register(out, source);
    print_swizzle(out, source->swizzle);
}

static void print_destination(byte_buffer *out, const sm3_operand *destination) {
    print_register(out, destination);
    if (destination->mask == SM3_ALL)
        return;
    weft_buffer_append(out, ".", 1);
    for (uint32_t c = 0; c < 4; c++)
        weft_buffer_append(out, &component_letters[c], destination->mask >> c & 1);
}

static void print_suffix(byte_buffer *out, const char *suffix) {
    if (suffix)
        weft_buffer_print(out, "_%s", suffix);
}

static void print_mnemonic(byte_buffer *out, const sm3_program *program,
                           const sm3_instruction *instruction) {
    weft_buffer_print(out, "%s", sm3_info(instruction)->mnemonic);
    print_suffix(out, weft_sm3_comparisons[instruction->comparison]);
    print_suffix(out, weft_sm3_texture_types[instruction->texture_type]);
    if (instruction->usage || instruction->usage_index ||
        (instruction->op == SM3_OP_DCL && sm3_takes_usage(program, instruction->destination.file)))
        print_suffix(out, weft_sm3_usages[instruction->usage]);
    if (instruction->usage_index)
        weft_buffer_print(out, "%u", instruction->usage_index);
    print_suffix(out, weft_sm3_shifts[instruction->shift]);
    for (uint32_t bit = 0; bit < COUNT_OF(weft_sm3_result_modifiers); bit++)
        if (instruction->result_modifiers >> bit & 1)
            print_suffix(out, weft_sm3_result_modifiers[bit]);
}

void weft_sm3_print_literals(byte_buffer *out, uint32_t set, const weft_vec4 *values) {
    for (uint32_t c = 0; c < (set == SM3_SET_BOOL ? 1 : 4); c++) {
        weft_buffer_print(out, "%s", c ? ", " : "");
        if (set == SM3_SET_BOOL && values->u[c] <= 1)
            weft_buffer_print(out, "%s", values->u[c] ? "true" : "false");
        else if (set == SM3_SET_INT)
            weft_buffer_print(out, "%d", values->i[c]);
        else if (set == SM3_SET_BOOL || !weft_print_float_general(out, values->u[c]))
            weft_buffer_print(out, "0x%08x", values->u[c]);
    }
}

void weft_sm3_print_instruction(const weft_shader *shader, uint32_t index, byte_buffer *out) {
    const sm3_instruction *instruction = &shader->sm3->instructions.items[index];
    const sm3_op_info *info = sm3_info(instruction);
    if (instruction->is_coissued)
        weft_buffer_print(out, "+ ");
    if (instruction->is_predicated) {
        weft_buffer_print(out, "(");
        print_source(out, &instruction->predicate);
        weft_buffer_print(out, ") ");
    }
    print_mnemonic(out, shader->sm3, instruction);
    if (info->flags & SM3_WRITES) {
        weft_buffer_print(out, " ");
        print_destination(out, &instruction->destination);
    }
    for (uint32_t i = 0; i < info->source_count; i++) {
        weft_buffer_print(out, "%s", i || info->flags & SM3_WRITES ? ", " : " ");
        print_source(out, &instruction->sources[i]);
    }
    if (sm3_literal_count(instruction->op)) {
        weft_buffer_print(out, ", ");
        weft_sm3_print_literals(out, sm3_literal_set(instruction->op), &instruction->literal);
    }
}

weft_status weft_sm3_print_listing(const weft_shader *shader, byte_buffer *out, size_t *offsets,
                                   weft_error *error) {
    const sm3_program *program = shader->sm3;
    weft_sm3_print_symbols(&program->symbols, out);
    weft_buffer_print(out, "    %s\n", program->profile->name);
    int depth = 0;
    for (uint32_t i = 0; i < program->instructions.count; i++) {
        const sm3_instruction *instruction = &program->instructions.items[i];
        uint32_t flags = sm3_info(instruction)->flags;
        depth -= flags & SM3_CLOSES && depth > 0;
        int indent = 2 * MIN(depth, SM3_MAX_NESTING) + (instruction->is_coissued ? 2 : 4);
        weft_buffer_print(out, "%*s", indent, "");
        if (offsets)
            offsets[i] = out->size;
        weft_sm3_print_instruction(shader, i, out);
        weft_buffer_print(out, "\n");
        depth += (flags & SM3_OPENS) != 0;
    }
    return out->failed ? weft_out_of_memory(shader->context, "the listing", error) : WEFT_OK;
}
