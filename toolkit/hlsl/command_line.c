#include "hlsl/command_line.h"

#include "common/system.h"

/* Takes `word`, which is NULL if memory ran out. */
static void push(command_line *line, char *word) {
    char **grown = word ? realloc(line->words, (line->count + 2) * sizeof *grown) : NULL;
    if (!grown) {
        line->is_incomplete = true;
        free(word);
        return;
    }
    line->words = grown;
    grown[line->count++] = word;
    grown[line->count] = NULL;
}

static void add(command_line *line, const char *word) {
    push(line, span_copy(span_of(word)));
}

static void add_words(command_line *line, const char *words) {
    for (text_span rest = span_of(words), word; span_next_word(&rest, &word);)
        push(line, span_copy(word));
}

static char *join(const char *first, const char *second) {
    size_t size = strlen(first) + strlen(second) + 1;
    char *joined = malloc(size);
    if (joined)
        snprintf(joined, size, "%s%s", first, second);
    return joined;
}

/* Both arguments start with a slash. */
static char *relative_path(const char *folder, const char *path) {
    size_t length = strlen(folder);
    if (strncmp(path, folder, length) == 0 && path[length] == '/')
        return join("./", path + length + 1);
    char *relative = join(".", path);
    for (const char *at = folder; relative && at[0] && at[1]; at++) {
        if (*at != '/')
            continue;
        char *longer = join(at == folder ? "." : "../", relative);
        free(relative);
        relative = longer;
    }
    return relative;
}

/* fxc and DXC take a word that starts with a slash or a dash for a switch. */
static void add_path(command_line *line, const char *path) {
    bool runs_here = strcmp(line->folder, ".") == 0;
    if (line->compiler.kind == COMPILER_VKD3D || (runs_here && path[0] != '/')) {
        push(line, join(path[0] == '-' ? "./" : "", path));
        return;
    }
    char *folder = absolute_path(line->folder);
    char *absolute = path[0] == '/' ? NULL : absolute_path(path);
    const char *full = absolute ? absolute : path;
    push(line, folder && full[0] == '/' ? relative_path(folder, full) : join("", full));
    free(absolute);
    free(folder);
}

static void add_flags(command_line *line, uint32_t flags) {
    /* In the order of the HLSL_* bits; for vkd3d-compiler, fxc and DXC. */
    static const char *const switches[][3] = {
        {"--matrix-storage-order=row", "/Zpr", "-Zpr"},
        {"--matrix-storage-order=column", "/Zpc", "-Zpc"},
        {"--semantic-compat-map", "/Gec", "-Gec"},
        {"", "", "-enable-16bit-types"},
        {"", "", "-Zi -Qembed_debug"},
        {"", "", "-flegacy-macro-expansion -flegacy-resource-reservation"},
    };
    size_t column = MIN(line->compiler.kind, COMPILER_DXC);
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        if (flags >> i & 1)
            add_words(line, switches[i][column]);
    /* -Gec asks for a still older language. */
    if (column == COMPILER_DXC && flags & HLSL_LIKE_FXC && !(flags & HLSL_BACKWARDS_COMPATIBLE))
        add_words(line, "-HV 2018");
}

/* The folders also serve an #include of a macro, which only the compiler can follow. */
static void add_preprocessor_options(command_line *line, const hlsl_source *source) {
    bool is_fxc = line->compiler.kind == COMPILER_FXC;
    const compiler_options *options = &source->options;
    for (size_t i = 0; i < options->defines.count; i++) {
        add(line, is_fxc ? "/D" : "-D");
        const char *define = options->defines.items[i];
        push(line, join(define, strchr(define, '=') ? "" : "=1"));
    }
    char *own_folder = path_beside(source->path, span_of("."));
    line->is_incomplete |= !own_folder;
    for (size_t i = 0; own_folder && i <= options->include_folders.count; i++) {
        add(line, is_fxc ? "/I" : "-I");
        add_path(line, i ? options->include_folders.items[i - 1] : own_folder);
    }
    free(own_folder);
}

void command_line_build(command_line *line, const hlsl_source *source, const char *profile,
                        const char *input, const char *product) {
    /* The profile, the entry point and the output, for vkd3d-compiler, fxc and DXC. */
    static const char *const switches[][3] = {
        {"-p", "-e", "-o"}, {"/T", "/E", "/Fo"}, {"-T", "-E", "-Fo"}};
    compiler_kind kind = MIN(line->compiler.kind, COMPILER_DXC);
    const char *const words[] = {line->compiler.name, switches[kind][0], profile, switches[kind][1],
                                 source->entry};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        add(line, words[i]);
    if (product) {
        add(line, switches[kind][2]);
        add_path(line, product);
    }
    if (kind == COMPILER_VKD3D)
        add_words(line, profile[3] < '4' ? "-xhlsl -b d3dbc" : "-xhlsl -b dxbc-tpf");
    else
        add_preprocessor_options(line, source);
    if (kind == COMPILER_FXC)
        add(line, "/nologo");
    add_flags(line, source->flags);
    for (size_t i = 0; i < source->options.arguments.count; i++)
        add(line, source->options.arguments.items[i]);
    add_path(line, input);
}

void command_line_release(command_line *line) {
    while (line->count)
        free(line->words[--line->count]);
    free(line->words);
}
