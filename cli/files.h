/* Reading inputs, and writing outputs whole or not at all. Paths are UTF-8; "-" is stdin or
 * stdout. */
#ifndef WEFT_CLI_FILES_H
#define WEFT_CLI_FILES_H

#include "temporary.h"

enum { SHADER_FILE_LIMIT = 64 << 20 };

/* What a file holds. */
typedef enum file_kind {
    FILE_TEXTURE,
    FILE_BUFFER, /* bytes with no header, constants too */
    FILE_BYTECODE,
    FILE_LISTING,
    FILE_HLSL,
    FILE_C_HEADER,
    FILE_SHADER, /* one of those four, not yet read */
    FILE_SCRIPT,
    FILE_VERTICES,
    FILE_REPORT, /* JUnit's XML, or a trace's page */
    FILE_BINARY  /* not text, and no more is known */
} file_kind;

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

/* With its dot; "" if there is none. */
const char *path_extension(const char *path);

/* Where a chain of symbolic links leads, which need not exist. Release it with free. NULL, with
 * errno set, on failure. */
char *follow_links(const char *path);

/* Of a file that is not read: a texture if its name says so, else a buffer. */
file_kind data_file_kind(span path);

/* Notes as an input a file that another names, whether or not it comes to be read. `path` may be
 * empty. */
void note_named_file(const char *neighbour, span path, file_kind kind);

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

/* The path, or "<stdout>". */
const char *output_name(const char *path);

/* Refuses to lose an input, and to send binary data to a terminal. */
bool output_open(output *out, const char *path, file_kind kind, problem *why);

/* A weft_write_fn whose `user` is an output. Writing to `stream` directly is as good. */
bool output_write(void *user, const void *data, size_t size);

/* Puts the file in place if `complete` and every write succeeded; otherwise removes it and
 * returns false. If not `complete`, `why` already says why. */
bool output_close(output *out, bool complete, problem *why);

/* By the extension: .png, .exr or .dds. With none, `type` stays as it is. */
bool image_type_of(const char *path, weft_file_type *type, problem *why);

/* A buffer is saved as its bytes, whatever the type. */
bool save_texture(const weft_texture *texture, const char *path, weft_file_type type, problem *why);

#endif
