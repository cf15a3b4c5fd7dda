/* Stream output for a job: every output of its last shader before the rasterizer, as a table. */
#ifndef WEFT_TOOLKIT_JOB_CAPTURE_H
#define WEFT_TOOLKIT_JOB_CAPTURE_H

#include "job/job.h"

/* Starts zeroed, and must not move once opened. */
typedef struct capture {
    weft_stream_output output;
    weft_stream_element elements[WEFT_MAX_PORTS];
    weft_type types[WEFT_MAX_PORTS];
    size_t filled; /* bytes */
    weft_draw_statistics statistics;
} capture;

/* Makes a prepared draw rasterize `stream` and add to `statistics`, and if `keeps_vertices`, write
 * that stream to memory too. Call capture_close whatever the result. */
bool capture_open(capture *self, job *work, uint32_t stream, bool keeps_vertices, diagnostic *why);
void capture_close(capture *self);

/* After the draw: saves the vertices in the form that vertex_source.path reads. */
bool capture_save(const capture *self, const toolkit_host *host, const char *path, diagnostic *why);

#endif
