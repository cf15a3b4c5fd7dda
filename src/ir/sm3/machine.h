/* Direct3D 9's shader machine, as it is being lowered. Rules N1 to N6 are in docs/direct3d9.md. */
#ifndef WEFT_IR_SM3_MACHINE_H
#define WEFT_IR_SM3_MACHINE_H

#include "ir/arithmetic.h"
#include "ir/lowering.h"
#include "shader/sm3/program.h"

/* In a result, IR_NONE leaves that component of the destination as it was. */
typedef struct ir_vector {
    ir_value c[4];
} ir_vector;

/* With more of them than this, a table stands in for comparing the address with each. */
enum { SM3_FEW_DEFINITIONS = 6 };

/* The c# registers that def gives values, for reads at a relative address. */
typedef struct sm3_defined_floats {
    uint32_t count, end;
    uint32_t few[SM3_FEW_DEFINITIONS];
    uint32_t values, flags; /* tables; a flag is a mask */
    bool has_tables;
} sm3_defined_floats;

typedef struct sm3_machine {
    lowering *common;
    ir_builder *b;
    const sm3_program *program;
    ir_variable registers[SM3_FILE_COUNT]; /* of each file that can be written, four each */
    ir_vector inputs[SM3_FILE_COUNT][SM3_MAX_PORT_REGISTERS]; /* IR_NONE where there is no port */
    const weft_vec4 *definitions[WEFT_SLOT_BUMP][WEFT_MAX_CONSTANT_BYTES / 16];
    sm3_defined_floats defined;
    const ir_value *computed[WEFT_SLOT_BUMP]; /* by the preshader, if there is one */
    ir_value loop_counter;                    /* aL */
    uint32_t labels[SM3_MAX_LABELS];          /* where each subroutine's first instruction is */
} sm3_machine;

static inline ir_vector ir_splat(ir_value value) {
    return (ir_vector){{value, value, value, value}};
}

/* registers.c */

void weft_sm3_prepare_registers(sm3_machine *m);
void weft_sm3_deliver_outputs(sm3_machine *m);

/* With the swizzle and modifier applied. b# and p0 give masks, and i# integers. */
ir_vector weft_sm3_read(sm3_machine *m, const sm3_operand *source);

/* An input as it was interpolated, even where ps_1_x has since written to its t#. */
ir_vector weft_sm3_read_input(sm3_machine *m, sm3_file file, uint32_t index);

/* Applies the instruction's result modifiers, write mask and predicate. */
void weft_sm3_write(sm3_machine *m, const sm3_instruction *instruction, ir_vector result);

/* preshader.c */

void weft_sm3_run_preshader(sm3_machine *m);

/* IR_NONE if the preshader does not write that component. */
ir_value weft_sm3_computed_constant(const sm3_machine *m, uint32_t slot, uint32_t index,
                                    uint32_t c);

/* Replaces what was read from the c# at `address` with what the preshader wrote there. */
void weft_sm3_select_computed(sm3_machine *m, ir_value address, ir_vector *value);

/* calculate.c. Products follow N1: zero times anything is zero. */

ir_value weft_sm3_multiply(ir_builder *b, ir_value x, ir_value y);
ir_value weft_sm3_multiply_add(ir_builder *b, ir_value x, ir_value y, ir_value addend);
ir_value weft_sm3_dot(ir_builder *b, ir_vector x, ir_vector y, uint32_t count);
ir_value weft_sm3_compare(ir_builder *b, uint32_t comparison, ir_value x, ir_value y);

/* ps_1_x's division, which gives 1 where the divisor is zero. */
ir_value weft_sm3_project(ir_builder *b, ir_value x, ir_value divisor);

ir_vector weft_sm3_calculate(sm3_machine *m, const sm3_instruction *instruction,
                             const ir_vector sources[SM3_MAX_SOURCES]);

/* textures.c */

/* Any instruction with a destination. What is plain arithmetic goes on to weft_sm3_calculate. */
void weft_sm3_execute(sm3_machine *m, const sm3_instruction *instruction,
                      const ir_vector sources[SM3_MAX_SOURCES]);

#endif
