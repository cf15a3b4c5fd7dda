#include "program.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "hlsl/includes.h"

#ifdef _WIN32
#include <io.h>
#include <windows.h>

void prepare_process(void) {
    _setmode(fileno(stdin), _O_BINARY);
    _setmode(fileno(stdout), _O_BINARY);
}

double now_in_ms(void) {
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return 1e3 * (double)ticks.QuadPart / (double)rate.QuadPart;
}

#else
void prepare_process(void) {
    signal(SIGXFSZ, SIG_IGN); /* A file over the size limit then fails as on a full disk. */
    signal(SIGCHLD, SIG_DFL); /* Ignored, it would lose a compiler's exit status. */
}

double now_in_ms(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}
#endif

bool is_terminal(FILE *stream) {
    return isatty(fileno(stream));
}

bool make_folder(const char *path, diagnostic *why) {
#ifdef _WIN32
    int result = mkdir(path);
#else
    int result = mkdir(path, 0777);
#endif
    return result == 0 || errno == EEXIST ||
           fail_as(why, WEFT_ERROR_IO, "cannot make the folder: %s", strerror(errno)) ||
           fail_in(why, path);
}

/* The files that exist now, for the signal handler. */
/* Compiling HLSL may take two copies of each file. */
static _Atomic(const char *) live_paths[2 * MAX_HLSL_FILES + 8];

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

bool track_temporary(void *user, const char *path, bool exists) {
    (void)user;
    if (!exists)
        return replace_live_path(path, NULL);
    catch_signals();
    return replace_live_path(NULL, path);
}
