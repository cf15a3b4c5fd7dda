/* The toolkit's descriptors, from the options. */
#ifndef WEFT_CLI_DESCRIPTORS_H
#define WEFT_CLI_DESCRIPTORS_H

#include "explain/record.h"
#include "job/job.h"
#include "options.h"

/* The shader that a file argument names. */
shader_source source_of_argument(const options *given, size_t index);
compiler_options compiler_options_of(const options *given);

/* One for each -b. Release them with free. */
bool bindings_of_options(const options *given, binding_desc **descs, diagnostic *why);

/* --pixel, --vertex or --thread; AT_NONE unless exactly one was given. */
invocation_id invocation_of_options(const options *given);

trace_filter filter_of_options(const options *given);

/* All but the bindings. */
bool job_desc_of_options(const options *given, job_desc *desc, diagnostic *why);

/* Starts zeroed. */
typedef struct command_job {
    job work;
    binding_desc *bindings;
} command_job;

/* Opens the job that the job options describe. Call close_job whatever the result. */
bool open_job(command_job *self, const toolkit_host *host, const options *given, diagnostic *why);
void close_job(command_job *self);

#endif
