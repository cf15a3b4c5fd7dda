/* Class linkage (D3D11.3 §7.19): a program's interfaces and their function tables. */
#ifndef WEFT_SHADER_SM4_LINKAGE_H
#define WEFT_SHADER_SM4_LINKAGE_H

#include "shader/interfaces.h"
#include "shader/sm4/symbols.h"

/* What dcl_interface says. */
typedef struct sm4_interface {
    uint32_t slot, count, call_sites;
    uint32_t table_count;
    const uint32_t *tables;
} sm4_interface;

static inline sm4_interface sm4_declared_interface(const sm4_instruction *declaration) {
    const uint32_t *words = declaration->words;
    return (sm4_interface){words[0], words[2] >> 16, words[1], words[2] & 0xffff, words + 3};
}

/* The fb# of dcl_function_table, one for each call site. */
static inline const uint32_t *sm4_table_bodies(const sm4_instruction *declaration,
                                               uint32_t *count) {
    *count = declaration->words[1];
    return declaration->words + 2;
}

/* The interface that an fcall calls through, or NULL. */
const weft_interface *weft_sm4_called_interface(const weft_shader *shader,
                                                const sm4_instruction *fcall);

/* The label of the body that a valid fcall runs for one of its interface's function tables. */
const sm4_instruction *weft_sm4_called_body(const sm4_symbols *symbols,
                                            const sm4_instruction *fcall, uint32_t table);

#endif
