/* The section for tessellation, stream output and statistics. */
#include "same_bits/digest.h"
#include "support/patch_shaders.h"

enum { PATCHES = 3, CAPACITY = 4096 };

static const char *const hulls[] = {
    HULL_DECLARATIONS(4, 4, quad, fractional_odd, triangle_cw) QUAD_FACTORS,
    HULL_DECLARATIONS(4, 4, quad, fractional_even, point) QUAD_FACTORS,
    HULL_DECLARATIONS(4, 4, quad, pow2, triangle_ccw) QUAD_FACTORS,
    HULL_DECLARATIONS(4, 4, tri, fractional_odd, triangle_ccw) TRIANGLE_FACTORS,
    HULL_DECLARATIONS(4, 4, tri, fractional_even, triangle_cw) TRIANGLE_FACTORS,
    HULL_DECLARATIONS(4, 4, tri, integer, triangle_cw) TRIANGLE_FACTORS,
    HULL_DECLARATIONS(4, 4, isoline, fractional_odd, line) LINE_FACTORS};

static const char *const domains[] = {[WEFT_DOMAIN_ISOLINE] = BILINEAR_DOMAIN_SHADER(isoline),
                                      [WEFT_DOMAIN_TRIANGLE] = BILINEAR_DOMAIN_SHADER(tri),
                                      [WEFT_DOMAIN_QUAD] = BILINEAR_DOMAIN_SHADER(quad)};

static void add_patches(digest *d, weft_draw_desc draw, weft_bindings *hull, float most) {
    static uint32_t captured[CAPACITY * 8];
    float points[4 * PATCHES][4];
    weft_vec4 factors[6];
    for (int i = 0; i < 16 * PATCHES; i++)
        points[i / 4][i % 4] = random_float(d->random,
                                            i % 4 < 2    ? -1.2f
                                            : i % 4 == 2 ? -0.1f
                                                         : 0.8f,
                                            1.2f);
    for (int i = 0; i < 6; i++)
        factors[i] = (weft_vec4){{random_float(d->random, -0.2f, most), 0.7f}};
    REQUIRE(weft_bind_constants(hull, 0, 0, factors, sizeof factors, &error));
    const weft_vertex_element position = {
        "TEXCOORD", 0, WEFT_FORMAT_R32G32B32A32_FLOAT, points, sizeof points, 0, 16};
    const weft_stream_element elements[] = {{0, "SV_Position", 0, 0, 4}, {0, "TEXCOORD", 1, 0, 4}};
    size_t size = 0;
    weft_stream_output output = {elements, 2, .buffers = {{captured, sizeof captured, 0, &size}}};
    weft_draw_statistics counts = {0};
    image target =
        make_image(d, (weft_texture_desc){.format = WEFT_FORMAT_R16G16B16A16_FLOAT, 70, 38});
    draw.mesh = (weft_mesh){WEFT_TOPOLOGY_PATCH_LIST(4), 4 * PATCHES, .elements = &position,
                            .element_count = 1};
    draw.targets[0] = target.view;
    draw.stream_output = &output;
    draw.statistics = &counts;
    REQUIRE(weft_draw(&draw, &error));
    add_words(d, captured, size / sizeof *captured, WEFT_TYPE_FLOAT);
    const uint32_t totals[] = {(uint32_t)counts.primitives_needed[0],
                               (uint32_t)counts.clipper_primitives,
                               (uint32_t)counts.samples_passed};
    add_words(d, totals, COUNT_OF(totals), WEFT_TYPE_UINT);
    add_image(d, target);
    destroy_image(target);
}

void digest_patches(digest *d) {
    *d->random = (rng){1107};
    program vertex =
        make_program(d, "vs_5_0\ndcl_input v0.xyzw\ndcl_output o0.xyzw\nmov o0, v0\nret\n");
    program pixel = make_program(
        d, "ps_5_0\ndcl_input_ps linear v1.xyzw\ndcl_output o0.xyzw\nmov o0, v1\nret\n");
    for (size_t i = 0; i < COUNT_OF(hulls); i++) {
        program hull = make_program(d, "%s", hulls[i]);
        program domain = make_program(d, "%s", domains[weft_shader_describe(hull.shader)->domain]);
        weft_draw_desc draw = {.vertex = bound(vertex),
                               .hull = bound(hull),
                               .domain = bound(domain),
                               .pixel = bound(pixel)};
        for (int most = 3; most <= 81; most *= 3) {
            begin_case(d, "hull %zu, factors to %d", i, most);
            add_patches(d, draw, hull.bindings, (float)most);
        }
        destroy_program(domain);
        destroy_program(hull);
    }
    destroy_program(pixel);
    destroy_program(vertex);
}
