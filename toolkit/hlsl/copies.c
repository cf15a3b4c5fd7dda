#include "hlsl/copies.h"

#include <errno.h>

#define LINE_MARKER "__weft_line_"

typedef struct copy_writer {
    const source_copies *copies;
    copy_form form;
    bool has_bare_names;
} copy_writer;

static void write_include(const copy_writer *writer, FILE *stream, uint32_t file) {
    const char *path = writer->copies->files[file].path;
    fprintf(stream, "#include \"%s\"\n", path + (writer->has_bare_names ? folder_length(path) : 0));
}

static void write_line_directive(FILE *stream, const hlsl_file *file) {
    fprintf(stream, "#line %" PRIu32 " \"", file->first_line);
    for (const char *at = file->path; *at; at++)
        fprintf(stream, *at == '\\' || *at == '"' ? "\\%c" : "%c", *at == '\n' ? '?' : *at);
    fputs("\"\n", stream);
}

static void write_copy(const copy_writer *writer, uint32_t number) {
    const hlsl_file *file = &writer->copies->tree->files[number];
    FILE *stream = writer->copies->files[number].stream;
    bool is_for_vkd3d = writer->form != COPY_WITH_LINE_DIRECTIVES;
    if (!is_for_vkd3d)
        write_line_directive(stream, file);
    for (uint32_t line = 1; is_for_vkd3d && line < file->first_line; line++)
        fputc('\n', stream);
    text_span rest = {file->text.data, file->text.size}, text;
    size_t next_include = 0;
    bool has_guard = false, is_one_line_ahead = false, is_continued = false, is_in_comment = false;
    for (uint32_t line = file->first_line; span_split(&rest, '\n', &text); line++) {
        text_span directive = is_in_comment ? (text_span){0} : directive_of(text);
        is_in_comment = ends_in_comment(text, is_in_comment);
        if (next_include < file->include_count && file->includes[next_include].line == line) {
            write_include(writer, stream, file->includes[next_include++].file);
            fputs(is_in_comment ? "/* " : "", stream); /* It opened after the name. */
        } else if (is_for_vkd3d && !has_guard && is_pragma_once(directive)) {
            fprintf(stream, "#ifndef __weft_once_%" PRIu32 "\n#define __weft_once_%" PRIu32 "\n",
                    number, number);
            has_guard = is_one_line_ahead = true;
        } else if (is_one_line_ahead && !text.length && !is_continued) {
            is_one_line_ahead = false;
        } else {
            if (writer->form == COPY_WITH_LINE_MARKERS && !directive.start && !is_continued)
                fprintf(stream, LINE_MARKER "%" PRIu32 "_%" PRIu32 " ", number, line);
            fprintf(stream, "%.*s\n", (int)text.length, text.start);
        }
        is_continued = text.length && text.start[text.length - 1] == '\\';
    }
    if (has_guard)
        fputs("#endif\n", stream);
}

static void write_defines(const copy_writer *writer, FILE *stream, string_list defines) {
    for (size_t i = 0; i < defines.count; i++) {
        text_span value = span_of(defines.items[i]), name;
        span_split(&value, '=', &name);
        fprintf(stream, "#define %.*s %s\n", (int)name.length, name.start,
                value.start ? value.start : "1");
    }
    write_include(writer, stream, 0);
}

static bool close_copy(temporary *file, diagnostic *why) {
    return temporary_close(file) || fail(why, "cannot write %s: %s", file->path, strerror(errno));
}

bool copies_write(const toolkit_host *host, const include_tree *tree, string_list defines,
                  copy_form form, bool has_bare_names, source_copies *copies, diagnostic *why) {
    bool has_defines = defines.count && form != COPY_WITH_LINE_DIRECTIVES;
    uint32_t count = tree->count + has_defines;
    *copies = (source_copies){tree, calloc(tree->count + 1, sizeof *copies->files)};
    if (!copies->files)
        return fail_memory(why);
    /* Every name must be known before any copy is written, but few files may be open at once. */
    for (uint32_t i = 0; i < count; i++)
        if (!temporary_create_private(host, &copies->files[i], why) ||
            !close_copy(&copies->files[i], why))
            return false;
    copy_writer writer = {copies, form, has_bare_names};
    for (uint32_t i = 0; i < count; i++) {
        temporary *file = &copies->files[i];
        if (!(file->stream = fopen(file->path, "wb")))
            return fail(why, "cannot write %s: %s", file->path, strerror(errno));
        if (i < tree->count)
            write_copy(&writer, i);
        else
            write_defines(&writer, file->stream, defines);
        if (!close_copy(file, why))
            return false;
    }
    copies->top = copies->files[has_defines ? tree->count : 0].path;
    return true;
}

void copies_remove(source_copies *copies) {
    for (uint32_t i = 0; copies->files && i <= copies->tree->count; i++)
        temporary_remove(&copies->files[i]);
    free(copies->files);
}

bool find_marked_line(const include_tree *tree, blob preprocessed, uint32_t line,
                      include_line *origin) {
    text_span rest = {preprocessed.data, preprocessed.size}, text = {0};
    while (line && span_split(&rest, '\n', &text))
        line--;
    if (line || !span_take_prefix(&text, LINE_MARKER))
        return false;
    char *end;
    origin->file = (uint32_t)strtoul(text.start, &end, 10);
    origin->line = *end ? (uint32_t)strtoul(end + 1, NULL, 10) : 0;
    return origin->file < tree->count;
}
