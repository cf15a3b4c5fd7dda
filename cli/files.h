/* Reading inputs, and writing outputs whole or not at all. Paths are UTF-8; "-" is stdin or
 * stdout. */
#ifndef WEFT_CLI_FILES_H
#define WEFT_CLI_FILES_H

#include "temporary.h"

enum { SHADER_FILE_LIMIT = 64 << 20 };

/* Release `data` with free. It is followed by a NUL. */
typedef struct blob {
    char *data;
    size_t size;
} blob;

/* Every bytecode and texture file has a NUL somewhere. */
static inline bool is_text(blob contents) {
    return strlen(contents.data) == contents.size;
}

/* Refuses a file of more than `limit` bytes. */
bool read_file(const char *path, uint64_t limit, blob *contents, problem *why);

bool load_texture(weft_context *context, const char *path, weft_texture **texture, problem *why);

/* A buffer that holds the file's bytes. */
bool load_buffer(weft_context *context, const char *path, weft_texture **buffer, problem *why);

/* Of the path up to and with its last slash. */
size_t folder_length(const char *path);

/* `path` as seen from the folder of `neighbour`, which may be NULL. Release it with free; NULL if
 * memory ran out. */
char *path_beside(const char *neighbour, span path);

/* Where a file is being written. A regular file is written under a temporary name and renamed,
 * so that a failure or a signal leaves the old one whole. */
typedef struct output {
    FILE *stream;
    const char *path;
    char *destination; /* NULL when writing to stdout, a device or a pipe */
    temporary file;
    int write_error; /* errno */
} output;

bool output_open(output *out, const char *path, problem *why);

/* The same, but refuses a terminal. */
bool output_open_binary(output *out, const char *path, problem *why);

/* A weft_write_fn whose `user` is an output. Writing to `stream` directly is as good. */
bool output_write(void *user, const void *data, size_t size);

/* Puts the file in place if `complete` and every write succeeded; otherwise removes it and
 * returns false. If not `complete`, `why` already says why. */
bool output_close(output *out, bool complete, problem *why);

/* By the extension: .png, .exr or .dds. One with none, such as "-", is a PNG. */
bool image_type_of(const char *path, weft_file_type *type, problem *why);

/* In the type that image_type_of gives; a buffer as its bytes. */
bool save_texture(const weft_texture *texture, const char *path, problem *why);

#endif
