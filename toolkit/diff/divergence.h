/* Finding where two traces that end differently begin to differ. */
#ifndef WEFT_TOOLKIT_DIFF_DIVERGENCE_H
#define WEFT_TOOLKIT_DIFF_DIVERGENCE_H

#include "diff/dataflow.h"
#include "diff/diff.h"

/* How the traces end differently. */
typedef struct divergence_desc {
    scalar_register outputs[SIDES]; /* a name is empty where there is no such output */
    bool is_of_survival;            /* one shader alone discards the pixel, or emits the vertex */
    uint32_t vertex;                /* of those that a geometry shader emits */
    uint32_t ulps;                  /* floats that are no further apart count as the same */
} divergence_desc;

/* The traces are unfiltered, and `found` points into them. */
bool find_divergence(const trace_record traces[SIDES], const divergence_desc *desc,
                     divergence *found, diagnostic *why);

#endif
