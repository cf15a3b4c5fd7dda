/* What a diff found, as text or JSON, with the command that repeats it. */
#ifndef WEFT_CLI_DIFF_REPORT_H
#define WEFT_CLI_DIFF_REPORT_H

#include "diff/diff.h"
#include "options.h"

bool report_diff(const options *given, const diff_result *found, diagnostic *why);

#endif
