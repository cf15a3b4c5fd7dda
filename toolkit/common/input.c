#include <errno.h>

#include "common/files.h"
#include "common/system.h"
#include "common/texels.h"

/* For a texture or buffer that comes through a pipe, and so must be held whole. */
#define PIPED_LIMIT ((uint64_t)256 << 20)

static bool open_input(const toolkit_host *host, const char *path, FILE **stream, diagnostic *why) {
    if (is_dash(path) && !host->dash_input)
        return fail(why, "there is no stdin to read");
    if (is_dash(path) && feof(host->dash_input))
        return fail(why, "stdin has already been read; only one input can be -");
    *stream = is_dash(path) ? host->dash_input : fopen(path, "rb");
    return *stream || fail_as(why, WEFT_ERROR_IO, "cannot open: %s", strerror(errno));
}

static bool refuse_size(uint64_t limit, diagnostic *why) {
    return fail(why, "the file is over the limit of %" PRIu64 " bytes", limit);
}

static bool read_stream(FILE *stream, size_t capacity, uint64_t limit, blob *contents,
                        diagnostic *why) {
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
            return !ferror(stream) ||
                   fail_as(why, WEFT_ERROR_IO, "cannot read: %s", strerror(errno));
    }
}

bool read_file(const toolkit_host *host, const char *path, uint64_t limit, blob *contents,
               diagnostic *why) {
    *contents = (blob){0};
    uint64_t size = 4096;
    if (regular_file_size(path, &size) && size > limit)
        return refuse_size(limit, why) || fail_in(why, path);
    FILE *stream;
    if (!open_input(host, path, &stream, why))
        return fail_in(why, path);
    bool ok = read_stream(stream, (size_t)size + 1, limit, contents, why);
    if (stream != host->dash_input)
        fclose(stream);
    if (!ok) {
        free(contents->data);
        *contents = (blob){0};
    }
    return ok || fail_in(why, path);
}

void forward_file_warning(void *sink, const weft_error *warning) {
    const warning_sink *to = sink;
    forward_warning(to->host, to->path, warning);
}

bool load_texture(const toolkit_host *host, const char *path, const char *layer,
                  weft_texture **texture, diagnostic *why) {
    uint64_t size;
    note_input(host, path, FILE_TEXTURE);
    bool is_regular = regular_file_size(path, &size);
    blob contents = {0};
    bool ok = is_regular || read_file(host, path, PIPED_LIMIT, &contents, why);
    weft_texture_source source = {
        is_regular ? path : NULL,   contents.data, contents.size, layer, forward_file_warning,
        &(warning_sink){host, path}};
    ok = ok && !weft_texture_open(host->context, &source, texture, &why->error);
    free(contents.data);
    return ok || fail_in(why, path);
}

static bool create_buffer(weft_context *context, const void *data, uint64_t size,
                          weft_texture **buffer, diagnostic *why) {
    weft_texture_desc desc;
    if (size == 0)
        return fail(why, "the file is empty");
    if (!describe_buffer((double)size, &desc, why))
        return false;
    desc.data = data;
    desc.size = data ? size : 0;
    return !weft_texture_create(context, &desc, buffer, &why->error);
}

static bool fill_buffer(const toolkit_host *host, weft_texture *buffer, const char *path,
                        diagnostic *why) {
    weft_surface surface;
    if (weft_texture_surface(buffer, 0, 0, &surface, &why->error))
        return false;
    FILE *stream;
    if (!open_input(host, path, &stream, why))
        return false;
    bool ok = fread(surface.data, weft_texture_describe(buffer)->width, 1, stream) == 1;
    fclose(stream);
    weft_texture_changed(buffer);
    return ok || fail_as(why, WEFT_ERROR_IO, "cannot read all of the file");
}

bool load_buffer(const toolkit_host *host, const char *path, weft_texture **buffer,
                 diagnostic *why) {
    uint64_t size;
    blob contents = {0};
    *buffer = NULL;
    note_input(host, path, FILE_BUFFER);
    bool ok = regular_file_size(path, &size)
                  ? create_buffer(host->context, NULL, size, buffer, why) &&
                        fill_buffer(host, *buffer, path, why)
                  : read_file(host, path, PIPED_LIMIT, &contents, why) &&
                        create_buffer(host->context, contents.data, contents.size, buffer, why);
    free(contents.data);
    if (!ok) {
        weft_texture_destroy(*buffer);
        *buffer = NULL;
    }
    if (ok && span_is_any_case(span_of(path_extension(path)), ".npy"))
        warn(host, path, "a buffer gets all of a file's bytes, NumPy's header too; use tofile()");
    return ok || fail_in(why, path);
}

file_kind data_file_kind(text_span path) {
    static const char *const extensions[] = {".dds", ".png", ".exr", ".jpg",  ".jpeg", ".tga",
                                             ".bmp", ".hdr", ".ktx", ".ktx2", ".npy"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        size_t length = MIN(strlen(extensions[i]), path.length);
        if (length && span_is_any_case(span_after(path, path.length - length), extensions[i]))
            return FILE_TEXTURE;
    }
    return FILE_BUFFER;
}

void note_named_file(const toolkit_host *host, const char *neighbour, text_span path,
                     file_kind kind) {
    char *joined = path.length ? path_beside(neighbour, path) : NULL;
    if (joined && (kind == FILE_SHADER || kind == FILE_MODEL))
        split_file_part(joined);
    if (joined)
        note_input(host, joined, kind);
    free(joined);
}
