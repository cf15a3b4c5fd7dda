/* Liveness analysis and dead-code elimination, walking backwards as one invocation would. */
#include "ir/passes.h"

/* Each walk carries liveness once round every loop. Rather than wait for a long chain of
 * variables to settle, the last walk takes them all to be live there. */
enum { MAX_WALKS = 8 };

typedef uint64_t word; /* of a bit set */
enum { WORD_BITS = 64 };

typedef struct pruner {
    ir_program *program;
    bool *is_used;
    size_t words;          /* in each set of variables */
    word *live;            /* at the current instruction */
    word *live_after;      /* for each depth: live after the end of the open scope */
    word *live_for_exited; /* for each depth: live for any lane that has left an open scope */
    word **loop_live;      /* for each loop: live at its head */
    bool has_changed;
} pruner;

static bool contains(const word *set, ir_variable variable) {
    return set[variable / WORD_BITS] >> variable % WORD_BITS & 1;
}

/* Gives whether the set grew. */
static bool add_all(word *set, const word *more, size_t words) {
    word added = 0;
    for (size_t i = 0; i < words; i++) {
        added |= more[i] & ~set[i];
        set[i] |= more[i];
    }
    return added != 0;
}

static word *set_at_depth_of(const pruner *p, word *sets, ir_scope scope) {
    return sets + p->program->scopes.items[scope].depth * p->words;
}

static void transfer_end(pruner *p, ir_scope scope) {
    const ir_scope_info *info = &p->program->scopes.items[scope];
    size_t size = p->words * sizeof(word);
    memcpy(set_at_depth_of(p, p->live_after, scope), p->live, size);
    memcpy(set_at_depth_of(p, p->live_for_exited, scope), p->live, size);
    add_all(set_at_depth_of(p, p->live_for_exited, scope),
            set_at_depth_of(p, p->live_for_exited, info->parent), p->words);
    if (info->is_loop)
        memcpy(p->live, p->loop_live[scope], size);
}

/* The transfer function: updates the live variables, and says whether the instruction is needed. */
static bool transfer(pruner *p, ir_value index) {
    ir_instruction *instruction = ir_at(p->program, index);
    uint32_t immediate = instruction->immediate;
    word bit = (word)1 << immediate % WORD_BITS;
    switch (instruction->op) {
    case IR_GET:
        p->live[immediate / WORD_BITS] |= p->is_used[index] ? bit : 0;
        return p->is_used[index];
    case IR_SET: {
        bool is_read = contains(p->live, immediate);
        p->live[immediate / WORD_BITS] &= ~bit;
        instruction->is_unmasked =
            !contains(set_at_depth_of(p, p->live_for_exited, instruction->scope), immediate);
        return is_read;
    }
    case IR_CALL:
        return p->is_used[index] ||
               weft_ir_effects[ir_call_info_of(p->program, instruction)->call.service] == IR_WRITES;
    case IR_END:
        transfer_end(p, immediate);
        return true;
    case IR_EXIT:
        if (ir_is_bits(p->program, instruction->sources[0], UINT32_MAX))
            memset(p->live, 0, p->words * sizeof(word));
        add_all(p->live, set_at_depth_of(p, p->live_after, immediate), p->words);
        return true;
    case IR_LOOP:
        p->has_changed |= add_all(p->loop_live[immediate], p->live, p->words);
        return true;
    case IR_BLOCK:
    case IR_OUTPUT:
        return true;
    default:
        return p->is_used[index];
    }
}

static void walk(pruner *p) {
    p->has_changed = false;
    memset(p->live, 0, p->words * sizeof(word));
    for (ir_value index = p->program->code.count - 1; index > 0; index--) {
        const ir_instruction *instruction = ir_at(p->program, index);
        if (!transfer(p, index))
            continue;
        p->is_used[index] = true;
        for (uint32_t n = 0; n < ir_operand_count(instruction); n++)
            p->is_used[ir_operand(p->program, instruction, n)] = true;
    }
}

/* A derivative inside control flow can see an inactive lane's variables. Direct3D leaves the
 * result undefined, but it must not depend on how lanes were batched, so then every variable
 * starts as zero and changes in active lanes alone. */
static void sweep(pruner *p, bool *starts_as_zero) {
    ir_program *program = p->program;
    bool sees_inactive_lanes = false;
    for (ir_value index = 1; index < program->code.count; index++) {
        ir_instruction *instruction = ir_at(program, index);
        if (!p->is_used[index])
            *instruction = (ir_instruction){.op = IR_NOP};
        else if (instruction->scope != IR_OUTERMOST)
            sees_inactive_lanes |= weft_ir_reads_other_lanes(program, instruction);
    }
    for (ir_value index = 1; index < program->code.count; index++) {
        ir_instruction *instruction = ir_at(program, index);
        if (instruction->op == IR_GET)
            starts_as_zero[instruction->immediate] =
                sees_inactive_lanes || contains(p->live, instruction->immediate);
        else if (sees_inactive_lanes)
            instruction->is_unmasked = false;
    }
}

static bool allocate_sets(pruner *p) {
    ir_program *program = p->program;
    uint32_t deepest = 0;
    for (ir_scope scope = 1; scope < program->scopes.count; scope++) {
        deepest = MAX(deepest, program->scopes.items[scope].depth);
        if (program->scopes.items[scope].is_loop)
            p->loop_live[scope] = weft_ir_allocate(program, p->words, sizeof(word));
    }
    p->live = weft_ir_allocate(program, p->words, sizeof(word));
    p->live_after = weft_ir_allocate(program, (deepest + 1) * p->words, sizeof(word));
    p->live_for_exited = weft_ir_allocate(program, (deepest + 1) * p->words, sizeof(word));
    return weft_ir_status(program, NULL) == WEFT_OK;
}

const bool *weft_ir_prune(ir_program *program) {
    pruner p = {
        .program = program,
        .is_used = weft_ir_allocate(program, program->code.count, sizeof *p.is_used),
        .words = divide_up(program->variable_count, WORD_BITS),
        .loop_live = weft_ir_allocate(program, program->scopes.count, sizeof *p.loop_live),
    };
    bool *starts_as_zero = weft_ir_allocate(program, program->variable_count, sizeof(bool));
    if (weft_ir_status(program, NULL) || !allocate_sets(&p))
        return NULL;
    walk(&p);
    for (int walks = 2; p.has_changed; walks++) {
        for (ir_scope scope = 1; walks == MAX_WALKS && scope < program->scopes.count; scope++)
            if (p.loop_live[scope])
                memset(p.loop_live[scope], 0xff, p.words * sizeof(word));
        walk(&p);
    }
    sweep(&p, starts_as_zero);
    return starts_as_zero;
}
