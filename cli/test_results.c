#include "test_results.h"

#include "program.h"

static bool keep(test_results *self, const char *path, const probe_report *report) {
    if (self->count == self->capacity) {
        size_t capacity = 2 * self->capacity + 64;
        probe_result *probes = realloc(self->probes, capacity * sizeof *probes);
        if (!probes)
            return false;
        self->probes = probes;
        self->capacity = capacity;
    }
    double now = now_in_ms();
    probe_result kept = {path,
                         report->line,
                         report->outcome,
                         span_copy(report->command),
                         span_copy(span_of(report->outcome == PASSED ? "" : report->message)),
                         (now - self->last_ms) / 1e3};
    self->last_ms = now;
    self->probes[self->count++] = kept;
    return kept.command && kept.message;
}

static FILE *log_of(const test_results *self) {
    return self->is_on_stderr ? stderr : stdout;
}

void test_results_add(test_results *self, const char *path, const probe_report *report) {
    outcome result = report->outcome;
    self->totals[result]++;
    self->is_incomplete |= !keep(self, path, report);
    if (result != FAILED && result != SKIPPED)
        return;
    FILE *log = log_of(self);
    print_untrusted(log, path);
    fprintf(log, ":%" PRIu32 ": %s: ", report->line, result == FAILED ? "failed" : "skipped");
    print_untrusted(log, report->message);
    fputc('\n', log);
}

void test_results_add_saved(test_results *self, const char *path) {
    self->saved++;
    fputs("saved ", log_of(self));
    print_untrusted(log_of(self), path);
    fputc('\n', log_of(self));
}

void test_results_print_totals(const test_results *self) {
    fprintf(log_of(self), "%zu passed, %zu failed, %zu skipped\n", self->totals[PASSED],
            self->totals[FAILED], self->totals[SKIPPED]);
}

static bool is_allowed_in_xml(uint32_t code) {
    return code >= ' ' && code != 0xfffe && code != 0xffff;
}

static void write_escaped(FILE *stream, const char *text) {
    for (size_t length; *text; text += MAX(length, 1)) {
        uint32_t code;
        length = weft_utf8_decode(text, &code);
        if (!length || !is_allowed_in_xml(code))
            fputc('?', stream);
        else if (strchr("<>&\"", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fwrite(text, 1, length, stream);
    }
}

static void write_totals(FILE *stream, const size_t *totals) {
    fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\"",
            totals[PASSED] + totals[FAILED] + totals[SKIPPED] + totals[BROKEN], totals[FAILED],
            totals[BROKEN]);
}

static void write_case(FILE *stream, const probe_result *written) {
    static const char *const tags[] = {
        [FAILED] = "failure", [SKIPPED] = "skipped", [BROKEN] = "error"};
    fputs("    <testcase classname=\"", stream);
    write_escaped(stream, written->path);
    fprintf(stream, "\" name=\"line %" PRIu32 "%s", written->line, *written->command ? ": " : "");
    write_escaped(stream, written->command);
    fprintf(stream, "\" time=\"%.3f\"", written->seconds);
    if (written->outcome == PASSED) {
        fputs("/>\n", stream);
        return;
    }
    fprintf(stream, "><%s message=\"", tags[written->outcome]);
    write_escaped(stream, written->message);
    fputs("\"/></testcase>\n", stream);
}

/* Writes the probes of one script, and returns where the next one's start. */
static size_t write_suite(FILE *stream, const test_results *self, size_t first) {
    size_t end = first, totals[OUTCOME_COUNT] = {0};
    double seconds = 0;
    for (; end < self->count && self->probes[end].path == self->probes[first].path; end++) {
        totals[self->probes[end].outcome]++;
        seconds += self->probes[end].seconds;
    }
    fputs("  <testsuite name=\"", stream);
    write_escaped(stream, self->probes[first].path);
    fputc('"', stream);
    write_totals(stream, totals);
    fprintf(stream, " skipped=\"%zu\" time=\"%.3f\">\n", totals[SKIPPED], seconds);
    for (size_t i = first; i < end; i++)
        write_case(stream, &self->probes[i]);
    fputs("  </testsuite>\n", stream);
    return end;
}

bool test_results_write_junit(const toolkit_host *host, const test_results *self, const char *path,
                              diagnostic *why) {
    output_file out;
    if (self->is_incomplete)
        return fail_memory(why);
    if (!output_open(host, &out, path, FILE_REPORT, why))
        return false;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites", out.stream);
    write_totals(out.stream, self->totals); /* The schema has no `skipped` here. */
    fputs(">\n", out.stream);
    for (size_t first = 0; first < self->count;)
        first = write_suite(out.stream, self, first);
    fputs("</testsuites>\n", out.stream);
    return output_close(&out, true, why);
}

void test_results_release(test_results *self) {
    for (size_t i = 0; i < self->count; i++) {
        free(self->probes[i].command);
        free(self->probes[i].message);
    }
    free(self->probes);
}
