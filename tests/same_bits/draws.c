/* The sections that draw. */
#include "same_bits/digest.h"

enum { WIDTH = 70, HEIGHT = 38, VERTICES = 36 };

static image make_target(digest *d, weft_format format, uint32_t samples) {
    return make_image(d, (weft_texture_desc){.format = format, WIDTH, HEIGHT, .samples = samples});
}

/* Awkward values, written to every format that can be a target. */
void digest_targets(digest *d) {
    weft_texture_desc desc = {.format = WEFT_FORMAT_R32G32B32A32_FLOAT, 18, 14};
    image source = make_image(d, desc), target;
    fill_image(d, source);
    program copy = make_program(d, "ps_4_0\n"
                                   "dcl_resource_texture2d (float,float,float,float) t0\n"
                                   "dcl_input_ps_siv linear noperspective v0.xy, position\n"
                                   "dcl_output o0.xyzw\n"
                                   "dcl_temps 1\n"
                                   "ftou r0.xy, v0.xyxx\n"
                                   "mov r0.zw, l(0)\n"
                                   "ld o0, r0, t0.xyzw\n"
                                   "ret\n");
    REQUIRE(weft_bind_texture(copy.bindings, 0, source.view, &error));
    for (desc.format = 0; (desc.format = next_format(desc.format));) {
        if (!try_image(d, desc, &target))
            continue;
        begin_case(d, "%s", weft_format_name(desc.format));
        weft_draw_desc draw = {.pixel = bound(copy), .targets = {target.view}};
        if (weft_draw(&draw, NULL) == WEFT_OK)
            add_image(d, target);
        destroy_image(target);
    }
    destroy_program(copy);
    destroy_image(source);
}

static image bind_random_texture(digest *d, weft_bindings *bindings, weft_format format) {
    image made = make_image(d, (weft_texture_desc){.format = format, 64, 32, .mips = 7});
    fill_image(d, made);
    weft_sampler sampler = random_sampler(d->random);
    REQUIRE(weft_bind_texture(bindings, 0, made.view, &error));
    REQUIRE(weft_bind_sampler(bindings, 0, &sampler, &error));
    return made;
}

/* Full-screen passes, which reach the kernels that only shaders use. */
void digest_sampling(digest *d) {
    static const char *const listings[] = {
        "ps_1_1\ntex t0\nmad_x2 r0, t0_bx2, t0, v0\n",
        "ps_3_0\ndef c0, 1.7, -0.6, 0, 2.5\ndcl_texcoord0 v0\ndcl_2d s0\n"
        "mul r0, v0.xyxx, c0\ntexldl r1, r0, s0\ntexld r2, r0, s0\nadd oC0, r1, r2\n",
        "ps_4_1\ndcl_sampler s0, mode_default\n"
        "dcl_resource_texture2d (float,float,float,float) t0\n"
        "dcl_input_ps linear v0.xy\ndcl_output o0.xyzw\ndcl_temps 2\n"
        "sample r0, v0.xyxx, t0.xyzw, s0\n"
        "sample_aoffimmi(1,-2,0) r1, v0.xyxx, t0.xyzw, s0\nadd r0, r0, r1\n"
        "sample r1, r1.xyxx, t0.xyzw, s0\nderiv_rtx r1, r1\nadd o0, r0, r1\nret\n"};
    static const weft_format formats[] = {
        WEFT_FORMAT_R8G8B8A8_UNORM,     WEFT_FORMAT_B8G8R8A8_UNORM_SRGB, WEFT_FORMAT_R8_UNORM,
        WEFT_FORMAT_R16G16B16A16_FLOAT, WEFT_FORMAT_R32_FLOAT,           WEFT_FORMAT_BC7_UNORM};
    image target = make_target(d, WEFT_FORMAT_R32G32B32A32_FLOAT, 1);
    for (size_t i = 0; i < COUNT_OF(listings); i++) {
        program pixel = make_program(d, "%s", listings[i]);
        for (size_t round = 0; round < 2 * COUNT_OF(formats); round++) {
            begin_case(d, "round %zu", round);
            image source = bind_random_texture(d, pixel.bindings, formats[round / 2]);
            weft_draw_desc draw = {.pixel = bound(pixel), .targets = {target.view}};
            REQUIRE(weft_draw(&draw, &error));
            add_image(d, target);
            destroy_image(source);
        }
        destroy_program(pixel);
    }
    destroy_image(target);
}

typedef struct scene {
    weft_topology topology;
    weft_format color, depth;
    uint32_t samples;
} scene;

/* Blended and depth-tested primitives, of which many are clipped and some are not finite. */
static void add_scene(digest *d, weft_draw_desc draw, scene wanted) {
    float vertices[VERTICES][8];
    for (int i = 0; i < VERTICES * 8; i++)
        vertices[i / 8][i % 8] = random_below(d->random, 40) == 0
                                     ? bits_float(random_awkward_bits(d->random))
                                     : random_float(d->random, i % 8 < 2 ? -1.5f : -0.1f, 1.5f);
    const weft_vertex_element elements[] = {
        {"TEXCOORD", 0, WEFT_FORMAT_R32G32B32A32_FLOAT, vertices, sizeof vertices, 0, 32},
        {"TEXCOORD", 1, WEFT_FORMAT_R32G32B32A32_FLOAT, vertices, sizeof vertices, 16, 32}};
    image color = make_target(d, wanted.color, wanted.samples);
    image depth = make_target(d, wanted.depth, wanted.samples);
    draw.mesh = (weft_mesh){wanted.topology, VERTICES, .elements = elements, .element_count = 2};
    draw.targets[0] = color.view;
    draw.depth_stencil = depth.view;
    REQUIRE(weft_clear(color.view, &(weft_vec4){{0.1f, 0.2f, 0.3f, 1}}, &error));
    REQUIRE(weft_clear_depth_stencil(depth.view, &(float){0.9f}, NULL, &error));
    REQUIRE(weft_draw(&draw, &error));
    add_image(d, color);
    add_image(d, depth);
    if (wanted.samples > 1) {
        image resolved = make_target(d, wanted.color, 1);
        REQUIRE(weft_resolve(resolved.view, color.view, &error));
        add_image(d, resolved);
        destroy_image(resolved);
    }
    destroy_image(depth);
    destroy_image(color);
}

void digest_meshes(digest *d) {
    static const scene scenes[] = {
        {WEFT_TOPOLOGY_TRIANGLE_LIST, WEFT_FORMAT_R8G8B8A8_UNORM, WEFT_FORMAT_D32_FLOAT, 4},
        {WEFT_TOPOLOGY_TRIANGLE_LIST, WEFT_FORMAT_R32G32B32A32_FLOAT, WEFT_FORMAT_D32_FLOAT, 1},
        {WEFT_TOPOLOGY_TRIANGLE_STRIP, WEFT_FORMAT_R16G16B16A16_FLOAT, WEFT_FORMAT_D16_UNORM, 2},
        {WEFT_TOPOLOGY_TRIANGLE_FAN, WEFT_FORMAT_B8G8R8A8_UNORM_SRGB, WEFT_FORMAT_D24_UNORM_S8_UINT,
         8},
        {WEFT_TOPOLOGY_LINE_STRIP, WEFT_FORMAT_R11G11B10_FLOAT, WEFT_FORMAT_D32_FLOAT, 4},
        {WEFT_TOPOLOGY_POINT_LIST, WEFT_FORMAT_R10G10B10A2_UNORM, WEFT_FORMAT_D16_UNORM, 1}};
    program vertex = make_program(d, "vs_4_1\ndcl_input v0.xyzw\ndcl_input v1.xyzw\n"
                                     "dcl_output_siv o0.xyzw, position\n"
                                     "dcl_output o1.xyzw\ndcl_output o2.xyzw\n"
                                     "mov o0, v0\nmov o1, v1\nmov o2, v1.wzyx\nret\n");
    program pixel = make_program(d, "ps_4_1\ndcl_sampler s0, mode_default\n"
                                    "dcl_resource_texture2d (float,float,float,float) t0\n"
                                    "dcl_input_ps linear v1.xy\n"
                                    "dcl_input_ps linear centroid v2.xyzw\n"
                                    "dcl_output o0.xyzw\ndcl_temps 1\n"
                                    "sample r0, v1.xyxx, t0.xyzw, s0\nmul o0, r0, v2\nret\n");
    weft_draw_desc draw = {
        .vertex = bound(vertex),
        .pixel = bound(pixel),
        .raster = {.depth_bias = 3, .slope_scaled_depth_bias = 0.7f},
        .blend.targets[0].color = {WEFT_BLEND_SRC_ALPHA, WEFT_BLEND_INV_SRC_ALPHA}};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        begin_case(d, "scene %zu", i);
        image source = bind_random_texture(d, pixel.bindings, WEFT_FORMAT_R8G8B8A8_UNORM_SRGB);
        add_scene(d, draw, scenes[i]);
        destroy_image(source);
    }
    destroy_program(pixel);
    destroy_program(vertex);
}
