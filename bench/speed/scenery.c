#include "speed/scenery.h"

#include <math.h>

#define GRAIN 0.12f
#define TURN 6.2831853f

static float triangle_wave(float phase) {
    return fabsf(phase - (float)(int)phase - 0.5f);
}

/* The colour at a texel's centre, from 0.2 to 0.8. It tiles. */
static weft_vec4 waves(const job_surface *surface, uint32_t x, uint32_t y, uint32_t z) {
    float u = ((float)x + 0.5f) / (float)surface->width;
    float v = ((float)y + 0.5f) / (float)surface->height;
    float w = ((float)z + 0.5f) / (float)surface->depth + (float)surface->plane / 7;
    weft_vec4 color;
    for (int c = 0; c < 4; c++)
        color.f[c] = 0.2f + 0.8f * triangle_wave((float)(c + 1) * u + (float)(3 - c) * v + w) +
                     0.4f * triangle_wave((float)(5 + c) * (1 - u) + 4 * v + 2 * w);
    return color;
}

static void put_bits(uint8_t *block, uint32_t at, uint32_t count, uint32_t value) {
    for (uint32_t i = 0; i < count; i++, at++)
        block[at / 8] = (block[at / 8] & ~(1 << at % 8)) | (value >> i & 1) << at % 8;
}

/* Two endpoints, the higher first, that lie either side of `value`. */
static void put_endpoints(uint8_t *block, uint32_t at, uint32_t bits, float value) {
    float top = (float)((1 << bits) - 1);
    put_bits(block, at, bits, (uint32_t)((value + GRAIN / 2) * top));
    put_bits(block, at + bits, bits, (uint32_t)((value - GRAIN / 2) * top));
}

/* Random indices between close endpoints make the grain. */
static void paint_block(const format_info *format, weft_vec4 color, uint32_t *seed,
                        uint8_t *block) {
    for (uint32_t i = 0; i < format->block_bytes; i++)
        block[i] = (uint8_t)random_below(seed, 256);
    if (format->family == WEFT_FORMAT_BC7_TYPELESS) {
        put_bits(block, 0, 7, 1 << 6); /* mode 6: one line through RGBA */
        for (uint32_t c = 0; c < 4; c++)
            put_endpoints(block, 7 + 14 * c, 7, color.f[c]);
    } else if (format->format == WEFT_FORMAT_BC4_UNORM || format->format == WEFT_FORMAT_BC5_UNORM) {
        for (uint32_t c = 0; c < format->block_bytes / 8u; c++)
            put_endpoints(block, 64 * c, 8, color.f[c]);
    } else {
        die("%s: cannot paint %s", __FILE__, format->name);
    }
}

static void paint_texel(const format_info *format, weft_vec4 color, uint32_t *seed,
                        uint8_t *texel) {
    for (int c = 0; c < 4; c++)
        color.f[c] += GRAIN * (random_fraction(seed) - 0.5f);
    weft_pack_texel(format, color, texel);
}

void paint_texture(const weft_texture_desc *desc, uint32_t seed, uint8_t *data) {
    for (job_surface surface = {0}; next_surface(desc, &surface);) {
        const format_info *format = surface.format;
        for (uint32_t z = 0; z < surface.depth; z++)
            for (uint32_t y = 0; y < surface.height; y += format->block_height)
                for (uint32_t x = 0; x < surface.width; x += format->block_width) {
                    (format->layout == LAYOUT_PLAIN ? paint_texel : paint_block)(
                        format, waves(&surface, x, y, z), &seed, data);
                    data += format->block_bytes;
                }
    }
}

/* The tube winds five times round a ring while it goes twice along it. */
static job_vertex knot_vertex(uint32_t ring, uint32_t side, uint32_t rings, uint32_t sides) {
    float along = TURN * (float)(ring % rings) / (float)rings,
          round = TURN * (float)(side % sides) / (float)sides;
    float winding = 5 * along, heading = 2 * along;
    float radius = 1 + 0.45f * cosf(winding) + 0.3f * cosf(round);
    float depth = 0.45f * sinf(winding) + 0.3f * sinf(round);
    return (job_vertex){{1.7f * radius * cosf(heading), radius * sinf(heading), depth},
                        {cosf(round) * cosf(heading), cosf(round) * sinf(heading), sinf(round)},
                        {14.0f * (float)ring / (float)rings, (float)side / (float)sides}};
}

job_mesh make_knot(float aspect, uint32_t rings, uint32_t sides) {
    const float zoom = 2.5f, distance = 4, nearest = 1;
    job_mesh mesh = {.vertices.size = sizeof(job_vertex) * (rings + 1) * (sides + 1),
                     .indices.size = sizeof(uint32_t) * rings * sides * 6,
                     .matrix = {{zoom / aspect, 0, 0, 0},
                                {0, zoom, 0, 0},
                                {0, 0, 1, distance - nearest},
                                {0, 0, 1, distance}}};
    job_vertex *vertices = mesh.vertices.data = allocate(mesh.vertices.size);
    uint32_t *indices = mesh.indices.data = allocate(mesh.indices.size);
    for (uint32_t ring = 0; ring <= rings; ring++)
        for (uint32_t side = 0; side <= sides; side++) {
            uint32_t here = ring * (sides + 1) + side, next = here + sides + 1;
            vertices[here] = knot_vertex(ring, side, rings, sides);
            if (ring == rings || side == sides)
                continue;
            const uint32_t corners[] = {here, next, here + 1, here + 1, next, next + 1};
            memcpy(indices, corners, sizeof corners);
            indices += COUNT_OF(corners);
        }
    return mesh;
}
