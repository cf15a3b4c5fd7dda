#include "shader/sm4/family.h"

#include "base/memory.h"
#include "shader/sm4/class_tables.h"
#include "shader/sm4/print.h"

const char *const weft_sm4_profiles[SM4_STAGES][SM4_MODELS] = {
    [WEFT_STAGE_PIXEL] = {"ps_4_0", "ps_4_1", "ps_5_0", "ps_5_1"},
    [WEFT_STAGE_VERTEX] = {"vs_4_0", "vs_4_1", "vs_5_0", "vs_5_1"},
    [WEFT_STAGE_GEOMETRY] = {"gs_4_0", "gs_4_1", "gs_5_0", "gs_5_1"},
    [WEFT_STAGE_HULL] = {NULL, NULL, "hs_5_0", "hs_5_1"},
    [WEFT_STAGE_DOMAIN] = {NULL, NULL, "ds_5_0", "ds_5_1"},
    [WEFT_STAGE_COMPUTE] = {"cs_4_0", "cs_4_1", "cs_5_0", "cs_5_1"},
};

void weft_sm4_set_profile(weft_shader *shader, sm4_program *program, uint32_t stage,
                          uint32_t model) {
    shader->info.stage = (weft_stage)stage;
    shader->info.major = 4 + model / 2;
    shader->info.minor = model % 2;
    shader->info.profile = weft_sm4_profiles[stage][model];
    program->model = shader->info.major << 4 | shader->info.minor;
}

/* `data` is the container, or NULL to read the shader's text. */
static weft_status load(weft_shader *shader, const uint8_t *data, size_t size, weft_error *error) {
    sm4_program *program = weft_arena_alloc(&shader->memory, 1, sizeof *program);
    sm4_reflection *reflection = weft_arena_alloc(&shader->memory, 1, sizeof *reflection);
    const void *container = data ? weft_arena_copy(&shader->memory, data, size) : NULL;
    if (!program || !reflection || (data && !container))
        return weft_out_of_memory(shader->context, "the shader", error);
    *program =
        (sm4_program){.reflection = reflection, .container = container, .container_size = size};
    shader->sm4 = program;
    reflector r = {shader, reflection, .error = error};
    WEFT_TRY(data ? weft_sm4_read_container(&r, program) : weft_sm4_parse_listing(&r, program));
    WEFT_TRY(weft_sm4_list_ports(&r, program));
    WEFT_TRY(weft_sm4_list_resources(&r));
    WEFT_TRY(weft_sm4_list_interfaces(&r));
    WEFT_TRY(weft_sm4_list_constants(&r));
    return weft_sm4_find_unread_constants(&r);
}

static weft_status parse_listing(weft_shader *shader, weft_error *error) {
    return load(shader, NULL, 0, error);
}

static void print_instruction(const weft_shader *shader, uint32_t index, byte_buffer *out) {
    weft_sm4_print_instruction(out, &shader->sm4->instructions.items[index], shader->sm4->model);
}

const shader_family weft_sm4_family = {
    .read_bytecode = load,
    .parse_listing = parse_listing,
    .validate = weft_sm4_validate,
    .write_bytecode = weft_sm4_write_container,
    .print_listing = weft_sm4_print_listing,
    .print_instruction = print_instruction,
};
