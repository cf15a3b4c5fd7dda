#include "hlsl/hlsl.h"

#include <errno.h>

#include "common/system.h"

enum { MESSAGES_LIMIT = 16 << 20 };

static const char advice[] =
    "HLSL needs vkd3d-compiler 1.14 or later (the package vkd3d-compiler of a recent "
    "distribution, or built from gitlab.winehq.org/wine/vkd3d) or the Windows SDK's fxc, on PATH "
    "or named by WEFT_HLSL_COMPILER";

bool is_hlsl(blob contents) {
    return is_text(contents) && strchr(contents.data, '(') && strchr(contents.data, '{') &&
           !weft_is_shader(contents.data, contents.size);
}

static bool run_logged(const toolkit_host *host, const char *const *arguments, const char *folder,
                       int *status, blob *messages, diagnostic *why) {
    temporary log = {0};
    bool ok = temporary_create_private(host, &log, why) &&
              run_process(arguments, folder, log.stream, status, why);
    if (ok) {
        temporary_close(&log);
        ok = read_file(host, log.path, MESSAGES_LIMIT, messages, why);
    }
    temporary_remove(&log);
    return ok;
}

static bool check_vkd3d_version(const char *program, const char *banner, diagnostic *why) {
    const char *version = strstr(banner, "version ");
    unsigned major, minor;
    if (!version || sscanf(version, "version %4u.%4u", &major, &minor) != 2)
        return fail(why, "%s is neither vkd3d-compiler nor fxc", program);
    return major > 1 || (major == 1 && minor >= 14) ||
           fail(why, "%s is version %u.%u", program, major, minor);
}

static bool try_compiler(const toolkit_host *host, hlsl_compiler *compiler, const char *program,
                         diagnostic *why) {
    const char *name = program + folder_length(program);
    bool is_fxc = strstr(name, "fxc") || strstr(name, "FXC");
    const char *arguments[] = {program, is_fxc ? "/?" : "--version", NULL};
    blob banner = {0};
    int status;
    bool ok = run_logged(host, arguments, ".", &status, &banner, why) &&
              (is_fxc || check_vkd3d_version(program, banner.data, why));
    free(banner.data);
    if (ok)
        *compiler = (hlsl_compiler){program, is_fxc};
    return ok;
}

static bool find_compiler(const toolkit_host *host, hlsl_compiler *compiler, diagnostic *why) {
    const char *chosen = getenv("WEFT_HLSL_COMPILER");
    bool is_chosen = chosen && *chosen;
    diagnostic ignored;
    if (try_compiler(host, compiler, is_chosen ? chosen : "vkd3d-compiler", why) ||
        (!is_chosen && try_compiler(host, compiler, "fxc", &ignored)))
        return true;
    return fail(why, "%.110s. %s", why->error.message, advice);
}

/* Blank lines keep the line numbers of the user's file. vkd3d-compiler ignores #line. */
static bool write_source(temporary *file, const hlsl_source *source, diagnostic *why) {
    for (uint32_t line = 1; line < source->first_line; line++)
        fputc('\n', file->stream);
    fprintf(file->stream, "%.*s\n", (int)source->text.length, source->text.start);
    return temporary_close(file) || fail(why, "cannot write %s: %s", file->path, strerror(errno));
}

static bool run_compiler(const toolkit_host *host, const hlsl_compiler *compiler,
                         const hlsl_source *source, const char *input, const char *product,
                         hlsl_result *result, diagnostic *why) {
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
    bool ok =
        run_logged(host, arguments, is_fxc ? "." : folder, &status, &result->messages, why) &&
        (status != 0 || read_file(host, product, WEFT_MAX_SHADER_BYTES, &result->bytecode, why));
    /* Where the exit status is lost, a refusal shows only by the lack of a product. */
    if (!result->bytecode.size) {
        free(result->bytecode.data);
        result->bytecode.data = NULL;
    }
    free(folder);
    return ok;
}

/* Makes the messages name the user's file in place of the temporary one. */
static bool rename_in_messages(blob *messages, const char *old, const char *new, diagnostic *why) {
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

bool hlsl_compile(const toolkit_host *host, hlsl_compiler *compiler, const hlsl_source *source,
                  hlsl_result *result, diagnostic *why) {
    *result = (hlsl_result){0};
    if (host->note_input)
        hlsl_note_includes(host, source);
    temporary input = {0}, product = {0};
    bool ok = (compiler->program || find_compiler(host, compiler, why)) &&
              temporary_create_private(host, &input, why) && write_source(&input, source, why) &&
              temporary_create_private(host, &product, why);
    if (ok) {
        temporary_close(&product);
        ok = run_compiler(host, compiler, source, input.path, product.path, result, why) &&
             rename_in_messages(&result->messages, input.path, source->path, why);
    }
    temporary_remove(&input);
    temporary_remove(&product);
    return ok;
}
