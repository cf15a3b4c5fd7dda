/* Why a draw left its targets as they were. */
#ifndef WEFT_TOOLKIT_JOB_EMPTY_DRAW_H
#define WEFT_TOOLKIT_JOB_EMPTY_DRAW_H

#include "job/pipeline.h"

/* After a draw with a vertex shader and with statistics: a warning that gives the likely cause if
 * no sample passed, and else nothing. To find it, the stages before the rasterizer may run again.
 * The draw's size and samples are read even if it has views. */
short_string describe_empty_draw(const stage stages[STAGE_COUNT], const weft_draw_desc *draw);

/* The same after a draw with no statistics, which tested `less equal` against a depth of 1.
 * Counting would have taken the early test from a shader that discards. So this looks at the depth
 * buffer, and only if that seems untouched draws again to count, with no colour target. */
short_string describe_uncounted_draw(const stage stages[STAGE_COUNT], const weft_draw_desc *draw);

#endif
