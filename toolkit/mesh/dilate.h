/* Growing the charts of a baked image outwards, so that filtering does not reach past them. */
#ifndef WEFT_TOOLKIT_MESH_DILATE_H
#define WEFT_TOOLKIT_MESH_DILATE_H

#include "common/util.h"

/* `mask` has 16 bits a texel, which are 0 inside a chart, and is no larger than the image. Each
 * texel outside gets the bytes of the nearest inside, if that distance rounds to at most
 * `distance`. False if memory ran out. */
bool dilate(const weft_surface *image, uint32_t texel_size, const weft_surface *mask,
            uint32_t distance);

#endif
