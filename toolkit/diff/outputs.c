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

bool is_selected(const shader_diff *self, invocation_id focus, uint32_t x, uint32_t y) {
    if (x >= self->width || y >= self->height)
        return false;
    if (focus.kind == AT_NONE)
        return true;
    return self->kind != AT_PIXEL ? y * self->width + x == focus.coords[0]
                                  : x == focus.coords[0] && y == focus.coords[1];
}

/* One invocation of a band. */
typedef struct invocation {
    const band *rows;
    size_t n;
    uint64_t number; /* among all that are compared, from 1 */
    uint32_t x, y;
    uint32_t row; /* of its outputs: the vertex or control point being compared */
    double worst; /* its largest difference beyond the tolerance, or 0 */
} invocation;

static void note_here(shader_diff *self, const invocation *it, uint32_t control_point,
                      short_string what, const short_string values[SIDES], divergence_desc ending) {
    difference found = {it->rows->seed, {self->kind, {it->x, it->y}}, what, {values[0], values[1]}};
    if (self->kind != AT_PIXEL)
        found.at = (invocation_id){self->kind, {it->y * self->width + it->x, control_point}};
    ending.vertex = it->row;
    if (!self->found.has_difference)
        self->first_ending = ending;
    note_difference(self, &found);
}

/* One component of one shader's output. */
typedef struct output_value {
    const weft_port *port;
    int component;
    const uint32_t *bits; /* NULL if the shader does not write it */
} output_value;

static output_value output_of(const side *one, const invocation *it, int index, int component) {
    if (it->row >= output_rows(one) || !writes_component(one, index, component))
        return (output_value){0};
    size_t row = it->n * output_rows(one) + it->row;
    return (output_value){weft_shader_output(one->shader->shader, index), component,
                          &one->outputs[row * one->shader->info->outputs + index].u[component]};
}

/* A tolerance says that rounding is expected. What is far smaller than the difference in the output
 * is then taken for that, on the way back to its cause. */
static uint32_t rounding_ulps(const shader_diff *self, distance apart) {
    enum { MOST_ULPS = 128, LEAST_RATIO = 64 };
    return self->desc.tolerance > 0 ? MIN(apart.ulps / LEAST_RATIO, MOST_ULPS) : 0;
}

static void note_component(shader_diff *self, const invocation *it, const output_value both[SIDES],
                           distance apart) {
    const output_value *named = &both[both[0].bits ? 0 : 1];
    const weft_port *port = named->port;
    short_string values[SIDES] = {{"not written"}, {"not written"}};
    divergence_desc ending = {.ulps = rounding_ulps(self, apart)};
    for (int which = 0; which < SIDES; which++) {
        if (!both[which].bits)
            continue;
        values[which] = vector_text(both[which].bits, 1, port->type, true);
        ending.outputs[which] =
            (scalar_register){span_of(both[which].port->register_name), both[which].component};
    }
    weft_stage which = self->stages[0].info->stage;
    short_string what = string_printf("%s.%c", semantic_text(port).text, "xyzw"[named->component]);
    bool is_hull = which == WEFT_STAGE_HULL;
    if (which == WEFT_STAGE_GEOMETRY || (is_hull && !port->is_patch_constant))
        string_append(&what, " of %s %" PRIu32, is_hull ? "control point" : "vertex", it->row);
    uint32_t control_point = port->is_patch_constant ? WEFT_TRACE_PATCH_CONSTANTS : it->row;
    note_here(self, it, is_hull ? control_point : 0, what, values, ending);
}

static void compare_component(shader_diff *self, invocation *it, diff_channel *channel,
                              weft_type type, const output_value both[SIDES]) {
    distance apart = {INFINITY};
    if (both[0].bits && both[1].bits) {
        apart = measure(*both[0].bits, *both[1].bits, type);
        channel->largest_absolute = fmax(channel->largest_absolute, apart.absolute);
        channel->largest_ulps = MAX(channel->largest_ulps, apart.ulps);
    }
    double tolerance = type == WEFT_TYPE_FLOAT ? self->desc.tolerance : 0;
    if (!tally(channel, it->number, apart.absolute > tolerance))
        return;
    it->worst = fmax(it->worst, apart.absolute);
    if (!self->found.has_difference)
        note_component(self, it, both, apart);
}

/* The second side's turn is for what the first does not write. Direct3D 9's outputs often have
 * more components than mean anything, so between Direct3D 9 and 10 those are passed over. */
static void compare_ports(shader_diff *self, invocation *it, int which) {
    const side *one = &self->sides[which];
    for (int index = 0; index < (int)one->shader->info->outputs; index++) {
        port_link link = self->outputs[which][index];
        for (int c = 0; c < 4; c++) {
            output_value both[SIDES];
            both[which] = output_of(one, it, index, c);
            both[!which] = output_of(&self->sides[!which], it, link.partner, c + link.shift);
            bool is_padding = link.partner != UNPAIRED && mixes_direct3d9_and_10(self);
            if (both[which].bits && (both[!which].bits ? which == 0 : !is_padding))
                compare_component(self, it, one->output_channels[index][c], both[which].port->type,
                                  both);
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

/* Notes that only one shader keeps the pixel, or that they emit a vertex differently. The alpha
 * test can discard a pixel too, so then its alpha is also a lead. */
static void note_survival(shader_diff *self, invocation *it, short_string what,
                          const short_string values[SIDES]) {
    divergence_desc ending = {.is_of_survival = true};
    const render_state *state = self->desc.state;
    const weft_port *port;
    for (int which = 0; which < SIDES && state && state->direct3d9.alpha_compare; which++)
        for (uint32_t i = 0; (port = weft_shader_output(self->stages[which].shader, i)); i++)
            if (port->system_value == WEFT_SV_TARGET && port->semantic_index == 0)
                ending.outputs[which] = (scalar_register){span_of(port->register_name), 3};
    it->worst = INFINITY;
    note_here(self, it, 0, what, values, ending);
}

/* Whether both shaders emit the row's vertex, and alike. */
static bool compare_emits(shader_diff *self, invocation *it) {
    uint32_t flags[SIDES] = {emitted_flags(&self->sides[0], it),
                             emitted_flags(&self->sides[1], it)};
    if (tally(self->survival, it->number, flags[0] != flags[1]))
        note_survival(self, it, string_printf("vertex %" PRIu32, it->row),
                      (short_string[]){emitted_text(flags[0]), emitted_text(flags[1])});
    return flags[0] && flags[0] == flags[1];
}

/* Whether both shaders keep the pixel. */
static bool compare_discards(shader_diff *self, invocation *it) {
    static const short_string texts[] = {{"kept"}, {"discarded"}};
    bool discards[SIDES] = {self->sides[0].discarded[it->n], self->sides[1].discarded[it->n]};
    self->found.discarded += discards[0] && discards[1];
    if (tally(self->survival, it->number, discards[0] != discards[1]))
        note_survival(self, it, (short_string){"the pixel"},
                      (short_string[]){texts[discards[0]], texts[discards[1]]});
    return !discards[0] && !discards[1];
}

static void compare_invocation(shader_diff *self, invocation *it) {
    uint32_t rows = MAX(output_rows(&self->sides[0]), output_rows(&self->sides[1]));
    for (; it->row < rows; it->row++) {
        if (self->survival &&
            !(self->kind == AT_PIXEL ? compare_discards(self, it) : compare_emits(self, it)))
            return;
        compare_ports(self, it, 0);
        compare_ports(self, it, 1);
    }
}

void compare_outputs(shader_diff *self, const band *rows) {
    diff_result *found = &self->found;
    for (size_t n = 0; n < rows->count; n++) {
        invocation it = {rows, n, found->compared + 1};
        locate_invocation(self, rows, n, &it.x, &it.y);
        if (!is_selected(self, self->desc.focus, it.x, it.y))
            continue;
        compare_invocation(self, &it);
        found->compared++;
        found->differing += it.worst > 0;
        if (self->heat) {
            float *heat = &self->heat[(size_t)it.y * self->width + it.x];
            *heat = fmaxf(*heat, (float)it.worst);
        }
    }
    for (const diff_channel *it = found->channels; it < found->channels + found->channel_count;
         it++)
        if (!it->is_ignored) {
            found->largest_absolute = fmax(found->largest_absolute, it->largest_absolute);
            found->largest_ulps = MAX(found->largest_ulps, it->largest_ulps);
        }
}
