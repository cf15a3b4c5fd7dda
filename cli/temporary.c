#include "temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "system.h"

#ifdef _WIN32
#include <windows.h>
#else
#define O_BINARY 0
#endif

/* The files that exist now, for the signal handler. */
static _Atomic(const char *) live_paths[4];

static void remove_all_and_die(int number) {
    for (size_t i = 0; i < COUNT_OF(live_paths); i++) {
        const char *path = live_paths[i];
        if (path)
            unlink(path); // NOLINT(bugprone-signal-handler): POSIX lists it as safe
    }
    signal(number, SIG_DFL);
    raise(number); // NOLINT(bugprone-signal-handler): and this
}

static void catch_signals(void) {
    static const int numbers[] = {
        SIGINT, SIGTERM,
#ifndef _WIN32
        SIGHUP, SIGQUIT, SIGPIPE,
#endif
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (signal(numbers[i], remove_all_and_die) == SIG_IGN)
            signal(numbers[i], SIG_IGN);
}

static bool replace_live_path(const char *old, const char *new) {
    for (size_t i = 0; i < COUNT_OF(live_paths); i++) {
        const char *expected = old;
        if (atomic_compare_exchange_strong(&live_paths[i], &expected, new))
            return true;
    }
    return false;
}

static void forget(temporary *file) {
    int cause = errno;
    replace_live_path(file->path, NULL);
    free(file->path);
    file->path = NULL;
    errno = cause;
}

/* The name is listed before the file exists, so that no signal can fall in between. */
static bool try_name(temporary *file, span folder, const char *slash, int mode) {
    static unsigned serial;
    size_t size = folder.length + 64;
    if (!(file->path = malloc(size)))
        return false;
    snprintf(file->path, size, "%.*s%s.weft-%ld-%u.tmp", (int)folder.length, folder.start, slash,
             (long)getpid(), serial++);
    errno = EMFILE;
    int descriptor = replace_live_path(NULL, file->path)
                         ? open(file->path, O_WRONLY | O_CREAT | O_EXCL | O_BINARY, mode)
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

static bool create(temporary *file, span folder, const char *slash, int mode) {
    catch_signals();
    for (int attempt = 0; !try_name(file, folder, slash, mode); attempt++)
        if (errno != EEXIST || attempt == 100)
            return false;
    return true;
}

bool temporary_create(temporary *file, span folder) {
    return create(file, folder, "", 0666);
}

bool temporary_create_private(temporary *file, problem *why) {
#ifdef _WIN32
    const char *folder = getenv("TEMP"), *fallback = ".";
#else
    const char *folder = getenv("TMPDIR"), *fallback = "/tmp";
#endif
    folder = folder && *folder ? folder : fallback;
    char *absolute = absolute_path(folder);
    bool ok = (absolute && create(file, span_of(absolute), "/", 0600)) ||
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
