/* An executable's steps as text, for `weft dump`. $n is slot n of the frame and #n the uniform at
 * vector n; constants appear where they are used.
 *
 *      4  $3 = fmul $1, 0.5
 *      5  jump_if_none $2 to 9
 *      6  $4, _, _, $5 = call fetch.sample t0 s0 ($3, #2) if $2 */
#ifndef WEFT_EXEC_PRINT_H
#define WEFT_EXEC_PRINT_H

#include "base/buffer.h"
#include "exec/executable.h"

/* Appends the layout, the set-up and the body. Running out of memory fails the buffer. */
void weft_print_steps(const executable *compiled, byte_buffer *out);

/* For printing them piece by piece. */
typedef struct step_printer {
    const executable *compiled;
    const step *
        *constants; /* for each vector of the uniforms: the CONSTANT that fills it, if any */
    byte_buffer *out;
} step_printer;

/* The printer lasts as long as `memory`. False, with `out` failed, when out of memory. */
bool weft_step_printer_start(step_printer *printer, const executable *compiled, arena *memory,
                             byte_buffer *out);

/* The batch's sizes, and where its inputs and outputs are. */
void weft_print_layout(const step_printer *printer);
void weft_print_body_step(const step_printer *printer, uint32_t index);

#endif
