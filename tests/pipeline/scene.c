#include "pipeline/scene.h"

#include <stdio.h>
#include <stdlib.h>

#include "texture/view.h"

const char passthrough_vertex_shader[] = "vs_4_0\n"
                                         "dcl_input v0.xyzw\n"
                                         "dcl_input v1.xyzw\n"
                                         "dcl_output_siv o0.xyzw, position\n"
                                         "dcl_output o1.xyzw\n"
                                         "mov o0.xyzw, v0.xyzw\n"
                                         "mov o1.xyzw, v1.xyzw\n"
                                         "ret\n";

scene *open_scene(const weft_context_desc *settings, uint32_t size, weft_format format,
                  uint32_t samples) {
    scene *s = calloc(1, sizeof *s);
    assert_non_null(s);
    s->context = open_context(settings);
    s->size = size;
    s->desc.targets[0] = add_target(s, format, samples);
    use_shader(s, passthrough_vertex_shader);
    use_pixel_shader(s, "linear", "mov o0.xyzw, v1.xyzw\n");
    return s;
}

void close_scene(scene *s) {
    for (uint32_t i = 0; i < s->shader_count; i++) {
        weft_bindings_destroy(s->bindings[i]);
        weft_shader_destroy(s->shaders[i]);
    }
    for (uint32_t i = s->view_count; i-- > 0;) {
        weft_view_destroy(s->views[i]);
        weft_texture_destroy(s->textures[i]);
    }
    close_context(s->context);
    free(s);
}

static weft_view *view_of(scene *s, weft_texture *texture, const weft_view_desc *desc) {
    assert_true(s->view_count + 1 < SCENE_OBJECTS);
    assert_ok(weft_view_create(texture, desc, &s->views[s->view_count], &error));
    return s->views[s->view_count++];
}

weft_view *add_texture(scene *s, weft_texture_desc desc) {
    assert_ok(weft_texture_create(s->context, &desc, &s->textures[s->view_count], &error));
    return view_of(s, s->textures[s->view_count], NULL);
}

weft_view *add_target(scene *s, weft_format format, uint32_t samples) {
    return add_texture(s, (weft_texture_desc){.shape = samples ? WEFT_SHAPE_2DMS : WEFT_SHAPE_2D,
                                              .format = format,
                                              .width = s->size,
                                              .height = s->size,
                                              .samples = samples});
}

weft_view *add_view(scene *s, const weft_view *of, weft_view_desc desc) {
    return view_of(s, of->texture, &desc);
}

weft_bindings *use_shader(scene *s, const char *listing) {
    assert_true(s->shader_count < SCENE_OBJECTS);
    weft_shader *shader = s->shaders[s->shader_count] = load_listing(s->context, listing);
    weft_bindings **bindings = &s->bindings[s->shader_count++];
    assert_ok(weft_bindings_create(s->context, bindings, &error));
    weft_stage stage = weft_shader_describe(shader)->stage;
    *(stage == WEFT_STAGE_PIXEL      ? &s->desc.pixel
      : stage == WEFT_STAGE_VERTEX   ? &s->desc.vertex
      : stage == WEFT_STAGE_GEOMETRY ? &s->desc.geometry
      : stage == WEFT_STAGE_HULL     ? &s->desc.hull
      : stage == WEFT_STAGE_DOMAIN   ? &s->desc.domain
                                     : &s->compute) = (weft_program){shader, *bindings};
    return *bindings;
}

weft_bindings *use_pixel_shader(scene *s, const char *mode, const char *rest) {
    char listing[2048];
    snprintf(listing, sizeof listing,
             "ps_5_0\ndcl_input_ps %s v1.xyzw\ndcl_output o0.xyzw\ndcl_temps 4\n%sret\n", mode,
             rest);
    return use_shader(s, listing);
}

corner corner_at(const scene *s, float x, float y, float z, float value) {
    float half = (float)s->size / 2;
    return (corner){{x / half - 1, 1 - y / half, z, 1}, {value, value, value, value}};
}

void use_corners(scene *s, const corner *corners, uint32_t count) {
    s->desc.mesh.count = count;
    s->desc.mesh.elements = s->elements;
    s->desc.mesh.element_count = 0;
    const weft_port *input;
    for (uint32_t p = 0; (input = weft_shader_input(s->desc.vertex.shader, p)); p++) {
        uint32_t number = (uint32_t)(input->register_name[1] - '0');
        if (number < 2)
            s->elements[s->desc.mesh.element_count++] =
                (weft_vertex_element){input->semantic,
                                      input->semantic_index,
                                      WEFT_FORMAT_R32G32B32A32_FLOAT,
                                      corners,
                                      count * sizeof *corners,
                                      .offset = 16 * number,
                                      .stride = sizeof *corners};
    }
}

void use_cover(scene *s, float z, weft_vec4 value) {
    for (uint32_t i = 0; i < 3; i++) {
        s->cover[i] = (corner){{i == 1 ? 3 : -1, i == 2 ? -3 : 1, z, 1}};
        memcpy(s->cover[i].value, value.f, sizeof value);
    }
    use_corners(s, s->cover, 3);
}

void draw(scene *s) {
    assert_ok(weft_draw(&s->desc, &error));
}

void draw_corners(scene *s, const corner *corners, uint32_t count) {
    use_corners(s, corners, count);
    draw(s);
}

void draw_cover(scene *s, float z, float value) {
    use_cover(s, z, (weft_vec4){{value, value, value, value}});
    draw(s);
}

void clear_to(weft_view *view, float value) {
    assert_ok(weft_clear(view, &(weft_vec4){{value, value, value, value}}, &error));
}

void clear_depth(weft_view *view, float depth, uint8_t stencil) {
    assert_ok(weft_clear_depth_stencil(view, &depth, &stencil, &error));
}

void use_additive_blend(scene *s) {
    weft_blend_equation sum = {WEFT_BLEND_ONE, WEFT_BLEND_ONE};
    s->desc.blend.targets[0] = (weft_target_blend){sum, sum};
}

const uint8_t *bytes_at(const weft_view *view, uint32_t x, uint32_t y, uint32_t plane) {
    weft_surface surface;
    assert_ok(weft_texture_surface(view->texture, view->desc.first_mip, plane, &surface, &error));
    return (const uint8_t *)surface.data + y * surface.row_pitch + x * view->format->block_bytes;
}

weft_vec4 texel_at(const weft_view *view, uint32_t x, uint32_t y, uint32_t plane) {
    return weft_unpack_texel(view->format, bytes_at(view, x, y, plane));
}

void assert_picture(const scene *s, const char *rows) {
    char actual[512] = "";
    for (uint32_t i = 0, x = 0, y = 0; rows[i]; i++, x++) {
        if (rows[i] == ' ') {
            actual[i] = ' ';
            x = UINT32_MAX;
            y++;
        } else {
            float red = red_at(s, x, y, 0);
            actual[i] = red == 0 ? '.' : (char)('0' + (int)(red + 0.5f));
        }
    }
    assert_string_equal(actual, rows);
}

void assert_refusal(weft_status status, const weft_error *error, const char *words) {
    assert_int_not_equal(status, WEFT_OK);
    if (!strstr(error->message, words))
        fail_test("\"%s\" does not say \"%s\"", error->message, words);
}

const int8_t *standard_position(uint32_t samples, uint32_t index) {
    static const int8_t positions[][2] = {
        {0, 0},   {4, 4},   {-4, -4}, {-2, -6}, {6, -2},  {-6, 2}, {2, 6},  {1, -3},
        {-1, 3},  {5, 1},   {-3, -5}, {-5, 5},  {-7, -1}, {3, 7},  {7, -7}, {1, 1},
        {-1, -3}, {-3, 2},  {4, -1},  {-5, -2}, {2, 5},   {5, 3},  {3, -5}, {-2, 6},
        {0, -7},  {-4, -6}, {-6, 4},  {-8, 0},  {7, -4},  {6, 7},  {-7, -8}};
    return positions[samples - 1 + index];
}
