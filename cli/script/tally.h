/* What became of each probe. */
#ifndef WEFT_CLI_SCRIPT_TALLY_H
#define WEFT_CLI_SCRIPT_TALLY_H

#include "report.h"

/* BROKEN is a script that could not be read to its end. */
typedef enum outcome { PASSED, FAILED, SKIPPED, BROKEN, OUTCOME_COUNT } outcome;

typedef struct verdict {
    const char *path; /* borrowed */
    uint32_t line;
    outcome outcome;
    char *message;
} verdict;

/* Starts zeroed. */
typedef struct tally {
    bool is_on_stderr; /* where it prints, when stdout is taken */
    size_t totals[OUTCOME_COUNT];
    verdict *verdicts;
    size_t count, capacity;
    bool is_incomplete; /* memory ran out, so some are counted but not listed */
} tally;

/* Prints a failure or a skip with its message. */
void tally_add(tally *self, const char *path, uint32_t line, outcome result, const char *message);

void tally_print_totals(const tally *self);
bool tally_write_junit(const tally *self, const char *path, problem *why);
void tally_release(tally *self);

#endif
