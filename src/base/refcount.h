/* Reference counts, by which objects may be destroyed in any order and from any thread. The caller
 * who made an object holds its first reference, and its destroy function drops that one. */
#ifndef WEFT_BASE_REFCOUNT_H
#define WEFT_BASE_REFCOUNT_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct refcount {
    atomic_size_t count;
} refcount;

static inline void refcount_init(refcount *references) {
    atomic_init(&references->count, 1);
}

/* Holding an object does not change it, so it may be const. */
static inline void refcount_add(const refcount *references) {
    atomic_fetch_add_explicit(&((refcount *)references)->count, 1, memory_order_relaxed);
}

/* True if that was the last reference, and the object is the caller's to free. */
static inline bool refcount_drop(const refcount *references) {
    return atomic_fetch_sub_explicit(&((refcount *)references)->count, 1, memory_order_acq_rel) ==
           1;
}

#endif
