#include "exec/jit/generate.h"

#include "base/memory.h"
#include "exec/interpreter.h"
#include "exec/jit/registers.h"

/* A function works on interleave * copies vectors at a time. Each step is emitted for `interleave`
 * vectors in a row, so that their latencies overlap, and each block `copies` times. */
typedef struct unroll {
    uint32_t interleave, copies;
} unroll;

typedef struct generator {
    const executable *compiled;
    const step_plan *plans;
    label *labels; /* for each step that is a LOOP or a LABEL */
    generated_code *code;
    emitter *out;
    bool is_out_of_memory;
    /* Of the function that is being emitted: */
    unroll shape;
    label exit;
} generator;

static uint32_t vectors_at_a_time(const generator *g) {
    return g->shape.interleave * g->shape.copies;
}

static void annotate(generator *g, uint32_t at) {
    if (!g->code->wants_annotations)
        return;
    code_annotation *added = ARRAY_PUSH(&g->code->memory, g->code->annotations);
    g->is_out_of_memory |= !added;
    if (added)
        *added = (code_annotation){(uint32_t)g->out->code.size, at};
}

static void emit_branch(generator *g, lane_test test, operand mask, label *target) {
    uint32_t vectors = mask & IN_UNIFORMS ? 1 : vectors_at_a_time(g);
    weft_emit_branch(g->out, test, location_of(mask), vectors, target);
}

static void emit_repeat(generator *g, const step *repeat) {
    uint32_t loop = repeat->immediate;
    operand repeating = repeat->sources[0], over_budget = repeat->sources[1];
    label done = {0};
    emit_branch(g, IF_NO_LANE, repeating, &done);
    weft_emit_set_result(g->out, loop); /* in case it is stopped */
    if (over_budget != NO_OPERAND)
        emit_branch(g, IF_ANY_LANE, over_budget, &g->exit);
    weft_emit_repeat(g->out, loop, &g->labels[g->compiled->loops.items[loop].head], &g->exit);
    weft_bind_label(g->out, &done);
}

static void emit_control_flow(generator *g, uint32_t at) {
    const step *now = &g->compiled->body.items[at];
    annotate(g, at);
    switch (now->op) {
    case IR_LOOP:
        weft_emit_set_repeats_left(g->out, now->immediate,
                                   g->compiled->loops.items[now->immediate].max_repeats);
        weft_bind_label(g->out, &g->labels[at]);
        break;
    case IR_JUMP_IF_NONE:
        emit_branch(g, IF_NO_LANE, now->sources[0], &g->labels[now->immediate]);
        break;
    case IR_REPEAT_IF_ANY:
        emit_repeat(g, now);
        break;
    default: /* IR_LABEL */
        weft_bind_label(g->out, &g->labels[at]);
    }
}

/* Emits the arithmetic steps from `first` on, and gives the step after them: `end` at most. */
static uint32_t emit_block(generator *g, uint32_t first, uint32_t end) {
    const step *steps = g->compiled->body.items;
    uint32_t at = first;
    for (uint32_t copy = 0; copy < g->shape.copies; copy++) {
        register_allocator registers =
            weft_begin_block(g->out, copy * g->shape.interleave, g->shape.interleave);
        for (at = first; at < end && ir_is_arithmetic(steps[at].op); at++) {
            annotate(g, at);
            weft_compile_step(&registers, &steps[at], &g->plans[at].live);
        }
    }
    return at;
}

static uint32_t count_stores(const generator *g, uint32_t first, uint32_t end,
                             uint32_t interleave) {
    const step *steps = g->compiled->body.items;
    uint32_t stores = 0;
    for (uint32_t at = first; at < end; at++) {
        register_allocator registers = weft_begin_block(g->out, 0, interleave);
        registers.is_dry_run = true;
        for (; at < end && ir_is_arithmetic(steps[at].op); at++)
            weft_compile_step(&registers, &steps[at], &g->plans[at].live);
        stores += registers.stores;
    }
    return stores;
}

/* Each iteration of a loop waits for the last, so keeping the processor busy takes more vectors
 * than the registers hold at once. Straight code overlaps a little by itself, and takes half as
 * many if that saves enough spills. */
static unroll choose_unroll(const generator *g, uint32_t first, uint32_t end) {
    enum { COPIES_IN_LOOPS = 2, STEPS_WORTH_A_SPILL = 12 };
    size_t batch_vectors = g->compiled->lanes * sizeof(uint32_t) / g->out->vector_bytes;
    bool has_room = batch_vectors / MAX_INTERLEAVE >= COPIES_IN_LOOPS;
    for (uint32_t at = first; at < end; at++)
        if (g->compiled->body.items[at].op == IR_LOOP)
            return (unroll){MAX_INTERLEAVE, has_room ? COPIES_IN_LOOPS : 1};
    bool spills_too_much =
        count_stores(g, first, end, MAX_INTERLEAVE) >
        count_stores(g, first, end, MAX_INTERLEAVE / 2) + (end - first) / STEPS_WORTH_A_SPILL;
    return (unroll){spills_too_much ? MAX_INTERLEAVE / 2 : MAX_INTERLEAVE, 1};
}

static generated_function emit_function(generator *g, uint32_t first, uint32_t end) {
    g->shape = choose_unroll(g, first, end);
    g->exit = (label){0};
    label top = {0};
    weft_bind_label(g->out, &top);
    for (uint32_t at = emit_block(g, first, end); at < end; at = emit_block(g, at + 1, end))
        emit_control_flow(g, at);
    annotate(g, END_OF_STEPS);
    /* The next step may be a LABEL that is interpreted for the sake of an earlier, longer jump. A
     * jump to it from in here skips the rest of this function. */
    if (end < g->compiled->body.count)
        weft_bind_label(g->out, &g->labels[end]);
    weft_emit_advance(g->out, vectors_at_a_time(g), &top);
    weft_emit_set_result(g->out, NO_LOOP);
    weft_bind_label(g->out, &g->exit);
    weft_emit_return(g->out);
    uint32_t lanes = vectors_at_a_time(g) * g->out->vector_bytes / sizeof(uint32_t);
    return (generated_function){first, end, top.offset, lanes};
}

static void emit_functions(generator *g) {
    uint32_t count = g->compiled->body.count;
    for (uint32_t first = 0, end; first < count && !g->is_out_of_memory; first = end + 1) {
        for (end = first; end < count && !g->plans[end].is_interpreted;)
            end++;
        if (end == first)
            continue;
        generated_function *added = ARRAY_PUSH(&g->code->memory, g->code->functions);
        g->is_out_of_memory |= !added;
        if (added)
            *added = emit_function(g, first, end);
    }
}

bool weft_generate_code(const executable *compiled, generated_code *code) {
    step_plan *plans = weft_plan_steps(compiled);
    label *labels = weft_arena_alloc(&code->memory, compiled->body.count, sizeof *labels);
    generator g = {compiled, plans, labels, code, &code->out, !plans || !labels};
    emit_functions(&g);
    weft_free(code->memory.context, plans);
    return !g.is_out_of_memory && !code->out.code.failed;
}
