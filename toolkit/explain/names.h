/* Names and sentences for the parts of a trace, which the text, the JSON and the page share. */
#ifndef WEFT_TOOLKIT_EXPLAIN_NAMES_H
#define WEFT_TOOLKIT_EXPLAIN_NAMES_H

#include "common/short_string.h"
#include "explain/record.h"

/* "(1, 2)", or "1" alone. Floats have six digits, unless they are `exact`. */
short_string vector_text(const void *values, uint32_t count, weft_type type, bool exact);

/* The components of `mask`, moved to the front. Returns how many there are. */
uint32_t select_components(const weft_vec4 *value, uint32_t mask, weft_vec4 *selected);

short_string swizzle_text(const uint8_t swizzle[4]);
short_string
stored_text(const weft_texel_step *texel); /* its bytes in memory order, in hexadecimal */

/* Such as "texldl" for Direct3D 9's sample_l. */
const char *fetch_name(const traced_fetch *fetch);
const char *face_name(uint32_t face);

/* The registers, such as "t0", and the reflected names, which may be empty. */
short_string texture_register(const traced_fetch *fetch);
short_string sampler_register(const traced_fetch *fetch);
short_string texture_name(const trace_record *trace, const traced_fetch *fetch);
short_string sampler_name(const trace_record *trace, const traced_fetch *fetch);

typedef enum note_kind { NOTE_RULE, NOTE_VARIES, NOTE_UNDEFINED } note_kind;

note_kind kind_of_note(weft_fetch_note note);

/* Takes the lowest note out of `notes`; 0 once there is none. */
static inline weft_fetch_note take_note(uint32_t *notes) {
    uint32_t lowest = *notes & (0 - *notes);
    *notes -= lowest;
    return (weft_fetch_note)lowest;
}

#endif
