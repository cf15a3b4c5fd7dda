#include "job/bind.h"

bool stage_open(stage *self, const toolkit_host *host, weft_shader *shader, const char *path,
                diagnostic *why) {
    self->host = host;
    self->path = path;
    self->shader = shader;
    self->info = weft_shader_describe(shader);
    return (!weft_bindings_create(host->context, &self->bindings, &why->error) &&
            !weft_bind_defaults(self->bindings, shader, &why->error)) ||
           fail_in(why, path);
}

bool stage_load(stage *self, const toolkit_host *host, const shader_source *source,
                diagnostic *why) {
    weft_shader *shader = source->shader;
    if (!shader && !load_shader(host, source, &shader, why))
        return false;
    self->owns_shader = !source->shader;
    return stage_open(self, host, shader, source->path, why);
}

void stage_close(stage *self) {
    weft_bindings_destroy(self->bindings);
    for (stage_slot *slot = self->slots, *next; slot; slot = next) {
        next = slot->next;
        empty_slot(slot);
        free(slot);
    }
    if (self->owns_shader)
        weft_shader_destroy(self->shader);
    *self = (stage){0};
}

bool stage_set_sampler(stage *self, const weft_resource *resource, const weft_sampler *sampler,
                       diagnostic *why) {
    stage_slot *slot = stage_open_slot(self, resource, why);
    if (!slot)
        return false;
    slot->sampler = *sampler;
    return !weft_bind_sampler_in_space(self->bindings, resource->space, resource->slot, sampler,
                                       &why->error);
}

/* Settings that are legal, but cannot do what whoever typed them must have meant. */
static void warn_of_ignored_keys(const stage *self, const weft_resource *resource,
                                 const weft_sampler *sampler) {
    bool has_colour = false, has_border = false;
    for (size_t i = 0; i < COUNT_OF(sampler->border); i++)
        has_colour |= sampler->border[i] != 0;
    for (size_t i = 0; i < COUNT_OF(sampler->address); i++)
        has_border |= sampler->address[i] == WEFT_ADDRESS_BORDER;
    short_string name = resource_register(self->info, resource);
    if (has_colour && !has_border)
        warn(self->host, self->path, "%s has a border colour, but no address mode is border",
             name.text);
    if (sampler->max_anisotropy > 1 && !(sampler->filter & ANISOTROPIC_BIT))
        warn(self->host, self->path, "%s has aniso=, but its filter is not anisotropic", name.text);
    if (sampler->compare && !resource->is_comparison && !is_direct3d9(self))
        warn(self->host, self->path, "%s has compare=, but is not declared with mode_comparison",
             name.text);
}

static bool bind_resource(stage *self, const weft_resource *resource, binding *bound,
                          diagnostic *why) {
    if (resource->kind == WEFT_RESOURCE_CONSTANTS)
        return bind_registers(self, resource, bound, why);
    if (resource->kind != WEFT_RESOURCE_SAMPLER)
        return bind_view(self, resource, bound, why);
    weft_sampler sampler;
    bound->is_used = true;
    if (bound->desc.sampler)
        sampler = *bound->desc.sampler;
    else if (!binding_is_text(bound))
        return fail(why, "expected a sampler");
    else if (!parse_sampler(bound->value, &sampler, why))
        return false;
    warn_of_ignored_keys(self, resource, &sampler);
    return stage_set_sampler(self, resource, &sampler, why);
}

static bool bind_slot(stage *self, weft_resource_kind kind, binding *bound, diagnostic *why) {
    const weft_resource *range = stage_resource(self, kind, bound->space, bound->slot);
    if (!range)
        return true;
    weft_resource element = range_element(range, bound->slot - range->slot);
    return bind_resource(self, &element, bound, why);
}

static bool bind_direct3d9_registers(stage *self, uint32_t slot, binding *bound, diagnostic *why) {
    const weft_resource *file = stage_resource(self, WEFT_RESOURCE_CONSTANTS, 0, slot);
    return !is_direct3d9(self) || !file || bind_registers(self, file, bound, why);
}

static bool bind_by_register(stage *self, binding *bound, diagnostic *why) {
    switch (bound->kind) {
    case BINDING_TEXTURE: /* Before ps_3_0, t# is also a texture coordinate. */
        return binding_has_numbers(bound) || bind_slot(self, WEFT_RESOURCE_TEXTURE, bound, why);
    case BINDING_SAMPLER:
        return bind_slot(self, WEFT_RESOURCE_SAMPLER, bound, why);
    case BINDING_UAV:
        return bind_slot(self, WEFT_RESOURCE_UAV, bound, why);
    case BINDING_CONSTANTS:
        return bind_slot(self, WEFT_RESOURCE_CONSTANTS, bound, why);
    case BINDING_FLOATS:
        return bind_direct3d9_registers(self, WEFT_SLOT_FLOATS, bound, why);
    case BINDING_INTEGERS:
        return bind_direct3d9_registers(self, WEFT_SLOT_INTEGERS, bound, why);
    case BINDING_BOOLEANS:
        return bind_direct3d9_registers(self, WEFT_SLOT_BOOLEANS, bound, why);
    case BINDING_BUMP:
        return bind_direct3d9_registers(self, WEFT_SLOT_BUMP, bound, why);
    default:
        return true;
    }
}

/* In models 1 to 3 a texture and its sampler share a name, and the value tells them apart. */
static bool bind_by_resource_name(stage *self, binding *bound, diagnostic *why) {
    const weft_resource *range;
    weft_resource element;
    bool is_found = false;
    for (uint32_t i = 0; (range = weft_shader_resource(self->shader, i)); i++) {
        bool suits_value = (range->kind == WEFT_RESOURCE_SAMPLER) == binding_has_sampler(bound);
        if (!is_found || suits_value)
            is_found |= is_named_slot(range, bound->name, &element);
    }
    return !is_found || bind_resource(self, &element, bound, why);
}

static bool bind_numbers_to_input(stage *self, binding *bound, diagnostic *why) {
    bool is_texture = bound->kind == BINDING_TEXTURE && !binding_has_numbers(bound);
    return is_texture || bind_input(self, bound, why);
}

bool stage_bind(stage *self, binding *bound, diagnostic *why) {
    static bool (*const lookups[])(stage *, binding *, diagnostic *) = {
        bind_by_register, bind_named_constant, bind_by_resource_name, bind_instance,
        bind_numbers_to_input};
    bound->is_used = false;
    if (!(bound->stages >> self->info->stage & 1))
        return true;
    bool ok = true;
    for (size_t i = 0; ok && !bound->is_used && i < COUNT_OF(lookups); i++)
        ok = lookups[i](self, bound, why);
    bound->users += bound->is_used;
    if (!bound->users && bound->kind == BINDING_NAME)
        offer_shader_names(self, bound);
    return ok;
}

void stage_warn_of_type(const stage *self, const char *name, weft_type declared, weft_format format,
                        const char *remedy) {
    bool wants_floats = declared == WEFT_TYPE_FLOAT;
    if (wants_floats != (weft_format_type(format) == WEFT_TYPE_FLOAT))
        warn(self->host, self->path,
             "%s is declared to hold %s, but is bound as %s; %s changes that", name,
             wants_floats ? "floats" : "integers", weft_format_name(format), remedy);
}
