/* The effects in an XNB file. */
#include "image/xnb.h"

#include "shader/container/container.h"

weft_status weft_read_xnb_shaders(container_reader *r, byte_reader file) {
    xnb_file xnb;
    WEFT_TRY(weft_xnb_open(file, &xnb, r->error));
    uint8_t *unpacked = NULL;
    if (xnb.unpacked_size)
        WEFT_TRY(weft_allocate_unpacked(r, xnb.unpacked_size, &unpacked));
    WEFT_TRY(weft_xnb_find_asset(r->memory->context, &xnb, unpacked, r->error));
    if (strcmp(xnb.type, "Effect") != 0) { /* A model may have effects inside. */
        uint32_t before = r->container->entries.count;
        WEFT_TRY(weft_scan_for_shaders(r, reader_from(&xnb.content, xnb.content.at)));
        if (r->container->entries.count == before && !*r->prefix)
            return weft_fail(r->error, WEFT_ERROR_UNSUPPORTED,
                             "expected a shader, but this XNB file's asset is of type %s",
                             xnb.type);
        return WEFT_OK;
    }
    byte_reader effect = reader_take_sized(&xnb.content);
    if (effect.size < 4 || memcmp(effect.data, XNB_MAGIC, strlen(XNB_MAGIC)) == 0)
        return container_damaged(r, &effect, "the XNB file's effect");
    if (!weft_is_embedded_file(effect))
        return weft_fail(r->error, WEFT_ERROR_UNSUPPORTED,
                         "this XNB file's effect was not compiled for Direct3D on a PC");
    return weft_read_embedded_file(r, effect);
}
