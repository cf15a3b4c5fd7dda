#include "job/binding.h"

#define CHOOSE(text, names, what, index) \
    parse_choice(text, names, COUNT_OF(names), what, index, why)

static const char *const filters[] = {"point", "linear", "anisotropic"};
static const char *const address_modes[] = {NULL,    "wrap",   "mirror",
                                            "clamp", "border", "mirror_once"};
static const char *const comparisons[] = {NULL,        "never",         "less",
                                          "equal",     "less_equal",    "greater",
                                          "not_equal", "greater_equal", "always"};

const char *address_mode_name(weft_address mode) {
    return address_modes[mode ? mode : WEFT_ADDRESS_CLAMP];
}

const char *compare_name(weft_compare compare) {
    return comparisons[compare ? compare : WEFT_COMPARE_LESS_EQUAL];
}

bool parse_address(text_span text, weft_address *address, diagnostic *why) {
    uint32_t index;
    if (!CHOOSE(text, address_modes, "address mode", &index))
        return false;
    *address = (weft_address)index;
    return true;
}

bool parse_compare(text_span text, weft_compare *compare, diagnostic *why) {
    uint32_t index;
    if (!CHOOSE(text, comparisons, "comparison", &index))
        return false;
    *compare = (weft_compare)index;
    return true;
}

bool parse_filter_part(text_span text, uint32_t linear_bit, weft_sampler *sampler,
                       diagnostic *why) {
    enum { POINT, LINEAR, NONE };
    static const char *const names[] = {"point", "linear", "none"};
    bool is_mip = linear_bit == WEFT_FILTER_MIP_LINEAR;
    uint32_t index;
    if (!parse_choice(text, names, COUNT_OF(names) - !is_mip, "filter", &index, why))
        return false;
    if (is_mip)
        sampler->no_mipmaps = index == NONE;
    if (index == LINEAR)
        sampler->filter |= linear_bit;
    else
        sampler->filter &= ~(linear_bit | (is_mip ? 0 : ANISOTROPIC_BIT));
    return true;
}

static bool parse_switch(text_span text, const char *off, const char *on, bool *value,
                         diagnostic *why) {
    const char *const names[] = {off, on};
    uint32_t index;
    if (!CHOOSE(text, names, "value", &index))
        return false;
    *value = index;
    return true;
}

static bool parse_flag(text_span text, bool *value, diagnostic *why) {
    if (span_is(text, "true") || span_is(text, "false"))
        return parse_switch(text, "false", "true", value, why);
    return parse_switch(text, "0", "1", value, why);
}

static bool parse_border(text_span text, float *border, diagnostic *why) {
    size_t count = 0;
    for (text_span piece; count < 4 && span_split(&text, ':', &piece);)
        if (!parse_float(piece, &border[count++], why))
            return false;
    return (count == 4 && !text.start) || fail(why, "expected R:G:B:A");
}

static bool parse_reduction(text_span text, weft_sampler *sampler, diagnostic *why) {
    static const char *const names[] = {"average", "min", "max"};
    static const uint32_t bits[] = {0, WEFT_FILTER_MINIMUM, WEFT_FILTER_MAXIMUM};
    uint32_t index;
    if (!CHOOSE(text, names, "reduction", &index))
        return false;
    sampler->filter = (sampler->filter & ~(uint32_t)REDUCTION_BITS) | bits[index];
    return true;
}

// clang-format off
enum {
    KEY_MIN, KEY_MAG, KEY_MIP, KEY_U, KEY_V, KEY_W, KEY_BIAS, KEY_MINLOD, KEY_MAXLOD,
    KEY_MAXMIPLEVEL, KEY_ANISO, KEY_BORDER, KEY_COMPARE, KEY_REDUCE, KEY_SRGB, KEY_RULES, KEY_POINT,
    KEY_FETCH4
};
static const char *const keys[] = {
    "min", "mag", "mip", "u", "v", "w", "bias", "minlod", "maxlod",
    "maxmiplevel", "aniso", "border", "compare", "reduce", "srgb", "rules", "point",
    "fetch4"
};
// clang-format on

static bool parse_value(uint32_t key, text_span value, weft_sampler *sampler, diagnostic *why) {
    switch (key) {
    case KEY_MIN:
        return parse_filter_part(value, WEFT_FILTER_MIN_LINEAR, sampler, why);
    case KEY_MAG:
        return parse_filter_part(value, WEFT_FILTER_MAG_LINEAR, sampler, why);
    case KEY_MIP:
        return parse_filter_part(value, WEFT_FILTER_MIP_LINEAR, sampler, why);
    case KEY_U:
    case KEY_V:
    case KEY_W:
        return parse_address(value, &sampler->address[key - KEY_U], why);
    case KEY_BIAS:
        return parse_float(value, &sampler->lod_bias, why);
    case KEY_MINLOD:
        sampler->has_min_lod = true;
        return parse_float(value, &sampler->min_lod, why);
    case KEY_MAXLOD:
        sampler->has_max_lod = true;
        return parse_float(value, &sampler->max_lod, why);
    case KEY_MAXMIPLEVEL:
        return parse_u32(value, 0, UINT32_MAX, &sampler->max_mip_level, why);
    case KEY_ANISO:
        return parse_u32(value, 1, WEFT_MAX_ANISOTROPY, &sampler->max_anisotropy, why);
    case KEY_BORDER:
        return parse_border(value, sampler->border, why);
    case KEY_COMPARE:
        return parse_compare(value, &sampler->compare, why);
    case KEY_REDUCE:
        return parse_reduction(value, sampler, why);
    case KEY_SRGB:
        return parse_flag(value, &sampler->srgb, why);
    case KEY_FETCH4:
        return parse_flag(value, &sampler->fetch4, why);
    case KEY_RULES:
        return parse_switch(value, "hardware", "reference", &sampler->reference_rules, why);
    default:
        return parse_switch(value, "round", "truncate", &sampler->truncate_point, why);
    }
}

static bool parse_piece(text_span piece, bool is_first, weft_sampler *sampler, diagnostic *why) {
    text_span value = piece, key;
    span_split(&value, '=', &key);
    if (!value.start && is_first) {
        bool ok = parse_address(piece, &sampler->address[0], why);
        sampler->address[1] = sampler->address[2] = sampler->address[0];
        return ok;
    }
    uint32_t index;
    if (!CHOOSE(key, keys, "key", &index))
        return false;
    if (!value.start)
        return fail(why, "%s needs a value", keys[index]);
    return parse_value(index, value, sampler, why) ||
           fail(why, "%s: %s", keys[index], why->error.message);
}

/* Adds a hint to the message where `text` belongs somewhere else. Always false. */
static bool add_filter_hint(text_span text, diagnostic *why) {
    weft_address mode;
    diagnostic ignored;
    if (parse_address(text, &mode, &ignored))
        return fail(why, "the filter comes first, as in linear," SPAN_FORMAT, SPAN_ARGUMENTS(text));
    if (memchr(text.start, '.', text.length) && !memchr(text.start, '=', text.length))
        return fail(why, "%s. A texture is bound to t#, in models 1 to 3 too", why->error.message);
    return false;
}

bool parse_sampler(const char *text, weft_sampler *sampler, diagnostic *why) {
    static const uint32_t bits[] = {WEFT_FILTER_POINT, WEFT_FILTER_LINEAR, WEFT_FILTER_ANISOTROPIC};
    text_span rest = span_of(text), piece;
    uint32_t index;
    span_split(&rest, ',', &piece);
    if (!CHOOSE(piece, filters, "filter", &index))
        return add_filter_hint(piece, why);
    *sampler = (weft_sampler){.filter = bits[index]};
    for (bool is_first = true; span_split(&rest, ',', &piece); is_first = false)
        if (!parse_piece(piece, is_first, sampler, why))
            return false;
    if (sampler->compare && sampler->filter & REDUCTION_BITS)
        return fail(why, "a sampler cannot both compare and reduce");
    if (sampler->compare)
        sampler->filter |= WEFT_FILTER_COMPARISON;
    return true;
}

bool is_sampler_value(const char *text) {
    text_span first = {text, strcspn(text, ",")};
    for (size_t i = 0; i < COUNT_OF(filters); i++)
        if (span_is_any_case(first, filters[i]))
            return true;
    return false;
}
