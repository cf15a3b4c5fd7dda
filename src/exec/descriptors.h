/* What is bound to each slot of each register space. The table is sparse: a range of any size costs
 * only what is bound in it. */
#ifndef WEFT_EXEC_DESCRIPTORS_H
#define WEFT_EXEC_DESCRIPTORS_H

#include <weft/bindings.h>

#include "ir/calls.h"

typedef struct constant_buffer {
    weft_vec4 *registers;
    uint32_t count;
} constant_buffer;

/* The member for its kind is zero if the slot is empty. */
typedef struct descriptor {
    bool is_taken;
    weft_resource_kind kind;
    uint32_t space, slot;
    union {
        struct {
            const weft_view *view;
            uint32_t *counter; /* a UAV's */
        };
        weft_sampler *sampler;
        constant_buffer constants;
    };
} descriptor;

/* A hash table with open addressing, never over half full. Zeroed, it is empty. */
typedef struct descriptor_table {
    descriptor *entries;
    uint32_t capacity, count;
} descriptor_table;

/* NULL if nothing was ever bound there. */
descriptor *weft_descriptor_find(const descriptor_table *table, weft_resource_kind kind,
                                 uint32_t space, uint32_t slot);

/* Adds an empty one if need be, which may move the others. NULL when out of memory. */
descriptor *weft_descriptor_add(weft_context *context, descriptor_table *table,
                                weft_resource_kind kind, uint32_t space, uint32_t slot);

/* Visits a range's descriptors, some of which may be empty, in no particular order. Fill in the
 * first three members. */
typedef struct descriptor_cursor {
    const descriptor_table *table;
    weft_resource_kind kind;
    ir_range range;
    uint32_t visited;
} descriptor_cursor;

/* NULL after the last. */
const descriptor *weft_descriptor_next(descriptor_cursor *cursor);

#endif
