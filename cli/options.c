#include "options.h"

#include <ctype.h>

#include "common/nearest_name.h"
#include "common/system.h"
#include "job/vertices.h"
#include "script/script.h"

/* Reads an option's value into its field. */
typedef bool reader(const char *text, void *field, diagnostic *why);

static bool read_flag(const char *text, void *field, diagnostic *why) {
    *(bool *)field = true;
    return !text || fail(why, "it takes no value");
}

static bool read_text(const char *text, void *field, diagnostic *why) {
    *(const char **)field = text;
    return *text || fail(why, "the value is empty");
}

static bool read_list(const char *text, void *field, diagnostic *why) {
    text_list *list = field;
    const char **items = realloc(list->items, (list->count + 1) * sizeof *items);
    if (!items)
        return fail_memory(why);
    list->items = items;
    return read_text(text, &items[list->count++], why);
}

static bool read_define(const char *text, void *field, diagnostic *why) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    if (!length || isdigit((unsigned char)*text) || !strchr("=(", text[length]) ||
        strpbrk(text, "\r\n"))
        return fail(why, "expected NAME or NAME=VALUE on one line, not '%s'", text);
    return read_list(text, field, why);
}

static bool read_folder(const char *text, void *field, diagnostic *why) {
    file_identity identity;
    if (!identify_file(text, &identity) || identity.is_regular)
        return fail(why, "there is no folder '%s'", text);
    return read_list(text, field, why);
}

static bool read_count(const char *text, void *field, diagnostic *why) {
    return parse_u32(span_of(text), 1, UINT32_MAX, field, why);
}

static bool read_index(const char *text, void *field, diagnostic *why) {
    return parse_u32(span_of(text), 0, UINT32_MAX, field, why);
}

/* A, A-B or A-. */
static bool read_range(const char *text, void *field, diagnostic *why) {
    uint32_t *range = field;
    text_span last = span_of(text), first;
    span_split(&last, '-', &first);
    if (!parse_u32(first, 1, UINT32_MAX, &range[0], why))
        return false;
    range[1] = last.start ? 0 : range[0];
    return !last.length || parse_u32(last, range[0], UINT32_MAX, &range[1], why);
}

static bool read_number(const char *text, void *field, diagnostic *why) {
    return parse_unsigned(span_of(text), 0, UINT64_MAX, field, why);
}

static bool read_real(const char *text, void *field, diagnostic *why) {
    return parse_double(span_of(text), field, why) &&
           (*(double *)field >= 0 || fail(why, "expected a number that is not negative"));
}

static bool read_size(const char *text, void *field, diagnostic *why) {
    return parse_u32_list(span_of(text), 'x', 2, 2, 1, field, why);
}

static bool read_point(const char *text, void *field, diagnostic *why) {
    return parse_u32_list(span_of(text), ',', 2, 2, 0, field, why);
}

static bool read_thread(const char *text, void *field, diagnostic *why) {
    return parse_u32_list(span_of(text), ',', 1, 3, 0, field, why);
}

static bool read_primitive(const char *text, void *field, diagnostic *why) {
    uint32_t *coords = field;
    text_span rest = span_of(text), id;
    span_split(&rest, ',', &id);
    if (!span_is(rest, "constants"))
        return parse_u32_list(span_of(text), ',', 1, 2, 0, coords, why);
    coords[1] = WEFT_TRACE_PATCH_CONSTANTS;
    return parse_u32(id, 0, UINT32_MAX, coords, why);
}

static bool read_groups(const char *text, void *field, diagnostic *why) {
    uint32_t *groups = field;
    groups[1] = groups[2] = 1;
    return parse_u32_list(span_of(text), ',', 1, 3, 0, groups, why);
}

static bool read_format(const char *text, void *field, diagnostic *why) {
    return parse_format(span_of(text), field, why);
}

static bool read_file_type(const char *text, void *field, diagnostic *why) {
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

static bool read_topology(const char *text, void *field, diagnostic *why) {
    return parse_topology(span_of(text), field, why);
}

static bool read_link(const char *text, void *field, diagnostic *why) {
    static const char *const names[] = {
        [WEFT_LINK_REGISTER] = "register", [WEFT_LINK_SEMANTIC] = "semantic"};
    uint32_t index;
    if (!parse_choice(span_of(text), names, COUNT_OF(names), "mode", &index, why))
        return false;
    *(weft_link_mode *)field = (weft_link_mode)index;
    return true;
}

static bool read_state(const char *text, void *field, diagnostic *why) {
    return parse_render_state(span_of(text), field, why);
}

static bool read_isa(const char *text, void *field, diagnostic *why) {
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

static bool read_steps(const char *text, void *field, diagnostic *why) {
    return read_scaled(text, 1000, field, why);
}

static bool read_bytes(const char *text, void *field, diagnostic *why) {
    return read_scaled(text, 1024, field, why);
}

typedef struct option_row {
    const char *name;
    char letter;
    const char *value_name; /* NULL for a flag */
    reader *read;
    size_t offset;
    const char *help;
} option_row;

#define OPTION_ROW(id, name, letter, value_name, kind, field, help) \
    {name, letter, value_name, read_##kind, offsetof(options, field), help},
static const option_row rows[] = {CLI_OPTIONS(OPTION_ROW)};

const char *option_name(option_id id) {
    return rows[id].name;
}

short_string option_spelling(option_id id) {
    return rows[id].letter ? string_printf("-%c", rows[id].letter)
                           : string_printf("--%s", rows[id].name);
}

/* Takes apart --name, --name=value, -x and -xvalue. OPTION_COUNT if there is no such option. */
static option_id find_option(const char *argument, const char **value) {
    text_span rest = span_of(argument), name = {0};
    bool is_long = span_take_prefix(&rest, "--") && span_split(&rest, '=', &name);
    *value = is_long ? rest.start : argument[2] ? argument + 2 : NULL;
    option_id id = 0;
    while (id < OPTION_COUNT &&
           !(is_long ? span_is(name, rows[id].name) : argument[1] == rows[id].letter))
        id++;
    return id;
}

/* `id` is what find_option made of the argument. */
static bool refuse_option(const char *argument, option_id id, uint64_t accepted, diagnostic *why) {
    if (id != OPTION_COUNT && argument[1] == '-')
        return fail(why, "unknown option '%s' for this command", argument);
    const char *name = argument + strspn(argument, "-");
    nearest_name nearest = {.word = {name, strcspn(name, "=")}};
    for (option_id other = 0; other < OPTION_COUNT; other++)
        offer_name(&nearest, accepted >> other & 1 ? rows[other].name : NULL);
    return nearest.name[0]
               ? fail(why, "unknown option '%s'; did you mean '--%s'?", argument, nearest.name)
               : fail(why, "unknown option '%s'", argument);
}

static bool set_option(options *parsed, option_id id, const char *value, diagnostic *why) {
    parsed->given |= (uint64_t)1 << id;
    return rows[id].read(value, (char *)parsed + rows[id].offset, why);
}

bool options_parse(options *parsed, uint64_t accepted, size_t count, const char *const *arguments,
                   diagnostic *why) {
    bool only_files = false;
    if (!(parsed->in_order = calloc(count + 1, sizeof *parsed->in_order)))
        return fail_memory(why);
    for (size_t i = 0; i < count; i++) {
        const char *argument = arguments[i], *value;
        if (only_files || argument[0] != '-' || !argument[1]) {
            if (!read_list(argument, &parsed->files, why))
                return false;
            continue;
        }
        if (strcmp(argument, "--") == 0) {
            only_files = true;
            continue;
        }
        option_id id = find_option(argument, &value);
        if (id == OPTION_COUNT || !(accepted >> id & 1))
            return refuse_option(argument, id, accepted, why);
        if (rows[id].value_name && !value) {
            if (++i == count)
                return fail(why, "%s needs a value: %s", argument, rows[id].value_name);
            value = arguments[i];
        }
        parsed->in_order[parsed->count++] = (given_option){id, value};
        if (!set_option(parsed, id, value, why))
            return fail(why, "--%s: %s", rows[id].name, why->error.message);
    }
    return true;
}

static bool read_variable(options *parsed, option_id id, const char *name, diagnostic *why) {
    const char *value = getenv(name);
    if (!value || !*value || parsed->given >> id & 1)
        return true;
    return set_option(parsed, id, value, why) || fail(why, "%s: %s", name, why->error.message);
}

bool options_read_environment(options *parsed, diagnostic *why) {
    const char *jit = getenv("WEFT_JIT");
    uint32_t wants_jit = 1;
    if (jit && *jit && !parse_u32(span_of(jit), 0, 1, &wants_jit, why))
        return fail(why, "WEFT_JIT: expected 0 or 1, not '%s'", jit);
    parsed->context.no_jit |= !wants_jit;
    return read_variable(parsed, OPTION_THREADS, "WEFT_THREADS", why) &&
           read_variable(parsed, OPTION_ISA, "WEFT_ISA", why);
}

bool options_single_output(const options *parsed, const char **path, diagnostic *why) {
    *path = parsed->outputs.count ? parsed->outputs.items[0] : "-";
    return parsed->outputs.count <= 1 || fail(why, "-o is given more than once");
}

bool options_check_stdout(const options *parsed, const char *results, diagnostic *why) {
    const char *user = results ? results : parsed->probes.count ? "--probe" : NULL;
    for (size_t i = 0; i < parsed->outputs.count; i++) {
        if (!is_dash(parsed->outputs.items[i]))
            continue;
        if (user)
            return fail(why, "-o needs a file, since stdout is taken by %s", user);
        user = "an earlier -o";
    }
    bool has_page = parsed->html && is_dash(parsed->html);
    if (parsed->json + has_page + (parsed->probes.count > 0) > 1)
        return fail(why, "only one of --json, --probe and `--html -` can have stdout");
    return true;
}

bool options_refuse(const options *parsed, uint64_t unwanted, const char *reason, diagnostic *why) {
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if ((parsed->given & unwanted) >> id & 1)
            return fail(why, "--%s %s", rows[id].name, reason);
    return true;
}

void options_release(options *parsed) {
    free(parsed->in_order);
    free(parsed->files.items);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (rows[id].read == read_list || rows[id].read == read_define ||
            rows[id].read == read_folder)
            free(((text_list *)((char *)parsed + rows[id].offset))->items);
    *parsed = (options){0};
}

void options_print(uint64_t accepted, const char *const *own_help) {
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const option_row *row = &rows[id];
        if (!(accepted >> id & 1))
            continue;
        char letter[] = {'-', row->letter, ',', 0}, spelling[64];
        snprintf(spelling, sizeof spelling, "--%s %s", row->name,
                 row->value_name ? row->value_name : "");
        printf("  %3s %-21s %s\n", row->letter ? letter : "", spelling,
               own_help && own_help[id] ? own_help[id] : row->help);
    }
}
