/* The lines that set Direct3D 9's render states, culling and the logic operation. */
#include <float.h>

#include "script/scanner.h"
#include "script/script.h"

enum { TEXTURE_STAGES = 8 };

static bool expect_floats(scanner *line, float *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!expect_float(line, &values[i]))
            return false;
    return true;
}

static bool expect_switch(scanner *line, const char *off, const char *on, bool *is_on) {
    const char *const names[] = {off, on};
    uint32_t index;
    if (!parse_choice(take_token(line), names, COUNT_OF(names), "value", &index, line->why))
        return false;
    *is_on = index;
    return true;
}

static void set_bit(uint32_t *mask, uint32_t index, bool is_set) {
    *mask = (*mask & ~(1u << index)) | (uint32_t)is_set << index;
}

static bool parse_alpha_test(scanner *line, render_state *state) {
    weft_direct3d9_state *fixed = &state->direct3d9;
    if (!expect_compare(line, &fixed->alpha_compare))
        return false;
    bool needs_reference =
        fixed->alpha_compare != WEFT_COMPARE_ALWAYS && fixed->alpha_compare != WEFT_COMPARE_NEVER;
    return (!needs_reference && at_end(line)) || expect_float(line, &fixed->alpha_reference);
}

/* The modes are those of Direct3D's FOGTABLEMODE, so `none` leaves vertex fog. */
static bool parse_fog(scanner *line, render_state *state) {
    static const char *const names[] = {[WEFT_FOG_OFF] = "disable",
                                        [WEFT_FOG_EXP] = "exp",
                                        [WEFT_FOG_EXP2] = "exp2",
                                        [WEFT_FOG_LINEAR] = "linear",
                                        [WEFT_FOG_VERTEX] = "none"};
    weft_direct3d9_state *fixed = &state->direct3d9;
    uint32_t mode;
    if (!parse_choice(take_token(line), names, COUNT_OF(names), "fog mode", &mode, line->why))
        return false;
    fixed->fog = (weft_fog_mode)mode;
    if (accept_words(line, "ortho"))
        fixed->fog_uses_depth = true;
    else if (accept_words(line, "non-ortho"))
        fixed->fog_uses_depth = false;
    if (mode == WEFT_FOG_LINEAR)
        return expect_float(line, &fixed->fog_start) && expect_float(line, &fixed->fog_end);
    return mode == WEFT_FOG_OFF || mode == WEFT_FOG_VERTEX ||
           expect_float(line, &fixed->fog_density);
}

static bool parse_fog_color(scanner *line, render_state *state) {
    float unused_alpha;
    return expect_floats(line, state->direct3d9.fog_color, 3) &&
           (at_end(line) || expect_float(line, &unused_alpha));
}

static bool parse_clip_plane(scanner *line, render_state *state) {
    uint32_t index;
    if (!expect_u32(line, 0, WEFT_MAX_CLIP_PLANES - 1, &index))
        return false;
    bool is_on = !accept_words(line, "disable");
    set_bit(&state->direct3d9.enabled_clip_planes, index, is_on);
    return !is_on || expect_floats(line, state->direct3d9.clip_planes[index], 4);
}

static bool parse_shade_mode(scanner *line, render_state *state) {
    return expect_switch(line, "linear", "flat", &state->direct3d9.flat_shading);
}

static bool parse_point_size(scanner *line, render_state *state) {
    weft_direct3d9_state *fixed = &state->direct3d9;
    fixed->has_point_size = !accept_words(line, "off");
    fixed->min_point_size = 1;
    fixed->max_point_size = FLT_MAX;
    return !fixed->has_point_size ||
           (expect_float(line, &fixed->point_size) &&
            (at_end(line) || (expect_float(line, &fixed->min_point_size) &&
                              expect_float(line, &fixed->max_point_size))));
}

static bool parse_point_sprite(scanner *line, render_state *state) {
    return expect_switch(line, "off", "on", &state->direct3d9.point_sprites);
}

static bool parse_projected_stage(scanner *line, render_state *state) {
    uint32_t index;
    bool is_on;
    if (!expect_u32(line, 0, TEXTURE_STAGES - 1, &index) ||
        !expect_switch(line, "off", "on", &is_on))
        return false;
    set_bit(&state->direct3d9.projected_stages, index, is_on);
    return true;
}

static bool parse_logic_op(scanner *line, render_state *state) {
    /* In the order of weft_logic_op. */
    static const char *const names[] = {
        "clear",       "set",          "copy",       "copy_inverted", "noop",   "invert",
        "and",         "nand",         "or",         "nor",           "xor",    "equiv",
        "and_reverse", "and_inverted", "or_reverse", "or_inverted",   "disable"};
    uint32_t index;
    if (!parse_choice(take_token(line), names, COUNT_OF(names), "operation", &index, line->why))
        return false;
    state->blend.has_logic_op = index <= WEFT_LOGIC_OR_INVERTED;
    state->blend.logic_op = state->blend.has_logic_op ? (weft_logic_op)index : WEFT_LOGIC_CLEAR;
    return true;
}

static bool parse_cull(scanner *line, render_state *state) {
    static const char *const names[] = {
        [WEFT_CULL_NONE] = "none", [WEFT_CULL_FRONT] = "front", [WEFT_CULL_BACK] = "back"};
    uint32_t index;
    if (!parse_choice(take_token(line), names, COUNT_OF(names), "face", &index, line->why))
        return false;
    state->cull = (weft_cull)index;
    return true;
}

static bool parse_front_face(scanner *line, render_state *state) {
    return expect_switch(line, "cw", "ccw", &state->front_is_counterclockwise);
}

bool accept_state_line(scanner *line, render_state *state, bool *found) {
    static const struct {
        const char *name;
        bool (*parse)(scanner *, render_state *);
    } lines[] = {
        {"alpha test", parse_alpha_test},     {"fog", parse_fog},
        {"fog-colour", parse_fog_color},      {"clip-plane", parse_clip_plane},
        {"shade mode", parse_shade_mode},     {"point-size", parse_point_size},
        {"point-sprite", parse_point_sprite}, {"projected-stage", parse_projected_stage},
        {"logic-op", parse_logic_op},         {"cull", parse_cull},
        {"front-face", parse_front_face},
    };
    *found = false;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        if (accept_words(line, lines[i].name)) {
            *found = true;
            return lines[i].parse(line, state);
        }
    }
    return true;
}

bool parse_render_state(text_span text, render_state *state, diagnostic *why) {
    scanner line = {.line = text, .rest = text, .token = text.start, .why = why};
    bool found;
    if (!accept_state_line(&line, state, &found))
        return false;
    return found ? expect_end(&line)
                 : fail(why,
                        "expected alpha test, fog, fog-colour, clip-plane, shade mode, "
                        "point-size, point-sprite, projected-stage, logic-op, cull or front-face");
}
