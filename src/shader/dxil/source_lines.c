/* Each instruction's line of HLSL, from debug information and the sources embedded with it. */
#include "base/memory.h"
#include "shader/dxil/program.h"

enum { MAX_SOURCE_FILES = 1024, MAX_LINE_SIZE = 1024 };

typedef struct source_file {
    const char *name;
    metadata contents;
    ARRAY_OF(const char *) lines; /* made when one is first wanted */
} source_file;

typedef struct source_finder {
    reflector *r;
    metadata embedded;     /* a name and a text for each file */
    source_file **by_name; /* by the metadata of the name */
    uint32_t file_count;
} source_finder;

static weft_status out_of_memory(const source_finder *f) {
    return weft_out_of_memory(f->r->shader->context, "the shader's source", f->r->error);
}

/* Without the indentation, and safe to show in a terminal. */
static const char *copy_line(arena *memory, const char *start, size_t size) {
    for (; size && (*start == ' ' || *start == '\t'); size--)
        start++;
    char *line = weft_arena_copy(memory, start, MIN(size, MAX_LINE_SIZE));
    size = MIN(size, MAX_LINE_SIZE);
    for (size_t i = 0; line && i < size; i++)
        if ((unsigned char)line[i] < ' ' || line[i] == 0x7f)
            line[i] = ' ';
    while (line && size && line[size - 1] == ' ')
        line[--size] = 0;
    return line;
}

static weft_status split_lines(const source_finder *f, source_file *file) {
    arena *memory = &f->r->shader->memory;
    for (const char *at = md_text(file->contents); *at; at += *at == '\n') {
        size_t size = strcspn(at, "\n");
        WEFT_TRY(weft_sm4_count_bytes(f->r, size + sizeof at));
        const char **line = ARRAY_PUSH(memory, file->lines);
        if (!line || !(*line = copy_line(memory, at, size)))
            return out_of_memory(f);
        at += size;
    }
    return WEFT_OK;
}

static weft_status add_file(source_finder *f, metadata name, source_file **added) {
    arena *memory = &f->r->shader->memory;
    source_file *file = *added = weft_arena_alloc(memory, 1, sizeof *file);
    if (!file || !(file->name = copy_line(memory, md_text(name), name.item->count)))
        return out_of_memory(f);
    f->file_count++;
    for (uint32_t i = 0; i < MIN(md_count(f->embedded), MAX_SOURCE_FILES); i++)
        if (strncmp(md_text(md_at(md_at(f->embedded, i), 0)), md_text(name), MAX_LINE_SIZE) == 0)
            file->contents = md_at(md_at(f->embedded, i), 1);
    return split_lines(f, file);
}

static weft_status find_line(source_finder *f, const dxil_instruction *instruction,
                             source_line *found) {
    const dxil_module *module = f->embedded.module;
    metadata name = md_at(md_at(md_by_id(module, instruction->scope), 0), 0);
    if (!instruction->line || !*md_text(name))
        return WEFT_OK;
    source_file **file = &f->by_name[name.item - module->metadata.items];
    if (!*file && f->file_count < MAX_SOURCE_FILES)
        WEFT_TRY(add_file(f, name, file));
    if (*file) {
        bool has_text = instruction->line <= (*file)->lines.count;
        *found = (source_line){(*file)->name, instruction->line,
                               has_text ? (*file)->lines.items[instruction->line - 1] : NULL};
    }
    return WEFT_OK;
}

weft_status weft_dxil_list_source_lines(reflector *r, const dxil_program *program) {
    const dxil_module *module = &program->module;
    arena *memory = &r->shader->memory;
    if (!md_named(module, "llvm.dbg.cu").item)
        return WEFT_OK;
    source_finder f = {r, md_named(module, "dx.source.contents"),
                       weft_arena_alloc(memory, module->metadata.count, sizeof(source_file *))};
    source_line *lines = weft_arena_alloc(memory, module->instructions.count, sizeof *lines);
    if (!f.by_name || !lines)
        return out_of_memory(&f);
    for (uint32_t at = 0; at < module->instructions.count; at++)
        WEFT_TRY(find_line(&f, &module->instructions.items[at], &lines[at]));
    r->shader->source_lines = lines;
    return WEFT_OK;
}
