#include "job/load.h"

#include "common/system.h"
#include "job/includes.h"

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

/* Replaces the file's HLSL with its bytecode. */
static bool compile(shader_file *file, diagnostic *why) {
    const toolkit_host *host = file->host;
    blob *contents = &file->contents;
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

static bool read_source(shader_file *file, const toolkit_host *host, const shader_source *source,
                        diagnostic *why) {
    *file = (shader_file){host, source, span_copy(span_of(source->path))};
    if (!file->path)
        return fail_memory(why);
    file->part = split_file_part(file->path);
    if (source->contents.start)
        return decode_text(source->contents, &file->contents, why);
    return read_text_file(host, file->path, WEFT_MAX_SHADER_BYTES, &file->contents, why);
}

/* Finds the shaders in a container, or compiles HLSL. */
static bool unwrap(shader_file *file, diagnostic *why) {
    bool ok = open_container(file->host, file->path, file->contents, &file->container, why);
    bool needs_compiler = ok && !file->container && is_hlsl_file(file->path, file->contents);
    if (!file->source->contents.start)
        note_input(file->host, file->path,
                   file->container  ? FILE_CONTAINER
                   : needs_compiler ? FILE_HLSL
                                    : shader_file_kind(file->contents));
    if (file->container)
        return select_entries(file->container, file->part, &file->selected, why);
    return ok && (needs_compiler ? compile(file, why) : refuse_part(file->part, why));
}

bool shader_file_open(shader_file *file, const toolkit_host *host, const shader_source *source,
                      diagnostic *why) {
    return (read_source(file, host, source, why) && unwrap(file, why)) ||
           fail_in(why, source->path);
}

bool shader_file_load(const shader_file *file, uint32_t entry, weft_shader **shader,
                      diagnostic *why) {
    const toolkit_host *host = file->host;
    const shader_source *source = file->source;
    short_string numbered =
        string_printf("%s#%" PRIu32, is_dash(file->path) ? "<stdin>" : file->path, entry);
    warning_sink sink = {host, file->container ? numbered.text : source->path};
    weft_shader_desc desc = {.data = file->contents.data,
                             .size = file->contents.size,
                             .pedantic = source->pedantic,
                             .skip_validation = source->skip_validation,
                             .warn = forward_file_warning,
                             .user = &sink};
    load_settings settings = {file->path, source->options, source->refuses_faults, file->container,
                              entry};
    return load_with_includes(host, &settings, &desc, shader, why) || fail_in(why, sink.path);
}

void shader_file_close(shader_file *file) {
    weft_container_destroy(file->container);
    free(file->contents.data);
    free(file->path);
    *file = (shader_file){0};
}

bool load_shader(const toolkit_host *host, const shader_source *source, weft_shader **shader,
                 diagnostic *why) {
    shader_file file;
    uint32_t entry = 0;
    bool ok = shader_file_open(&file, host, source, why) &&
              (!file.container || choose_entry(&file.selected, source->profile, &entry, why)) &&
              shader_file_load(&file, entry, shader, why);
    shader_file_close(&file);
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

/* A file that is neither gets the complaint of whichever reader knew its first bytes. */
static bool unwrap_or_inspect_texture(shader_file *file, weft_texture_desc *texture,
                                      diagnostic *why) {
    /* No texture file is plain text, so text is best judged as a listing. */
    if (is_text(file->contents) || weft_is_shader(file->contents.data, file->contents.size))
        return unwrap(file, why);
    diagnostic as_texture = {0};
    if (inspect_texture(file->host, file->source->path, file->contents, texture, &as_texture))
        return refuse_part(file->part, why);
    *texture = (weft_texture_desc){0};
    bool is_unknown = as_texture.error.has_offset && !as_texture.error.offset;
    if (is_unknown && !unwrap(file, why))
        return false;
    if (!file->container)
        *why = as_texture;
    return file->container;
}

bool shader_file_open_or_inspect_texture(shader_file *file, const toolkit_host *host,
                                         const shader_source *source, weft_texture_desc *texture,
                                         diagnostic *why) {
    *file = (shader_file){0};
    uint64_t size;
    if (!source->contents.start && regular_file_size(source->path, &size)) {
        if (size > WEFT_MAX_SHADER_BYTES)
            return inspect_texture(host, source->path, (blob){0}, texture, why) ||
                   fail_in(why, source->path);
        if (!starts_as_shader(source->path) &&
            inspect_texture(host, source->path, (blob){0}, texture, &(diagnostic){0}))
            return true;
    }
    *texture = (weft_texture_desc){0};
    return (read_source(file, host, source, why) &&
            unwrap_or_inspect_texture(file, texture, why)) ||
           fail_in(why, source->path);
}

bool names_hlsl(const toolkit_host *host, const char *path) {
    blob contents;
    diagnostic ignored;
    weft_container *container = NULL;
    bool is_found =
        read_text_file(host, path, WEFT_MAX_SHADER_BYTES, &contents, &ignored) &&
        is_hlsl_file(path, contents) &&
        open_container(&(toolkit_host){host->context}, path, contents, &container, &ignored) &&
        !container;
    weft_container_destroy(container);
    free(contents.data);
    return is_found;
}
