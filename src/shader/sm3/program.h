/* A shader of models 1 to 3, decoded. Tokens and listings both map onto it without loss. */
#ifndef WEFT_SHADER_SM3_PROGRAM_H
#define WEFT_SHADER_SM3_PROGRAM_H

#include "shader/shader.h"
#include "shader/sm3/symbols.h"
#include "shader/sm3/tables.h"

enum {
    SM3_MAX_SOURCES = 4,
    SM3_MAX_NESTING = 32, /* of if, loop and rep within one routine */
    SM3_MAX_CALL_DEPTH = 16,
    SM3_ALL = 0xf,
    SM3_XYZW = 0xe4,
    SM3_NAME_SIZE = 16
};

typedef struct sm3_operand {
    uint8_t file; /* sm3_file */
    uint16_t index;
    uint8_t mask;     /* a destination's */
    uint8_t swizzle;  /* a source's: two bits for each component, x lowest */
    uint8_t modifier; /* a source's sm3_modifier */
    bool is_relative;
    uint8_t address_file, address_swizzle; /* a0 or aL */
} sm3_operand;

typedef struct sm3_instruction {
    uint8_t op; /* sm3_op */
    uint8_t comparison, result_modifiers;
    uint8_t shift; /* the result's scale, as a power of two in four signed bits */
    bool is_coissued, is_predicated;
    uint8_t usage, usage_index, texture_type; /* dcl */
    sm3_operand destination, predicate, sources[SM3_MAX_SOURCES];
    weft_vec4 literal; /* def, defi and defb */
} sm3_instruction;

typedef struct sm3_program {
    const sm3_profile *profile;
    ARRAY_OF(sm3_instruction) instructions;
    sm3_symbols symbols;
    bool has_damaged_symbols; /* Direct3D runs such a shader, so it only loses its names */
    const uint8_t *bytecode;  /* as it came, comments included; NULL for a listing */
    size_t bytecode_size;
    const struct sm3_preshader *preshader; /* NULL unless it came from an effect, with one */
    /* The register of each of the shader's ports. */
    sm3_operand input_registers[WEFT_MAX_PORTS], output_registers[WEFT_MAX_PORTS];
} sm3_program;

static inline const sm3_op_info *sm3_info(const sm3_instruction *instruction) {
    return &weft_sm3_ops[instruction->op];
}

static inline bool sm3_is(const sm3_program *program, uint32_t profiles) {
    return program->profile->bit & profiles;
}

/* The component of a register that a swizzle puts at `component`. */
static inline uint32_t sm3_swizzle_component(uint32_t swizzle, uint32_t component) {
    return swizzle >> 2 * component & 3;
}

/* How many values follow the register of def, defi or defb; 0 for other instructions. */
static inline uint32_t sm3_literal_count(sm3_op op) {
    return op == SM3_OP_DEF || op == SM3_OP_DEFI ? 4 : op == SM3_OP_DEFB;
}

static inline uint32_t sm3_literal_set(sm3_op op) {
    return op == SM3_OP_DEF ? SM3_SET_FLOAT : op == SM3_OP_DEFI ? SM3_SET_INT : SM3_SET_BOOL;
}

/* How many consecutive registers a source names: the rows of a matrix, or else one. */
static inline uint32_t sm3_source_rows(sm3_op op, uint32_t source) {
    static const uint8_t rows[SM3_OP_COUNT] = {[SM3_OP_M4X4] = 4,
                                               [SM3_OP_M4X3] = 3,
                                               [SM3_OP_M3X4] = 4,
                                               [SM3_OP_M3X3] = 3,
                                               [SM3_OP_M3X2] = 2};
    return source == 1 && rows[op] ? rows[op] : 1;
}

/* The slot that a texture instruction reads. Model 1 takes it from the destination. */
static inline uint32_t sm3_sampler_slot(const sm3_instruction *instruction) {
    bool is_named = strchr(sm3_info(instruction)->sources, 's');
    return is_named ? instruction->sources[1].index : instruction->destination.index;
}

/* Whether the file is one of constants, and if so, where they are bound. */
static inline bool sm3_constant_slot(sm3_file file, uint32_t *slot) {
    *slot = file == SM3_I   ? WEFT_SLOT_INTEGERS
            : file == SM3_B ? WEFT_SLOT_BOOLEANS
                            : WEFT_SLOT_FLOATS;
    return file == SM3_C || file == SM3_I || file == SM3_B;
}

/* These registers have x alone, though their masks are usually written as full. */
static inline bool sm3_is_scalar_file(sm3_file file) {
    return file == SM3_OFOG || file == SM3_OPTS || file == SM3_ODEPTH || file == SM3_VFACE;
}

/* Whether dcl gives the file's registers their semantics. */
static inline bool sm3_takes_usage(const sm3_program *program, sm3_file file) {
    return (file == SM3_V || file == SM3_O) && sm3_is(program, VS_ANY | PS_3);
}

/* Such as "r3" or "oDepth". Gives `name`. */
const char *weft_sm3_register_name(const sm3_operand *operand, char name[SM3_NAME_SIZE]);

/* For the two readers: make the shader's program, add to it, and then derive its description,
 * ports, resources and constants. */
weft_status weft_sm3_begin(weft_shader *shader, const sm3_profile *profile, sm3_program **program,
                           weft_error *error);
weft_status weft_sm3_append(weft_shader *shader, sm3_program *program,
                            const sm3_instruction *instruction, size_t offset, weft_error *error);
weft_status weft_sm3_describe(weft_shader *shader, sm3_program *program, weft_error *error);

/* The members of weft_sm3_family. */
weft_status weft_sm3_read_bytecode(weft_shader *shader, const uint8_t *data, size_t size,
                                   weft_error *error);
weft_status weft_sm3_parse_listing(weft_shader *shader, weft_error *error);
weft_status weft_sm3_validate(const weft_shader *shader, const weft_shader_desc *desc,
                              weft_error *error);
weft_status weft_sm3_write_bytecode(const weft_shader *shader, byte_buffer *out, weft_error *error);
weft_status weft_sm3_print_listing(const weft_shader *shader, byte_buffer *out, size_t *offsets,
                                   weft_error *error);
void weft_sm3_print_instruction(const weft_shader *shader, uint32_t index, byte_buffer *out);

#endif
