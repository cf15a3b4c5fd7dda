#include "job/load.h"

#include "common/system.h"

/* A source's path, taken apart. */
typedef struct shader_file {
    const shader_source *source;
    char *path;
    const char *part; /* after the #; NULL if there is none */
} shader_file;

static bool split_path(const shader_source *source, shader_file *file, diagnostic *why) {
    *file = (shader_file){source, span_copy(span_of(source->path))};
    file->part = file->path ? split_file_part(file->path) : NULL;
    return file->path || fail_memory(why);
}

file_kind shader_file_kind(blob contents) {
    if (!is_text(contents))
        return FILE_BYTECODE;
    if (is_hlsl(contents))
        return FILE_HLSL;
    return strstr(contents.data, "[] =") ? FILE_C_HEADER : FILE_LISTING; /* as fxc /Fh writes */
}

bool refuse_part(const char *part, diagnostic *why) {
    return !part || fail(why, "#%s names an entry point, but the file is not HLSL", part);
}

static void forward_compiler_output(const toolkit_host *host, blob messages) {
    text_span rest = {messages.data, messages.size}, line;
    while (host->compiler_output && span_split(&rest, '\n', &line)) {
        line = span_trim(line);
        if (!line.length)
            continue;
        messages.data[line.start - messages.data + (ptrdiff_t)line.length] = 0;
        bool is_warning = strstr(line.start, ": W") || strstr(line.start, "warning X") ||
                          strstr(line.start, "warning: ");
        host->compiler_output(host->user, line.start, is_warning);
    }
}

/* Replaces the HLSL in `contents` with its bytecode. */
static bool compile(const toolkit_host *host, const shader_file *file, blob *contents,
                    diagnostic *why) {
    const shader_source *source = file->source;
    uint64_t size;
    hlsl_source hlsl = {.text = {contents->data, contents->size},
                        .path = file->path,
                        .first_line = 1,
                        .is_whole_file =
                            !source->contents.start && regular_file_size(file->path, &size),
                        .profile = source->profile,
                        .entry = file->part      ? file->part
                                 : source->entry ? source->entry
                                                 : "main",
                        .flags = source->wants_source_lines ? HLSL_SOURCE_LINES : 0,
                        .options = source->options};
    hlsl_compilers compilers = {0};
    hlsl_result result;
    bool ok = hlsl_compile(host, &compilers, &hlsl, &result, why);
    forward_compiler_output(host, result.messages);
    free(result.messages.data);
    free(contents->data);
    *contents = result.bytecode;
    return ok && (contents->data || fail(why, "%s could not compile '%s' as %s", result.compiler,
                                         hlsl.entry, result.profile.text));
}

static bool read_source(const toolkit_host *host, const shader_file *file, blob *contents,
                        diagnostic *why) {
    if (file->source->contents.start)
        return decode_text(file->source->contents, contents, why);
    return read_text_file(host, file->path, WEFT_MAX_SHADER_BYTES, contents, why);
}

/* May replace `contents`. */
static bool parse(const toolkit_host *host, const shader_file *file, blob *contents,
                  weft_shader **shader, diagnostic *why) {
    const shader_source *source = file->source;
    bool needs_compiler = is_hlsl_file(file->path, *contents);
    if (!source->contents.start)
        note_input(host, file->path, needs_compiler ? FILE_HLSL : shader_file_kind(*contents));
    if (needs_compiler ? !compile(host, file, contents, why) : !refuse_part(file->part, why))
        return false;
    warning_sink sink = {host, source->path};
    weft_shader_desc desc = {.data = contents->data,
                             .size = contents->size,
                             .pedantic = source->pedantic,
                             .skip_validation = source->skip_validation,
                             .warn = forward_file_warning,
                             .user = &sink};
    return !weft_shader_load(host->context, &desc, shader, &why->error);
}

bool load_shader(const toolkit_host *host, const shader_source *source, weft_shader **shader,
                 diagnostic *why) {
    shader_file file;
    blob contents = {0};
    bool ok = split_path(source, &file, why) && read_source(host, &file, &contents, why) &&
              parse(host, &file, &contents, shader, why);
    free(contents.data);
    free(file.path);
    return ok || fail_in(why, source->path);
}

/* TGA has no signature, so the start of a listing in UTF-16 can pass for its header. */
static bool starts_as_shader(const char *path) {
    char start[4096];
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return false;
    size_t size = fread(start, 1, sizeof start, stream);
    fclose(stream);
    return weft_is_shader(start, size);
}

/* Reads the header of the file, or of `contents` if they have been read already. */
static bool inspect_texture(const toolkit_host *host, const char *path, blob contents,
                            weft_texture_desc *desc, diagnostic *why) {
    weft_texture_source source = {contents.data ? NULL : path, contents.data, contents.size,
                                  .warn = forward_file_warning, &(warning_sink){host, path}};
    return !weft_texture_inspect(host->context, &source, desc, &why->error);
}

bool load_shader_or_inspect_texture(const toolkit_host *host, const shader_source *source,
                                    weft_shader **shader, weft_texture_desc *texture,
                                    diagnostic *why) {
    uint64_t size;
    if (!source->contents.start && regular_file_size(source->path, &size)) {
        if (size > WEFT_MAX_SHADER_BYTES)
            return inspect_texture(host, source->path, (blob){0}, texture, why) ||
                   fail_in(why, source->path);
        if (!starts_as_shader(source->path) &&
            inspect_texture(host, source->path, (blob){0}, texture, &(diagnostic){0}))
            return true;
    }
    shader_file file;
    blob contents = {0};
    bool ok = split_path(source, &file, why) && read_source(host, &file, &contents, why);
    /* No texture file is plain text, so text is best judged as a listing. */
    if (ok && (is_text(contents) || weft_is_shader(contents.data, contents.size)))
        ok = parse(host, &file, &contents, shader, why);
    else if (ok)
        ok = refuse_part(file.part, why) &&
             inspect_texture(host, source->path, contents, texture, why);
    free(contents.data);
    free(file.path);
    return ok || fail_in(why, source->path);
}
