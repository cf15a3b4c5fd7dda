/* A script that runs some shaders with every binding at its default, ready to edit. */
#ifndef WEFT_TOOLKIT_SCRIPT_TEMPLATE_H
#define WEFT_TOOLKIT_SCRIPT_TEMPLATE_H

#include "job/job.h"

/* Of the description, the shaders, size, vertices and bake are read. The main one is a pixel or a
 * compute shader. Paths are written as they were given. Nothing is written on failure. */
bool write_template(const toolkit_host *host, const job_desc *desc, FILE *stream, diagnostic *why);

#endif
