/* Reading inputs, and writing outputs whole or not at all. Paths are UTF-8. */
#ifndef WEFT_TOOLKIT_COMMON_FILES_H
#define WEFT_TOOLKIT_COMMON_FILES_H

#include "common/paths.h"
#include "common/temporary.h"

/* Release `data` with free. It is followed by a NUL. */
typedef struct blob {
    char *data;
    size_t size;
} blob;

/* A weft_write_fn whose `user` is a blob that starts zeroed. */
bool blob_append(void *user, const void *data, size_t size);

/* Every bytecode and texture file has a NUL somewhere. */
static inline bool is_text(blob contents) {
    return strlen(contents.data) == contents.size;
}

/* Refuses a file of more than `limit` bytes. */
bool read_file(const toolkit_host *host, const char *path, uint64_t limit, blob *contents,
               diagnostic *why);

/* Copies text as UTF-8 with LF line ends, however it was saved, and a binary file as it is. */
bool decode_text(text_span bytes, blob *contents, diagnostic *why);

/* read_file, then decode_text. */
bool read_text_file(const toolkit_host *host, const char *path, uint64_t limit, blob *contents,
                    diagnostic *why);

/* The `user` of forward_file_warning, which suits the library's `warn` callbacks. */
typedef struct warning_sink {
    const toolkit_host *host;
    const char *path;
} warning_sink;

void forward_file_warning(void *sink, const weft_error *warning);

/* `layer` may be NULL. */
bool load_texture(const toolkit_host *host, const char *path, const char *layer,
                  weft_texture **texture, diagnostic *why);

/* A buffer that holds the file's bytes. */
bool load_buffer(const toolkit_host *host, const char *path, weft_texture **buffer,
                 diagnostic *why);

/* Of a file that is not read: a texture if its name says so, else a buffer. */
file_kind data_file_kind(text_span path);

/* Notes as an input a file that another names, whether or not it comes to be read. `path` may be
 * empty. */
void note_named_file(const toolkit_host *host, const char *neighbour, text_span path,
                     file_kind kind);

/* Where a file is being written. A regular file is written under a temporary name and renamed,
 * so that a failure or a signal leaves the old one whole. */
typedef struct output_file {
    FILE *stream;
    bool is_borrowed; /* it is the host's dash_output */
    const char *path;
    char *destination; /* NULL when writing to stdout, a device or a pipe */
    temporary file;
    int write_error; /* errno */
} output_file;

/* The path, or "<stdout>". */
const char *output_name(const char *path);

/* Asks the host's leave first. */
bool output_open(const toolkit_host *host, output_file *out, const char *path, file_kind kind,
                 diagnostic *why);

/* A weft_write_fn whose `user` is an output_file. Writing to `stream` directly is as good. */
bool output_write(void *user, const void *data, size_t size);

/* Puts the file in place if `complete` and every write succeeded; otherwise removes it and
 * returns false. If not `complete`, `why` already says why. */
bool output_close(output_file *out, bool complete, diagnostic *why);

/* By the extension: .png, .exr, .dds or .npy. With none, `type` stays as it is. */
bool image_type_of(const char *path, weft_file_type *type, diagnostic *why);

/* A buffer is saved as its bytes, whatever the type. DDS keeps samples as slices, and the other
 * types get their average. */
bool save_texture(const toolkit_host *host, weft_texture *texture, const char *path,
                  weft_file_type type, diagnostic *why);

#endif
