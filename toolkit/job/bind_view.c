#include "common/files.h"
#include "common/system.h"
#include "common/texels.h"
#include "job/bind.h"
#include "job/texel_loads.h"

static bool is_typed(const weft_resource *resource) {
    return !resource->is_raw && !resource->stride;
}

/* Whether it asks for zeros or one colour, in place of a file or a texture. */
static bool is_empty(const texture_spec *spec) {
    return spec->size[0] || spec->color.length;
}

bool create_empty(weft_context *context, const weft_resource *resource, const texture_spec *spec,
                  weft_texture **texture, diagnostic *why) {
    weft_shape shape = resource->shape;
    weft_texture_desc desc = {
        .shape = shape,
        .format = spec->format ? spec->format : default_format(resource),
        .width = spec->size[0],
        .height = shape == WEFT_SHAPE_1D || shape == WEFT_SHAPE_1D_ARRAY ? 1 : spec->size[1],
        .depth = shape == WEFT_SHAPE_3D ? spec->size[2] : 1,
        .slices = shape == WEFT_SHAPE_3D ? 1 : spec->size[shape == WEFT_SHAPE_1D_ARRAY ? 1 : 2],
        .samples = spec->samples};
    if (shape == WEFT_SHAPE_CUBE || shape == WEFT_SHAPE_CUBE_ARRAY)
        desc.slices = MAX(desc.slices, CUBE_FACES);
    if (shape == WEFT_SHAPE_BUFFER) {
        uint32_t element = spec->stride ? spec->stride : resource->stride ? resource->stride : 4;
        if (is_typed(resource) && !format_texel_size(desc.format, &element, why))
            return false;
        double bytes =
            (double)element * spec->size[0] * MAX(spec->size[1], 1) * MAX(spec->size[2], 1);
        if (!describe_buffer(bytes, &desc, why))
            return false;
    }
    return !weft_texture_create(context, &desc, texture, &why->error);
}

static bool create_colored(weft_context *context, const weft_resource *resource, texture_spec spec,
                           weft_texture **texture, diagnostic *why) {
    if (resource->shape == WEFT_SHAPE_BUFFER)
        return fail(why, "color= makes a texture, but the shader declares a buffer");
    spec.size[0] = MAX(spec.size[0], 1);
    uint32_t declared = resource->samples;
    if (!spec.samples && declared <= WEFT_MAX_SAMPLES && !(declared & (declared - 1)))
        spec.samples = declared;
    weft_type type = spec.format ? weft_format_type(spec.format) : resource->type;
    weft_vec4 color;
    weft_view *view = NULL;
    bool ok = parse_color(spec.color, type, &color, why) &&
              create_empty(context, resource, &spec, texture, why) &&
              !weft_view_create(*texture, NULL, &view, &why->error) &&
              !weft_clear(view, &color, &why->error);
    weft_view_destroy(view);
    return ok;
}

/* Says what a value that is no texture may have been meant as. Always false. */
static bool add_value_hint(const char *value, diagnostic *why) {
    const char *comma = strchr(value, ',');
    if (is_sampler_value(value))
        return fail(why,
                    "this looks like a sampler, but a texture is wanted here; bind it to s#, as in "
                    "s0=%.80s",
                    value);
    if (comma && is_sampler_value(comma + 1))
        return fail(why,
                    "what follows the file looks like a sampler; bind it to s#, as in s0=%.80s",
                    comma + 1);
    if (comma && span_take_prefix(&(text_span){value, strlen(value)}, "color="))
        return fail(why, "expected color=R:G:B:A, with colons");
    return false;
}

static bool open_texture(const toolkit_host *host, const weft_resource *resource,
                         const texture_spec *spec, binding *bound, diagnostic *why) {
    bool wants_buffer = resource->shape == WEFT_SHAPE_BUFFER;
    bound->texture = bound->desc.texture;
    if (bound->texture && spec->samples && !wants_buffer)
        return fail(why, "samples= would change a texture in memory; make it multisampled first");
    if (bound->texture)
        return true;
    bound->owns_texture = true;
    if (spec->color.length)
        return create_colored(host->context, resource, *spec, &bound->texture, why);
    if (!spec->path.length)
        return create_empty(host->context, resource, spec, &bound->texture, why);
    char *path = path_beside(bound->relative_to, spec->path);
    char *layer = spec->layer.length ? span_copy(spec->layer) : NULL;
    bool ok = ((path && (layer || !spec->layer.length)) || fail_memory(why)) &&
              (wants_buffer ? load_buffer(host, path, &bound->texture, why)
                            : load_texture(host, path, layer, &bound->texture, why));
    if (!ok && path && !identify_file(path, &(file_identity){0}))
        add_value_hint(bound->value, why);
    free(layer);
    free(path);
    return ok;
}

static bool apply_keys(const texture_spec *spec, binding *bound, diagnostic *why) {
    if (spec->samples && weft_texture_slices_to_samples(bound->texture, spec->samples, &why->error))
        return false;
    if (!spec->generate_mips)
        return true;
    weft_texture *chain;
    if (weft_texture_generate_mips(bound->texture, spec->format, &chain, &why->error))
        return false;
    if (bound->owns_texture)
        weft_texture_destroy(bound->texture);
    bound->texture = chain;
    bound->owns_texture = true;
    return true;
}

static bool load(const toolkit_host *host, const weft_resource *resource, const texture_spec *spec,
                 binding *bound, diagnostic *why) {
    bound->counter = spec->counter;
    return open_texture(host, resource, spec, bound, why) &&
           (is_empty(spec) || resource->shape == WEFT_SHAPE_BUFFER || apply_keys(spec, bound, why));
}

static bool create_buffer_view(const weft_resource *resource, weft_texture *buffer,
                               const texture_spec *spec, weft_view **view, diagnostic *why) {
    weft_view_desc desc = {.stride = spec->stride ? spec->stride : resource->stride};
    if (is_typed(resource) && !desc.stride)
        desc.format = spec->format ? spec->format : default_format(resource);
    return !weft_view_create(buffer, &desc, view, &why->error);
}

/* The view has the shape that the shader declares if the texture allows, else the texture's. */
static bool create_view(const stage *self, const weft_resource *resource, weft_texture *texture,
                        const texture_spec *spec, weft_view **view, diagnostic *why) {
    const weft_texture_desc *held = weft_texture_describe(texture);
    if (held->shape == WEFT_SHAPE_BUFFER)
        return create_buffer_view(resource, texture, spec, view, why);
    weft_view_desc own = texture_spec_view(spec, texture, resource->kind == WEFT_RESOURCE_UAV);
    /* A block-compressed texture comes back from mip generation in another format. */
    if (spec->generate_mips && !is_empty(spec))
        own.format = WEFT_FORMAT_UNKNOWN;
    weft_view_desc declared = own;
    weft_shape shape = declared.shape = resource->shape;
    if (!own.slices &&
        (shape == WEFT_SHAPE_1D || shape == WEFT_SHAPE_2D || shape == WEFT_SHAPE_2DMS))
        declared.slices = 1;
    if (!own.slices && shape == WEFT_SHAPE_CUBE)
        declared.slices = CUBE_FACES;
    if (!weft_view_create(texture, &declared, view, &why->error))
        return true;
    if (why->error.status != WEFT_ERROR_ARGUMENT ||
        weft_view_create(texture, &own, view, &why->error))
        return false;
    warn(self->host, self->path, "%s is declared as %s, but is bound to a %s%s",
         resource_register(self->info, resource).text, weft_shape_name(shape),
         weft_shape_name(held->shape),
         is_multisampled(shape) ? "; samples=N turns its slices into samples" : "");
    why->error = (weft_error){0};
    return true;
}

static void warn_of_format(const stage *self, const weft_resource *resource, weft_format format) {
    short_string name = resource_register(self->info, resource);
    stage_warn_of_type(self, name.text, resource->type, format, "format=");
    if (!suits_atomics(resource, format))
        warn(self->host, self->path, "%s is bound as %s, so its atomics do nothing; they need %s",
             name.text, weft_format_name(format), weft_format_name(default_format(resource)));
}

bool stage_attach(stage *self, const weft_resource *resource, weft_texture *texture,
                  const texture_spec *spec, uint32_t *counter, diagnostic *why) {
    bool is_uav = resource->kind == WEFT_RESOURCE_UAV;
    uint32_t space = resource->space, number = resource->slot;
    weft_view *view = NULL;
    stage_slot *slot = stage_open_slot(self, resource, why);
    if (!slot || !create_view(self, resource, texture, spec, &view, why) ||
        (is_uav ? weft_bind_uav_in_space(self->bindings, space, number, view, counter, &why->error)
                : weft_bind_texture_in_space(self->bindings, space, number, view, &why->error))) {
        weft_view_destroy(view);
        return false;
    }
    weft_format format = weft_view_describe(view)->format;
    if (format && is_typed(resource))
        warn_of_format(self, resource, format);
    empty_slot(slot);
    slot->view = view;
    slot->texture = texture;
    slot->counter = counter;
    return true;
}

bool stage_make_up(stage *self, const weft_resource *resource, weft_texture *texture,
                   const texture_spec *spec, diagnostic *why) {
    stage_slot *slot = stage_open_slot(self, resource, why);
    if (!slot || !stage_attach(self, resource, texture, spec, &slot->own_counter, why)) {
        weft_texture_destroy(texture);
        return false;
    }
    slot->is_made_up = true;
    return true;
}

static void warn_of_ignored_keys(const stage *self, const weft_resource *resource,
                                 const texture_spec *spec) {
    bool is_buffer = resource->shape == WEFT_SHAPE_BUFFER;
    const struct {
        const char *key;
        bool is_ignored;
    } keys[] = {
        {"format=", spec->format && !is_typed(resource)},
        {"mips=", is_buffer && (spec->first_mip || spec->mips)},
        {"mips=generate", spec->generate_mips && (is_buffer || is_empty(spec))},
        {"slices=", is_buffer && (spec->first_slice || spec->slices)},
        {"samples=", is_buffer && spec->samples},
        {"minlod=", is_buffer && spec->min_lod != 0},
        {"stride=", !is_buffer && spec->stride},
        {"counter=", spec->counter && !(is_buffer && resource->kind == WEFT_RESOURCE_UAV)},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i].is_ignored)
            warn(self->host, self->path, "%s has no effect on %s", keys[i].key,
                 resource_register(self->info, resource).text);
}

static void warn_of_one_texel(const stage *self, const weft_resource *resource,
                              const texture_spec *spec) {
    if (spec->color.length && !spec->size[0] && resource->shape != WEFT_SHAPE_BUFFER &&
        (resource->kind == WEFT_RESOURCE_UAV || loads_texels(self, resource)))
        warn(self->host, self->path,
             "%s is addressed by position, but color= alone has only texel (0, 0); add size=WxH",
             resource_register(self->info, resource).text);
}

bool bind_view(stage *self, const weft_resource *resource, binding *bound, diagnostic *why) {
    texture_spec spec;
    bound->is_used = true;
    if (!binding_is_text(bound) && !bound->desc.texture)
        return fail(why, "expected a texture or a buffer");
    if (!parse_texture_spec(bound->value, bound->desc.texture != NULL, &spec, why))
        return add_value_hint(bound->value, why);
    warn_of_ignored_keys(self, resource, &spec);
    warn_of_one_texel(self, resource, &spec);
    return (bound->texture || load(self->host, resource, &spec, bound, why)) &&
           stage_attach(self, resource, bound->texture, &spec, &bound->counter, why);
}
