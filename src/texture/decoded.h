/* Decoded copies: what fetches read when they cannot read a texture as it is stored, because its
 * format is encoded, or because it lies in the caller's memory with a pitch or no guard bytes.
 * The views that read a texture in one format share a copy, which goes with the last of them. */
#ifndef WEFT_TEXTURE_DECODED_H
#define WEFT_TEXTURE_DECODED_H

#include "texture/view.h"

/* The kernels count texels in 32 bits. */
#define MAX_VIEW_TEXELS 4000000000ull

/* Gives a view, whose grid is otherwise laid out, its copy and that copy's plane pitch. The texels
 * take no memory until weft_view_prepare. */
weft_status weft_attach_decoded_copy(weft_view *view, weft_error *error);
void weft_detach_decoded_copy(weft_view *view);

#endif
