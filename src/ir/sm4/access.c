/* What all instructions that reach t#, u# or g# have in common. */
#include "ir/sm4/translator.h"

void weft_sm4_write_loaded(sm4_translator *t, const sm4_operand *resource, weft_type type,
                           const ir_value loaded[4]) {
    ir_value values[4];
    for (uint32_t c = 0; c < 4; c++)
        values[c] = loaded[resource->swizzle[c]];
    if (weft_sm4_opcodes[t->instruction->opcode].flags & SM4_FEEDBACK) {
        ir_value mapped = ir_bits(t->b, UINT32_MAX);
        weft_sm4_write_two(t, type, values, (ir_value[4]){mapped, mapped, mapped, mapped});
    } else {
        weft_sm4_write(t, type, values);
    }
}

static void lower_resource(sm4_translator *t, const sm4_resource *resource) {
    weft_fetch_op op;
    if (resource->operand->type != SM4_REG_SHARED && weft_sm4_fetch_op(t->instruction->opcode, &op))
        weft_sm4_lower_fetch(t, op, resource);
    else
        weft_sm4_lower_memory(t, resource);
}

static sm4_resource as_declared(const sm4_operand *operand, const sm4_instruction *declaration) {
    return (sm4_resource){operand, weft_sm4_declared_dimension(declaration),
                          weft_sm4_resource_type(declaration)};
}

/* Model 5.0's t[r0.x] may reach any t#, and how its address is read depends on which. The
 * instruction is lowered once for each dimension that is declared. */
static void lower_relative(sm4_translator *t, const sm4_operand *operand) {
    sm4_resource pending = {operand, SM4_DIM_2D};
    ir_value dimension = weft_sm4_slot_dimension(t, operand);
    ir_scope done = weft_ir_block(t->b);
    uint32_t seen = 0;
    for (uint32_t slot = 0; slot < WEFT_MAX_TEXTURE_SLOTS; slot++) {
        const sm4_instruction *declaration = sm4_lookup(&t->symbols, operand->type, slot);
        if (!declaration || seen >> weft_sm4_declared_dimension(declaration) & 1)
            continue;
        if (seen) {
            weft_ir_if(t->b, ir_by_bits(t->b, IR_IEQ, dimension, pending.dimension));
            lower_resource(t, &pending);
            ir_exit(t->b, done);
            weft_ir_end(t->b);
        }
        pending = as_declared(operand, declaration);
        seen |= 1u << pending.dimension;
    }
    lower_resource(t, &pending);
    weft_ir_end(t->b);
}

/* What the compiler writes on the instruction, since a class's textures need not be declared. */
static bool describes_member(const sm4_translator *t) {
    const sm4_instruction *instruction = t->instruction;
    return t->state->shader->interfaces.count && instruction->has_dimension &&
           instruction->dimension != SM4_DIM_UNKNOWN && instruction->dimension < SM4_DIM_COUNT;
}

void weft_sm4_lower_access(sm4_translator *t) {
    const sm4_instruction *instruction = t->instruction;
    const sm4_operand *operand = &instruction->operands[weft_sm4_resource_operand(instruction)];
    sm4_resource resource = {operand};
    if (operand->type == SM4_REG_RASTERIZER) {
        resource.type = weft_sm4_result_type(t);
    } else if (!operand->index[0].relative) {
        resource = as_declared(operand, sm4_declaration_of(&t->symbols, operand));
    } else if (describes_member(t)) {
        resource.dimension = instruction->dimension;
        resource.type = weft_sm4_returned_type(instruction->return_types);
    } else {
        lower_relative(t, operand);
        return;
    }
    lower_resource(t, &resource);
}
