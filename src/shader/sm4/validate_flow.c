/* Blocks must nest, and subroutines must be possible to expand in place. */
#include <stdlib.h>

#include "base/memory.h"
#include "shader/sm4/linkage.h"
#include "shader/sm4/validator.h"

enum { MAX_NESTING = 64, MAX_CALL_DEPTH = 32 };

typedef struct open_block {
    const sm4_instruction *start;
    bool in_loop, can_break;
    bool has_else_or_default; /* else or default */
    uint32_t first_case;      /* in the nesting's `cases` */
} open_block;

typedef struct nesting {
    open_block blocks[1 + MAX_NESTING]; /* the first stands for the routine */
    uint32_t depth;
    ARRAY_OF(uint64_t) cases; /* of the open switches: the value, above the instruction's number */
} nesting;

static const char *name_of(sm4_opcode opcode) {
    return weft_sm4_opcodes[opcode].mnemonic;
}

static weft_status open_new_block(sm4_validator *v, nesting *n) {
    if (n->depth == MAX_NESTING)
        return sm4_exceed(v, "flow control is limited to %u levels of nesting", MAX_NESTING);
    const open_block *outer = &n->blocks[n->depth];
    sm4_opcode opcode = v->instruction->opcode;
    n->blocks[++n->depth] =
        (open_block){v->instruction, outer->in_loop || opcode == SM4_OP_LOOP,
                     outer->can_break || opcode != SM4_OP_IF, .first_case = n->cases.count};
    return WEFT_OK;
}

static weft_status require_inside(sm4_validator *v, const nesting *n, sm4_opcode opener) {
    const sm4_instruction *start = n->blocks[n->depth].start;
    if (!start)
        return sm4_refuse(v, NULL, "%s has no %s", sm4_checked_name(v), name_of(opener));
    if (start->opcode != opener)
        return sm4_refuse(v, NULL, "%s belongs to %s, but the innermost open block is %s",
                          sm4_checked_name(v), name_of(opener), name_of(start->opcode));
    return WEFT_OK;
}

static weft_status close_block(sm4_validator *v, nesting *n, sm4_opcode opener) {
    WEFT_TRY(require_inside(v, n, opener));
    n->depth--;
    return WEFT_OK;
}

static weft_status add_else_or_default(sm4_validator *v, nesting *n, sm4_opcode opener) {
    WEFT_TRY(require_inside(v, n, opener));
    if (n->blocks[n->depth].has_else_or_default)
        return sm4_refuse(v, NULL, "this %s has a second %s", name_of(opener), sm4_checked_name(v));
    n->blocks[n->depth].has_else_or_default = true;
    return WEFT_OK;
}

static weft_status add_case(sm4_validator *v, nesting *n) {
    const sm4_operand *literal = v->instruction->operands;
    if (literal->type != SM4_REG_IMMEDIATE32 || literal->negate || literal->absolute)
        return sm4_refuse(v, NULL, "case needs a literal");
    WEFT_TRY(require_inside(v, n, SM4_OP_SWITCH));
    uint64_t *added = ARRAY_PUSH(&v->memory, n->cases);
    if (!added)
        return weft_out_of_memory(v->memory.context, "checking a switch", v->error);
    *added = (uint64_t)literal->value[literal->swizzle[0]] << 32 |
             (uint32_t)(v->instruction - v->program->instructions.items);
    return WEFT_OK;
}

static int compare_cases(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* A switch is as in C (D3D11.3 §22.7.18), so no value may have two cases. */
static weft_status close_switch(sm4_validator *v, nesting *n) {
    uint32_t first = n->blocks[n->depth].first_case, end = n->cases.count;
    WEFT_TRY(close_block(v, n, SM4_OP_SWITCH));
    uint64_t *cases = n->cases.items;
    if (end > first)
        qsort(cases + first, end - first, sizeof *cases, compare_cases);
    for (uint32_t i = first + 1; i < end; i++) {
        if (cases[i] >> 32 == cases[i - 1] >> 32) {
            v->instruction = &v->program->instructions.items[(uint32_t)cases[i]];
            return sm4_refuse(v, NULL, "this switch has a second case %d",
                              (int32_t)(cases[i] >> 32));
        }
    }
    n->cases.count = first;
    return WEFT_OK;
}

static weft_status require_all_closed(sm4_validator *v, const nesting *n) {
    if (!n->depth)
        return WEFT_OK;
    v->instruction = n->blocks[n->depth].start;
    return sm4_refuse(v, NULL, "this %s has no end%s", sm4_checked_name(v), sm4_checked_name(v));
}

static weft_status check_label(sm4_validator *v, sm4_opcode previous) {
    const sm4_operand *label = v->instruction->operands;
    if (previous != SM4_OP_RET)
        return sm4_refuse(v, NULL, "a label must come straight after ret");
    if (label->type == SM4_REG_LABEL && sm4_declaration_of(&v->symbols, label) != v->instruction)
        return sm4_refuse(v, NULL, "l%u is defined twice", label->index[0].offset);
    return WEFT_OK;
}

static weft_status check_nesting(sm4_validator *v, nesting *n, sm4_opcode previous) {
    sm4_opcode opcode = v->instruction->opcode;
    if (previous == SM4_OP_SWITCH && opcode != SM4_OP_CASE && opcode != SM4_OP_DEFAULT &&
        opcode != SM4_OP_ENDSWITCH)
        return sm4_refuse(v, NULL, "a switch must start with case or default");
    switch (opcode) {
    case SM4_OP_IF:
    case SM4_OP_LOOP:
    case SM4_OP_SWITCH:
        return open_new_block(v, n);
    case SM4_OP_ELSE:
        return add_else_or_default(v, n, SM4_OP_IF);
    case SM4_OP_DEFAULT:
        return add_else_or_default(v, n, SM4_OP_SWITCH);
    case SM4_OP_CASE:
        return add_case(v, n);
    case SM4_OP_ENDIF:
        return close_block(v, n, SM4_OP_IF);
    case SM4_OP_ENDLOOP:
        return close_block(v, n, SM4_OP_LOOP);
    case SM4_OP_ENDSWITCH:
        return close_switch(v, n);
    case SM4_OP_BREAK:
    case SM4_OP_BREAKC:
        if (!n->blocks[n->depth].can_break)
            return sm4_refuse(v, NULL, "%s is not in a loop or a switch", name_of(opcode));
        return WEFT_OK;
    case SM4_OP_CONTINUE:
    case SM4_OP_CONTINUEC:
        if (!n->blocks[n->depth].in_loop)
            return sm4_refuse(v, NULL, "%s is not in a loop", name_of(opcode));
        return WEFT_OK;
    case SM4_OP_LABEL:
        WEFT_TRY(require_all_closed(v, n));
        return check_label(v, previous);
    case SM4_OP_HS_CONTROL_POINT_PHASE:
    case SM4_OP_HS_FORK_PHASE:
    case SM4_OP_HS_JOIN_PHASE:
        return require_all_closed(v, n);
    default:
        return WEFT_OK;
    }
}

typedef struct routine {
    enum { UNSEEN, BEING_MEASURED, MEASURED } state;
    uint32_t height;         /* of the calls below it */
    uint32_t length, called; /* instructions: its own, and those that its calls expand to */
} routine;

static weft_status measure_routine(sm4_validator *v, routine *routines, routine *self,
                                   const sm4_instruction *first, uint32_t depth);

/* Adds to `self` a routine that `call` may run. Function bodies come after the labels in
 * `routines`. */
static weft_status measure_call(sm4_validator *v, routine *routines, routine *self,
                                const sm4_instruction *call, const sm4_instruction *start,
                                uint32_t depth) {
    const sm4_operand *label = start->operands;
    routine *callee =
        &routines[label->index[0].offset +
                  (label->type == SM4_REG_LABEL ? 0 : v->symbols.counts[SM4_REG_LABEL])];
    if (callee->state == UNSEEN && depth < MAX_CALL_DEPTH)
        WEFT_TRY(measure_routine(v, routines, callee, start + 1, depth + 1));
    v->instruction = call;
    if (callee->state == BEING_MEASURED)
        return sm4_refuse(v, NULL, "%s%u is called recursively", sm4_register_name(label),
                          label->index[0].offset);
    self->height = MAX(self->height, callee->height + 1);
    if (depth + self->height > MAX_CALL_DEPTH)
        return sm4_exceed(v, "calls are limited to %u levels of nesting", MAX_CALL_DEPTH);
    self->called += MAX(callee->length, 1) + callee->called;
    if (self->called > MAX_SHADER_INSTRUCTIONS)
        return sm4_exceed(v, "calls are limited to %u instructions, once expanded in place",
                          MAX_SHADER_INSTRUCTIONS);
    return WEFT_OK;
}

/* Follows the calls from `first` to the next label or phase. `routines` is by label. */
static weft_status measure_routine(sm4_validator *v, routine *routines, routine *self,
                                   const sm4_instruction *first, uint32_t depth) {
    const sm4_instruction *end = v->program->instructions.items + v->program->instructions.count;
    self->state = BEING_MEASURED;
    for (const sm4_instruction *at = first;
         at < end && at->opcode != SM4_OP_LABEL && !sm4_starts_phase(at->opcode); at++) {
        self->length++;
        if (at->opcode == SM4_OP_CALL || at->opcode == SM4_OP_CALLC)
            WEFT_TRY(measure_call(
                v, routines, self, at,
                sm4_declaration_of(&v->symbols, &at->operands[at->operand_count - 1]), depth));
        const weft_interface *called =
            at->opcode == SM4_OP_FCALL ? weft_sm4_called_interface(v->shader, at) : NULL;
        for (uint32_t i = 0; called && i < called->class_count; i++)
            WEFT_TRY(measure_call(v, routines, self, at,
                                  weft_sm4_called_body(&v->symbols, at, called->tables[i]), depth));
    }
    self->state = MEASURED;
    return WEFT_OK;
}

weft_status weft_sm4_check_flow(sm4_validator *v) {
    nesting n = {0};
    sm4_opcode previous = SM4_OP_NOP;
    for (uint32_t at = 0; at < v->program->instructions.count; at++) {
        v->instruction = &v->program->instructions.items[at];
        WEFT_TRY(check_nesting(v, &n, previous));
        previous = v->instruction->opcode;
    }
    WEFT_TRY(require_all_closed(v, &n));
    uint32_t labels = v->symbols.counts[SM4_REG_LABEL] + v->symbols.counts[SM4_REG_FUNCTION_BODY];
    if (!labels)
        return WEFT_OK;
    routine *routines = weft_arena_alloc(&v->memory, labels, sizeof *routines);
    if (!routines)
        return weft_out_of_memory(v->memory.context, "checking subroutines", v->error);
    const sm4_instruction *instructions = v->program->instructions.items;
    for (uint32_t at = 0; at < v->program->instructions.count; at++)
        if (at == 0 || sm4_starts_phase(instructions[at - 1].opcode))
            WEFT_TRY(measure_routine(v, routines, &(routine){0}, instructions + at, 0));
    return WEFT_OK;
}
