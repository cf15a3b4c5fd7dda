#include "shader/preprocess/directives.h"

#include "base/memory.h"
#include "shader/text.h"

enum { INCLUDE_COST = 4096, MAX_FILE_NAME = 1024 };

/* An #if that has not ended. */
typedef struct conditional {
    bool is_active, was_taken, has_else;
    size_t start;
    line_origin origin;
} conditional;

typedef struct source_file {
    scanner s;
    const char *path; /* NULL for the listing */
    uint32_t depth;
    line_origin origin; /* of the current line */
    byte_buffer line;
    bool has_located_error; /* from an include */
    conditional open[MAX_NESTING];
    uint32_t open_count;
} source_file;

static weft_status read_file(preprocessor *p, source_file *file);

void weft_error_set_origin(weft_error *error, line_origin origin) {
    enum { NAME_SHOWN = 100 };
    error->line = origin.listing_line;
    if (!origin.file)
        return;
    const char *name = origin.file + strlen(origin.file) - MIN(strlen(origin.file), NAME_SHOWN);
    while ((*name & 0xc0) == 0x80)
        name++;
    weft_error prefixed;
    weft_error_set(&prefixed, error->status, "in %s%s:%u: %s", name == origin.file ? "" : "...",
                   name, origin.line, error->message);
    memcpy(error->message, prefixed.message, sizeof error->message);
}

static weft_status out_of_memory(preprocessor *p) {
    return weft_out_of_memory(p->memory.context, "the preprocessor", p->error);
}

static bool is_active(const source_file *file) {
    return !file->open_count || file->open[file->open_count - 1].is_active;
}

static void advance(const source_file *file, line_origin *origin) {
    origin->line++;
    origin->listing_line += !file->path;
}

/* Ends the output's line, and notes the origin of each line since `start`. Those that a macro made
 * all come from the line that used it. */
static weft_status end_line(preprocessor *p, const source_file *file, size_t start,
                            size_t source_lines) {
    weft_buffer_append(&p->out, "\n", 1);
    if (p->out.failed)
        return out_of_memory(p);
    line_origin origin = file->origin;
    for (size_t i = start; i < p->out.size; i++) {
        if (p->out.data[i] != '\n')
            continue;
        WEFT_TRY(spend(p, sizeof origin));
        line_origin *kept = ARRAY_PUSH(&p->memory, p->origins);
        if (!kept)
            return out_of_memory(p);
        *kept = origin;
        if (source_lines > 1) {
            source_lines--;
            advance(file, &origin);
        }
    }
    return WEFT_OK;
}

/* Copies a directive with a space for each run of blanks and comments. The assembler takes one
 * instruction a line, so in a macro a continued line stays a line unless it is plainly unfinished.
 */
static void copy_directive(scanner *s, byte_buffer *out) {
    scanner ahead = *s;
    bool is_macro = weft_scan_accept_word(&ahead, "define"), is_quoted = false;
    for (char last = ','; *scan_here(s) && *scan_here(s) != '\n';) {
        const char *c = scan_here(s);
        if (*c == '\\' && c[1 + strspn(c + 1, " \t")] == '\n') {
            weft_scan_skip_line(s);
            bool is_unfinished = last == ',' || last == '(' || weft_scan_peek(s) == ',';
            weft_buffer_append(out, is_macro && !is_unfinished ? "\n" : " ", 1);
            continue;
        }
        if (!is_quoted)
            weft_scan_peek(s);
        if (scan_here(s) != c) {
            weft_buffer_append(out, " ", 1);
            continue;
        }
        last = *c;
        is_quoted ^= last == '"';
        if (is_quoted)
            s->at++;
        else
            weft_scan_skip_character(s);
        weft_buffer_append(out, c, (size_t)(scan_here(s) - c));
    }
}

/* "name" or <name> */
static weft_status scan_file_name(preprocessor *p, scanner *s, const char **name) {
    const char *closing = weft_scan_accept(s, '<') ? ">" : "\"";
    if (*closing == '"' && !weft_scan_accept(s, '"'))
        return weft_scan_expected(s, "a file's name in quotes");
    size_t size = strcspn(scan_here(s), closing);
    if (!scan_here(s)[size] || size > MAX_FILE_NAME)
        return weft_scan_fail(s, scan_here(s), "this file name has no end");
    *name = weft_arena_copy(&p->shader->memory, scan_here(s), size);
    return *name ? WEFT_OK : out_of_memory(p);
}

static weft_status request_include(preprocessor *p, weft_include *include) {
    if (!p->options->read_include)
        return weft_fail(p->error, WEFT_ERROR_UNSUPPORTED,
                         "#include needs a read_include callback, given to weft_shader_load_text");
    weft_error cause = {0};
    weft_status status = p->options->read_include(p->options->user, include, &cause);
    if (status != WEFT_OK)
        return weft_fail(p->error, status, "cannot include '%.100s'%s%.200s", include->name,
                         cause.message[0] ? ": " : "", cause.message);
    if (!include->data && include->size)
        return weft_fail(p->error, WEFT_ERROR_ARGUMENT, "read_include gave a size but no data");
    WEFT_TRY(spend(p, INCLUDE_COST));
    return spend(p, include->size);
}

static bool is_included_once(const preprocessor *p, const char *path) {
    for (uint32_t i = 0; i < p->once.count; i++)
        if (strcmp(p->once.items[i], path) == 0)
            return true;
    return false;
}

static weft_status include_file(preprocessor *p, source_file *file, scanner *s) {
    weft_include include = {.includer = file->path, .is_angled = weft_scan_peek(s) == '<'};
    WEFT_TRY(check_nesting(p, file->depth, "includes"));
    WEFT_TRY(scan_file_name(p, s, &include.name));
    WEFT_TRY(request_include(p, &include));
    const char *path = include.path ? include.path : include.name;
    if (is_included_once(p, path))
        return WEFT_OK;
    weft_shader decoded = {.memory.context = p->memory.context};
    source_file *inner = weft_arena_alloc(&decoded.memory, 1, sizeof *inner);
    path = weft_arena_copy(&p->shader->memory, path, strlen(path));
    weft_status status;
    if (inner && path &&
        weft_text_decode(&decoded, include.size ? include.data : "\n", MAX(include.size, 1))) {
        *inner = (source_file){.s = {decoded.text, decoded.text_size},
                               .path = path,
                               .depth = file->depth + 1,
                               .origin = {path, 1, file->origin.listing_line}};
        status = read_file(p, inner);
        file->has_located_error = status != WEFT_OK;
    } else {
        status = out_of_memory(p);
    }
    weft_arena_release(&decoded.memory);
    return status;
}

/* cpp's `# 12 "file"` says where the next line came from. */
static weft_status read_line_marker(preprocessor *p, source_file *file, scanner *s) {
    uint32_t line;
    WEFT_TRY(weft_scan_u32(s, &line));
    if (!weft_scan_at_line_end(s))
        WEFT_TRY(scan_file_name(p, s, &file->origin.file));
    file->origin.line = line - 1;
    return WEFT_OK;
}

/* As in C, a pragma that is not known is ignored. */
static weft_status read_pragma(preprocessor *p, const source_file *file, scanner *s) {
    if (!file->path || !weft_scan_accept_word(s, "once") || is_included_once(p, file->path))
        return WEFT_OK;
    const char **path = ARRAY_PUSH(&p->memory, p->once);
    if (!path)
        return out_of_memory(p);
    *path = file->path;
    return WEFT_OK;
}

typedef enum directive {
    IF,
    IFDEF,
    IFNDEF,
    ELIF,
    ELSE,
    ENDIF,
    DEFINE,
    UNDEF,
    INCLUDE,
    PRAGMA,
    ERROR,
    LINE
} directive;

static const char *const directive_names[] = {"if",      "ifdef",  "ifndef", "elif",
                                              "else",    "endif",  "define", "undef",
                                              "include", "pragma", "error",  "line"};

static weft_status read_conditional(preprocessor *p, source_file *file, directive kind, scanner *s,
                                    size_t start) {
    if (kind <= IFNDEF) {
        WEFT_TRY(check_nesting(p, file->open_count, "conditionals"));
        conditional opened = {
            .was_taken = !is_active(file), .start = start, .origin = file->origin};
        file->open[file->open_count++] = opened;
    } else if (!file->open_count) {
        return weft_fail(p->error, WEFT_ERROR_SYNTAX, "#%s has no #if", directive_names[kind]);
    }
    conditional *c = &file->open[file->open_count - 1];
    if (kind == ENDIF) {
        file->open_count--;
        return WEFT_OK;
    }
    if (c->has_else)
        return weft_fail(p->error, WEFT_ERROR_SYNTAX, "#%s follows #else", directive_names[kind]);
    c->has_else = kind == ELSE;
    c->is_active = !c->was_taken;
    if (c->is_active && (kind == IF || kind == ELIF)) {
        WEFT_TRY(weft_evaluate_condition(p, *s, &c->is_active));
    } else if (c->is_active && kind != ELSE) {
        WEFT_TRY(weft_macro_scan_defined(p, s, &c->is_active));
        c->is_active ^= kind == IFNDEF;
    }
    c->was_taken |= c->is_active;
    return WEFT_OK;
}

static weft_status read_directive(preprocessor *p, source_file *file, scanner s, size_t start) {
    if (is_digit(weft_scan_peek(&s)))
        return is_active(file) ? read_line_marker(p, file, &s) : WEFT_OK;
    suggestion best = {weft_scan_word(&s)};
    int kind = weft_span_find(best.word, directive_names, COUNT_OF(directive_names));
    if (kind >= IF && kind <= ENDIF)
        return read_conditional(p, file, (directive)kind, &s, start);
    if (!is_active(file) || (!best.word.size && weft_scan_at_line_end(&s)))
        return WEFT_OK;
    switch (kind) {
    case DEFINE:
        return weft_macro_define(p, &s);
    case UNDEF:
        return weft_macro_undefine(p, &s);
    case INCLUDE:
        return include_file(p, file, &s);
    case PRAGMA:
        return read_pragma(p, file, &s);
    case ERROR:
        return weft_fail(p->error, WEFT_ERROR_INVALID, "#error%s", scan_here(&s));
    case LINE: /* fxc's name lines of the HLSL, which are not where a listing's faults are */
        return WEFT_OK;
    default:
        for (size_t i = 0; i < COUNT_OF(directive_names); i++)
            weft_suggest(&best, directive_names[i]);
        return weft_scan_unknown(&s, "directive", &best);
    }
}

/* A directive or a skipped line leaves an empty one, so that a listing keeps its line numbers. */
static weft_status read_line(preprocessor *p, source_file *file) {
    scanner *s = &file->s;
    size_t start = s->at, line_count = 1;
    file->line.size = 0;
    bool is_directive = weft_scan_accept(s, '#');
    if (is_directive) {
        copy_directive(s, &file->line);
    } else {
        while (!weft_scan_at_line_end(s))
            weft_scan_skip_character(s);
        weft_buffer_append(&file->line, s->text + start, s->at - start);
    }
    if (file->line.failed)
        return out_of_memory(p);
    for (size_t i = start; i < s->at; i++)
        line_count += s->text[i] == '\n';
    weft_scan_skip_line(s);

    bool is_kept = !is_directive && is_active(file);
    if (is_directive)
        WEFT_TRY(read_directive(p, file, scanner_of(p, &file->line), start));
    size_t output_start = p->out.size;
    if (is_kept)
        WEFT_TRY(weft_macro_expand(p, scanner_of(p, &file->line), &p->out));
    for (size_t i = 1; i < line_count && !is_kept; i++)
        weft_buffer_append(&p->out, "\n", 1);
    WEFT_TRY(end_line(p, file, output_start, line_count));
    while (line_count--)
        advance(file, &file->origin);
    return WEFT_OK;
}

static weft_status read_file(preprocessor *p, source_file *file) {
    weft_status status = WEFT_OK;
    size_t start = 0;
    file->line.context = p->memory.context;
    while (status == WEFT_OK && file->s.at < file->s.size) {
        start = file->s.at;
        status = read_line(p, file);
    }
    weft_buffer_release(&file->line);
    if (status == WEFT_OK && file->open_count) {
        start = file->open[file->open_count - 1].start;
        file->origin = file->open[file->open_count - 1].origin;
        status = weft_fail(p->error, WEFT_ERROR_SYNTAX, "this conditional has no #endif");
    }
    if (status != WEFT_OK && p->error && !file->has_located_error) {
        const char *line = file->s.text + start;
        weft_error_set_location(p->error, line, file->s.size - start, strspn(line, " \t"));
        weft_error_set_origin(p->error, file->origin);
    }
    return status;
}

weft_status weft_preprocess_lines(preprocessor *p) {
    source_file listing = {.s = {p->shader->text, p->shader->text_size}, .origin = {NULL, 1, 1}};
    return read_file(p, &listing);
}
