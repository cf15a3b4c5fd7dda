/* A decoded program of models 4 and 5. Bytecode and listings both become this.
 *
 * Loading guarantees only its form: opcodes and register types are in the tables, an instruction
 * has the operands and words that its layout lists, and relative indices nest at most
 * SM4_MAX_INDEX_DEPTH deep. Everything else is for validation to check: which register stands
 * where, how many indices it has, their range, and the values in `controls`. */
#ifndef WEFT_SHADER_SM4_PROGRAM_H
#define WEFT_SHADER_SM4_PROGRAM_H

#include "shader/shader.h"
#include "shader/sm4/opcodes.h"

enum {
    SM4_MAX_OPERANDS = 8,
    SM4_MAX_INDEX_DEPTH = 4,
    SM4_IO_REGISTERS = 32,
    SM4_PIXEL_TARGETS = 8,
    SM4_STREAMS = 4,
    SM4_NO_PORT = 0xff
};

/* Shader models, as the version token has them: major * 16 + minor. */
enum { SM4_MODEL_4_0 = 0x40, SM4_MODEL_4_1, SM4_MODEL_5_0 = 0x50, SM4_MODEL_5_1 };

typedef enum sm4_selection { SM4_MASK, SM4_SWIZZLE, SM4_SELECT_ONE } sm4_selection;

typedef enum sm4_precision {
    SM4_FULL_PRECISION = 0,
    SM4_MIN16_FLOAT = 1,
    SM4_MIN10_FLOAT = 2,
    SM4_MIN16_INT = 4,
    SM4_MIN16_UINT = 5
} sm4_precision;

/* offset + relative */
typedef struct sm4_index {
    const struct sm4_operand *relative; /* or NULL; its value is component swizzle[0] */
    uint32_t offset;
    bool stores_zero; /* a relative index whose offset of 0 has a token of its own */
} sm4_index;

typedef struct sm4_operand {
    uint8_t type;       /* sm4_register */
    uint8_t components; /* 0, 1 or 4 */
    uint8_t selection;  /* sm4_selection: how four components were encoded */
    /* Both are always usable, however the operand was encoded. A scalar has mask x and swizzle
     * xxxx, one selected component is repeated, and a mask reads as xyzw. */
    uint8_t mask, swizzle[4];
    bool negate, absolute, is_nonuniform;
    uint8_t precision; /* sm4_precision */
    uint8_t index_count;
    sm4_index index[3];
    /* An immediate. A scalar is repeated, and a double takes two, low half first. */
    uint32_t value[4];
} sm4_operand;

typedef enum sm4_dimension {
    SM4_DIM_UNKNOWN,
    SM4_DIM_BUFFER,
    SM4_DIM_1D,
    SM4_DIM_2D,
    SM4_DIM_2DMS,
    SM4_DIM_3D,
    SM4_DIM_CUBE,
    SM4_DIM_1D_ARRAY,
    SM4_DIM_2D_ARRAY,
    SM4_DIM_2DMS_ARRAY,
    SM4_DIM_CUBE_ARRAY,
    SM4_DIM_RAW,
    SM4_DIM_STRUCTURED,
    SM4_DIM_COUNT
} sm4_dimension;

typedef enum sm4_return_type {
    SM4_RETURN_UNORM = 1,
    SM4_RETURN_SNORM,
    SM4_RETURN_SINT,
    SM4_RETURN_UINT,
    SM4_RETURN_FLOAT,
    SM4_RETURN_MIXED,
    SM4_RETURN_DOUBLE,
    SM4_RETURN_CONTINUED,
    SM4_RETURN_UNUSED
} sm4_return_type;

/* A system value in a declaration: weft_system_value up to 10, then the tessellation factors. */
typedef enum sm4_name { SM4_NAME_FIRST_TESS_FACTOR = 11, SM4_NAME_COUNT = 23 } sm4_name;

typedef enum sm4_data_class {
    SM4_DATA_COMMENT,
    SM4_DATA_DEBUG_INFO,
    SM4_DATA_OPAQUE,
    SM4_DATA_IMMEDIATE_BUFFER, /* four words for each register of icb */
    SM4_DATA_MESSAGE,          /* printf or errorf, which only a debug layer acts on */
    SM4_DATA_CLIP_PLANES
} sm4_data_class;

/* Single bits of `controls`, which holds bits 11 to 23 of the opcode token where they are. */
enum {
    SM4_SATURATE = 1 << 13,
    SM4_IF_NONZERO = 1 << 18,
    SM4_DYNAMIC_INDEXED = 1 << 11, /* dcl_constantbuffer, dcl_interface */
    SM4_SYNC_THREADS = 1 << 11,
    SM4_SYNC_SHARED = 1 << 12,
    SM4_SYNC_UAV_GROUP = 1 << 13,
    SM4_SYNC_UAV_GLOBAL = 1 << 14,
    SM4_UAV_COHERENT = 1 << 16,
    SM4_UAV_ORDERED = 1 << 17,
    SM4_UAV_COUNTER = 1 << 23,
    SM4_GLOBAL_REFACTORING = 1 << 11,
    SM4_GLOBAL_DOUBLES = 1 << 12,
    SM4_GLOBAL_EARLY_DEPTH = 1 << 13,
    SM4_GLOBAL_RAW_BUFFERS = 1 << 14,
    SM4_GLOBAL_SKIP_OPTIMIZATION = 1 << 15,
    SM4_GLOBAL_MIN_PRECISION = 1 << 16,
    SM4_GLOBAL_DOUBLE_EXTENSIONS = 1 << 17,
    SM4_GLOBAL_SHADER_EXTENSIONS = 1 << 18,
    SM4_GLOBAL_ALL_RESOURCES_BOUND = 1 << 19
};

enum { SM4_MODE_SHIFT = 11 };

/* Values of sm4_mode. */
enum { SM4_RESINFO_FLOAT, SM4_RESINFO_RCP_FLOAT, SM4_RESINFO_UINT };
enum { SM4_SAMPLE_INFO_FLOAT, SM4_SAMPLE_INFO_UINT };
enum { SM4_SAMPLER_DEFAULT, SM4_SAMPLER_COMPARISON, SM4_SAMPLER_MONO };

typedef struct sm4_instruction {
    sm4_opcode opcode;
    uint32_t controls;
    /* From extended opcode tokens. The last three only repeat the resource's declaration. */
    bool has_offsets, has_dimension, has_return_types;
    int8_t offsets[3];
    uint8_t dimension; /* sm4_dimension */
    uint16_t stride, return_types;

    uint32_t operand_count, word_count, token_count;
    const sm4_operand *operands;
    const uint32_t *words;
    const uint32_t *tokens; /* the whole instruction, as encoded */
} sm4_instruction;

/* The field at the bottom of `controls`: the sm4_dimension of dcl_resource and dcl_uav_typed, the
 * weft_interpolation of dcl_input_ps*, the sm4_data_class of custom data, the mode of resinfo,
 * sampleinfo and dcl_sampler, a primitive, a topology or a count of control points. */
static inline uint32_t sm4_mode(const sm4_instruction *instruction) {
    uint32_t field = instruction->controls >> SM4_MODE_SHIFT;
    switch (instruction->opcode) {
    case SM4_OP_CUSTOM_DATA:
        return field;
    case SM4_OP_RESINFO:
    case SM4_OP_SAMPLE_INFO:
        return field & 3;
    case SM4_OP_DCL_RESOURCE:
    case SM4_OP_DCL_UAV_TYPED:
        return field & 0x1f;
    default:
        return field & 0x7f;
    }
}

/* The sample count of dcl_resource. */
static inline uint32_t sm4_declared_samples(const sm4_instruction *instruction) {
    return instruction->controls >> 16 & 0x7f;
}

static inline bool sm4_is_declaration(const sm4_instruction *instruction) {
    return weft_sm4_opcodes[instruction->opcode].flags & SM4_DECLARATION;
}

static inline bool sm4_saturates(const sm4_instruction *instruction) {
    return instruction->opcode != SM4_OP_SYNC && instruction->controls & SM4_SATURATE &&
           !sm4_is_declaration(instruction);
}

/* For each component of each register, an index into the shader's ports, or SM4_NO_PORT. */
typedef struct sm4_port_map {
    uint8_t inputs[SM4_IO_REGISTERS][4];
    uint8_t outputs[SM4_STREAMS][SM4_IO_REGISTERS][4];
    uint8_t patch_constants[SM4_IO_REGISTERS][4];
    uint8_t special[SM4_REGISTER_COUNT];
    bool has_output_control_points; /* vocp reads outputs, rather than inputs that pass through */
} sm4_port_map;

typedef struct sm4_program {
    uint32_t model; /* major * 16 + minor; the stage is in the shader's info */
    ARRAY_OF(sm4_instruction) instructions; /* declarations too; parallel to source_offsets */
    sm4_port_map ports;
    struct sm4_reflection *reflection;
    const uint8_t *container; /* the file that it came from; NULL for a listing */
    size_t container_size;
} sm4_program;

/* The input or output port that holds a component, or SM4_NO_PORT. Every declared component has
 * one. `index` counts only for numbered registers, and `stream` for o#; the o# of a hull shader's
 * fork and join phases are its vpc#. The port holds the component at the same index as the register
 * does. */
static inline uint32_t sm4_port(const sm4_program *program, sm4_register type, uint32_t index,
                                uint32_t component, uint32_t stream) {
    const sm4_port_map *map = &program->ports;
    if (!weft_sm4_registers[type].indices)
        return map->special[type];
    if (index >= SM4_IO_REGISTERS || stream >= SM4_STREAMS)
        return SM4_NO_PORT;
    if (type == SM4_REG_PATCH_CONSTANT)
        return map->patch_constants[index][component];
    if (type == SM4_REG_OUTPUT ||
        (type == SM4_REG_OUTPUT_CONTROL_POINT && map->has_output_control_points))
        return map->outputs[stream][index][component];
    return map->inputs[index][component];
}

/* Whether the ports of a register that a hull or domain shader reads are among its outputs. */
static inline bool sm4_is_output_port(const weft_shader *shader, sm4_register type) {
    return type == SM4_REG_PATCH_CONSTANT
               ? shader->info.stage == WEFT_STAGE_HULL
               : type == SM4_REG_OUTPUT_CONTROL_POINT && shader->info.has_control_point_phase;
}

static inline bool sm4_starts_phase(sm4_opcode opcode) {
    return opcode >= SM4_OP_HS_CONTROL_POINT_PHASE && opcode <= SM4_OP_HS_JOIN_PHASE;
}

/* WEFT_SHAPE_BUFFER for raw and structured buffers; WEFT_SHAPE_UNKNOWN for a bad number. */
weft_shape weft_sm4_shape(uint32_t dimension);

weft_status weft_sm4_validate(const weft_shader *shader, const weft_shader_desc *desc,
                              weft_error *error);

#endif
