/* An effect's preshader: the arithmetic on parameters alone, which the compiler takes out of a
 * shader. Its results are some of the shader's constants. */
#ifndef WEFT_SHADER_SM3_PRESHADER_H
#define WEFT_SHADER_SM3_PRESHADER_H

#include "shader/sm3/symbols.h"

/* id, mnemonic, code, sources. dotswiz has 6 or 8 scalars, which are two vectors. */
// clang-format off
#define PRESHADER_OPS(X) \
    X(MOV, "mov", 0x100, 1) X(NEG, "neg", 0x101, 1) X(RCP, "rcp", 0x103, 1) \
    X(FRC, "frc", 0x104, 1) X(EXP, "exp", 0x105, 1) X(LOG, "log", 0x106, 1) \
    X(RSQ, "rsq", 0x107, 1) X(SIN, "sin", 0x108, 1) X(COS, "cos", 0x109, 1) \
    X(ASIN, "asin", 0x10a, 1) X(ACOS, "acos", 0x10b, 1) X(ATAN, "atan", 0x10c, 1) \
    X(MIN, "min", 0x200, 2) X(MAX, "max", 0x201, 2) X(LT, "lt", 0x202, 2) \
    X(GE, "ge", 0x203, 2) X(ADD, "add", 0x204, 2) X(MUL, "mul", 0x205, 2) \
    X(ATAN2, "atan2", 0x206, 2) X(CMP, "cmp", 0x300, 3) X(DOT, "dot", 0x500, 2) \
    X(DOT3, "d3ds_dotswiz", 0x70e, 6) X(DOT4, "d3ds_dotswiz", 0x70e, 8)
// clang-format on

#define X(id, ...) PRESHADER_##id,
typedef enum preshader_op { PRESHADER_OPS(X) PRESHADER_OP_COUNT } preshader_op;
#undef X

/* As the bytecode numbers them. */
typedef enum preshader_file {
    PRESHADER_LITERALS = 1,
    PRESHADER_INPUTS = 2,
    PRESHADER_FLOATS = 4, /* these three are the shader's c#, b# and i# */
    PRESHADER_BOOLEANS = 5,
    PRESHADER_INTEGERS = 6,
    PRESHADER_TEMPS = 7,
    PRESHADER_FILE_COUNT
} preshader_file;

enum {
    PRESHADER_MAX_SOURCES = 8,
    PRESHADER_OUTPUT_REGISTERS = 256,
    PRESHADER_MAX_REGISTERS = 2048, /* of inputs, and of temporaries */
    PRESHADER_MAX_INSTRUCTIONS = 1 << 14
};

/* An operand is a run of components, which count from x of the file's first register. */
typedef struct preshader_operand {
    uint32_t file, first;
    uint32_t index_file, index; /* a component that adds whole registers; the file is 0 if none */
    bool is_scalar;             /* `first` stands for every component */
} preshader_operand;

typedef struct preshader_instruction {
    preshader_op op;
    uint32_t components, source_count;
    preshader_operand destination, sources[PRESHADER_MAX_SOURCES];
} preshader_instruction;

typedef struct sm3_preshader {
    ARRAY_OF(preshader_instruction) instructions;
    ARRAY_OF(uint32_t) literals; /* floats; a whole number of registers */
    sm3_symbols symbols;
    uint32_t first_input; /* the c# at which its inputs are bound, above the shader's own */
} sm3_preshader;

bool weft_sm3_has_preshader(const weft_shader *shader);

/* Reads the preshader from a loaded shader's PRES comment or listing, if it has one, and adds its
 * inputs to the shader's constants. From then on it runs before the shader. */
weft_status weft_sm3_attach_preshader(weft_shader *shader, weft_error *error);

/* For the two readers. */
typedef struct preshader_op_info {
    const char *mnemonic;
    uint32_t code, source_count;
} preshader_op_info;

extern const preshader_op_info weft_preshader_ops[PRESHADER_OP_COUNT];

weft_status weft_preshader_add_literal(weft_shader *shader, sm3_preshader *preshader, uint32_t bits,
                                       weft_error *error);

/* Checks the instruction, so that it is safe to lower. */
weft_status weft_preshader_append(weft_shader *shader, sm3_preshader *preshader,
                                  const preshader_instruction *instruction, weft_error *error);

weft_status weft_preshader_parse(weft_shader *shader, sm3_preshader *preshader, weft_error *error);

#endif
