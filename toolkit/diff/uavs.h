/* The contents of a shader's UAVs. Both shaders must start from the same, though they may share
 * one texture, so what each leaves is copied out and the start put back. */
#ifndef WEFT_TOOLKIT_DIFF_UAVS_H
#define WEFT_TOOLKIT_DIFF_UAVS_H

#include "diff/state.h"

/* Starts zeroed. Each copy ends with the UAV's counter. */
typedef struct uav_copies {
    uint8_t *data[WEFT_MAX_UAV_SLOTS];
    size_t sizes[WEFT_MAX_UAV_SLOTS];
} uav_copies;

bool copy_uavs(shader_diff *self, int which, uav_copies *copies, diagnostic *why);

/* Exchanges the UAVs' contents with the copies'. */
void swap_uavs(shader_diff *self, int which, uav_copies *copies);

/* Adds the first byte that differs to the result. */
void compare_uavs(shader_diff *self, uint64_t seed, const uav_copies results[SIDES]);

void release_uav_copies(uav_copies *copies);

#endif
