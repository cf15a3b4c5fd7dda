#include "mesh/parts.h"

bool is_chosen(part_choice *choice, text_span name) {
    if (!choice->wanted || span_is(name, choice->wanted))
        return true;
    short_string other = string_printf(SPAN_FORMAT, SPAN_ARGUMENTS(name));
    short_string listed = string_printf(" '%s'", other.text);
    if (name.length && !strstr(choice->others.text, listed.text))
        string_append(&choice->others, "%s", listed.text);
    choice->nearest.word = span_of(choice->wanted);
    offer_name(&choice->nearest, other.text);
    return false;
}

bool refuse_empty_choice(const part_choice *choice, diagnostic *why) {
    if (!choice->wanted)
        return fail(why, "the model has no faces, lines or points");
    short_string hint =
        choice->nearest.name[0]
            ? did_you_mean(&choice->nearest)
            : string_printf("; it has%s",
                            choice->others.text[0] ? choice->others.text : " no names");
    return fail(why, "the model has no part '%.40s' to draw%.150s", choice->wanted, hint.text);
}
