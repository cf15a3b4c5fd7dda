/* Pairing the steps of two traces by their text, as a diff pairs lines. */
#ifndef WEFT_TOOLKIT_DIFF_ALIGNMENT_H
#define WEFT_TOOLKIT_DIFF_ALIGNMENT_H

#include "diff/diff.h"

/* One step that both traces have, or else all that lies between two such. */
typedef struct hunk {
    size_t start[SIDES], end[SIDES]; /* indices of steps */
    bool is_common;
} hunk;

/* The hunks cover both traces in order. Release `hunks` with free. */
typedef struct alignment {
    hunk *hunks;
    size_t count;
    bool is_related; /* If not, what they have in common is chance, and one hunk holds all. */
} alignment;

bool align_traces(const trace_record traces[SIDES], alignment *aligned, diagnostic *why);

#endif
