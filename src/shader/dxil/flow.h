/* A function's control-flow graph, arranged as a tree that nested blocks, loops and exits can run.
 *
 * A block's parent is its immediate dominator, and its siblings are in an order in which every
 * branch between them goes forward. But where a branch leaves a loop, the parent is the loop as a
 * whole. So each block runs once for all the lanes that reach it, after every path to it has, and
 * lanes that leave a loop wait for the others: the earliest reconvergence that there can be. */
#ifndef WEFT_SHADER_DXIL_FLOW_H
#define WEFT_SHADER_DXIL_FLOW_H

#include "shader/dxil/module.h"

enum { DXIL_MAX_LOOP_DEPTH = 64, DXIL_MAX_NESTING = 4096 };

/* What a block hands to a phi of a block that it branches to. */
typedef struct dxil_phi_input {
    uint32_t phi, value;
} dxil_phi_input;

/* Its members that are blocks may be DXIL_NONE. */
typedef struct dxil_block {
    uint32_t rank; /* in reverse postorder; DXIL_NONE if nothing reaches it */
    ARRAY_OF(uint32_t) predecessors;
    ARRAY_OF(dxil_phi_input) phi_inputs;

    uint32_t dominator, dominator_depth;
    uint32_t far_dominator; /* a skew-binary jump, by which any is found in logarithmic time */

    uint32_t loop;                   /* the header of the innermost loop that it is in */
    uint32_t outer_loop, loop_depth; /* of a header */

    /* Lists run from the last sibling to the first. */
    uint32_t last_child, last_after_loop, previous_sibling;
    uint32_t nesting; /* the scopes around it */
} dxil_block;

typedef struct dxil_flow {
    const dxil_function *function;
    dxil_block *blocks;
    uint32_t *order; /* the blocks by rank */
    uint32_t reached;
} dxil_flow;

/* On failure, `culprit` may be set to the instruction at fault. */
weft_status weft_dxil_arrange_flow(const dxil_module *module, const dxil_function *function,
                                   arena *memory, dxil_flow *flow, uint32_t *culprit,
                                   weft_error *error);

/* Both blocks must be reached. */
bool weft_dxil_dominates(const dxil_flow *flow, uint32_t above, uint32_t below);

/* `header` may be DXIL_NONE, for the whole function. */
bool weft_dxil_is_in_loop(const dxil_flow *flow, uint32_t block, uint32_t header);

#endif
