/* Names and sentences for the parts of a trace, which the text, the JSON and the page share. */
#ifndef WEFT_CLI_EXPLAIN_WORDS_H
#define WEFT_CLI_EXPLAIN_WORDS_H

#include "explain/record.h"
#include "phrase.h"

bool starts_with_any(const char *text, const char *const *starts, size_t count);

/* "(1, 2)", or "1" alone. Floats have six digits, unless they are `exact`. */
phrase spell_numbers(const void *values, uint32_t count, weft_type type, bool exact);

/* The components of `mask`, moved to the front. Returns how many there are. */
uint32_t select_components(const weft_vec4 *value, uint32_t mask, weft_vec4 *selected);

phrase spell_invocation(invocation_kind kind, const uint32_t place[3]); /* "pixel (3, 4)" */
phrase spell_swizzle(const uint8_t swizzle[4]);
phrase spell_stored(const weft_texel_step *texel); /* its bytes in memory order, in hexadecimal */

/* Such as "texldl" for Direct3D 9's sample_l. */
const char *fetch_name(const traced_fetch *fetch);
const char *face_name(uint32_t face);

/* The texture's register, such as "t0", and the reflected names, which may be empty. */
phrase texture_register(const traced_fetch *fetch);
const char *texture_name(const record *trace, const traced_fetch *fetch);
const char *sampler_name(const record *trace, const traced_fetch *fetch);

typedef enum note_kind { NOTE_RULE, NOTE_VARIES, NOTE_UNDEFINED } note_kind;

note_kind kind_of_note(weft_fetch_note note);

/* Takes the lowest note out of `notes`; 0 once there is none. */
static inline weft_fetch_note take_note(uint32_t *notes) {
    uint32_t lowest = *notes & (0 - *notes);
    *notes -= lowest;
    return (weft_fetch_note)lowest;
}

#endif
