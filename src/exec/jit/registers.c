#include "exec/jit/registers.h"

/* Where a value is, for each interleaved vector. */
typedef struct value_location {
    location vectors[MAX_INTERLEAVE];
} value_location;

register_allocator weft_begin_block(emitter *out, uint32_t first_vector, uint32_t interleave) {
    /* The last register is for results that go straight to the frame. */
    uint32_t groups = (out->vector_registers - SCRATCH_REGISTERS - 1) / interleave;
    return (register_allocator){out, interleave, MIN(groups, MAX_REGISTER_GROUPS), first_vector};
}

/* `first`, and the registers or offsets that follow it `stride` apart. */
static value_location series(location first, uint32_t stride) {
    value_location found;
    for (uint32_t i = 0; i < MAX_INTERLEAVE; i++)
        found.vectors[i] = (location){first.kind, first.number + i * stride};
    return found;
}

static value_location in_group(const register_allocator *registers, const register_group *group) {
    uint32_t index = (uint32_t)(group - registers->groups);
    return series((location){VECTOR_REGISTER, SCRATCH_REGISTERS + index * registers->interleave},
                  1);
}

static value_location in_frame(const register_allocator *registers, operand slot) {
    uint32_t bytes = registers->out->vector_bytes;
    return series(location_of(slot + registers->first_vector * bytes), bytes);
}

static value_location in_mask_registers(void) {
    return series((location){MASK_REGISTER, 0}, 1);
}

static void move(register_allocator *registers, value_location to, value_location from) {
    registers->stores += to.vectors[0].kind == FRAME_MEMORY;
    for (uint32_t i = 0; i < registers->interleave && !registers->is_dry_run; i++)
        weft_emit_move(registers->out, to.vectors[i], from.vectors[i]);
}

/* NULL if there is none. NO_OPERAND finds a free group. */
static register_group *group_holding(register_allocator *registers, operand slot) {
    for (uint32_t i = 0; i < registers->group_count; i++)
        if (registers->groups[i].slot == slot)
            return &registers->groups[i];
    return NULL;
}

/* A uniform is loaded into a scratch register, once for all the vectors. A value in the frame is
 * loaded only if it will be used again and a group is free; otherwise it is a memory operand. */
static value_location locate_source(register_allocator *registers, const step *now, uint32_t n,
                                    uint32_t next_use) {
    operand source = now->sources[n];
    if (source & IN_UNIFORMS) {
        location scratch = {VECTOR_REGISTER, n};
        if (!registers->is_dry_run)
            weft_emit_move(registers->out, scratch, location_of(source));
        return series(scratch, 0);
    }
    if (source == registers->in_mask_registers)
        return in_mask_registers();
    register_group *group = group_holding(registers, source);
    if (!group && next_use != NO_NEXT_USE && (group = group_holding(registers, NO_OPERAND))) {
        *group = (register_group){.slot = source};
        move(registers, in_group(registers, group), in_frame(registers, source));
    }
    if (!group)
        return in_frame(registers, source);
    group->next_use = next_use;
    return in_group(registers, group);
}

static void free_dead_groups(register_allocator *registers) {
    for (uint32_t i = 0; i < registers->group_count; i++)
        if (registers->groups[i].next_use == NO_NEXT_USE)
            registers->groups[i] = (register_group){0};
}

/* A source that has just died is best, as it saves a move; then a free group; then the value that
 * is needed last. The step may still read whichever is chosen, since it reads before it writes.
 * NULL if the result itself is needed last. */
static register_group *allocate_result(register_allocator *registers, const step *now,
                                       uint32_t next_use) {
    register_group *furthest = group_holding(registers, now->sources[0]);
    furthest = furthest ? furthest : registers->groups;
    for (uint32_t i = 0; i < registers->group_count; i++)
        if (registers->groups[i].next_use > furthest->next_use)
            furthest = &registers->groups[i];
    if (furthest->next_use == NO_NEXT_USE)
        return furthest;
    register_group *vacant = group_holding(registers, NO_OPERAND);
    if (vacant || furthest->next_use < next_use)
        return vacant;
    if (furthest->is_dirty)
        move(registers, in_frame(registers, furthest->slot), in_group(registers, furthest));
    return furthest;
}

/* `result` may be in the frame. */
static void emit_for_each_vector(register_allocator *registers, const step *now,
                                 value_location result, const value_location sources[3]) {
    const location last = {VECTOR_REGISTER, registers->out->vector_registers - 1};
    const bool is_stored = result.vectors[0].kind == FRAME_MEMORY;
    registers->stores += is_stored;
    if (registers->is_dry_run)
        return;
    weft_emit_preparation(registers->out, now);
    for (uint32_t i = 0; i < registers->interleave; i++) {
        location from[] = {sources[0].vectors[i], sources[1].vectors[i], sources[2].vectors[i]};
        weft_emit_arithmetic(registers->out, now, is_stored ? last : result.vectors[i], from);
        if (is_stored)
            weft_emit_move(registers->out, result.vectors[i], last);
    }
}

static void compile_to_group(register_allocator *registers, const step *now, const liveness *live,
                             const value_location sources[3]) {
    register_group *result = allocate_result(registers, now, live->result_next_use);
    if (!result) {
        emit_for_each_vector(registers, now, in_frame(registers, now->result), sources);
        return;
    }
    *result = (register_group){now->result, live->result_next_use, !live->is_live_out};
    emit_for_each_vector(registers, now, in_group(registers, result), sources);
    if (live->is_live_out)
        move(registers, in_frame(registers, now->result), in_group(registers, result));
}

void weft_compile_step(register_allocator *registers, const step *now, const liveness *live) {
    value_location sources[3] = {0};
    for (uint32_t n = 0; n < weft_ir_ops[now->op].sources; n++)
        sources[n] = locate_source(registers, now, n, live->source_next_use[n]);
    registers->in_mask_registers = NO_OPERAND;
    register_group *overwritten = group_holding(registers, now->result);
    if (overwritten)
        overwritten->next_use = NO_NEXT_USE;

    bool is_plain_store = now->op == IR_COPY && live->result_next_use == NO_NEXT_USE &&
                          sources[0].vectors[0].kind == VECTOR_REGISTER;
    if (is_plain_store) {
        move(registers, in_frame(registers, now->result), sources[0]);
    } else if (live->feeds_next_select && registers->out->mask_registers >= registers->interleave) {
        emit_for_each_vector(registers, now, in_mask_registers(), sources);
        registers->in_mask_registers = now->result;
    } else {
        compile_to_group(registers, now, live, sources);
    }
    free_dead_groups(registers);
}
