/* Finds what is live, walking backwards as one invocation would see it. */
#include "ir/passes.h"

/* Each walk carries liveness once round every loop. Rather than wait for a long chain of
 * variables to settle, the last walk takes them all to be live there. */
enum { MAX_WALKS = 8 };

typedef uint64_t word;

typedef struct pruner {
    ir_program *program;
    bool *is_used;
    size_t words;     /* in each set of variables */
    word *live;       /* at the place reached */
    word *after;      /* for each depth: live after the end of the open scope */
    word *awaited;    /* for each depth: live for any lane that has left an open scope */
    word **loop_live; /* for each loop: live at its head */
    bool is_unsettled;
} pruner;

static bool has(const word *set, ir_variable variable) {
    return set[variable / 64] >> variable % 64 & 1;
}

static bool unite(word *set, const word *more, size_t words) {
    word added = 0;
    for (size_t i = 0; i < words; i++) {
        added |= more[i] & ~set[i];
        set[i] |= more[i];
    }
    return added != 0;
}

static word *set_for(const pruner *p, word *sets, ir_scope scope) {
    return sets + p->program->scopes.items[scope].depth * p->words;
}

static void pass_end(pruner *p, ir_scope scope) {
    const ir_scope_info *info = &p->program->scopes.items[scope];
    size_t size = p->words * sizeof(word);
    memcpy(set_for(p, p->after, scope), p->live, size);
    memcpy(set_for(p, p->awaited, scope), p->live, size);
    unite(set_for(p, p->awaited, scope), set_for(p, p->awaited, info->parent), p->words);
    if (info->is_loop)
        memcpy(p->live, p->loop_live[scope], size);
}

/* Updates the live variables, and says whether the instruction is needed. */
static bool pass(pruner *p, ir_value place) {
    ir_instruction *instruction = ir_at(p->program, place);
    uint32_t subject = instruction->immediate;
    word bit = (word)1 << subject % 64;
    switch (instruction->op) {
    case IR_GET:
        p->live[subject / 64] |= p->is_used[place] ? bit : 0;
        return p->is_used[place];
    case IR_SET: {
        bool is_read = has(p->live, subject);
        p->live[subject / 64] &= ~bit;
        instruction->is_unmasked = !has(set_for(p, p->awaited, instruction->scope), subject);
        return is_read;
    }
    case IR_CALL:
        return p->is_used[place] ||
               weft_ir_effects[ir_call_info_of(p->program, instruction)->call.service] == IR_WRITES;
    case IR_END:
        pass_end(p, subject);
        return true;
    case IR_EXIT:
        if (ir_is_bits(p->program, instruction->sources[0], UINT32_MAX))
            memset(p->live, 0, p->words * sizeof(word));
        unite(p->live, set_for(p, p->after, subject), p->words);
        return true;
    case IR_LOOP:
        p->is_unsettled |= unite(p->loop_live[subject], p->live, p->words);
        return true;
    case IR_BLOCK:
    case IR_OUTPUT:
        return true;
    default:
        return p->is_used[place];
    }
}

static void walk(pruner *p) {
    p->is_unsettled = false;
    memset(p->live, 0, p->words * sizeof(word));
    for (ir_value place = p->program->code.count - 1; place > 0; place--) {
        const ir_instruction *instruction = ir_at(p->program, place);
        if (!pass(p, place))
            continue;
        p->is_used[place] = true;
        for (uint32_t n = 0; n < ir_operand_count(instruction); n++)
            p->is_used[ir_operand(p->program, instruction, n)] = true;
    }
}

static bool reads_other_lanes(const ir_program *program, const ir_instruction *instruction) {
    if (instruction->op != IR_CALL)
        return instruction->op == IR_QUAD;
    const ir_call *call = &ir_call_info_of(program, instruction)->call;
    weft_fetch_op op = call->fetch.op;
    return call->service == IR_SERVICE_FETCH &&
           (op == WEFT_FETCH_SAMPLE || op == WEFT_FETCH_SAMPLE_B || op == WEFT_FETCH_SAMPLE_C ||
            op == WEFT_FETCH_LOD);
}

/* A derivative inside control flow can see an inactive lane's variables. Direct3D leaves the
 * result undefined, but it must not depend on how lanes were batched, so then every variable
 * starts as zero and changes in active lanes alone. */
static void sweep(pruner *p, bool *starts_as_zero) {
    ir_program *program = p->program;
    bool sees_inactive_lanes = false;
    for (ir_value place = 1; place < program->code.count; place++) {
        ir_instruction *instruction = ir_at(program, place);
        if (!p->is_used[place])
            *instruction = (ir_instruction){.op = IR_NOP};
        else if (instruction->scope != IR_OUTERMOST)
            sees_inactive_lanes |= reads_other_lanes(program, instruction);
    }
    for (ir_value place = 1; place < program->code.count; place++) {
        ir_instruction *instruction = ir_at(program, place);
        if (instruction->op == IR_GET)
            starts_as_zero[instruction->immediate] =
                sees_inactive_lanes || has(p->live, instruction->immediate);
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
    p->after = weft_ir_allocate(program, (deepest + 1) * p->words, sizeof(word));
    p->awaited = weft_ir_allocate(program, (deepest + 1) * p->words, sizeof(word));
    return weft_ir_status(program, NULL) == WEFT_OK;
}

const bool *weft_ir_prune(ir_program *program) {
    pruner p = {
        .program = program,
        .is_used = weft_ir_allocate(program, program->code.count, sizeof *p.is_used),
        .words = divide_up(program->variable_count, 64),
        .loop_live = weft_ir_allocate(program, program->scopes.count, sizeof *p.loop_live),
    };
    bool *starts_as_zero = weft_ir_allocate(program, program->variable_count, sizeof(bool));
    if (weft_ir_status(program, NULL) || !allocate_sets(&p))
        return NULL;
    walk(&p);
    for (int walks = 2; p.is_unsettled; walks++) {
        for (ir_scope scope = 1; walks == MAX_WALKS && scope < program->scopes.count; scope++)
            if (p.loop_live[scope])
                memset(p.loop_live[scope], 0xff, p.words * sizeof(word));
        walk(&p);
    }
    sweep(&p, starts_as_zero);
    return starts_as_zero;
}
