/* What the parts of validation share. Rules such as S9 are named in the pages under docs/. */
#ifndef WEFT_SHADER_SM4_VALIDATOR_H
#define WEFT_SHADER_SM4_VALIDATOR_H

#include "base/error.h"
#include "shader/sm4/symbols.h"

enum { SM4_MAX_EMITTED_VERTICES = 1024 };

typedef struct sm4_validator {
    const weft_shader *shader;
    const sm4_program *program;
    const weft_shader_desc *desc;
    weft_error *error;
    arena memory;
    sm4_symbols symbols;
    const sm4_instruction *instruction; /* the one being checked */
    /* What has been declared; in a hull shader, by the current phase. */
    sm4_opcode phase; /* the instruction that started it; 0 before the first */
    uint32_t temporaries, indexable_temporaries, shared_bytes;
    bool has_immediate_buffer, has_index_range[SM4_REGISTER_COUNT];
} sm4_validator;

/* Each fails at the current instruction. `rule` may be NULL. */
#define sm4_refuse(v, rule, ...) \
    (weft_sm4_report(v, (v)->error, WEFT_ERROR_INVALID, rule, __VA_ARGS__), WEFT_ERROR_INVALID)
#define sm4_exceed(v, ...) \
    (weft_sm4_report(v, (v)->error, WEFT_ERROR_LIMIT, NULL, __VA_ARGS__), WEFT_ERROR_LIMIT)

void weft_sm4_report(const sm4_validator *v, weft_error *error, weft_status status,
                     const char *rule, const char *format, ...) PRINTF_LIKE(5, 6);

static inline const char *sm4_checked_name(const sm4_validator *v) {
    return weft_sm4_opcodes[v->instruction->opcode].mnemonic;
}

static inline const char *sm4_register_name(const sm4_operand *operand) {
    return weft_sm4_registers[operand->type].name;
}

/* The literal part of the last index: of v[2][5], 5. */
static inline uint32_t sm4_register_number(const sm4_operand *operand) {
    return operand->index[operand->index_count - 1].offset;
}

/* For a rule that vkd3d-compiler breaks: its users cannot help that, but a listing's author can. */
static inline bool sm4_is_listing_or_pedantic(const sm4_validator *v) {
    return !v->program->container || v->desc->pedantic;
}

static inline bool sm4_is_tessellation(const sm4_validator *v) {
    return 1 << v->shader->info.stage & (SM4_HS | SM4_DS);
}

/* The names under which a texture instruction's restrictions are documented. */
typedef struct sm4_rules {
    const char *declared, *resource, *operands, *offsets, *stage;
} sm4_rules;

/* All NULL for an instruction that is not sample, ld, ld2dms or a relative. */
const sm4_rules *weft_sm4_rules(sm4_opcode opcode);

/* Whether the shader's stage has such a register, as an input or as an output. */
bool weft_sm4_has_input(const sm4_validator *v, sm4_register type);
bool weft_sm4_has_output(const sm4_validator *v, sm4_register type);

/* These check the current instruction. Its operands must pass before its access is checked. */
weft_status weft_sm4_check_declaration(sm4_validator *v);
weft_status weft_sm4_check_operands(sm4_validator *v);
weft_status weft_sm4_check_access(sm4_validator *v);

/* These check the whole program, once each instruction has passed. */
weft_status weft_sm4_check_required_declarations(sm4_validator *v);
weft_status weft_sm4_check_flow(sm4_validator *v);

/* These warn of what Direct3D forbids but Weft can run. They need a valid program and a callback
 * for warnings. */
void weft_sm4_warn_of_declarations(sm4_validator *v);
weft_status weft_sm4_warn_of_statements(sm4_validator *v);

/* For those two: warns at the current instruction. */
void weft_sm4_warn(const sm4_validator *v, const char *format, ...) PRINTF_LIKE(2, 3);

/* Warns, under `rule`, of a fault that shipped shaders have and drivers let pass. */
void weft_sm4_tolerate(const sm4_validator *v, const char *rule, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Makes room for an r# that dcl_temps left out. */
weft_status weft_sm4_add_temporary(sm4_validator *v, uint32_t number);

/* Class linkage's rules for the current instruction, once its operands are known to be sound. */
weft_status weft_sm4_check_linkage(sm4_validator *v);

#endif
