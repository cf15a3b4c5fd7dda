#include "job/binding.h"

#include <ctype.h>

#include "job/pipeline.h"

/* How each kind of register is spelled, and how many of them there are. Those with no count
 * are in register spaces, where model 5.1 may name any. */
static const struct {
    const char *prefix;
    binding_kind kind;
    uint32_t count;
} registers[] = {
    {"t", BINDING_TEXTURE},
    {"s", BINDING_SAMPLER},
    {"u", BINDING_UAV},
    {"cb", BINDING_CONSTANTS},
    {"c", BINDING_FLOATS, WEFT_MAX_CONSTANT_BYTES / REGISTER_BYTES},
    {"i", BINDING_INTEGERS, 16},
    {"b", BINDING_BOOLEANS, 16},
    {"bump", BINDING_BUMP, 8},
    {"v", BINDING_INPUT, 32},
    {"fp", BINDING_INTERFACE, WEFT_MAX_INTERFACE_SLOTS},
};

static text_span take_digits(text_span *text) {
    text_span digits = {text->start, 0};
    while (digits.length < text->length && isdigit((unsigned char)text->start[digits.length]))
        digits.length++;
    *text = span_after(*text, digits.length);
    return digits;
}

/* What is not spelled as a register is a name. */
static bool parse_name(text_span name, binding *parsed, diagnostic *why) {
    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        text_span rest = name, index = {0}, space = {0};
        if (!span_take_prefix(&rest, registers[i].prefix))
            continue;
        text_span slot = take_digits(&rest);
        bool is_heap = !registers[i].count && span_take_prefix(&rest, ".heap");
        if (!registers[i].count && !is_heap && span_take_prefix(&rest, ".space"))
            space = take_digits(&rest);
        if (registers[i].kind == BINDING_CONSTANTS && span_take_prefix(&rest, "[")) {
            index = take_digits(&rest);
            if (!span_take_prefix(&rest, "]"))
                continue;
        }
        if (!slot.length || rest.length)
            continue;
        parsed->kind = registers[i].kind;
        parsed->has_register = index.start != NULL;
        parsed->space = is_heap ? WEFT_SPACE_HEAP : 0;
        return parse_u32(slot, 0, registers[i].count - 1, &parsed->slot, why) &&
               (!space.start || parse_u32(space, 0, UINT32_MAX, &parsed->space, why)) &&
               (!index.start || parse_u32(index, 0, WEFT_MAX_CONSTANT_BYTES / REGISTER_BYTES - 1,
                                          &parsed->first_register, why));
    }
    return true;
}

static uint32_t take_stages(text_span *name) {
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++) {
        text_span rest = *name;
        if (span_take_prefix(&rest, row->prefix) && span_take_prefix(&rest, ":")) {
            *name = rest;
            return 1u << row->stage;
        }
    }
    return ~0u;
}

bool parse_binding(const binding_desc *desc, binding *parsed, diagnostic *why) {
    *parsed = (binding){.desc = *desc};
    text_span value = span_of(desc->text), name;
    span_split(&value, '=', &name);
    parsed->stages = take_stages(&name);
    if (!name.length || (!value.length && binding_is_text(parsed)))
        return fail(why, "expected SLOT=VALUE, such as t0=albedo.dds or s0=linear,wrap");
    if (!!desc->texture + !!desc->sampler + !!desc->values.data + (value.length && !desc->texture) >
        1)
        return fail(why, "the binding has two values");
    if (name.length >= sizeof parsed->name)
        return fail(why, "the name is longer than %zu bytes", sizeof parsed->name - 1);
    memcpy(parsed->name, name.start, name.length);
    parsed->value = value.length ? value.start : "";
    return parse_name(name, parsed, why);
}

bool binding_has_sampler(const binding *bound) {
    return binding_is_text(bound) ? is_sampler_value(bound->value) : bound->desc.sampler != NULL;
}

bool binding_has_numbers(const binding *bound) {
    if (!binding_is_text(bound))
        return bound->desc.values.data != NULL;
    diagnostic ignored;
    uint32_t bits;
    for (text_span rest = span_of(bound->value), piece; span_split(&rest, ',', &piece);)
        if (!parse_component(piece, WEFT_TYPE_FLOAT, &bits, &ignored))
            return false;
    return true;
}

const char *binding_attribute(const binding *bound) {
    text_span value = span_of(bound->value);
    return span_take_prefix(&value, "mesh:") ? value.start : NULL;
}

void note_unread_file(const toolkit_host *host, const binding *bound) {
    if (!binding_is_text(bound) || binding_has_numbers(bound) || binding_has_sampler(bound) ||
        bound->kind == BINDING_INTERFACE)
        return;
    text_span path = texture_spec_path(bound->value);
    note_named_file(host, bound->relative_to, path, data_file_kind(path));
}

void binding_release(binding *bound) {
    if (bound->owns_texture)
        weft_texture_destroy(bound->texture);
    bound->texture = NULL;
    bound->owns_texture = false;
    free(bound->constants.data);
    bound->constants = (blob){0};
}
