/* What the rounds did not compare. */
#include "diff/state.h"

enum { LISTED_RANGES = 8 };

/* An `endif` after a `break` is never reached, and does nothing either. */
static bool is_unexecuted(const side *one, uint32_t index) {
    static const char *const markers[] = {"end", "else", "case", "default", "nop"};
    const char *text = weft_listing_instruction(one->listing, index)->text;
    return one->reach[index] == WEFT_REACH_MISSED &&
           !starts_with_any(text, markers, COUNT_OF(markers));
}

static void warn_of_unexecuted(const side *one) {
    uint32_t count = one->shader->info->instructions, missed = 0, ranges = 0;
    short_string lines = {0};
    for (uint32_t first = 0, end; first < count; first = end + 1) {
        for (end = first; end < count && is_unexecuted(one, end);)
            end++;
        missed += end - first;
        if (end == first || ++ranges > LISTED_RANGES)
            continue;
        string_append(&lines, "%s%" PRIu32, ranges > 1 ? ", " : "",
                      weft_listing_instruction(one->listing, first)->line);
        if (end - first > 1)
            string_append(&lines, "-%" PRIu32,
                          weft_listing_instruction(one->listing, end - 1)->line);
    }
    if (missed)
        warn(one->shader->host, one->shader->path,
             "%" PRIu32 " instruction%s never executed, so nothing is known of line%s %s%s; "
             "reach %s with %s or more %s",
             missed, missed > 1 ? "s were" : " was", missed > 1 ? "s" : "", lines.text,
             ranges > LISTED_RANGES ? " and more" : "", missed > 1 ? "them" : "it",
             setting_name(one->shader->host, "bind").text,
             setting_name(one->shader->host, "rounds").text);
}

static void warn_of_long_ranges(const stage *shader) {
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(shader->shader, i)); i++)
        if (range->count > RANDOM_SLOTS)
            warn(shader->host, shader->path,
                 "only the first %d slots of %s got random contents; fill others with %s",
                 RANDOM_SLOTS, resource_register(shader->info, range).text,
                 setting_name(shader->host, "bind").text);
}

static void warn_of_gaps(const shader_diff *self) {
    const diff_result *found = &self->found;
    for (int which = 0; which < SIDES && !has_focus(self); which++)
        warn_of_unexecuted(&self->sides[which]);
    for (int which = 0; which < SIDES; which++)
        warn_of_long_ranges(self->sides[which].shader);
    if (found->endless_rounds)
        warn(&self->host, NULL,
             "in %" PRIu32 " of the rounds both shaders outran %s, which ended the round",
             found->endless_rounds, setting_name(&self->host, "step-budget").text);
    if (found->compared && found->discarded == found->compared)
        warn(&self->host, NULL, "both shaders discarded every pixel, so no outputs were compared");
    else if (self->kind == AT_PIXEL && self->survival->is_ignored && found->compared &&
             found->discarded + self->survival->differing == found->compared)
        warn(&self->host, NULL, "no pixel was kept by both shaders, so no outputs were compared");
}

static bool list_unexecuted(const side *one, diff_shader *listed, diagnostic *why) {
    uint32_t count = one->shader->info->instructions;
    *listed = (diff_shader){one->shader->path, one->shader->info->profile,
                            calloc(count + 1, sizeof(uint32_t))};
    if (!listed->unexecuted_lines)
        return fail_memory(why);
    for (uint32_t i = 0; i < count; i++)
        if (is_unexecuted(one, i))
            listed->unexecuted_lines[listed->unexecuted_count++] =
                weft_listing_instruction(one->listing, i)->line;
    return true;
}

bool report_coverage(shader_diff *self, diagnostic *why) {
    warn_of_gaps(self);
    for (int which = 0; which < SIDES; which++)
        if (!list_unexecuted(&self->sides[which], &self->found.shaders[which], why))
            return false;
    return true;
}
