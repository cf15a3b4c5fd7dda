/* How a job lets its shader be traced. weft_trace_invoke and its kin run the plain job with a copy
 * of the bindings that holds a tracer; for any other program this adds nothing. */
#ifndef WEFT_PIPELINE_TRACE_TRACE_H
#define WEFT_PIPELINE_TRACE_TRACE_H

#include <weft/trace.h>

#include "ir/lower.h"

/* weft_lower for a job's `build`. `coords` are the integers that tell an invocation from the
 * others: its pixel, thread ID or number, to match with weft_trace_desc.place. IR_NONE is 0. */
weft_status weft_lower_traceable(const weft_program *program, const shader_host *host,
                                 const ir_value coords[3], ir_builder *b, shader_results *results,
                                 weft_error *error);

/* A geometry shader's stage decides when it has output and when it ends, and so adds those two
 * reports itself. `discarded` is a mask, or IR_NONE. */
void weft_trace_emit(const weft_program *program, ir_builder *b, uint32_t stream,
                     port_values *outputs);
void weft_trace_end(const weft_program *program, ir_builder *b, ir_value discarded);

#endif
