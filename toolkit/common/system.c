#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): to start a program in a folder */
#include "common/system.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/values.h"

#ifdef _WIN32
#include <io.h>
#include <windows.h>

bool regular_file_size(const char *path, uint64_t *size) {
    struct _stat64 status;
    if (is_dash(path) || _stat64(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *size = (uint64_t)status.st_size;
    return true;
}

static bool identify_handle(HANDLE handle, file_identity *identity) {
    BY_HANDLE_FILE_INFORMATION found;
    *identity = (file_identity){.is_device = GetFileType(handle) != FILE_TYPE_DISK};
    if (identity->is_device || !GetFileInformationByHandle(handle, &found))
        return identity->is_device;
    identity->volume = found.dwVolumeSerialNumber;
    identity->index = (uint64_t)found.nFileIndexHigh << 32 | found.nFileIndexLow;
    identity->is_regular = !(found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY);
    return true;
}

bool identify_file(const char *path, file_identity *identity) {
    HANDLE handle = CreateFileA(path, 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                                NULL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
    if (handle == INVALID_HANDLE_VALUE)
        return false;
    bool ok = identify_handle(handle, identity);
    CloseHandle(handle);
    return ok;
}

bool identify_stream(FILE *stream, file_identity *identity) {
    return identify_handle((HANDLE)_get_osfhandle(fileno(stream)), identity);
}

bool is_same_file_name(const char *a, const char *b) {
    return span_is_any_case(span_of(a), b);
}

char *absolute_path(const char *path) {
    return _fullpath(NULL, path, 0);
}

bool run_process(const char *const *arguments, const char *folder, FILE *log, int *status,
                 diagnostic *why) {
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
    if (!CreateProcessA(NULL, line, NULL, NULL, TRUE, 0, NULL, folder, &start, &child))
        return fail(why, "cannot start %s: error %lu", arguments[0], GetLastError());
    DWORD code = 1;
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &code);
    CloseHandle(child.hThread);
    CloseHandle(child.hProcess);
    *status = (int)code;
    return true;
}

bool run_isolated(int (*work)(void *user), void *user, int *status, diagnostic *why) {
    (void)why;
    *status = work(user);
    return true;
}

bool has_crashed(int status) {
    return (uint32_t)status >> 28 == 0xc; /* an NTSTATUS that is an error */
}

bool load_function(const char *library, const char *name, any_function **function,
                   diagnostic *why) {
    HMODULE module = LoadLibraryA(library);
    *function = module ? (any_function *)GetProcAddress(module, name) : NULL;
    return *function || fail(why, "cannot load %s: error %lu", library, GetLastError());
}

#else
#include <dlfcn.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

extern char **environ; // NOLINT(readability-redundant-declaration): only glibc declares it

bool regular_file_size(const char *path, uint64_t *size) {
    struct stat status;
    if (is_dash(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *size = (uint64_t)status.st_size;
    return true;
}

static file_identity identity_of(const struct stat *status) {
    return (file_identity){status->st_dev, status->st_ino, S_ISREG(status->st_mode),
                           S_ISCHR(status->st_mode)};
}

bool identify_file(const char *path, file_identity *identity) {
    struct stat status = {0};
    bool ok = stat(path, &status) == 0;
    *identity = identity_of(&status);
    return ok;
}

bool identify_stream(FILE *stream, file_identity *identity) {
    struct stat status = {0};
    bool ok = fstat(fileno(stream), &status) == 0;
    *identity = identity_of(&status);
    return ok;
}

bool is_same_file_name(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

char *absolute_path(const char *path) {
    return realpath(path, NULL);
}

/* PATH is searched here, since in the child's folder a relative entry would lead elsewhere. */
static char *find_program(const char *name) {
    const char *folders = getenv("PATH");
    if (strchr(name, '/'))
        return absolute_path(name);
    for (text_span rest = span_of(folders ? folders : "/bin:/usr/bin"), folder;
         span_split(&rest, ':', &folder);) {
        char path[4096];
        uint64_t size;
        snprintf(path, sizeof path, "%.*s%s%s", (int)folder.length, folder.start,
                 folder.length ? "/" : "", name);
        if (regular_file_size(path, &size) && access(path, X_OK) == 0)
            return absolute_path(path);
    }
    errno = ENOENT;
    return NULL;
}

/* Returns an errno. */
static int start(const char *program, const char *const *arguments, const char *folder, FILE *log,
                 pid_t *child) {
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code)
        return code;
    code = posix_spawn_file_actions_adddup2(&actions, fileno(log), STDOUT_FILENO);
    if (!code)
        code = posix_spawn_file_actions_adddup2(&actions, fileno(log), STDERR_FILENO);
    if (!code)
        code = posix_spawn_file_actions_addchdir_np(&actions, folder);
    if (!code)
        code = posix_spawn(child, program, &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

/* Returns an errno. */
static int wait_for(pid_t child, int *status) {
    while (waitpid(child, status, 0) < 0 && errno != ECHILD)
        if (errno != EINTR)
            return errno;
    return 0;
}

/* The parent's handlers may only note a signal, as Python's do, and nothing here would heed that.
 */
static void make_stoppable(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (signal(numbers[i], SIG_DFL) == SIG_IGN)
            signal(numbers[i], SIG_IGN);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

bool run_isolated(int (*work)(void *user), void *user, int *status, diagnostic *why) {
    pid_t child = fork();
    if (child == 0) {
        make_stoppable();
        _Exit(work(user));
    }
    *status = 0;
    int code = child < 0 ? errno : wait_for(child, status);
    return !code || fail(why, "cannot start a process: %s", strerror(code));
}

bool run_process(const char *const *arguments, const char *folder, FILE *log, int *status,
                 diagnostic *why) {
    pid_t child = 0;
    char *program = find_program(arguments[0]);
    int code = program ? start(program, arguments, folder, log, &child) : errno;
    free(program);
    *status = 0;
    code = code ? code : wait_for(child, status);
    return !code || fail(why, "cannot start %s: %s", arguments[0], strerror(code));
}

bool has_crashed(int status) {
    return WIFSIGNALED(status);
}

bool load_function(const char *library, const char *name, any_function **function,
                   diagnostic *why) {
    void *module = dlopen(library, RTLD_NOW | RTLD_LOCAL);
    void *address = module ? dlsym(module, name) : NULL;
    memcpy(function, &address, sizeof address); /* ISO C has no cast for this. */
    return address || fail(why, "cannot load %s", dlerror());
}
#endif
