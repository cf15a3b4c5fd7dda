#include "progress.h"

#include "program.h"

enum { FIRST_DELAY_MS = 500, INTERVAL_MS = 100, BAR_WIDTH = 30 };

static struct {
    const char *label; /* NULL if nothing is to be shown */
    size_t part, parts;
    double next_update; /* ms */
    bool is_shown;
} meter;

void progress_start(const char *label, size_t parts) {
    meter.label = is_terminal(stderr) ? label : NULL;
    meter.part = 0;
    meter.parts = parts;
    meter.next_update = now_in_ms() + FIRST_DELAY_MS;
}

void progress_next_part(void) {
    progress_update(NULL, 1);
    meter.part++;
}

void progress_stop(void) {
    progress_clear();
    meter.label = NULL;
}

bool progress_update(void *user, double done) {
    static const char bar[BAR_WIDTH + 1] = "==============================";
    (void)user;
    if (!meter.label || now_in_ms() < meter.next_update)
        return true;
    done = ((double)meter.part + done) / (double)meter.parts;
    fprintf(stderr, "\r%s [%-*.*s] %3d%%", meter.label, BAR_WIDTH, (int)(done * BAR_WIDTH), bar,
            (int)(done * 100));
    fflush(stderr);
    meter.next_update = now_in_ms() + INTERVAL_MS;
    meter.is_shown = true;
    return true;
}

void progress_clear(void) {
    if (meter.is_shown)
        fprintf(stderr, "\r%*s\r", (int)(strlen(meter.label) + BAR_WIDTH + strlen(" [] 100%")), "");
    meter.is_shown = false;
}
