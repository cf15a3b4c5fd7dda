/* A shader of model 6: its module, what the metadata declares, and what checking finds out. */
#ifndef WEFT_SHADER_DXIL_PROGRAM_H
#define WEFT_SHADER_DXIL_PROGRAM_H

#include "shader/dxil/flow.h"
#include "shader/dxil/metadata.h"
#include "shader/dxil/operations.h"
#include "shader/sm4/reflection.h"

enum {
    DXIL_WAVE_SIZE = 32,
    DXIL_MAX_VALUE_WORDS = 9, /* four doubles and a status */
    DXIL_MAX_SHARED_WORDS = 1 << 14,
    DXIL_MAX_PRIVATE_WORDS = 1 << 16, /* an invocation's arrays and statics; also constant arrays */
    DXIL_MAX_HEAP_VIEWS = 64
};

typedef enum dxil_component {
    DXIL_COMPONENT_I1 = 1,
    DXIL_COMPONENT_I16,
    DXIL_COMPONENT_U16,
    DXIL_COMPONENT_I32,
    DXIL_COMPONENT_U32,
    DXIL_COMPONENT_I64,
    DXIL_COMPONENT_U64,
    DXIL_COMPONENT_F16,
    DXIL_COMPONENT_F32,
    DXIL_COMPONENT_F64,
    DXIL_COMPONENT_LAST_FLOAT = 16 /* after snorm and unorm of each width */
} dxil_component;

static inline weft_type dxil_component_type(uint32_t component) {
    if (component >= DXIL_COMPONENT_F16 && component <= DXIL_COMPONENT_LAST_FLOAT)
        return WEFT_TYPE_FLOAT;
    bool is_signed = component == DXIL_COMPONENT_I16 || component == DXIL_COMPONENT_I32 ||
                     component == DXIL_COMPONENT_I64;
    return is_signed ? WEFT_TYPE_SINT : WEFT_TYPE_UINT;
}

/* A variable of a signature. Each of its rows is a port. */
typedef struct dxil_element {
    weft_port port; /* but for each row's semantic index and register */
    metadata semantic_indices;
    uint32_t rows, columns;
    uint32_t first_row, first_column; /* DXIL_NONE and 0 if it has a register of its own */
    uint32_t first_port;
} dxil_element;

typedef ARRAY_OF(dxil_element) dxil_signature;

typedef enum dxil_shape {
    DXIL_TEXTURE_1D = 1,
    DXIL_TEXTURE_2D,
    DXIL_TEXTURE_2DMS,
    DXIL_TEXTURE_3D,
    DXIL_TEXTURE_CUBE,
    DXIL_TEXTURE_1D_ARRAY,
    DXIL_TEXTURE_2D_ARRAY,
    DXIL_TEXTURE_2DMS_ARRAY,
    DXIL_TEXTURE_CUBE_ARRAY,
    DXIL_TYPED_BUFFER,
    DXIL_RAW_BUFFER,
    DXIL_STRUCTURED_BUFFER,
    DXIL_CBUFFER,
    DXIL_SAMPLER,
    DXIL_TBUFFER
} dxil_shape;

/* Declared registers, or a descriptor heap as one type of resource sees it. */
typedef struct dxil_range {
    weft_resource resource;
    dxil_shape shape;
    dxil_component component;
    /* The stride of a structure that is not whole words. Its buffer is bound as a raw one. */
    uint32_t narrow_stride;
} dxil_range;

enum { DXIL_RESOURCE_CLASSES = 4 }; /* t#, u#, cb# and s#, in that order */

enum { DXIL_MAIN, DXIL_PATCH_CONSTANTS, DXIL_ROUTINES };

typedef struct dxil_program {
    const uint8_t *container;
    size_t container_size;
    dxil_module module;
    char profile[8];

    const dxil_function
        *functions[DXIL_ROUTINES]; /* a hull shader may lack the first; it alone has the second */
    bool has_native_16_bits;       /* if not, a half is computed as a float */
    uint32_t wave_size;
    dxil_signature signatures[SIGNATURE_KINDS];
    ARRAY_OF(dxil_range) ranges; /* by class and ID, then the heaps' */
    uint32_t class_starts[DXIL_RESOURCE_CLASSES + 1];

    /* A shader that cannot run can still be listed, so what checking found is kept for later. */
    weft_error fault;
    uint32_t culprit; /* its instruction, or DXIL_NONE */
    /* The rest is whole only without a fault. */
    dxil_flow flows[DXIL_ROUTINES];
    uint32_t
        *origins;   /* by value: a handle's range, or the global or alloca that a pointer is in */
    bool uses[256]; /* by dxil_op */
} dxil_program;

/* The operation that an instruction calls; DXIL_NONE if it is anything else. */
uint32_t weft_dxil_called_op(const dxil_module *module, const dxil_instruction *instruction);

/* A pointer, as an object and a word in it. */
typedef struct dxil_address {
    uint32_t object; /* a value; DXIL_NONE if there is none */
    uint32_t word;
} dxil_address;

/* Of a global or a constant expression. */
dxil_address weft_dxil_constant_address(const dxil_module *module, uint32_t pointer);

/* Whether memory means the same through both types of pointer, in Weft's layout. */
bool weft_dxil_can_alias(const dxil_type *pointer, const dxil_type *other);

/* The system value that an operation reads, or WEFT_SV_NONE. */
weft_system_value weft_dxil_system_value(dxil_op op);

/* Loading's steps, in order. `described` is the module with names and layouts, which may be the
 * program's own. */
weft_status weft_dxil_read_entry_point(reflector *r, dxil_program *program);
weft_status weft_dxil_read_signatures(reflector *r, dxil_program *program, metadata signatures);
weft_status weft_dxil_read_ranges(reflector *r, dxil_program *program,
                                  const dxil_module *described);
weft_status weft_dxil_check(weft_shader *shader, dxil_program *program, weft_error *error);
weft_status weft_dxil_list_ports(reflector *r, dxil_program *program);
weft_status weft_dxil_list_resources(reflector *r, const dxil_program *program);
weft_status weft_dxil_list_constants(reflector *r, const dxil_program *program,
                                     const dxil_module *described);
weft_status weft_dxil_list_source_lines(reflector *r, const dxil_program *program);

/* Completes a range from its shape and component. */
void weft_dxil_describe_range(dxil_range *range);

weft_status weft_dxil_print_listing(const weft_shader *shader, byte_buffer *out, size_t *offsets,
                                    weft_error *error);
void weft_dxil_print_instruction(const weft_shader *shader, uint32_t index, byte_buffer *out);
void weft_dxil_print_declarations(const weft_shader *shader, byte_buffer *out);
void weft_dxil_print_range(byte_buffer *out, const dxil_range *range);
void weft_dxil_print_type(byte_buffer *out, const dxil_type *type);
void weft_dxil_print_value(byte_buffer *out, const dxil_module *module, uint32_t index);

#endif
