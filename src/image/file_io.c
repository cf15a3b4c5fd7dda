#define _FILE_OFFSET_BITS 64 /* NOLINT(bugprone-reserved-identifier): the C library's switch */
#include "image/file_io.h"

#include <errno.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/platform.h"

static weft_status fail_to_read(weft_error *error) {
    return weft_fail(error, WEFT_ERROR_IO, "cannot read the file: %s", strerror(errno));
}

/* A pipe has no size to check a header against, so it is read whole. */
static weft_status read_stream(file_input *input, weft_error *error) {
    uint8_t buffer[16384];
    size_t count;
    while (!input->copy.failed && (count = fread(buffer, 1, sizeof buffer, input->file)))
        weft_buffer_append(&input->copy, buffer, count);
    if (input->copy.failed)
        return weft_out_of_memory(input->context, "the file", error);
    if (ferror(input->file))
        return fail_to_read(error);
    fclose(input->file);
    input->file = NULL;
    input->data = input->copy.data;
    input->size = input->copy.size;
    return WEFT_OK;
}

weft_status weft_input_open(weft_context *context, const char *path, file_input *input,
                            weft_error *error) {
    *input = (file_input){.context = context, .copy = {.context = context}};
    input->file = weft_open_for_reading(path);
    if (!input->file)
        return weft_fail(error, WEFT_ERROR_IO, "cannot open the file: %s", strerror(errno));
    int64_t size = fseeko(input->file, 0, SEEK_END) ? -1 : ftello(input->file);
    if (size < 0)
        return read_stream(input, error);
    input->size = (uint64_t)size;
    return WEFT_OK;
}

void weft_input_close(file_input *input) {
    if (input->file)
        fclose(input->file);
    weft_buffer_release(&input->copy);
}

weft_status weft_input_expect(const file_input *input, uint64_t size, const char *what,
                              weft_error *error) {
    uint64_t left = input->size - MIN(input->at, input->size);
    if (size <= left)
        return WEFT_OK;
    return weft_fail_at(error, WEFT_ERROR_MALFORMED, input->at,
                        "the file is truncated: expected %llu bytes of %s, but %llu are left",
                        (unsigned long long)size, what, (unsigned long long)left);
}

weft_status weft_input_read(file_input *input, void *target, size_t size, const char *what,
                            weft_error *error) {
    if (!size)
        return WEFT_OK;
    WEFT_TRY(weft_input_expect(input, size, what, error));
    if (!input->file)
        memcpy(target, input->data + input->at, size);
    else if (fseeko(input->file, (int64_t)input->at, SEEK_SET) ||
             fread(target, 1, size, input->file) != size)
        return feof(input->file) ? weft_fail(error, WEFT_ERROR_IO, "the file shrank as it was read")
                                 : fail_to_read(error);
    input->at += size;
    return WEFT_OK;
}

weft_status weft_input_load(file_input *input, weft_error *error) {
    if (!input->file)
        return WEFT_OK;
    size_t size = (size_t)MIN(input->size, SIZE_MAX);
    input->copy.data = weft_alloc_dirty(input->context, size, 1);
    if (!input->copy.data)
        return weft_out_of_memory(input->context, "the file", error);
    file_input whole = {.file = input->file, .size = size};
    WEFT_TRY(weft_input_read(&whole, input->copy.data, size, "the file", error));
    fclose(input->file);
    input->file = NULL;
    input->data = input->copy.data;
    return WEFT_OK;
}

weft_status weft_input_warn(const file_input *input, weft_error *error, const char *format, ...) {
    const weft_texture_source *source = input->source;
    weft_error warning = {0};
    va_list args;
    va_start(args, format);
    weft_error_set_list(source->warn ? &warning : error, WEFT_ERROR_MALFORMED, format, args);
    va_end(args);
    if (source->warn)
        source->warn(source->user, &warning);
    return source->warn ? WEFT_OK : WEFT_ERROR_MALFORMED;
}

weft_status weft_output_write(const file_output *output, const void *data, size_t size,
                              weft_error *error) {
    if (!output->write(output->user, data, size))
        return weft_fail(error, WEFT_ERROR_IO, "writing the image failed");
    return WEFT_OK;
}
