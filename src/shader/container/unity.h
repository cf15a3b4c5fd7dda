/* What Unity's two forms of compiled text share. Both are read line by line. */
#ifndef WEFT_SHADER_CONTAINER_UNITY_H
#define WEFT_SHADER_CONTAINER_UNITY_H

#include "shader/container/container.h"

typedef struct unity_reader {
    container_reader *r;
    scanner s;
    uint32_t passes, pass_start; /* the second is an entry */
    bool has_pass_states;
    entry_name pass, api, keywords;
    shader_extras *extras; /* NULL outside a program for Direct3D */
    uint32_t buffer;       /* the slot of the constants that are being listed */
} unity_reader;

/* What is between the two marks, on this line; empty if `open` is not next. */
span weft_unity_enclosed(scanner *s, char open, char close);

/* Follows the names and states of passes, and the keywords of variants, given a line's first word.
 */
void weft_unity_note_heading(unity_reader *u, span word);

weft_status weft_unity_begin_program(unity_reader *u, span api);

/* `type` is such as Vector, Vector3, ScalarInt or Matrix4x4, and `position` is a register in
 * Direct3D 9 and else an offset. Any other type is passed over. `size` is 0, or else a vector's
 * columns or a matrix's rows. */
weft_status weft_unity_name_constant(unity_reader *u, span type, span name, uint32_t position,
                                     uint32_t size, uint32_t elements);

/* "Pass/api/KEYWORD+KEYWORD". */
entry_name weft_unity_program_name(const unity_reader *u);

#endif
