/* The IR as text, for `weft dump` and the tests of the passes:
 *
 *   %1 = input 0
 *   %2 = buffer cb0[2].y ; uniform
 *   block b1
 *       %3 = flt %1, 0.5
 *       exit b1 if %3
 *       %4 = call fetch.sample t0 s0 (x=%1, y=%2)
 *       %5 = result %4.w
 *       set var0, %5
 *   end b1
 *
 * Values are numbered in the order printed. NOPs are left out, and constants appear where they
 * are used: having no type, each is spelled as the integer or float that it most looks like. */
#ifndef WEFT_IR_PRINT_H
#define WEFT_IR_PRINT_H

#include "base/buffer.h"
#include "ir/program.h"

/* Appends a structured or a flat program. Running out of memory fails the buffer. */
void weft_ir_print(const ir_program *program, byte_buffer *out);

/* What a call says apart from its arguments, such as "fetch.sample t0 s0" or "uav_atomic.add u1".
 */
void weft_ir_print_call(const ir_call *call, byte_buffer *out);

/* What a BUFFER reads, such as " cb0[2].y". */
void weft_ir_print_buffer(const ir_storage *storage, uint32_t immediate, byte_buffer *out);

void weft_ir_print_constant(uint32_t bits, byte_buffer *out);

#endif
