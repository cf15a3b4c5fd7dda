/* Assimp crashes on some damaged files and has global state, so it gets a process of its own. That
 * leaves records in a temporary file. */
#include <errno.h>

#include "common/system.h"
#include "mesh/gltf_survey.h"

typedef struct record {
    enum { RECORD_WARNING, RECORD_INPUT, RECORD_ERROR, RECORD_MESH } kind;
    diagnostic said; /* An input is its source. */
} record;

typedef struct import_job {
    const model_source *source;
    FILE *stream;
} import_job;

static void write_warning(void *stream, const diagnostic *warning) {
    fwrite(&(record){RECORD_WARNING, *warning}, sizeof(record), 1, stream);
}

static void write_input(void *stream, const char *path, file_kind kind) {
    (void)kind;
    record input = {RECORD_INPUT};
    set_error_source(&input.said, path);
    fwrite(&input, sizeof input, 1, stream);
}

static void write_mesh(FILE *stream, const mesh_data *mesh) {
    fwrite(mesh, sizeof *mesh, 1, stream);
    fwrite(mesh->indices, sizeof *mesh->indices, mesh->index_count, stream);
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        fwrite(mesh->attributes[i].values, sizeof(weft_vec4), mesh->vertex_count, stream);
}

static int write_records(void *user) {
    const import_job *self = user;
    toolkit_host host = {.user = self->stream, .warn = write_warning, .note_input = write_input};
    model_source source = *self->source;
    source.host = &host;
    mesh_data mesh = {0};
    record last = {0};
    bool ok = (source.type == MODEL_OBJ || survey_gltf(&source, &last.said)) &&
              import_with_assimp(&source, &mesh, &last.said);
    last.kind = ok ? RECORD_MESH : RECORD_ERROR;
    fwrite(&last, sizeof last, 1, self->stream);
    if (last.kind == RECORD_MESH)
        write_mesh(self->stream, &mesh);
    mesh_release(&mesh);
    return fflush(self->stream) != 0;
}

static bool read_whole(FILE *stream, void *data, size_t size, diagnostic *why) {
    return fread(data, 1, size, stream) == size ||
           fail_as(why, WEFT_ERROR_IO,
                   "the temporary file that held the model was cut short; the disk may be full");
}

static bool read_mesh(FILE *stream, mesh_data *mesh, diagnostic *why) {
    mesh_data written;
    if (!read_whole(stream, &written, sizeof written, why))
        return false;
    *mesh = (mesh_data){written.vertex_count, written.index_count,
                        calloc(written.index_count, sizeof *mesh->indices), written.corners};
    if (!mesh->indices)
        return fail_memory(why);
    bool ok = read_whole(stream, mesh->indices, mesh->index_count * sizeof *mesh->indices, why);
    for (uint32_t i = 0; ok && i < written.attribute_count; i++) {
        mesh_attribute *added =
            mesh_add(mesh, written.attributes[i].name.text, mesh->vertex_count, why);
        if (!added)
            return false;
        added->is_partial = written.attributes[i].is_partial;
        ok = read_whole(stream, added->values, mesh->vertex_count * sizeof *added->values, why);
    }
    return ok;
}

static bool read_records(const toolkit_host *host, FILE *stream, mesh_data *mesh, diagnostic *why) {
    for (record next; fread(&next, sizeof next, 1, stream) == 1;) {
        if (next.kind == RECORD_MESH)
            return read_mesh(stream, mesh, why);
        if (next.kind == RECORD_ERROR) {
            *why = next.said;
            return false;
        }
        if (next.kind == RECORD_INPUT)
            note_input(host, next.said.source, FILE_MODEL);
        else
            forward_warning(host, next.said.source, &next.said.error);
    }
    return fail_as(why, WEFT_ERROR_INVALID,
                   "Assimp did not finish reading the file, which may be damaged");
}

bool import_model(const model_source *source, mesh_data *mesh, diagnostic *why) {
    temporary file = {0};
    int status; /* The records say more. */
    bool ok = temporary_create_private(source->host, &file, why) &&
              run_isolated(write_records, &(import_job){source, file.stream}, &status, why);
    FILE *stream = ok && temporary_close(&file) ? fopen(file.path, "rb") : NULL;
    ok = ok &&
         (stream ||
          fail_as(why, WEFT_ERROR_IO, "cannot use a temporary file: %s", strerror(errno))) &&
         read_records(source->host, stream, mesh, why);
    if (stream)
        fclose(stream);
    temporary_remove(&file);
    return ok;
}
