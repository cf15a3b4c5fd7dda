/* Walks a function's blocks in the order of shader/dxil/flow.h, turning branches into exits.
 *
 *   a block with children A, B and C:    its code; block { block { its branch; A } B } C
 *   a loop with X and Y after it:        block { loop { block { the header, as above } } X } Y
 *
 * A branch to a sibling leaves the scope that ends just before it, and a branch to a header leaves
 * the block just inside its loop. */
#include "base/error.h"
#include "base/memory.h"
#include "ir/dxil/translator.h"

#define CLOSE_SCOPE DXIL_NONE

typedef struct walker {
    dxil_translator *t;
    const dxil_block *blocks;
    ir_scope *exits; /* by block: what to leave to reach it; 0 if it comes next */
    ir_scope on_return;
    uint32_t *pending, pending_count; /* a stack of blocks, and CLOSE_SCOPE */
} walker;

static void arrive(dxil_translator *t, uint32_t at) {
    const lowering_observer *observer = t->state->host->observer;
    t->instruction = &t->module->instructions.items[at];
    if (observer && observer->instruction)
        observer->instruction(observer->user, t->b, at);
}

/* Opens a scope for each sibling but the first, which it gives. */
static uint32_t open_siblings(walker *w, uint32_t last) {
    for (; last != DXIL_NONE; last = w->blocks[last].previous_sibling) {
        w->pending[w->pending_count++] = last;
        if (w->blocks[last].previous_sibling == DXIL_NONE)
            break;
        w->pending[w->pending_count++] = CLOSE_SCOPE;
        w->exits[last] = weft_ir_block(w->t->b);
    }
    return last;
}

static void open_loop(walker *w, uint32_t header) {
    uint32_t first_after = open_siblings(w, w->blocks[header].last_after_loop);
    ir_scope loop = weft_ir_loop(w->t->b, w->t->flow->function->starts.items[header]);
    if (first_after != DXIL_NONE)
        w->exits[first_after] = loop;
    w->exits[header] = weft_ir_block(w->t->b);
    w->pending[w->pending_count++] = CLOSE_SCOPE;
    w->pending[w->pending_count++] = CLOSE_SCOPE;
}

/* A phi reads its variables as its block starts, so they may be set whichever way a lane goes. */
static void set_phi_inputs(dxil_translator *t, const dxil_block *block) {
    for (uint32_t i = 0; i < block->phi_inputs.count; i++) {
        const dxil_phi_input *input = &block->phi_inputs.items[i];
        const dxil_value *phi = &t->module->values.items[input->phi];
        const dxil_value *value = &t->module->values.items[input->value];
        if (value->kind == DXIL_RESULT && t->results[value->index].feeds_phi &&
            t->results[value->index].kept == t->results[phi->index].incoming)
            continue;
        ir_value words[DXIL_MAX_VALUE_WORDS];
        weft_dxil_read(t, input->value, words);
        for (uint32_t n = 0; n < phi->type->words; n++)
            ir_set(t->b, t->results[phi->index].incoming + n, words[n]);
    }
}

static void go_to(const walker *w, uint32_t block, ir_value mask) {
    if (w->exits[block])
        ir_exit_if(w->t->b, w->exits[block], mask);
}

/* The way that ends soonest is taken last, where it needs no test and often no exit. */
static void lower_branch(const walker *w) {
    ir_builder *b = w->t->b;
    const uint32_t *to = w->t->instruction->blocks;
    uint32_t last = 0;
    if (w->t->instruction->operand_count) {
        ir_value condition = weft_dxil_operand(w->t, 0).low;
        last = w->exits[to[1]] - 1 > w->exits[to[0]] - 1;
        go_to(w, to[!last], last ? condition : weft_ir_not(b, condition));
    }
    go_to(w, to[last], ir_bits(b, UINT32_MAX));
}

static void lower_switch(const walker *w) {
    dxil_translator *t = w->t;
    const uint32_t *to = t->instruction->blocks;
    scalar selector = weft_dxil_operand(t, 0);
    ir_value stays = ir_bits(t->b, 0);
    for (uint32_t n = 1; n < t->instruction->block_count; n++) {
        ir_value matches = weft_ir_pair_equal(t->b, selector, weft_dxil_operand(t, n));
        if (w->exits[to[n]])
            go_to(w, to[n], matches);
        else
            stays = ir_op2(t->b, IR_OR, stays, matches);
    }
    go_to(w, to[0], weft_ir_not(t->b, stays));
}

static void lower_block(walker *w, uint32_t index) {
    dxil_translator *t = w->t;
    const uint32_t *starts = &t->flow->function->starts.items[index];
    if (w->blocks[index].loop == index)
        open_loop(w, index);
    for (uint32_t at = starts[0]; at + 1 < starts[1]; at++) {
        arrive(t, at);
        weft_dxil_lower_instruction(t);
    }
    arrive(t, starts[1] - 1);
    set_phi_inputs(t, &w->blocks[index]);
    open_siblings(w, w->blocks[index].last_child);
    if (t->instruction->opcode == DXIL_BRANCH)
        lower_branch(w);
    else if (t->instruction->opcode == DXIL_SWITCH)
        lower_switch(w);
    else
        ir_exit(t->b, w->on_return);
}

static void note_use(dxil_translator *t, uint32_t value, uint32_t block) {
    const dxil_value *used = &t->module->values.items[value];
    if (used->kind != DXIL_RESULT || t->flow->blocks[block].rank == DXIL_NONE)
        return;
    uint32_t loop = t->flow->blocks[t->module->instructions.items[used->index].block].loop;
    t->results[used->index].leaves_loop |= !weft_dxil_is_in_loop(t->flow, block, loop);
}

static void make_variables(dxil_translator *t, uint32_t block) {
    const uint32_t *starts = &t->flow->function->starts.items[block];
    for (uint32_t at = starts[0]; at < starts[1]; at++) {
        const dxil_instruction *instruction = t->instruction = &t->module->instructions.items[at];
        bool is_phi = instruction->opcode == DXIL_PHI;
        if (is_phi)
            t->results[at].incoming = weft_ir_variables(t->b, result_type(t)->words);
        for (uint32_t n = 0; n < instruction->operand_count; n++)
            note_use(t, instruction->operands[n], is_phi ? instruction->blocks[n] : block);
    }
}

/* The one value that a header's phi takes from inside its loop; DXIL_NONE if there are others. */
static uint32_t carried_value(const dxil_translator *t, const dxil_instruction *phi) {
    uint32_t carried = DXIL_NONE;
    for (uint32_t n = 0; n < phi->operand_count; n++) {
        if (!weft_dxil_is_in_loop(t->flow, phi->blocks[n], phi->block))
            continue;
        if (carried != DXIL_NONE && carried != phi->operands[n])
            return DXIL_NONE;
        carried = phi->operands[n];
    }
    return carried;
}

/* A sum that goes round a loop and is also used after it needs one variable, not two. */
static void coalesce_variables(dxil_translator *t, uint32_t header) {
    const dxil_instruction *instructions = t->module->instructions.items;
    for (uint32_t at = t->flow->function->starts.items[header]; instructions[at].opcode == DXIL_PHI;
         at++) {
        uint32_t carried = carried_value(t, &instructions[at]);
        if (carried == DXIL_NONE || t->module->values.items[carried].kind != DXIL_RESULT)
            continue;
        uint32_t made_at = t->module->values.items[carried].index;
        const dxil_instruction *maker = &instructions[made_at];
        lowered_result *made = &t->results[made_at];
        /* Another phi of the header would set the variable before this one has read it. */
        if (made->leaves_loop && !made->feeds_phi &&
            weft_dxil_is_in_loop(t->flow, maker->block, header) &&
            (maker->opcode != DXIL_PHI || maker->block != header)) {
            made->feeds_phi = true;
            made->kept = t->results[at].incoming;
        }
    }
}

static weft_status lower_function(dxil_translator *t, weft_error *error) {
    const dxil_flow *flow = t->flow;
    enum { MOST_PENDING_FOR_A_BLOCK = 4 };
    arena *memory = weft_ir_scratch(t->b);
    uint32_t count = dxil_block_count(flow->function);
    walker w = {t, flow->blocks, weft_arena_alloc(memory, count, sizeof *w.exits),
                .pending =
                    weft_arena_alloc(memory, count, MOST_PENDING_FOR_A_BLOCK * sizeof *w.pending),
                .pending_count = 1};
    if (!w.exits || !w.pending)
        return weft_out_of_memory(memory->context, "compiling the shader", error);
    for (uint32_t rank = 0; rank < flow->reached; rank++)
        make_variables(t, flow->order[rank]);
    for (uint32_t rank = 0; rank < flow->reached; rank++)
        if (flow->blocks[flow->order[rank]].loop == flow->order[rank])
            coalesce_variables(t, flow->order[rank]);
    w.on_return = weft_ir_block(t->b);
    while (w.pending_count && weft_ir_status(t->b, NULL) == WEFT_OK) {
        uint32_t next = w.pending[--w.pending_count];
        if (next == CLOSE_SCOPE)
            weft_ir_end(t->b);
        else
            lower_block(&w, next);
    }
    weft_ir_end(t->b);
    return weft_ir_status(t->b, error);
}

weft_status weft_lower_dxil(lowering *state, weft_error *error) {
    const weft_shader *shader = state->shader;
    const dxil_module *module = &shader->dxil->module;
    arena *memory = weft_ir_scratch(state->b);
    uint32_t vertices = MAX(shader->info.input_vertices, 1);
    dxil_translator t = {
        state,
        state->b,
        shader->dxil,
        module,
        .flow = &shader->dxil->flows[state->host->is_patch_constant_phase],
        .results = weft_arena_alloc(memory, module->instructions.count, sizeof *t.results),
        .objects = weft_arena_alloc(memory, module->values.count, sizeof *t.objects),
        .inputs = weft_arena_alloc(memory, vertices * shader->inputs.count, sizeof *t.inputs)};
    if (!t.results || !t.objects || !t.inputs)
        return weft_out_of_memory(shader->context, "compiling the shader", error);
    WEFT_TRY(weft_ir_status(t.b, error));
    weft_dxil_gather_inputs(&t);
    WEFT_TRY(weft_dxil_place_objects(&t, error));
    return t.flow->function ? lower_function(&t, error) : WEFT_OK;
}
