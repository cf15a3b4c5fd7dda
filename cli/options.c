#include "options.h"

#include "common/nearest_name.h"
#include "common/values.h"
#include "option_values.h"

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
