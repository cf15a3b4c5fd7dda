/* A trace as JSON. docs/explain.md describes the fields. */
#ifndef WEFT_TOOLKIT_EXPLAIN_JSON_H
#define WEFT_TOOLKIT_EXPLAIN_JSON_H

#include "common/json_tree.h"
#include "explain/record.h"

/* Told of each fetch's object once it is complete, to add to it. */
typedef void fetch_hook(void *user, const traced_fetch *fetch, json object);

/* Fills in the object `root`. `hook` may be NULL. */
void describe_trace(const trace_record *trace, json root, fetch_hook *hook, void *user);

/* Fills in a step's object, but for its fetch. */
void describe_step(json object, const traced_step *step);

/* Adds "invocation". */
void describe_invocation(json parent, invocation_id at);

#endif
