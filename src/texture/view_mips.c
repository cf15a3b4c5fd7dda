/* Generating mips in place, within a view. */
#include "base/context.h"
#include "base/error.h"
#include "image/mips.h"
#include "texture/view.h"

weft_status weft_view_generate_mips(weft_view *view, weft_error *error) {
    if (!view)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "generating mips needs a view");
    weft_texture *texture = view->texture;
    WEFT_TRY(weft_check_mip_source(texture->desc.shape, view->format, error));
    if (view->format->layout != LAYOUT_PLAIN)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "%s cannot be written, so its mips cannot be generated in place",
                         view->format->name);
    const weft_view_desc *desc = &view->desc;
    mip_chain chain = {texture,           view->format, desc->first_mip,       desc->mips,
                       desc->first_slice, desc->slices, .is_cancellable = true};
    weft_work_begin(texture->context);
    weft_status status = weft_filter_mips(&chain, error);
    weft_texture_changed(texture);
    weft_work_end(texture->context);
    return status;
}
