#include "hlsl/includes.h"

text_span directive_of(text_span line) {
    line = span_trim(line);
    return span_take_prefix(&line, "#") ? span_trim(line) : (text_span){0};
}

bool is_pragma_once(text_span directive) {
    text_span word;
    return span_take_prefix(&directive, "pragma") && span_next_word(&directive, &word) &&
           span_is(word, "once");
}

bool ends_in_comment(text_span line, bool is_open) {
    for (bool is_quoted = false; line.length;) {
        if (!is_open && !is_quoted && span_take_prefix(&line, "//"))
            break;
        if (!is_quoted && span_take_prefix(&line, is_open ? "*/" : "/*")) {
            is_open = !is_open;
            continue;
        }
        is_quoted ^= !is_open && line.start[0] == '"';
        line = span_after(line, 1);
    }
    return is_open;
}

/* The name in #include "name" or #include <name>; else empty. */
static text_span included_name(text_span directive, bool *is_quoted) {
    text_span name = {0};
    if (!span_take_prefix(&directive, "include"))
        return name;
    directive = span_trim(directive);
    *is_quoted = span_take_prefix(&directive, "\"");
    if (*is_quoted || span_take_prefix(&directive, "<"))
        span_split(&directive, *is_quoted ? '"' : '>', &name);
    return name;
}

typedef struct tree_reader {
    const toolkit_host *host;
    string_list folders;
    include_tree *tree;
    diagnostic *why;
} tree_reader;

/* As fxc searches: beside the file, then beside those that led to it, and in the user's folders,
 * which come first for a name in angle brackets. NULL if there is no such file. */
static char *find_include(const tree_reader *reader, uint32_t includer, text_span name,
                          bool is_quoted) {
    include_tree *tree = reader->tree;
    char *path = is_quoted ? NULL : find_in_folders(reader->folders, name);
    for (uint32_t file = includer; !path; file = tree->files[file].includer) {
        const char *neighbour = tree->files[file].path;
        path = find_in_folder((text_span){neighbour, folder_length(neighbour)}, name);
        if (file == 0)
            break;
    }
    if (!path && is_quoted)
        path = find_in_folders(reader->folders, name);
    tree->needs_copies |=
        path && memcmp(path + strlen(path) - name.length, name.start, name.length) != 0;
    return path;
}

/* Takes `path`, and gives the file's number. */
static bool add_file(const tree_reader *reader, char *path, uint32_t includer, uint32_t *number) {
    include_tree *tree = reader->tree;
    hlsl_file file = {path, .first_line = 1, .includer = includer};
    identify_file(path, &file.identity);
    for (*number = 1; *number < tree->count; ++*number)
        if (is_same_file(tree->files[*number].identity, file.identity))
            break;
    bool is_new = *number == tree->count;
    if (!is_new || tree->count == MAX_HLSL_FILES) {
        free(path);
        return !is_new || fail_as(reader->why, WEFT_ERROR_LIMIT, "it includes more than %d files",
                                  MAX_HLSL_FILES - 1);
    }
    tree->files[tree->count++] = file;
    note_input(reader->host, path, FILE_HLSL);
    blob saved = {0}, *text = &tree->files[*number].text;
    bool ok = read_file(reader->host, path, WEFT_MAX_SHADER_BYTES, &saved, reader->why) &&
              decode_text((text_span){saved.data, saved.size}, text, reader->why);
    tree->needs_copies |= ok && !is_text(saved); /* Not every DXC can include UTF-16. */
    free(saved.data);
    return ok || fail_in(reader->why, path);
}

/* In Shift JIS, GBK and Big5, a character's second byte may be that of a backslash. At the end of a
 * comment, it would make the compiler take the next line for more of the comment. */
static bool ends_in_false_backslash(text_span line) {
    const char *last = line.start + line.length - 1, *at = line.start;
    if (line.length < strlen("//?\\") || *last != '\\' || (unsigned char)last[-1] < 0x81)
        return false;
    while (at < last && strncmp(at, "//", 2) != 0)
        at++;
    uint32_t code;
    for (size_t size; at < last && (size = weft_utf8_decode(at, &code));)
        at += size;
    return at < last;
}

static bool add_include(hlsl_file *file, include_line include) {
    include_line *grown = realloc(file->includes, (file->include_count + 1) * sizeof *grown);
    if (grown) {
        file->includes = grown;
        file->includes[file->include_count++] = include;
    }
    return grown != NULL;
}

static bool read_includes(const tree_reader *reader, uint32_t number) {
    hlsl_file *file = &reader->tree->files[number];
    text_span rest = {file->text.data, file->text.size}, text;
    bool is_in_comment = false;
    for (uint32_t line = file->first_line; span_split(&rest, '\n', &text); line++) {
        if (text.length && ends_in_false_backslash(text)) {
            file->text.data[(size_t)(text.start - file->text.data) + text.length - 1] = ' ';
            reader->tree->needs_copies = true;
        }
        text_span directive = is_in_comment ? (text_span){0} : directive_of(text);
        is_in_comment = ends_in_comment(text, is_in_comment);
        bool is_quoted = false;
        text_span name = included_name(directive, &is_quoted);
        file->has_condition |= is_pragma_once(directive) || span_take_prefix(&directive, "if");
        char *path = name.length ? find_include(reader, number, name, is_quoted) : NULL;
        include_line include = {line};
        if (path && !add_file(reader, path, number, &include.file))
            return false;
        if (path && !add_include(file, include))
            return fail_memory(reader->why);
    }
    return true;
}

typedef enum visit { UNVISITED, ENTERED, LEFT } visit;

/* vkd3d-compiler would follow a circle of unguarded includes until memory ran out. */
static bool check_no_circle(const tree_reader *reader, uint32_t number, visit *visits) {
    const hlsl_file *file = &reader->tree->files[number];
    visits[number] = ENTERED;
    for (size_t i = 0; i < file->include_count && !file->has_condition; i++) {
        include_line include = file->includes[i];
        if (visits[include.file] == ENTERED) {
            set_error(reader->why, "%s includes itself without end",
                      reader->tree->files[include.file].path);
            reader->why->error.line = include.line;
            return fail_in(reader->why, file->path);
        }
        if (visits[include.file] == UNVISITED && !check_no_circle(reader, include.file, visits))
            return false;
    }
    visits[number] = LEFT;
    return true;
}

bool include_tree_read(const toolkit_host *host, const hlsl_source *source, include_tree *tree,
                       diagnostic *why) {
    *tree = (include_tree){calloc(MAX_HLSL_FILES, sizeof *tree->files)};
    if (!tree->files)
        return fail_memory(why);
    tree->files[tree->count++] = (hlsl_file){.path = span_copy(span_of(source->path)),
                                             .text = {span_copy(source->text), source->text.length},
                                             .first_line = source->first_line};
    if (!tree->files[0].path || !tree->files[0].text.data)
        return fail_memory(why);
    tree_reader reader = {host, source->options.include_folders, tree, why};
    for (uint32_t number = 0; number < tree->count; number++)
        if (!read_includes(&reader, number))
            return false;
    visit visits[MAX_HLSL_FILES] = {UNVISITED};
    return check_no_circle(&reader, 0, visits);
}

void include_tree_release(include_tree *tree) {
    for (uint32_t i = 0; i < tree->count; i++) {
        free(tree->files[i].path);
        free(tree->files[i].text.data);
        free(tree->files[i].includes);
    }
    free(tree->files);
}
