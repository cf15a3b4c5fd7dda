#include "hlsl/messages.h"

/* Replaces `old`, a part of the messages, and gives the offset after its replacement. */
static bool splice(blob *messages, text_span old, const char *new, size_t *end) {
    size_t before = (size_t)(old.start - messages->data);
    size_t size = messages->size - old.length + strlen(new);
    char *spliced = malloc(size + 1);
    if (!spliced)
        return false;
    snprintf(spliced, size + 1, "%.*s%s%s", (int)before, messages->data, new,
             old.start + old.length);
    free(messages->data);
    *messages = (blob){spliced, strlen(spliced)};
    *end = before + strlen(new);
    return true;
}

bool rename_in_messages(blob *messages, const char *old, const char *new, diagnostic *why) {
    size_t done = 0;
    for (const char *at; (at = strstr(messages->data + done, old));)
        if (!splice(messages, (text_span){at, strlen(old)}, new, &done))
            return fail_memory(why);
    return true;
}

bool relocate_messages(blob *messages, const source_copies *copies, blob marked, diagnostic *why) {
    size_t done = 0, name_length = strlen(copies->top);
    for (const char *at; (at = strstr(messages->data + done, copies->top));) {
        done = (size_t)(at - messages->data) + name_length;
        unsigned line, column;
        int length = 0;
        if (sscanf(at + name_length, ":%9u:%9u%n", &line, &column, &length) != 2)
            continue;
        /* The preprocessor's own messages, whose codes start with 4, are in place already. */
        const char *code = at + name_length + length;
        include_line origin;
        if (strncmp(code, ": E4", 4) == 0 || strncmp(code, ": W4", 4) == 0 ||
            !find_marked_line(copies->tree, marked, line, &origin))
            continue;
        char location[1100];
        snprintf(location, sizeof location, "%.1024s:%" PRIu32,
                 copies->tree->files[origin.file].path, origin.line);
        if (!splice(messages, (text_span){at, (size_t)(code - at)}, location, &done))
            return fail_memory(why);
    }
    return true;
}

void drop_signing_warning(blob *messages) {
    char *start = strstr(messages->data, "warning: DXIL");
    char *end = start ? start + strcspn(start, "\n") : NULL;
    const char *cause = start ? strstr(start, "will not be signed") : NULL;
    if (!cause || cause > end)
        return;
    memmove(start, end, strlen(end) + 1);
    messages->size = strlen(messages->data);
}
