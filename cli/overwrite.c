#include "overwrite.h"

#include "common/system.h"
#include "hlsl/hlsl.h"
#include "job/load.h"
#include "script/script.h"

typedef struct known_file {
    struct known_file *next;
    file_kind kind;
    file_identity identity;
    char *new_name; /* of an output that does not exist yet; `identity` is then its folder's */
    char path[];
} known_file;

static known_file *inputs, *outputs;
static bool is_out_of_memory; /* so some input is not listed */

static const char *const kind_names[] = {[FILE_TEXTURE] = "a texture",
                                         [FILE_BUFFER] = "a buffer",
                                         [FILE_BYTECODE] = "bytecode",
                                         [FILE_LISTING] = "a listing",
                                         [FILE_HLSL] = "HLSL",
                                         [FILE_C_HEADER] = "a C header",
                                         [FILE_CONTAINER] = "a container of shaders",
                                         [FILE_SCRIPT] = "a test script",
                                         [FILE_VERTICES] = "a table of vertices",
                                         [FILE_MODEL] = "a model",
                                         [FILE_REPORT] = "a report",
                                         [FILE_SHADER] = "a shader",
                                         [FILE_BINARY] = "a binary file"};

static known_file *add_file(known_file **list, const char *path, file_kind kind,
                            file_identity identity) {
    size_t size = strlen(path) + 1;
    known_file *added = malloc(sizeof *added + size);
    if (!added)
        return NULL;
    *added = (known_file){*list, kind, identity};
    memcpy(added->path, path, size);
    return *list = added;
}

static bool identify(const char *path, FILE *dash, file_identity *identity) {
    return is_dash(path) ? identify_stream(dash, identity) : identify_file(path, identity);
}

void protect_input(void *user, const char *path, file_kind kind) {
    (void)user;
    file_identity identity;
    if (identify(path, stdin, &identity) && identity.is_regular)
        is_out_of_memory |= !add_file(&inputs, path, kind, identity);
}

static bool is_source(file_kind kind) {
    return kind != FILE_TEXTURE && kind != FILE_BUFFER && kind != FILE_VERTICES;
}

static bool has_extension(const char *path, const char *extension) {
    return span_is_any_case(span_of(path_extension(path)), extension);
}

/* A report is never named like an input, but the shell's `-o *.asm` makes any output so. */
static bool may_be_from_wildcard(const char *path, file_kind kind) {
    if (kind == FILE_REPORT)
        return !has_extension(path, ".xml") && !has_extension(path, ".html");
    for (const known_file *input = inputs; input; input = input->next)
        if (is_source(input->kind) && has_extension(path, path_extension(input->path)))
            return true;
    return false;
}

/* False for a file that is no shader or script, and that an earlier run may have written. */
static bool recognise(const char *path, file_kind written, file_kind *found) {
    blob contents;
    diagnostic ignored;
    if (!read_text_file(&(toolkit_host){0}, path, WEFT_MAX_SHADER_BYTES, &contents, &ignored))
        return false;
    text_span text = {contents.data, contents.size};
    if (!contents.size || contents.data[0] == '<')
        *found = FILE_REPORT;
    else if (has_extension(path, ".shader_test") || is_script(text))
        *found = FILE_SCRIPT;
    else if (weft_is_shader(contents.data, contents.size) || is_hlsl(contents))
        *found = shader_file_kind(contents);
    else
        *found = is_text(contents) || written != FILE_REPORT ? FILE_REPORT : FILE_BINARY;
    free(contents.data);
    return *found != FILE_REPORT;
}

bool check_overwrite(const char *path, file_kind kind, diagnostic *why) {
    file_identity identity;
    if (!identify(path, stdout, &identity) || !identity.is_regular)
        return true;
    if (is_out_of_memory)
        return fail_memory(why);
    bool is_input = false;
    for (const known_file *input = inputs; input; input = input->next) {
        if (!is_same_file(input->identity, identity))
            continue;
        is_input = true;
        if (input->kind != kind)
            return fail(why, "not replacing the input %.160s, which is %s, with %s",
                        is_dash(input->path) ? "<stdin>" : input->path, kind_names[input->kind],
                        kind_names[kind]) ||
                   fail_in(why, output_name(path));
    }
    file_kind found;
    if (is_input || is_dash(path) || !may_be_from_wildcard(path, kind) ||
        !recognise(path, kind, &found) || found == kind)
        return true;
    return fail(why, "not replacing %s with %s; name another file, or remove this one first",
                kind_names[found], kind_names[kind]) ||
           fail_in(why, path);
}

/* False if there is no such folder, which writing will report. */
static bool identify_new_file(const char *path, file_identity *folder_identity, char **name) {
    char *target = follow_links(path), *folder = target ? path_beside(target, span_of(".")) : NULL;
    bool ok = folder && identify_file(folder, folder_identity) &&
              (*name = span_copy(span_of(target + folder_length(target))));
    free(folder);
    free(target);
    return ok;
}

static bool is_same_output(const known_file *a, const known_file *b) {
    if (!is_same_file(a->identity, b->identity) || !a->new_name != !b->new_name)
        return false;
    return !a->new_name || is_same_file_name(a->new_name, b->new_name);
}

bool plan_output(const char *path, file_kind kind, diagnostic *why) {
    if (!check_overwrite(path, kind, why))
        return false;
    file_identity identity;
    char *new_name = NULL;
    if (identify(path, stdout, &identity) ? identity.is_device
                                          : !identify_new_file(path, &identity, &new_name))
        return true;
    known_file *added = add_file(&outputs, path, kind, identity);
    if (!added) {
        free(new_name);
        return fail_memory(why);
    }
    added->new_name = new_name;
    for (const known_file *earlier = added->next; earlier; earlier = earlier->next)
        if (is_same_output(earlier, added))
            return fail(why, "two outputs would go to one file; the other is %.160s",
                        output_name(earlier->path)) ||
                   fail_in(why, output_name(path));
    return true;
}

static void release_list(known_file **list) {
    for (known_file *file; (file = *list);) {
        *list = file->next;
        free(file->new_name);
        free(file);
    }
}

void forget_files(void) {
    release_list(&inputs);
    release_list(&outputs);
    is_out_of_memory = false;
}
