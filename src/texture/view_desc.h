/* What a view may show: checking its description, and filling in the defaults. */
#ifndef WEFT_TEXTURE_VIEW_DESC_H
#define WEFT_TEXTURE_VIEW_DESC_H

#include "texture/view.h"

/* Given `texture` and the caller's `desc`, completes that and sets `format`, `texel_bytes` and
 * `top`. */
weft_status weft_complete_view_desc(weft_view *view, weft_error *error);

#endif
