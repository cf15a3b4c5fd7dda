#include "job/binding.h"

#include <ctype.h>

#include "hlsl.h"

/* How each kind of register is spelled, and how many of them there are. */
static const struct {
    const char *prefix;
    binding_kind kind;
    uint32_t count;
} registers[] = {
    {"t", BINDING_TEXTURE, TEXTURE_SLOTS},
    {"s", BINDING_SAMPLER, SAMPLER_SLOTS},
    {"u", BINDING_UAV, UAV_SLOTS},
    {"cb", BINDING_CONSTANTS, CONSTANT_SLOTS},
    {"c", BINDING_FLOATS, CONSTANT_BYTES / 16},
    {"i", BINDING_INTEGERS, 16},
    {"b", BINDING_BOOLEANS, 16},
    {"bump", BINDING_BUMP, 8},
    {"v", BINDING_INPUT, 32},
};

static span take_digits(span *text) {
    span digits = {text->start, 0};
    while (digits.length < text->length && isdigit((unsigned char)text->start[digits.length]))
        digits.length++;
    *text = span_after(*text, digits.length);
    return digits;
}

/* What is not spelled as a register is a name. */
static bool parse_target(span target, binding *parsed, problem *why) {
    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        span rest = target, index = {0};
        if (!span_take_prefix(&rest, registers[i].prefix))
            continue;
        span slot = take_digits(&rest);
        if (registers[i].kind == BINDING_CONSTANTS && span_take_prefix(&rest, "[")) {
            index = take_digits(&rest);
            if (!span_take_prefix(&rest, "]"))
                continue;
        }
        if (!slot.length || rest.length)
            continue;
        parsed->kind = registers[i].kind;
        parsed->has_register = index.start != NULL;
        return parse_u32(slot, 0, registers[i].count - 1, &parsed->slot, why) &&
               (!index.start ||
                parse_u32(index, 0, CONSTANT_BYTES / 16 - 1, &parsed->first_register, why));
    }
    return true;
}

static uint32_t take_stages(span *target) {
    for (weft_stage which = 0; which <= WEFT_STAGE_COMPUTE; which++) {
        span rest = *target;
        if (span_take_prefix(&rest, stage_prefix(which)) && span_take_prefix(&rest, ":")) {
            *target = rest;
            return 1u << which;
        }
    }
    return ~0u;
}

bool parse_binding(const char *text, binding *parsed, problem *why) {
    *parsed = (binding){.text = text};
    span value = span_of(text), target;
    span_split(&value, '=', &target);
    parsed->stages = take_stages(&target);
    if (!target.length || !value.length)
        return fail(why, "expected SLOT=VALUE, such as t0=albedo.dds or s0=linear,wrap");
    if (target.length >= sizeof parsed->target)
        return fail(why, "the name is longer than %zu bytes", sizeof parsed->target - 1);
    memcpy(parsed->target, target.start, target.length);
    parsed->value = value.start;
    return parse_target(target, parsed, why);
}

bool is_number_list(const char *text) {
    problem ignored;
    uint32_t bits;
    for (span rest = span_of(text), piece; span_split(&rest, ',', &piece);)
        if (!parse_component(piece, WEFT_TYPE_FLOAT, &bits, &ignored))
            return false;
    return true;
}

void note_unread_file(const binding *bound) {
    if (is_number_list(bound->value) || is_sampler_value(bound->value))
        return;
    span path = texture_spec_path(bound->value);
    note_named_file(bound->relative_to, path, data_file_kind(path));
}

void binding_release(binding *bound) {
    weft_texture_destroy(bound->texture);
    bound->texture = NULL;
    free(bound->constants.data);
    bound->constants = (blob){0};
}
