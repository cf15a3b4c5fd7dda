/* Unrolling the loops whose course is decided by constants. Each is first run on those constants
 * alone, which gives the instructions that an invocation passes through, in order. */
#include "base/context.h"
#include "ir/evaluate.h"
#include "ir/passes.h"

enum {
    MOST_UNROLLED = 4096, /* instructions, in the whole program */
    /* The JIT runs a loop with no call well, and long straight code outgrows the cache of
     * micro-operations. */
    MOST_WITHOUT_CALLS = 512,
    TOO_LARGE = MOST_UNROLLED + 1,
    MOST_TRIED = 16 * MOST_UNROLLED /* that are run. This also keeps the nests shallow. */
};

/* The instructions of an unrolled loop. A loop within it is its LOOP alone. */
typedef struct path {
    ir_value *items;
    uint32_t count;
} path;

typedef struct known_bits {
    ir_scope loop; /* the run that knows them; IR_OUTERMOST if none does */
    uint32_t bits;
} known_bits;

typedef struct unroller {
    const ir_program *in;
    ir_program *out;
    known_bits *values, *variables;
    ir_value *last_sets; /* for each variable */
    path *paths;         /* for each scope; empty unless it is a loop that constants end */
    uint32_t *sizes;     /* likewise, as unrolled_size gives */
    bool *is_chosen;     /* likewise: it is the outermost loop of a nest to unroll */
    ir_value *trial;     /* the path of the loop that is being run */
    uint32_t room, tries_left;
    ir_value *renamed;
    ir_scope *new_scopes;
} unroller;

/* One loop, being run. Each index is that of an END. */
typedef struct loop_run {
    ir_scope loop;
    uint32_t exit, skipped_until; /* every invocation has taken that exit, which leads there */
    uint32_t varying_until;       /* only some invocations get here, or do so more than once */
    uint32_t inner_loop_until;
} loop_run;

static const ir_scope_info *scope_at(const unroller *u, ir_scope scope) {
    return &u->in->scopes.items[scope];
}

static known_bits known_value(const unroller *u, ir_scope loop, ir_value value) {
    const ir_instruction *made = ir_at(u->in, value);
    bool is_constant = made->op == IR_CONSTANT || value == IR_NONE;
    return is_constant ? (known_bits){loop, made->immediate} : u->values[value];
}

static known_bits evaluate(const unroller *u, ir_scope loop, const ir_instruction *now) {
    vu sources[3];
    for (uint32_t n = 0; n < 3; n++) {
        known_bits source = known_value(u, loop, now->sources[n]);
        if (source.loop != loop)
            return (known_bits){0};
        sources[n] = vu_splat(source.bits);
    }
    return (known_bits){loop, ir_evaluate(now->op, sources[0], sources[1], sources[2], 0)[0]};
}

/* A variable is known on entry if the last SET is of a constant, and on the only way here. */
static void enter_loop(unroller *u, ir_scope loop) {
    ir_scope outer = scope_at(u, loop)->parent;
    while (outer != IR_OUTERMOST && !scope_at(u, outer)->is_loop)
        outer = scope_at(u, outer)->parent;
    for (ir_value index = scope_at(u, loop)->start; index < scope_at(u, loop)->end; index++) {
        const ir_instruction *get = ir_at(u->in, index);
        ir_value last = get->op == IR_GET ? u->last_sets[get->immediate] : IR_NONE;
        const ir_instruction *set = ir_at(u->in, last);
        bool dominates = set->scope == IR_OUTERMOST || scope_at(u, set->scope)->end > index;
        if (last > scope_at(u, outer)->start && dominates)
            u->variables[get->immediate] = known_value(u, loop, set->sources[0]);
    }
}

/* Gives whether the exit stays in the unrolled code. */
static bool run_exit(const unroller *u, loop_run *run, ir_value index) {
    const ir_instruction *exit = ir_at(u->in, index);
    const ir_scope_info *target = scope_at(u, exit->immediate);
    known_bits mask = known_value(u, run->loop, exit->sources[0]);
    if (mask.loop != run->loop || index < run->varying_until) {
        if (exit->immediate > run->loop)
            run->varying_until = MAX(run->varying_until, target->end);
        return true;
    }
    if (mask.bits) {
        run->exit = index;
        run->skipped_until = target->end;
    }
    return mask.bits && exit->immediate < run->loop;
}

/* Gives whether the instruction stays in the unrolled code. */
static bool run_instruction(unroller *u, loop_run *run, ir_value index) {
    const ir_instruction *now = ir_at(u->in, index);
    if (index < run->skipped_until)
        return now->op == IR_END && scope_at(u, now->immediate)->start < run->exit;
    known_bits result = {0};
    bool stays = index > run->inner_loop_until && !now->is_uniform;
    bool is_certain = index > run->varying_until;
    if (now->op == IR_EXIT) {
        stays &= run_exit(u, run, index);
    } else if (now->op == IR_LOOP) {
        run->inner_loop_until = MAX(run->inner_loop_until, scope_at(u, now->immediate)->end);
        run->varying_until = MAX(run->varying_until, run->inner_loop_until);
    } else if (now->op == IR_SET) {
        u->variables[now->immediate] =
            is_certain ? known_value(u, run->loop, now->sources[0]) : result;
    } else if (is_certain && now->op == IR_GET) {
        result = u->variables[now->immediate];
    } else if (is_certain && ir_is_arithmetic(now->op)) {
        result = evaluate(u, run->loop, now);
    }
    u->values[index] = result;
    return stays;
}

/* Leaves the loop's path empty if it does not end soon enough. */
static void run_loop(unroller *u, ir_scope loop) {
    const uint32_t start = scope_at(u, loop)->start, end = scope_at(u, loop)->end;
    const uint32_t cost = end - start + scope_at(u, loop)->depth;
    uint32_t count = 0;
    for (bool is_first = true; cost <= u->tries_left; is_first = false) {
        if (is_first)
            enter_loop(u, loop);
        u->tries_left -= cost;
        loop_run run = {loop};
        for (ir_value index = start + 1; index < end; index++) {
            if (count == MOST_UNROLLED)
                return;
            u->trial[count] = index;
            count += run_instruction(u, &run, index);
        }
        if (run.skipped_until >= end) {
            ir_value *items = weft_ir_allocate(u->out, count, sizeof *items);
            if (items)
                u->paths[loop] = (path){memcpy(items, u->trial, count * sizeof *items), count};
            return;
        }
    }
}

/* The instructions that a loop comes to, once those within it are settled. */
static uint64_t unrolled_size(const unroller *u, ir_scope loop) {
    const path *taken = &u->paths[loop];
    uint64_t size = taken->count ? 0 : TOO_LARGE;
    for (uint32_t i = 0; i < taken->count; i++) {
        const ir_instruction *now = ir_at(u->in, taken->items[i]);
        size += now->op == IR_LOOP ? u->sizes[now->immediate] : 1;
    }
    return MIN(size, TOO_LARGE);
}

/* A nest is unrolled whole or not at all, so that the step budget counts as it would have. Gives
 * whether any is. */
static bool find_paths(unroller *u) {
    bool has_any = false;
    uint32_t depth = 0;
    ir_value last_call = IR_NONE;
    for (ir_value index = 1; index < u->in->code.count; index++) {
        const ir_instruction *now = ir_at(u->in, index);
        ir_scope scope = now->immediate;
        if (now->op == IR_SET) {
            u->last_sets[now->immediate] = index;
        } else if (now->op == IR_CALL && !now->is_uniform) {
            last_call = index;
        } else if (now->op == IR_LOOP) {
            run_loop(u, scope);
            depth++;
        } else if (now->op == IR_END && scope_at(u, scope)->is_loop) {
            u->sizes[scope] = (uint32_t)unrolled_size(u, scope);
            bool has_call = last_call > scope_at(u, scope)->start;
            uint32_t most = has_call ? u->room : MIN(u->room, MOST_WITHOUT_CALLS);
            if (--depth == 0 && u->sizes[scope] <= most) {
                u->room -= u->sizes[scope];
                u->is_chosen[scope] = has_any = true;
            }
        }
    }
    return has_any;
}

static void copy_instruction(unroller *u, ir_value index) {
    const ir_instruction *old = ir_at(u->in, index);
    ir_instruction made = ir_renamed(old, u->renamed);
    if (old->op == IR_BLOCK) {
        u->new_scopes[old->immediate] = weft_ir_block(u->out);
    } else if (old->op == IR_LOOP) {
        u->new_scopes[old->immediate] = weft_ir_loop(u->out, scope_at(u, old->immediate)->origin);
    } else if (old->op == IR_END) {
        weft_ir_end(u->out);
    } else if (old->op == IR_EXIT) {
        ir_exit_if(u->out, u->new_scopes[old->immediate], made.sources[0]);
    } else if (old->op == IR_CALL) {
        ir_call call = ir_renamed_call(&ir_call_info_of(u->in, old)->call, u->renamed);
        u->renamed[index] = weft_ir_emit_call(u->out, &call, IR_NONE);
    } else {
        u->renamed[index] = ir_append(u->out, made);
    }
}

/* The block is for the exits that stay. */
static void copy_unrolled(unroller *u, ir_scope loop) {
    const path *taken = &u->paths[loop];
    u->new_scopes[loop] = weft_ir_block(u->out);
    for (uint32_t i = 0; i < taken->count; i++) {
        const ir_instruction *old = ir_at(u->in, taken->items[i]);
        if (old->op == IR_LOOP)
            copy_unrolled(u, old->immediate);
        else
            copy_instruction(u, taken->items[i]);
    }
    weft_ir_end(u->out);
}

/* Uniform values go first, as any scope may use them. */
static void copy_program(unroller *u) {
    weft_ir_variables(u->out, u->in->variable_count);
    for (ir_value index = 1; index < u->in->code.count; index++)
        if (ir_at(u->in, index)->is_uniform)
            copy_instruction(u, index);
    for (ir_value index = 1; index < u->in->code.count; index++) {
        const ir_instruction *old = ir_at(u->in, index);
        if (old->op == IR_LOOP && u->is_chosen[old->immediate]) {
            copy_unrolled(u, old->immediate);
            index = scope_at(u, old->immediate)->end;
        } else if (!old->is_uniform) {
            copy_instruction(u, index);
        }
    }
}

static bool has_loops(const ir_program *program) {
    for (ir_scope scope = 0; scope < program->scopes.count; scope++)
        if (program->scopes.items[scope].is_loop)
            return true;
    return false;
}

bool weft_ir_unroll(const ir_program *in, ir_program *out) {
    if (!has_loops(in))
        return false;
    unroller u = {
        .in = in,
        .out = out,
        .values = weft_ir_allocate(out, in->code.count, sizeof *u.values),
        .variables = weft_ir_allocate(out, in->variable_count, sizeof *u.variables),
        .last_sets = weft_ir_allocate(out, in->variable_count, sizeof *u.last_sets),
        .paths = weft_ir_allocate(out, in->scopes.count, sizeof *u.paths),
        .sizes = weft_ir_allocate(out, in->scopes.count, sizeof *u.sizes),
        .is_chosen = weft_ir_allocate(out, in->scopes.count, sizeof *u.is_chosen),
        .trial = weft_ir_allocate(out, MOST_UNROLLED, sizeof *u.trial),
        .room = (uint32_t)MIN(MOST_UNROLLED, in->memory.context->settings.step_budget),
        .tries_left = MOST_TRIED,
        .renamed = weft_ir_allocate(out, in->code.count, sizeof *u.renamed),
        .new_scopes = weft_ir_allocate(out, in->scopes.count, sizeof *u.new_scopes),
    };
    if (weft_ir_status(out, NULL) || !find_paths(&u))
        return false;
    copy_program(&u);
    return true;
}
