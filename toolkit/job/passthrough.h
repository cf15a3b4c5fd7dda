/* A vertex shader that hands a mesh's attributes to a pixel shader that bakes alone. */
#ifndef WEFT_TOOLKIT_JOB_PASSTHROUGH_H
#define WEFT_TOOLKIT_JOB_PASSTHROUGH_H

#include "job/vertices.h"

/* `input` feeds ports of `pixel`, and afterwards the new stage. Close that whatever the result. */
bool open_passthrough(const stage *pixel, vertex_feed *input, stage *vertex, diagnostic *why);

#endif
