/* The views that a video format allows (D3D11.3 §5.3.11). */
#ifndef WEFT_FORMAT_VIDEO_H
#define WEFT_FORMAT_VIDEO_H

#include "format/format.h"

/* weft_cast_format for a video format. Naming that format itself gives its usual view. */
weft_status weft_cast_video_format(const format_info *stored, weft_format wanted,
                                   const format_info **view, weft_error *error);

#endif
