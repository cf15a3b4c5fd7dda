/* A lit, textured torus drawn with four samples, then resolved by a shader that uses ld2dms.
 * Usage: example_mesh [OUTPUT.png] */
#include "example.h"

enum { WIDTH = 360, HEIGHT = 240, RINGS = 96, SIDES = 48, TILE = 64 };

/* With no signature in a listing, register n has the semantic TEXCOORDn. */
static const char vertex_shader[] = "vs_4_1\n"
                                    "dcl_constantbuffer cb0[4], immediateIndexed\n"
                                    "dcl_input v0.xyzw  // position\n"
                                    "dcl_input v1.xyz   // normal\n"
                                    "dcl_input v2.xy    // texture coordinates\n"
                                    "dcl_output_siv o0.xyzw, position\n"
                                    "dcl_output o1.xyz\n"
                                    "dcl_output o2.xy\n"
                                    "dp4 o0.x, v0.xyzw, cb0[0].xyzw\n"
                                    "dp4 o0.y, v0.xyzw, cb0[1].xyzw\n"
                                    "dp4 o0.z, v0.xyzw, cb0[2].xyzw\n"
                                    "dp4 o0.w, v0.xyzw, cb0[3].xyzw\n"
                                    "mov o1.xyz, v1.xyzx\n"
                                    "mov o2.xy, v2.xyxx\n"
                                    "ret\n";

static const char pixel_shader[] = "ps_4_1\n"
                                   "dcl_sampler s0, mode_default\n"
                                   "dcl_resource_texture2d (float,float,float,float) t0\n"
                                   "dcl_input_ps linear centroid v1.xyz\n"
                                   "dcl_input_ps linear v2.xy\n"
                                   "dcl_output o0.xyzw\n"
                                   "dcl_temps 2\n"
                                   "dp3 r0.w, v1.xyzx, v1.xyzx\n"
                                   "rsq r0.w, r0.w\n"
                                   "mul r0.xyz, v1.xyzx, r0.wwww\n"
                                   "dp3_sat r1.x, r0.xyzx, l(-0.48, 0.8, -0.36, 0)   // diffuse\n"
                                   "dp3_sat r1.y, r0.xyzx, l(-0.26, 0.77, -0.583, 0) // specular\n"
                                   "log r1.y, r1.y\n"
                                   "mul r1.y, r1.y, l(90.0)\n"
                                   "exp r1.y, r1.y\n"
                                   "mad r1.x, r1.x, l(0.9), l(0.06)\n"
                                   "sample r0.xyzw, v2.xyxx, t0.xyzw, s0\n"
                                   "mad o0.xyz, r0.xyzx, r1.xxxx, r1.yyyy\n"
                                   "mov o0.w, l(1.0)\n"
                                   "ret\n";

/* Limits each sample before averaging, which keeps highlights from bleeding over edges. */
static const char resolve_shader[] = "ps_4_1\n"
                                     "dcl_resource_texture2dms(4) (float,float,float,float) t0\n"
                                     "dcl_input_ps_siv linear noperspective v0.xy, position\n"
                                     "dcl_output o0.xyzw\n"
                                     "dcl_temps 3\n"
                                     "ftou r0.xy, v0.xyxx\n"
                                     "mov r0.z, l(0)\n"
                                     "mov r1.xyzw, l(0, 0, 0, 0)\n"
                                     "loop\n"
                                     "  ld2dms r2.xyzw, r0.xyxx, t0.xyzw, r0.z\n"
                                     "  mov_sat r2.xyzw, r2.xyzw\n"
                                     "  add r1.xyzw, r1.xyzw, r2.xyzw\n"
                                     "  iadd r0.z, r0.z, l(1)\n"
                                     "  uge r0.w, r0.z, l(4)\n"
                                     "  breakc_nz r0.w\n"
                                     "endloop\n"
                                     "mul o0.xyzw, r1.xyzw, l(0.25, 0.25, 0.25, 0.25)\n"
                                     "ret\n";

typedef struct vertex {
    float position[3], normal[3], uv[2];
} vertex;

static vertex torus_vertex(int ring, int side) {
    /* The last row and column repeat the first exactly, so that the seams are watertight. */
    float a = 6.2831853f * (float)(ring % RINGS) / RINGS;
    float b = 6.2831853f * (float)(side % SIDES) / SIDES;
    float radius = 1 + 0.45f * cosf(b);
    return (vertex){{radius * cosf(a), 0.45f * sinf(b) + 0.15f, radius * sinf(a)},
                    {cosf(b) * cosf(a), sinf(b), cosf(b) * sinf(a)},
                    {12.0f * (float)ring / RINGS, 5.0f * (float)side / SIDES}};
}

static image make_checks(example *e) {
    static uint32_t texels[TILE * TILE];
    for (int i = 0; i < TILE * TILE; i++)
        texels[i] = (i % TILE < TILE / 2) == (i / TILE < TILE / 2) ? 0xff3070e8 : 0xffe0ecf0;
    return with_mips(e, make_image(e, (weft_texture_desc){.format = WEFT_FORMAT_R8G8B8A8_UNORM_SRGB,
                                                          .width = TILE,
                                                          .height = TILE,
                                                          .data = texels,
                                                          .size = sizeof texels}));
}

static void draw_torus(example *e, image color, image depth) {
    static vertex vertices[(RINGS + 1) * (SIDES + 1)];
    static uint16_t indices[RINGS * SIDES * 6];
    for (int i = 0; i < (RINGS + 1) * (SIDES + 1); i++)
        vertices[i] = torus_vertex(i / (SIDES + 1), i % (SIDES + 1));
    index_grid(indices, SIDES, RINGS);
    const weft_vertex_element elements[] = {
        {"TEXCOORD", 0, WEFT_FORMAT_R32G32B32_FLOAT, vertices, sizeof vertices,
         offsetof(vertex, position), sizeof(vertex)},
        {"TEXCOORD", 1, WEFT_FORMAT_R32G32B32_FLOAT, vertices, sizeof vertices,
         offsetof(vertex, normal), sizeof(vertex)},
        {"TEXCOORD", 2, WEFT_FORMAT_R32G32_FLOAT, vertices, sizeof vertices, offsetof(vertex, uv),
         sizeof(vertex)}};

    float camera[4][4];
    make_camera(camera, 0.7f, 3.8f, (float)WIDTH / HEIGHT);
    stage transform = make_stage(e, vertex_shader), light = make_stage(e, pixel_shader);
    weft_sampler sampler = {WEFT_FILTER_ANISOTROPIC, {WEFT_ADDRESS_WRAP, WEFT_ADDRESS_WRAP}};
    CHECK(weft_bind_constants(transform.bindings, 0, 0, camera, sizeof camera, &error));
    CHECK(weft_bind_texture(light.bindings, 0, make_checks(e).view, &error));
    CHECK(weft_bind_sampler(light.bindings, 0, &sampler, &error));

    weft_draw_desc draw = {.vertex = program_of(transform),
                           .pixel = program_of(light),
                           .targets = {color.view},
                           .depth_stencil = depth.view,
                           .mesh = {.count = RINGS * SIDES * 6,
                                    .elements = elements,
                                    .element_count = 3,
                                    .indices = indices,
                                    .index_size = 2},
                           .raster.cull = WEFT_CULL_BACK};
    CHECK(weft_clear(color.view, &(weft_vec4){{0.012f, 0.016f, 0.028f, 1}}, &error));
    CHECK(weft_clear_depth_stencil(depth.view, &(float){1}, NULL, &error));
    CHECK(weft_draw(&draw, &error));
}

static image make_target(example *e, weft_format format, uint32_t samples) {
    return make_image(e,
                      (weft_texture_desc){
                          .format = format, .width = WIDTH, .height = HEIGHT, .samples = samples});
}

int main(int argc, char **argv) {
    example e = start_example();
    image color = make_target(&e, WEFT_FORMAT_R16G16B16A16_FLOAT, 4);
    image picture = make_target(&e, WEFT_FORMAT_R8G8B8A8_UNORM_SRGB, 1);
    draw_torus(&e, color, make_target(&e, WEFT_FORMAT_D32_FLOAT, 4));

    stage resolve = make_stage(&e, resolve_shader);
    CHECK(weft_bind_texture(resolve.bindings, 0, color.view, &error));
    weft_draw_desc cover = {.pixel = program_of(resolve), .targets = {picture.view}};
    CHECK(weft_draw(&cover, &error));
    return finish_example(&e, picture, argc > 1 ? argv[1] : "mesh.png");
}
