#include "support/random_job.h"

#include <math.h>

static bool one_in(rng *random, uint32_t count) {
    return random_below(random, count) == 0;
}

weft_format random_format(rng *random, weft_type type) {
    for (;;) {
        weft_format format =
            one_in(random, 6) ? WEFT_FORMAT_R8G8B8 +
                                    random_below(random, WEFT_FORMAT_ATI2 - WEFT_FORMAT_R8G8B8 + 1)
                              : 1 + random_below(random, WEFT_FORMAT_BC7_UNORM_SRGB);
        if (weft_format_name(format) && weft_format_type(format) == type)
            return format;
    }
}

weft_vec4 random_register(rng *random, weft_type type) {
    weft_vec4 value;
    bool is_awkward = one_in(random, 16);
    for (int c = 0; c < 4; c++) {
        value.u[c] = is_awkward                ? random_awkward_bits(random)
                     : type == WEFT_TYPE_FLOAT ? float_bits(random_float(random, -0.5f, 1.5f))
                                               : random_below(random, 8);
        if (type == WEFT_TYPE_FLOAT && isnan(value.f[c]))
            value.f[c] = 0;
    }
    return value;
}

/* Bit 6 of each byte is clear, so that no float or half is NaN and integers stay apart. */
static void fill_texture(rng *random, weft_texture *texture) {
    const weft_texture_desc *desc = weft_texture_describe(texture);
    for (uint32_t plane = 0; plane < desc->slices * desc->samples; plane++)
        for (uint32_t mip = 0; mip < desc->mips; mip++) {
            weft_surface surface;
            assert_ok(weft_texture_surface(texture, mip, plane, &surface, &error));
            for (size_t n = 0; n < surface.depth_pitch * surface.depth; n++)
                ((uint8_t *)surface.data)[n] = random_u32(random) & 0xbf;
        }
    weft_texture_changed(texture);
}

static weft_view *add_view(random_job *job, const weft_texture_desc *desc,
                           const weft_view_desc *seen) {
    weft_texture *texture;
    weft_view *view;
    if (job->view_count == RANDOM_VIEWS ||
        weft_texture_create(job->context, desc, &texture, NULL) != WEFT_OK)
        return NULL;
    fill_texture(&job->random, texture);
    if (weft_view_create(texture, seen, &view, NULL) != WEFT_OK) {
        weft_texture_destroy(texture);
        return NULL;
    }
    job->textures[job->view_count] = texture;
    return job->views[job->view_count++] = view;
}

weft_view *random_texture(random_job *job, const weft_texture_desc *desc) {
    return add_view(job, desc, NULL);
}

static weft_view *view_for(random_job *job, weft_resource wanted) {
    rng *random = &job->random;
    if (job->is_unruly && one_in(random, 8))
        wanted = (weft_resource){.shape = 1 + random_below(random, WEFT_SHAPE_CUBE_ARRAY),
                                 .type = random_below(random, 3),
                                 .stride = 4 * random_below(random, 3),
                                 .is_raw = one_in(random, 2)};
    weft_shape shape = wanted.shape;
    weft_texture_desc desc = {shape, random_format(random, wanted.type)};
    desc.width = 1 + random_below(random, 9);
    if (shape == WEFT_SHAPE_BUFFER) {
        weft_view_desc seen = {.stride = wanted.stride};
        seen.format = wanted.is_raw || wanted.stride ? WEFT_FORMAT_UNKNOWN : desc.format;
        desc = (weft_texture_desc){shape, .width = desc.width * (seen.stride ? seen.stride : 48)};
        return add_view(job, &desc, &seen);
    }
    bool is_cube = shape == WEFT_SHAPE_CUBE || shape == WEFT_SHAPE_CUBE_ARRAY;
    if (shape != WEFT_SHAPE_1D && shape != WEFT_SHAPE_1D_ARRAY)
        desc.height = is_cube ? desc.width : 1 + random_below(random, 9);
    if (shape == WEFT_SHAPE_3D)
        desc.depth = 1 + random_below(random, 4);
    if (shape == WEFT_SHAPE_1D_ARRAY || shape == WEFT_SHAPE_2D_ARRAY ||
        shape == WEFT_SHAPE_2DMS_ARRAY || shape == WEFT_SHAPE_CUBE_ARRAY)
        desc.slices = (is_cube ? 6 : 1) * (1 + random_below(random, 2));
    if (shape == WEFT_SHAPE_2DMS || shape == WEFT_SHAPE_2DMS_ARRAY)
        desc.samples = 1u << random_below(random, 5);
    else
        desc.mips = 1 + random_below(random, 32 - __builtin_clz(desc.width));
    return add_view(job, &desc, NULL);
}

static void bind_view(random_job *job, const weft_resource *wanted) {
    weft_view *view = NULL;
    for (int attempt = 0; attempt < 16 && !view; attempt++)
        view = view_for(job, *wanted);
    if (wanted->kind == WEFT_RESOURCE_UAV)
        weft_bind_uav_in_space(job->bindings, wanted->space, wanted->slot, view,
                               &job->counters[wanted->slot % WEFT_MAX_UAV_SLOTS], NULL);
    else
        weft_bind_texture_in_space(job->bindings, wanted->space, wanted->slot, view, NULL);
}

static void bind_sampler(random_job *job, const weft_resource *wanted) {
    static const uint32_t filters[] = {WEFT_FILTER_POINT, WEFT_FILTER_LINEAR,
                                       WEFT_FILTER_ANISOTROPIC, WEFT_FILTER_MAG_LINEAR,
                                       WEFT_FILTER_LINEAR | WEFT_FILTER_MINIMUM};
    rng *random = &job->random;
    weft_sampler sampler = {
        filters[random_below(random, COUNT_OF(filters) - wanted->is_comparison)]};
    sampler.filter |= wanted->is_comparison ? WEFT_FILTER_COMPARISON : 0;
    for (int axis = 0; axis < 3; axis++)
        sampler.address[axis] = random_below(random, WEFT_ADDRESS_MIRROR_ONCE + 1);
    sampler.lod_bias = random_float(random, -2, 2);
    sampler.compare = random_below(random, WEFT_COMPARE_ALWAYS + 1);
    sampler.border[0] = 0.5f;
    sampler.fetch4 = one_in(random, 4);
    weft_bind_sampler_in_space(job->bindings, wanted->space, wanted->slot, &sampler, NULL);
}

/* Reflection, where there is any, says which constants are counts rather than floats. */
static void bind_constants(random_job *job, const weft_shader *shader,
                           const weft_resource *wanted) {
    weft_vec4 values[256];
    bool is_integer = weft_shader_describe(shader)->major < 4 &&
                      (wanted->slot == WEFT_SLOT_INTEGERS || wanted->slot == WEFT_SLOT_BOOLEANS);
    size_t size = MIN(wanted->size, sizeof values);
    for (size_t n = 0; n < divide_up(size, sizeof *values); n++)
        values[n] = random_register(&job->random, is_integer ? WEFT_TYPE_UINT : WEFT_TYPE_FLOAT);
    const weft_constant *named;
    for (uint32_t i = 0; (named = weft_shader_constant(shader, i)); i++)
        if (named->space == wanted->space && named->slot == wanted->slot &&
            named->type != WEFT_TYPE_FLOAT)
            for (size_t at = named->offset; at < MIN(size, (size_t)named->offset + named->size);
                 at += 4)
                values[at / 16].u[at / 4 % 4] = random_below(&job->random, 5);
    weft_bind_constants_in_space(job->bindings, wanted->space, wanted->slot, 0, values, size, NULL);
}

static void bind_slot(random_job *job, const weft_shader *shader, const weft_resource *wanted) {
    if (job->is_unruly && one_in(&job->random, 16))
        return;
    if (wanted->kind == WEFT_RESOURCE_CONSTANTS)
        bind_constants(job, shader, wanted);
    else if (wanted->kind == WEFT_RESOURCE_SAMPLER)
        bind_sampler(job, wanted);
    else
        bind_view(job, wanted);
}

static void bind_instances(random_job *job, const weft_shader *shader,
                           const weft_interface *wanted) {
    rng *random = &job->random;
    for (uint32_t n = 0; wanted->class_count && n < wanted->count; n++) {
        weft_instance_desc desc = {
            wanted->classes[random_below(random, wanted->class_count)]->name};
        desc.constant_slot = random_below(random, 2);
        desc.first_register = random_below(random, 4);
        desc.texture_slot = random_below(random, 2);
        desc.sampler_slot = random_below(random, 2);
        weft_bind_instance(job->bindings, shader, wanted->slot + n, &desc, NULL);
    }
}

weft_program bind_at_random(random_job *job, const weft_shader *shader) {
    enum { SLOTS_OF_A_RANGE = 4 };
    if (weft_bindings_create(job->context, &job->bindings, NULL) != WEFT_OK)
        return (weft_program){shader};
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(shader, i)); i++) {
        weft_resource wanted = *range;
        for (uint32_t n = 0; n < MIN(range->count, SLOTS_OF_A_RANGE); n++, wanted.slot++)
            bind_slot(job, shader, &wanted);
    }
    const weft_interface *variable;
    for (uint32_t i = 0; (variable = weft_shader_interface(shader, i)); i++)
        bind_instances(job, shader, variable);
    return (weft_program){shader, job->bindings};
}

void close_random_job(random_job *job) {
    weft_bindings_destroy(job->bindings);
    for (uint32_t i = 0; i < job->view_count; i++) {
        weft_view_destroy(job->views[i]);
        weft_texture_destroy(job->textures[i]);
    }
}
