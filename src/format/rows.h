/* Conversion of whole rows of plain texels, with the bits of weft_unpack_texel and its inverse. */
#ifndef WEFT_FORMAT_ROWS_H
#define WEFT_FORMAT_ROWS_H

#include "format/format.h"

void weft_unpack_row(const format_info *format, const uint8_t *texels, uint32_t count,
                     weft_vec4 *values);
void weft_pack_row(const format_info *format, const weft_vec4 *values, uint32_t count,
                   uint8_t *texels);

/* Both formats must hold the same type: float, UINT or SINT. */
void weft_convert_row(const format_info *from, const uint8_t *source, uint32_t count,
                      const format_info *to, uint8_t *target);

/* Makes texels of four equal channels from ones that lack the last, which becomes 1. */
void weft_add_alpha_to_row(const format_info *format, const uint8_t *colours, uint32_t count,
                           uint8_t *texels);

#endif
