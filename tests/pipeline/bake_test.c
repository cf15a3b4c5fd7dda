/* Drawing a mesh at its texture coordinates. */
#include "pipeline/scene.h"

/* Every position is behind the eye. The values are 8u + 80v, whichever way the triangle winds. */
static const corner corners[] = {{{0, 0, 0, -1}, {0}},  {{0, 0, 0, -1}, {8}},
                                 {{0, 0, 0, -1}, {80}}, {{0, 0, 0, -1}, {88}},
                                 {{0, 0, 0, -1}, {8}},  {{0, 0, 0, -1}, {80}}};
static const float coordinates[][2] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {1, 0}, {0, 1}};
static const weft_vertex_element element = {.format = WEFT_FORMAT_R32G32_FLOAT,
                                            .data = coordinates,
                                            .size = sizeof coordinates,
                                            .stride = sizeof *coordinates};

static scene *open_bake(void) {
    scene *s = open_scene(NULL, 4, WEFT_FORMAT_R32G32B32A32_FLOAT, 0);
    use_corners(s, corners, COUNT_OF(corners));
    s->desc.bake_coordinates = &element;
    return s;
}

static void assert_baked(scene *s) {
    clear_to(s->desc.targets[0], 0);
    draw(s);
    FOR_EACH_SAMPLE (s, 1)
        assert_near(red_at(s, x, y, plane), 2 * (x + 0.5) + 20 * (y + 0.5), 1e-4);
}

static void texels_are_shaded_at_their_centres_in_every_model(void **state) {
    (void)state;
    scene *s = open_bake();
    assert_baked(s);
    s->elements[1].semantic = "NORMAL";
    s->elements[1].semantic_index = 0;
    use_shader(s, "vs_2_0\ndcl_normal v1\nmov oPos, c0\nmov oT0, v1\n");
    use_shader(s, "ps_2_0\ndcl t0\nmov oC0, t0\n");
    assert_baked(s);

    s->desc.bake_coordinates = NULL;
    clear_to(s->desc.targets[0], 0);
    draw(s);
    assert_picture(s, ".... .... .... ....");
    close_scene(s);
}

static void a_mirrored_triangle_faces_front(void **state) {
    (void)state;
    scene *s = open_bake();
    s->desc.raster.cull = WEFT_CULL_BACK;
    assert_baked(s);
    close_scene(s);
}

static void mistakes_are_refused(void **state) {
    (void)state;
    scene *s = open_bake();
    REFUSED(d.vertex.shader = NULL, "a bake needs a vertex shader");
    REFUSED(d.bake_coordinates = &(weft_vertex_element){.format = WEFT_FORMAT_R32G32_UINT},
            "cannot have format R32G32_UINT");
    REFUSED(d.bake_coordinates = &(weft_vertex_element){.size = 8}, "a size but no data");
    close_scene(s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texels_are_shaded_at_their_centres_in_every_model),
        cmocka_unit_test(a_mirrored_triangle_faces_front),
        cmocka_unit_test(mistakes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
