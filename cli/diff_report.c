#include "diff_report.h"

#include <ctype.h>

#include "explain/json.h"

/* Starts zeroed; `text` is NULL once memory has run out. Release it with free. */
typedef struct command_line {
    char *text;
    size_t length;
} command_line;

/* Appends `before`, and then `argument` as a POSIX shell must be given it. */
static void add_argument(command_line *line, const char *before, const char *argument) {
    bool is_plain = *argument;
    for (const char *at = argument; *at; at++)
        is_plain &= isalnum((unsigned char)*at) || strchr("%+,-./:=@_", *at);
    size_t room = strlen(before) + strlen("'\\''") * strlen(argument) + sizeof "''";
    char *text = line->length && !line->text ? NULL : realloc(line->text, line->length + room);
    if (!text) {
        free(line->text);
        *line = (command_line){NULL, 1};
        return;
    }
    size_t length =
        line->length + sprintf(text + line->length, "%s%s", before, is_plain ? "" : "'");
    for (const char *at = argument; *at; at++)
        length += sprintf(text + length, *at == '\'' ? "'\\'%c" : "%c", *at);
    length += sprintf(text + length, "%s", is_plain ? "" : "'");
    *line = (command_line){text, length};
}

static short_string exact_text(double value) {
    short_string brief = string_printf("%g", value);
    return strtod(brief.text, NULL) == value ? brief : string_printf("%.17g", value);
}

/* Repeats every option that decides the values, for one round and one invocation. */
static char *reproducing_command(const options *given, const difference *first) {
    command_line line = {0};
    add_argument(&line, "weft ", "diff");
    for (int which = 0; which < SIDES; which++) {
        const char *path = given->files.items[which];
        add_argument(&line, path[0] == '-' && path[1] ? " ./" : " ", path);
    }
    for (size_t i = 0; i < given->bindings.count; i++)
        add_argument(&line, " -b ", given->bindings.items[i]);
    if (given->profile)
        add_argument(&line, " --profile ", given->profile);
    if (given->entry)
        add_argument(&line, " --entry ", given->entry);
    if (given->given & OPTION(SIZE))
        add_argument(&line, " --size ",
                     string_printf("%" PRIu32 "x%" PRIu32, given->size[0], given->size[1]).text);
    if (given->given & OPTION(TOLERANCE))
        add_argument(&line, " --tolerance ", exact_text(given->tolerance).text);
    if (given->given & OPTION(STEP_BUDGET))
        add_argument(&line, " --step-budget ",
                     string_printf("%" PRIu64, given->context.step_budget).text);
    if (given->link == WEFT_LINK_SEMANTIC)
        add_argument(&line, " --link ", "semantic");
    add_argument(&line, " --seed ", string_printf("%" PRIu64, first->seed).text);
    if (first->at.kind == AT_NONE)
        add_argument(&line, " --rounds ", "1");
    else if (first->at.kind == AT_VERTEX)
        add_argument(&line, " --vertex ", string_printf("%" PRIu32, first->at.coords[0]).text);
    else
        add_argument(
            &line, first->at.kind == AT_PIXEL ? " --pixel " : " --primitive ",
            string_printf("%" PRIu32 ",%" PRIu32, first->at.coords[0], first->at.coords[1]).text);
    return line.text;
}

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void print_first(const diff_result *found, const char *command, bool has_focus) {
    const difference *first = &found->first;
    printf("first: with seed %" PRIu64 "%s%s, ", first->seed,
           first->at.kind != AT_NONE ? ", at " : "",
           first->at.kind != AT_NONE ? invocation_text(first->at).text : "");
    print_untrusted(stdout, first->what.text);
    printf(" is\n");
    int width = (int)MAX(strlen(first->values[0].text), strlen(first->values[1].text));
    for (int which = 0; which < SIDES; which++) {
        printf("  %-*s  in ", width, first->values[which].text);
        print_untrusted(stdout, found->shaders[which].path);
        putchar('\n');
    }
    if (has_focus)
        return;
    printf("%s:\n  ", first->at.kind != AT_NONE ? "to see both traces" : "to repeat it");
    print_untrusted(stdout, command);
    putchar('\n');
}

static void print_result(const diff_result *found, const char *command, bool has_focus) {
    if (found->has_difference)
        printf("different: %" PRIu64 " of ", found->differing);
    else
        printf("equal%s: ", found->largest_ulps ? " within the tolerance" : "");
    printf("%" PRIu64 " invocation%s in %" PRIu32 " round%s\n", found->compared,
           plural(found->compared), found->rounds, plural(found->rounds));
    if (found->largest_ulps)
        printf("largest difference: %g absolute, %" PRIu32 " ULP\n", found->largest_absolute,
               found->largest_ulps);
    if (found->has_difference)
        print_first(found, command, has_focus);
}

static void describe_first(const difference *first, json object, const char *command) {
    json_string(object, "seed", string_printf("%" PRIu64, first->seed).text); /* It has 64 bits. */
    if (first->at.kind != AT_NONE)
        describe_invocation(object, first->at);
    json_string(object, "what", first->what.text);
    json values = json_array(object, "values");
    for (int which = 0; which < SIDES; which++)
        json_string(values, NULL, first->values[which].text);
    json_string(object, "command", command);
}

static bool print_result_as_json(const diff_result *found, const char *command, diagnostic *why) {
    bool has_failed;
    json root = json_root(&has_failed);
    json_bool(root, "equal", !found->has_difference);
    json_number(root, "rounds", found->rounds);
    json_number(root, "endless_rounds", found->endless_rounds);
    json_number(root, "invocations", (double)found->compared);
    json_number(root, "differing", (double)found->differing);
    json_number(root, "discarded", (double)found->discarded);
    json_number(root, "largest_absolute", found->largest_absolute);
    json_number(root, "largest_ulps", found->largest_ulps);
    if (found->has_difference)
        describe_first(&found->first, json_object(root, "first"), command);
    else
        json_null(root, "first");
    json shaders = json_array(root, "shaders");
    for (const diff_shader *one = found->shaders; one < found->shaders + SIDES; one++) {
        json object = json_object(shaders, NULL);
        json_string(object, "path", one->path);
        json_string(object, "profile", one->profile);
        json_components(object, "unexecuted_lines", one->unexecuted_lines, one->unexecuted_count,
                        WEFT_TYPE_UINT);
    }
    return print_json(root, true, why);
}

bool report_diff(const options *given, const diff_result *found, diagnostic *why) {
    char *command = reproducing_command(given, &found->first);
    if (!command)
        return fail_memory(why);
    bool ok = true;
    if (given->json)
        ok = print_result_as_json(found, command, why);
    else
        print_result(found, command, given->given & INVOCATION_OPTIONS);
    free(command);
    return ok;
}
