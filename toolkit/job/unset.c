/* Warnings of what a shader reads and nothing gave it, and help with a binding that found nothing.
 */
#include "job/bind.h"

/* Then a count stands for the rest. */
enum { NAMES_LENGTH = 150 };

static uint32_t count_bound(const stage *self, const weft_resource *range) {
    uint32_t count = 0;
    for (const stage_slot *slot = self->slots; slot; slot = slot->next)
        count += slot->resource.kind == range->kind &&
                 range_has_slot(range, slot->resource.space, slot->resource.slot);
    return count;
}

static void warn_of_textures(const stage *self) {
    const weft_resource *resource;
    for (uint32_t i = 0; (resource = weft_shader_resource(self->shader, i)); i++) {
        uint32_t bound = count_bound(self, resource);
        bool is_texture = resource->kind == WEFT_RESOURCE_TEXTURE;
        short_string name = resource_register(self->info, resource);
        if (resource->name[0])
            string_append(&name, " (%s)", resource->name);
        if (is_texture && !bound)
            warn(self->host, self->path, "%s is not bound, so it reads as (0, 0, 0, %d)", name.text,
                 is_direct3d9(self));
        else if (is_texture && bound < resource->count && resource->count != WEFT_UNBOUNDED &&
                 !weft_shader_interface(self->shader, 0))
            warn(self->host, self->path,
                 "%s is bound in only %" PRIu32 " of its slots, so the rest read as (0, 0, 0, 0)",
                 name.text, bound);
    }
}

/* One word is enough, in any buffer of its range. */
static bool is_set(const stage *self, const weft_constant *constant) {
    const weft_resource *range =
        stage_resource(self, WEFT_RESOURCE_CONSTANTS, constant->space, constant->slot);
    for (const stage_slot *slot = self->slots; range && slot; slot = slot->next) {
        if (slot->resource.kind != WEFT_RESOURCE_CONSTANTS ||
            !range_has_slot(range, slot->resource.space, slot->resource.slot))
            continue;
        for (uint32_t offset = 0; offset < constant->size; offset += sizeof(uint32_t))
            if (stage_has_constant(slot, constant->offset + offset))
                return true;
    }
    return !range || constant->default_value;
}

/* The part of its name that a constant shares with those that count as one with it. Any element of
 * an array stands for all. From model 5.1 on, only whole variables are known to be read. */
static text_span variable_name(const stage *self, const weft_constant *constant) {
    bool knows_members = self->info->major * 10 + self->info->minor < 51;
    return (text_span){constant->name, strcspn(constant->name, knows_members ? "[" : "[.")};
}

/* Moves past the variable that starts at `*index`. */
static bool is_read_and_unset(const stage *self, uint32_t *index, text_span name) {
    bool is_read = false, has_value = false;
    for (const weft_constant *each; (each = weft_shader_constant(self->shader, *index)); ++*index) {
        text_span own = variable_name(self, each);
        if (own.length != name.length || memcmp(own.start, name.start, name.length) != 0)
            break;
        is_read |= each->is_used;
        has_value = has_value || is_set(self, each);
    }
    return is_read && !has_value;
}

static void warn_of_constants(const stage *self) {
    short_string names = {0};
    uint32_t listed = 0, others = 0;
    for (uint32_t i = 0; i < self->info->constants;) {
        text_span name = variable_name(self, weft_shader_constant(self->shader, i));
        if (!is_read_and_unset(self, &i, name))
            continue;
        if (listed && strlen(names.text) + name.length > NAMES_LENGTH)
            others++;
        else
            string_append(&names, "%s" SPAN_FORMAT, listed++ ? ", " : "", SPAN_ARGUMENTS(name));
    }
    if (others)
        string_append(&names, " and %" PRIu32 " more", others);
    if (listed + others > 1)
        warn(self->host, self->path, "the constants %s are read but never set, so they are 0",
             names.text);
    else if (listed)
        warn(self->host, self->path, "the constant %s is read but never set, so it is 0",
             names.text);
}

void stage_warn_unbound(const stage *self) {
    warn_of_textures(self);
    warn_of_constants(self);
}

void offer_shader_names(const stage *self, binding *bound) {
    nearest_name *nearest = &bound->nearest;
    nearest->word = span_of(bound->name);
    const weft_constant *constant;
    for (uint32_t i = 0; (constant = weft_shader_constant(self->shader, i)); i++)
        offer_name(nearest, constant->name);
    const weft_resource *resource;
    for (uint32_t i = 0; (resource = weft_shader_resource(self->shader, i)); i++) {
        offer_name(nearest, resource->name);
        if (resource->kind != WEFT_RESOURCE_CONSTANTS || !is_direct3d9(self))
            offer_name(nearest,
                       slot_register(resource->kind, resource->space, resource->slot).text);
    }
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_input(self->shader, i)); i++)
        offer_name(nearest, semantic_text(port).text);
    const weft_interface *variable;
    for (uint32_t i = 0; (variable = weft_shader_interface(self->shader, i)); i++)
        offer_name(nearest, variable->name);
}

short_string unused_binding_hint(const binding *bound) {
    if (bound->kind == BINDING_TEXTURE && binding_has_sampler(bound))
        return string_printf("; this looks like a sampler, which is bound to s#");
    if (bound->kind == BINDING_TEXTURE && binding_has_numbers(bound))
        return string_printf("; a texture of one colour is color=R:G:B:A");
    if (binding_attribute(bound) && !bound->nearest.distance)
        return string_printf(
            "; mesh: feeds only the inputs of the first shader that a mesh is drawn with");
    return did_you_mean(&bound->nearest);
}
