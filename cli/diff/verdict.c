/* Telling what the comparison found. */
#include <ctype.h>

#include "diff/comparison.h"
#include "explain/json.h"
#include "values.h"

enum { LISTED_RANGES = 8 };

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

static phrase spell_exactly(double value) {
    phrase brief = phrase_of("%g", value);
    return strtod(brief.text, NULL) == value ? brief : phrase_of("%.17g", value);
}

/* Repeats every option that decides the values, for one round and one invocation. */
static char *reproducing_command(const comparison *self) {
    const options *given = self->work.given;
    const difference *first = &self->found.first;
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
                     phrase_of("%" PRIu32 "x%" PRIu32, self->width, self->height).text);
    if (given->given & OPTION(TOLERANCE))
        add_argument(&line, " --tolerance ", spell_exactly(given->tolerance).text);
    if (given->given & OPTION(STEP_BUDGET))
        add_argument(&line, " --step-budget ",
                     phrase_of("%" PRIu64, given->context.step_budget).text);
    add_argument(&line, " --seed ", phrase_of("%" PRIu64, first->seed).text);
    if (!first->has_place)
        add_argument(&line, " --rounds ", "1");
    else if (self->kind == AT_VERTEX)
        add_argument(&line, " --vertex ", phrase_of("%" PRIu32, first->place[0]).text);
    else
        add_argument(&line, " --pixel ",
                     phrase_of("%" PRIu32 ",%" PRIu32, first->place[0], first->place[1]).text);
    return line.text;
}

/* An `endif` after a `break` is never reached, and does nothing either. */
static bool is_unexecuted(const side *one, uint32_t index) {
    static const char *const markers[] = {"end", "else", "case", "default", "nop"};
    const char *text = weft_listing_instruction(one->listing, index)->text;
    return one->reach[index] == WEFT_REACH_MISSED &&
           !starts_with_any(text, markers, COUNT_OF(markers));
}

static void warn_of_unexecuted(const side *one) {
    uint32_t count = one->shader->info->instructions, missed = 0, ranges = 0;
    phrase lines = {0};
    for (uint32_t first = 0, end; first < count; first = end + 1) {
        for (end = first; end < count && is_unexecuted(one, end);)
            end++;
        missed += end - first;
        if (end == first || ++ranges > LISTED_RANGES)
            continue;
        phrase_add(&lines, "%s%" PRIu32, ranges > 1 ? ", " : "",
                   weft_listing_instruction(one->listing, first)->line);
        if (end - first > 1)
            phrase_add(&lines, "-%" PRIu32, weft_listing_instruction(one->listing, end - 1)->line);
    }
    if (missed)
        warn(one->shader->path,
             "%" PRIu32 " instruction%s never executed, so nothing is known of line%s %s%s; "
             "reach %s with -b or more --rounds",
             missed, missed > 1 ? "s were" : " was", missed > 1 ? "s" : "", lines.text,
             ranges > LISTED_RANGES ? " and more" : "", missed > 1 ? "them" : "it");
}

void warn_of_blind_spots(const comparison *self) {
    const findings *found = &self->found;
    for (int which = 0; which < SIDES && !self->has_focus; which++)
        warn_of_unexecuted(&self->sides[which]);
    if (found->endless_rounds)
        warn(NULL,
             "in %" PRIu32
             " of the rounds both shaders outran --step-budget, which ended the round",
             found->endless_rounds);
    if (found->compared && found->discarded == found->compared)
        warn(NULL, "both shaders discarded every pixel, so no outputs were compared");
}

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void print_first(const comparison *self, const char *command) {
    const difference *first = &self->found.first;
    printf("first: with seed %" PRIu64 "%s%s, ", first->seed, first->has_place ? ", at " : "",
           first->has_place ? spell_invocation(self->kind, first->place).text : "");
    print_untrusted(stdout, first->what.text);
    printf(" is\n");
    int width = (int)MAX(strlen(first->values[0].text), strlen(first->values[1].text));
    for (int which = 0; which < SIDES; which++) {
        printf("  %-*s  in ", width, first->values[which].text);
        print_untrusted(stdout, self->sides[which].shader->path);
        putchar('\n');
    }
    if (self->has_focus)
        return;
    printf("%s:\n  ", first->has_place ? "to see both traces" : "to repeat it");
    print_untrusted(stdout, command);
    putchar('\n');
}

static void print_findings(const comparison *self, const char *command) {
    const findings *found = &self->found;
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
        print_first(self, command);
}

static void describe_first(const comparison *self, json object, const char *command) {
    const difference *first = &self->found.first;
    json_string(object, "seed", phrase_of("%" PRIu64, first->seed).text); /* It has 64 bits. */
    if (first->has_place)
        describe_invocation(object, self->kind, first->place);
    json_string(object, "what", first->what.text);
    json values = json_array(object, "values");
    for (int which = 0; which < SIDES; which++)
        json_string(values, NULL, first->values[which].text);
    json_string(object, "command", command);
}

static bool print_json(const comparison *self, const char *command, problem *why) {
    const findings *found = &self->found;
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
        describe_first(self, json_object(root, "first"), command);
    else
        json_null(root, "first");
    json shaders = json_array(root, "shaders");
    for (const side *one = self->sides; one < self->sides + SIDES; one++) {
        json object = json_object(shaders, NULL);
        json_string(object, "path", one->shader->path);
        json_string(object, "profile", one->shader->info->profile);
        json lines = json_array(object, "unexecuted_lines");
        for (uint32_t i = 0; i < one->shader->info->instructions; i++)
            if (is_unexecuted(one, i))
                json_number(lines, NULL, weft_listing_instruction(one->listing, i)->line);
    }
    return json_print(root, true, why);
}

bool report_findings(const comparison *self, problem *why) {
    char *command = reproducing_command(self);
    if (!command)
        return fail_memory(why);
    bool ok = true;
    if (self->work.given->json)
        ok = print_json(self, command, why);
    else
        print_findings(self, command);
    free(command);
    return ok;
}
