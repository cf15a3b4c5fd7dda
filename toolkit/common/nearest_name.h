/* Finding the name that a misspelt word stands for:
 *
 *     nearest_name nearest = {.word = typed};
 *     for (size_t i = 0; i < count; i++)
 *         offer_name(&nearest, names[i]);
 *     return fail(why, "unknown colour '%s'%s", ..., did_you_mean(&nearest).text);
 */
#ifndef WEFT_TOOLKIT_COMMON_NEAREST_NAME_H
#define WEFT_TOOLKIT_COMMON_NEAREST_NAME_H

#include "common/short_string.h"
#include "common/text_span.h"

typedef struct nearest_name {
    text_span word;
    char name[96]; /* a copy; empty while no name is near enough to help */
    size_t distance;
} nearest_name;

/* A name is near if it is one edit away, and one more for each five letters of the word, or else if
 * it contains a word of three letters or more. Case is ignored, and a hyphen is an underscore. Of
 * names that are as near, the first is kept. `name` may be NULL. */
void offer_name(nearest_name *nearest, const char *name);

/* "; did you mean 'NAME'?", or nothing. */
short_string did_you_mean(const nearest_name *nearest);

#endif
