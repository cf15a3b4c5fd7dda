/* Stream output (D3D11.3 §14). Each task captures its primitives' words, in any order; once a round
 * is over they are written, task by task. */
#ifndef WEFT_PIPELINE_GEOMETRY_STREAM_OUTPUT_H
#define WEFT_PIPELINE_GEOMETRY_STREAM_OUTPUT_H

#include "pipeline/geometry/stage.h"

enum { MAX_STREAM_WORDS = 128, MAX_STREAM_STRIDE = 2048 };

/* What one buffer gets of each vertex. */
typedef struct buffer_plan {
    uint32_t stream;
    uint32_t count;                     /* 0 if no element goes to it */
    uint32_t stride;                    /* bytes */
    uint16_t words[MAX_STREAM_WORDS];   /* of the vertex */
    uint16_t offsets[MAX_STREAM_WORDS]; /* where each goes, in bytes */
} buffer_plan;

/* Refuses what is not well formed. Otherwise adds the words that the elements need to `layout`. */
weft_status weft_plan_stream_output(const weft_draw_desc *desc, const weft_shader *producer,
                                    vertex_layout *layout, buffer_plan plans[WEFT_MAX_STREAMS],
                                    weft_error *error);

/* Writes what fits of one task's primitives. */
void weft_write_captured(draw_stage *stage, const dynamic_array captured[WEFT_MAX_STREAMS]);

#endif
