/* The zoomed windows that the page draws a fetch's texels on. */
#ifndef WEFT_TOOLKIT_EXPLAIN_PANELS_H
#define WEFT_TOOLKIT_EXPLAIN_PANELS_H

#include "explain/pictures.h"

enum { MAX_THUMBNAILS = 256 };

/* Starts zeroed but for its first two members. */
typedef struct panel_builder {
    weft_context *context;
    json thumbnails; /* an array, with a picture for each of `sources` */
    subresource sources[MAX_THUMBNAILS];
    size_t source_count;
    size_t bytes; /* of the pictures so far */
} panel_builder;

/* Adds "panels", "samples" and each texel's "colour" to a fetch's object. Once the pictures
 * have reached their limit, it sets "is_undrawn" in place of the first two. */
void add_fetch_pictures(panel_builder *self, const traced_fetch *fetch, json object);

#endif
