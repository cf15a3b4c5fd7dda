#include "speed/report.h"

#include <math.h>
#include <unistd.h>

enum { NAME_WIDTH = 11, CELL_WIDTH = 14 };

static const char opening[] = "<!-- measured -->\n", closing[] = "<!-- end of measured -->\n";

static void write_heading(FILE *file, const char *const *titles, size_t count) {
    fprintf(file, "| %-*s |", NAME_WIDTH, "Workload");
    for (size_t i = 0; i < count; i++)
        fprintf(file, " %*s |", CELL_WIDTH, titles[i]);
    fputs("\n|-------------|", file);
    for (size_t i = 0; i < count; i++)
        fputs("---------------:|", file);
    fputc('\n', file);
}

/* Writes a cell, and frees its text. */
static void write_cell(FILE *file, char *text) {
    fprintf(file, " %*s |", CELL_WIDTH, text);
    free(text);
}

static char *times(const score *result) {
    if (isinf(result->frame_ms))
        return printed("-");
    return printed("%.*f (%.*f)", result->frame_ms < 10 ? 2 : 1, result->frame_ms,
                   result->first_ms < 100, result->first_ms);
}

static void write_machine(FILE *file, const report *all) {
    char line[256], model[128] = "An unknown CPU";
    FILE *cpus = fopen("/proc/cpuinfo", "r");
    while (cpus && fgets(line, sizeof line, cpus))
        sscanf(line, "model name : %127[^\n]", model);
    if (cpus)
        fclose(cpus);
    fprintf(file, "- %s, %ld cores\n", model, sysconf(_SC_NPROCESSORS_ONLN));
    fprintf(file, "- Weft: %s\n", all->results[0].weft.version);
    for (size_t i = 0; i < all->peers->count; i++) {
        const measurement *m = all->results;
        while (isinf(m->peers[i].frame_ms) && m + 1 < all->results + all->count)
            m++;
        fprintf(file, "- %s: %s\n", all->peers->items[i].name, m->peers[i].version);
    }
}

/* Speed-ups, to be summed up. */
typedef struct summary {
    double log_sum, least;
    uint32_t count;
} summary;

static void add_speed_up(summary *all, double ratio) {
    all->log_sum += log(ratio);
    all->least = all->count++ ? fmin(all->least, ratio) : ratio;
}

static void write_summary(FILE *file, const char *subject, const summary *all) {
    if (all->count)
        fprintf(file,
                "- %s: the geometric mean of the speed-ups is **%.1fx**, and the least is %.1fx.\n",
                subject, exp(all->log_sum / all->count), all->least);
}

static void write_times(FILE *file, const report *all) {
    const char *titles[MAX_PEERS + 4] = {"Weft"};
    size_t count = 1;
    for (size_t i = 0; i < all->peers->count; i++)
        titles[count++] = all->peers->items[i].name;
    titles[count++] = "Speed-up";
    titles[count++] = "Difference";
    fprintf(file,
            "\nMilliseconds for a %dx%d frame, with the first frame in brackets. Speed-ups are "
            "over the\nfastest peer. The difference from the nearest peer's picture is a mean, in "
            "8-bit steps.\n\n",
            SCREEN_WIDTH, SCREEN_HEIGHT);
    write_heading(file, titles, count);
    summary lit = {0}, lit_avx2 = {0}, others = {0};
    for (const measurement *m = all->results; m < all->results + all->count; m++) {
        fprintf(file, "| %-*s |", NAME_WIDTH, m->load->name);
        write_cell(file, times(&m->weft));
        for (size_t i = 0; i < all->peers->count; i++)
            write_cell(file, times(&m->peers[i]));
        write_cell(file,
                   printed("%.1fx (%.1fx)", speed_up(m), m->peer_first_ms / m->weft.first_ms));
        write_cell(file, printed("%s%.2f", m->is_right ? "" : "WRONG ", m->difference));
        fputc('\n', file);
        add_speed_up(m->load->is_lit ? &lit : &others, speed_up(m));
        if (m->avx2_frame_ms > 0)
            add_speed_up(&lit_avx2, m->peer_frame_ms / m->avx2_frame_ms);
    }
    fputc('\n', file);
    write_summary(file, "Lit materials and shadows", &lit);
    write_summary(file, "The same with AVX2", &lit_avx2);
    write_summary(file, "The other workloads", &others);
}

static void write_scaling(FILE *file, const report *all) {
    const char *titles[] = {"Peak MB", "Bound MB", "Two threads", "10x the pixels"};
    fputs("\nWeft alone: memory, the gain of two threads over one, and the change in time per "
          "pixel on a\nlarger target.\n\n",
          file);
    write_heading(file, titles, COUNT_OF(titles));
    for (const measurement *m = all->results; m < all->results + all->count; m++) {
        fprintf(file, "| %-*s |", NAME_WIDTH, m->load->name);
        write_cell(file, printed("%.0f", (double)m->weft.peak_bytes / 1e6));
        write_cell(file, printed("%.0f", m->memory_bound / 1e6));
        bool is_scaled = m->load->is_scaled;
        write_cell(file, is_scaled ? printed("%.2fx", m->two_thread_gain) : printed("-"));
        write_cell(file, is_scaled ? printed("%+.0f%%", 100 * (m->large_cost - 1)) : printed("-"));
        fputc('\n', file);
    }
}

void write_tables(FILE *file, const report *all) {
    write_machine(file, all);
    write_times(file, all);
    write_scaling(file, all);
    if (all->startup.run_ms > 0)
        fprintf(file,
                "\nA whole `weft run` at 64x64, from a PNG to a PNG, takes %.1f ms: %.1f times "
                "`weft --version`.\n",
                all->startup.run_ms, all->startup.run_ms / all->startup.version_ms);
}

void update_page(const char *path, const report *all) {
    char *page = read_file(path).data;
    const char *start = strstr(page, opening), *end = start ? strstr(start, closing) : NULL;
    if (!end)
        die("%s: the tables go between these two lines, which it lacks:\n%s%s", path, opening,
            closing);
    FILE *file = create_file(path);
    fprintf(file, "%.*s%s\n", (int)(start - page), page, opening);
    write_tables(file, all);
    fprintf(file, "\n%s", end);
    close_file(file, path);
    free(page);
}
