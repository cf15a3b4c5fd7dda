/* The section for Direct3D 9's render states, FETCH4 and logic operations. */
#include "same_bits/digest.h"
#include "support/random_state.h"

enum { WIDTH = 50, HEIGHT = 34, VERTICES = 18, ROUNDS = 24 };

static void draw_random_mesh(digest *d, weft_draw_desc draw, weft_format format) {
    float vertices[VERTICES][8];
    for (int i = 0; i < VERTICES * 8; i++)
        vertices[i / 8][i % 8] = random_float(d->random, i % 8 < 2 ? -1.2f : 0.1f, 1.2f);
    const weft_vertex_element elements[] = {
        {"POSITION", 0, WEFT_FORMAT_R32G32B32A32_FLOAT, vertices, sizeof vertices, 0, 32},
        {"COLOR", 0, WEFT_FORMAT_R32G32B32A32_FLOAT, vertices, sizeof vertices, 16, 32}};
    draw.mesh.count = VERTICES;
    draw.mesh.elements = elements;
    draw.mesh.element_count = COUNT_OF(elements);
    image target = make_image(d, (weft_texture_desc){.format = format, WIDTH, HEIGHT});
    draw.targets[0] = target.view;
    REQUIRE(weft_draw(&draw, &error));
    add_image(d, target);
    destroy_image(target);
}

void digest_states(digest *d) {
    program vertex = make_program(d, "vs_1_1\ndcl_position v0\ndcl_color v1\nmov oPos, v0\n"
                                     "mov oD0, v1\nmov oT0, v1.yzwx\nmov oFog, v1.z\n");
    program pixel = make_program(d, "ps_1_1\ntex t0\nlrp r0, v0.w, t0, v0\n");
    image source =
        make_image(d, (weft_texture_desc){.format = WEFT_FORMAT_R8_UNORM, 13, 8, .mips = 4});
    fill_image(d, source);
    REQUIRE(weft_bind_texture(pixel.bindings, 0, source.view, &error));
    weft_draw_desc draw = {.vertex = bound(vertex), .pixel = bound(pixel)};
    for (uint32_t round = 0; round < ROUNDS; round++) {
        begin_case(d, "state %u", round);
        weft_sampler sampler = random_sampler(d->random);
        sampler.fetch4 = round % 4 < 2;
        REQUIRE(weft_bind_sampler(pixel.bindings, 0, &sampler, &error));
        weft_direct3d9_state state = random_direct3d9_state(d->random);
        weft_draw_desc with_state = draw;
        with_state.direct3d9 = &state;
        with_state.mesh.topology =
            round % 3 ? WEFT_TOPOLOGY_TRIANGLE_LIST : WEFT_TOPOLOGY_POINT_LIST;
        draw_random_mesh(d, with_state,
                         round % 2 ? WEFT_FORMAT_R8G8B8A8_UNORM : WEFT_FORMAT_R32G32B32A32_FLOAT);
    }
    for (uint32_t op = 0; op <= WEFT_LOGIC_OR_INVERTED; op++) {
        begin_case(d, "logic operation %u", op);
        draw.blend.targets[0] = (weft_target_blend){.has_logic_op = true, (weft_logic_op)op};
        draw_random_mesh(d, draw, WEFT_FORMAT_R10G10B10A2_UINT);
    }
    destroy_image(source);
    destroy_program(pixel);
    destroy_program(vertex);
}
