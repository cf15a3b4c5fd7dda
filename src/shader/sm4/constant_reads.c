/* Which constants a program reads. The compiler marks only whole variables, so that one member
 * stands for all of a struct, and RenderDoc's listings mark nothing. */
#include "base/error.h"
#include "base/memory.h"
#include "shader/sm4/program.h"
#include "shader/sm4/reflection.h"

enum { BUFFER_REGISTERS = WEFT_MAX_CONSTANT_BYTES / 16 };

typedef struct constant_reads {
    uint8_t components[WEFT_MAX_CONSTANT_SLOTS][BUFFER_REGISTERS];
    uint32_t indexed_slots; /* a bit for each in which any register may be read */
} constant_reads;

/* Recurs no deeper than relative indices nest. */
static void note_operand(constant_reads *reads, const sm4_operand *operand) {
    for (uint32_t i = 0; i < operand->index_count; i++)
        if (operand->index[i].relative)
            note_operand(reads, operand->index[i].relative);
    if (operand->type != SM4_REG_CONSTANT_BUFFER)
        return;
    uint32_t slot = operand->index[0].offset, index = operand->index[1].offset;
    if (operand->index[0].relative || slot >= WEFT_MAX_CONSTANT_SLOTS)
        reads->indexed_slots = UINT32_MAX;
    else if (operand->index[1].relative || index >= BUFFER_REGISTERS)
        reads->indexed_slots |= 1u << slot;
    else
        for (uint32_t c = 0; c < 4; c++)
            reads->components[slot][index] |= 1 << operand->swizzle[c];
}

static bool may_be_read(const constant_reads *reads, const weft_constant *constant) {
    if (constant->elements || reads->indexed_slots >> constant->slot & 1)
        return true;
    for (uint32_t word = constant->offset / 4; 4 * word < constant->offset + constant->size; word++)
        if (reads->components[constant->slot][word / 4] >> word % 4 & 1)
            return true;
    return false;
}

weft_status weft_sm4_find_unread_constants(reflector *r) {
    weft_shader *shader = r->shader;
    const sm4_program *program = shader->sm4;
    /* From model 5.1 on, an operand names a range and not a slot. */
    if (!shader->constants.count || program->model >= SM4_MODEL_5_1)
        return WEFT_OK;
    constant_reads *reads = weft_alloc(shader->context, 1, sizeof *reads);
    if (!reads)
        return weft_out_of_memory(shader->context, "the shader", r->error);
    for (uint32_t i = 0; i < program->instructions.count; i++) {
        const sm4_instruction *instruction = &program->instructions.items[i];
        for (uint32_t n = 0; !sm4_is_declaration(instruction) && n < instruction->operand_count;
             n++)
            note_operand(reads, &instruction->operands[n]);
    }
    for (uint32_t i = 0; i < shader->constants.count; i++)
        shader->constants.items[i].is_used &= may_be_read(reads, &shader->constants.items[i]);
    weft_free(shader->context, reads);
    return WEFT_OK;
}
