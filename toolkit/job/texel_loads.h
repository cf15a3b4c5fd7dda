/* Which textures a shader reads by position. Reflection does not say, so this goes by its listing.
 */
#ifndef WEFT_TOOLKIT_JOB_TEXEL_LOADS_H
#define WEFT_TOOLKIT_JOB_TEXEL_LOADS_H

#include "job/stage.h"

/* Whether `ld`, `ld2dms` or DXIL's TextureLoad may read that t#. It serves only for advice, and is
 * false if memory runs out. */
bool loads_texels(const stage *shader, const weft_resource *texture);

#endif
