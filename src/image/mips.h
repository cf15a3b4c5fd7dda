/* Filtering a texture's mips from those above them. */
#ifndef WEFT_IMAGE_MIPS_H
#define WEFT_IMAGE_MIPS_H

#include "image/texture.h"

typedef struct mip_chain {
    weft_texture *texture;
    const format_info *format; /* plain; how the texels are read and written */
    uint32_t first_mip, mips, first_slice, slices;
    bool is_cancellable; /* It is the context's work in progress. */
} mip_chain;

/* Refuses a shape or a format that cannot be filtered. A buffer's format may be NULL. */
weft_status weft_check_mip_source(weft_shape shape, const format_info *format, weft_error *error);

/* Writes all but the chain's first mip. */
weft_status weft_filter_mips(const mip_chain *chain, weft_error *error);

#endif
