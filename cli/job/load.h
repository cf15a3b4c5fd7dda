/* Shaders from files: bytecode, a listing or HLSL. Warnings are printed. */
#ifndef WEFT_CLI_JOB_LOAD_H
#define WEFT_CLI_JOB_LOAD_H

#include "files.h"
#include "options.h"

typedef struct shader_request {
    const char *path;
    const options *given;
    /* --profile and --entry are for the main shader's HLSL. Another's starts at `main`, and is
     * compiled for `likely_stage` in the same model. */
    bool is_main;
    weft_stage likely_stage;
    bool skip_validation;
} shader_request;

file_kind shader_file_kind(blob contents);

bool load_shader(weft_context *context, const shader_request *request, weft_shader **shader,
                 problem *why);

/* The same for a file that has been read. It may replace `contents`. */
bool parse_shader(weft_context *context, const shader_request *request, blob *contents,
                  weft_shader **shader, problem *why);

#endif
