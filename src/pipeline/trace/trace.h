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

#endif
