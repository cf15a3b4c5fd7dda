#include "job/load.h"

#include "common/system.h"
#include "hlsl/hlsl.h"

file_kind shader_file_kind(blob contents) {
    if (!is_text(contents))
        return FILE_BYTECODE;
    if (is_hlsl(contents))
        return FILE_HLSL;
    return strstr(contents.data, "[] =") ? FILE_C_HEADER : FILE_LISTING; /* as fxc /Fh writes */
}

static void forward_compiler_output(const toolkit_host *host, blob messages) {
    text_span rest = {messages.data, messages.size}, line;
    while (host->compiler_output && span_split(&rest, '\n', &line)) {
        line = span_trim(line);
        if (!line.length)
            continue;
        messages.data[line.start - messages.data + (ptrdiff_t)line.length] = 0;
        bool is_warning = strstr(line.start, ": W") || strstr(line.start, "warning X");
        host->compiler_output(host->user, line.start, is_warning);
    }
}

/* The stage shows in attributes that only it may have. */
static const char *default_profile(const char *text) {
    return strstr(text, "numthreads")       ? "cs_5_0"
           : strstr(text, "maxvertexcount") ? "gs_5_0"
                                            : "ps_5_0";
}

/* Replaces the HLSL in `contents` with its bytecode. */
static bool compile(const toolkit_host *host, const shader_source *source, blob *contents,
                    diagnostic *why) {
    hlsl_source hlsl = {.text = {contents->data, contents->size},
                        .path = source->path,
                        .first_line = 1,
                        .profile =
                            source->profile ? source->profile : default_profile(contents->data),
                        .entry = source->entry ? source->entry : "main"};
    if (strlen(hlsl.profile) < strlen("ps_4_0") || hlsl.profile[2] != '_')
        return fail(why, "%s: expected a name such as ps_4_0, not '%s'",
                    setting_name(host, "profile").text, hlsl.profile);
    hlsl_compiler compiler = {0};
    hlsl_result result;
    bool ok = hlsl_compile(host, &compiler, &hlsl, &result, why);
    forward_compiler_output(host, result.messages);
    free(result.messages.data);
    free(contents->data);
    *contents = result.bytecode;
    return ok && (contents->data || fail(why, "%s could not compile '%s' as %s", compiler.program,
                                         hlsl.entry, hlsl.profile));
}

static bool read_source(const toolkit_host *host, const shader_source *source, blob *contents,
                        diagnostic *why) {
    if (source->contents.start)
        return decode_text(source->contents, contents, why);
    return read_text_file(host, source->path, WEFT_MAX_SHADER_BYTES, contents, why);
}

typedef struct warning_sink {
    const toolkit_host *host;
    const char *path;
} warning_sink;

static void on_warning(void *user, const weft_error *warning) {
    const warning_sink *sink = user;
    forward_warning(sink->host, sink->path, warning);
}

/* May replace `contents`. */
static bool parse(const toolkit_host *host, const shader_source *source, blob *contents,
                  weft_shader **shader, diagnostic *why) {
    if (!source->contents.start)
        note_input(host, source->path, shader_file_kind(*contents));
    if (is_hlsl(*contents) && !compile(host, source, contents, why))
        return false;
    warning_sink sink = {host, source->path};
    weft_shader_desc desc = {.data = contents->data,
                             .size = contents->size,
                             .pedantic = source->pedantic,
                             .skip_validation = source->skip_validation,
                             .warn = on_warning,
                             .user = &sink};
    return !weft_shader_load(host->context, &desc, shader, &why->error);
}

bool load_shader(const toolkit_host *host, const shader_source *source, weft_shader **shader,
                 diagnostic *why) {
    blob contents;
    bool ok =
        read_source(host, source, &contents, why) && parse(host, source, &contents, shader, why);
    free(contents.data);
    return ok || fail_in(why, source->path);
}

bool load_shader_or_texture(const toolkit_host *host, const shader_source *source,
                            weft_shader **shader, weft_texture **texture, diagnostic *why) {
    uint64_t size;
    if (!source->contents.start && regular_file_size(source->path, &size) &&
        size > WEFT_MAX_SHADER_BYTES)
        return load_texture(host, source->path, texture, why);
    blob contents;
    if (!read_source(host, source, &contents, why))
        return false;
    /* No texture file is plain text, so text is best judged as a listing. */
    bool is_shader = is_text(contents) || weft_is_shader(contents.data, contents.size);
    bool ok = is_shader ? parse(host, source, &contents, shader, why)
                        : !weft_texture_load(host->context, contents.data, contents.size, texture,
                                             &why->error);
    free(contents.data);
    return ok || fail_in(why, source->path);
}
