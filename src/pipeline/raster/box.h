#ifndef WEFT_PIPELINE_RASTER_BOX_H
#define WEFT_PIPELINE_RASTER_BOX_H

#include "base/util.h"

/* A rectangle of pixels or tiles; `right` and `bottom` are outside it. */
typedef struct box {
    int32_t left, top, right, bottom;
} box;

#define EMPTY_BOX ((box){INT32_MAX, INT32_MAX, 0, 0})

static inline bool box_is_empty(box a) {
    return a.left >= a.right || a.top >= a.bottom;
}

static inline box box_intersection(box a, box b) {
    return (box){MAX(a.left, b.left), MAX(a.top, b.top), MIN(a.right, b.right),
                 MIN(a.bottom, b.bottom)};
}

static inline box box_union(box a, box b) {
    return (box){MIN(a.left, b.left), MIN(a.top, b.top), MAX(a.right, b.right),
                 MAX(a.bottom, b.bottom)};
}

#endif
