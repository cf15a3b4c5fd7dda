#include <errno.h>

#include "files.h"
#include "overwrite.h"
#include "system.h"
#include "texels.h"

/* For a texture or buffer that comes through a pipe, and so must be held whole. */
#define PIPED_LIMIT ((uint64_t)256 << 20)

static bool open_input(const char *path, FILE **stream, problem *why) {
    if (is_dash(path) && feof(stdin))
        return fail(why, "stdin has already been read; only one input can be -");
    *stream = is_dash(path) ? stdin : fopen(path, "rb");
    return *stream || fail(why, "cannot open: %s", strerror(errno));
}

static bool refuse_size(uint64_t limit, problem *why) {
    return fail(why, "the file is over the limit of %" PRIu64 " bytes", limit);
}

static bool read_stream(FILE *stream, size_t capacity, uint64_t limit, blob *contents,
                        problem *why) {
    for (;; capacity = (size_t)MIN(2 * (uint64_t)capacity, limit + 1)) {
        char *data = realloc(contents->data, capacity + 1);
        if (!data)
            return fail_memory(why);
        contents->data = data;
        contents->size += fread(data + contents->size, 1, capacity - contents->size, stream);
        data[contents->size] = 0;
        if (contents->size > limit)
            return refuse_size(limit, why);
        if (contents->size < capacity)
            return !ferror(stream) || fail(why, "cannot read: %s", strerror(errno));
    }
}

bool read_file(const char *path, uint64_t limit, blob *contents, problem *why) {
    *contents = (blob){0};
    uint64_t size = 4096;
    if (regular_file_size(path, &size) && size > limit)
        return refuse_size(limit, why) || blame(why, path);
    FILE *stream;
    if (!open_input(path, &stream, why))
        return blame(why, path);
    bool ok = read_stream(stream, (size_t)size + 1, limit, contents, why);
    if (stream != stdin)
        fclose(stream);
    if (!ok) {
        free(contents->data);
        *contents = (blob){0};
    }
    return ok || blame(why, path);
}

bool load_texture(weft_context *context, const char *path, weft_texture **texture, problem *why) {
    uint64_t size;
    note_input(path, FILE_TEXTURE);
    if (regular_file_size(path, &size))
        return !weft_texture_load_file(context, path, texture, &why->error) || blame(why, path);
    blob contents;
    bool ok = read_file(path, PIPED_LIMIT, &contents, why) &&
              !weft_texture_load(context, contents.data, contents.size, texture, &why->error);
    free(contents.data);
    return ok || blame(why, path);
}

static bool create_buffer(weft_context *context, const void *data, uint64_t size,
                          weft_texture **buffer, problem *why) {
    weft_texture_desc desc;
    if (size == 0)
        return fail(why, "the file is empty");
    if (!describe_buffer((double)size, &desc, why))
        return false;
    desc.data = data;
    desc.size = data ? size : 0;
    return !weft_texture_create(context, &desc, buffer, &why->error);
}

static bool fill_buffer(weft_texture *buffer, const char *path, problem *why) {
    weft_surface surface;
    if (weft_texture_surface(buffer, 0, 0, &surface, &why->error))
        return false;
    FILE *stream;
    if (!open_input(path, &stream, why))
        return false;
    bool ok = fread(surface.data, weft_texture_describe(buffer)->width, 1, stream) == 1;
    fclose(stream);
    weft_texture_changed(buffer);
    return ok || fail(why, "cannot read all of the file");
}

bool load_buffer(weft_context *context, const char *path, weft_texture **buffer, problem *why) {
    uint64_t size;
    blob contents = {0};
    *buffer = NULL;
    note_input(path, FILE_BUFFER);
    bool ok =
        regular_file_size(path, &size)
            ? create_buffer(context, NULL, size, buffer, why) && fill_buffer(*buffer, path, why)
            : read_file(path, PIPED_LIMIT, &contents, why) &&
                  create_buffer(context, contents.data, contents.size, buffer, why);
    free(contents.data);
    if (!ok) {
        weft_texture_destroy(*buffer);
        *buffer = NULL;
    }
    return ok || blame(why, path);
}

size_t folder_length(const char *path) {
    size_t length = strlen(path);
#ifdef _WIN32
    const char *separators = "/\\:";
#else
    const char *separators = "/";
#endif
    while (length && !strchr(separators, path[length - 1]))
        length--;
    return length;
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path + folder_length(path), '.');
    return dot ? dot : "";
}

file_kind data_file_kind(span path) {
    static const char *const extensions[] = {".dds", ".png", ".exr", ".jpg", ".jpeg", ".tga"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        size_t length = MIN(strlen(extensions[i]), path.length);
        if (length && span_is_any_case(span_after(path, path.length - length), extensions[i]))
            return FILE_TEXTURE;
    }
    return FILE_BUFFER;
}

void note_named_file(const char *neighbour, span path, file_kind kind) {
    char *joined = path.length ? path_beside(neighbour, path) : NULL;
    if (joined)
        note_input(joined, kind);
    free(joined);
}

char *path_beside(const char *neighbour, span path) {
    bool is_absolute = path.length && path.start[0] == '/';
#ifdef _WIN32
    is_absolute |= path.length > 1 && (path.start[0] == '\\' || path.start[1] == ':');
#endif
    size_t folder = is_absolute || !neighbour ? 0 : folder_length(neighbour);
    char *joined = calloc(folder + path.length + 1, 1);
    if (joined && folder)
        memcpy(joined, neighbour, folder);
    if (joined && path.length)
        memcpy(joined + folder, path.start, path.length);
    return joined;
}
