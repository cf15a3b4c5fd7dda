/* Walks a program of models 4 and 5, turning its flow control into scopes and exits. Subroutines
 * are expanded where they are called. */
#include "base/error.h"
#include "ir/sm4/translator.h"
#include "shader/sm4/linkage.h"

/* The scopes that break, continue and ret leave. */
typedef struct exits {
    ir_scope on_break, on_continue, on_return;
} exits;

static uint32_t lower_sequence(sm4_translator *t, uint32_t at, exits to);

/* Past the last instruction, or once building has failed, everything ends as at a label. */
static sm4_opcode opcode_at(const sm4_translator *t, uint32_t at) {
    if (at >= t->program->instructions.count || weft_ir_status(t->b, NULL) != WEFT_OK)
        return SM4_OP_LABEL;
    return t->program->instructions.items[at].opcode;
}

/* Tells the observer that the lanes that are here reach instruction `at`. */
static void arrive(sm4_translator *t, uint32_t at) {
    const lowering_observer *observer = t->state->host->observer;
    if (observer && observer->instruction && weft_ir_status(t->b, NULL) == WEFT_OK)
        observer->instruction(observer->user, t->b, at);
}

/* Each of the lower_ functions starts at a construct's first instruction and gives its last. */
static uint32_t lower_if(sm4_translator *t, uint32_t at, exits to) {
    ir_value condition = weft_sm4_condition(t);
    ir_scope both_arms = weft_ir_block(t->b);
    weft_ir_if(t->b, condition);
    at = lower_sequence(t, at + 1, to);
    if (opcode_at(t, at) == SM4_OP_ELSE) {
        ir_exit(t->b, both_arms);
        weft_ir_end(t->b);
        arrive(t, at);
        at = lower_sequence(t, at + 1, to);
    } else {
        weft_ir_end(t->b);
    }
    weft_ir_end(t->b);
    arrive(t, at);
    return at;
}

static uint32_t lower_loop(sm4_translator *t, uint32_t at, exits to) {
    to.on_break = weft_ir_loop(t->b, at);
    to.on_continue = weft_ir_block(t->b);
    at = lower_sequence(t, at + 1, to);
    weft_ir_end(t->b);
    arrive(t, at);
    weft_ir_end(t->b);
    return at;
}

static ir_value matches_case(sm4_translator *t, uint32_t at, ir_value selector) {
    t->instruction = &t->program->instructions.items[at];
    return ir_op2(t->b, IR_IEQ, selector, weft_sm4_scalar(t, 0));
}

/* The lanes that match no case of the switch at `start`. */
static ir_value matches_default(sm4_translator *t, uint32_t start, ir_value selector) {
    ir_value matched = ir_bits(t->b, 0);
    for (uint32_t at = start + 1, depth = 1; depth > 0; at++) {
        sm4_opcode opcode = t->program->instructions.items[at].opcode;
        if (opcode == SM4_OP_CASE && depth == 1)
            matched = ir_op2(t->b, IR_OR, matched, matches_case(t, at, selector));
        depth += (opcode == SM4_OP_SWITCH) - (opcode == SM4_OP_ENDSWITCH);
    }
    return weft_ir_not(t->b, matched);
}

static bool is_case(sm4_opcode opcode) {
    return opcode == SM4_OP_CASE || opcode == SM4_OP_DEFAULT;
}

/* Each run of labels opens a block for the lanes that match one, or fall out of the run before. */
static uint32_t lower_switch(sm4_translator *t, uint32_t start, exits to) {
    ir_value selector = weft_sm4_scalar(t, 0);
    ir_variable falls_through = weft_ir_local_variables(t->b);
    ir_set(t->b, falls_through, ir_bits(t->b, 0));
    to.on_break = weft_ir_block(t->b);
    uint32_t at = start + 1;
    while (is_case(opcode_at(t, at))) {
        ir_value enters = weft_ir_nonzero(t->b, ir_get(t->b, falls_through));
        uint32_t first_label = at;
        for (; is_case(opcode_at(t, at)); at++)
            enters = ir_op2(t->b, IR_OR, enters,
                            opcode_at(t, at) == SM4_OP_CASE ? matches_case(t, at, selector)
                                                            : matches_default(t, start, selector));
        weft_ir_if(t->b, enters);
        for (uint32_t label = first_label; label < at; label++)
            arrive(t, label);
        at = lower_sequence(t, at, to);
        ir_set(t->b, falls_through, ir_bits(t->b, UINT32_MAX));
        weft_ir_end(t->b);
    }
    weft_ir_end(t->b);
    arrive(t, at);
    return at;
}

/* Lowers the routine at `label` for the lanes of `mask`, in a block that it leaves open. */
static void expand_routine(sm4_translator *t, const sm4_instruction *label, ir_value mask,
                           const ir_scope *on_return) {
    uint32_t at = (uint32_t)(label - t->program->instructions.items);
    ir_scope block = weft_ir_if(t->b, mask);
    arrive(t, at);
    lower_sequence(t, at + 1, (exits){.on_return = on_return ? *on_return : block});
}

static void expand_call(sm4_translator *t) {
    const sm4_operand *label = &t->instruction->operands[t->instruction->operand_count - 1];
    expand_routine(t, sm4_declaration_of(&t->symbols, label), weft_sm4_condition(t), NULL);
    weft_ir_end(t->b);
}

/* A branch for each function table that the interface takes. */
static void expand_interface_call(sm4_translator *t) {
    const sm4_instruction *fcall = t->instruction;
    const weft_interface *called = weft_sm4_called_interface(t->state->shader, fcall);
    ir_value table = weft_sm4_bound_table(t, called);
    ir_scope done = weft_ir_block(t->b);
    for (uint32_t i = 0; i < called->class_count; i++) {
        expand_routine(t, weft_sm4_called_body(&t->symbols, fcall, called->tables[i]),
                       ir_by_bits(t->b, IR_IEQ, table, called->tables[i]), &done);
        ir_exit(t->b, done);
        weft_ir_end(t->b);
    }
    weft_ir_end(t->b);
}

static uint32_t lower_instruction(sm4_translator *t, uint32_t at, exits to) {
    arrive(t, at);
    t->instruction = &t->program->instructions.items[at];
    switch (t->instruction->opcode) {
    case SM4_OP_IF:
        return lower_if(t, at, to);
    case SM4_OP_LOOP:
        return lower_loop(t, at, to);
    case SM4_OP_SWITCH:
        return lower_switch(t, at, to);
    case SM4_OP_BREAK:
    case SM4_OP_BREAKC:
        ir_exit_if(t->b, to.on_break, weft_sm4_condition(t));
        break;
    case SM4_OP_CONTINUE:
    case SM4_OP_CONTINUEC:
        ir_exit_if(t->b, to.on_continue, weft_sm4_condition(t));
        break;
    case SM4_OP_RET:
    case SM4_OP_RETC:
        ir_exit_if(t->b, to.on_return, weft_sm4_condition(t));
        break;
    case SM4_OP_CALL:
    case SM4_OP_CALLC:
        expand_call(t);
        break;
    case SM4_OP_FCALL:
        expand_interface_call(t);
        break;
    default:
        weft_sm4_lower_statement(t);
    }
    return at;
}

/* Stops at the instruction that ends the block or the routine, and gives its index. */
static uint32_t lower_sequence(sm4_translator *t, uint32_t at, exits to) {
    for (;; at++) {
        sm4_opcode opcode = opcode_at(t, at);
        uint32_t flags = weft_sm4_opcodes[opcode].flags;
        if (flags & SM4_CLOSES || is_case(opcode) || opcode == SM4_OP_LABEL ||
            sm4_starts_phase(opcode))
            return at;
        if (!(flags & SM4_DECLARATION))
            at = lower_instruction(t, at, to);
    }
}

static uint32_t instances_of_phase(const sm4_translator *t, uint32_t start) {
    for (uint32_t at = start + 1; at < t->program->instructions.count; at++) {
        const sm4_instruction *instruction = &t->program->instructions.items[at];
        if (sm4_starts_phase(instruction->opcode))
            break;
        if (instruction->opcode == SM4_OP_DCL_HS_FORK_INSTANCES ||
            instruction->opcode == SM4_OP_DCL_HS_JOIN_INSTANCES)
            return MAX(instruction->words[0], 1);
    }
    return 1;
}

/* A hull shader's phases of one kind, in order. Instances are unrolled, which makes the indices of
 * their outputs constant. A ret ends only its own instance (D3D11.3 §10.12). */
static void lower_phases(sm4_translator *t, sm4_opcode kind) {
    for (uint32_t at = 0; at < t->program->instructions.count; at++) {
        uint32_t instances = opcode_at(t, at) == kind ? instances_of_phase(t, at) : 0;
        for (t->phase_instance = 0; t->phase_instance < instances; t->phase_instance++) {
            lower_sequence(t, at + 1, (exits){.on_return = weft_ir_block(t->b)});
            weft_ir_end(t->b);
        }
    }
}

weft_status weft_lower_sm4(lowering *state, weft_error *error) {
    sm4_translator t = {.state = state, .b = state->b, .program = state->shader->sm4};
    WEFT_TRY(weft_sm4_prepare(&t, error));
    if (state->shader->info.stage != WEFT_STAGE_HULL) {
        lower_sequence(&t, 0, (exits){.on_return = state->whole_shader});
    } else if (state->host->is_patch_constant_phase) {
        lower_phases(&t, SM4_OP_HS_FORK_PHASE);
        lower_phases(&t, SM4_OP_HS_JOIN_PHASE);
    } else {
        lower_phases(&t, SM4_OP_HS_CONTROL_POINT_PHASE);
    }
    return weft_ir_status(t.b, error);
}
