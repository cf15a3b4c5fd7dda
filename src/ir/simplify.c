/* Store-to-load forwarding, constant folding and value numbering, in one walk. */
#include "ir/passes.h"

/* What a variable is known to hold. */
typedef struct known_variable {
    ir_value value;
    ir_scope scope;      /* in the new program; the knowledge ends with it */
    uint32_t since;      /* an instruction of the old program */
    uint32_t next_set;   /* the same; UINT32_MAX if there is none */
    ir_variable renamed; /* in the new program, plus 1; 0 until it has one */
} known_variable;

typedef struct simplifier {
    const ir_program *in;
    ir_program *out;
    ir_value *renamed;
    known_variable *variables;
    uint32_t *next_set_after; /* for each SET, the next of its variable */
    bool *is_needed;          /* for each old scope: it is a loop, or something exits it */
    ir_scope *new_scopes;
    ir_scope *open_loops; /* old scopes, outermost first */
    uint32_t loop_depth;
    uint32_t unreachable_until; /* the END that follows an unconditional exit */
    ir_scope *enclosing;        /* for each new scope, its old one */
    ir_value *table;            /* hash table of values: open addressing, never over half full */
    uint32_t table_mask, table_count;
} simplifier;

enum { FIRST_TABLE_SIZE = 1024 };

/* Fibonacci hashing: the factor is 2^64 over the golden ratio. */
static uint32_t hash(const ir_instruction *made) {
    uint64_t mixed = made->op | (uint64_t)made->immediate << 8;
    for (int n = 0; n < 3; n++) {
        mixed = (mixed ^ mixed >> 29) * UINT64_C(0x9e3779b97f4a7c15);
        mixed += made->sources[n];
    }
    return (uint32_t)((mixed ^ mixed >> 29) * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

/* The entry that holds the same instruction, or the empty one where it belongs. */
static ir_value *find_entry(const simplifier *s, const ir_instruction *made) {
    for (uint32_t at = hash(made);; at++) {
        ir_value *entry = &s->table[at & s->table_mask];
        const ir_instruction *held = ir_at(s->out, *entry);
        if (*entry == IR_NONE || (held->op == made->op && held->immediate == made->immediate &&
                                  !memcmp(held->sources, made->sources, sizeof made->sources)))
            return entry;
    }
}

static bool resize_table(simplifier *s, uint32_t size) {
    const ir_value *old = s->table;
    uint32_t old_size = old ? s->table_mask + 1 : 0;
    ir_value *fresh = weft_ir_allocate(s->out, size, sizeof *fresh);
    if (!fresh)
        return false;
    s->table = fresh;
    s->table_mask = size - 1;
    for (uint32_t i = 0; i < old_size; i++)
        if (old[i])
            *find_entry(s, ir_at(s->out, old[i])) = old[i];
    return true;
}

static ir_value fold_and_number(simplifier *s, ir_instruction made) {
    for (ir_op before = IR_NOP; before != made.op;) {
        before = made.op;
        ir_rewrite rewrite = weft_ir_fold(s->out, made);
        if (rewrite.same_as)
            return rewrite.same_as;
        made = rewrite.instruction;
    }
    if (s->table_count > s->table_mask / 2 && !resize_table(s, 4 * (s->table_mask + 1)))
        return IR_NONE;
    ir_value *entry = find_entry(s, &made);
    s->table_count += *entry == IR_NONE;
    if (*entry == IR_NONE || !ir_is_visible(s->out, *entry))
        *entry = ir_append(s->out, made);
    return *entry;
}

static ir_value constant(simplifier *s, uint32_t bits) {
    return fold_and_number(s, (ir_instruction){.op = IR_CONSTANT, .immediate = bits});
}

/* Whether a loop entered since the variable's value was learnt goes on to change it. */
static bool changes_in_loop(const simplifier *s, const known_variable *held) {
    uint32_t low = 0, high = s->loop_depth;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (s->in->scopes.items[s->open_loops[middle]].start > held->since)
            high = middle;
        else
            low = middle + 1;
    }
    return low < s->loop_depth && held->next_set < s->in->scopes.items[s->open_loops[low]].end;
}

static ir_variable new_variable_of(simplifier *s, known_variable *held) {
    if (!held->renamed)
        held->renamed = weft_ir_variables(s->out, 1) + 1;
    return held->renamed - 1;
}

static void record_value(simplifier *s, known_variable *held, ir_value value, uint32_t index) {
    held->value = value;
    held->scope = s->out->innermost;
    held->since = index;
}

static ir_value forward_get(simplifier *s, ir_variable variable, uint32_t index) {
    known_variable *held = &s->variables[variable];
    if (s->out->scopes.items[held->scope].end || changes_in_loop(s, held))
        record_value(s, held, ir_get(s->out, new_variable_of(s, held)), index);
    return held->value;
}

/* A load at a constant index of a buffer or a table needs no call. */
static ir_value fold_result(simplifier *s, ir_instruction made) {
    const ir_call *call = &ir_call_info_of(s->out, ir_at(s->out, made.sources[0]))->call;
    const ir_instruction *index = ir_at(s->out, call->arguments[0]);
    if (call->service == IR_SERVICE_BUFFER_LOAD && index->op == IR_CONSTANT) {
        if (index->immediate >= IR_BUFFER_WORDS / 4)
            return constant(s, 0);
        uint32_t number =
            ir_is_indexed(call) ? IR_MAX_BUFFERS : weft_ir_buffer_number(s->out, call->range);
        uint32_t word = number * IR_BUFFER_WORDS + 4 * index->immediate + made.immediate;
        if (number < IR_MAX_BUFFERS)
            return fold_and_number(s, (ir_instruction){.op = IR_BUFFER, .immediate = word});
    }
    if (call->service == IR_SERVICE_TABLE_LOAD && index->op == IR_CONSTANT) {
        const ir_table *table = &s->out->storage->tables.items[call->slot];
        bool is_inside = index->immediate < table->count;
        return constant(s, is_inside ? table->registers[index->immediate].u[made.immediate] : 0);
    }
    return ir_append(s->out, made);
}

/* A constant index into a range names one slot, which is then looked up once for each draw. */
static void fold_slot(const simplifier *s, ir_range *range, ir_value *slot) {
    const ir_instruction *index = ir_at(s->out, *slot);
    if (index->op == IR_CONSTANT && ir_range_has(*range, index->immediate)) {
        *range = ir_one_slot(range->space, index->immediate);
        *slot = IR_NONE;
    }
}

static ir_value translate_call(const simplifier *s, const ir_instruction *old) {
    ir_call call = ir_renamed_call(&ir_call_info_of(s->in, old)->call, s->renamed);
    if (ir_is_indexed(&call)) {
        fold_slot(s, ir_is_fetch(call.service) ? &call.fetch.texture : &call.range,
                  &call.arguments[ARGUMENT_SLOT]);
        fold_slot(s, &call.fetch.sampler, &call.arguments[ARGUMENT_SAMPLER_SLOT]);
    }
    return weft_ir_emit_call(s->out, &call, IR_NONE);
}

static void enter_scope(simplifier *s, ir_scope old) {
    const ir_scope_info *scope = &s->in->scopes.items[old];
    if (!s->is_needed[old])
        return;
    s->new_scopes[old] =
        scope->is_loop ? weft_ir_loop(s->out, scope->origin) : weft_ir_block(s->out);
    s->enclosing[s->new_scopes[old]] = old;
    if (scope->is_loop)
        s->open_loops[s->loop_depth++] = old;
}

static void leave_scope(simplifier *s, ir_scope old) {
    if (!s->is_needed[old])
        return;
    weft_ir_end(s->out);
    s->loop_depth -= s->in->scopes.items[old].is_loop;
}

/* An exit that only leads to where the code would go anyway. */
static bool is_fallthrough_exit(const ir_program *program, uint32_t index) {
    const ir_scope_info *target = &program->scopes.items[ir_at(program, index)->immediate];
    return !target->is_loop && target->end == index + 1;
}

static void exit_scope(simplifier *s, ir_scope old, ir_value mask, uint32_t index) {
    if (is_fallthrough_exit(s->in, index) || ir_is_bits(s->out, mask, 0))
        return;
    ir_exit_if(s->out, s->new_scopes[old], mask);
    if (ir_is_bits(s->out, mask, UINT32_MAX))
        s->unreachable_until = s->in->scopes.items[s->enclosing[s->out->innermost]].end;
}

static ir_value translate(simplifier *s, uint32_t index) {
    const ir_instruction *old = ir_at(s->in, index);
    if (old->op == IR_SET)
        s->variables[old->immediate].next_set = s->next_set_after[index];
    if (index < s->unreachable_until && !old->is_uniform)
        return IR_NONE;
    ir_instruction made = ir_renamed(old, s->renamed);
    switch (made.op) {
    case IR_GET:
        return forward_get(s, made.immediate, index);
    case IR_SET:
        ir_set(s->out, new_variable_of(s, &s->variables[made.immediate]), made.sources[0]);
        record_value(s, &s->variables[made.immediate], made.sources[0], index);
        return IR_NONE;
    case IR_CALL:
        return translate_call(s, old);
    case IR_RESULT:
        return fold_result(s, made);
    case IR_OUTPUT:
    case IR_WHOLE_QUAD:
        return ir_append(s->out, made);
    case IR_BLOCK:
    case IR_LOOP:
        enter_scope(s, made.immediate);
        return IR_NONE;
    case IR_END:
        leave_scope(s, made.immediate);
        return IR_NONE;
    case IR_EXIT:
        exit_scope(s, made.immediate, made.sources[0], index);
        return IR_NONE;
    default:
        return fold_and_number(s, made);
    }
}

static void find_sets_and_exits(simplifier *s) {
    ir_value zero = constant(s, 0);
    for (uint32_t i = 0; i < s->in->variable_count; i++)
        s->variables[i] = (known_variable){.value = zero, .next_set = UINT32_MAX};
    for (uint32_t index = s->in->code.count; index-- > 0;) {
        const ir_instruction *old = ir_at(s->in, index);
        if (old->op == IR_SET) {
            s->next_set_after[index] = s->variables[old->immediate].next_set;
            s->variables[old->immediate].next_set = index;
        } else if (old->op == IR_LOOP ||
                   (old->op == IR_EXIT && !is_fallthrough_exit(s->in, index))) {
            s->is_needed[old->immediate] = true;
        }
    }
}

void weft_ir_simplify(const ir_program *in, ir_program *out) {
    simplifier s = {
        .in = in,
        .out = out,
        .renamed = weft_ir_allocate(out, in->code.count, sizeof *s.renamed),
        .variables = weft_ir_allocate(out, in->variable_count, sizeof *s.variables),
        .next_set_after = weft_ir_allocate(out, in->code.count, sizeof *s.next_set_after),
        .is_needed = weft_ir_allocate(out, in->scopes.count, sizeof *s.is_needed),
        .new_scopes = weft_ir_allocate(out, in->scopes.count, sizeof *s.new_scopes),
        .open_loops = weft_ir_allocate(out, in->scopes.count, sizeof *s.open_loops),
        .enclosing = weft_ir_allocate(out, in->scopes.count, sizeof *s.enclosing),
    };
    if (weft_ir_status(out, NULL) || !resize_table(&s, FIRST_TABLE_SIZE))
        return;
    constant(&s, UINT32_MAX); /* The first value must be IR_ALL_ONES. */
    find_sets_and_exits(&s);
    for (uint32_t index = 1; index < in->code.count && !weft_ir_status(out, NULL); index++)
        s.renamed[index] = translate(&s, index);
}
