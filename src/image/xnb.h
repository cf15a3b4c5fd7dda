/* XNB, the file that XNA, MonoGame and FNA keep any one asset in. */
#ifndef WEFT_IMAGE_XNB_H
#define WEFT_IMAGE_XNB_H

#include <weft/core.h>

#include "base/reader.h"

#define XNB_MAGIC "XNB"

typedef struct xnb_file {
    uint8_t version, flags;
    uint32_t unpacked_size; /* 0 unless it is compressed */
    byte_reader content;
    char type[48]; /* such as "Effect" or "Texture2D" */
} xnb_file;

/* Reads the header. */
weft_status weft_xnb_open(byte_reader file, xnb_file *xnb, weft_error *error);

/* Sets the type, and moves `content` to the asset. `unpacked` has room for `unpacked_size`. */
weft_status weft_xnb_find_asset(weft_context *context, xnb_file *xnb, uint8_t *unpacked,
                                weft_error *error);

/* As .NET writes a count: seven bits in each byte, lowest first. */
uint32_t weft_read_7_bit_number(byte_reader *reader);

#endif
