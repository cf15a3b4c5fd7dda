/* The contents of a shader's UAVs. Both shaders must start from the same, though they may share
 * one texture, so what each leaves is copied out and the start put back. */
#ifndef WEFT_TOOLKIT_DIFF_UAVS_H
#define WEFT_TOOLKIT_DIFF_UAVS_H

#include "diff/state.h"

typedef struct uav_copy {
    const stage_slot *slot;
    uint8_t *data; /* it ends with the UAV's counter */
    size_t size;
} uav_copy;

/* Starts zeroed. */
typedef struct uav_copies {
    uav_copy *items;
    size_t count;
} uav_copies;

bool copy_uavs(const stage *shader, uav_copies *copies, diagnostic *why);

/* Exchanges the UAVs' contents with the copies'. */
void swap_uavs(const uav_copies *copies);

/* Tallies each UAV, and notes the first byte that differs. */
void compare_uavs(shader_diff *self, uint64_t seed, const uav_copies results[SIDES]);

void release_uav_copies(uav_copies *copies);

#endif
