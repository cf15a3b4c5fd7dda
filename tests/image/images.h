/* What the tests of textures and their files share. */
#ifndef WEFT_TESTS_IMAGE_IMAGES_H
#define WEFT_TESTS_IMAGE_IMAGES_H

#include "base/buffer.h"
#include "image/texture.h"
#include "support/test.h"

/* Fixtures that make a test's state a context, which must be left without a leak. */
int set_up_context(void **state);
int tear_down_context(void **state);
#define context_test(test) cmocka_unit_test_setup_teardown(test, set_up_context, tear_down_context)

weft_texture *make_texture(weft_context *context, weft_texture_desc desc);
weft_texture *make_noise(weft_context *context, weft_texture_desc desc);

#define APPEND_TEXT(file, text) weft_buffer_append(file, text, sizeof(text) - 1)
#define APPEND(file, type, ...) \
    weft_buffer_append(file, (type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__}))

#define EXR_MAGIC "\x76\x2f\x31\x01"

/* A weft_write_fn for a byte_buffer. */
bool append_to_buffer(void *buffer, const void *data, size_t size);

void append_png_chunk(byte_buffer *file, const char *type, const void *data, uint32_t size);

/* Skips the test if this build lacks the library for such files. */
void need_file_type(const char *first_bytes, size_t size);

byte_buffer save(const weft_texture *texture, weft_file_type type);

/* Both release the file. */
weft_texture *load(byte_buffer file);
void assert_refused(byte_buffer file, weft_status status, const char *words);

/* As a shader reads it. `index` counts texels from the start of a plain mip of plane 0. */
weft_vec4 texel_at(const weft_texture *texture, uint32_t mip, size_t index);
void assert_texel_at(const weft_texture *texture, size_t index, weft_vec4 expected);

/* The header describes the texture, every shorter file is refused, and neither a failed allocation
 * nor a changed byte does harm. */
void damage(byte_buffer file);

#endif
