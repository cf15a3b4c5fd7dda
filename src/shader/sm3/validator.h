/* What the parts of validation share. Instruction slots and read ports are not counted: those
 * limits belonged to the hardware, and edited shaders exceed them. */
#ifndef WEFT_SHADER_SM3_VALIDATOR_H
#define WEFT_SHADER_SM3_VALIDATOR_H

#include "base/error.h"
#include "shader/sm3/program.h"

typedef struct sm3_validator {
    const weft_shader *shader;
    const sm3_program *program;
    const weft_shader_desc *desc;
    uint32_t at;                                              /* the instruction to blame */
    uint8_t declared[SM3_FILE_COUNT][SM3_MAX_PORT_REGISTERS]; /* masks; samplers too */
    uint8_t texture_types[WEFT_MAX_SAMPLER_SLOTS];
    uint8_t written[SM3_MAX_TEMPORARIES]; /* masks: what may have been written by now */
    weft_error *error;
} sm3_validator;

/* `rule` is a name from docs/texldl.md, or "". */
#define sm3_refuse(v, status, rule, ...) (weft_sm3_report(v, status, rule, __VA_ARGS__), (status))
#define sm3_invalid(v, ...) sm3_refuse(v, WEFT_ERROR_INVALID, "", __VA_ARGS__)

void weft_sm3_report(const sm3_validator *v, weft_status status, const char *rule,
                     const char *format, ...) PRINTF_LIKE(4, 5);

void weft_sm3_warn(const sm3_validator *v, const char *format, ...) PRINTF_LIKE(2, 3);
void weft_sm3_warn_if_pedantic(const sm3_validator *v, const char *rule, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Warns of what Direct3D forbids but Weft can run, in a program that has passed the rest. */
void weft_sm3_warn_of_restrictions(sm3_validator *v);

/* Nesting, labels and calls, over the whole program. */
weft_status weft_sm3_check_flow(sm3_validator *v);

/* The restrictions on texld and its kin, before the instruction's operands are checked. */
weft_status weft_sm3_check_fetch(sm3_validator *v, const sm3_instruction *instruction);

/* The restrictions on model 1's texture instructions, after the operands are checked. */
weft_status weft_sm3_check_stage(sm3_validator *v, const sm3_instruction *instruction);

#endif
