/* How a listing spells the values inside instructions, for the assembler and the printer alike. */
#ifndef WEFT_SHADER_SM4_KEYWORDS_H
#define WEFT_SHADER_SM4_KEYWORDS_H

#include "shader/sm4/program.h"

/* The text stands for `controls & mask == value`. A list ends with NULL text. */
typedef struct sm4_keyword {
    const char *text;
    uint32_t mask, value;
} sm4_keyword;

typedef enum keyword_position {
    KEYWORD_SUFFIX, /* joined to the mnemonic by an underscore */
    KEYWORD_BEFORE, /* before the operand, if there is one */
    KEYWORD_AFTER   /* after the operand and its words, but before a register space */
} keyword_position;

/* Never NULL. _sat, _z and _nz, and the dimension of a resource, are in no list. */
const sm4_keyword *weft_sm4_keywords(sm4_opcode opcode, keyword_position position);

static inline bool sm4_declares_dimension(sm4_opcode opcode) {
    return opcode == SM4_OP_DCL_RESOURCE || opcode == SM4_OP_DCL_UAV_TYPED;
}

static inline bool sm4_counts_control_points(sm4_opcode opcode) {
    return opcode == SM4_OP_DCL_INPUT_CONTROL_POINT_COUNT ||
           opcode == SM4_OP_DCL_OUTPUT_CONTROL_POINT_COUNT;
}

/* The components that fxc encodes for a register in a declaration that shows none. */
static inline uint32_t sm4_declared_components(sm4_register type) {
    switch (type) {
    case SM4_REG_PRIMITIVE_ID:
    case SM4_REG_OUTPUT_COVERAGE:
    case SM4_REG_OUTPUT_CONTROL_POINT_ID:
    case SM4_REG_FORK_INSTANCE_ID:
    case SM4_REG_JOIN_INSTANCE_ID:
    case SM4_REG_THREAD_INDEX_IN_GROUP:
    case SM4_REG_GS_INSTANCE_ID:
        return 0;
    default:
        return weft_sm4_registers[type].components;
    }
}

/* Each is indexed by the value, and has NULL for one without a name. */
extern const char *const weft_sm4_dimension_names[SM4_DIM_COUNT];
extern const char *const weft_sm4_return_type_names[16];
extern const char *const weft_sm4_system_value_names[SM4_NAME_COUNT];
extern const char *const weft_sm4_precision_names[8];

/* Characters that a message spells with a backslash, and the letter that follows it. */
#define MESSAGE_ESCAPED "\b\n\r\t\\"
#define MESSAGE_ESCAPES "bnrt\\"

#define COMPONENT_LETTERS "xyzw"

/* Prints the letters of a mask, such as "xz". */
void weft_sm4_print_mask(byte_buffer *out, uint32_t mask);

#endif
