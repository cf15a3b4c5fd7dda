/* A trace for a person to read. */
#ifndef WEFT_CLI_TRACE_TEXT_H
#define WEFT_CLI_TRACE_TEXT_H

#include "explain/record.h"

/* Such as "r0.xy = (1, 0.5)". */
short_string value_text(const traced_value *value);

void print_trace(const trace_record *trace);

#endif
