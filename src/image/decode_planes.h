/* Decoding a texture into tightly packed texels, on all threads. */
#ifndef WEFT_IMAGE_DECODE_PLANES_H
#define WEFT_IMAGE_DECODE_PLANES_H

#include "image/texture.h"

/* One mip of some planes. */
typedef struct decode_job {
    const weft_texture *texture;
    const format_info *format; /* of the texture's family; a plain one is only copied */
    uint32_t mip, first_plane, planes;
    uint8_t *target;
    size_t plane_pitch; /* of the target */
} decode_job;

void weft_decode_planes(decode_job job);

#endif
