#include "base/error.h"
#include "base/memory.h"
#include "ir/program.h"

const ir_op_info weft_ir_ops[IR_OP_COUNT] = {
#define X(id, name, sources, flags) [IR_##id] = {#name, sources, flags},
    [IR_NOP] = {"nop", 0, 0}, IR_ARITHMETIC_OPS(X) IR_OTHER_OPS(X)
#undef X
};

const ir_effect weft_ir_effects[IR_SERVICE_COUNT] = {
#define X(id, name, effect) [IR_SERVICE_##id] = (effect),
    IR_SERVICES(X)
#undef X
};

static bool has_failed(const ir_builder *b) {
    return b->failure.status != WEFT_OK;
}

/* Passes on what an allocation gave, noting a failure. */
static void *checked(ir_builder *b, void *allocation) {
    if (!allocation && !has_failed(b))
        weft_error_set_memory(b->memory.context, "compiling the shader", &b->failure);
    return allocation;
}

static bool is_within(ir_builder *b, uint64_t count, uint32_t limit, const char *what) {
    if (count > limit && !has_failed(b))
        weft_error_set(&b->failure, WEFT_ERROR_LIMIT,
                       "the shader is too large: with its subroutines expanded it needs more than "
                       "the limit of %u %s",
                       limit, what);
    return !has_failed(b);
}

/* A fault in lowering must stop the draw, not corrupt it. */
static bool is_well_formed(ir_builder *b, bool condition, ir_op op) {
    if (!condition && !has_failed(b))
        (void)weft_fail_internal(&b->failure, "this shader was lowered to a malformed '%s'",
                                 weft_ir_ops[op].name);
    return !has_failed(b);
}

void weft_ir_start(ir_program *program, ir_storage *storage) {
    *program = (ir_program){.memory = {.context = storage->memory.context}, .storage = storage};
    checked(program, ARRAY_PUSH(&program->memory, program->code));
    checked(program, ARRAY_PUSH(&program->memory, program->scopes));
}

void weft_ir_release(ir_program *program) {
    weft_arena_release(&program->memory);
}

void *weft_ir_allocate(ir_program *program, size_t count, size_t size) {
    return checked(program, weft_arena_alloc(&program->memory, count, size));
}

weft_status weft_ir_status(const ir_builder *b, weft_error *error) {
    if (has_failed(b) && error)
        *error = b->failure;
    return b->failure.status;
}

arena *weft_ir_scratch(ir_builder *b) {
    return &b->memory;
}

static bool has_valid_operands(const ir_builder *b, const ir_instruction *made) {
    for (uint32_t n = 0; n < ir_operand_count(made); n++) {
        ir_value value = ir_operand(b, made, n);
        if (value == IR_NONE ? made->op != IR_CALL
                             : value >= b->code.count || !ir_is_visible(b, value))
            return false;
    }
    switch (made->op) {
    case IR_GET:
    case IR_SET:
        return made->immediate < b->variable_count;
    case IR_EXIT:
        return made->immediate != IR_OUTERMOST && made->immediate < b->scopes.count &&
               !b->scopes.items[made->immediate].end;
    case IR_END:
        return made->immediate != IR_OUTERMOST;
    case IR_OUTPUT:
        return b->innermost == IR_OUTERMOST;
    default:
        return true;
    }
}

static bool gives_uniform(const ir_builder *b, const ir_instruction *made) {
    if (made->op == IR_CONSTANT || made->op == IR_PARAMETER || made->op == IR_BUFFER)
        return true;
    bool is_pure = made->op == IR_CALL
                       ? weft_ir_effects[ir_call_info_of(b, made)->call.service] == IR_PURE
                       : ir_is_arithmetic(made->op) || made->op == IR_RESULT;
    for (uint32_t n = 0; is_pure && n < ir_operand_count(made); n++) {
        ir_value value = ir_operand(b, made, n);
        if (value != IR_NONE && !ir_at(b, value)->is_uniform)
            return false;
    }
    return is_pure;
}

static bool gives_mask(const ir_builder *b, const ir_instruction *made) {
    const ir_value *sources = made->sources;
    switch (made->op) {
    case IR_CONSTANT:
        return made->immediate == 0 || made->immediate == UINT32_MAX;
    case IR_AND:
    case IR_ANDN:
    case IR_OR:
    case IR_XOR:
        return ir_at(b, sources[0])->is_mask && ir_at(b, sources[1])->is_mask;
    case IR_SELECT:
        return ir_at(b, sources[1])->is_mask && ir_at(b, sources[2])->is_mask;
    case IR_QUAD:
        return ir_at(b, sources[0])->is_mask;
    default:
        return weft_ir_ops[made->op].flags & IR_GIVES_MASK;
    }
}

ir_value weft_ir_emit(ir_builder *b, ir_op op, ir_value x, ir_value y, ir_value z,
                      uint32_t immediate) {
    ir_instruction made = {
        .op = (uint8_t)op, .sources = {x, y, z}, .immediate = immediate, .scope = b->innermost};
    if (!is_within(b, b->code.count + 1, IR_MAX_INSTRUCTIONS, "scalar operations") ||
        !is_well_formed(b, has_valid_operands(b, &made), op))
        return IR_NONE;
    made.is_uniform = gives_uniform(b, &made);
    made.is_mask = gives_mask(b, &made);
    ir_instruction *appended = checked(b, ARRAY_PUSH(&b->memory, b->code));
    if (!appended)
        return IR_NONE;
    *appended = made;
    return b->code.count - 1;
}

ir_variable weft_ir_variables(ir_builder *b, uint32_t count) {
    if (!is_within(b, (uint64_t)b->variable_count + count, IR_MAX_VARIABLES, "variables"))
        return 0;
    b->variable_count += count;
    return b->variable_count - count;
}

ir_variable weft_ir_local_variables(ir_builder *b) {
    if (has_failed(b))
        return 0;
    uint32_t depth = b->scopes.items[b->innermost].depth;
    while (b->locals.count <= depth) {
        ir_variable *first = checked(b, ARRAY_PUSH(&b->memory, b->locals));
        if (!first)
            return 0;
        *first = weft_ir_variables(b, IR_LOCAL_VARIABLES);
    }
    return b->locals.items[depth];
}

static ir_scope open_scope(ir_builder *b, ir_op op, uint32_t origin) {
    ir_value start = weft_ir_emit(b, op, IR_NONE, IR_NONE, IR_NONE, b->scopes.count);
    ir_scope_info *scope = start ? checked(b, ARRAY_PUSH(&b->memory, b->scopes)) : NULL;
    if (!scope)
        return IR_OUTERMOST;
    *scope = (ir_scope_info){.parent = b->innermost,
                             .depth = b->scopes.items[b->innermost].depth + 1,
                             .start = start,
                             .origin = origin,
                             .is_loop = op == IR_LOOP};
    b->innermost = b->scopes.count - 1;
    return b->innermost;
}

ir_scope weft_ir_block(ir_builder *b) {
    return open_scope(b, IR_BLOCK, 0);
}

ir_scope weft_ir_loop(ir_builder *b, uint32_t origin) {
    return open_scope(b, IR_LOOP, origin);
}

void weft_ir_end(ir_builder *b) {
    ir_value end = weft_ir_emit(b, IR_END, IR_NONE, IR_NONE, IR_NONE, b->innermost);
    if (!end)
        return;
    b->scopes.items[b->innermost].end = end;
    b->innermost = b->scopes.items[b->innermost].parent;
}

ir_scope weft_ir_if(ir_builder *b, ir_value mask) {
    ir_scope scope = weft_ir_block(b);
    ir_exit_if(b, scope, ir_op2(b, IR_XOR, mask, ir_bits(b, UINT32_MAX)));
    return scope;
}

ir_value weft_ir_emit_call(ir_program *program, const ir_call *call, ir_value mask) {
    ir_call_info *info =
        has_failed(program) ? NULL : checked(program, ARRAY_PUSH(&program->memory, program->calls));
    if (!info)
        return IR_NONE;
    info->call = *call;
    return weft_ir_emit(program, IR_CALL, mask, IR_NONE, IR_NONE, program->calls.count - 1);
}

void weft_ir_call(ir_builder *b, const ir_call *call, ir_value results[IR_MAX_RESULTS]) {
    ir_value made = weft_ir_emit_call(b, call, IR_NONE);
    for (uint32_t c = 0; results && c < IR_MAX_RESULTS; c++)
        results[c] = weft_ir_emit(b, IR_RESULT, made, IR_NONE, IR_NONE, c);
}

uint32_t weft_ir_table(ir_builder *b, const weft_vec4 *registers, uint32_t count) {
    ir_storage *storage = b->storage;
    void *copy =
        checked(b, weft_arena_copy(&storage->memory, registers, count * sizeof *registers));
    ir_table *table = copy ? checked(b, ARRAY_PUSH(&storage->memory, storage->tables)) : NULL;
    if (!table)
        return 0;
    *table = (ir_table){copy, count};
    return storage->tables.count - 1;
}

uint32_t weft_ir_buffer_number(ir_program *program, ir_range range) {
    if (range.space == 0 && range.first < IR_PLAIN_BUFFERS)
        return range.first;
    ir_storage *storage = program->storage;
    uint32_t number = IR_PLAIN_BUFFERS;
    for (uint32_t i = 0; i < storage->buffers.count; i++, number++)
        if (storage->buffers.items[i].space == range.space &&
            storage->buffers.items[i].first == range.first)
            return number;
    ir_range *added = number < IR_MAX_BUFFERS
                          ? checked(program, ARRAY_PUSH(&storage->memory, storage->buffers))
                          : NULL;
    if (!added)
        return IR_MAX_BUFFERS;
    *added = ir_one_slot(range.space, range.first);
    return number;
}

uint32_t weft_ir_array(ir_builder *b, uint32_t count) {
    ir_storage *storage = b->storage;
    if (!is_within(b, (uint64_t)storage->array_registers + count, IR_MAX_ARRAY_REGISTERS,
                   "indexable registers"))
        return 0;
    ir_array *array = checked(b, ARRAY_PUSH(&storage->memory, storage->arrays));
    if (!array)
        return 0;
    *array = (ir_array){storage->array_registers, count};
    storage->array_registers += count;
    return storage->arrays.count - 1;
}

void weft_ir_share_memory(ir_builder *b, uint32_t bytes, uint32_t group_size) {
    b->storage->shared_size = bytes;
    b->storage->group_size = group_size;
}
