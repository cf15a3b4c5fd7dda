/* What became of each probe. */
#ifndef WEFT_CLI_TEST_RESULTS_H
#define WEFT_CLI_TEST_RESULTS_H

#include "report.h"
#include "script/script.h"

typedef struct probe_result {
    const char *path; /* borrowed */
    uint32_t line;
    outcome outcome;
    char *command, *message;
    double seconds; /* since the probe before, so it has the compiling and the draw */
} probe_result;

/* Starts zeroed but for the first two. */
typedef struct test_results {
    bool is_on_stderr; /* where it prints, when stdout is taken */
    double last_ms;    /* the time of the latest probe, or the start */
    size_t totals[OUTCOME_COUNT];
    size_t saved; /* files */
    probe_result *probes;
    size_t count, capacity;
    bool is_incomplete; /* memory ran out, so some are counted but not listed */
} test_results;

/* Prints a failure or a skip with its message. */
void test_results_add(test_results *self, const char *path, const probe_report *report);

void test_results_add_saved(test_results *self, const char *path);

void test_results_print_totals(const test_results *self);
bool test_results_write_junit(const toolkit_host *host, const test_results *self, const char *path,
                              diagnostic *why);
void test_results_release(test_results *self);

#endif
