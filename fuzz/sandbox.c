#include "sandbox.h"

#include "hlsl/hlsl.h"
#include "mesh/model.h"

static const uint8_t *file_data;
static size_t file_size;

void set_file_contents(const uint8_t *data, size_t size) {
    file_data = data;
    file_size = size;
}

/* The linker chooses these names. NOLINTBEGIN(bugprone-reserved-identifier) */
__typeof__(read_file) __wrap_read_file;
__typeof__(load_texture) __wrap_load_texture;
__typeof__(load_buffer) __wrap_load_buffer;
__typeof__(hlsl_compile) __wrap_hlsl_compile;
__typeof__(hlsl_default_bytecode) __wrap_hlsl_default_bytecode;
__typeof__(hlsl_find_compiler) __wrap_hlsl_find_compiler;
__typeof__(import_model) __wrap_import_model;
__typeof__(save_texture) __wrap_save_texture;
__typeof__(weft_draw) __wrap_weft_draw, __real_weft_draw;
__typeof__(weft_dispatch) __wrap_weft_dispatch, __real_weft_dispatch;

bool __wrap_read_file(const toolkit_host *host, const char *path, uint64_t limit, blob *contents,
                      diagnostic *why) {
    (void)host;
    *contents = (blob){0};
    if (file_size > limit || !(contents->data = calloc(file_size + 1, 1)))
        return fail(why, "%s is too large", path);
    if (file_size)
        memcpy(contents->data, file_data, file_size);
    contents->size = file_size;
    return true;
}

bool __wrap_load_texture(const toolkit_host *host, const char *path, const char *layer,
                         weft_texture **texture, diagnostic *why) {
    (void)layer;
    weft_texture_desc desc = {.format = WEFT_FORMAT_R8G8B8A8_UNORM, .width = 4, .height = 4};
    desc.slices = strlen(path) % 13;
    desc.mips = strlen(path) % 3;
    return !weft_texture_create(host->context, &desc, texture, &why->error);
}

bool __wrap_load_buffer(const toolkit_host *host, const char *path, weft_texture **buffer,
                        diagnostic *why) {
    weft_texture_desc desc = {WEFT_SHAPE_BUFFER, .width = 6 * (uint32_t)strlen(path)};
    return !weft_texture_create(host->context, &desc, buffer, &why->error);
}

bool __wrap_hlsl_compile(const toolkit_host *host, hlsl_compilers *compilers,
                         const hlsl_source *source, hlsl_result *result, diagnostic *why) {
    (void)host, (void)compilers;
    *result = (hlsl_result){.messages = {span_copy(source->text), source->text.length}};
    return result->messages.data || fail_memory(why);
}

bytecode_kind __wrap_hlsl_default_bytecode(const toolkit_host *host, hlsl_compilers *compilers) {
    (void)host, (void)compilers;
    return BYTECODE_DXBC;
}

bool __wrap_hlsl_find_compiler(const toolkit_host *host, hlsl_compilers *compilers,
                               bytecode_kind kind, diagnostic *why) {
    (void)host, (void)compilers;
    return kind == BYTECODE_DXBC || fail(why, "there is no DXC");
}

bool __wrap_import_model(const model_source *source, mesh_data *mesh, diagnostic *why) {
    (void)source, (void)mesh;
    return fail(why, "there is no Assimp");
}

bool __wrap_save_texture(const toolkit_host *host, weft_texture *texture, const char *path,
                         weft_file_type type, diagnostic *why) {
    (void)host, (void)type;
    return texture || fail(why, "there is nothing to save as %s", path);
}

weft_status __wrap_weft_draw(const weft_draw_desc *desc, weft_error *error) {
    weft_draw_desc shorter = *desc;
    shorter.mesh.count = MIN(desc->mesh.count, 12);
    shorter.mesh.instances = MIN(desc->mesh.instances, 2);
    return __real_weft_draw(&shorter, error);
}

weft_status __wrap_weft_dispatch(const weft_dispatch_desc *desc, weft_error *error) {
    weft_dispatch_desc shorter = *desc;
    for (int axis = 0; axis < 3; axis++)
        shorter.groups[axis] = MIN(desc->groups[axis], 2);
    return __real_weft_dispatch(&shorter, error);
}
/* NOLINTEND(bugprone-reserved-identifier) */
