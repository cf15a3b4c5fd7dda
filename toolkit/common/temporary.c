#include "common/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "common/system.h"

#ifdef _WIN32
#include <windows.h>
#define O_CLOEXEC 0 /* A compiler inherits its log by its handle. */
#else
#define O_BINARY 0
#endif

enum { MAX_ATTEMPTS = 100 };

static bool track(const temporary *file, bool exists) {
    const toolkit_host *host = file->host;
    return !host->track_temporary || host->track_temporary(host->user, file->path, exists);
}

static void forget(temporary *file) {
    int cause = errno;
    track(file, false);
    free(file->path);
    file->path = NULL;
    errno = cause;
}

/* The host hears of the name before the file exists, so that no signal can fall in between. The
 * address of `file` keeps threads from choosing the same name. */
static bool try_name(temporary *file, text_span folder, const char *slash, int mode, int attempt) {
    size_t size = folder.length + 64;
    if (!(file->path = malloc(size)))
        return false;
    snprintf(file->path, size, "%.*s%s.weft-%ld-%" PRIxPTR "-%d.tmp", (int)folder.length,
             folder.start, slash, (long)getpid(), (uintptr_t)file, attempt);
    errno = EMFILE;
    int descriptor =
        track(file, true)
            ? open(file->path, O_WRONLY | O_CREAT | O_EXCL | O_BINARY | O_CLOEXEC, mode)
            : -1;
    if (descriptor < 0) {
        forget(file);
        return false;
    }
    if (!(file->stream = fdopen(descriptor, "wb"))) {
        close(descriptor);
        temporary_remove(file);
    }
    return file->stream != NULL;
}

static bool create(const toolkit_host *host, temporary *file, text_span folder, const char *slash,
                   int mode) {
    file->host = host;
    for (int attempt = 0; !try_name(file, folder, slash, mode, attempt); attempt++)
        if (errno != EEXIST || attempt == MAX_ATTEMPTS)
            return false;
    return true;
}

bool temporary_create(const toolkit_host *host, temporary *file, text_span folder) {
    return create(host, file, folder, "", 0666);
}

bool temporary_create_private(const toolkit_host *host, temporary *file, diagnostic *why) {
#ifdef _WIN32
    const char *folder = getenv("TEMP"), *fallback = ".";
#else
    const char *folder = getenv("TMPDIR"), *fallback = "/tmp";
#endif
    folder = folder && *folder ? folder : fallback;
    char *absolute = absolute_path(folder);
    bool ok = (absolute && create(host, file, span_of(absolute), "/", 0600)) ||
              fail(why, "cannot make a temporary file in %s: %s", folder, strerror(errno));
    free(absolute);
    return ok;
}

bool temporary_close(temporary *file) {
    bool ok = !ferror(file->stream);
    ok &= fclose(file->stream) == 0;
    file->stream = NULL;
    return ok;
}

bool temporary_keep(temporary *file, const char *path) {
#ifdef _WIN32
    errno = EACCES;
    if (!MoveFileExA(file->path, path, MOVEFILE_REPLACE_EXISTING))
        return false;
#else
    if (rename(file->path, path) != 0)
        return false;
#endif
    forget(file);
    return true;
}

void temporary_remove(temporary *file) {
    if (file->stream)
        temporary_close(file);
    if (file->path) {
        unlink(file->path);
        forget(file);
    }
}
