/* Which operands a fetch has, and the form of the texture that it reads. */
#ifndef WEFT_TOOLKIT_EXPLAIN_FETCH_INFO_H
#define WEFT_TOOLKIT_EXPLAIN_FETCH_INFO_H

#include "explain/record.h"

typedef struct fetch_info {
    const weft_view_desc *view; /* NULL for an empty slot */
    uint32_t size[3];           /* of the view's first mip, or a buffer's elements */
    uint32_t samples;
    uint32_t texel_axes;      /* 2 for a cube */
    uint32_t coordinate_axes; /* 3 for a cube */
    bool is_cube, is_array;
    bool has_sampler, is_gather;
    uint32_t address_count; /* the address operand's leading components that matter */
    weft_type address_type, texel_type, result_type;
    const char *scalar_name; /* "lod", "bias", "reference", "sample" or "mip"; NULL if none */
    weft_type scalar_type;
    uint32_t scalar;
    int32_t offset[3]; /* immediate or from a register */
    bool has_offset;
} fetch_info;

fetch_info get_fetch_info(const traced_fetch *fetch);

/* What a fetch that cannot fail gives; zeros if it does. */
weft_vec4 fetch_or_zero(const weft_fetch_desc *desc, const weft_fetch_input *input);

/* The texels along each axis of a mip of the view. */
void mip_size(const fetch_info *info, uint32_t mip, uint32_t size[3]);

#endif
