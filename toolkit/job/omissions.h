/* What a shader loses when it is written in its other form. */
#ifndef WEFT_TOOLKIT_JOB_OMISSIONS_H
#define WEFT_TOOLKIT_JOB_OMISSIONS_H

#include "common/host.h"

/* Warns once, naming each chunk, comment or second program that weft_shader_save leaves out. */
bool warn_of_omissions(const toolkit_host *host, const char *path, const weft_shader *shader,
                       weft_shader_form form, diagnostic *why);

#endif
