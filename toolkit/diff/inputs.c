/* Random inputs. A pixel's vary smoothly over the picture, so that derivatives and LODs are like
 * those of a real surface. */
#include "diff/state.h"

enum {
    CELL = 8,           /* pixels between the random values that are interpolated */
    KEYS_PER_SIDE = 160 /* At least WEFT_MAX_PORTS. Changing it changes each seed's values. */
};

static const distribution distributions[] = {
    {0, 1}, {0, 1}, {-1, 1}, {-1, 1, .special_percent = 30}, {-0.25f, 1.25f}, {-4, 4}};

void locate_invocation(const shader_diff *self, const band *rows, size_t n, uint32_t *x,
                       uint32_t *y) {
    if (self->kind != AT_PIXEL) {
        *x = (uint32_t)(n % self->width);
        *y = rows->top + (uint32_t)(n / self->width);
        return;
    }
    size_t quads_across = (self->width + 1) / 2, quad = n / 4;
    *x = (uint32_t)(quad % quads_across * 2 + n % 2);
    *y = rows->top + (uint32_t)(quad / quads_across * 2 + n / 2 % 2);
}

/* One component of an input, all over the picture. */
typedef struct value_noise {
    random_key key;
    const distribution *values;
    uint32_t cell[2]; /* whose corners are held; UINT32_MAX at first */
    float corners[4];
} value_noise;

static random_key at(const value_noise *f, uint32_t x, uint32_t y) {
    return hash_combine(f->key, (uint64_t)y << 32 | x);
}

static float lerp(float a, float b, float weight) {
    return a + (b - a) * weight;
}

static float smooth_value(value_noise *f, uint32_t x, uint32_t y) {
    if (f->cell[0] != x / CELL || f->cell[1] != y / CELL) {
        f->cell[0] = x / CELL;
        f->cell[1] = y / CELL;
        for (uint32_t n = 0; n < 4; n++)
            f->corners[n] = random_float(at(f, f->cell[0] + n % 2, f->cell[1] + n / 2), f->values);
    }
    float across = (float)(x % CELL) / CELL, down = (float)(y % CELL) / CELL;
    return lerp(lerp(f->corners[0], f->corners[1], across),
                lerp(f->corners[2], f->corners[3], across), down);
}

static uint32_t pixel_input(value_noise *f, const weft_port *port, int component, uint32_t x,
                            uint32_t y) {
    weft_vec4 value;
    if (port->system_value == WEFT_SV_IS_FRONT_FACE)
        return random_below(at(f, x / 2, y / 2), 2) ? UINT32_MAX : 0;
    if (port->type != WEFT_TYPE_FLOAT || port->interpolation == WEFT_INTERPOLATION_CONSTANT)
        return random_bits(at(f, x / 2, y / 2), port->type, f->values);
    if (port->system_value == WEFT_SV_POSITION && component < 2)
        value.f[0] = (float)(component == 0 ? x : y) + 0.5f;
    else if (port->system_value == WEFT_SV_POSITION && component == 3 &&
             random_below(f->key, 4) == 0)
        value.f[0] = 1; /* As it is without perspective. */
    else
        value.f[0] = smooth_value(f, x, y);
    return value.u[0];
}

/* A point of the domain, on the tessellator's grid, and often on an edge. */
static uint32_t domain_location(random_key key, weft_domain domain, int component) {
    enum { ONE = 1 << 16 };
    uint32_t at[3] = {0};
    for (uint32_t axis = 0; axis < 2; axis++) {
        uint32_t most = domain == WEFT_DOMAIN_TRIANGLE ? ONE - at[0] : ONE;
        uint32_t drawn = random_below(hash_combine(key, axis), most + most / 4 + 1);
        at[axis] = drawn <= most ? drawn : drawn % 2 * most;
    }
    at[2] = domain == WEFT_DOMAIN_TRIANGLE ? ONE - at[0] - at[1] : 0;
    return (weft_vec4){{(float)at[component % 3] / ONE}}.u[0];
}

static void fill_component(shader_diff *self, const band *rows, int which, uint32_t row,
                           uint32_t index, int component) {
    static const distribution depths = {0.01f, 1};
    const side *one = &self->sides[which];
    const weft_port *port = weft_shader_input(one->shader->shader, index);
    /* Partners both take their values from the first shader's port. */
    port_link link = self->inputs[which][index];
    bool follows = which == 1 && link.partner != UNPAIRED;
    random_key key = hash_combine(hash_string(rows->seed, "inputs"),
                                  follows ? (uint32_t)link.partner : which * KEYS_PER_SIDE + index);
    bool is_screen_position = self->kind == AT_PIXEL && port->system_value == WEFT_SV_POSITION;
    value_noise f = {
        hash_combine(key, component + (follows ? link.shift : 0) + 16 * (int)row),
        is_screen_position ? &depths : &distributions[random_below(key, COUNT_OF(distributions))],
        {UINT32_MAX}};

    const weft_shader_info *info = one->shader->info;
    for (size_t n = 0; n < rows->count; n++) {
        uint32_t x, y;
        uint32_t *bits =
            &one->inputs[(n * input_rows(one) + row) * info->inputs + index].u[component];
        locate_invocation(self, rows, n, &x, &y);
        if (one->shader->has_input[index])
            *bits = one->shader->inputs[index].u[component];
        else if (self->kind == AT_PIXEL)
            *bits = pixel_input(&f, port, component, x, y);
        else if (port->system_value == WEFT_SV_VERTEX_ID)
            *bits = y * self->width + x;
        else if (port->system_value == WEFT_SV_GS_INSTANCE_ID)
            *bits = (y * self->width + x) % info->geometry_instances;
        else if (port->system_value == WEFT_SV_DOMAIN_LOCATION)
            *bits =
                domain_location(hash_combine(key, y * self->width + x), info->domain, component);
        else
            *bits = random_bits(at(&f, x, y), port->type, f.values);
    }
}

void randomize_inputs(shader_diff *self, const band *rows) {
    for (int which = 0; which < SIDES; which++) {
        const weft_port *port;
        for (uint32_t i = 0; (port = weft_shader_input(self->sides[which].shader->shader, i)); i++)
            for (uint32_t n = 0; n < 4 * input_rows(&self->sides[which]); n++)
                if (port->is_used && port->mask >> n % 4 & 1)
                    fill_component(self, rows, which, n / 4, i, (int)(n % 4));
    }
}
