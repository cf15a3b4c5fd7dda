/* How far numbers are from those that a probe expects. */
#ifndef WEFT_TOOLKIT_SCRIPT_COMPARE_H
#define WEFT_TOOLKIT_SCRIPT_COMPARE_H

#include "common/short_string.h"
#include "script/syntax.h"

/* The largest over the components: the plain difference if `is_absolute` or they are integers,
 * else in units in the last place. Any two NaNs are equal, and so are the two zeros; a NaN is
 * infinitely far from a number. */
double distance_between(const numbers *expected, const numbers *actual, bool is_absolute);

short_string numbers_text(const numbers *values);

#endif
