/* A trace for a person to read. */
#ifndef WEFT_CLI_TRACE_TEXT_H
#define WEFT_CLI_TRACE_TEXT_H

#include "explain/record.h"

void print_trace(const trace_record *trace);

#endif
