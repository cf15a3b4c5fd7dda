/* The two forms of a program, behind weft_sm4_family. */
#ifndef WEFT_SHADER_SM4_FAMILY_H
#define WEFT_SHADER_SM4_FAMILY_H

#include "shader/sm4/reflection.h"

/* Each reader sets the version, and fills in the instructions and what reflection it finds. */
weft_status weft_sm4_read_container(reflector *r, sm4_program *program);
weft_status weft_sm4_parse_listing(reflector *r, sm4_program *program);

weft_status weft_sm4_write_container(const weft_shader *shader, byte_buffer *out,
                                     weft_error *error);
weft_status weft_sm4_print_listing(const weft_shader *shader, byte_buffer *out, size_t *offsets,
                                   weft_error *error);

enum { SM4_STAGES = WEFT_STAGE_COMPUTE + 1, SM4_MODELS = 4 };

/* For each stage and model; NULL where there is no such profile. */
extern const char *const weft_sm4_profiles[SM4_STAGES][SM4_MODELS];

/* `model` counts from 4.0, as in the table. */
void weft_sm4_set_profile(weft_shader *shader, sm4_program *program, uint32_t stage,
                          uint32_t model);

#endif
