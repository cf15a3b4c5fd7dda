/* Class linkage: giving instances to a shader's interfaces. */
#include "job/bind.h"

/* NAME[,key=N...] */
static bool parse_places(text_span keys, weft_instance_desc *desc, diagnostic *why) {
    const struct {
        const char *prefix;
        uint32_t *place;
    } places[] = {{"cb=", &desc->constant_slot},
                  {"offset=", &desc->first_register},
                  {"texture=", &desc->texture_slot},
                  {"sampler=", &desc->sampler_slot}};
    for (text_span key; span_split(&keys, ',', &key);) {
        size_t i = 0;
        while (i < COUNT_OF(places) && !span_take_prefix(&key, places[i].prefix))
            i++;
        if (i == COUNT_OF(places))
            return fail(why, "expected cb=, offset=, texture= or sampler=, not '" SPAN_FORMAT "'",
                        SPAN_ARGUMENTS(key));
        if (!parse_u32(key, 0, UINT32_MAX, places[i].place, why))
            return false;
    }
    return true;
}

static bool names_slot_of(const weft_interface *variable, const binding *bound, uint32_t *index) {
    text_span rest = span_of(bound->name);
    *index = bound->slot - variable->slot;
    return (bound->kind == BINDING_INTERFACE ||
            (take_subscripted(&rest, span_of(variable->name), index) && !rest.length)) &&
           *index < variable->count;
}

bool bind_instance(stage *self, binding *bound, diagnostic *why) {
    const weft_interface *variable;
    uint32_t index = 0;
    for (uint32_t i = 0; (variable = weft_shader_interface(self->shader, i)); i++)
        if (names_slot_of(variable, bound, &index))
            break;
    if (!variable)
        return true;
    bound->is_used = true;
    if (!binding_is_text(bound))
        return fail(why, "expected the name of an instance or a class");
    text_span keys = span_of(bound->value), name;
    span_split(&keys, ',', &name);
    char *copy = span_copy(name);
    weft_instance_desc desc = {copy};
    uint32_t slot = variable->slot + index;
    bool ok = (copy || fail_memory(why)) && parse_places(keys, &desc, why) &&
              !weft_bind_instance(self->bindings, self->shader, slot, &desc, &why->error);
    free(copy);
    if (ok)
        self->has_instance[slot] = true;
    return ok;
}

static const weft_instance *first_instance(const stage *self, const weft_class *type) {
    const weft_instance *instance;
    for (uint32_t i = 0; (instance = weft_shader_instance(self->shader, i)); i++)
        if (instance->type == type)
            break;
    return instance;
}

bool stage_use_class(stage *self, uint32_t slot, const weft_class *type, const char **name,
                     diagnostic *why) {
    const weft_instance *instance = first_instance(self, type);
    weft_instance_desc desc = {instance ? instance->name : type->name};
    if (name)
        *name = desc.name;
    return !weft_bind_instance(self->bindings, self->shader, slot, &desc, &why->error);
}

/* The first class that has an instance, and so members of its own; else the first. */
static const weft_class *default_class(const stage *self, const weft_interface *variable) {
    for (uint32_t i = 0; i < variable->class_count; i++)
        if (first_instance(self, variable->classes[i]))
            return variable->classes[i];
    return variable->classes[0];
}

bool stage_default_instances(stage *self, diagnostic *why) {
    const weft_interface *variable;
    for (uint32_t i = 0; (variable = weft_shader_interface(self->shader, i)); i++)
        for (uint32_t index = 0; variable->class_count && index < variable->count; index++) {
            uint32_t slot = variable->slot + index;
            const char *chosen;
            if (self->has_instance[slot])
                continue;
            if (!stage_use_class(self, slot, default_class(self, variable), &chosen, why))
                return fail_in(why, self->path);
            short_string name = string_printf("fp%" PRIu32, slot);
            if (variable->name[0])
                string_append(&name, variable->count > 1 ? " (%s[%" PRIu32 "])" : " (%s)",
                              variable->name, index);
            warn(self->host, self->path, "%s is not bound, so it uses %s", name.text, chosen);
        }
    return true;
}
