#include "option_values.h"

#include <ctype.h>

#include "common/system.h"
#include "job/vertices.h"
#include "options.h"
#include "script/script.h"

bool read_flag(const char *text, void *field, diagnostic *why) {
    *(bool *)field = true;
    return !text || fail(why, "it takes no value");
}

bool read_text(const char *text, void *field, diagnostic *why) {
    *(const char **)field = text;
    return *text || fail(why, "the value is empty");
}

bool read_list(const char *text, void *field, diagnostic *why) {
    text_list *list = field;
    const char **items = realloc(list->items, (list->count + 1) * sizeof *items);
    if (!items)
        return fail_memory(why);
    list->items = items;
    return read_text(text, &items[list->count++], why);
}

bool read_define(const char *text, void *field, diagnostic *why) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    if (!length || isdigit((unsigned char)*text) || !strchr("=(", text[length]) ||
        strpbrk(text, "\r\n"))
        return fail(why, "expected NAME or NAME=VALUE on one line, not '%s'", text);
    return read_list(text, field, why);
}

bool read_folder(const char *text, void *field, diagnostic *why) {
    file_identity identity;
    if (!identify_file(text, &identity) || identity.is_regular)
        return fail(why, "there is no folder '%s'", text);
    return read_list(text, field, why);
}

bool read_count(const char *text, void *field, diagnostic *why) {
    return parse_u32(span_of(text), 1, UINT32_MAX, field, why);
}

bool read_index(const char *text, void *field, diagnostic *why) {
    return parse_u32(span_of(text), 0, UINT32_MAX, field, why);
}

/* A, A-B or A-. */
bool read_range(const char *text, void *field, diagnostic *why) {
    uint32_t *range = field;
    text_span last = span_of(text), first;
    span_split(&last, '-', &first);
    if (!parse_u32(first, 1, UINT32_MAX, &range[0], why))
        return false;
    range[1] = last.start ? 0 : range[0];
    return !last.length || parse_u32(last, range[0], UINT32_MAX, &range[1], why);
}

bool read_number(const char *text, void *field, diagnostic *why) {
    return parse_unsigned(span_of(text), 0, UINT64_MAX, field, why);
}

bool read_real(const char *text, void *field, diagnostic *why) {
    return parse_double(span_of(text), field, why) &&
           (*(double *)field >= 0 || fail(why, "expected a number that is not negative"));
}

bool read_size(const char *text, void *field, diagnostic *why) {
    return parse_u32_list(span_of(text), 'x', 2, 2, 1, field, why);
}

bool read_point(const char *text, void *field, diagnostic *why) {
    return parse_u32_list(span_of(text), ',', 2, 2, 0, field, why);
}

bool read_thread(const char *text, void *field, diagnostic *why) {
    return parse_u32_list(span_of(text), ',', 1, 3, 0, field, why);
}

bool read_primitive(const char *text, void *field, diagnostic *why) {
    uint32_t *coords = field;
    text_span rest = span_of(text), id;
    span_split(&rest, ',', &id);
    if (!span_is(rest, "constants"))
        return parse_u32_list(span_of(text), ',', 1, 2, 0, coords, why);
    coords[1] = WEFT_TRACE_PATCH_CONSTANTS;
    return parse_u32(id, 0, UINT32_MAX, coords, why);
}

bool read_groups(const char *text, void *field, diagnostic *why) {
    uint32_t *groups = field;
    groups[1] = groups[2] = 1;
    return parse_u32_list(span_of(text), ',', 1, 3, 0, groups, why);
}

bool read_format(const char *text, void *field, diagnostic *why) {
    return parse_format(span_of(text), field, why);
}

bool read_file_type(const char *text, void *field, diagnostic *why) {
    static const char *const names[] = {[WEFT_FILE_DDS] = "dds",
                                        [WEFT_FILE_PNG] = "png",
                                        [WEFT_FILE_EXR] = "exr",
                                        [WEFT_FILE_NPY] = "npy"};
    uint32_t index;
    if (!parse_choice(span_of(text), names, COUNT_OF(names), "file type", &index, why))
        return false;
    *(weft_file_type *)field = (weft_file_type)index;
    return true;
}

bool read_topology(const char *text, void *field, diagnostic *why) {
    return parse_topology(span_of(text), field, why);
}

bool read_link(const char *text, void *field, diagnostic *why) {
    static const char *const names[] = {
        [WEFT_LINK_REGISTER] = "register", [WEFT_LINK_SEMANTIC] = "semantic"};
    uint32_t index;
    if (!parse_choice(span_of(text), names, COUNT_OF(names), "mode", &index, why))
        return false;
    *(weft_link_mode *)field = (weft_link_mode)index;
    return true;
}

bool read_state(const char *text, void *field, diagnostic *why) {
    return parse_render_state(span_of(text), field, why);
}

bool read_isa(const char *text, void *field, diagnostic *why) {
    const char *names[16];
    uint32_t count = 0, index;
    while (count < COUNT_OF(names) && (names[count] = weft_isa_name((weft_isa)count)))
        count++;
    if (!parse_choice(span_of(text), names, count, "instruction set", &index, why))
        return false;
    *(weft_isa *)field = (weft_isa)index;
    return true;
}

/* A number that may end in K, M, G or T, each `step` times the one before. */
static bool read_scaled(const char *text, uint64_t step, uint64_t *value, diagnostic *why) {
    static const char suffixes[] = "KMGT";
    text_span digits = span_of(text);
    const char *suffix =
        digits.length ? strchr(suffixes, toupper((unsigned char)text[digits.length - 1])) : NULL;
    uint64_t scale = 1;
    for (const char *at = suffixes; suffix && at <= suffix; at++)
        scale *= step;
    digits.length -= suffix != NULL;
    if (!parse_unsigned(digits, 1, UINT64_MAX / scale, value, why))
        return false;
    *value *= scale;
    return true;
}

bool read_steps(const char *text, void *field, diagnostic *why) {
    return read_scaled(text, 1000, field, why);
}

bool read_bytes(const char *text, void *field, diagnostic *why) {
    return read_scaled(text, 1024, field, why);
}
