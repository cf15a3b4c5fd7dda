#include "job/reflection.h"

#include "common/texels.h"

uint32_t constant_scalar_words(const weft_shader_info *info, const weft_constant *constant) {
    /* Direct3D 9 keeps a loop's int in i# as its count, start and step. */
    bool is_loop_count =
        info->major < 4 && constant->slot == WEFT_SLOT_INTEGERS && constant->columns == 1;
    return constant->scalar_size == 8 ? 2 : is_loop_count ? 3 : 1;
}

static short_string space_suffix(uint32_t space) {
    return space == WEFT_SPACE_HEAP ? string_printf(".heap")
           : space                  ? string_printf(".space%" PRIu32, space)
                                    : (short_string){0};
}

short_string constant_register(const weft_shader_info *info, const weft_constant *constant) {
    uint32_t index = constant->offset / REGISTER_BYTES;
    if (info->major < 4)
        return string_printf("%c%" PRIu32, "cib?"[MIN(constant->slot, WEFT_SLOT_BUMP)], index);
    return string_printf(
        "%s[%" PRIu32 "].%c",
        slot_register(WEFT_RESOURCE_CONSTANTS, constant->space, constant->slot).text, index,
        "xyzw"[constant->offset / 4 % 4]);
}

uint32_t constant_default_count(const weft_constant *constant) {
    uint64_t count = (uint64_t)constant->rows * constant->columns * MAX(constant->elements, 1);
    return constant->default_value ? (uint32_t)MIN(count, WEFT_MAX_CONSTANT_BYTES / 4) : 0;
}

short_string constant_default_text(const weft_constant *constant, uint32_t n) {
    union {
        uint32_t bits;
        double wide;
    } value = {.wide = 0};
    size_t width = constant->is_double ? sizeof value.wide : sizeof value.bits;
    uint64_t offset = weft_constant_offset(constant, n);
    if (offset + width <= constant->size)
        memcpy(&value, (const char *)constant->default_value + offset, width);
    return constant->is_double ? string_printf("%.17g", value.wide)
                               : component_text(value.bits, constant->type);
}

const char *interpolation_name(weft_interpolation mode) {
    static const char *const names[] = {
        [WEFT_INTERPOLATION_UNDEFINED] = "",
        [WEFT_INTERPOLATION_CONSTANT] = "constant",
        [WEFT_INTERPOLATION_LINEAR] = "linear",
        [WEFT_INTERPOLATION_LINEAR_CENTROID] = "linear centroid",
        [WEFT_INTERPOLATION_NOPERSPECTIVE] = "linear noperspective",
        [WEFT_INTERPOLATION_NOPERSPECTIVE_CENTROID] = "linear noperspective centroid",
        [WEFT_INTERPOLATION_LINEAR_SAMPLE] = "linear sample",
        [WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE] = "linear noperspective sample"};
    return mode < COUNT_OF(names) ? names[mode] : "";
}

bool port_has_semantic(const weft_port *port, text_span name) {
    char numbered[280];
    snprintf(numbered, sizeof numbered, "%s%" PRIu32, port->semantic, port->semantic_index);
    return span_is_any_case(name, numbered) ||
           (port->semantic_index == 0 && span_is_any_case(name, port->semantic));
}

static const char *const slot_prefixes[] = {"cb", "t", "s", "u"};

short_string slot_register(weft_resource_kind kind, uint32_t space, uint32_t slot) {
    return string_printf("%s%" PRIu32 "%s", slot_prefixes[kind], slot, space_suffix(space).text);
}

short_string resource_register(const weft_shader_info *info, const weft_resource *resource) {
    static const char *const files[] = {"c#", "i#", "b#", "bump#"};
    if (info->major < 4 && resource->kind == WEFT_RESOURCE_CONSTANTS &&
        resource->slot < COUNT_OF(files))
        return string_printf("%s", files[resource->slot]);
    if (resource->count <= 1)
        return slot_register(resource->kind, resource->space, resource->slot);
    short_string last = string_printf("%" PRIu32, resource->slot + resource->count - 1);
    return string_printf("%s[%" PRIu32 ":%s]%s", slot_prefixes[resource->kind], resource->slot,
                         resource->count == WEFT_UNBOUNDED ? "*" : last.text,
                         space_suffix(resource->space).text);
}

bool range_has_slot(const weft_resource *range, uint32_t space, uint32_t slot) {
    return range->space == space && slot >= range->slot &&
           (range->count == WEFT_UNBOUNDED || slot - range->slot < MAX(range->count, 1));
}

weft_resource range_element(const weft_resource *range, uint32_t index) {
    weft_resource element = *range;
    element.slot += index;
    element.count = 1;
    return element;
}

bool take_subscripted(text_span *text, text_span name, uint32_t *index) {
    if (!name.length || text->length < name.length ||
        memcmp(text->start, name.start, name.length) != 0)
        return false;
    text_span rest = span_after(*text, name.length), digits;
    diagnostic ignored;
    *index = 0;
    if (span_take_prefix(&rest, "[") &&
        !(memchr(rest.start, ']', rest.length) && span_split(&rest, ']', &digits) &&
          parse_u32(digits, 0, UINT32_MAX, index, &ignored)))
        return false;
    *text = rest;
    return true;
}

short_string resource_type_text(const weft_resource *resource) {
    if (resource->kind == WEFT_RESOURCE_CONSTANTS)
        return string_printf("constants, %" PRIu32 " bytes", resource->size);
    if (resource->kind == WEFT_RESOURCE_SAMPLER)
        return string_printf("%ssampler", resource->is_comparison ? "comparison " : "");
    if (resource->stride)
        return string_printf("structured buffer, stride %" PRIu32, resource->stride);
    if (resource->is_raw)
        return string_printf("raw buffer");
    short_string text =
        string_printf("%s of %s", resource->shape ? weft_shape_name(resource->shape) : "texture",
                      type_name(resource->type));
    if (resource->samples)
        string_append(&text, ", %" PRIu32 " samples", resource->samples);
    return text;
}

weft_format rgba32_format(weft_type type) {
    return type == WEFT_TYPE_UINT   ? WEFT_FORMAT_R32G32B32A32_UINT
           : type == WEFT_TYPE_SINT ? WEFT_FORMAT_R32G32B32A32_SINT
                                    : WEFT_FORMAT_R32G32B32A32_FLOAT;
}

weft_format default_format(const weft_resource *resource) {
    static const weft_format of_atomics[][2] = {
        [WEFT_TYPE_FLOAT] = {WEFT_FORMAT_R32_FLOAT, WEFT_FORMAT_R32G32_FLOAT},
        [WEFT_TYPE_UINT] = {WEFT_FORMAT_R32_UINT, WEFT_FORMAT_R32G32_UINT},
        [WEFT_TYPE_SINT] = {WEFT_FORMAT_R32_SINT, WEFT_FORMAT_R32G32_SINT}};
    return resource->atomic_size ? of_atomics[resource->type][resource->atomic_size == 8]
                                 : rgba32_format(resource->type);
}

bool suits_atomics(const weft_resource *resource, weft_format format) {
    return !resource->atomic_size || format_desc_of(format).block_bytes == resource->atomic_size;
}

const weft_port *find_input(const weft_shader *shader, text_span name) {
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_input(shader, i)); i++)
        if (port_has_semantic(port, name) || span_is_any_case(name, port->register_name))
            break;
    return port;
}

bool is_depth_output(const weft_port *port) {
    weft_system_value value = port->system_value;
    return value == WEFT_SV_DEPTH || value == WEFT_SV_DEPTH_GREATER_EQUAL ||
           value == WEFT_SV_DEPTH_LESS_EQUAL;
}

bool uses_uavs(const weft_shader *shader) {
    const weft_resource *resource;
    for (uint32_t i = 0; shader && (resource = weft_shader_resource(shader, i)); i++)
        if (resource->kind == WEFT_RESOURCE_UAV)
            return true;
    return false;
}
