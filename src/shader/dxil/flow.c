#include "shader/dxil/flow.h"

#include "base/error.h"
#include "base/memory.h"

typedef struct arranger {
    const dxil_module *module;
    dxil_flow *flow;
    dxil_block *blocks;
    arena *memory;
    uint32_t *stack, *edges_taken; /* one of each for each block */
    uint32_t *culprit;
    weft_error *error;
} arranger;

static weft_status out_of_memory(const arranger *a) {
    return weft_out_of_memory(a->memory->context, "the shader", a->error);
}

static void blame(const arranger *a, uint32_t block) {
    *a->culprit = a->flow->function->starts.items[block + 1] - 1;
}

/* Depth first. Successors are taken from the last, so that `then` ranks before `else`. */
static weft_status rank_blocks(arranger *a, uint32_t count) {
    dxil_flow *flow = a->flow;
    uint32_t *finished = flow->order + count;
    a->blocks[0].rank = 0;
    for (uint32_t depth = 1; depth;) {
        uint32_t from = a->stack[depth - 1];
        const dxil_instruction *branch = dxil_terminator(a->module, flow->function, from);
        if (a->edges_taken[from] == branch->block_count) {
            *--finished = from;
            depth--;
            continue;
        }
        uint32_t to = branch->blocks[branch->block_count - ++a->edges_taken[from]];
        uint32_t *predecessor = ARRAY_PUSH(a->memory, a->blocks[to].predecessors);
        if (!predecessor)
            return out_of_memory(a);
        *predecessor = from;
        if (a->blocks[to].rank == DXIL_NONE) {
            a->blocks[to].rank = 0;
            a->stack[depth++] = to;
        }
    }
    flow->reached = count - (uint32_t)(finished - flow->order);
    flow->order = finished;
    for (uint32_t rank = 0; rank < flow->reached; rank++)
        a->blocks[flow->order[rank]].rank = rank;
    return WEFT_OK;
}

static uint32_t dominator_at(const dxil_block *blocks, uint32_t block, uint32_t depth) {
    while (blocks[block].dominator_depth > depth) {
        uint32_t far = blocks[block].far_dominator;
        block = blocks[far].dominator_depth >= depth ? far : blocks[block].dominator;
    }
    return block;
}

static uint32_t common_dominator(const dxil_block *blocks, uint32_t x, uint32_t y) {
    x = dominator_at(blocks, x, blocks[y].dominator_depth);
    y = dominator_at(blocks, y, blocks[x].dominator_depth);
    while (x != y) {
        bool can_jump = blocks[x].far_dominator != blocks[y].far_dominator;
        x = can_jump ? blocks[x].far_dominator : blocks[x].dominator;
        y = can_jump ? blocks[y].far_dominator : blocks[y].dominator;
    }
    return x;
}

bool weft_dxil_dominates(const dxil_flow *flow, uint32_t above, uint32_t below) {
    return dominator_at(flow->blocks, below, flow->blocks[above].dominator_depth) == above;
}

/* In a reducible graph the edges that go back make no difference, so one pass is enough. */
static void find_dominators(const arranger *a) {
    dxil_block *blocks = a->blocks;
    for (uint32_t rank = 1; rank < a->flow->reached; rank++) {
        dxil_block *block = &blocks[a->flow->order[rank]];
        uint32_t common = DXIL_NONE;
        for (uint32_t i = 0; i < block->predecessors.count; i++) {
            uint32_t from = block->predecessors.items[i];
            if (blocks[from].rank < rank)
                common = common == DXIL_NONE ? from : common_dominator(blocks, common, from);
        }
        const dxil_block *parent = &blocks[common], *far = &blocks[parent->far_dominator];
        bool is_even = parent->dominator_depth - far->dominator_depth ==
                       far->dominator_depth - blocks[far->far_dominator].dominator_depth;
        block->dominator = common;
        block->dominator_depth = parent->dominator_depth + 1;
        block->far_dominator = is_even ? far->far_dominator : common;
    }
}

bool weft_dxil_is_in_loop(const dxil_flow *flow, uint32_t block, uint32_t header) {
    uint32_t loop = flow->blocks[block].loop;
    while (loop != header && loop != DXIL_NONE)
        loop = flow->blocks[loop].outer_loop;
    return loop == header;
}

/* Marks the blocks from which `latch` is reached without passing the header. */
static void mark_loop(const arranger *a, uint32_t header, uint32_t latch) {
    uint32_t depth = 0;
    if (a->blocks[latch].loop != header) {
        a->blocks[latch].loop = header;
        a->stack[depth++] = latch;
    }
    while (depth) {
        const dxil_block *block = &a->blocks[a->stack[--depth]];
        for (uint32_t i = 0; i < block->predecessors.count; i++) {
            uint32_t from = block->predecessors.items[i];
            if (a->blocks[from].loop != header) {
                a->blocks[from].loop = header;
                a->stack[depth++] = from;
            }
        }
    }
}

/* Outer headers rank first, so inner loops overwrite their marks. */
static weft_status find_loop(const arranger *a, uint32_t header) {
    dxil_block *block = &a->blocks[header];
    for (uint32_t i = 0; i < block->predecessors.count; i++) {
        uint32_t from = block->predecessors.items[i];
        if (a->blocks[from].rank < block->rank)
            continue;
        blame(a, from);
        if (!weft_dxil_dominates(a->flow, header, from))
            return weft_fail(a->error, WEFT_ERROR_INVALID,
                             "the control flow is irreducible, which DXIL does not allow: this "
                             "branch closes a loop that has more than one entry");
        if (block->loop != header) {
            block->outer_loop = block->loop;
            block->loop_depth =
                block->loop == DXIL_NONE ? 1 : a->blocks[block->loop].loop_depth + 1;
            block->loop = header;
        }
        if (block->loop_depth > DXIL_MAX_LOOP_DEPTH)
            return weft_fail(a->error, WEFT_ERROR_LIMIT, "loops nest deeper than the limit of %d",
                             DXIL_MAX_LOOP_DEPTH);
        mark_loop(a, header, from);
    }
    return WEFT_OK;
}

static uint32_t loop_depth(const arranger *a, uint32_t header) {
    return header == DXIL_NONE ? 0 : a->blocks[header].loop_depth;
}

static void add_to_parent(const arranger *a, uint32_t index) {
    dxil_block *block = &a->blocks[index], *dominator = &a->blocks[block->dominator];
    uint32_t *last = &dominator->last_child;
    /* The loops around a block, but for one that it heads, are all around its dominator too. */
    uint32_t kept = loop_depth(a, block->loop) - (block->loop == index);
    for (uint32_t loop = dominator->loop; loop_depth(a, loop) > kept;
         loop = a->blocks[loop].outer_loop)
        last = &a->blocks[loop].last_after_loop;
    block->previous_sibling = *last;
    *last = index;
}

/* Each sibling lies inside a scope for each later one. Gives the depth of the first. */
static uint32_t nest_siblings(const arranger *a, uint32_t last, uint32_t depth) {
    for (; last != DXIL_NONE; last = a->blocks[last].previous_sibling)
        a->blocks[last].nesting = depth++;
    return depth;
}

static weft_status check_nesting(const arranger *a, uint32_t index) {
    const dxil_block *block = &a->blocks[index];
    uint32_t depth = nest_siblings(a, block->last_after_loop, block->nesting);
    if (nest_siblings(a, block->last_child, depth + (block->loop == index)) <= DXIL_MAX_NESTING)
        return WEFT_OK;
    blame(a, index);
    return weft_fail(a->error, WEFT_ERROR_LIMIT,
                     "branches and cases nest deeper than the limit of %d", DXIL_MAX_NESTING);
}

static weft_status list_phi_inputs(const arranger *a, uint32_t block) {
    const dxil_instruction *phi =
        &a->module->instructions.items[a->flow->function->starts.items[block]];
    for (; phi->opcode == DXIL_PHI; phi++) {
        for (uint32_t n = 0; n < phi->block_count; n++) {
            dxil_phi_input *input = ARRAY_PUSH(a->memory, a->blocks[phi->blocks[n]].phi_inputs);
            if (!input)
                return out_of_memory(a);
            *input = (dxil_phi_input){phi->result, phi->operands[n]};
        }
    }
    return WEFT_OK;
}

weft_status weft_dxil_arrange_flow(const dxil_module *module, const dxil_function *function,
                                   arena *memory, dxil_flow *flow, uint32_t *culprit,
                                   weft_error *error) {
    uint32_t count = dxil_block_count(function);
    *flow = (dxil_flow){function, weft_arena_alloc(memory, count, sizeof *flow->blocks),
                        weft_arena_alloc(memory, count, sizeof *flow->order)};
    arranger a = {module,
                  flow,
                  flow->blocks,
                  memory,
                  weft_arena_alloc(memory, count, sizeof *a.stack),
                  weft_arena_alloc(memory, count, sizeof *a.edges_taken),
                  culprit,
                  error};
    if (!flow->blocks || !flow->order || !a.stack || !a.edges_taken)
        return out_of_memory(&a);
    for (dxil_block *block = a.blocks; block < a.blocks + count; block++)
        block->rank = block->loop = block->last_child = block->last_after_loop = DXIL_NONE;
    WEFT_TRY(rank_blocks(&a, count));
    find_dominators(&a);
    for (uint32_t rank = 0; rank < flow->reached; rank++)
        WEFT_TRY(find_loop(&a, flow->order[rank]));
    for (uint32_t rank = 1; rank < flow->reached; rank++)
        add_to_parent(&a, flow->order[rank]);
    for (uint32_t rank = 0; rank < flow->reached; rank++) {
        WEFT_TRY(check_nesting(&a, flow->order[rank]));
        WEFT_TRY(list_phi_inputs(&a, flow->order[rank]));
    }
    return WEFT_OK;
}
