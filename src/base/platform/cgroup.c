/* A container is often given a share of processor time while it still sees every core. Linux lists
 * the process's group in each hierarchy in /proc/self/cgroup, and where each hierarchy is mounted
 * in /proc/self/mountinfo. A group is a folder there, and its quota binds all below it. */
#include "base/platform.h"

#define NO_LIMIT UINT32_MAX

#ifdef __linux__
#include <limits.h>
#include <stdlib.h>

#include "base/util.h"

enum { LINE_SIZE = 2 * PATH_MAX };

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length < (int)sizeof path ? weft_open_for_reading(path) : NULL;
}

/* Skips what does not fit, as the options of an overlay mount may not. */
static bool read_line(FILE *file, char line[LINE_SIZE]) {
    if (!fgets(line, LINE_SIZE, file))
        return false;
    char *end = strchr(line, '\n');
    if (end)
        *end = 0;
    for (int skipped = 0; !end && skipped != '\n' && skipped != EOF;)
        skipped = getc(file);
    return true;
}

/* The number in a file's first or second column. Not positive for "max", -1 or no file. */
static long long read_number(const char *folder, const char *name, bool is_second) {
    FILE *file = open_in(folder, name);
    if (!file)
        return 0;
    char text[64];
    const char *number = fgets(text, sizeof text, file);
    fclose(file);
    if (number && is_second)
        number = strchr(number, ' ');
    return number ? strtoll(number, NULL, 10) : 0;
}

static uint32_t own_limit(const char *folder, bool is_v2) {
    long long quota = read_number(folder, is_v2 ? "cpu.max" : "cpu.cfs_quota_us", false);
    if (quota <= 0)
        return NO_LIMIT;
    long long period = read_number(folder, is_v2 ? "cpu.max" : "cpu.cfs_period_us", is_v2);
    return period > 0 ? (uint32_t)MIN(divide_up(quota, period), NO_LIMIT) : NO_LIMIT;
}

/* Of `folder` and its ancestors, up to the one that is its first `top_length` bytes. */
static uint32_t inherited_limit(char *folder, size_t top_length, bool is_v2) {
    uint32_t limit = own_limit(folder, is_v2);
    for (char *slash; (slash = strrchr(folder + top_length, '/'));) {
        *slash = 0;
        uint32_t above = own_limit(folder, is_v2);
        limit = MIN(limit, above);
    }
    return limit;
}

static bool lists_cpu(char *names) {
    while (names)
        if (!strcmp(strsep(&names, ","), "cpu"))
            return true;
    return false;
}

/* mountinfo spells a space, and a few other bytes, as a backslash and three octal digits. */
static char *unescape(char *path) {
    char *to = path;
    for (const char *from = path; *from; to++) {
        bool is_escape = from[0] == '\\' && strspn(from + 1, "01234567") >= 3;
        *to =
            (char)(is_escape ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + from[3] - '0' : *from);
        from += is_escape ? 4 : 1;
    }
    *to = 0;
    return path;
}

typedef struct cgroup_mount {
    const char *group;  /* the one at its top; a container sees only its own */
    const char *folder; /* the mount point */
} cgroup_mount;

/* A line is "ID PARENT DEVICE GROUP FOLDER ... - TYPE SOURCE OPTIONS". False unless it mounts the
 * hierarchy of that version which controls processor time. */
static bool parse_mount(char *line, bool is_v2, cgroup_mount *mount) {
    enum { GROUP_FIELD = 3, FOLDER_FIELD, FIELD_COUNT };
    char *fields[FIELD_COUNT];
    for (int i = 0; i < FIELD_COUNT; i++)
        fields[i] = strsep(&line, " ");
    const char *type = is_v2 ? " - cgroup2 " : " - cgroup ";
    if (!line || !strstr(line, type) || (!is_v2 && !lists_cpu(strrchr(line, ' ') + 1)))
        return false;
    *mount = (cgroup_mount){unescape(fields[GROUP_FIELD]), unescape(fields[FOLDER_FIELD])};
    return true;
}

/* The rest of `group`'s path after `ancestor`'s, or NULL if it is not within that. */
static const char *path_below(const char *group, const char *ancestor) {
    size_t length = strcmp(ancestor, "/") ? strlen(ancestor) : 0;
    if (strncmp(group, ancestor, length) != 0 || (group[length] && group[length] != '/'))
        return NULL;
    return strncmp(group + length, "/..", 3) ? group + length : NULL;
}

static uint32_t group_limit(const char *root, const char *group, bool is_v2) {
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    if (!mounts)
        return NO_LIMIT;
    uint32_t limit = NO_LIMIT;
    char line[LINE_SIZE], folder[PATH_MAX];
    while (read_line(mounts, line)) {
        cgroup_mount mount;
        const char *below =
            parse_mount(line, is_v2, &mount) ? path_below(group, mount.group) : NULL;
        if (!below ||
            snprintf(folder, sizeof folder, "%s%s%s", root, mount.folder, below) >= PATH_MAX)
            continue;
        uint32_t found = inherited_limit(folder, strlen(folder) - strlen(below), is_v2);
        limit = MIN(limit, found);
    }
    fclose(mounts);
    return limit;
}

uint32_t weft_cgroup_core_limit(const char *root) {
    FILE *groups = open_in(root, "proc/self/cgroup");
    if (!groups)
        return NO_LIMIT;
    uint32_t limit = NO_LIMIT;
    char line[LINE_SIZE]; /* "ID:CONTROLLERS:GROUP", with no controllers in version 2 */
    while (read_line(groups, line)) {
        char *group = line;
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        bool is_v2 = group && !*controllers;
        if (!group || !(is_v2 || lists_cpu(controllers)))
            continue;
        uint32_t found = group_limit(root, group, is_v2);
        limit = MIN(limit, found);
    }
    fclose(groups);
    return limit;
}
#else
uint32_t weft_cgroup_core_limit(const char *root) {
    (void)root;
    return NO_LIMIT;
}
#endif
