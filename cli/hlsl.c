#include "hlsl.h"

#include <errno.h>

#include "overwrite.h"
#include "system.h"

enum { MESSAGES_LIMIT = 16 << 20, MAX_NOTED_INCLUDES = 256 };

static const char advice[] =
    "HLSL needs vkd3d-compiler 1.14 or later (the package vkd3d-compiler of a recent "
    "distribution, or built from gitlab.winehq.org/wine/vkd3d) or the Windows SDK's fxc, on PATH "
    "or named by WEFT_HLSL_COMPILER";

const char *stage_prefix(weft_stage which) {
    static const char *const prefixes[] = {
        [WEFT_STAGE_PIXEL] = "ps", [WEFT_STAGE_VERTEX] = "vs", [WEFT_STAGE_GEOMETRY] = "gs",
        [WEFT_STAGE_HULL] = "hs",  [WEFT_STAGE_DOMAIN] = "ds", [WEFT_STAGE_COMPUTE] = "cs"};
    return prefixes[which];
}

bool is_hlsl(blob contents) {
    return is_text(contents) && strchr(contents.data, '(') && strchr(contents.data, '{') &&
           !weft_is_shader(contents.data, contents.size);
}

static bool run_logged(const char *const *arguments, const char *folder, int *status,
                       blob *messages, problem *why) {
    temporary log = {0};
    bool ok = temporary_create_private(&log, why) &&
              run_process(arguments, folder, log.stream, status, why);
    if (ok) {
        temporary_close(&log);
        ok = read_file(log.path, MESSAGES_LIMIT, messages, why);
    }
    temporary_remove(&log);
    return ok;
}

static bool check_vkd3d_version(const char *program, const char *banner, problem *why) {
    const char *version = strstr(banner, "version ");
    unsigned major, minor;
    if (!version || sscanf(version, "version %4u.%4u", &major, &minor) != 2)
        return fail(why, "%s is neither vkd3d-compiler nor fxc", program);
    return major > 1 || (major == 1 && minor >= 14) ||
           fail(why, "%s is version %u.%u", program, major, minor);
}

static bool try_compiler(hlsl_compiler *compiler, const char *program, problem *why) {
    const char *name = program + folder_length(program);
    bool is_fxc = strstr(name, "fxc") || strstr(name, "FXC");
    const char *arguments[] = {program, is_fxc ? "/?" : "--version", NULL};
    blob banner = {0};
    int status;
    bool ok = run_logged(arguments, ".", &status, &banner, why) &&
              (is_fxc || check_vkd3d_version(program, banner.data, why));
    free(banner.data);
    if (ok)
        *compiler = (hlsl_compiler){program, is_fxc};
    return ok;
}

static bool find_compiler(hlsl_compiler *compiler, problem *why) {
    const char *chosen = getenv("WEFT_HLSL_COMPILER");
    bool is_chosen = chosen && *chosen;
    problem ignored;
    if (try_compiler(compiler, is_chosen ? chosen : "vkd3d-compiler", why) ||
        (!is_chosen && try_compiler(compiler, "fxc", &ignored)))
        return true;
    return fail(why, "%.110s. %s", why->error.message, advice);
}

/* Blank lines keep the line numbers of the user's file. vkd3d-compiler ignores #line. */
static bool write_source(temporary *file, const hlsl_source *source, problem *why) {
    for (uint32_t line = 1; line < source->first_line; line++)
        fputc('\n', file->stream);
    fprintf(file->stream, "%.*s\n", (int)source->text.length, source->text.start);
    return temporary_close(file) || fail(why, "cannot write %s: %s", file->path, strerror(errno));
}

static bool run_compiler(const hlsl_compiler *compiler, const hlsl_source *source,
                         const char *input, const char *product, hlsl_result *result,
                         problem *why) {
    /* Each row is for vkd3d-compiler, then fxc. */
    static const char *const switches[][2] = {
        {"--matrix-storage-order=row", "/Zpr"},
        {"--matrix-storage-order=column", "/Zpc"},
        {"--semantic-compat-map", "/Gec"},
    };
    bool is_fxc = compiler->is_fxc;
    bool is_direct3d9 = strlen(source->profile) > 3 && source->profile[3] < '4';
    /* For #include, fxc is told of the source's folder, and vkd3d-compiler is run in it. */
    char *folder = path_beside(source->path, span_of("."));
    if (!folder)
        return fail_memory(why);
    const char *arguments[20] = {
        compiler->program, is_fxc ? "/T" : "-p",  source->profile, is_fxc ? "/E" : "-e",
        source->entry,     is_fxc ? "/Fo" : "-o", product};
    size_t count = 7;
    arguments[count++] = is_fxc ? "/nologo" : "-xhlsl";
    arguments[count++] = is_fxc ? "/I" : "-b";
    arguments[count++] = is_fxc ? folder : is_direct3d9 ? "d3dbc" : "dxbc-tpf";
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        if (source->flags >> i & 1)
            arguments[count++] = switches[i][is_fxc];
    arguments[count] = input;
    int status;
    bool ok = run_logged(arguments, is_fxc ? "." : folder, &status, &result->messages, why) &&
              (status != 0 || read_file(product, SHADER_FILE_LIMIT, &result->bytecode, why));
    free(folder);
    return ok;
}

/* Makes the messages name the user's file in place of the temporary one. */
static bool rename_in_messages(blob *messages, const char *old, const char *new, problem *why) {
    size_t count = 0, old_length = strlen(old);
    for (const char *at = messages->data; (at = strstr(at, old)); at += old_length)
        count++;
    size_t room = messages->size + count * strlen(new) + 1, used = 0;
    char *renamed = malloc(room);
    if (!renamed)
        return fail_memory(why);
    const char *rest = messages->data;
    for (const char *at; (at = strstr(rest, old)); rest = at + old_length)
        used +=
            (size_t)snprintf(renamed + used, room - used, "%.*s%s", (int)(at - rest), rest, new);
    used += (size_t)snprintf(renamed + used, room - used, "%s", rest);
    free(messages->data);
    *messages = (blob){renamed, used};
    return true;
}

/* The name in a line such as #include "name" or #include <name>; else empty. */
static span included_name(span line) {
    line = span_trim(line);
    if (!span_take_prefix(&line, "#"))
        return (span){0};
    line = span_trim(line);
    if (!span_take_prefix(&line, "include"))
        return (span){0};
    line = span_trim(line);
    span name = {0};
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

static void add_include(include_list *list, const char *neighbour, span name) {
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
static void add_includes(include_list *list, const char *source, const char *path, span text) {
    for (span line; span_split(&text, '\n', &line);) {
        add_include(list, source, included_name(line));
        add_include(list, path, included_name(line));
    }
}

static void note_includes(const hlsl_source *source) {
    include_list list = {0};
    add_includes(&list, source->path, source->path, source->text);
    for (size_t i = 0; i < list.count; i++) {
        blob contents;
        problem ignored;
        note_input(list.paths[i], FILE_HLSL);
        if (read_file(list.paths[i], SHADER_FILE_LIMIT, &contents, &ignored))
            add_includes(&list, source->path, list.paths[i], (span){contents.data, contents.size});
        free(contents.data);
    }
    while (list.count)
        free(list.paths[--list.count]);
}

bool hlsl_compile(hlsl_compiler *compiler, const hlsl_source *source, hlsl_result *result,
                  problem *why) {
    *result = (hlsl_result){0};
    note_includes(source);
    temporary input = {0}, product = {0};
    bool ok = (compiler->program || find_compiler(compiler, why)) &&
              temporary_create_private(&input, why) && write_source(&input, source, why) &&
              temporary_create_private(&product, why);
    if (ok) {
        temporary_close(&product);
        ok = run_compiler(compiler, source, input.path, product.path, result, why) &&
             rename_in_messages(&result->messages, input.path, source->path, why);
    }
    temporary_remove(&input);
    temporary_remove(&product);
    return ok;
}
