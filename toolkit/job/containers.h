/* Files that hold several shaders, and which of them FILE#NAME or FILE#NUMBER means. */
#ifndef WEFT_TOOLKIT_JOB_CONTAINERS_H
#define WEFT_TOOLKIT_JOB_CONTAINERS_H

#include <weft/container.h>

#include "common/files.h"

/* Leaves `*container` NULL for a file that is none, such as bare bytecode or HLSL. */
bool open_container(const toolkit_host *host, const char *path, blob contents,
                    weft_container **container, diagnostic *why);

/* The entries that the part after a # names. */
typedef struct selection {
    const weft_container *container;
    const char *part; /* NULL for all */
    enum { BY_NUMBER, BY_WHOLE_NAME, BY_PIECE_OF_NAME } by;
    uint32_t count;
} selection;

/* Fails if there are none. */
bool select_entries(const weft_container *container, const char *part, selection *selected,
                    diagnostic *why);

/* Moves `*index` on to the first selected entry from there, and gives it; NULL past the last. */
const weft_container_entry *next_selected(const selection *selected, uint32_t *index);

/* The one shader among them of the stage that `profile` starts with, such as "vs". With no
 * profile, the one shader, or else the one pixel or compute shader. */
bool choose_entry(const selection *selected, const char *profile, uint32_t *index, diagnostic *why);

#endif
