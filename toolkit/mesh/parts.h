/* Picking the parts of a model that FILE#NAME names. */
#ifndef WEFT_TOOLKIT_MESH_PARTS_H
#define WEFT_TOOLKIT_MESH_PARTS_H

#include "common/diagnostic.h"
#include "common/nearest_name.h"

/* Starts zeroed, but for `wanted`. */
typedef struct part_choice {
    const char *wanted;  /* NULL for all */
    short_string others; /* the names that were passed over, for a message */
    nearest_name nearest;
} part_choice;

bool is_chosen(part_choice *choice, text_span name);

/* Says that nothing was chosen. Always false. */
bool refuse_empty_choice(const part_choice *choice, diagnostic *why);

#endif
