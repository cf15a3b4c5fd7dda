#include "image/images.h"

#include <stdlib.h>
#include <unistd.h>

int set_up_context(void **state) {
    *state = open_context(&(weft_context_desc){.memory_limit = 32 << 20});
    return 0;
}

int tear_down_context(void **state) {
    close_context(*state);
    return 0;
}

weft_texture *make_texture(weft_context *context, weft_texture_desc desc) {
    weft_texture *texture;
    assert_ok(weft_texture_create(context, &desc, &texture, &error));
    return texture;
}

weft_texture *make_noise(weft_context *context, weft_texture_desc desc) {
    weft_texture *texture = make_texture(context, desc);
    rng random = {desc.format + desc.width};
    for (size_t i = 0; i < texture->size; i++)
        texture->data[i] = (uint8_t)random_u32(&random);
    return texture;
}

bool append_to_buffer(void *buffer, const void *data, size_t size) {
    weft_buffer_append(buffer, data, size);
    return !((byte_buffer *)buffer)->failed;
}

void append_png_chunk(byte_buffer *file, const char *type, const void *data, uint32_t size) {
    weft_buffer_append_u32(file, __builtin_bswap32(size));
    size_t start = file->size;
    weft_buffer_append(file, type, 4);
    weft_buffer_append(file, data, size);
    uint32_t crc = UINT32_MAX;
    for (size_t bit = 8 * start; bit < 8 * file->size; bit++)
        crc = crc >> 1 ^ ((crc ^ file->data[bit / 8] >> bit % 8) & 1 ? 0xedb88320 : 0);
    weft_buffer_append_u32(file, __builtin_bswap32(~crc));
}

void need_file_type(const char *first_bytes, size_t size) {
    weft_context *context = open_context(NULL);
    weft_texture *texture;
    weft_status status = weft_texture_load(context, first_bytes, size, &texture, NULL);
    close_context(context);
    if (status == WEFT_ERROR_UNSUPPORTED)
        skip();
}

byte_buffer save(const weft_texture *texture, weft_file_type type) {
    byte_buffer file = {.context = texture->context};
    assert_ok(weft_texture_save(texture, type, append_to_buffer, &file, &error));
    return file;
}

weft_texture *load(byte_buffer file) {
    weft_texture *texture;
    assert_ok(weft_texture_load(file.context, file.data, file.size, &texture, &error));
    weft_buffer_release(&file);
    return texture;
}

void assert_refused(byte_buffer file, weft_status status, const char *words) {
    weft_texture *texture;
    weft_error error = {0};
    weft_status found = weft_texture_load(file.context, file.data, file.size, &texture, &error);
    if (found != status || error.status != status || !strstr(error.message, words))
        fail_test("expected status %d with \"%s\", got %d: %s", status, words, found,
                  error.message);
    assert_null(texture);
    weft_buffer_release(&file);
}

weft_vec4 texel_at(const weft_texture *texture, uint32_t mip, size_t index) {
    return weft_unpack_texel(texture->format, texture_texels(texture, mip, 0) +
                                                  index * texture->format->block_bytes);
}

void assert_texel_at(const weft_texture *texture, size_t index, weft_vec4 expected) {
    weft_vec4 found = texel_at(texture, 0, index);
    for (uint32_t c = 0; c < 4; c++)
        if (!same_float_bits(found.u[c], expected.u[c]))
            fail_test("%s texel %zu channel %u is %g (0x%x), not %g (0x%x)", texture->format->name,
                      index, c, found.f[c], found.u[c], expected.f[c], expected.u[c]);
}

static void fail_each_allocation(const byte_buffer *file) {
    int left = -1;
    weft_context *context = open_failing_context(&left);
    for (int allowed = 0; left < 0; allowed++) {
        left = allowed;
        weft_texture *texture;
        weft_status status = weft_texture_load(context, file->data, file->size, &texture, NULL);
        assert_int_equal(status, left < 0 ? WEFT_ERROR_MEMORY : WEFT_OK);
        weft_texture_destroy(texture);
    }
    close_context(context);
}

static void assert_header_describes_it(const byte_buffer *file) {
    char path[] = "inspected XXXXXX";
    int descriptor = mkstemp(path);
    bool is_written = write(descriptor, file->data, file->size) == (ssize_t)file->size;
    close(descriptor);
    weft_texture_desc desc;
    weft_status status =
        weft_texture_inspect(file->context, &(weft_texture_source){path}, &desc, NULL);
    weft_texture *texture;
    weft_status loaded = weft_texture_load_file(file->context, path, &texture, NULL);
    remove(path);
    if (!is_written || status != WEFT_OK || loaded != WEFT_OK)
        fail_test("inspecting gave status %d, and loading %d", status, loaded);
    assert_memory_equal(&desc, &texture->desc, offsetof(weft_texture_desc, data));
    weft_texture_destroy(texture);
}

void damage(byte_buffer file) {
    assert_header_describes_it(&file);
    fail_each_allocation(&file);
    weft_texture *texture;
    for (size_t size = 0; size < file.size; size++)
        if (weft_texture_load(file.context, file.data, size, &texture, NULL) !=
            WEFT_ERROR_MALFORMED)
            fail_test("the first %zu of %zu bytes were not called malformed", size, file.size);
    rng random = {file.size};
    for (uint32_t n = 0; n < 1000; n++) {
        uint8_t *byte = &file.data[random_below(&random, (uint32_t)file.size)], original = *byte;
        *byte = (uint8_t)(n % 2 ? random_u32(&random) : original ^ 1u << n / 2 % 8);
        weft_status status = weft_texture_load(file.context, file.data, file.size, &texture, NULL);
        assert_true((status == WEFT_OK) == (texture != NULL));
        weft_texture_destroy(texture);
        *byte = original;
    }
    weft_texture_destroy(load(file));
}
