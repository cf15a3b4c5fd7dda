/* What surrounds a draw that bakes: which texels its charts cover, and padding them. */
#ifndef WEFT_TOOLKIT_JOB_BAKE_H
#define WEFT_TOOLKIT_JOB_BAKE_H

#include "common/host.h"

#define DEFAULT_BAKE_UV "TEXCOORD0"

/* The samples that lie in a chart, whether or not the pixel shader kept them. Starts zeroed. */
typedef struct chart_coverage {
    weft_texture *texture; /* depth: 0 in a chart */
    weft_view *view;
} chart_coverage;

/* Adds the charts of a draw that bakes, and warns if they overlap or leave the target. `path`
 * names the mesh, and may be NULL. The draw's size and samples are read even if it has views. */
bool add_charts(chart_coverage *self, const toolkit_host *host, const weft_draw_desc *draw,
                const char *path, diagnostic *why);

/* Gives each sample outside the charts, up to `distance` texels from one, the bits of the nearest
 * sample inside. The view is of `target`, and at least as large as the draws were. */
bool pad_charts(const chart_coverage *self, weft_texture *target, const weft_view *view,
                uint32_t distance, diagnostic *why);

void release_charts(chart_coverage *self);

#endif
