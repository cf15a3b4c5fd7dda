/* How long each value of a flat program must be kept, and which need no slot of their own. */
#ifndef WEFT_EXEC_LIFETIMES_H
#define WEFT_EXEC_LIFETIMES_H

#include "ir/program.h"

#define KEPT_FOREVER UINT32_MAX

typedef struct lifetime {
    uint32_t last_use;    /* an instruction's index; 0 if unused */
    bool fills_all_lanes; /* a call or an output uses it, or a call makes it */
    /* It is kept in the slot of `variable`, which saves a copy: a GET that no SET disturbs, a value
     * that is made only to be SET by the next instruction, or the mask of the lanes that repeat. */
    bool is_in_variable;
    ir_variable variable;
} lifetime;

/* One for each instruction, in the program's memory; NULL if there is none left. */
lifetime *weft_find_lifetimes(ir_program *program);

#endif
