/* What a [stream output] section says, and how far its buffers are filled. */
#ifndef WEFT_TOOLKIT_SCRIPT_STREAM_OUTPUT_H
#define WEFT_TOOLKIT_SCRIPT_STREAM_OUTPUT_H

#include "script/scanner.h"

enum { STREAM_ELEMENTS = 128, SEMANTIC_SIZE = 64 };

/* It points into itself, so it must not move. */
typedef struct script_streams {
    bool is_on;
    weft_stream_output output; /* but for its buffers */
    weft_stream_element elements[STREAM_ELEMENTS];
    char semantics[STREAM_ELEMENTS][SEMANTIC_SIZE];
    uint32_t buffer_count, slots[WEFT_MAX_STREAMS]; /* the [vb N] of each buffer */
    size_t offsets[WEFT_MAX_STREAMS];
} script_streams;

/* Takes the section's lines. */
bool parse_streams(script_reader *reader, script_streams *streams, diagnostic *why);

#endif
