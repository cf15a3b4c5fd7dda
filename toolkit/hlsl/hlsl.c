#include "hlsl/hlsl.h"

#include <locale.h>

#include "hlsl/command_line.h"
#include "hlsl/compilers.h"
#include "hlsl/entry_point.h"
#include "hlsl/messages.h"

/* An entry point has a type or a semantic, unless they come from an include. */
static bool has_hlsl_word(const char *text) {
    static const char *const words[] = {"float", "half",  "int",      "void",    "SV_",
                                        "sv_",   "COLOR", "POSITION", "#include"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strstr(text, words[i]))
            return true;
    return false;
}

bool is_hlsl(blob contents) {
    return is_text(contents) && strchr(contents.data, '(') && strchr(contents.data, '{') &&
           has_hlsl_word(contents.data) && !weft_is_shader(contents.data, contents.size);
}

bool has_hlsl_extension(const char *path) {
    text_span extension = span_of(path_extension(path));
    return span_is_any_case(extension, ".hlsl") || span_is_any_case(extension, ".fx");
}

bool is_hlsl_file(const char *path, blob contents) {
    return is_hlsl(contents) || (has_hlsl_extension(path) && is_text(contents) &&
                                 !weft_is_shader(contents.data, contents.size));
}

typedef struct compilation {
    const toolkit_host *host;
    const hlsl_source *source;
    include_tree tree;
    source_copies copies; /* zeroed if the compiler reads the user's files */
    temporary product, log;
    char *folder; /* where the compiler runs */
    command_line line;
    hlsl_result *result;
    diagnostic *why;
} compilation;

static bool choose_profile(compilation *self, hlsl_compilers *compilers) {
    const char *given = self->source->profile;
    short_string *profile = &self->result->profile;
    *profile =
        string_printf("%s", given ? given : stage_of_entry_point(&self->tree, self->source->entry));
    if (strlen(profile->text) == strlen("ps")) {
        bool is_dxil = hlsl_default_bytecode(self->host, compilers) == BYTECODE_DXIL;
        *profile = string_printf("%s_%s", profile->text, is_dxil ? "6_0" : "5_0");
    }
    if (strlen(profile->text) < strlen("ps_4_0") || profile->text[2] != '_')
        return fail(self->why, "%s: expected a name such as ps_4_0, not '%s'",
                    setting_name(self->host, "profile").text, given);
    bytecode_kind kind = profile->text[3] >= '6' ? BYTECODE_DXIL : BYTECODE_DXBC;
    if (!hlsl_find_compiler(self->host, compilers, kind, self->why))
        return false;
    self->line.compiler = compilers->found[kind];
    self->result->compiler = self->line.compiler.name;
    return true;
}

/* DXC reads the user's own files where it can, so that debug information names them. A Windows
 * program may be running under Wine or WSL, so it gets only copies, by their bare names.
 * vkd3d-compiler runs beside the source, where it looks for an #include of a macro. */
static bool prepare_files(compilation *self) {
    const hlsl_source *source = self->source;
    hlsl_compiler compiler = self->line.compiler;
    bool is_vkd3d = compiler.kind == COMPILER_VKD3D;
    bool is_for_windows =
        compiler.kind == COMPILER_FXC ||
        (!is_vkd3d && span_is_any_case(span_of(path_extension(compiler.name)), ".exe"));
    bool needs_copies =
        is_vkd3d || is_for_windows || !source->is_whole_file || self->tree.needs_copies;
    if (needs_copies && !copies_write(self->host, &self->tree, source->options.defines,
                                      is_vkd3d ? COPY_FOR_VKD3D : COPY_WITH_LINE_DIRECTIVES,
                                      is_for_windows, &self->copies, self->why))
        return false;
    if (!temporary_create_private(self->host, &self->product, self->why))
        return false;
    temporary_close(&self->product);
    const char *neighbour = is_for_windows ? self->copies.top : is_vkd3d ? source->path : NULL;
    self->line.folder = self->folder = path_beside(neighbour, span_of("."));
    return self->folder || fail_memory(self->why);
}

static const char *input_of(const compilation *self) {
    return self->copies.top ? self->copies.top : self->source->path;
}

static bool write_whole(const char *path, const char *data, size_t size) {
    FILE *stream = fopen(path, "wb");
    bool ok = stream && (!size || fwrite(data, size, 1, stream) == 1);
    return stream && fclose(stream) == 0 && ok;
}

/* Does what the dxc program would, and gives its exit status. */
static int call_library(void *user) {
    const compilation *self = user;
    const char *input = input_of(self);
    string_list arguments = {(const char *const *)self->line.words + 1, self->line.count - 1};
    blob text = {0};
    hlsl_result made = {0};
    diagnostic why = {0};
#ifndef _WIN32 /* DXC converts paths by the locale, and here it has the process to itself. */
    setlocale(LC_CTYPE, "C.UTF-8");
#endif
    bool has_run = read_text_file(self->host, input, UINT32_MAX, &text, &why) &&
                   dxcompiler_compile(self->line.compiler.name, arguments, text, &made, &why);
    const char *messages = has_run ? made.messages.data : why.error.message;
    bool ok = write_whole(self->log.path, messages, strlen(messages)) && made.bytecode.size &&
              write_whole(self->product.path, made.bytecode.data, made.bytecode.size);
    free(text.data);
    free(made.messages.data);
    free(made.bytecode.data);
    return !ok;
}

/* DXC crashes on some sources, so the library gets a process of its own. */
static bool run_library(compilation *self, int *status) {
    if (!temporary_create_private(self->host, &self->log, self->why))
        return false;
    temporary_close(&self->log);
    return run_isolated(call_library, self, status, self->why) &&
           read_file(self->host, self->log.path, UINT32_MAX, &self->result->messages, self->why);
}

static bool note_crash(compilation *self) {
    static const char note[] = "error: the compiler crashed\n";
    blob *messages = &self->result->messages;
    char *longer = realloc(messages->data, messages->size + sizeof note);
    if (!longer)
        return fail_memory(self->why);
    memcpy(longer + messages->size, note, sizeof note);
    *messages = (blob){longer, messages->size + strlen(note)};
    return true;
}

static bool run_compiler(compilation *self) {
    bool is_library = self->line.compiler.kind == COMPILER_DXC_LIBRARY;
    command_line_build(&self->line, self->source, self->result->profile.text, input_of(self),
                       is_library ? NULL : self->product.path);
    if (self->line.is_incomplete)
        return fail_memory(self->why);
    int status;
    bool ok = is_library
                  ? run_library(self, &status)
                  : run_and_capture(self->host, (const char *const *)self->line.words, self->folder,
                                    &status, &self->result->messages, self->why);
    ok = ok && (!has_crashed(status) || note_crash(self));
    ok = ok && (status != 0 || read_file(self->host, self->product.path, WEFT_MAX_SHADER_BYTES,
                                         &self->result->bytecode, self->why));
    /* Where the exit status is lost, a refusal shows only by the lack of a product. */
    blob *bytecode = &self->result->bytecode;
    if (!bytecode->size) {
        free(bytecode->data);
        bytecode->data = NULL;
    }
    return ok;
}

/* Preprocesses the source again, with markers, if preprocessing can have moved its lines. */
static bool relocate_vkd3d_messages(compilation *self) {
    const char *text = self->tree.files[0].text.data;
    string_list defines = self->source->options.defines;
    if (!strstr(self->result->messages.data, self->copies.top) ||
        (!defines.count && !strpbrk(text, "#\\") && !strstr(text, "/*")))
        return true;
    source_copies marked = {0};
    blob preprocessed = {0};
    int status;
    bool ok = copies_write(self->host, &self->tree, defines, COPY_WITH_LINE_MARKERS, false, &marked,
                           self->why);
    const char *arguments[] = {
        self->line.compiler.name, "-o", self->product.path, "-E", marked.top, NULL};
    blob ignored = {0};
    ok = ok && run_and_capture(self->host, arguments, self->folder, &status, &ignored, self->why) &&
         read_file(self->host, self->product.path, UINT32_MAX, &preprocessed, self->why) &&
         relocate_messages(&self->result->messages, &self->copies, preprocessed, self->why);
    free(ignored.data);
    free(preprocessed.data);
    copies_remove(&marked);
    return ok;
}

static bool locate_messages(compilation *self) {
    blob *messages = &self->result->messages;
    drop_signing_warning(messages);
    bool ok = self->line.compiler.kind != COMPILER_VKD3D || relocate_vkd3d_messages(self);
    ok = ok && rename_in_messages(messages, command_line_input(&self->line), self->source->path,
                                  self->why);
    for (uint32_t i = 0; ok && self->copies.top && i < self->tree.count; i++)
        ok = rename_in_messages(messages, self->copies.files[i].path, self->tree.files[i].path,
                                self->why);
    return ok;
}

bool hlsl_compile(const toolkit_host *host, hlsl_compilers *compilers, const hlsl_source *source,
                  hlsl_result *result, diagnostic *why) {
    *result = (hlsl_result){0};
    compilation self = {host, source, .result = result, .why = why};
    bool ok = include_tree_read(host, source, &self.tree, why) &&
              choose_profile(&self, compilers) && prepare_files(&self) && run_compiler(&self) &&
              locate_messages(&self);
    command_line_release(&self.line);
    free(self.folder);
    temporary_remove(&self.product);
    temporary_remove(&self.log);
    copies_remove(&self.copies);
    include_tree_release(&self.tree);
    return ok;
}
