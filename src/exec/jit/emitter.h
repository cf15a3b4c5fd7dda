/* Writes a machine_code_fn's instructions. This is all that the rest of the JIT knows of the
 * processor: to support another, implement it in a folder beside x86/. */
#ifndef WEFT_EXEC_JIT_EMITTER_H
#define WEFT_EXEC_JIT_EMITTER_H

#include "base/buffer.h"
#include "exec/executable.h"

typedef struct emitter {
    byte_buffer code;
    weft_isa isa;
    uint32_t vector_bytes;
    uint32_t vector_registers; /* scratch registers included */
    uint32_t mask_registers;   /* that can hold a comparison for a SELECT; may be 0 */
    bool has_failed;           /* an instruction could not be encoded, so the code must not run */
} emitter;

/* The first vector registers are the emitter's own, except that a caller may load an arithmetic
 * step's source n into register n. */
enum { SCRATCH_REGISTERS = 3 };

/* Where one vector is. */
typedef struct location {
    enum { VECTOR_REGISTER, MASK_REGISTER, FRAME_MEMORY, UNIFORM_MEMORY } kind;
    /* A register's number, or an offset in bytes. The frame's offsets count from the first lane of
     * the vectors that the function is working on. */
    uint32_t number;
} location;

/* Of an operand's first vector. */
static inline location location_of(operand where) {
    return (location){where & IN_UNIFORMS ? UNIFORM_MEMORY : FRAME_MEMORY, where & ~IN_UNIFORMS};
}

/* A target for jumps, before or after them. It starts zeroed. */
typedef struct label {
    bool is_bound;
    /* In the code. Until the label is bound, the emitter keeps its list of jumps to patch here. */
    uint32_t offset;
} label;

/* False if there is no code generator for the context's instruction set. */
bool weft_emitter_start(emitter *out, weft_context *context);

/* Between a vector register and memory, or another such register. */
void weft_emit_move(emitter *out, location to, location from);

/* Comes before the vectors of an arithmetic step, for what they share. */
void weft_emit_preparation(emitter *out, const step *now);

/* One vector of an arithmetic step. `result` is a register, perhaps a source's. A comparison's
 * result, and then a SELECT's first source, may be a mask register. */
void weft_emit_arithmetic(emitter *out, const step *now, location result,
                          const location sources[3]);

/* Makes `here` stand for the next instruction. */
void weft_bind_label(emitter *out, label *here);

typedef enum lane_test { IF_NO_LANE, IF_ANY_LANE } lane_test;

/* Jumps according to the lanes that are set in `vectors` vectors of memory, from `mask` on. */
void weft_emit_branch(emitter *out, lane_test test, location mask, uint32_t vectors, label *target);

void weft_emit_set_repeats_left(emitter *out, uint32_t loop, uint64_t repeats);

/* Counts one repeat and jumps to `head`; or to `stopped`, if the loop had none left or the job is
 * cancelled. */
void weft_emit_repeat(emitter *out, uint32_t loop, label *head, label *stopped);

/* Moves on by `vectors` vectors of lanes, and jumps to `top` unless the batch is done. */
void weft_emit_advance(emitter *out, uint32_t vectors, label *top);

/* Sets what the function will return. Branches and repeats leave it alone. */
void weft_emit_set_result(emitter *out, uint32_t result);
void weft_emit_return(emitter *out);

/* Appends a line for each instruction from byte `start` of the code to before `end`. */
void weft_disassemble(const emitter *done, size_t start, size_t end, byte_buffer *text);

/* A sentence for the reader of a disassembly, on which register holds which argument. */
extern const char weft_register_legend[];

#endif
