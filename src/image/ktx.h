/* The formats of KTX files that Direct3D has: version 1 names them as OpenGL does, and version 2
 * as Vulkan does. */
#ifndef WEFT_IMAGE_KTX_H
#define WEFT_IMAGE_KTX_H

#include "format/format.h"

typedef struct ktx_format {
    const format_info *loaded;
    bool lacks_alpha; /* the file has three channels of the four */
    /* NULL, or BC1 if the file is DXT1 without alpha. That loads decoded, since its fourth code is
     * opaque black, which no BC1 block with a midpoint can hold. */
    const format_info *opaque_blocks;
} ktx_format;

weft_status weft_ktx_vulkan_format(uint32_t number, ktx_format *format, weft_error *error);
weft_status weft_ktx_opengl_format(uint32_t type, uint32_t layout, uint32_t internal_format,
                                   ktx_format *format, weft_error *error);

#endif
