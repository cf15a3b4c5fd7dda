#include "image/xnb.h"

#include "image/lz.h"

enum { FLAG_LZ4 = 0x40, FLAG_LZX = 0x80, FIRST_VERSION = 3, LAST_VERSION = 5, XBOX_360 = 'x' };

/* Neither method makes more of a byte than this. */
enum { BEST_LZ4_RATIO = 255, BEST_LZX_RATIO = 4096 };

uint32_t weft_read_7_bit_number(byte_reader *reader) {
    uint32_t value = 0;
    for (uint32_t shift = 0, byte = 0x80; byte & 0x80 && shift < 32; shift += 7) {
        byte = reader_u8(reader);
        value |= (byte & 0x7f) << shift;
    }
    return value;
}

weft_status weft_xnb_open(byte_reader file, xnb_file *xnb, weft_error *error) {
    uint32_t platform = reader_u32(&file) >> 24;
    *xnb = (xnb_file){.version = reader_u8(&file)};
    xnb->flags = reader_u8(&file);
    uint32_t size = reader_u32(&file);
    bool is_packed = xnb->flags & (FLAG_LZ4 | FLAG_LZX);
    xnb->unpacked_size = is_packed ? reader_u32(&file) : 0;
    if (file.overran || size > file.size || size < file.at)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, file.size,
                            "the XNB file is truncated, or its header is damaged");
    if (xnb->version < FIRST_VERSION || xnb->version > LAST_VERSION || platform == XBOX_360)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "XNB files for the Xbox 360, or not of XNA 3 or 4, are not supported");
    xnb->content = reader_range(&file, file.at, size - file.at);
    uint64_t ratio = xnb->flags & FLAG_LZX ? BEST_LZX_RATIO : BEST_LZ4_RATIO;
    if (is_packed && (!xnb->unpacked_size || xnb->unpacked_size > ratio * xnb->content.size))
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, file.at - sizeof size,
                            "%zu bytes cannot unpack to %u", xnb->content.size, xnb->unpacked_size);
    return WEFT_OK;
}

/* "Texture2D" from "Microsoft.Xna.Framework.Content.Texture2DReader, Version=4...". */
static void set_type(xnb_file *xnb, const uint8_t *reader_name, size_t size) {
    size_t used = 0;
    for (size_t i = 0; i < size && reader_name[i] >= '.' && reader_name[i] != '`'; i++) {
        if (reader_name[i] == '.')
            used = 0;
        else if (used + 1 < sizeof xnb->type && reader_name[i] <= 'z')
            xnb->type[used++] = (char)reader_name[i];
    }
    size_t suffix = strlen("Reader");
    if (used > suffix && memcmp(xnb->type + used - suffix, "Reader", suffix) == 0)
        used -= suffix;
    xnb->type[used] = 0;
}

/* The .NET classes that read the file's types come first. Reads up to the one numbered `wanted`,
 * from 1. */
static void read_classes(xnb_file *xnb, byte_reader *list, uint32_t wanted) {
    uint32_t count = weft_read_7_bit_number(list);
    for (uint32_t i = 0; i < MIN(count, wanted) && !list->overran; i++) {
        uint32_t size = weft_read_7_bit_number(list);
        const uint8_t *name = reader_take(list, size);
        reader_u32(list); /* its version */
        if (name && i + 1 == wanted)
            set_type(xnb, name, size);
    }
}

weft_status weft_xnb_find_asset(weft_context *context, xnb_file *xnb, uint8_t *unpacked,
                                weft_error *error) {
    size_t size = xnb->unpacked_size;
    if (size) {
        WEFT_TRY(xnb->flags & FLAG_LZX
                     ? weft_unpack_lzx(context, xnb->content, unpacked, size, error)
                     : weft_unpack_lz4(xnb->content, unpacked, size, error));
        xnb->content = reader_of(unpacked, size);
    }
    byte_reader classes = xnb->content;
    read_classes(xnb, &xnb->content, UINT32_MAX);
    weft_read_7_bit_number(&xnb->content); /* the count of shared assets */
    read_classes(xnb, &classes, weft_read_7_bit_number(&xnb->content));
    if (xnb->content.overran || !xnb->type[0])
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, reader_file_offset(&xnb->content),
                            "the XNB file's list of types is damaged");
    return WEFT_OK;
}
