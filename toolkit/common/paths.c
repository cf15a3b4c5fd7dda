#include "common/paths.h"

#include <errno.h>
#include <unistd.h>

#include "common/system.h"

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

/* The first # that follows the name of a file; NULL if there is none. */
static char *mark_after_file(char *path) {
    for (char *mark = path; (mark = strchr(mark, '#')); mark++) {
        uint64_t size;
        *mark = 0;
        bool is_file = strcmp(path, "-") == 0 || regular_file_size(path, &size);
        *mark = '#';
        if (is_file)
            return mark;
    }
    return NULL;
}

char *split_file_part(char *path) {
    char *mark = strrchr(path + folder_length(path), '#');
    if (!mark) /* The part may have slashes, as "Technique/Pass" does. */
        mark = mark_after_file(path);
    file_identity identity;
    if (!mark || mark == path || !mark[1] || identify_file(path, &identity))
        return NULL;
    *mark = 0;
    return mark + 1;
}

bool is_absolute_path(text_span path) {
    bool is_absolute = path.length && path.start[0] == '/';
#ifdef _WIN32
    is_absolute |= path.length > 1 && (path.start[0] == '\\' || path.start[1] == ':');
#endif
    return is_absolute;
}

char *path_beside(const char *neighbour, text_span path) {
    size_t folder = is_absolute_path(path) || !neighbour ? 0 : folder_length(neighbour);
    char *joined = calloc(folder + path.length + 1, 1);
    if (joined && folder)
        memcpy(joined, neighbour, folder);
    if (joined && path.length)
        memcpy(joined + folder, path.start, path.length);
    return joined;
}

#ifdef _WIN32
char *follow_links(const char *path) {
    return span_copy(span_of(path));
}
#else
enum { MAX_LINKS = 40 }; /* as on Linux */

char *follow_links(const char *path) {
    char *current = span_copy(span_of(path));
    for (int hops = 0; current && hops < MAX_LINKS; hops++) {
        char link[4096];
        ssize_t length = readlink(current, link, sizeof link);
        if (length < 0)
            return current;
        char *next = path_beside(current, (text_span){link, (size_t)length});
        free(current);
        current = next;
    }
    errno = current ? ELOOP : ENOMEM;
    free(current);
    return NULL;
}
#endif
