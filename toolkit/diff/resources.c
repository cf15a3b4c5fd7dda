/* Random textures, buffers and samplers. */
#include "common/texels.h"
#include "diff/state.h"
#include "job/reflection.h"

enum { BUFFER_ELEMENTS = 64, UAV_SIDE = 64, MIPS = 4 };

/* Many integer UAVs have one channel, so half of the rounds give them just that. */
static weft_format choose_format(const weft_resource *resource, random_key key) {
    if (resource->kind != WEFT_RESOURCE_UAV || resource->type == WEFT_TYPE_FLOAT ||
        resource->atomic_size || hash_combine(key, 1) & 1)
        return default_format(resource);
    return resource->type == WEFT_TYPE_UINT ? WEFT_FORMAT_R32_UINT : WEFT_FORMAT_R32_SINT;
}

/* Small, since they are made anew each round. A texture that ld reads at each pixel's own position
 * has to cover much of the picture, so some rounds have a larger one. */
static weft_texture_desc plan_texture(const weft_resource *resource, weft_shape shape,
                                      weft_format format, random_key key) {
    static const uint32_t sizes[][2] = {{16, 16}, {32, 16}, {13, 21}, {64, 64}};
    const uint32_t *size = sizes[random_below(key, COUNT_OF(sizes))];
    bool is_uav = resource->kind == WEFT_RESOURCE_UAV;
    weft_texture_desc desc = {shape, format, is_uav ? UAV_SIDE : size[0],
                              is_uav ? UAV_SIDE : size[1], .mips = is_uav ? 1 : MIPS};
    if (shape == WEFT_SHAPE_BUFFER)
        return (weft_texture_desc){shape, .width = BUFFER_ELEMENTS *
                                                   MAX(resource->stride, REGISTER_BYTES)};
    if (shape == WEFT_SHAPE_1D || shape == WEFT_SHAPE_1D_ARRAY)
        desc.height = 1;
    if (shape == WEFT_SHAPE_1D_ARRAY || shape == WEFT_SHAPE_2D_ARRAY ||
        shape == WEFT_SHAPE_2DMS_ARRAY)
        desc.slices = 3;
    if (is_multisampled(shape)) {
        bool is_standard = resource->samples && WEFT_MAX_SAMPLES % resource->samples == 0;
        desc.samples = is_standard ? resource->samples : 4;
        desc.mips = 1;
    }
    if (shape == WEFT_SHAPE_3D)
        desc.depth = 4;
    if (shape == WEFT_SHAPE_CUBE || shape == WEFT_SHAPE_CUBE_ARRAY) {
        desc.width = desc.height = 8;
        desc.slices = shape == WEFT_SHAPE_CUBE ? CUBE_FACES : 2 * CUBE_FACES;
    }
    return desc;
}

static bool fill_texture(weft_texture *texture, weft_type type, random_key key, diagnostic *why) {
    static const distribution distributions[] = {{0, 1},
                                                 {0, 1, .integer_bits = 8},
                                                 {0, 1, .special_percent = 40},
                                                 {-1, 1},
                                                 {0, 1, -8, 2, .integer_bits = 32}};
    const distribution *values =
        &distributions[random_below(hash_combine(key, 0), COUNT_OF(distributions))];
    const weft_texture_desc *desc = weft_texture_describe(texture);
    for (uint32_t plane = 0; plane < desc->slices * desc->samples; plane++)
        for (uint32_t mip = 0; mip < desc->mips; mip++) {
            weft_surface surface;
            if (weft_texture_surface(texture, mip, plane, &surface, &why->error))
                return false;
            random_key of_surface = hash_combine(hash_combine(key, plane + 1), mip);
            uint32_t *words = surface.data;
            for (size_t i = 0; i < surface.depth_pitch * surface.depth / sizeof *words; i++)
                words[i] = random_bits(hash_combine(of_surface, i), type, values);
        }
    weft_texture_changed(texture);
    return true;
}

static bool randomize_view(shader_diff *self, int which, const weft_resource *resource,
                           random_key key, diagnostic *why) {
    side *one = &self->sides[which];
    /* ps_1_x leaves the shape to the texture. */
    weft_resource partner = {0};
    find_partner(one->shader, resource, other_shader(self, which), &partner);
    weft_shape shape = resource->shape ? resource->shape
                       : partner.shape ? partner.shape
                                       : WEFT_SHAPE_2D;
    /* Nothing says what a raw or structured buffer holds. */
    bool is_untyped = resource->is_raw || resource->stride;
    weft_type type = !is_untyped                             ? resource->type
                     : random_below(hash_combine(key, 1), 4) ? WEFT_TYPE_FLOAT
                                                             : WEFT_TYPE_UINT;

    weft_format format = choose_format(resource, key);
    weft_texture_desc desc = plan_texture(resource, shape, format, key);
    weft_texture *made = NULL;
    if (weft_texture_create(one->shader->host->context, &desc, &made, &why->error) ||
        !fill_texture(made, type, key, why)) {
        weft_texture_destroy(made);
        return false;
    }
    return stage_make_up(one->shader, resource, made, &(texture_spec){.format = format}, why);
}

static weft_sampler random_sampler(const weft_resource *resource, random_key key) {
    static const uint32_t filters[] = {WEFT_FILTER_LINEAR, WEFT_FILTER_LINEAR, WEFT_FILTER_POINT};
    static const weft_address modes[] = {WEFT_ADDRESS_WRAP, WEFT_ADDRESS_WRAP, WEFT_ADDRESS_MIRROR,
                                         WEFT_ADDRESS_CLAMP};
    weft_address mode = modes[random_below(hash_combine(key, 0), COUNT_OF(modes))];
    return (weft_sampler){filters[random_below(key, COUNT_OF(filters))] |
                              (resource->is_comparison ? WEFT_FILTER_COMPARISON : 0),
                          {mode, mode, mode}};
}

static bool randomize_slot(shader_diff *self, int which, const weft_resource *resource,
                           uint64_t seed, diagnostic *why) {
    stage *shader = self->sides[which].shader;
    stage_slot *slot = stage_find(shader, resource->kind, resource->space, resource->slot);
    if (resource->kind == WEFT_RESOURCE_CONSTANTS || (slot && !slot->is_made_up))
        return true;
    random_key key = resource_key(seed, shader, resource, other_shader(self, which));
    if (resource->kind != WEFT_RESOURCE_SAMPLER)
        return randomize_view(self, which, resource, key, why);
    if (!(slot = stage_open_slot(shader, resource, why)))
        return false;
    slot->is_made_up = true;
    /* A port may merge or split samplers, so between Direct3D 9 and 10 all of them are alike. */
    weft_sampler sampler =
        random_sampler(resource, mixes_direct3d9_and_10(self) ? hash_combine(seed, 0) : key);
    return stage_set_sampler(shader, resource, &sampler, why);
}

/* The class whose name hashes lowest, so that two shaders agree however they number them. */
static const weft_class *random_class(const weft_interface *variable, random_key key) {
    const weft_class *chosen = variable->classes[0];
    for (uint32_t i = 1; i < variable->class_count; i++)
        if (hash_string(key, variable->classes[i]->name) < hash_string(key, chosen->name))
            chosen = variable->classes[i];
    return chosen;
}

static bool randomize_instances(stage *shader, uint64_t seed, diagnostic *why) {
    const weft_interface *variable;
    for (uint32_t i = 0; (variable = weft_shader_interface(shader->shader, i)); i++) {
        random_key key = hash_string(hash_string(seed, "instances"), variable->name);
        for (uint32_t index = 0; variable->class_count && index < variable->count; index++) {
            uint32_t slot = variable->slot + index;
            const weft_class *type =
                random_class(variable, hash_combine(key, variable->name[0] ? index : slot));
            if (!shader->has_instance[slot] && !stage_use_class(shader, slot, type, NULL, why))
                return false;
        }
    }
    return true;
}

bool randomize_resources(shader_diff *self, int which, uint64_t seed, diagnostic *why) {
    stage *shader = self->sides[which].shader;
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(shader->shader, i)); i++)
        for (uint32_t index = 0; index < random_slot_count(range); index++) {
            weft_resource slot = range_element(range, index);
            /* The range of a class's members covers the declared slots too. */
            if (stage_resource(shader, slot.kind, slot.space, slot.slot) == range &&
                !randomize_slot(self, which, &slot, seed, why))
                return fail_in(why, shader->path);
        }
    return randomize_instances(shader, seed, why) || fail_in(why, shader->path);
}
