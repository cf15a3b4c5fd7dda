#include "exec/lifetimes.h"

typedef struct open_loop {
    uint32_t head, end;
} open_loop;

/* A value made before a loop and used in it is needed on every iteration. */
static uint32_t needed_until(const open_loop *loops, uint32_t depth, ir_value value,
                             uint32_t index) {
    uint32_t low = 0, high = depth; /* The outermost loop comes first. */
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (loops[middle].head > value)
            high = middle;
        else
            low = middle + 1;
    }
    return low < depth ? loops[low].end : index;
}

static void keep_in_variable(const ir_program *program, const ir_instruction *set,
                             lifetime *lifetimes) {
    const ir_instruction *made = ir_at(program, set->sources[0]);
    if (!ir_is_arithmetic(made->op) || made->is_uniform)
        return;
    lifetimes[set->sources[0]].is_in_variable = true;
    lifetimes[set->sources[0]].variable = set->immediate;
}

/* A loop's mask is a variable that is read only just after the LOOP, and set just before the
 * REPEAT_IF_ANY. The new mask can overwrite the old as soon as that is dead. */
static bool can_update_mask_early(const ir_program *program, ir_value get, ir_value set,
                                  const lifetime *lifetimes) {
    if (!set || set + 1 == program->code.count)
        return false;
    const ir_instruction *head = ir_at(program, get - 1), *repeat = ir_at(program, set + 1);
    ir_value mask = ir_at(program, set)->sources[0];
    return head->op == IR_LOOP && repeat->op == IR_REPEAT_IF_ANY &&
           head->immediate == repeat->immediate && mask > get && lifetimes[get].last_use <= mask &&
           lifetimes[mask].last_use == set + 1;
}

/* `next_set` has, for each variable, the next instruction that sets it. */
static void coalesce_with_variable(const ir_program *program, ir_value index, lifetime *lifetimes,
                                   uint32_t *next_set) {
    const ir_instruction *instruction = ir_at(program, index);
    if (instruction->op == IR_GET) {
        uint32_t set = next_set[instruction->immediate];
        lifetimes[index].is_in_variable = !set || lifetimes[index].last_use < set;
        if (can_update_mask_early(program, index, set, lifetimes))
            keep_in_variable(program, ir_at(program, set), lifetimes);
    } else if (instruction->op == IR_SET) {
        ir_value value = instruction->sources[0];
        next_set[instruction->immediate] = index;
        if (value == index - 1 && lifetimes[value].last_use == index)
            keep_in_variable(program, instruction, lifetimes);
    }
}

lifetime *weft_find_lifetimes(ir_program *program) {
    lifetime *lifetimes = weft_ir_allocate(program, program->code.count, sizeof *lifetimes);
    uint32_t *heads = weft_ir_allocate(program, program->scopes.count, sizeof *heads);
    open_loop *loops = weft_ir_allocate(program, program->scopes.count, sizeof *loops);
    uint32_t *next_set = weft_ir_allocate(program, program->variable_count, sizeof *next_set);
    if (weft_ir_status(program, NULL))
        return NULL;
    for (ir_value index = 1; index < program->code.count; index++)
        if (ir_at(program, index)->op == IR_LOOP)
            heads[ir_at(program, index)->immediate] = index;

    uint32_t depth = 0;
    for (ir_value index = program->code.count - 1; index > 0; index--) {
        const ir_instruction *user = ir_at(program, index);
        if (user->op == IR_REPEAT_IF_ANY)
            loops[depth++] = (open_loop){heads[user->immediate], index};
        depth -= user->op == IR_LOOP;
        lifetimes[index].fills_all_lanes |= user->op == IR_RESULT;
        if (ir_is_arithmetic(user->op) && !lifetimes[index].last_use)
            continue;
        for (uint32_t n = 0; n < ir_operand_count(user); n++) {
            ir_value value = ir_operand(program, user, n);
            uint32_t until =
                user->op == IR_OUTPUT ? KEPT_FOREVER : needed_until(loops, depth, value, index);
            lifetimes[value].last_use = MAX(lifetimes[value].last_use, until);
            lifetimes[value].fills_all_lanes |= user->op == IR_CALL || user->op == IR_OUTPUT;
        }
        coalesce_with_variable(program, index, lifetimes, next_set);
    }
    return lifetimes;
}
