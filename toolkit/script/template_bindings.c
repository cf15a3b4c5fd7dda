#include "script/template_bindings.h"

#include <ctype.h>

#include "job/texel_loads.h"
#include "script/runner.h"

enum { NUMBERS_IN_LINE = 64, LISTED_REGISTERS = 64 };

/* A name from a file might otherwise end its line and start a command, or be taken for a register.
 */
static bool is_plain_name(const char *name) {
    binding parsed;
    diagnostic ignored;
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("_$.[]", *c))
            return false;
    return strlen(name) < 200 &&
           parse_binding(&(binding_desc){string_printf("%s=0", name).text}, &parsed, &ignored) &&
           parsed.kind == BINDING_NAME;
}

/* Up to the equals sign. A script holds only so many bindings, so the rest are comments. */
static void begin_line(binding_writer *self, const stage *shader, const char *name) {
    fprintf(self->stream, "%sbind %s%s%s=", self->count++ < SCRIPT_BINDINGS ? "" : "% ",
            self->has_several_stages ? stage_row_of(shader->info->stage)->prefix : "",
            self->has_several_stages ? ":" : "", name);
}

static short_string default_value(const binding_writer *self, const stage *shader,
                                  const weft_resource *resource) {
    if (resource->kind == WEFT_RESOURCE_SAMPLER)
        return string_printf(is_direct3d9(shader)      ? "point,wrap,mip=none"
                             : resource->is_comparison ? "linear,clamp,compare=less_equal"
                                                       : "linear,clamp");
    short_string size = string_printf("size=%" PRIu32, self->work->width);
    if (resource->shape != WEFT_SHAPE_1D_ARRAY) /* whose second number counts slices */
        string_append(&size, "x%" PRIu32, self->work->height);
    if (resource->kind == WEFT_RESOURCE_UAV)
        return size;
    if (resource->shape == WEFT_SHAPE_BUFFER)
        return string_printf("size=1");
    if (loads_texels(shader, resource))
        return string_printf("color=0:0:0:0,%s", size.text);
    return string_printf("color=0:0:0:%d", is_direct3d9(shader));
}

static void write_resource(binding_writer *self, const stage *shader,
                           const weft_resource *resource) {
    fprintf(self->stream, "%% %s: %s\n", resource_register(shader->info, resource).text,
            resource_type_text(resource).text);
    begin_line(self, shader,
               resource->space != WEFT_SPACE_HEAP && is_plain_name(resource->name)
                   ? resource->name
                   : slot_register(resource->kind, resource->space, resource->slot).text);
    fprintf(self->stream, "%s\n", default_value(self, shader, resource).text);
}

/* Of an array with no default, the first element stands for all. */
static void write_constant(binding_writer *self, const stage *shader,
                           const weft_constant *constant) {
    uint32_t each = MAX(constant->rows * constant->columns, 1);
    uint32_t count = MAX(constant_default_count(constant), each);
    uint32_t in_line = MAX(NUMBERS_IN_LINE / each, 1) * each;
    fprintf(self->stream, "%% %s", is_plain_name(constant->type_name) ? constant->type_name : "");
    if (constant->elements)
        fprintf(self->stream, "[%" PRIu32 "]", constant->elements);
    fputs(constant->rows > 1 ? ", row by row\n" : "\n", self->stream);
    for (uint32_t n = 0; n < count; n++) {
        if (n % in_line == 0)
            begin_line(self, shader,
                       n ? string_printf("%s[%" PRIu32 "]", constant->name, n / each).text
                         : constant->name);
        fprintf(self->stream, "%s%c",
                constant->default_value ? constant_default_text(constant, n).text : "0",
                n + 1 == count || (n + 1) % in_line == 0 ? '\n' : ',');
    }
}

/* Whether the same member of element 0 is read too. */
static bool is_later_element(const stage *shader, const weft_constant *constant,
                             const char *bracket) {
    const char *end = strchr(bracket, ']');
    short_string name =
        string_printf("%.*s[0%s", (int)(bracket - constant->name), constant->name, end ? end : "");
    uint32_t element;
    const weft_constant *first =
        weft_shader_find_constant(shader->shader, name.text, NULL, &element);
    return first && first != constant && first->is_used;
}

/* Of an array of structs with no default, the first element stands for all. */
static bool is_listed(const stage *shader, const weft_constant *constant) {
    const char *bracket = strchr(constant->name, '[');
    uint32_t element;
    return constant->is_used && is_plain_name(constant->name) &&
           (constant->default_value || !bracket || !is_later_element(shader, constant, bracket)) &&
           weft_shader_find_constant(shader->shader, constant->name, NULL, &element) == constant;
}

static bool has_named_constants(const stage *shader, const weft_resource *buffer) {
    const weft_constant *constant;
    for (uint32_t i = 0; (constant = weft_shader_constant(shader->shader, i)); i++)
        if (constant->space == buffer->space && constant->slot == buffer->slot &&
            is_plain_name(constant->name))
            return true;
    return false;
}

static void write_registers(binding_writer *self, const stage *shader,
                            const weft_resource *buffer) {
    static const struct {
        const char *prefix, *zero;
        uint32_t size;
    } files[] = {[WEFT_SLOT_FLOATS] = {"c", "0,0,0,0", REGISTER_BYTES},
                 [WEFT_SLOT_INTEGERS] = {"i", "0,0,0", REGISTER_BYTES},
                 [WEFT_SLOT_BOOLEANS] = {"b", "false", REGISTER_BYTES},
                 [WEFT_SLOT_BUMP] = {"bump", "0,0,0,0,0,0", 2 * REGISTER_BYTES}};
    size_t file = is_direct3d9(shader) ? MIN(buffer->slot, WEFT_SLOT_BUMP) : WEFT_SLOT_FLOATS;
    uint32_t count = (buffer->size + files[file].size - 1) / files[file].size;
    short_string name = slot_register(buffer->kind, buffer->space, buffer->slot);
    fprintf(self->stream, "%% %s: %" PRIu32 " with no names\n",
            resource_register(shader->info, buffer).text, count);
    for (uint32_t n = 0; n < MIN(count, LISTED_REGISTERS); n++) {
        begin_line(self, shader,
                   (is_direct3d9(shader) ? string_printf("%s%" PRIu32, files[file].prefix, n)
                                         : string_printf("%s[%" PRIu32 "]", name.text, n))
                       .text);
        fprintf(self->stream, "%s\n", files[file].zero);
    }
}

static void write_interface(binding_writer *self, stage *shader, const weft_interface *variable) {
    const char *name;
    diagnostic ignored;
    for (uint32_t slot = variable->slot;
         variable->class_count && slot - variable->slot < variable->count; slot++) {
        if (!stage_use_class(shader, slot, variable->classes[0], &name, &ignored) ||
            !is_plain_name(name))
            continue;
        begin_line(self, shader, string_printf("fp%" PRIu32, slot).text);
        fprintf(self->stream, "%s\n", name);
    }
}

void write_bindings(binding_writer *self, stage *shader) {
    const weft_resource *resource;
    for (uint32_t i = 0; (resource = weft_shader_resource(shader->shader, i)); i++)
        /* A heap is listed once for each type that is taken from it. */
        if (resource->kind != WEFT_RESOURCE_CONSTANTS &&
            stage_resource(shader, resource->kind, resource->space, resource->slot) == resource)
            write_resource(self, shader, resource);
    const weft_interface *variable;
    for (uint32_t i = 0; (variable = weft_shader_interface(shader->shader, i)); i++)
        write_interface(self, shader, variable);
    const weft_constant *constant;
    for (uint32_t i = 0; (constant = weft_shader_constant(shader->shader, i)); i++)
        if (is_listed(shader, constant))
            write_constant(self, shader, constant);
    for (uint32_t i = 0; (resource = weft_shader_resource(shader->shader, i)); i++)
        if (resource->kind == WEFT_RESOURCE_CONSTANTS && !has_named_constants(shader, resource))
            write_registers(self, shader, resource);
}

void write_inputs(binding_writer *self, const stage *shader) {
    const char *heading =
        "% An input may be fixed, or read another attribute of a mesh, as in mesh:NORMAL.\n";
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_input(shader->shader, i)); i++) {
        if (port->system_value != WEFT_SV_NONE || !port->is_used ||
            !is_plain_name(semantic_text(port).text))
            continue;
        fprintf(self->stream, "%s%% bind %s=%.*s\n", heading, semantic_text(port).text,
                MAX(2 * __builtin_popcount(port->mask) - 1, 1), "0,0,0,1");
        heading = "";
    }
}
