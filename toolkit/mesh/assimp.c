/* Calling Assimp. It is loaded when first needed, since linking it would slow every start. */
#include "mesh/model.h"

#ifndef WEFT_HAVE_ASSIMP

bool import_with_assimp(const model_source *source, mesh_data *mesh, diagnostic *why) {
    (void)source, (void)mesh;
    return fail_as(why, WEFT_ERROR_UNSUPPORTED,
                   "OBJ and glTF files need Assimp, which this Weft was built without");
}

#else
#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <assimp/version.h>
#include <ctype.h>

#include "common/system.h"

enum { BUFFER_FILE_LIMIT = 1 << 30, MAX_WARNINGS = 4 };

// clang-format off
#define ASSIMP_FUNCTIONS(X) \
    X(aiImportFileEx) X(aiReleaseImport) X(aiGetErrorString) X(aiGetMaterialString) \
    X(aiAttachLogStream) X(aiDetachLogStream) X(aiGetVersionMajor) X(aiGetVersionMinor)
// clang-format on

typedef struct importer {
#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses)
    ASSIMP_FUNCTIONS(DECLARE)
    const model_source *source;
    diagnostic unread; /* why a file that the model names could not be read */
    short_string said[MAX_WARNINGS];
    uint32_t warnings;
} importer;

/* Assimp picks its reader by the name, so the model is shown to it under one of these. */
static const char *const model_names[] = {[MODEL_OBJ] = "weft-model.obj",
                                          [MODEL_GLTF] = "weft-model.gltf",
                                          [MODEL_GLB] = "weft-model.glb"};

static bool load_library(importer *self, diagnostic *why) {
    any_function *function;
#define LOAD(name)                                                                        \
    if (!load_function(WEFT_ASSIMP_LIBRARY, #name, &function, why))                       \
        return fail_as(why, WEFT_ERROR_UNSUPPORTED, "OBJ and glTF files need Assimp: %s", \
                       why->error.message);                                               \
    self->name = (__typeof__(name) *)function;
    ASSIMP_FUNCTIONS(LOAD)
    /* Its structs changed within version 5, though its name did not. */
    unsigned major = self->aiGetVersionMajor(), minor = self->aiGetVersionMinor();
    return major > 5 || minor >= 2 ||
           fail_as(why, WEFT_ERROR_UNSUPPORTED,
                   "OBJ and glTF files need Assimp 5.2 or later, not %u.%u", major, minor);
}

typedef struct open_file {
    struct aiFile base;
    blob owned;
    text_span contents;
    size_t position;
} open_file;

static size_t read_items(struct aiFile *base, char *to, size_t size, size_t count) {
    open_file *file = (open_file *)base;
    count = size ? MIN(count, (file->contents.length - file->position) / size) : 0;
    if (count)
        memcpy(to, file->contents.start + file->position, count * size);
    file->position += count * size;
    return count;
}

static size_t tell_position(struct aiFile *base) {
    return ((open_file *)base)->position;
}

static size_t tell_size(struct aiFile *base) {
    return ((open_file *)base)->contents.length;
}

static enum aiReturn seek(struct aiFile *base, size_t offset, enum aiOrigin origin) {
    open_file *file = (open_file *)base;
    offset += origin == aiOrigin_CUR   ? file->position
              : origin == aiOrigin_END ? file->contents.length
                                       : 0;
    if (offset > file->contents.length)
        return aiReturn_FAILURE;
    file->position = offset;
    return aiReturn_SUCCESS;
}

/* In place: %20 becomes a space. */
static void decode_uri(char *text) {
    for (const char *from = text; (*text = *from); text++, from++) {
        if (from[0] == '%' && isxdigit((unsigned char)from[1]) &&
            isxdigit((unsigned char)from[2])) {
            *text = (char)strtol((char[]){from[1], from[2], 0}, NULL, 16);
            from += 2;
        }
    }
}

/* Only a regular file, since a pipe or a device may never end. */
static bool read_buffer(const model_source *source, const char *uri, blob *contents,
                        diagnostic *why) {
    char *name = span_copy(span_of(uri));
    if (name)
        decode_uri(name);
    char *path = name ? path_beside(source->path, span_of(name)) : NULL;
    uint64_t size;
    bool ok =
        (path || fail_memory(why)) &&
        (regular_file_size(path, &size) ||
         fail_as(why, WEFT_ERROR_IO, "the model needs the file %.160s, which is missing", path)) &&
        read_file(source->host, path, BUFFER_FILE_LIMIT, contents, why);
    if (ok)
        note_input(source->host, path, FILE_MODEL);
    free(path);
    free(name);
    return ok;
}

static void close_file(struct aiFileIO *system, struct aiFile *base) {
    (void)system;
    free(((open_file *)base)->owned.data);
    free(base);
}

static struct aiFile *open_by_name(struct aiFileIO *system, const char *name, const char *mode) {
    (void)mode;
    importer *self = (void *)system->UserData;
    const model_source *source = self->source;
    open_file *file = calloc(1, sizeof *file);
    if (!file)
        return NULL;
    file->base = (struct aiFile){.ReadProc = read_items,
                                 .TellProc = tell_position,
                                 .FileSizeProc = tell_size,
                                 .SeekProc = seek};
    diagnostic why = {0};
    if (strcmp(name, model_names[source->type]) == 0) {
        file->contents = source->contents;
    } else if (read_buffer(source, name, &file->owned, &why)) {
        file->contents = (text_span){file->owned.data, file->owned.size};
    } else {
        if (!self->unread.error.status)
            self->unread = why;
        free(file);
        return NULL;
    }
    return &file->base;
}

/* Assimp only logs it when it leaves out a face. A line is like "Warn,  T0: text". */
static void on_log(const char *line, char *user) { // NOLINT(readability-non-const-parameter)
    static const char *const harmless[] = {"aterial", "exture", "Validation warning",
                                           "Reverting to 2D"};
    importer *self = (void *)user;
    text_span rest = span_of(line), head;
    if (!span_take_prefix(&rest, "Warn") && !span_take_prefix(&rest, "Error"))
        return;
    for (size_t i = 0; i < COUNT_OF(harmless); i++)
        if (strstr(line, harmless[i]))
            return;
    span_split(&rest, ':', &head);
    rest = span_trim(rest);
    for (uint32_t i = 0; i < self->warnings; i++)
        if (span_is(rest, self->said[i].text))
            return;
    if (rest.length && self->warnings < MAX_WARNINGS)
        self->said[self->warnings++] = string_printf("%.*s", (int)rest.length, rest.start);
}

static bool flatten(const importer *self, const struct aiScene *scene, mesh_data *mesh,
                    diagnostic *why) {
    short_string *materials = calloc(scene->mNumMaterials + 1, sizeof *materials);
    if (!materials)
        return fail_memory(why);
    struct aiString name;
    for (uint32_t i = 0; i < scene->mNumMaterials; i++)
        if (self->aiGetMaterialString(scene->mMaterials[i], AI_MATKEY_NAME, &name) ==
                aiReturn_SUCCESS &&
            strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) != 0)
            materials[i] = string_printf("%s", name.data);
    for (uint32_t i = 0; i < self->warnings; i++)
        warn(self->source->host, self->source->path, "Assimp: %s", self->said[i].text);
    bool ok = flatten_scene(self->source, scene, materials, mesh, why);
    free(materials);
    return ok;
}

bool import_with_assimp(const model_source *source, mesh_data *mesh, diagnostic *why) {
    importer self = {.source = source};
    if (!load_library(&self, why))
        return false;
    unsigned steps = aiProcess_ValidateDataStructure | aiProcess_Triangulate;
    struct aiFileIO files = {open_by_name, close_file, (char *)&self};
    struct aiLogStream log = {on_log, (char *)&self};
    self.aiAttachLogStream(&log);
    const struct aiScene *scene = self.aiImportFileEx(model_names[source->type], steps, &files);
    self.aiDetachLogStream(&log);
    if (!scene && self.unread.error.status) {
        *why = self.unread;
        return false;
    }
    if (!scene && strstr(self.aiGetErrorString(), "No suitable reader"))
        return fail_as(why, WEFT_ERROR_INVALID,
                       "Assimp cannot read the file: it is damaged, or is not glTF 2.0");
    if (!scene)
        return fail_as(why, WEFT_ERROR_INVALID, "Assimp cannot read the file: %s",
                       self.aiGetErrorString());
    bool ok = flatten(&self, scene, mesh, why);
    self.aiReleaseImport(scene);
    return ok;
}

#endif
