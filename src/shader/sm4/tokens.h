/* How instructions are encoded, and the passage from tokens to a program. */
#ifndef WEFT_SHADER_SM4_TOKENS_H
#define WEFT_SHADER_SM4_TOKENS_H

#include "shader/sm4/program.h"

/* A field of a token: its lowest bit, and its width. */
#define TOKEN_FIELD(shift, width) ((shift) << 8 | (width))

typedef enum token_field {
    OPCODE_NUMBER = TOKEN_FIELD(0, 11),
    OPCODE_CONTROLS = TOKEN_FIELD(11, 13),
    OPCODE_MODE = TOKEN_FIELD(11, 7),
    OPCODE_DIMENSION = TOKEN_FIELD(11, 5),
    OPCODE_SAMPLES = TOKEN_FIELD(16, 7),
    OPCODE_PRECISE = TOKEN_FIELD(19, 4),
    OPCODE_LENGTH = TOKEN_FIELD(24, 7),
    OPCODE_DATA_CLASS = TOKEN_FIELD(11, 21),

    TOKEN_IS_EXTENDED = TOKEN_FIELD(31, 1),
    EXTENSION_KIND = TOKEN_FIELD(0, 6),
    EXTENSION_OFFSETS = TOKEN_FIELD(9, 12),
    EXTENSION_DIMENSION = TOKEN_FIELD(6, 5),
    EXTENSION_STRIDE = TOKEN_FIELD(11, 12),
    EXTENSION_RETURN_TYPES = TOKEN_FIELD(6, 16),
    EXTENSION_NEGATE = TOKEN_FIELD(6, 1),
    EXTENSION_ABSOLUTE = TOKEN_FIELD(7, 1),
    EXTENSION_PRECISION = TOKEN_FIELD(14, 3),
    EXTENSION_NONUNIFORM = TOKEN_FIELD(17, 1),

    OPERAND_WIDTH = TOKEN_FIELD(0, 2),
    OPERAND_SELECTION = TOKEN_FIELD(2, 2),
    OPERAND_COMPONENTS = TOKEN_FIELD(4, 8),
    OPERAND_TYPE = TOKEN_FIELD(12, 8),
    OPERAND_INDEX_COUNT = TOKEN_FIELD(20, 2),
    OPERAND_INDEX_FORMS = TOKEN_FIELD(22, 9), /* three bits for each index */

    VERSION_MODEL = TOKEN_FIELD(0, 8),
    VERSION_STAGE = TOKEN_FIELD(16, 16)
} token_field;

static inline uint32_t field_limit(token_field field) {
    return (1u << (field & 0xff)) - 1;
}

static inline uint32_t get_field(uint32_t token, token_field field) {
    return token >> (field >> 8) & field_limit(field);
}

static inline uint32_t put_field(token_field field, uint32_t value) {
    return (value & field_limit(field)) << (field >> 8);
}

enum { OPCODE_EXTENSION_OFFSETS = 1, OPCODE_EXTENSION_DIMENSION, OPCODE_EXTENSION_RETURN_TYPES };
enum { OPERAND_EXTENSION_MODIFIERS = 1 };
enum { WIDTH_NONE, WIDTH_SCALAR, WIDTH_VECTOR };
enum { INDEX_IMMEDIATE = 0, INDEX_RELATIVE = 2, INDEX_IMMEDIATE_AND_RELATIVE = 3 };
enum { IDENTITY_SWIZZLE = 0xe4, PRIMITIVE_BEFORE_PATCHES = 7 };

/* The words of SM4_DATA_MESSAGE, which its operands and then its text follow. */
enum { MESSAGE_ID, MESSAGE_FORMAT, MESSAGE_SIZE, MESSAGE_OPERANDS, MESSAGE_TOKENS, MESSAGE_HEADER };
enum { MESSAGE_ID_PRINTF = 0x200102, MESSAGE_ID_ERRORF = 0x200103, MESSAGE_FORMAT_PRINTF = 1 };

/* Whether a layout's character stands for a word in this model. */
static inline bool sm4_has_word(char letter, uint32_t model) {
    return letter == '$' || letter == '=' ? model >= SM4_MODEL_5_1 : !sm4_is_operand(letter);
}

typedef struct token_reader {
    arena *memory;
    uint32_t model;
    const uint32_t *tokens; /* must live as long as what is decoded from them */
    size_t at, end;
    weft_error *error; /* gets no location: the caller knows where the instruction starts */
} token_reader;

weft_status weft_sm4_decode_instruction(token_reader *reader, sm4_instruction *instruction);
weft_status weft_sm4_decode_operand(token_reader *reader, sm4_operand *operand);

/* Decodes the reader's next instruction onto the end of the program. */
weft_status weft_sm4_append(weft_shader *shader, sm4_program *program, token_reader *reader,
                            size_t source_offset);

#endif
