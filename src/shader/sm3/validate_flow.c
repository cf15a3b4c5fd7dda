/* Nesting, labels and calls. A routine runs from the start, or a label, to the next label. */
#include "shader/sm3/validator.h"

typedef struct nesting {
    uint32_t openers[SM3_MAX_NESTING]; /* the instructions that are open, outermost first */
    uint32_t depth;
    bool is_in_subroutine;
} nesting;

typedef struct routine {
    uint32_t start; /* just after its label; 0 if there is no such label */
    uint32_t size;  /* in instructions, with calls expanded */
    uint8_t height; /* of the calls below it */
    enum { UNVISITED, VISITING, VISITED } progress;
} routine;

static const sm3_instruction *instruction_at(const sm3_validator *v, uint32_t index) {
    return &v->program->instructions.items[index];
}

static bool is_inside(const sm3_validator *v, const nesting *n, sm3_op op) {
    for (uint32_t i = 0; i < n->depth; i++)
        if (instruction_at(v, n->openers[i])->op == op)
            return true;
    return false;
}

static sm3_op closer_of(sm3_op opener) {
    return opener == SM3_OP_LOOP  ? SM3_OP_ENDLOOP
           : opener == SM3_OP_REP ? SM3_OP_ENDREP
                                  : SM3_OP_ENDIF;
}

static weft_status close_construct(sm3_validator *v, nesting *n, sm3_op op) {
    const char *mnemonic = weft_sm3_ops[op].mnemonic;
    if (!n->depth)
        return sm3_invalid(v, "%s has nothing to close", mnemonic);
    sm3_op opener = instruction_at(v, n->openers[--n->depth])->op, closer = closer_of(opener);
    if (op == SM3_OP_ELSE ? closer != SM3_OP_ENDIF || opener == SM3_OP_ELSE : op != closer)
        return sm3_invalid(v, "expected %s, to close %s, before %s", weft_sm3_ops[closer].mnemonic,
                           weft_sm3_ops[opener].mnemonic, mnemonic);
    return WEFT_OK;
}

static weft_status open_construct(sm3_validator *v, nesting *n) {
    if (n->depth == SM3_MAX_NESTING)
        return sm3_refuse(v, WEFT_ERROR_LIMIT, "", "flow control nests more than %d deep",
                          SM3_MAX_NESTING);
    n->openers[n->depth++] = v->at;
    return WEFT_OK;
}

static weft_status check_all_closed(sm3_validator *v, const nesting *n) {
    if (!n->depth)
        return WEFT_OK;
    v->at = n->openers[n->depth - 1];
    sm3_op opener = instruction_at(v, v->at)->op;
    return sm3_invalid(v, "%s is never closed by %s", weft_sm3_ops[opener].mnemonic,
                       weft_sm3_ops[closer_of(opener)].mnemonic);
}

static bool uses_loop_counter(const sm3_instruction *instruction) {
    bool is_used = instruction->destination.address_file == SM3_AL;
    for (uint32_t i = 0; i < SM3_MAX_SOURCES; i++)
        is_used |= instruction->sources[i].address_file == SM3_AL;
    return is_used;
}

static weft_status check_nesting(sm3_validator *v, nesting *n, routine *routines) {
    const sm3_instruction *instruction = instruction_at(v, v->at);
    /* A subroutine sees its caller's aL. */
    if (uses_loop_counter(instruction) && !n->is_in_subroutine && !is_inside(v, n, SM3_OP_LOOP))
        return sm3_invalid(v, "aL has no value outside a loop");
    if (sm3_info(instruction)->flags & SM3_CLOSES)
        WEFT_TRY(close_construct(v, n, instruction->op));
    if (sm3_info(instruction)->flags & SM3_OPENS)
        return open_construct(v, n);
    switch (instruction->op) {
    case SM3_OP_BREAK:
    case SM3_OP_BREAKC:
    case SM3_OP_BREAKP:
        if (!is_inside(v, n, SM3_OP_LOOP) && !is_inside(v, n, SM3_OP_REP))
            return sm3_invalid(v, "there is no loop or rep to break out of");
        return WEFT_OK;
    case SM3_OP_LABEL:
        if (routines[instruction->sources[0].index].start)
            return sm3_invalid(v, "the label l%u is defined twice", instruction->sources[0].index);
        routines[instruction->sources[0].index].start = v->at + 1;
        n->is_in_subroutine = true;
        return check_all_closed(v, n);
    default:
        return WEFT_OK;
    }
}

/* Measures a routine, and first those that it calls. `depth` calls led to it. */
static weft_status measure_routine(sm3_validator *v, routine *routines, routine *caller,
                                   uint32_t depth) {
    caller->progress = VISITING;
    for (uint32_t i = caller->start; i < v->program->instructions.count; i++) {
        const sm3_instruction *instruction = instruction_at(v, i);
        if (instruction->op == SM3_OP_LABEL)
            break;
        caller->size++;
        if (instruction->op != SM3_OP_CALL && instruction->op != SM3_OP_CALLNZ)
            continue;
        uint32_t label = instruction->sources[0].index;
        routine *callee = &routines[label];
        if (callee->start && callee->progress == UNVISITED && depth < SM3_MAX_CALL_DEPTH)
            WEFT_TRY(measure_routine(v, routines, callee, depth + 1));
        v->at = i;
        if (!callee->start)
            return sm3_invalid(v, "there is no label l%u", label);
        if (callee->progress == VISITING)
            return sm3_invalid(v, "this call of l%u is recursive", label);
        if (depth + 1 + callee->height > SM3_MAX_CALL_DEPTH)
            return sm3_refuse(v, WEFT_ERROR_LIMIT, "", "calls nest more than %d deep",
                              SM3_MAX_CALL_DEPTH);
        caller->height = (uint8_t)MAX(caller->height, callee->height + 1);
        caller->size += callee->size;
        if (caller->size > MAX_SHADER_INSTRUCTIONS)
            return sm3_refuse(v, WEFT_ERROR_LIMIT, "",
                              "with its calls expanded, the shader has more than %d instructions",
                              MAX_SHADER_INSTRUCTIONS);
    }
    caller->progress = VISITED;
    return WEFT_OK;
}

weft_status weft_sm3_check_flow(sm3_validator *v) {
    routine routines[SM3_MAX_LABELS] = {0}, main_routine = {0};
    nesting n = {0};
    for (v->at = 0; v->at < v->program->instructions.count; v->at++)
        WEFT_TRY(check_nesting(v, &n, routines));
    WEFT_TRY(check_all_closed(v, &n));
    WEFT_TRY(measure_routine(v, routines, &main_routine, 0));
    for (uint32_t label = 0; label < SM3_MAX_LABELS; label++)
        if (routines[label].start && routines[label].progress == UNVISITED)
            WEFT_TRY(measure_routine(v, routines, &routines[label], 1));
    return WEFT_OK;
}
