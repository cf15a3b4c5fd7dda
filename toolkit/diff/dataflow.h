/* What a traced step reads. A trace reports only writes, so this goes by the instruction's text. It
 * knows registers, and not memory or indexed arrays. */
#ifndef WEFT_TOOLKIT_DIFF_DATAFLOW_H
#define WEFT_TOOLKIT_DIFF_DATAFLOW_H

#include "explain/record.h"

/* One component of a register. The name is borrowed. */
typedef struct scalar_register {
    text_span name;
    int component;
} scalar_register;

/* What the step wrote there; NULL if nothing. */
const uint32_t *written_to(const traced_step *step, scalar_register where);

/* The latest write there by the steps before `end`; NULL if there is none. */
const uint32_t *value_before(const trace_record *trace, size_t end, scalar_register where);

typedef void read_fn(void *user, scalar_register read);

/* Tells of each register that may bear on that component of the step's result. */
void for_each_read(const traced_step *step, int component, read_fn *visit, void *user);

bool is_conditional(const traced_step *step);

/* Whether it can discard the pixel, emit a vertex or end a strip. */
bool discards_or_emits(const traced_step *step);
bool emits_vertex(const traced_step *step);

/* Whether it passes on a value that it did not compute, such as an input or a constant. */
bool only_copies(const traced_step *step);

#endif
