/* Numbers as the user types them and as they are shown. */
#ifndef WEFT_TOOLKIT_COMMON_VALUES_H
#define WEFT_TOOLKIT_COMMON_VALUES_H

#include "common/diagnostic.h"
#include "common/short_string.h"
#include "common/text_span.h"

/* Returns the index of `text` among the names, of which some may be NULL, or fails with a message
 * that lists them and calls them `what`. */
bool parse_choice(text_span text, const char *const *names, size_t count, const char *what,
                  uint32_t *index, diagnostic *why);

/* Decimal, or hexadecimal after 0x. */
bool parse_unsigned(text_span text, uint64_t low, uint64_t high, uint64_t *value, diagnostic *why);
bool parse_u32(text_span text, uint32_t low, uint32_t high, uint32_t *value, diagnostic *why);

/* Signed or not, as `width` bits. */
bool parse_integer(text_span text, unsigned width, uint64_t *bits, diagnostic *why);

/* From `fewest` to `most` numbers of at least `low`, with `separator` between them. */
bool parse_u32_list(text_span text, char separator, size_t fewest, size_t most, uint32_t low,
                    uint32_t *values, diagnostic *why);

/* Also inf and nan. */
bool parse_double(text_span text, double *value, diagnostic *why);
bool parse_float(text_span text, float *value, diagnostic *why);

/* A DXGI name, in which a hyphen may stand for an underscore. */
bool parse_format(text_span text, weft_format *format, diagnostic *why);

/* One component of a register. Whatever `type` says, 0x3f800000 gives those bits, and 3u and -3i
 * are integers. */
bool parse_component(text_span text, weft_type type, uint32_t *bits, diagnostic *why);

/* Whether the text is some of "xyzw" in a row, in any case. `*first` is 0 for x. */
bool is_component_run(text_span text, uint32_t *first);

/* As in HLSL: "float", "uint" or "int". */
const char *type_name(weft_type type);

/* A float gets the fewest digits that read back as the same bits. */
short_string component_text(uint32_t bits, weft_type type);

#endif
