#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/files.h"
#include "common/system.h"
#include "common/texels.h"

#ifdef _WIN32
static void copy_permissions(FILE *stream, const struct stat *old) {
    (void)stream, (void)old;
}
#else
/* As far as the file system and our rights allow. */
static void copy_permissions(FILE *stream, const struct stat *old) {
    mode_t mode = old->st_mode & 0777;
    if (fchown(fileno(stream), old->st_uid, old->st_gid) != 0 &&
        fchown(fileno(stream), (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mode_t)070 | (mode & 7) << 3; /* Our own group gets no more than others had. */
    fchmod(fileno(stream), mode);
}
#endif

const char *output_name(const char *path) {
    return is_dash(path) ? "<stdout>" : path;
}

static bool fail_to_write(const output_file *out, diagnostic *why) {
    return fail_as(why, WEFT_ERROR_IO, "cannot write: %s", strerror(errno)) ||
           fail_in(why, output_name(out->path));
}

/* /dev/stdout may lead to a regular file, which the shell has open and we must not replace. */
static bool leads_to(const char *path, FILE *stream) {
    file_identity named, opened;
    return stream && identify_file(path, &named) && identify_stream(stream, &opened) &&
           !named.is_device && is_same_file(named, opened);
}

static FILE *open_stream(const toolkit_host *host, output_file *out) {
    struct stat old;
    bool exists = stat(out->path, &old) == 0;
    out->is_borrowed = is_dash(out->path) || leads_to(out->path, host->dash_output);
    errno = EBADF;
    if (out->is_borrowed)
        return host->dash_output;
    if (exists && !S_ISREG(old.st_mode))
        return fopen(out->path, "wb");
    if (exists && access(out->path, W_OK) != 0)
        return NULL;
    out->destination = follow_links(out->path); /* Renaming over a link would replace it. */
    if (!out->destination ||
        !temporary_create(host, &out->file,
                          (text_span){out->destination, folder_length(out->destination)}))
        return NULL;
    if (exists)
        copy_permissions(out->file.stream, &old);
    return out->file.stream;
}

bool output_open(const toolkit_host *host, output_file *out, const char *path, file_kind kind,
                 diagnostic *why) {
    if (host->allow_output && !host->allow_output(host->user, path, kind, why))
        return false;
    *out = (output_file){.path = path};
    out->stream = open_stream(host, out);
    if (out->stream)
        return true;
    fail_to_write(out, why);
    free(out->destination);
    return false;
}

bool output_write(void *user, const void *data, size_t size) {
    output_file *out = user;
    if (size == 0 || fwrite(data, size, 1, out->stream) == 1)
        return true;
    out->write_error = errno;
    return false;
}

bool output_close(output_file *out, bool complete, diagnostic *why) {
    bool ok = complete && fflush(out->stream) == 0 && !ferror(out->stream);
    if (out->destination)
        ok = ok && temporary_close(&out->file) && temporary_keep(&out->file, out->destination);
    else if (!out->is_borrowed)
        ok &= fclose(out->stream) == 0;
    if (out->write_error)
        errno = out->write_error;
    if (!ok && (complete || out->write_error))
        fail_to_write(out, why);
    temporary_remove(&out->file);
    free(out->destination);
    return ok || fail_in(why, output_name(out->path));
}

bool image_type_of(const char *path, weft_file_type *type, diagnostic *why) {
    static const char *const extensions[] = {[WEFT_FILE_DDS] = ".dds",
                                             [WEFT_FILE_PNG] = ".png",
                                             [WEFT_FILE_EXR] = ".exr",
                                             [WEFT_FILE_NPY] = ".npy"};
    const char *extension = path_extension(path);
    uint32_t index = *type;
    if (*extension && !parse_choice(span_of(extension), extensions, COUNT_OF(extensions),
                                    "file type", &index, why))
        return fail_in(why, path);
    *type = (weft_file_type)index;
    return true;
}

static bool write_buffer(const weft_texture *buffer, output_file *out, diagnostic *why) {
    weft_surface surface;
    return !weft_texture_surface(buffer, 0, 0, &surface, &why->error) &&
           output_write(out, surface.data, weft_texture_describe(buffer)->width);
}

static bool write_texture(const toolkit_host *host, const weft_texture *texture, const char *path,
                          weft_file_type type, diagnostic *why) {
    bool is_buffer = weft_texture_describe(texture)->shape == WEFT_SHAPE_BUFFER;
    output_file out;
    if (!output_open(host, &out, path, is_buffer ? FILE_BUFFER : FILE_TEXTURE, why))
        return false;
    bool ok = is_buffer ? write_buffer(texture, &out, why)
                        : !weft_texture_save(texture, type, output_write, &out, &why->error);
    return output_close(&out, ok, why);
}

bool save_texture(const toolkit_host *host, weft_texture *texture, const char *path,
                  weft_file_type type, diagnostic *why) {
    if (weft_texture_describe(texture)->samples == 1 || type == WEFT_FILE_DDS)
        return write_texture(host, texture, path, type, why);
    weft_texture *resolved = NULL;
    bool ok = resolve_texture(host->context, texture, &resolved, why) &&
              write_texture(host, resolved, path, type, why);
    weft_texture_destroy(resolved);
    return ok;
}

bool blob_append(void *user, const void *data, size_t size) {
    blob *bytes = user;
    char *grown = realloc(bytes->data, bytes->size + size + 1);
    if (!grown)
        return false;
    memcpy(grown + bytes->size, data, size);
    *bytes = (blob){grown, bytes->size + size};
    grown[bytes->size] = 0;
    return true;
}
