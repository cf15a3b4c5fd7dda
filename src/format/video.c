#include "format/video.h"

#include <stdio.h>

#include "base/error.h"

enum { MAX_VIEWS = 6 };

/* A plane's UNORM format, its UINT twin, and R32_UINT if that has the same size. */
static size_t add_plane(weft_format unorm, weft_format *views, size_t count) {
    const format_info *plane = weft_format_info(unorm), *other;
    views[count++] = unorm;
    for (size_t i = 0; (other = weft_format_at(i)); i++)
        if (other->family == plane->family && other->channels[0].type == FIELD_UINT)
            views[count++] = other->format;
    if (plane->block_bytes == 4)
        views[count++] = WEFT_FORMAT_R32_UINT;
    return count;
}

static size_t list_views(const format_info *stored, weft_format views[MAX_VIEWS]) {
    size_t count = add_plane(stored->reads_as, views, 0);
    if (format_is_planar(stored))
        count = add_plane(stored->chroma_reads_as, views, count);
    if (stored->format == WEFT_FORMAT_YUY2)
        views[count++] = WEFT_FORMAT_R8G8_B8G8_UNORM;
    return count;
}

weft_status weft_cast_video_format(const format_info *stored, weft_format wanted,
                                   const format_info **view, weft_error *error) {
    bool is_usual = wanted == WEFT_FORMAT_UNKNOWN || wanted == stored->format;
    WEFT_TRY(weft_find_format(stored->format, view, error));
    WEFT_TRY(weft_find_format(is_usual ? stored->reads_as : wanted, view, error));
    weft_format views[MAX_VIEWS];
    char names[MAX_VIEWS * 24];
    size_t count = list_views(stored, views), length = 0;
    for (size_t i = 0; i < count; i++) {
        if (views[i] == (*view)->format)
            return WEFT_OK;
        length += (size_t)snprintf(names + length, sizeof names - length, "%s%s", i ? ", " : "",
                                   weft_format_name(views[i]));
    }
    return weft_fail(error, WEFT_ERROR_ARGUMENT,
                     "%s cannot be viewed as %s: its views are %s (D3D11.3 section 5.3.11)",
                     stored->name, (*view)->name, names);
}
