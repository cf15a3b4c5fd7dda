#define _FILE_OFFSET_BITS 64 /* NOLINT(bugprone-reserved-identifier): the C library's switch */
#include "base/platform.h"

#ifdef _WIN32
#include <errno.h>
#include <windows.h>

#include "base/util.h"

FILE *weft_open_for_reading(const char *path) {
    wchar_t wide[4096];
    if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, COUNT_OF(wide)))
        return _wfopen(wide, L"rb");
    errno = EINVAL;
    return NULL;
}
#else
FILE *weft_open_for_reading(const char *path) {
    return fopen(path, "rbe"); /* e: closed on exec */
}
#endif
