/* From the text of an instruction to its tokens. */
#ifndef WEFT_SHADER_SM4_ASSEMBLE_H
#define WEFT_SHADER_SM4_ASSEMBLE_H

#include "shader/scanner.h"
#include "shader/sm4/keywords.h"
#include "shader/sm4/tokens.h"

typedef struct assembler {
    scanner s;
    uint32_t model;
    sm4_opcode opcode; /* of the instruction whose operands are being read */
    byte_buffer out;   /* the tokens of one instruction; the caller checks `failed` */
} assembler;

/* Replaces `out` with the next instruction, and stops at the end of its last line. */
weft_status weft_sm4_assemble_instruction(assembler *a);

/* Adds that instruction to the program. `start` is where the shader's text has it. */
weft_status weft_sm4_append_assembled(assembler *a, weft_shader *shader, sm4_program *program,
                                      size_t start);

/* Everything before the operands. */
typedef struct instruction_head {
    sm4_opcode opcode;
    const sm4_opcode_info *info;
    uint32_t controls;
    uint32_t extensions[4]; /* by kind; 0 if absent */
    uint32_t return_types;  /* of a declaration */
    bool has_test, wants_offsets;
} instruction_head;

/* Goes on from the statement's first word. */
weft_status weft_sm4_scan_head(scanner *s, span word, instruction_head *h);
weft_status weft_sm4_scan_keyword(scanner *s, instruction_head *h, keyword_position position);

/* Reads one of `names`, and gives its index. `kind` says what they are, for an error. */
weft_status weft_sm4_scan_name(scanner *s, const char *kind, const char *const *names, size_t count,
                               uint32_t *value);

/* Appends an operand, as a layout's letter describes it, and gives its register type. */
weft_status weft_sm4_assemble_operand(assembler *a, char letter, sm4_register *type);

/* Appends the 32 bits of a literal, for an operand of the given letter. */
weft_status weft_sm4_assemble_literal(assembler *a, char letter);

/* The statements that no layout describes. Each starts after its first word. */
weft_status weft_sm4_assemble_immediate_buffer(assembler *a);
weft_status weft_sm4_assemble_message(assembler *a, uint32_t id);
weft_status weft_sm4_assemble_function_table(assembler *a);
weft_status weft_sm4_assemble_interface(assembler *a);
weft_status weft_sm4_assemble_indexable_temp(assembler *a);
weft_status weft_sm4_assemble_numbered(assembler *a, const char *prefix); /* such as fb3 */

/* Reads "[number]". */
weft_status weft_sm4_scan_subscript(scanner *s, uint32_t *value);

/* Reads letters such as "xz" or "rb", which must be in order. */
weft_status weft_sm4_scan_mask(scanner *s, uint32_t *mask);

/* Puts `token` before the one at `index`. */
void weft_sm4_insert_token(assembler *a, size_t index, uint32_t token);

static inline size_t token_count(const assembler *a) {
    return a->out.size / sizeof(uint32_t);
}

static inline void put_token(assembler *a, uint32_t token) {
    weft_buffer_append_u32(&a->out, token);
}

static inline void set_token(assembler *a, size_t index, size_t token) {
    weft_buffer_patch_u32(&a->out, index * sizeof(uint32_t), (uint32_t)token);
}

#endif
