/* Why a draw left its targets as they were. */
#ifndef WEFT_TOOLKIT_JOB_EMPTY_DRAW_H
#define WEFT_TOOLKIT_JOB_EMPTY_DRAW_H

#include "job/pipeline.h"

/* After a draw with a vertex shader and with statistics: a warning that gives the likely cause if
 * no sample passed, and else nothing. To find it, the stages before the rasterizer may run again.
 * The draw's size and samples are read even if it has views. */
short_string describe_empty_draw(const stage stages[STAGE_COUNT], const weft_draw_desc *draw);

#endif
