/* What the parts of checking share. */
#ifndef WEFT_SHADER_DXIL_CHECKER_H
#define WEFT_SHADER_DXIL_CHECKER_H

#include "base/memory.h"
#include "shader/dxil/program.h"

/* Origins besides DXIL_NONE, which no handle or pointer that is used may have. */
#define DXIL_UNTYPED_HEAP (DXIL_NONE - 1) /* a handle from a heap, before it is annotated */

typedef struct checker {
    weft_shader *shader;
    dxil_program *program;
    const dxil_module *module;
    const dxil_flow *flow;
    const dxil_instruction *instruction;
    dxil_range *sorted_ranges; /* by kind, space and slot; `count` holds each one's index */
    weft_error *error;
} checker;

#define check_invalid(c, ...) weft_fail((c)->error, WEFT_ERROR_INVALID, __VA_ARGS__)
#define check_refuse(c, feature) \
    weft_fail((c)->error, WEFT_ERROR_UNSUPPORTED, "Weft cannot run a shader that uses %s", feature)

static inline const dxil_value *checked_operand(const checker *c, uint32_t n) {
    return dxil_operand(c->module, c->instruction, n);
}

/* NULL if there is no result. */
static inline const dxil_type *checked_result(const checker *c) {
    uint32_t result = c->instruction->result;
    return result == DXIL_NONE ? NULL : c->module->values.items[result].type;
}

static inline bool dxil_is_handle(const dxil_type *type) {
    return type->kind == DXIL_STRUCT && type->count == 1 &&
           type->members[0].type->kind == DXIL_POINTER;
}

/* Each checks the current instruction. */
weft_status weft_dxil_check_types(checker *c);
weft_status weft_dxil_check_call(checker *c);
weft_status weft_dxil_check_new_handle(checker *c, dxil_op op);

weft_status weft_dxil_sort_ranges(checker *c);

#endif
