/* Files on disk and in pipes, and writers and allocators that fail. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "image/images.h"

static const weft_texture_desc small = {.format = WEFT_FORMAT_BC1_UNORM, .width = 9, .height = 20};

static bool write_to_descriptor(void *descriptor, const void *data, size_t size) {
    return write(*(int *)descriptor, data, size) == (ssize_t)size;
}

static void a_dds_file_is_read_without_a_second_copy(void **state) {
    /* Two such textures fit the context's limit, and a third would not. */
    weft_texture *texture = make_noise(
        *state, (weft_texture_desc){.format = WEFT_FORMAT_R8_UNORM, .width = 4096, .height = 3000});
    char path[] = "wéft 画 XXXXXX";
    int file = mkstemp(path);
    weft_status saved = weft_texture_save(texture, WEFT_FILE_DDS, write_to_descriptor, &file, NULL);
    close(file);
    weft_texture *copy;
    weft_status loaded = weft_texture_load_file(*state, path, &copy, NULL);
    remove(path);
    assert_true(saved == WEFT_OK && loaded == WEFT_OK);
    assert_true(memcmp(copy->data, texture->data, texture->size) == 0);
    weft_texture_destroy(texture);
    weft_texture_destroy(copy);
    assert_int_equal(weft_texture_load_file(*state, path, &copy, NULL), WEFT_ERROR_IO);
    assert_int_equal(weft_texture_load_file(*state, ".", &copy, NULL), WEFT_ERROR_IO);
}

static void inspecting_needs_no_memory_for_the_texels(void **state) {
    weft_texture *texture =
        make_texture(*state, (weft_texture_desc){.format = WEFT_FORMAT_R8G8B8A8_UNORM, 700, 600});
    weft_context *tight = open_context(&(weft_context_desc){.memory_limit = 100000});
    for (weft_file_type type = WEFT_FILE_DDS; type <= WEFT_FILE_EXR; type++) {
        char path[] = "inspected XXXXXX";
        int file = mkstemp(path);
        weft_status status = weft_texture_save(texture, type, write_to_descriptor, &file, NULL);
        close(file);
        weft_texture_desc desc = {0};
        if (status == WEFT_OK)
            status = weft_texture_inspect(tight, &(weft_texture_source){path}, &desc, NULL);
        remove(path);
        assert_true(status == WEFT_ERROR_UNSUPPORTED || (desc.width == 700 && desc.height == 600));
    }
    close_context(tight);
    weft_texture_destroy(texture);
}

static void a_pipe_is_read_to_its_end(void **state) {
#ifdef _WIN32
    (void)state;
    skip();
#else
    weft_texture *texture = make_noise(*state, small);
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_ok(weft_texture_save(texture, WEFT_FILE_DDS, write_to_descriptor, &ends[1], &error));
    close(ends[1]);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    weft_texture *copy;
    assert_ok(weft_texture_load_file(*state, path, &copy, &error));
    assert_memory_equal(copy->data, texture->data, texture->size);
    weft_texture_destroy(copy);
    close(ends[0]);
    weft_texture_destroy(texture);
#endif
}

static weft_status save_nowhere(const weft_texture *texture, weft_file_type type) {
    return weft_texture_save(texture, type, write_to_descriptor, &(int){-1}, NULL);
}

static void failures_to_save_are_reported(void **state) {
    weft_texture *texture = make_noise(*state, small);
    weft_texture *buffer = make_texture(*state, (weft_texture_desc){WEFT_SHAPE_BUFFER});
    weft_texture *array =
        make_texture(*state, (weft_texture_desc){.format = WEFT_FORMAT_L8, .slices = 2});
    assert_int_equal(save_nowhere(texture, WEFT_FILE_DDS), WEFT_ERROR_IO);
    for (weft_file_type type = WEFT_FILE_PNG; type <= WEFT_FILE_EXR; type++) {
        weft_status status = save_nowhere(texture, type);
        assert_true(status == WEFT_ERROR_IO || status == WEFT_ERROR_UNSUPPORTED);
    }
    assert_int_equal(save_nowhere(texture, WEFT_FILE_NPY + 1), WEFT_ERROR_ARGUMENT);
    assert_int_equal(save_nowhere(buffer, WEFT_FILE_DDS), WEFT_ERROR_ARGUMENT);
    assert_int_equal(save_nowhere(array, WEFT_FILE_DDS), WEFT_ERROR_UNSUPPORTED);
    weft_texture_destroy(texture);
    weft_texture_destroy(buffer);
    weft_texture_destroy(array);
}

static weft_status save_load_and_mip(const weft_texture *texture, weft_file_type type,
                                     byte_buffer *file) {
    weft_texture *copy = NULL, *mipped = NULL;
    weft_status status = weft_texture_save(texture, type, append_to_buffer, file, NULL);
    if (status == WEFT_OK)
        status = weft_texture_load(texture->context, file->data, file->size, &copy, NULL);
    if (status == WEFT_OK)
        status = weft_texture_generate_mips(copy, WEFT_FORMAT_UNKNOWN, &mipped, NULL);
    weft_texture_destroy(copy);
    weft_texture_destroy(mipped);
    return status;
}

static void every_allocation_may_fail(void **state) {
    int count = -1;
    weft_context *context = open_failing_context(&count);
    weft_texture *textures[] = {
        make_noise(context, (weft_texture_desc){.format = WEFT_FORMAT_R8G8B8}),
        make_noise(context, small)};
    for (weft_file_type type = WEFT_FILE_DDS; type <= WEFT_FILE_EXR; type++)
        for (int allowed = 0;; allowed++) {
            byte_buffer file = {.context = *state};
            count = allowed;
            weft_status status = save_load_and_mip(textures[type != WEFT_FILE_DDS], type, &file);
            weft_buffer_release(&file);
            if (status != WEFT_ERROR_UNSUPPORTED)
                assert_int_equal(status, count < 0 ? WEFT_ERROR_MEMORY : WEFT_OK);
            if (count >= 0) {
                count = -1;
                break;
            }
        }
    weft_texture_destroy(textures[0]);
    weft_texture_destroy(textures[1]);
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_dds_file_is_read_without_a_second_copy),
        context_test(inspecting_needs_no_memory_for_the_texels),
        context_test(a_pipe_is_read_to_its_end),
        context_test(failures_to_save_are_reported),
        context_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
