#include "diff_report.h"

#include <ctype.h>

#include "diff/json.h"
#include "trace_text.h"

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

/* Repeats every option that decides the values, for one round and one invocation. */
static char *reproducing_command(const options *given, const difference *first) {
    command_line line = {0};
    add_argument(&line, "weft ", "diff");
    for (int which = 0; which < SIDES; which++) {
        const char *path = given->files.items[which];
        add_argument(&line, path[0] == '-' && path[1] ? " ./" : " ", path);
    }
    const uint64_t deciding = OPTION(BIND) | OPTION(SIZE) | OPTION(TOLERANCE) | OPTION(IGNORE) |
                              OPTION(STATE) | OPTION(STEP_BUDGET) | OPTION(LINK) | HLSL_OPTIONS;
    for (const given_option *it = given->in_order; it < given->in_order + given->count; it++)
        if (deciding >> it->id & 1)
            add_argument(&line, string_printf(" %s ", option_spelling(it->id).text).text,
                         it->value);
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

static bool share_a_row(const diff_channel *a, const diff_channel *b) {
    return strcmp(a->name.text, b->name.text) == 0 && a->is_ignored == b->is_ignored &&
           !a->compared == !b->compared && a->differing == b->differing &&
           a->largest_absolute == b->largest_absolute && a->largest_ulps == b->largest_ulps &&
           memcmp(a->is_written, b->is_written, sizeof a->is_written) == 0;
}

static void print_tally(const diff_result *found, const diff_channel *channel) {
    if (!channel->compared)
        printf("not compared");
    else if (!channel->differing)
        printf("equal%s", channel->largest_ulps ? " within the tolerance" : "");
    else
        printf("differs in %" PRIu64 " %s%s", channel->differing,
               channel->is_uav ? "round" : "invocation", plural(channel->differing));
    if (channel->largest_ulps)
        printf(", by up to %g", channel->largest_absolute);
    if (channel->is_written[0] != channel->is_written[1]) {
        printf(": written only by ");
        print_untrusted(stdout, found->shaders[channel->is_written[1]].path);
    }
    printf("%s\n", channel->is_ignored ? " (ignored)" : "");
}

/* Neighbouring channels with the same tally share a row. Most shaders never discard, so discards
 * and emits have one only if they differ. */
static void print_channels(const diff_result *found) {
    const diff_channel *end = found->channels + found->channel_count;
    size_t width = 0;
    for (const diff_channel *it = found->channels; it < end; it++)
        width = MAX(width, strlen(it->name.text) + (it->component ? strlen(".xyzw") : 0));
    for (const diff_channel *it = found->channels, *next; it < end; it = next) {
        short_string label = string_printf("%s%s", it->name.text, it->component ? "." : "");
        for (next = it; next == it || (next < end && it->component && share_a_row(it, next));
             next++)
            string_append(&label, "%.1s", &next->component);
        if (!it->component && !it->is_uav && !it->differing)
            continue;
        print_untrusted(stdout, string_printf("  %-*s  ", (int)width, label.text).text);
        print_tally(found, it);
    }
}

static void print_diverging_step(const diverging_step *found, const char *path, bool is_by_value) {
    printf("  ");
    print_untrusted(stdout, path);
    if (!found->step) {
        printf(": nothing\n");
        return;
    }
    const weft_instruction *instruction = found->step->instruction;
    printf(", line %" PRIu32 ", step %" PRIu64 ": ", instruction->line, found->step->number);
    print_untrusted(stdout, instruction->text);
    if (instruction->source_line) {
        printf("\n    from ");
        print_untrusted(stdout, instruction->source_file);
        printf(":%" PRIu32, instruction->source_line);
    }
    for (size_t i = 0; i < found->step->writes.count; i++)
        printf("\n    %s", value_text(&found->step->writes.items[i]).text);
    if (is_by_value)
        printf(found->is_unmatched ? ", with a value that the other shader never computes"
                                   : "\n    (the last step: no value on the way to it stands out)");
    putchar('\n');
}

static void print_divergence(const diff_result *found) {
    static const char *const headings[] = {
        [DIVERGES_UNKNOWN] = "it could not be followed back to an instruction",
        [DIVERGES_IN_INSTRUCTIONS] = "it goes back to where they execute different instructions:",
        [DIVERGES_IN_RESULTS] = "it goes back to where one instruction has different results:",
        [DIVERGES_BY_VALUE] =
            "their instructions do not pair up; by value, it seems to go back to:"};
    const divergence *cause = &found->first.divergence;
    puts(headings[cause->kind]);
    for (int which = 0; which < SIDES && cause->kind != DIVERGES_UNKNOWN; which++)
        print_diverging_step(&cause->in[which], found->shaders[which].path,
                             cause->kind == DIVERGES_BY_VALUE);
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
    bool is_traceable = first->at.kind != AT_NONE;
    if (is_traceable)
        print_divergence(found);
    if (has_focus)
        return;
    printf("to repeat it%s:\n  ", is_traceable ? " (add --steps 1- to see both traces)" : "");
    print_untrusted(stdout, command);
    putchar('\n');
}

static bool has_ignored_difference(const diff_result *found) {
    for (size_t i = 0; i < found->channel_count; i++)
        if (found->channels[i].is_ignored && found->channels[i].differing)
            return true;
    return false;
}

static void print_result(const diff_result *found, const char *command, bool has_focus) {
    if (found->has_difference)
        printf("different: %" PRIu64 " of ", found->differing);
    else
        printf("equal%s%s: ", found->largest_ulps ? " within the tolerance" : "",
               has_ignored_difference(found) ? " but for what is ignored" : "");
    printf("%" PRIu64 " invocation%s in %" PRIu32 " round%s\n", found->compared,
           plural(found->compared), found->rounds, plural(found->rounds));
    print_channels(found);
    if (found->largest_ulps)
        printf("largest difference: %g absolute, %" PRIu32 " ULP\n", found->largest_absolute,
               found->largest_ulps);
    if (found->has_difference)
        print_first(found, command, has_focus);
}

static bool print_result_as_json(const diff_result *found, const char *command, diagnostic *why) {
    bool has_failed;
    json root = json_root(&has_failed);
    describe_diff(found, command, root);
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
