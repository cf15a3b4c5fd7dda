/* A flat program with every value given an address: what both executors run. */
#ifndef WEFT_EXEC_EXECUTABLE_H
#define WEFT_EXEC_EXECUTABLE_H

#include "exec/execution.h"
#include "ir/program.h"

/* Where a value is: a byte offset into the batch's frame, with an element for each lane, or with
 * IN_UNIFORMS into the draw's uniforms. A uniform fills one vector, or all the lanes if a call or
 * an output uses it. Offset 0 of the frame is never used. */
typedef uint32_t operand;

#define IN_UNIFORMS 0x80000000u
enum { NO_OPERAND = 0 };
enum { VECTOR_BYTES = 64, VECTOR_LANES = 16 }; /* of the widest instruction set */
enum { USUAL_LANES = 256 };

/* Of a call or a fetch's probe against the step budget, where arithmetic is 1. */
enum { CALL_COST = 64 };

/* An IR instruction whose values are operands. A REPEAT_IF_ANY may have a second source: the mask
 * of the lanes that have outrun the step budget. */
typedef struct step {
    uint8_t op;           /* ir_op */
    bool fills_all_lanes; /* of a set-up step: its result is not just one vector */
    operand result, sources[3];
    /* CALL: its index in `calls`. LOOP and REPEAT_IF_ANY: its index in `loops`. JUMP_IF_NONE: the
     * index of its LABEL. */
    uint32_t immediate;
    uint32_t last_use; /* the last step that reads the result; UINT32_MAX if it is kept */
    /* Not 0: machine code, at native_offset, does the steps from here to before this one. */
    uint32_t native_end, native_offset;
} step;

/* One call, or one group of fetches. */
typedef struct scheduled_call {
    ir_call call;
    operand arguments[IR_MAX_ARGUMENTS];
    uint32_t member_count;
    ir_fetch *fetches; /* for each member */
    operand *results;  /* four for each member */
    operand active;
    operand spent; /* each lane's step count, to which extra probes are added; may be NO_OPERAND */
} scheduled_call;

typedef struct loop_info {
    uint32_t head;        /* its LOOP step */
    uint32_t origin;      /* the shader's instruction */
    uint64_t max_repeats; /* that the step budget allows in one run */
} loop_info;

typedef ARRAY_OF(step) step_list;

typedef struct executable {
    ir_storage storage; /* its arena holds all that follows */
    step_list setup;    /* once for each draw, to make the uniforms */
    step_list body;     /* for each batch */
    ARRAY_OF(scheduled_call) calls;
    ARRAY_OF(loop_info) loops;
    operand *inputs, *outputs;
    uint32_t input_count, output_count;
    operand launched; /* NO_OPERAND if nothing asks */
    uint32_t lanes;
    uint32_t lane_multiple; /* steps compute a multiple of this many; a power of two */
    uint32_t frame_size, slot_size, uniforms_size; /* bytes */
    uint8_t *machine_code;
    size_t machine_code_size;
    const char *why_interpreted; /* as in weft_compile_report */
} executable;

/* Lays out a flat program, whose storage must be `made`'s. */
weft_status weft_schedule(ir_program *program, const execution_desc *desc, executable *made,
                          weft_error *error);

weft_status weft_executable_compile(const execution_desc *desc, executable **made,
                                    weft_error *error);

/* Compiles, or takes from the shader's cache. Without a key, the caller destroys the result. */
weft_status weft_executable_for(const execution_desc *desc, executable **found, weft_error *error);
void weft_executable_destroy(executable *compiled);

#endif
