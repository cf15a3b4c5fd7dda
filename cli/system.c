#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_terminal(FILE *stream) {
    return isatty(fileno(stream));
}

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

bool regular_file_size(const char *path, uint64_t *size) {
    struct _stat64 status;
    if (is_dash(path) || _stat64(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *size = (uint64_t)status.st_size;
    return true;
}

bool run_process(const char *const *arguments, FILE *log, int *status, problem *why) {
    char line[8192];
    size_t used = 0;
    for (const char *const *at = arguments; *at; at++) {
        int length = snprintf(line + used, sizeof line - used, "\"%s\" ", *at);
        if (strchr(*at, '"') || length < 0 || (used += (size_t)length) >= sizeof line)
            return fail(why, "cannot pass '%s' to %s", *at, arguments[0]);
    }
    HANDLE handle = (HANDLE)_get_osfhandle(fileno(log));
    STARTUPINFOA start = {.cb = sizeof start,
                          .dwFlags = STARTF_USESTDHANDLES,
                          .hStdOutput = handle,
                          .hStdError = handle};
    PROCESS_INFORMATION child;
    if (!CreateProcessA(NULL, line, NULL, NULL, TRUE, 0, NULL, NULL, &start, &child))
        return fail(why, "cannot start %s: error %lu", arguments[0], GetLastError());
    DWORD code = 1;
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &code);
    CloseHandle(child.hThread);
    CloseHandle(child.hProcess);
    *status = (int)code;
    return true;
}

#else
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <time.h>

extern char **environ;

void prepare_process(void) {
    signal(SIGXFSZ, SIG_IGN); /* A file over the size limit then fails as on a full disk. */
}

double now_in_ms(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

bool regular_file_size(const char *path, uint64_t *size) {
    struct stat status;
    if (is_dash(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *size = (uint64_t)status.st_size;
    return true;
}

bool run_process(const char *const *arguments, FILE *log, int *status, problem *why) {
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return fail_memory(why);
    pid_t child = 0;
    int code = posix_spawn_file_actions_adddup2(&actions, fileno(log), STDOUT_FILENO);
    if (!code)
        code = posix_spawn_file_actions_adddup2(&actions, fileno(log), STDERR_FILENO);
    if (!code)
        code =
            posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    while (!code && waitpid(child, status, 0) < 0)
        code = errno == EINTR ? 0 : errno;
    return !code || fail(why, "cannot start %s: %s", arguments[0], strerror(code));
}
#endif
