/* The IR: a list of scalar instructions in SSA form, plus variables.
 *
 *   CONSTANT  immediate: its bits            PARAMETER, INPUT  immediate: its number
 *   BUFFER    immediate: see IR_BUFFER_WORDS OUTPUT x          immediate: its number
 *   GET       immediate: a variable          SET x             immediate: a variable
 *   CALL      immediate: index in `calls`    RESULT call       immediate: a component
 *
 * As built, a program is structured, and describes one invocation:
 *
 *   BLOCK, LOOP, END, EXIT mask              immediate: a scope
 *   WHOLE_QUAD mask                          all four lanes of the quad are here, with it set
 *
 * weft_ir_predicate makes it flat. It then describes a batch: every instruction acts on all the
 * lanes, and masks are ordinary values. A jump skips only code that would have no effect.
 *
 *   LAUNCHED             the mask of the lanes that hold an invocation
 *   CALL [mask]          acts for the lanes of the mask, if it has one
 *   JUMP_IF_NONE mask    forward, to the LABEL with the same scope as immediate
 *   REPEAT_IF_ANY mask   back, to just after the LOOP with the same scope as immediate */
#ifndef WEFT_IR_PROGRAM_H
#define WEFT_IR_PROGRAM_H

#include "ir/builder.h"

enum {
    IR_MAX_INSTRUCTIONS = 1 << 23, /* few enough to be built, and so refused, within a second */
    IR_MAX_VARIABLES = 1 << 20,
    IR_MAX_ARRAY_REGISTERS = 1 << 16,
    IR_OUTERMOST = 0 /* the scope that is the whole program */
};

typedef struct ir_instruction {
    uint8_t op;
    bool is_uniform;  /* the same in every lane of a draw, and so usable in any scope */
    bool is_mask;     /* known to be all ones or zero */
    bool is_unmasked; /* a SET that may overwrite inactive lanes too */
    ir_value sources[3];
    uint32_t immediate;
    ir_scope scope;
} ir_instruction;

typedef struct ir_scope_info {
    ir_scope parent;
    uint32_t depth;      /* 0 for IR_OUTERMOST */
    uint32_t start, end; /* its BLOCK or LOOP, and its END; `end` is 0 while it is open */
    uint32_t origin;
    bool is_loop;
} ir_scope_info;

/* A call, and its links in a group of fetches that are made together. */
typedef struct ir_call_info {
    ir_call call;
    ir_value next_in_group;
    bool is_follower; /* made by the first of its group */
} ir_call_info;

typedef struct ir_table {
    const weft_vec4 *registers;
    uint32_t count;
} ir_table;

typedef struct ir_array {
    uint32_t first, count; /* registers, among those of all the arrays */
} ir_array;

/* What outlasts the instructions, to be used while the program runs. */
typedef struct ir_storage {
    arena memory;
    ARRAY_OF(ir_table) tables;
    ARRAY_OF(ir_array) arrays;
    ARRAY_OF(ir_range) buffers; /* the slot of each, numbered from IR_PLAIN_BUFFERS */
    uint32_t array_registers;
    uint32_t shared_size, group_size;
} ir_storage;

/* The slot that a BUFFER reads. */
static inline ir_range ir_buffer_slot(const ir_storage *storage, uint32_t immediate) {
    uint32_t number = immediate / IR_BUFFER_WORDS;
    return number < IR_PLAIN_BUFFERS ? ir_one_slot(0, number)
                                     : storage->buffers.items[number - IR_PLAIN_BUFFERS];
}

/* A builder is the program so far. */
typedef struct ir_builder {
    arena memory;
    ir_storage *storage;
    ARRAY_OF(ir_instruction) code; /* the first is a NOP, so that IR_NONE names no value */
    ARRAY_OF(ir_call_info) calls;
    ARRAY_OF(ir_scope_info) scopes;
    ARRAY_OF(ir_variable) locals; /* the first for each depth */
    uint32_t variable_count;
    ir_scope innermost;
    weft_error failure;
} ir_program;

extern const ir_effect weft_ir_effects[IR_SERVICE_COUNT];

void weft_ir_start(ir_program *program, ir_storage *storage);
void weft_ir_release(ir_program *program);

/* Zeroed working memory that lasts as long as the program. NULL makes it fail. */
void *weft_ir_allocate(ir_program *program, size_t count, size_t size);

/* The number by which a BUFFER reads the range's first slot; IR_MAX_BUFFERS if none is left. */
uint32_t weft_ir_buffer_number(ir_program *program, ir_range range);

/* Appends a CALL without its RESULTs. */
ir_value weft_ir_emit_call(ir_program *program, const ir_call *call, ir_value mask);

static inline ir_instruction *ir_at(const ir_program *program, ir_value value) {
    return &program->code.items[value];
}

static inline ir_call_info *ir_call_info_of(const ir_program *program, const ir_instruction *call) {
    return &program->calls.items[call->immediate];
}

static inline bool ir_is_arithmetic(ir_op op) {
    return op > IR_NOP && op <= IR_COPY;
}

static inline bool ir_is_bits(const ir_program *program, ir_value value, uint32_t bits) {
    return ir_at(program, value)->op == IR_CONSTANT && ir_at(program, value)->immediate == bits;
}

static inline bool ir_is_visible(const ir_program *program, ir_value value) {
    const ir_instruction *made = ir_at(program, value);
    return made->is_uniform || !program->scopes.items[made->scope].end;
}

/* Sources and a call's arguments, numbered together. Any may be IR_NONE. */
static inline uint32_t ir_operand_count(const ir_instruction *instruction) {
    return instruction->op == IR_CALL ? 1 + IR_MAX_ARGUMENTS : weft_ir_ops[instruction->op].sources;
}

static inline ir_value ir_operand(const ir_program *program, const ir_instruction *instruction,
                                  uint32_t n) {
    bool is_argument = instruction->op == IR_CALL && n > 0;
    return is_argument ? ir_call_info_of(program, instruction)->call.arguments[n - 1]
                       : instruction->sources[n];
}

#endif
