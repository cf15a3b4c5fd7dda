/* The `bind` lines of a template. */
#ifndef WEFT_TOOLKIT_SCRIPT_TEMPLATE_BINDINGS_H
#define WEFT_TOOLKIT_SCRIPT_TEMPLATE_BINDINGS_H

#include "job/job.h"

typedef struct binding_writer {
    FILE *stream;
    const job *work;
    bool has_several_stages;
    uint32_t count; /* of lines so far */
} binding_writer;

/* One for each thing that the shader reads, but for its inputs. */
void write_bindings(binding_writer *self, stage *shader);

/* Those are comments, since the draw supplies them. */
void write_inputs(binding_writer *self, const stage *shader);

#endif
