/* Reads structured IR as src/ir/print.h writes it. */
#ifndef WEFT_TESTS_IR_PARSER_H
#define WEFT_TESTS_IR_PARSER_H

#include "ir/program.h"

/* Appends to a started program. A line that does not parse fails the test. Of calls it knows the
 * fetches with x, y, z and w, and the services that take a slot alone. */
void parse_ir(const char *text, ir_program *program);

#endif
