/* Comparing what the two shaders gave. */
#include <math.h>

#include "diff/state.h"

typedef struct distance {
    double absolute;
    uint32_t ulps;
} distance;

/* Numbers that are next to each other get ranks that are, and both zeros get 0. */
static int64_t rank(uint32_t bits, weft_type type) {
    if (type == WEFT_TYPE_FLOAT)
        return bits >> 31 ? -(int64_t)(bits & INT32_MAX) : (int64_t)bits;
    return type == WEFT_TYPE_SINT ? (int64_t)(int32_t)bits : (int64_t)bits;
}

static distance measure(uint32_t a, uint32_t b, weft_type type) {
    weft_vec4 both = {.u = {a, b}};
    uint32_t ulps = (uint32_t)llabs(rank(a, type) - rank(b, type));
    if (type != WEFT_TYPE_FLOAT || ulps == 0)
        return (distance){ulps, ulps};
    if (isnan(both.f[0]) || isnan(both.f[1]))
        return isnan(both.f[0]) && isnan(both.f[1]) ? (distance){0}
                                                    : (distance){INFINITY, UINT32_MAX};
    return (distance){fabs((double)both.f[0] - both.f[1]), ulps};
}

void note_difference(shader_diff *self, const difference *found) {
    if (!self->found.has_difference)
        self->found.first = *found;
    self->found.has_difference = true;
}

bool is_compared(const shader_diff *self, uint32_t x, uint32_t y) {
    if (x >= self->width || y >= self->height)
        return false;
    if (!has_focus(self))
        return true;
    return self->kind != AT_PIXEL
               ? y * self->width + x == self->desc.focus.coords[0]
               : x == self->desc.focus.coords[0] && y == self->desc.focus.coords[1];
}

/* One invocation of a band. */
typedef struct invocation {
    const band *rows;
    size_t n;
    uint32_t x, y;
    uint32_t row; /* of its outputs: the vertex or control point being compared */
    double worst; /* its largest difference beyond the tolerance, or 0 */
} invocation;

static void note_here(shader_diff *self, const invocation *it, uint32_t control_point,
                      short_string what, const short_string values[SIDES]) {
    difference found = {it->rows->seed, {self->kind, {it->x, it->y}}, what, {values[0], values[1]}};
    if (self->kind != AT_PIXEL)
        found.at = (invocation_id){self->kind, {it->y * self->width + it->x, control_point}};
    note_difference(self, &found);
}

/* NULL if the shader does not write that component. */
static const uint32_t *output_of(const side *one, const invocation *it, int index, int component) {
    if (it->row >= output_rows(one) || index == UNPAIRED || component < 0 || component > 3)
        return NULL;
    const weft_port *port = weft_shader_output(one->shader->shader, index);
    bool is_written = port->is_used && port->mask >> component & 1;
    size_t row = it->n * output_rows(one) + it->row;
    return is_written ? &one->outputs[row * one->shader->info->outputs + index].u[component] : NULL;
}

static void compare_component(shader_diff *self, invocation *it, const weft_port *port,
                              int component, const uint32_t *const bits[SIDES]) {
    diff_result *found = &self->found;
    distance apart =
        bits[0] && bits[1] ? measure(*bits[0], *bits[1], port->type) : (distance){INFINITY};
    if (bits[0] && bits[1]) {
        found->largest_absolute = fmax(found->largest_absolute, apart.absolute);
        found->largest_ulps = MAX(found->largest_ulps, apart.ulps);
    }
    if (apart.absolute <= (port->type == WEFT_TYPE_FLOAT ? self->desc.tolerance : 0))
        return;
    it->worst = fmax(it->worst, apart.absolute);
    if (found->has_difference)
        return;
    short_string values[SIDES];
    for (int which = 0; which < SIDES; which++)
        values[which] = bits[which] ? vector_text(bits[which], 1, port->type, true)
                                    : string_printf("not written");
    weft_stage which = self->stages[0].info->stage;
    short_string what = string_printf("%s.%c", semantic_text(port).text, "xyzw"[component]);
    bool is_hull = which == WEFT_STAGE_HULL;
    if (which == WEFT_STAGE_GEOMETRY || (is_hull && !port->is_patch_constant))
        string_append(&what, " of %s %" PRIu32, is_hull ? "control point" : "vertex", it->row);
    uint32_t control_point = port->is_patch_constant ? WEFT_TRACE_PATCH_CONSTANTS : it->row;
    note_here(self, it, is_hull ? control_point : 0, what, values);
}

/* The second side's turn is for what the first does not write. Direct3D 9's outputs often have
 * more components than mean anything, so between Direct3D 9 and 10 those are passed over. */
static void compare_ports(shader_diff *self, invocation *it, int which) {
    const side *one = &self->sides[which];
    for (int index = 0; index < (int)one->shader->info->outputs; index++) {
        port_link link = self->outputs[which][index];
        for (int c = 0; c < 4; c++) {
            const uint32_t *bits[SIDES];
            bits[which] = output_of(one, it, index, c);
            bits[!which] = output_of(&self->sides[!which], it, link.partner, c + link.shift);
            bool is_padding = link.partner != UNPAIRED && mixes_direct3d9_and_10(self);
            if (bits[which] && (bits[!which] ? which == 0 : !is_padding))
                compare_component(self, it, weft_shader_output(one->shader->shader, index), c,
                                  bits);
        }
    }
}

/* Strips make no difference to points. */
static uint32_t emitted_flags(const side *one, const invocation *it) {
    uint32_t flags =
        it->row < output_rows(one) ? one->emitted[it->n * output_rows(one) + it->row] : 0;
    return one->shader->info->output_primitive == 1 ? flags & ~(uint32_t)WEFT_STARTS_STRIP : flags;
}

static short_string emitted_text(uint32_t flags) {
    if (!flags)
        return string_printf("not emitted");
    return string_printf("on stream %" PRIu32 "%s", flags & WEFT_EMITTED_STREAM,
                         flags & WEFT_STARTS_STRIP ? ", starting a strip" : "");
}

static void compare_rows(shader_diff *self, invocation *it) {
    const side *sides = self->sides;
    for (; it->row < MAX(output_rows(&sides[0]), output_rows(&sides[1])); it->row++) {
        uint32_t flags[SIDES] = {emitted_flags(&sides[0], it), emitted_flags(&sides[1], it)};
        if (flags[0] != flags[1]) {
            it->worst = INFINITY;
            note_here(self, it, 0, string_printf("vertex %" PRIu32, it->row),
                      (short_string[]){emitted_text(flags[0]), emitted_text(flags[1])});
            return;
        }
        if (!flags[0] && sides[0].shader->info->stage == WEFT_STAGE_GEOMETRY)
            return;
        compare_ports(self, it, 0);
        compare_ports(self, it, 1);
    }
}

static void compare_invocation(shader_diff *self, invocation *it) {
    bool discards[SIDES] = {self->sides[0].discarded[it->n], self->sides[1].discarded[it->n]};
    if (discards[0] && discards[1]) {
        self->found.discarded++;
    } else if (discards[0] || discards[1]) {
        static const short_string kept = {"kept"}, discarded = {"discarded"};
        short_string values[SIDES] = {discards[0] ? discarded : kept,
                                      discards[1] ? discarded : kept};
        it->worst = INFINITY;
        note_here(self, it, 0, (short_string){"the pixel"}, values);
    } else {
        compare_rows(self, it);
    }
}

void compare_outputs(shader_diff *self, const band *rows) {
    diff_result *found = &self->found;
    for (size_t n = 0; n < rows->count; n++) {
        invocation it = {rows, n};
        locate_invocation(self, rows, n, &it.x, &it.y);
        if (!is_compared(self, it.x, it.y))
            continue;
        compare_invocation(self, &it);
        found->compared++;
        found->differing += it.worst > 0;
        if (self->heat) {
            float *heat = &self->heat[(size_t)it.y * self->width + it.x];
            *heat = fmaxf(*heat, (float)it.worst);
        }
    }
}
