/* A reader and a writer for each type of file. One whose library was missing from the build
 * refuses its type by name. */
#ifndef WEFT_IMAGE_CODECS_H
#define WEFT_IMAGE_CODECS_H

#include "image/file_io.h"
#include "image/texture.h"

/* Starts at the file's first byte. It may fail after setting *texture, for the caller
 * to destroy. */
typedef weft_status image_reader(file_input *input, weft_texture **texture, weft_error *error);
typedef weft_status image_writer(const weft_texture *texture, const file_output *output,
                                 weft_error *error);

image_reader weft_read_dds, weft_read_png, weft_read_exr, weft_read_jpeg, weft_read_tga;
image_reader weft_read_ktx, weft_read_bmp, weft_read_radiance, weft_read_npy, weft_read_xnb;
image_writer weft_write_dds, weft_write_png, weft_write_exr, weft_write_npy;

#define NPY_MAGIC "\x93NUMPY"

enum { TGA_HEADER_SIZE = 18 };

/* TGA has no signature, only a header whose fields must make sense together. */
bool weft_looks_like_tga(const uint8_t start[TGA_HEADER_SIZE]);

/* As weft_texture_lay_out, where a mistake is the file's and not the caller's. */
weft_status weft_lay_out_file(const weft_texture_desc *desc, weft_texture *layout,
                              weft_error *error);

/* Lays out a reader's 2D texture, if the size is within the limits and the whole file has the
 * `least_bytes` that so many texels need at the type's best compression. */
weft_status weft_lay_out_picture(const file_input *input, weft_format format, uint32_t width,
                                 uint32_t height, uint64_t least_bytes, weft_texture *layout,
                                 weft_error *error);

/* Follows a reader's header. If that was all that was wanted, it leaves *texture NULL. */
weft_status weft_allocate_unless_inspecting(const file_input *input, const weft_texture *layout,
                                            weft_texture **texture, weft_error *error);

weft_status weft_refuse_missing_library(const char *file_type, const char *library,
                                        weft_error *error);

#endif
