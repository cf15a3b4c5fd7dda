/* The comments that fxc puts before a program. */
#include <stdio.h>

#include "shader/sm4/class_tables.h"
#include "shader/sm4/keywords.h"

#define NAME_OR(names, value, other) \
    ((value) < COUNT_OF(names) && (names)[value] ? (names)[value] : (other))

enum { OFFSET_COLUMN = 40 };

static void print_variable(byte_buffer *out, const sm4_variable *variable, int depth);

static void print_members(byte_buffer *out, const sm4_variable *variable, int depth) {
    int indent = 3 + 4 * depth;
    if (depth)
        weft_buffer_print(out, "//\n");
    weft_buffer_print(out, "//%*sstruct%s%s\n//%*s{\n//\n", indent, "",
                      variable->type_name ? " " : "",
                      variable->type_name ? variable->type_name : "", indent, "");
    for (uint32_t i = 0; i < variable->members.count; i++)
        print_variable(out, &variable->members.items[i], depth + 1);
    weft_buffer_print(out, "//\n");
}

static void print_type(byte_buffer *out, const sm4_variable *variable) {
    if (variable->type_class == CLASS_STRUCT)
        weft_buffer_print(out, "}");
    else if (weft_sm4_numeric_type(variable))
        weft_buffer_print(out, "%s%s", variable->type_class == CLASS_ROW_MAJOR ? "row_major " : "",
                          weft_sm4_numeric_name(variable).text);
    else
        weft_buffer_print(out, "%s%s", variable->type_class == CLASS_INTERFACE ? "interface " : "",
                          variable->type_name ? variable->type_name : "object");
}

static void print_default(byte_buffer *out, const sm4_variable *variable) {
    byte_reader value = reader_of(variable->default_value, variable->size);
    for (uint32_t i = 0; reader_left(&value) >= sizeof i; i++) {
        if (i % 4 == 0)
            weft_buffer_print(out, "\n//      %c", i ? ' ' : '=');
        weft_buffer_print(out, " 0x%08x", reader_u32(&value));
    }
}

static void print_variable(byte_buffer *out, const sm4_variable *variable, int depth) {
    if (variable->type_class == CLASS_STRUCT)
        print_members(out, variable, depth);
    size_t start = out->size;
    weft_buffer_print(out, "//%*s", 3 + 4 * depth, "");
    print_type(out, variable);
    weft_buffer_print(out, " %s", variable->name);
    if (variable->elements)
        weft_buffer_print(out, "[%u]", variable->elements);
    int padding = OFFSET_COLUMN - (int)MIN(out->size + 1 - start, OFFSET_COLUMN);
    weft_buffer_print(out, ";%*s// Offset: %4u", padding, "", variable->offset);
    if (!depth)
        weft_buffer_print(out, " Size: %5u%s", variable->size,
                          variable->is_used ? "" : " [unused]");
    if (variable->default_value)
        print_default(out, variable);
    weft_buffer_print(out, "\n");
}

static void print_buffers(byte_buffer *out, const sm4_reflection *reflection) {
    weft_buffer_print(out, "//\n// Buffer Definitions:\n//\n");
    for (uint32_t i = 0; i < reflection->buffers.count; i++) {
        const sm4_buffer *buffer = &reflection->buffers.items[i];
        weft_buffer_print(out, "// %s %s\n// {\n//\n", weft_sm4_buffer_headings[buffer->type],
                          buffer->name);
        for (uint32_t v = 0; v < buffer->variables.count; v++)
            print_variable(out, &buffer->variables.items[v], 0);
        weft_buffer_print(out, "//\n// }\n//\n");
    }
}

typedef struct cell {
    char text[40];
} cell;

/* A name, and a number after it unless that is 0. */
static cell numbered(const char *name, uint32_t count) {
    cell made;
    snprintf(made.text, sizeof made.text, "%s%.0u", name, count);
    return made;
}

static void print_binding_type(byte_buffer *out, const sm4_binding *binding) {
    const sm4_binding_form *form = &weft_sm4_binding_forms[binding->type];
    uint32_t components = (binding->flags >> BINDING_COMPONENTS_SHIFT & 3) + 1;
    bool compares = binding->type == BINDING_SAMPLER && binding->flags & BINDING_IS_COMPARISON;
    bool has_samples = binding->shape == WEFT_SHAPE_2DMS || binding->shape == WEFT_SHAPE_2DMS_ARRAY;
    cell format = numbered(NAME_OR(weft_sm4_return_type_names, binding->return_type, "NA"),
                           components > 1 ? components : 0);
    cell shape = numbered(NAME_OR(weft_sm4_shape_columns, binding->shape, "NA"),
                          has_samples && binding->samples != UINT32_MAX ? binding->samples : 0);
    weft_buffer_print(out, " %10s %7s %11s", compares ? "sampler_c" : form->type,
                      form->format ? form->format : format.text,
                      form->dimension ? form->dimension : shape.text);
}

static void print_binding(byte_buffer *out, const sm4_binding *binding, bool has_id) {
    static const char *const prefixes[][2] = {{"cb", "CB"}, {"t", "T"}, {"s", "S"}, {"u", "U"}};
    const char *const *prefix = prefixes[weft_sm4_binding_forms[binding->type].kind];
    bool is_bounded = binding->count && binding->count != UINT32_MAX;
    cell id, bind_point;
    snprintf(id.text, sizeof id.text, "%s%u", prefix[1], binding->id);
    snprintf(bind_point.text, sizeof bind_point.text, "%s%u%s%.0u", prefix[0], binding->slot,
             binding->space ? ",space" : "", binding->space);
    weft_buffer_print(out, "// %-30s", binding->name);
    print_binding_type(out, binding);
    if (has_id)
        weft_buffer_print(out, " %7s", id.text);
    weft_buffer_print(out, " %14s %6s\n", bind_point.text,
                      is_bounded ? numbered("", binding->count).text : "unbounded");
}

static void print_bindings(byte_buffer *out, const sm4_reflection *reflection, bool has_id) {
    weft_buffer_print(out,
                      "//\n// " BINDINGS_HEADING "\n//\n"
                      "// Name                                 Type  Format         Dim%s"
                      "      HLSL Bind  Count\n"
                      "// ------------------------------ ---------- ------- -----------%s"
                      " -------------- ------\n",
                      has_id ? "      ID" : "", has_id ? " -------" : "");
    for (uint32_t i = 0; i < reflection->bindings.count; i++)
        print_binding(out, &reflection->bindings.items[i], has_id);
    weft_buffer_print(out, "//\n//\n");
}

/* Each letter in its own column. */
static cell spread_mask(uint32_t mask) {
    cell made = {COMPONENT_LETTERS};
    for (uint32_t c = 0; c < 4; c++)
        if (!(mask >> c & 1))
            made.text[c] = ' ';
    return made;
}

static void print_element(byte_buffer *out, const sm4_element *element, signature_kind kind,
                          bool has_stream) {
    const sm4_system_value *row = weft_sm4_find_system_value(element->system_value);
    const char *format = NAME_OR(weft_sm4_component_columns, element->component_type, "unknown");
    if (element->precision)
        format = NAME_OR(weft_sm4_precision_names, element->precision, format);
    /* A colon in the semantic could be taken for the end of a stream's name. */
    if (has_stream || element->stream || strchr(element->semantic, ':'))
        weft_buffer_print(out, "// m%u:%-17s", element->stream, element->semantic);
    else
        weft_buffer_print(out, "// %-20s", element->semantic);
    weft_buffer_print(out, " %5u", element->semantic_index);
    const char *column = row->column ? row->column : "NONE";
    if (element->index != NO_REGISTER) {
        weft_buffer_print(out, " %6s %8u %8s %7s %6s\n", spread_mask(element->mask).text,
                          element->index, column, format, spread_mask(element->used).text);
        return;
    }
    sm4_register type = kind == SIGNATURE_OUTPUT ? row->output : row->input;
    weft_buffer_print(out, " %6s %8s %8s %7s %6s\n", "N/A",
                      type == SM4_REG_PRIMITIVE_ID ? "primID"
                      : type == SM4_REG_TEMP       ? "special"
                                                   : weft_sm4_registers[type].name,
                      column, format, element->used ? "YES" : "NO");
}

static void print_signature(byte_buffer *out, const weft_shader *shader, signature_kind kind) {
    const sm4_signature *signature = &shader->sm4->reflection->signatures[kind];
    if (kind == SIGNATURE_PATCH && !signature->count)
        return;
    weft_buffer_print(out,
                      "//\n// %s\n//\n"
                      "// Name                 Index   Mask Register SysValue  Format   Used\n"
                      "// -------------------- ----- ------ -------- -------- ------- ------\n",
                      weft_sm4_signature_headings[kind]);
    for (uint32_t i = 0; i < signature->count; i++)
        print_element(out, &signature->items[i], kind, has_streams(shader, kind));
    weft_buffer_print(out, "%s",
                      signature->count          ? "//\n"
                      : kind == SIGNATURE_INPUT ? "// no Input\n"
                                                : "// no Output\n");
}

void weft_sm4_print_header(const weft_shader *shader, byte_buffer *out) {
    const sm4_reflection *reflection = shader->sm4->reflection;
    if (reflection->features) {
        weft_buffer_print(out, "//\n// " FEATURES_HEADING "\n");
        for (uint32_t bit = 0; bit < FEATURE_BITS; bit++)
            if (reflection->features >> bit & 1)
                weft_buffer_print(out, "//       %s\n", weft_sm4_feature_names[bit]);
        weft_buffer_print(out, "//\n");
    }
    if (reflection->buffers.count)
        print_buffers(out, reflection);
    if (reflection->bindings.count)
        print_bindings(out, reflection, shader->sm4->model >= SM4_MODEL_5_1);
    for (signature_kind kind = 0; kind < SIGNATURE_KINDS; kind++)
        print_signature(out, shader, kind);
    weft_sm4_print_linkage(&reflection->linkage, out);
}
