/* A bar for each workload's speed-up over its fastest peer, the greatest first. */
#include <math.h>

#include "speed/report.h"

enum { WIDTH = 860, LEFT = 380, PLOT_WIDTH = 310, TOP = 70, ROW = 24, BAR = 16, BOTTOM = 34 };

static const char style[] =
    "<style>\n"
    "text { font: 13px system-ui, sans-serif; fill: #1f2328 }\n"
    ".title { font-size: 17px } .title, .strong { font-weight: 600 }\n"
    ".faint { font-size: 12px; fill: #59636e }\n"
    ".paper { fill: #fff } .bar { fill: #2a78c2 } .grid { stroke: #dde1e6 }\n"
    ".par { stroke: #d1491f; stroke-width: 1.5 }\n"
    "@media (prefers-color-scheme: dark) {\n"
    "  text { fill: #e6edf3 } .faint { fill: #9198a1 } .paper { fill: #0d1117 }\n"
    "  .bar { fill: #4493f8 } .grid { stroke: #30363d }\n"
    "}\n"
    "</style>\n";

static int by_falling_speed_up(const void *a, const void *b) {
    return (speed_up(a) < speed_up(b)) - (speed_up(a) > speed_up(b));
}

static void draw_rule(FILE *file, const char *class, int ratio, double scale, int bottom) {
    double x = LEFT + ratio * scale;
    fprintf(file, "<path class='%s' d='M%.1f %dV%d'/>\n", class, x, TOP - 4, bottom);
    fprintf(file, "<text class='faint' x='%.1f' y='%d' text-anchor='middle'>%d×</text>\n", x,
            bottom + 16, ratio);
}

static void draw_row(FILE *file, const measurement *result, int top, double scale) {
    double length = speed_up(result) * scale;
    int baseline = top + BAR - 4;
    fprintf(file, "<text class='strong' x='16' y='%d'>%s</text>\n", baseline, result->load->name);
    fprintf(file, "<text class='faint' x='112' y='%d'>%s</text>\n", baseline,
            result->load->summary);
    fprintf(file, "<rect class='bar' x='%d' y='%d' width='%.1f' height='%d' rx='2'/>\n", LEFT, top,
            length, BAR);
    fprintf(file, "<text class='strong' x='%.1f' y='%d'>%.1f×</text>\n", LEFT + length + 6,
            baseline, speed_up(result));
    fprintf(file, "<text class='faint' x='%d' y='%d' text-anchor='end'>%.1f / %.1f ms</text>\n",
            WIDTH - 16, baseline, result->weft.frame_ms, result->peer_frame_ms);
}

void write_chart(const char *path, const report *all) {
    measurement *sorted = allocate(all->count * sizeof *sorted);
    memcpy(sorted, all->results, all->count * sizeof *sorted);
    qsort(sorted, all->count, sizeof *sorted, by_falling_speed_up);
    double most = fmax(speed_up(&sorted[0]), 1), scale = PLOT_WIDTH / most;
    int bottom = TOP + ROW * (int)all->count, tick = most > 12 ? 5 * (int)ceil(most / 40) : 2;

    FILE *file = create_file(path);
    fprintf(
        file,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d'>\n%s",
        WIDTH, bottom + BOTTOM, WIDTH, bottom + BOTTOM, style);
    fputs("<rect class='paper' width='100%' height='100%'/>\n"
          "<text class='title' x='16' y='28'>Weft's speed-up over the fastest CPU Vulkan "
          "driver</text>\n",
          file);
    fprintf(file,
            "<text class='faint' x='16' y='48'>Frames of %dx%d. The red line is the best of "
            "lavapipe and SwiftShader on each workload.</text>\n"
            "<text class='faint' x='%d' y='%d' text-anchor='end'>Weft / peer</text>\n",
            SCREEN_WIDTH, SCREEN_HEIGHT, WIDTH - 16, TOP - 10);
    for (int ratio = tick; ratio <= most; ratio += tick)
        draw_rule(file, "grid", ratio, scale, bottom);
    for (size_t i = 0; i < all->count; i++)
        draw_row(file, &sorted[i], TOP + ROW * (int)i, scale);
    draw_rule(file, "par", 1, scale, bottom);
    fputs("</svg>\n", file);
    close_file(file, path);
    free(sorted);
}
