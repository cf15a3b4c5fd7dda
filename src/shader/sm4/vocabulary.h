/* The names in reflection, for everything that reads, prints or infers it. */
#ifndef WEFT_SHADER_SM4_VOCABULARY_H
#define WEFT_SHADER_SM4_VOCABULARY_H

#include "shader/sm4/reflection.h"

typedef struct sm4_system_value {
    uint32_t value; /* weft_system_value */
    const char *semantic;
    const char *column; /* in a listing's signature; NULL if no signature has it */
    uint32_t component_type;
    /* The registers of its own that it has as an input and as an output, or SM4_REG_TEMP. */
    sm4_register input, output;
} sm4_system_value;

enum { SYSTEM_VALUE_ROWS = 31, SCALAR_ROWS = 16, FEATURE_BITS = 14 };

extern const sm4_system_value weft_sm4_system_values[SYSTEM_VALUE_ROWS];

/* The row of WEFT_SV_NONE if the value has none. */
const sm4_system_value *weft_sm4_find_system_value(uint32_t value);

typedef struct sm4_scalar {
    uint16_t number; /* D3D_SHADER_VARIABLE_TYPE */
    const char *name;
    weft_type type;
    uint8_t size; /* bytes */
} sm4_scalar;

extern const sm4_scalar weft_sm4_scalars[SCALAR_ROWS];

/* NULL unless the variable is a scalar, a vector or a matrix of a known type and a legal size. */
const sm4_scalar *weft_sm4_numeric_type(const sm4_variable *variable);

/* Such as "float4x3", for a variable that has a numeric type. */
typedef struct numeric_name {
    char text[24];
} numeric_name;

numeric_name weft_sm4_numeric_name(const sm4_variable *variable);

/* The columns of a listing's bindings. NULL stands for the binding's return type or shape. */
typedef struct sm4_binding_form {
    const char *type, *format, *dimension;
    weft_resource_kind kind;
} sm4_binding_form;

extern const sm4_binding_form weft_sm4_binding_forms[BINDING_TYPES];

extern const char *const weft_sm4_shape_columns[WEFT_SHAPE_CUBE_ARRAY + 1];
extern const char *const weft_sm4_component_columns[COMPONENT_FLOAT + 1];
extern const char *const weft_sm4_signature_headings[SIGNATURE_KINDS];
extern const char *const weft_sm4_buffer_headings[BUFFER_TYPES];
extern const char *const weft_sm4_feature_names[FEATURE_BITS];

#define BINDINGS_HEADING "Resource Bindings:"
#define FEATURES_HEADING "Note: shader requires additional functionality:"

/* The component type that an sm4_precision belongs to. */
static inline uint32_t component_type_at(uint32_t precision) {
    return precision == SM4_MIN16_UINT  ? COMPONENT_UINT
           : precision == SM4_MIN16_INT ? COMPONENT_SINT
                                        : COMPONENT_FLOAT;
}

/* Whether fxc names a stream for each element of the signature. */
static inline bool has_streams(const weft_shader *shader, signature_kind kind) {
    return kind == SIGNATURE_OUTPUT && shader->info.stage == WEFT_STAGE_GEOMETRY &&
           shader->info.major >= 5;
}

/* Whether the stage writes the signature, rather than reads it. */
static inline bool is_written(weft_stage stage, signature_kind kind) {
    return kind == SIGNATURE_OUTPUT || (kind == SIGNATURE_PATCH && stage == WEFT_STAGE_HULL);
}

#endif
