/* A picture of where the shaders differ: black where they never did, then from violet through red
 * to yellow for the largest finite difference, and white for an infinite one. */
#include <math.h>

#include "diff/state.h"

enum { OCTAVES = 8 }; /* of difference, from violet to yellow */

static void paint(float heat, float hottest, uint8_t texel[4]) {
    static const uint8_t ramp[][3] = {{70, 20, 130}, {170, 40, 120}, {240, 90, 40}, {255, 225, 60}};
    const size_t last = COUNT_OF(ramp) - 1;
    memset(texel, isinf(heat) ? UINT8_MAX : 0, 3);
    texel[3] = UINT8_MAX;
    if (heat == 0 || isinf(heat))
        return;
    float along = last * fmaxf(1 + log2f(heat / hottest) / OCTAVES, 0);
    size_t stop = MIN((size_t)along, last - 1);
    for (int c = 0; c < 3; c++)
        texel[c] =
            (uint8_t)lroundf(ramp[stop][c] + (ramp[stop + 1][c] - ramp[stop][c]) * (along - stop));
}

bool diff_heat_map(const shader_diff *self, weft_context *context, weft_texture **map,
                   diagnostic *why) {
    const float *heat = self->heat;
    size_t count = (size_t)self->width * self->height;
    float hottest = 0;
    for (size_t i = 0; i < count; i++)
        hottest = isinf(heat[i]) ? hottest : fmaxf(hottest, heat[i]);

    weft_texture_desc desc = {
        .format = WEFT_FORMAT_R8G8B8A8_UNORM, .width = self->width, .height = self->height};
    *map = NULL;
    weft_surface surface;
    bool ok = !weft_texture_create(context, &desc, map, &why->error) &&
              !weft_texture_surface(*map, 0, 0, &surface, &why->error);
    for (size_t i = 0; ok && i < count; i++)
        paint(heat[i], hottest,
              (uint8_t *)surface.data + i / self->width * surface.row_pitch + i % self->width * 4);
    if (ok)
        weft_texture_changed(*map);
    return ok;
}
