#include "exec/linkage.h"

#include <stdio.h>

#include "base/error.h"
#include "exec/bindings.h"
#include "shader/interfaces.h"
#include "shader/number.h"

/* `*element` is N for "Name[N]", unchecked. */
static const weft_instance *find_instance(const weft_shader *shader, const char *name,
                                          uint32_t *element) {
    const weft_instance *instance;
    for (uint32_t i = 0; (instance = weft_shader_instance(shader, i)); i++) {
        size_t length = strlen(instance->name);
        *element = 0;
        if (strncmp(name, instance->name, length) == 0 &&
            (!name[length] || weft_read_subscript(name + length, element)))
            break;
    }
    return instance;
}

/* The index among the interface's classes of `type`, or if that is NULL of the class or the
 * function table with that name; `class_count` if there is none. */
static uint32_t find_class(const weft_interface *variable, const weft_class *type,
                           const char *name) {
    uint32_t i = 0;
    for (; i < variable->class_count; i++) {
        char table[16];
        snprintf(table, sizeof table, "ft%u", variable->tables[i]);
        if (type ? variable->classes[i] == type
                 : strcmp(variable->classes[i]->name, name) == 0 || strcmp(table, name) == 0)
            break;
    }
    return i;
}

static weft_status locate_instance(const weft_instance *instance, uint32_t element,
                                   weft_vec4 *places, weft_error *error) {
    if (element >= instance->elements)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%s has no element %u: it has %u",
                         instance->name, element, instance->elements);
    if (places->u[0] | places->u[1] | places->u[2] | places->u[3])
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s is an instance, whose members cannot be moved; name its class, %s",
                         instance->name, instance->type->name);
    const weft_class *type = instance->type;
    *places = (weft_vec4){.u = {instance->constant_slot,
                                instance->first_register + element * type->registers,
                                instance->texture_slot + element * type->textures,
                                instance->sampler_slot + element * type->samplers}};
    return WEFT_OK;
}

static weft_status check_places(weft_vec4 places, weft_error *error) {
    static const struct {
        const char *what;
        uint32_t count;
    } limits[] = {{"constant buffer", WEFT_MAX_CONSTANT_SLOTS},
                  {"first register", WEFT_MAX_CONSTANT_BYTES / sizeof(weft_vec4)},
                  {"first texture", WEFT_MAX_TEXTURE_SLOTS},
                  {"first sampler", WEFT_MAX_SAMPLER_SLOTS}};
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        if (places.u[i] >= limits[i].count)
            return weft_fail(error, WEFT_ERROR_LIMIT, "an instance's %s must be below %u, not %u",
                             limits[i].what, limits[i].count, places.u[i]);
    return WEFT_OK;
}

weft_status weft_bind_instance(weft_bindings *bindings, const weft_shader *shader, uint32_t slot,
                               const weft_instance_desc *desc, weft_error *error) {
    if (!desc || !desc->name)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "an instance needs a name");
    WEFT_CHECK_RESERVED(desc, "weft_instance_desc", error);
    const weft_interface *variable = weft_interface_at(shader, slot);
    if (!variable)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "the shader has no interface slot fp%u", slot);
    uint32_t element = 0;
    const weft_instance *instance = find_instance(shader, desc->name, &element);
    uint32_t chosen = find_class(variable, instance ? instance->type : NULL, desc->name);
    if (chosen == variable->class_count && instance)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s is a %s, which does not implement the interface of fp%u", desc->name,
                         instance->type->name, slot);
    if (chosen == variable->class_count)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s is neither an instance nor a class that fp%u takes", desc->name, slot);
    weft_vec4 places = {
        .u = {desc->constant_slot, desc->first_register, desc->texture_slot, desc->sampler_slot}};
    WEFT_TRY(instance ? locate_instance(instance, element, &places, error)
                      : check_places(places, error));
    /* The table lies further on, so once it is written the rest cannot fail. */
    uint32_t table = variable->tables[chosen] + 1;
    WEFT_TRY(weft_write_constants(bindings, LINKAGE_SPACE, 0,
                                  (LINKAGE_TABLES + slot) * sizeof places, &table, sizeof table,
                                  error));
    return weft_write_constants(bindings, LINKAGE_SPACE, 0, slot * sizeof places, &places,
                                sizeof places, error);
}

static bool takes_table(const weft_interface *variable, uint32_t table) {
    for (uint32_t i = 0; i < variable->class_count; i++)
        if (variable->tables[i] == table)
            return true;
    return false;
}

weft_status weft_check_linkage(const weft_program *program, weft_error *error) {
    const constant_buffer *linkage =
        &weft_descriptor_at(weft_bindings_of(program), WEFT_RESOURCE_CONSTANTS, LINKAGE_SPACE, 0)
             ->constants;
    const weft_interface *variable;
    for (uint32_t i = 0; (variable = weft_shader_interface(program->shader, i)); i++)
        for (uint32_t slot = variable->slot; slot < variable->slot + variable->count; slot++) {
            uint32_t at = LINKAGE_TABLES + slot;
            uint32_t bound = at < linkage->count ? linkage->registers[at].u[0] : 0;
            bool is_named = variable->name[0];
            if (variable->class_count && !(bound && takes_table(variable, bound - 1)))
                return weft_fail(error, WEFT_ERROR_ARGUMENT,
                                 "fp%u%s%s%s has %s, and each interface needs one before its "
                                 "shader can run (D3D11.3 22.3.51)",
                                 slot, is_named ? " (" : "", variable->name, is_named ? ")" : "",
                                 bound ? "no instance of this shader's" : "no class instance");
        }
    return WEFT_OK;
}
