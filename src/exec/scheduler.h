/* The state of weft_schedule. The size of a slot depends on how many there are, so operands hold
 * the numbers of slots and uniforms until weft_lay_out_frame makes offsets of them. */
#ifndef WEFT_EXEC_SCHEDULER_H
#define WEFT_EXEC_SCHEDULER_H

#include "exec/executable.h"
#include "exec/lifetimes.h"

/* One for each IR instruction. */
typedef struct value_info {
    operand where;
    uint32_t step;         /* the first body step that is not before the instruction */
    ir_value first_ending; /* the values whose last use is this instruction... */
    ir_value next_ending;  /* ...as a list */
} value_info;

typedef struct scheduler {
    ir_program *program;
    executable *made;
    const lifetime *lifetimes;
    value_info *values;
    operand *variables;
    uint32_t *scope_targets; /* for each scope: its loop's number, and later its LABEL's step */
    uint32_t *free_slots, free_count, slot_count;
    uint32_t full_count;            /* uniforms that fill all the lanes */
    ARRAY_OF(uint32_t) full_before; /* for each uniform, how many of those come before it */
    uint32_t cost;                  /* of the body so far, against the step budget */
    struct budget_plan *budget;
    bool is_out_of_memory;
} scheduler;

static inline void *checked(scheduler *s, void *allocation) {
    s->is_out_of_memory |= !allocation;
    return allocation;
}

/* A slot that is never reused. `*home` remembers it. */
static inline operand pinned_slot(scheduler *s, operand *home) {
    if (*home == NO_OPERAND)
        *home = ++s->slot_count;
    return *home;
}

static inline operand new_uniform(scheduler *s, bool fills_all_lanes) {
    uint32_t *full_before = checked(s, ARRAY_PUSH(&s->program->memory, s->full_before));
    if (full_before)
        *full_before = s->full_count;
    s->full_count += fills_all_lanes;
    return IN_UNIFORMS | (s->full_before.count - 1);
}

static inline void append_step(scheduler *s, step_list *list, step added) {
    step *room = checked(s, ARRAY_PUSH(&s->made->storage.memory, *list));
    if (room)
        *room = added;
}

weft_status weft_lay_out_frame(scheduler *s, const execution_desc *desc, weft_error *error);

#endif
