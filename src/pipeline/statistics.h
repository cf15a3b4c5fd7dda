#ifndef WEFT_PIPELINE_STATISTICS_H
#define WEFT_PIPELINE_STATISTICS_H

#include <weft/draw.h>

/* Adds to a member of the draw's statistics, if it has any. Workers share the caller's struct,
 * which is not of atomic types. */
#define ADD_STATISTIC(desc, member, amount)                                            \
    do {                                                                               \
        if ((desc)->statistics)                                                        \
            __atomic_fetch_add(&(desc)->statistics->member, amount, __ATOMIC_RELAXED); \
    } while (0)

#endif
