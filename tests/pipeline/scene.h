/* A draw being put together in a test. The scene owns all that is made through it. */
#ifndef WEFT_TESTS_PIPELINE_SCENE_H
#define WEFT_TESTS_PIPELINE_SCENE_H

#include "support/shader.h"

enum { SCENE_OBJECTS = 64 };

/* What the vertex shader gets in v0 and v1. */
typedef struct corner {
    float position[4], value[4];
} corner;

typedef struct scene {
    weft_context *context;
    weft_draw_desc desc;
    uint32_t size; /* of its square targets; a power of two keeps corner_at exact */
    weft_vertex_element elements[2];
    weft_texture *textures[SCENE_OBJECTS];
    weft_view *views[SCENE_OBJECTS];
    weft_shader *shaders[SCENE_OBJECTS];
    weft_bindings *bindings[SCENE_OBJECTS];
    uint32_t view_count, shader_count;
    weft_program compute;
    corner cover[3];
} scene;

/* v0 is the position and v1 goes to o1. */
extern const char passthrough_vertex_shader[];

/* Its target 0 has `format`, and its shaders carry each corner's value to it. `settings` may be
 * NULL. */
scene *open_scene(const weft_context_desc *settings, uint32_t size, weft_format format,
                  uint32_t samples);
void close_scene(scene *s);

weft_view *add_texture(scene *s, weft_texture_desc desc);
weft_view *add_target(scene *s, weft_format format, uint32_t samples);
weft_view *add_view(scene *s, const weft_view *of, weft_view_desc desc);

/* Puts the shader in its stage, and gives its new bindings. */
weft_bindings *use_shader(scene *s, const char *listing);

/* A pixel shader that reads the corners' value in v1 and writes o0; `mode` is as in a listing. */
weft_bindings *use_pixel_shader(scene *s, const char *mode, const char *rest);

/* At pixel coordinates (x, y), with w = 1 and `value` in all four components. */
corner corner_at(const scene *s, float x, float y, float z, float value);

/* The corners must outlast the draws. */
void use_corners(scene *s, const corner *corners, uint32_t count);

/* One clockwise triangle over the whole target. */
void use_cover(scene *s, float z, weft_vec4 value);

void draw(scene *s);
void draw_corners(scene *s, const corner *corners, uint32_t count);
void draw_cover(scene *s, float z, float value);
void clear_to(weft_view *view, float value);
void clear_depth(weft_view *view, float depth, uint8_t stencil);

/* Makes target 0 sum what is drawn. */
void use_additive_blend(scene *s);

/* `plane` is as in weft_texture_surface. */
const uint8_t *bytes_at(const weft_view *view, uint32_t x, uint32_t y, uint32_t plane);
weft_vec4 texel_at(const weft_view *view, uint32_t x, uint32_t y, uint32_t plane);

static inline float red_at(const scene *s, uint32_t x, uint32_t y, uint32_t plane) {
    return texel_at(s->desc.targets[0], x, y, plane).f[0];
}

/* Rows of digits for the red channel at the top left of target 0, with '.' for zero. */
void assert_picture(const scene *s, const char *rows);

/* The call failed, with `words` in its message. */
void assert_refusal(weft_status status, const weft_error *error, const char *words);

/* Makes a change to `d`, a copy of the good draw of scene `s`. */
#define REFUSED(change, words)                                \
    do {                                                      \
        weft_draw_desc d = s->desc;                           \
        weft_error error;                                     \
        change;                                               \
        assert_refusal(weft_draw(&d, &error), &error, words); \
    } while (0)

/* In 1/16 pixel from the centre, from the figures of D3D11.3 §19.2.4. */
const int8_t *standard_position(uint32_t samples, uint32_t index);

#define assert_near(actual, expected, tolerance)                           \
    do {                                                                   \
        double got = (actual), wanted = (expected);                        \
        if (!(got - wanted <= (tolerance) && wanted - got <= (tolerance))) \
            fail_test("%s is %.9g, not %.9g", #actual, got, wanted);       \
    } while (0)

#define assert_exactly(actual, expected) assert_near(actual, expected, 0)

#define FOR_EACH_SAMPLE_COUNT(samples) for (uint32_t samples = 1; samples <= 16; samples *= 2)

/* Over every pixel of the scene, and `planes` of each. */
#define FOR_EACH_SAMPLE(s, planes)               \
    for (uint32_t y = 0; y < (s)->size; y++)     \
        for (uint32_t x = 0; x < (s)->size; x++) \
            for (uint32_t plane = 0; plane < (planes); plane++)

#endif
