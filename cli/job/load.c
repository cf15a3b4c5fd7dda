#include "job/load.h"

#include "encoding.h"
#include "hlsl.h"
#include "overwrite.h"

static void print_warning(void *path, const weft_error *warning) {
    report_warning(path, warning);
}

static void print_messages(blob messages) {
    span rest = {messages.data, messages.size}, line;
    while (span_split(&rest, '\n', &line)) {
        line = span_trim(line);
        if (!line.length)
            continue;
        messages.data[line.start - messages.data + (ptrdiff_t)line.length] = 0;
        if (strstr(line.start, ": W") || strstr(line.start, "warning X"))
            count_warning();
        print_untrusted(stderr, line.start);
        fputc('\n', stderr);
    }
}

/* Without --profile, the stage shows in attributes that only it may have. */
static weft_stage guess_stage(const char *text, weft_stage likely_stage) {
    return strstr(text, "numthreads")       ? WEFT_STAGE_COMPUTE
           : strstr(text, "maxvertexcount") ? WEFT_STAGE_GEOMETRY
                                            : likely_stage;
}

/* Replaces the source in `contents` with its bytecode. */
static bool compile(blob *contents, const shader_request *request, problem *why) {
    const options *given = request->given;
    const char *profile = given->profile ? given->profile : "ps_5_0";
    if (strlen(profile) < 6 || profile[2] != '_')
        return fail(why, "--profile: expected a name such as ps_4_0, not '%s'", profile);
    weft_stage which = request->likely_stage;
    if (request->is_main)
        which = guess_stage(contents->data, which);
    char adapted[32];
    snprintf(adapted, sizeof adapted, "%s%s", stage_prefix(which), profile + 2);
    hlsl_source source = {.text = {contents->data, contents->size},
                          .path = request->path,
                          .first_line = 1,
                          .profile = request->is_main && given->profile ? profile : adapted,
                          .entry = request->is_main && given->entry ? given->entry : "main"};
    hlsl_compiler compiler = {0};
    hlsl_result result;
    bool ok = hlsl_compile(&compiler, &source, &result, why);
    print_messages(result.messages);
    free(result.messages.data);
    free(contents->data);
    *contents = result.bytecode;
    return ok && (contents->data || fail(why, "%s could not compile '%s' as %s", compiler.program,
                                         source.entry, source.profile));
}

file_kind shader_file_kind(blob contents) {
    if (!is_text(contents))
        return FILE_BYTECODE;
    if (is_hlsl(contents))
        return FILE_HLSL;
    return strstr(contents.data, "[] =") ? FILE_C_HEADER : FILE_LISTING; /* as fxc /Fh writes */
}

bool parse_shader(weft_context *context, const shader_request *request, blob *contents,
                  weft_shader **shader, problem *why) {
    note_input(request->path, shader_file_kind(*contents));
    if (is_hlsl(*contents) && !compile(contents, request, why))
        return blame(why, request->path);
    weft_shader_desc desc = {.data = contents->data,
                             .size = contents->size,
                             .pedantic = request->given->pedantic,
                             .skip_validation = request->skip_validation,
                             .warn = print_warning,
                             .user = (void *)request->path};
    return !weft_shader_load(context, &desc, shader, &why->error) || blame(why, request->path);
}

bool load_shader(weft_context *context, const shader_request *request, weft_shader **shader,
                 problem *why) {
    blob contents;
    bool ok = read_text_file(request->path, SHADER_FILE_LIMIT, &contents, why) &&
              parse_shader(context, request, &contents, shader, why);
    free(contents.data);
    return ok;
}
