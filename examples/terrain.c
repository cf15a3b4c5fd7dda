/* A flat grid that a Direct3D 9 vertex shader raises into hills by reading a texture with texldl.
 * Usage: example_terrain [OUTPUT.png] */
#include "example.h"

enum { WIDTH = 360, HEIGHT = 240, CELLS = 160, MAP = 256 };

static const char vertex_shader[] =
    "vs_3_0\n"
    "def c4, 0.00625, 0, 1, 0.2   // one cell, 0, 1, the sea level\n"
    "def c5, 2, 0.75, -1, -0.2\n"
    "dcl_texcoord v0\n"
    "dcl_2d s0\n"
    "dcl_position o0\n"
    "dcl_texcoord o1\n"
    "mul r0, v0, c4.zzyy          // (u, v, 0, LOD 0)\n"
    "texldl r1, r0, s0\n"
    "add r2, r0, c4.xyyy\n"
    "texldl r2, r2, s0\n"
    "add r3, r0, c4.yxyy\n"
    "texldl r3, r3, s0\n"
    "mov o1.w, r1.x               // the height\n"
    "max r1.x, r1.x, c4.w\n"
    "max r1.y, r2.x, c4.w\n"
    "max r1.z, r3.x, c4.w\n"
    "add o1.xz, r1.x, -r1.yyz     // the normal\n"
    "mul o1.y, c4.x, c5.x\n"
    "mad r0.xz, v0.xxy, c5.x, c5.z\n"
    "mad r0.y, r1.x, c5.y, c5.w\n"
    "mov r0.w, c4.z\n"
    "m4x4 o0, r0, c0\n";

static const char pixel_shader[] = "ps_3_0\n"
                                   "def c0, -0.6, 0.7, -0.39, 1  // towards the sun\n"
                                   "def c1, 0.85, 0.15, 0, 0\n"
                                   "dcl_texcoord v0\n"
                                   "dcl_2d s0\n"
                                   "nrm r0.xyz, v0\n"
                                   "dp3_sat r0.x, r0, c0\n"
                                   "mad r0.x, r0.x, c1.x, c1.y\n"
                                   "texld r1, v0.w, s0           // the colour of this height\n"
                                   "mul oC0.xyz, r1, r0.x\n"
                                   "mov oC0.w, c0.w\n";

/* Ridges of ever smaller size, sinking towards the rim. */
static float height_at(float x, float y) {
    float height = 0, weight = 0.5f, rim = fmaxf(0, 1 - (x * x + y * y));
    for (int octave = 0; octave < 5; octave++, weight *= 0.45f) {
        height += weight * (1 - fabsf(sinf(3 * x + sinf(2.3f * y)) * cosf(2.6f * y + 0.7f)));
        float turned = 1.6f * x + 1.2f * y + 0.8f;
        y = 1.6f * y - 1.2f * x;
        x = turned;
    }
    return 1.15f * height * rim;
}

static void bind_map(example *e, stage to, weft_texture_desc map) {
    CHECK(weft_bind_texture(to.bindings, 0, make_image(e, map).view, &error));
    CHECK(weft_bind_sampler(to.bindings, 0, &(weft_sampler){WEFT_FILTER_LINEAR}, &error));
}

int main(int argc, char **argv) {
    static const uint32_t colours[] = {0xff904818, 0xffc08030, 0xff90c8d8, 0xff409858, 0xff307840,
                                       0xff486878, 0xff787c80, 0xfff0e8e8, 0xffffffff, 0xffffffff};
    static float heights[MAP][MAP], grid[CELLS + 1][CELLS + 1][2];
    static uint16_t indices[CELLS * CELLS * 6];
    for (int y = 0; y < MAP; y++)
        for (int x = 0; x < MAP; x++)
            heights[y][x] = height_at(2.0f * (float)x / MAP - 1, 2.0f * (float)y / MAP - 1);
    for (int y = 0; y <= CELLS; y++)
        for (int x = 0; x <= CELLS; x++)
            memcpy(grid[y][x], (float[]){(float)x / CELLS, (float)y / CELLS}, sizeof grid[y][x]);
    index_grid(indices, CELLS, CELLS);

    example e = start_example();
    stage displace = make_stage(&e, vertex_shader), light = make_stage(&e, pixel_shader);
    float camera[4][4];
    make_camera(camera, 0.55f, 2.1f, (float)WIDTH / HEIGHT);
    CHECK(
        weft_bind_constants(displace.bindings, WEFT_SLOT_FLOATS, 0, camera, sizeof camera, &error));
    bind_map(&e, displace,
             (weft_texture_desc){.format = WEFT_FORMAT_R32_FLOAT,
                                 .width = MAP,
                                 .height = MAP,
                                 .data = heights,
                                 .size = sizeof heights});
    bind_map(&e, light,
             (weft_texture_desc){.format = WEFT_FORMAT_R8G8B8A8_UNORM_SRGB,
                                 .width = sizeof colours / sizeof *colours,
                                 .data = colours,
                                 .size = sizeof colours});

    weft_texture_desc target = {
        .format = WEFT_FORMAT_R8G8B8A8_UNORM_SRGB, .width = WIDTH, .height = HEIGHT};
    image picture = make_image(&e, target);
    target.samples = 8;
    image color = make_image(&e, target);
    target.format = WEFT_FORMAT_D24_UNORM_S8_UINT;
    image depth = make_image(&e, target);

    weft_vertex_element uv = {"TEXCOORD", 0,           WEFT_FORMAT_R32G32_FLOAT,
                              grid,       sizeof grid, .stride = 8};
    weft_draw_desc draw = {.vertex = program_of(displace),
                           .pixel = program_of(light),
                           .targets = {color.view},
                           .depth_stencil = depth.view,
                           .mesh = {.count = CELLS * CELLS * 6,
                                    .elements = &uv,
                                    .element_count = 1,
                                    .indices = indices,
                                    .index_size = 2}};
    CHECK(weft_clear(color.view, &(weft_vec4){{0.55f, 0.7f, 0.9f, 1}}, &error));
    CHECK(weft_clear_depth_stencil(depth.view, &(float){1}, NULL, &error));
    CHECK(weft_draw(&draw, &error));
    CHECK(weft_resolve(picture.view, color.view, &error));
    return finish_example(&e, picture, argc > 1 ? argv[1] : "terrain.png");
}
