/* A loaded shader: what it declares, in one form for all models, and its family's program. */
#ifndef WEFT_SHADER_SHADER_H
#define WEFT_SHADER_SHADER_H

#include <weft/shader.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/refcount.h"

/* Few enough to be read, and so refused, within a second. */
enum { MAX_SHADER_INSTRUCTIONS = 1 << 18 };

/* What models 1 to 3, models 4 and 5, and model 6 each provide. The last has no listings to parse.
 */
typedef struct shader_family {
    /* Each fills in the shader's program, source offsets, info (but for its counts), ports,
     * resources and constants. */
    weft_status (*read_bytecode)(weft_shader *shader, const uint8_t *data, size_t size,
                                 weft_error *error);
    weft_status (*parse_listing)(weft_shader *shader, weft_error *error);
    /* After this, the program is safe to lower without further checks. Only `desc`'s pedantic,
     * warn and user are read. */
    weft_status (*validate)(const weft_shader *shader, const weft_shader_desc *desc,
                            weft_error *error);
    weft_status (*write_bytecode)(const weft_shader *shader, byte_buffer *out, weft_error *error);
    /* `offsets`, unless NULL, receives where in `out` each instruction starts. */
    weft_status (*print_listing)(const weft_shader *shader, byte_buffer *out, size_t *offsets,
                                 weft_error *error);
    /* One instruction as the listing has it, without indentation or a newline. */
    void (*print_instruction)(const weft_shader *shader, uint32_t index, byte_buffer *out);
} shader_family;

extern const shader_family weft_sm3_family, weft_sm4_family, weft_dxil_family;

/* Where in the HLSL an instruction came from. */
typedef struct source_line {
    const char *file;
    uint32_t line;    /* 0 if it is not known */
    const char *text; /* NULL unless the source is embedded */
} source_line;

struct weft_shader {
    refcount references;
    weft_context *context;
    arena memory; /* holds everything below */
    const shader_family *family;
    const struct sm3_program *sm3; /* one of these three */
    const struct sm4_program *sm4;
    const struct dxil_program *dxil;
    bool is_validated;

    const char *text; /* the listing as NUL-terminated UTF-8; NULL if it came as bytecode */
    size_t text_size;
    size_t text_start;                 /* where the line with the profile starts */
    ARRAY_OF(uint32_t) lines;          /* where each line of the text starts */
    const struct line_origin *origins; /* of each line; NULL unless it was preprocessed */
    ARRAY_OF(uint32_t) source_offsets; /* of each instruction: into `text`, or else the file */
    const source_line *source_lines;   /* of each instruction; NULL without debug information */

    weft_shader_info info;
    bool has_square_quads; /* compute: each four lanes are 2x2 threads, not four in a row */
    ARRAY_OF(weft_port) inputs, outputs;
    bool has_inferred_semantics[2]; /* inputs, outputs: some are in no signature */
    ARRAY_OF(weft_resource) resources;
    ARRAY_OF(weft_constant) constants;
    ARRAY_OF(weft_interface) interfaces;
    ARRAY_OF(weft_instance) instances;

    /* Compiled forms, kept here by the executor under the context's work lock. */
    struct variant_cache *variants;
    void (*release_variants)(weft_shader *shader);
};

/* The threads in a valid compute shader's group; 1 for the other stages. */
static inline uint32_t shader_group_size(const weft_shader *shader) {
    const uint32_t *size = shader->info.group_size;
    return shader->info.stage == WEFT_STAGE_COMPUTE ? size[0] * size[1] * size[2] : 1;
}

/* Whether each vertex or control point of a primitive has its own value of this input. */
static inline bool is_per_vertex_input(const weft_shader *shader, const weft_port *input) {
    weft_stage stage = shader->info.stage;
    weft_system_value value = input->system_value;
    return (stage == WEFT_STAGE_GEOMETRY || stage == WEFT_STAGE_HULL ||
            stage == WEFT_STAGE_DOMAIN) &&
           !input->is_patch_constant && value != WEFT_SV_PRIMITIVE_ID &&
           value != WEFT_SV_GS_INSTANCE_ID && value != WEFT_SV_OUTPUT_CONTROL_POINT_ID &&
           value != WEFT_SV_DOMAIN_LOCATION;
}

static inline uint32_t resource_last_slot(const weft_resource *range) {
    return range->count == WEFT_UNBOUNDED ? UINT32_MAX : range->slot + (MAX(range->count, 1) - 1);
}

/* Validates a shader that was loaded without; call it before lowering. */
weft_status weft_shader_require_valid(const weft_shader *shader, weft_error *error);

/* Adds an instruction's location to an error: its line, or its offset and its text as the excerpt.
 */
void weft_shader_locate(const weft_shader *shader, uint32_t instruction, weft_error *error);

#endif
