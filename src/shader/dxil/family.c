/* Loading a container that holds DXIL. */
#include <stdio.h>

#include "base/memory.h"
#include "shader/container/dxbc.h"
#include "shader/dxil/program.h"

enum { LAST_MINOR = 9 };

/* Each part that holds a module starts with the shader's kind and model. */
static weft_status find_bitcode(byte_reader part, uint32_t *version, byte_reader *bitcode,
                                weft_error *error) {
    enum { SECOND_HEADER_AT = 8 };
    *version = reader_u32(&part);
    byte_reader header = reader_from(&part, SECOND_HEADER_AT);
    const uint8_t *magic = reader_take(&header, 4);
    reader_u32(&header); /* DXIL's own version */
    uint32_t offset = reader_u32(&header), size = reader_u32(&header);
    *bitcode = reader_range(&header, offset, size);
    if (header.overran || bitcode->overran || memcmp(magic, "DXIL", 4) != 0)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, part.origin,
                            "expected a DXIL header, and bitcode that fits in its part");
    return WEFT_OK;
}

static weft_status set_profile(weft_shader *shader, dxil_program *program, uint32_t version,
                               weft_error *error) {
    enum { LIBRARY = 6, MESH = 13, AMPLIFICATION, NODE };
    uint32_t kind = version >> 16, major = version >> 4 & 0xf, minor = version & 0xf;
    if (kind >= LIBRARY && kind <= NODE)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "this is %s, which Weft cannot run",
                         kind == MESH            ? "a mesh shader"
                         : kind == AMPLIFICATION ? "an amplification shader"
                                                 : "a DXIL library (ray tracing, a work graph, or "
                                                   "functions to link)");
    if (kind > WEFT_STAGE_COMPUTE || major != 6 || minor > LAST_MINOR)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                         "expected the version of a shader of model 6.0 to 6.%d, found 0x%08x",
                         LAST_MINOR, version);
    snprintf(program->profile, sizeof program->profile, "%cs_6_%u", "pvghdc"[kind], minor);
    shader->info.stage = (weft_stage)kind;
    shader->info.major = major;
    shader->info.minor = minor;
    shader->info.profile = program->profile;
    return WEFT_OK;
}

/* ILDB holds the same program as DXIL, with its debug information, names and layouts. Without it,
 * STAT has the last two. */
static weft_status read_modules(weft_shader *shader, dxil_program *program, dxil_module *described,
                                weft_error *error) {
    dxbc_container container;
    byte_reader part, bitcode;
    uint32_t version;
    WEFT_TRY(weft_dxbc_open(program->container, program->container_size, &container, error));
    bool has_debug = weft_dxbc_find(container, "ILDB", &part);
    if (!has_debug)
        weft_dxbc_find(container, "DXIL", &part);
    WEFT_TRY(find_bitcode(part, &version, &bitcode, error));
    WEFT_TRY(set_profile(shader, program, version, error));
    WEFT_TRY(weft_dxil_read_module(bitcode, true, &shader->memory, &program->module, error));
    *described = program->module;
    if (has_debug || !weft_dxbc_find(container, "STAT", &part) ||
        find_bitcode(part, &version, &bitcode, NULL) != WEFT_OK)
        return WEFT_OK; /* DXIL converted from DXBC keeps fxc's statistics there. */
    *described = (dxil_module){0};
    return weft_dxil_read_module(bitcode, false, &shader->memory, described, error);
}

static weft_status list_offsets(weft_shader *shader, const dxil_module *module, weft_error *error) {
    for (uint32_t at = 0; at < module->instructions.count; at++) {
        uint32_t *offset = ARRAY_PUSH(&shader->memory, shader->source_offsets);
        if (!offset)
            return weft_out_of_memory(shader->context, "the shader", error);
        *offset = module->instructions.items[at].offset;
    }
    return WEFT_OK;
}

static weft_status load(weft_shader *shader, const uint8_t *data, size_t size, weft_error *error) {
    dxil_program *program = weft_arena_alloc(&shader->memory, 1, sizeof *program);
    if (!program ||
        !(program->container = (const void *)weft_arena_copy(&shader->memory, data, size)))
        return weft_out_of_memory(shader->context, "the shader", error);
    program->container_size = size;
    shader->dxil = program;
    dxil_module described;
    sm4_reflection reflection = {0};
    reflector r = {shader, &reflection, .error = error};
    WEFT_TRY(read_modules(shader, program, &described, error));
    WEFT_TRY(list_offsets(shader, &program->module, error));
    WEFT_TRY(weft_dxil_read_entry_point(&r, program));
    WEFT_TRY(weft_dxil_read_ranges(&r, program, &described));
    if (weft_dxil_check(shader, program, &program->fault) == WEFT_ERROR_MEMORY)
        return weft_out_of_memory(shader->context, "the shader", error);
    WEFT_TRY(weft_dxil_list_ports(&r, program));
    WEFT_TRY(weft_dxil_list_resources(&r, program));
    WEFT_TRY(weft_dxil_list_constants(&r, program, &described));
    return weft_dxil_list_source_lines(&r, program);
}

static weft_status validate(const weft_shader *shader, const weft_shader_desc *desc,
                            weft_error *error) {
    const dxil_program *program = shader->dxil;
    if (program->fault.status != WEFT_OK && error) {
        *error = program->fault;
        weft_shader_locate(shader, program->culprit, error);
    }
    WEFT_TRY(program->fault.status);
    const dxil_function *entry = program->functions[DXIL_MAIN];
    if (desc->warn && entry && entry->attributes & DXIL_PRESERVES_DENORMALS) {
        weft_error warning;
        weft_error_set(&warning, WEFT_ERROR_UNSUPPORTED,
                       "the shader asks to preserve 32-bit denormals (-denorm preserve), but Weft "
                       "flushes them to zero");
        desc->warn(desc->user, &warning);
    }
    return WEFT_OK;
}

static weft_status write_bytecode(const weft_shader *shader, byte_buffer *out, weft_error *error) {
    (void)error;
    weft_buffer_append(out, shader->dxil->container, shader->dxil->container_size);
    return WEFT_OK;
}

const shader_family weft_dxil_family = {
    .read_bytecode = load,
    .validate = validate,
    .write_bytecode = write_bytecode,
    .print_listing = weft_dxil_print_listing,
    .print_instruction = weft_dxil_print_instruction,
};
