/* Predication: turns control flow into masks.
 *
 * `active` is the mask of the lanes that are at the current instruction. After a scope's end it is
 * the mask that entered the scope, unless some lanes can leave for a scope further out. Only then
 * does the scope need a variable, to collect the lanes that do arrive at its end. */
#include "ir/passes.h"

/* Testing a mask costs about as much as this many operations, so shorter code is not skipped. */
enum { WORTH_SKIPPING = 10 };

typedef struct flat_scope {
    ir_scope furthest_exit; /* the outermost scope that an exit from inside this one leaves */
    ir_value entered;       /* the active mask at its start */
    ir_variable arrived;    /* the lanes that have reached its end, if it loses some */
    ir_variable looping;    /* the lanes that start a loop's next iteration */
    bool has_jumps;
} flat_scope;

typedef struct predicator {
    const ir_program *in;
    ir_program *out;
    ir_value *renamed;
    flat_scope *scopes;
    uint32_t *work_before; /* for each instruction, a measure of the work up to it */
    ir_value launched, active, none;
} predicator;

/* Whether an exit can jump past its end. An enclosing scope always has the smaller number. */
static bool loses_lanes(const predicator *p, ir_scope scope) {
    return p->scopes[scope].furthest_exit < scope;
}

static void find_exits_and_work(predicator *p) {
    for (ir_scope scope = 0; scope < p->in->scopes.count; scope++)
        p->scopes[scope].furthest_exit = scope;
    uint32_t work = 0;
    for (ir_value index = 1; index < p->in->code.count; index++) {
        const ir_instruction *old = ir_at(p->in, index);
        p->work_before[index] = work;
        if (old->op != IR_NOP && !old->is_uniform)
            work += old->op == IR_CALL || old->op == IR_LOOP ? WORTH_SKIPPING : 1;
        flat_scope *scope = &p->scopes[old->scope];
        if (old->op == IR_EXIT) {
            scope->furthest_exit = MIN(scope->furthest_exit, old->immediate);
        } else if (old->op == IR_END) {
            flat_scope *parent = &p->scopes[p->in->scopes.items[old->scope].parent];
            parent->furthest_exit = MIN(parent->furthest_exit, scope->furthest_exit);
        }
    }
}

static void emit_control(predicator *p, ir_op op, ir_value mask, ir_scope scope) {
    weft_ir_emit(p->out, op, mask, IR_NONE, IR_NONE, scope);
}

/* Skips from after `index` to the end of `scope` if no lane is active. */
static void skip_if_none_active(predicator *p, ir_value index, ir_scope scope) {
    uint32_t end = p->in->scopes.items[scope].end;
    if (p->work_before[end] - p->work_before[index + 1] < WORTH_SKIPPING)
        return;
    emit_control(p, IR_JUMP_IF_NONE, p->active, scope);
    p->scopes[scope].has_jumps = true;
}

static void arrive(predicator *p, ir_scope scope, ir_value lanes) {
    ir_variable arrived = p->scopes[scope].arrived;
    ir_set(p->out, arrived, ir_op2(p->out, IR_OR, ir_get(p->out, arrived), lanes));
}

static void enter_scope(predicator *p, ir_scope scope) {
    flat_scope *flat = &p->scopes[scope];
    flat->entered = p->active;
    if (loses_lanes(p, scope)) {
        flat->arrived = weft_ir_variables(p->out, 1);
        ir_set(p->out, flat->arrived, p->none);
    }
    if (p->in->scopes.items[scope].is_loop) {
        flat->looping = weft_ir_variables(p->out, 1);
        ir_set(p->out, flat->looping, p->active);
        emit_control(p, IR_LOOP, IR_NONE, scope);
        p->active = ir_get(p->out, flat->looping);
    }
}

static void leave_scope(predicator *p, ir_value index, ir_scope scope) {
    const flat_scope *flat = &p->scopes[scope];
    if (p->in->scopes.items[scope].is_loop) {
        ir_set(p->out, flat->looping, p->active);
        emit_control(p, IR_REPEAT_IF_ANY, p->active, scope);
    } else if (loses_lanes(p, scope) && p->active != p->none) {
        arrive(p, scope, p->active);
    }
    if (flat->has_jumps)
        emit_control(p, IR_LABEL, IR_NONE, scope);
    p->active = flat->entered;
    if (loses_lanes(p, scope)) {
        p->active = ir_get(p->out, flat->arrived);
        skip_if_none_active(p, index, p->in->scopes.items[scope].parent);
    }
}

/* The active lanes where the old program's `mask` is set, or where it is clear. */
static ir_value active_where(predicator *p, ir_value mask, bool is_set) {
    const ir_instruction *made = ir_at(p->in, mask);
    if (made->op == IR_XOR && ir_is_bits(p->in, made->sources[1], UINT32_MAX))
        return active_where(p, made->sources[0], !is_set);
    if (ir_is_bits(p->in, mask, UINT32_MAX))
        return is_set ? p->active : p->none;
    return ir_op2(p->out, is_set ? IR_AND : IR_ANDN, p->renamed[mask], p->active);
}

static void exit_scope(predicator *p, ir_value index, const ir_instruction *exit) {
    if (loses_lanes(p, exit->immediate))
        arrive(p, exit->immediate, active_where(p, exit->sources[0], true));
    p->active = active_where(p, exit->sources[0], false);
    skip_if_none_active(p, index, exit->scope);
}

static ir_value whole_quad(ir_builder *b, ir_value mask) {
    ir_value row = ir_op2(b, IR_AND, mask, ir_quad(b, mask, 1, 0, 3, 2));
    return ir_op2(b, IR_AND, row, ir_quad(b, row, 2, 3, 0, 1));
}

static ir_value translate(predicator *p, ir_value index) {
    const ir_instruction *old = ir_at(p->in, index);
    ir_instruction made = ir_renamed(old, p->renamed);
    bool is_masked = p->active != p->launched;
    switch (old->op) {
    case IR_NOP:
        return IR_NONE;
    case IR_BLOCK:
    case IR_LOOP:
        enter_scope(p, old->immediate);
        return IR_NONE;
    case IR_END:
        leave_scope(p, index, old->immediate);
        return IR_NONE;
    case IR_EXIT:
        exit_scope(p, index, old);
        return IR_NONE;
    case IR_CALL: {
        ir_call call = ir_renamed_call(&ir_call_info_of(p->in, old)->call, p->renamed);
        return weft_ir_emit_call(p->out, &call,
                                 is_masked && !old->is_uniform ? p->active : IR_NONE);
    }
    case IR_WHOLE_QUAD:
        return whole_quad(p->out, active_where(p, old->sources[0], true));
    case IR_SET:
        if (is_masked && !old->is_unmasked)
            made.sources[0] = ir_op3(p->out, IR_SELECT, p->active, made.sources[0],
                                     ir_get(p->out, old->immediate));
        return ir_append(p->out, made);
    default:
        return ir_append(p->out, made);
    }
}

/* The flat program keeps the scopes' numbers and origins, and has them all open. */
static void copy_scopes(predicator *p) {
    ir_scope_info *scopes = weft_ir_allocate(p->out, p->in->scopes.count, sizeof *scopes);
    if (!scopes)
        return;
    for (ir_scope scope = 0; scope < p->in->scopes.count; scope++)
        scopes[scope].origin = p->in->scopes.items[scope].origin;
    p->out->scopes.items = scopes;
    p->out->scopes.count = p->out->scopes.capacity = p->in->scopes.count;
}

void weft_ir_predicate(const ir_program *in, const bool *starts_as_zero, ir_program *out) {
    predicator p = {
        .in = in,
        .out = out,
        .renamed = weft_ir_allocate(out, in->code.count, sizeof *p.renamed),
        .scopes = weft_ir_allocate(out, in->scopes.count, sizeof *p.scopes),
        .work_before = weft_ir_allocate(out, in->code.count + 1, sizeof *p.work_before),
    };
    copy_scopes(&p);
    if (weft_ir_status(out, NULL))
        return;
    find_exits_and_work(&p);
    weft_ir_variables(out, in->variable_count);
    p.none = ir_bits(out, 0);
    p.launched = p.active = weft_ir_emit(out, IR_LAUNCHED, IR_NONE, IR_NONE, IR_NONE, 0);
    for (ir_variable variable = 0; variable < in->variable_count; variable++)
        if (starts_as_zero[variable])
            ir_set(out, variable, p.none);
    for (ir_value index = 1; index < in->code.count && !weft_ir_status(out, NULL); index++)
        p.renamed[index] = translate(&p, index);
}
