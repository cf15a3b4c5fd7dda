/* Tracing one invocation of a job. json.h and page.h show the record, and facts.h its fetches.
 *
 *     bool ok = job_open(&work, host, &desc, why) && explain_prepare(&work, &wanted, why) &&
 *               explain_run(&work, &wanted, &trace, why);
 *     record_close(&trace);
 *     job_close(&work);
 */
#ifndef WEFT_TOOLKIT_EXPLAIN_EXPLAIN_H
#define WEFT_TOOLKIT_EXPLAIN_EXPLAIN_H

#include "explain/record.h"
#include "job/job.h"

typedef struct explain_desc {
    invocation_id at; /* its kind must be that of the job's main shader */
    bool
        has_index; /* without it, a pixel with several invocations gives the first, and a warning */
    uint32_t index;
    trace_filter filter;
} explain_desc;

/* In place of job_prepare; it also takes a vertex shader, whose job has no outputs. */
bool explain_prepare(job *work, const explain_desc *desc, diagnostic *why);

/* Runs the whole job. A loop that never ends is when a trace is most wanted, so outrunning the step
 * budget gives a record, with the error in its `failure`. Call record_close whatever the result. */
bool explain_run(job *work, const explain_desc *desc, trace_record *trace, diagnostic *why);

#endif
