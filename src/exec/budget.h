/* Holds each invocation to the step budget, whichever lanes it runs beside.
 *
 * The lanes that are still in a loop have all repeated it equally often. So if every iteration
 * costs the same, the executors need only count repeats, against loop_info.max_repeats.
 *
 * Lanes spend differently in a loop that has another loop inside, or a fetch that may be
 * anisotropic. There the scheduler adds ordinary arithmetic steps that keep a count in each lane:
 *
 *   before the outermost loop       spent = 0
 *   before a loop of varying cost   deadline = spent + budget
 *   at the end of each iteration    spent += cost, in the lanes that repeat
 *   ...of a loop of varying cost    fail if one of those lanes has spent > deadline */
#ifndef WEFT_EXEC_BUDGET_H
#define WEFT_EXEC_BUDGET_H

#include "exec/scheduler.h"

/* In the program's memory; NULL if there is none left. */
struct budget_plan *weft_budget_start(ir_program *program, uint32_t least_lanes);

/* Each adds the steps that go just before the loop's LOOP or REPEAT_IF_ANY. Closing also sets the
 * loop's max_repeats and the second source of `repeat`. */
void weft_budget_open_loop(scheduler *s, ir_scope scope);
void weft_budget_close_loop(scheduler *s, ir_scope scope, step *repeat);

/* Where a call that is scheduled now must add its extra cost; NO_OPERAND if nowhere. */
operand weft_budget_counter(const scheduler *s);

#endif
