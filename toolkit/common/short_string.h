/* Short pieces of text that are passed by value. */
#ifndef WEFT_TOOLKIT_COMMON_SHORT_STRING_H
#define WEFT_TOOLKIT_COMMON_SHORT_STRING_H

#include "common/util.h"

/* Starts zeroed. What does not fit is cut off. */
typedef struct short_string {
    char text[320];
} short_string;

void string_append(short_string *string, const char *format, ...) PRINTF_LIKE(2, 3);
short_string string_printf(const char *format, ...) PRINTF_LIKE(1, 2);

short_string size_text(const uint32_t size[3], uint32_t axes); /* "64x32" */
short_string mask_text(uint32_t mask);                         /* "xz" */
short_string semantic_text(const weft_port *port);             /* "TEXCOORD0" or "SV_Position" */

#endif
