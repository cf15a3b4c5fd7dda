#include "diff/alignment.h"

/* The most steps, of both traces together, in a hunk that is not the last. */
enum { SEARCH_DISTANCE = 1024 };

static bool is_common(const trace_record traces[SIDES], size_t a, size_t b) {
    return a < traces[0].steps.count && b < traces[1].steps.count &&
           strcmp(traces[0].steps.items[a].instruction->text,
                  traces[1].steps.items[b].instruction->text) == 0;
}

/* A lone `endif` or `mov` may match by chance, so a match that shifts one trace against the other
 * needs a second after it. */
static bool is_in_step(const trace_record traces[SIDES], size_t a, size_t b, bool is_shifted) {
    bool is_last = a + 1 == traces[0].steps.count && b + 1 == traces[1].steps.count;
    return is_common(traces, a, b) && (!is_shifted || is_last || is_common(traces, a + 1, b + 1));
}

/* The nearest match, unlike the longest common subsequence, keeps the turns of a loop together. */
static hunk next_hunk(const trace_record traces[SIDES], size_t a, size_t b) {
    if (is_common(traces, a, b))
        return (hunk){{a, b}, {a + 1, b + 1}, true};
    for (size_t distance = 1; distance <= SEARCH_DISTANCE; distance++)
        for (size_t skipped = 0; skipped <= distance; skipped++)
            if (is_in_step(traces, a + skipped, b + distance - skipped, 2 * skipped != distance))
                return (hunk){{a, b}, {a + skipped, b + distance - skipped}};
    return (hunk){{a, b}, {traces[0].steps.count, traces[1].steps.count}};
}

static int instruction_set(const trace_record *trace) {
    return is_direct3d9(trace->subject) ? 0 : trace->subject->info->major < 6 ? 1 : 2;
}

bool align_traces(const trace_record traces[SIDES], alignment *aligned, diagnostic *why) {
    const hunk all = {.end = {traces[0].steps.count, traces[1].steps.count}};
    *aligned = (alignment){calloc(all.end[0] + all.end[1] + 1, sizeof(hunk))};
    if (!aligned->hunks)
        return fail_memory(why);
    size_t common = 0;
    for (hunk last = {0}; last.end[0] < all.end[0] || last.end[1] < all.end[1];) {
        last = aligned->hunks[aligned->count++] = next_hunk(traces, last.end[0], last.end[1]);
        common += last.is_common;
    }
    aligned->is_related = instruction_set(&traces[0]) == instruction_set(&traces[1]) &&
                          2 * (common + 1) >= MIN(all.end[0], all.end[1]);
    if (!aligned->is_related) {
        aligned->hunks[0] = all;
        aligned->count = 1;
    }
    return true;
}
