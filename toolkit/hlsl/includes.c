#include "common/system.h"
#include "hlsl/hlsl.h"

enum { MAX_NOTED_INCLUDES = 256 };

/* The name in a line such as #include "name" or #include <name>; else empty. */
static text_span included_name(text_span line) {
    line = span_trim(line);
    if (!span_take_prefix(&line, "#"))
        return (text_span){0};
    line = span_trim(line);
    if (!span_take_prefix(&line, "include"))
        return (text_span){0};
    line = span_trim(line);
    text_span name = {0};
    if (span_take_prefix(&line, "\""))
        span_split(&line, '"', &name);
    else if (span_take_prefix(&line, "<"))
        span_split(&line, '>', &name);
    return name;
}

/* The files that a source includes, directly or not. */
typedef struct include_list {
    char *paths[MAX_NOTED_INCLUDES];
    size_t count;
} include_list;

static void add_include(include_list *list, const char *neighbour, text_span name) {
    char *path = name.length ? path_beside(neighbour, name) : NULL;
    uint64_t size;
    bool is_new = path && list->count < MAX_NOTED_INCLUDES && regular_file_size(path, &size);
    for (size_t i = 0; is_new && i < list->count; i++)
        is_new = strcmp(list->paths[i], path) != 0;
    if (is_new)
        list->paths[list->count++] = path;
    else
        free(path);
}

/* Compilers differ in whether a nested include starts beside the source or the file naming it. */
static void add_includes(include_list *list, const char *source, const char *path, text_span text) {
    for (text_span line; span_split(&text, '\n', &line);) {
        add_include(list, source, included_name(line));
        add_include(list, path, included_name(line));
    }
}

void hlsl_note_includes(const toolkit_host *host, const hlsl_source *source) {
    include_list list = {0};
    add_includes(&list, source->path, source->path, source->text);
    for (size_t i = 0; i < list.count; i++) {
        blob contents;
        diagnostic ignored;
        note_input(host, list.paths[i], FILE_HLSL);
        if (read_file(host, list.paths[i], WEFT_MAX_SHADER_BYTES, &contents, &ignored))
            add_includes(&list, source->path, list.paths[i],
                         (text_span){contents.data, contents.size});
        free(contents.data);
    }
    while (list.count)
        free(list.paths[--list.count]);
}
