#ifndef WEFT_PIPELINE_GEOMETRY_DYNAMIC_ARRAY_H
#define WEFT_PIPELINE_GEOMETRY_DYNAMIC_ARRAY_H

#include <weft/draw.h>

/* An array whose item size may change from one use to the next. Growing moves it. Zeroed, it is
 * ready for dynamic_array_reset. */
typedef struct dynamic_array {
    void *items;
    size_t bytes; /* allocated */
    uint32_t count, item_size;
} dynamic_array;

/* Empties it but keeps its memory. */
static inline void dynamic_array_reset(dynamic_array *array, size_t item_size) {
    array->count = 0;
    array->item_size = (uint32_t)item_size;
}

bool weft_dynamic_array_grow(weft_context *context, dynamic_array *array, uint32_t more);

/* Makes room for `more` items; false when out of memory. */
static inline bool dynamic_array_reserve(weft_context *context, dynamic_array *array,
                                         uint32_t more) {
    return (size_t)(array->count + more) * array->item_size <= array->bytes ||
           weft_dynamic_array_grow(context, array, more);
}

#endif
