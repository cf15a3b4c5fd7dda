/* The parts of PNG that Weft reads and writes without libpng. */
#ifndef WEFT_IMAGE_PNG_FORMAT_H
#define WEFT_IMAGE_PNG_FORMAT_H

#include "image/codecs.h"

#define PNG_SIGNATURE "\x89PNG\r\n\x1a\n"

/* A chunk is the length of its contents, its type, the contents, and a CRC of those two. */
enum { PNG_LENGTH_SIZE = 4, PNG_TYPE_SIZE = 4, PNG_CRC_SIZE = 4 };

enum { PNG_RGB = 2, PNG_RGBA = 6 };                               /* colour types */
enum { PNG_UNFILTERED, PNG_SUB, PNG_UP, PNG_AVERAGE, PNG_PAETH }; /* the byte before each row */

/* Reads the usual kind of file faster than libpng: 8-bit RGB or RGBA, not interlaced. The input is
 * at the first IDAT chunk's contents, and the texture has a spare byte for each row. False if
 * anything is amiss or memory is short, and libpng must go on from there. */
bool weft_png_read_rows(file_input input, uint32_t channels, weft_texture *texture);

#endif
