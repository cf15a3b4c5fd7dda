/* What -o, --depth and --probe ask for. */
#ifndef WEFT_CLI_OUTPUTS_H
#define WEFT_CLI_OUTPUTS_H

#include "job/job.h"
#include "options.h"

/* The type of an image that -o names: by its extension, else --type, else PNG. */
bool output_image_type(const options *given, const char *path, weft_file_type *type,
                       diagnostic *why);

/* Checks, before the work, an image that -o names. `format` is what it will be written from. */
bool plan_image(const toolkit_host *host, const options *given, const char *path,
                weft_format format, diagnostic *why);

bool save_image(const toolkit_host *host, const options *given, weft_texture *texture,
                const char *path, diagnostic *why);

/* Checks each of them of a prepared job, before the work. */
bool plan_job_outputs(const job *work, const options *given, diagnostic *why);

/* After that, lets the job draw only the probed and traced pixels, if no picture is wanted. */
void limit_to_probes(job *work, const options *given);

/* Saves each -o and --depth, and prints each --probe. */
bool write_job_outputs(const job *work, const options *given, diagnostic *why);

#endif
