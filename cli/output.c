#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "files.h"
#include "overwrite.h"
#include "system.h"

#ifdef _WIN32
static bool is_stdout(const struct stat *status) {
    (void)status;
    return false;
}

char *follow_links(const char *path) {
    return span_copy(span_of(path));
}

static void copy_permissions(FILE *stream, const struct stat *old) {
    (void)stream, (void)old;
}
#else
/* /dev/stdout may lead to a regular file, which the shell has open and we must not replace. */
static bool is_stdout(const struct stat *status) {
    struct stat ours;
    return fstat(STDOUT_FILENO, &ours) == 0 && ours.st_dev == status->st_dev &&
           ours.st_ino == status->st_ino;
}

char *follow_links(const char *path) {
    char *current = span_copy(span_of(path));
    for (int hops = 0; current && hops < 40; hops++) {
        char link[4096];
        ssize_t length = readlink(current, link, sizeof link);
        if (length < 0)
            return current;
        char *next = path_beside(current, (span){link, (size_t)length});
        free(current);
        current = next;
    }
    errno = current ? ELOOP : ENOMEM;
    free(current);
    return NULL;
}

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

static bool fail_to_write(const output *out, problem *why) {
    return fail(why, "cannot write: %s", strerror(errno)) || blame(why, output_name(out->path));
}

static FILE *open_stream(output *out) {
    struct stat old;
    bool exists = stat(out->path, &old) == 0;
    if (is_dash(out->path) || (exists && is_stdout(&old)))
        return stdout;
    if (exists && !S_ISREG(old.st_mode))
        return fopen(out->path, "wb");
    if (exists && access(out->path, W_OK) != 0)
        return NULL;
    out->destination = follow_links(out->path); /* Renaming over a link would replace it. */
    if (!out->destination ||
        !temporary_create(&out->file, (span){out->destination, folder_length(out->destination)}))
        return NULL;
    if (exists)
        copy_permissions(out->file.stream, &old);
    return out->file.stream;
}

bool output_open(output *out, const char *path, file_kind kind, problem *why) {
    bool is_binary = kind == FILE_TEXTURE || kind == FILE_BUFFER || kind == FILE_BYTECODE;
    if (is_binary && is_dash(path) && is_terminal(stdout))
        return fail(why, "not writing binary data to a terminal; redirect it, or name a file");
    if (!check_warnings(why) || !check_overwrite(path, kind, why))
        return false;
    *out = (output){.path = path};
    out->stream = open_stream(out);
    if (out->stream)
        return true;
    fail_to_write(out, why);
    free(out->destination);
    return false;
}

bool output_write(void *user, const void *data, size_t size) {
    output *out = user;
    if (size == 0 || fwrite(data, size, 1, out->stream) == 1)
        return true;
    out->write_error = errno;
    return false;
}

bool output_close(output *out, bool complete, problem *why) {
    bool ok = complete && fflush(out->stream) == 0 && !ferror(out->stream);
    if (out->destination)
        ok = ok && temporary_close(&out->file) && temporary_keep(&out->file, out->destination);
    else if (out->stream != stdout)
        ok &= fclose(out->stream) == 0;
    if (out->write_error)
        errno = out->write_error;
    if (!ok && (complete || out->write_error))
        fail_to_write(out, why);
    temporary_remove(&out->file);
    free(out->destination);
    return ok || blame(why, output_name(out->path));
}

bool image_type_of(const char *path, weft_file_type *type, problem *why) {
    static const char *const extensions[] = {
        [WEFT_FILE_DDS] = ".dds", [WEFT_FILE_PNG] = ".png", [WEFT_FILE_EXR] = ".exr"};
    const char *extension = path_extension(path);
    uint32_t index = *type;
    if (*extension && !parse_choice(span_of(extension), extensions, COUNT_OF(extensions),
                                    "file type", &index, why))
        return blame(why, path);
    *type = (weft_file_type)index;
    return true;
}

static bool write_buffer(const weft_texture *buffer, output *out, problem *why) {
    weft_surface surface;
    return !weft_texture_surface(buffer, 0, 0, &surface, &why->error) &&
           output_write(out, surface.data, weft_texture_describe(buffer)->width);
}

bool save_texture(const weft_texture *texture, const char *path, weft_file_type type,
                  problem *why) {
    bool is_buffer = weft_texture_describe(texture)->shape == WEFT_SHAPE_BUFFER;
    output out;
    if (!output_open(&out, path, is_buffer ? FILE_BUFFER : FILE_TEXTURE, why))
        return false;
    bool ok = is_buffer ? write_buffer(texture, &out, why)
                        : !weft_texture_save(texture, type, output_write, &out, &why->error);
    return output_close(&out, ok, why);
}
