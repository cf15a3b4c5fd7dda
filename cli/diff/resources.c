/* Random textures, buffers and samplers. */
#include "diff/comparison.h"
#include "job/reflection.h"
#include "texels.h"

enum { BUFFER_ELEMENTS = 64, UAV_SIDE = 64, MIPS = 4 };

void survey_resources(side *one) {
    const stage *shader = one->shader;
    for (uint32_t slot = 0; slot < TEXTURE_SLOTS; slot++)
        one->has_random_texture[slot] = !shader->views[slot];
    for (uint32_t slot = 0; slot < UAV_SLOTS; slot++)
        one->has_random_uav[slot] = !shader->uav_views[slot];
    for (uint32_t slot = 0; slot < SAMPLER_SLOTS; slot++)
        one->has_random_sampler[slot] = !shader->has_sampler[slot];
}

/* Atomics work on one channel alone, so half of the rounds give an integer UAV just that. */
static weft_format choose_format(const weft_resource *resource, chance key) {
    if (resource->kind != WEFT_RESOURCE_UAV || resource->type == WEFT_TYPE_FLOAT ||
        vary(key, 1) & 1)
        return wide_format(resource->type);
    return resource->type == WEFT_TYPE_UINT ? WEFT_FORMAT_R32_UINT : WEFT_FORMAT_R32_SINT;
}

/* Small, since they are made anew each round. A texture that ld reads at each pixel's own position
 * has to cover much of the picture, so some rounds have a larger one. */
static weft_texture_desc plan_texture(const weft_resource *resource, weft_shape shape,
                                      weft_format format, chance key) {
    static const uint32_t sizes[][2] = {{16, 16}, {32, 16}, {13, 21}, {64, 64}};
    const uint32_t *size = sizes[pick(key, COUNT_OF(sizes))];
    bool is_uav = resource->kind == WEFT_RESOURCE_UAV;
    weft_texture_desc desc = {shape, format, is_uav ? UAV_SIDE : size[0],
                              is_uav ? UAV_SIDE : size[1], .mips = is_uav ? 1 : MIPS};
    if (shape == WEFT_SHAPE_BUFFER)
        return (weft_texture_desc){shape, .width = BUFFER_ELEMENTS * MAX(resource->stride, 16)};
    if (shape == WEFT_SHAPE_1D || shape == WEFT_SHAPE_1D_ARRAY)
        desc.height = 1;
    if (shape == WEFT_SHAPE_1D_ARRAY || shape == WEFT_SHAPE_2D_ARRAY ||
        shape == WEFT_SHAPE_2DMS_ARRAY)
        desc.slices = 3;
    if (is_multisampled(shape)) {
        bool is_standard = resource->samples && 16 % resource->samples == 0;
        desc.samples = is_standard ? resource->samples : 4;
        desc.mips = 1;
    }
    if (shape == WEFT_SHAPE_3D)
        desc.depth = 4;
    if (shape == WEFT_SHAPE_CUBE || shape == WEFT_SHAPE_CUBE_ARRAY) {
        desc.width = desc.height = 8;
        desc.slices = shape == WEFT_SHAPE_CUBE ? 6 : 12;
    }
    return desc;
}

static bool fill_texture(weft_texture *texture, weft_type type, chance key, problem *why) {
    static const spread spreads[] = {{0, 1},
                                     {0, 1, .integer_bits = 8},
                                     {0, 1, .round_percent = 40},
                                     {-1, 1},
                                     {0, 1, -8, 2, .integer_bits = 32}};
    const spread *how = &spreads[pick(vary(key, 0), COUNT_OF(spreads))];
    const weft_texture_desc *desc = weft_texture_describe(texture);
    for (uint32_t plane = 0; plane < desc->slices * desc->samples; plane++)
        for (uint32_t mip = 0; mip < desc->mips; mip++) {
            weft_surface surface;
            if (weft_texture_surface(texture, mip, plane, &surface, &why->error))
                return false;
            chance of_surface = vary(vary(key, plane + 1), mip);
            uint32_t *words = surface.data;
            for (size_t i = 0; i < surface.depth_pitch * surface.depth / sizeof *words; i++)
                words[i] = random_bits(vary(of_surface, i), type, how);
        }
    weft_texture_changed(texture);
    return true;
}

static bool randomize_view(comparison *self, int which, const weft_resource *resource, chance key,
                           problem *why) {
    side *one = &self->sides[which];
    bool is_uav = resource->kind == WEFT_RESOURCE_UAV;
    /* ps_1_x leaves the shape to the texture. */
    const weft_resource *partner = partner_resource(resource, other_shader(self, which));
    weft_shape shape = resource->shape             ? resource->shape
                       : partner && partner->shape ? partner->shape
                                                   : WEFT_SHAPE_2D;
    /* Nothing says what a raw or structured buffer holds. */
    bool is_untyped = resource->is_raw || resource->stride;
    weft_type type = !is_untyped             ? resource->type
                     : pick(vary(key, 1), 4) ? WEFT_TYPE_FLOAT
                                             : WEFT_TYPE_UINT;

    weft_format format = choose_format(resource, key);
    weft_texture_desc desc = plan_texture(resource, shape, format, key);
    weft_texture *made = NULL,
                 **held = is_uav ? &one->uavs[resource->slot] : &one->textures[resource->slot];
    bool ok = !weft_texture_create(one->shader->context, &desc, &made, &why->error) &&
              fill_texture(made, type, key, why) &&
              stage_attach(one->shader, resource, made, &(texture_spec){.format = format},
                           is_uav ? &one->counters[resource->slot] : NULL, why);
    weft_texture_destroy(ok ? *held : made);
    if (ok)
        *held = made;
    return ok;
}

static weft_sampler random_sampler(const weft_resource *resource, chance key) {
    static const uint32_t filters[] = {WEFT_FILTER_LINEAR, WEFT_FILTER_LINEAR, WEFT_FILTER_POINT};
    static const weft_address modes[] = {WEFT_ADDRESS_WRAP, WEFT_ADDRESS_WRAP, WEFT_ADDRESS_MIRROR,
                                         WEFT_ADDRESS_CLAMP};
    weft_address mode = modes[pick(vary(key, 0), COUNT_OF(modes))];
    return (weft_sampler){filters[pick(key, COUNT_OF(filters))] |
                              (resource->is_comparison ? WEFT_FILTER_COMPARISON : 0),
                          {mode, mode, mode}};
}

static bool randomize_resource(comparison *self, int which, const weft_resource *resource,
                               uint64_t seed, problem *why) {
    side *one = &self->sides[which];
    uint32_t slot = resource->slot;
    chance key = resource_key(seed, resource, other_shader(self, which));
    if (resource->kind == WEFT_RESOURCE_SAMPLER && slot < SAMPLER_SLOTS &&
        one->has_random_sampler[slot]) {
        /* A port may merge or split samplers, so across generations all of them are alike. */
        weft_sampler sampler =
            random_sampler(resource, crosses_generations(self) ? vary(seed, 0) : key);
        return stage_set_sampler(one->shader, slot, &sampler, why);
    }
    if ((resource->kind == WEFT_RESOURCE_TEXTURE && slot < TEXTURE_SLOTS &&
         one->has_random_texture[slot]) ||
        (resource->kind == WEFT_RESOURCE_UAV && slot < UAV_SLOTS && one->has_random_uav[slot]))
        return randomize_view(self, which, resource, key, why);
    return true;
}

bool randomize_resources(comparison *self, int which, uint64_t seed, problem *why) {
    const stage *shader = self->sides[which].shader;
    for (uint32_t i = 0; i < shader->info->resources; i++)
        if (!randomize_resource(self, which, weft_shader_resource(shader->shader, i), seed, why))
            return blame(why, shader->path);
    return true;
}
