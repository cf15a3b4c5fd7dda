/* The walk through the program, and its flow control. Subroutines are expanded where called. */
#include "base/error.h"
#include "ir/program.h"
#include "ir/sm3/machine.h"

enum { MAX_ITERATIONS = 255 };

/* An open if, loop or rep. */
typedef struct construct {
    ir_scope whole; /* leaving it goes on after the endif, endloop or endrep */
    bool is_loop, has_else;
    ir_value outer_counter; /* aL as it was before */
} construct;

typedef struct routine {
    ir_scope whole;
    construct open[SM3_MAX_NESTING];
    uint32_t depth;
} routine;

static void lower_routine(sm3_machine *m, uint32_t start);

static bool is_same_source(const sm3_operand *a, const sm3_operand *b) {
    return a->file == b->file && a->index == b->index && a->swizzle == b->swizzle &&
           a->modifier == b->modifier && !a->is_relative && !b->is_relative;
}

static void read_sources(sm3_machine *m, const sm3_instruction *instruction,
                         ir_vector sources[SM3_MAX_SOURCES]) {
    const sm3_op_info *info = sm3_info(instruction);
    memset(sources, 0, SM3_MAX_SOURCES * sizeof *sources);
    for (uint32_t i = 0; i < info->source_count; i++) {
        if (!strchr("vcpi", info->sources[i]))
            continue; /* A sampler, a label or aL is only named, not read. */
        /* Equal sources share their values, so that x * x needs no guard for 0 * INF (N1). */
        bool is_repeat =
            i == 1 && is_same_source(&instruction->sources[0], &instruction->sources[1]);
        sources[i] = is_repeat ? sources[0] : weft_sm3_read(m, &instruction->sources[i]);
    }
}

/* Post-increment: gives the variable's old value. */
static ir_value advance(ir_builder *b, ir_variable variable, ir_value increment) {
    ir_value value = ir_get(b, variable);
    ir_set(b, variable, ir_op2(b, IR_IADD, value, increment));
    return value;
}

/* `control` is an i#: the count, and aL's start and step. */
static void open_loop(sm3_machine *m, construct *loop, uint32_t index, ir_vector control,
                      bool has_counter) {
    ir_builder *b = m->b;
    ir_variable remaining = weft_ir_local_variables(b), counter = remaining + 1;
    ir_set(b, remaining, ir_op2(b, IR_IMIN, control.c[0], ir_bits(b, MAX_ITERATIONS)));
    ir_set(b, counter, control.c[1]);
    *loop = (construct){weft_ir_loop(b, index), .is_loop = true, .outer_counter = m->loop_counter};
    ir_value left = advance(b, remaining, ir_bits(b, UINT32_MAX));
    ir_exit_if(b, loop->whole, ir_op2(b, IR_ILT, left, ir_bits(b, 1)));
    if (has_counter)
        m->loop_counter = advance(b, counter, control.c[2]);
}

static void close_construct(sm3_machine *m, const construct *closed) {
    if (closed->is_loop)
        m->loop_counter = closed->outer_counter;
    else if (!closed->has_else)
        weft_ir_end(m->b);
    weft_ir_end(m->b);
}

static ir_scope innermost_loop(const routine *r) {
    ir_scope found = r->whole;
    for (uint32_t i = 0; i < r->depth; i++)
        if (r->open[i].is_loop)
            found = r->open[i].whole;
    return found;
}

/* The lanes that take an if, a break or a call. */
static ir_value condition_of(sm3_machine *m, const sm3_instruction *instruction,
                             const ir_vector sources[SM3_MAX_SOURCES]) {
    const sm3_op_info *info = sm3_info(instruction);
    if (info->flags & SM3_COMPARES)
        return weft_sm3_compare(m->b, instruction->comparison, sources[0].c[0], sources[1].c[0]);
    const char *condition = strpbrk(info->sources, "cp");
    return condition ? sources[condition - info->sources].c[0] : ir_bits(m->b, UINT32_MAX);
}

static void lower_flow(sm3_machine *m, routine *r, uint32_t index,
                       const ir_vector sources[SM3_MAX_SOURCES]) {
    const sm3_instruction *instruction = &m->program->instructions.items[index];
    ir_builder *b = m->b;
    ir_value condition = condition_of(m, instruction, sources);
    switch (instruction->op) {
    case SM3_OP_IF:
    case SM3_OP_IFC:
        r->open[r->depth++] = (construct){.whole = weft_ir_block(b)};
        weft_ir_if(b, condition);
        break;
    case SM3_OP_ELSE:
        ir_exit(b, r->open[r->depth - 1].whole);
        weft_ir_end(b);
        r->open[r->depth - 1].has_else = true;
        break;
    case SM3_OP_LOOP:
        open_loop(m, &r->open[r->depth++], index, sources[1], true);
        break;
    case SM3_OP_REP:
        open_loop(m, &r->open[r->depth++], index, sources[0], false);
        break;
    case SM3_OP_ENDIF:
    case SM3_OP_ENDLOOP:
    case SM3_OP_ENDREP:
        close_construct(m, &r->open[--r->depth]);
        break;
    case SM3_OP_CALL:
    case SM3_OP_CALLNZ:
        weft_ir_if(b, condition);
        lower_routine(m, m->labels[instruction->sources[0].index]);
        weft_ir_end(b);
        break;
    case SM3_OP_RET:
        ir_exit(b, r->whole);
        break;
    default: /* the breaks */
        ir_exit_if(b, innermost_loop(r), condition);
    }
}

static void lower_routine(sm3_machine *m, uint32_t start) {
    const lowering_observer *observer = m->common->host->observer;
    const sm3_instruction *instructions = m->program->instructions.items;
    uint32_t count = m->program->instructions.count;
    routine r = {.whole = weft_ir_block(m->b)};
    ir_vector sources[SM3_MAX_SOURCES], partner_sources[SM3_MAX_SOURCES] = {0};
    for (uint32_t i = start; i < count && instructions[i].op != SM3_OP_LABEL; i++) {
        uint32_t flags = sm3_info(&instructions[i])->flags;
        if (weft_ir_status(m->b, NULL) != WEFT_OK)
            return;
        if (flags & SM3_DECLARES)
            continue;
        if (observer && observer->instruction)
            observer->instruction(observer->user, m->b, i);

        /* Both of a co-issued pair read before either writes. */
        if (instructions[i].is_coissued)
            memcpy(sources, partner_sources, sizeof sources);
        else
            read_sources(m, &instructions[i], sources);
        if (i + 1 < count && instructions[i + 1].is_coissued)
            read_sources(m, &instructions[i + 1], partner_sources);

        if (flags & SM3_FLOW)
            lower_flow(m, &r, i, sources);
        else if (flags & SM3_WRITES)
            weft_sm3_execute(m, &instructions[i], sources);
    }
    weft_ir_end(m->b);
}

weft_status weft_lower_sm3(lowering *state, weft_error *error) {
    sm3_machine *m = weft_ir_allocate(state->b, 1, sizeof *m);
    if (!m)
        return weft_ir_status(state->b, error);
    m->common = state;
    m->b = state->b;
    m->program = state->shader->sm3;
    m->loop_counter = ir_bits(m->b, 0);
    for (uint32_t i = 0; i < m->program->instructions.count; i++)
        if (m->program->instructions.items[i].op == SM3_OP_LABEL)
            m->labels[m->program->instructions.items[i].sources[0].index] = i + 1;
    weft_sm3_prepare_registers(m);
    lower_routine(m, 0);
    weft_sm3_deliver_outputs(m);
    return weft_ir_status(m->b, error);
}
