/* Where a file's bytes come from and go to. */
#ifndef WEFT_IMAGE_FILE_IO_H
#define WEFT_IMAGE_FILE_IO_H

#include <stdio.h>
#include <weft/image.h>

#include "base/buffer.h"

/* Bytes in memory, or a file that is read only where asked. */
typedef struct file_input {
    weft_context *context;
    const uint8_t *data; /* if there is no `file` */
    FILE *file;
    uint64_t size, at;
    byte_buffer copy;             /* holds `data` when it came from a pipe or a file */
    weft_texture_desc *inspected; /* not NULL: only the header is read, into this */
    const weft_texture_source *source;
} file_input;

/* `path` is UTF-8. Close the input even if this fails. */
weft_status weft_input_open(weft_context *context, const char *path, file_input *input,
                            weft_error *error);
void weft_input_close(file_input *input);

/* Brings the whole file into input->data. */
weft_status weft_input_load(file_input *input, weft_error *error);

/* Reads at input->at, which it advances and the caller may set. `what` names the missing part of a
 * truncated file. */
weft_status weft_input_read(file_input *input, void *target, size_t size, const char *what,
                            weft_error *error);

/* Refuses a header whose `what` takes at least `size` bytes that do not follow input->at. */
weft_status weft_input_expect(const file_input *input, uint64_t size, const char *what,
                              weft_error *error);

/* Tells the caller that the file loads otherwise than it says; fails if the caller cannot hear. */
weft_status weft_input_warn(const file_input *input, weft_error *error, const char *format, ...)
    PRINTF_LIKE(3, 4);

typedef struct file_output {
    weft_write_fn *write;
    void *user;
} file_output;

weft_status weft_output_write(const file_output *output, const void *data, size_t size,
                              weft_error *error);

#endif
