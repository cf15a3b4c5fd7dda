/* Finding a file by a name that was written on Windows. */
#include <dirent.h>

#include "common/paths.h"
#include "common/system.h"

/* Respells the path's last part, from `start` on, as its folder lists it. */
static void match_case(char *path, size_t start) {
    file_identity identity;
    if (identify_file(path, &identity))
        return;
    char *folder = span_copy((text_span){path, start});
    DIR *listing = folder ? opendir(start ? folder : ".") : NULL;
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        if (span_is_any_case(span_of(path + start), entry->d_name)) {
            memcpy(path + start, entry->d_name, strlen(entry->d_name));
            break;
        }
    }
    if (listing)
        closedir(listing);
    free(folder);
}

char *find_in_folder(text_span folder, text_span name) {
    if (is_absolute_path(name))
        folder = span_of("");
    const char *slash = folder.length && folder.start[folder.length - 1] != '/' ? "/" : "";
    size_t start = folder.length + strlen(slash), size = start + name.length + 1;
    char *path = calloc(size, 1);
    if (!path)
        return NULL;
    snprintf(path, size, "%.*s%s", (int)folder.length, folder.start, slash);
    for (size_t i = 0, at = start; i <= name.length; i++, at++) {
        if (i < name.length && name.start[i] != '/' && name.start[i] != '\\') {
            path[at] = name.start[i];
            continue;
        }
        match_case(path, start);
        path[at] = i < name.length ? '/' : 0;
        start = at + 1;
    }
    uint64_t ignored;
    if (strlen(path) + 1 == size && regular_file_size(path, &ignored))
        return path;
    free(path);
    return NULL;
}

char *find_in_folders(string_list folders, text_span name) {
    char *path = NULL;
    for (size_t i = 0; i < folders.count && !path; i++)
        path = find_in_folder(span_of(folders.items[i]), name);
    return path;
}
