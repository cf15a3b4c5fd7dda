/* What a container or a listing's comments say about a program: its signatures, its bindings and
 * the variables in its buffers. Numbers are those of d3dcommon.h. */
#ifndef WEFT_SHADER_SM4_REFLECTION_H
#define WEFT_SHADER_SM4_REFLECTION_H

#include "base/reader.h"
#include "shader/scanner.h"
#include "shader/sm4/program.h"

enum {
    MAX_SIGNATURE_ELEMENTS = 512,
    MAX_BINDINGS = 4096, /* buffers too, and declared resources */
    MAX_STRUCT_DEPTH = 32,
    MAX_NAME_SIZE = 1024,
    /* A small file can name the same type or text many times over; this bounds what it becomes. */
    MAX_REFLECTION_BYTES = 64 << 20
};

#define NO_REGISTER UINT32_MAX

enum { COMPONENT_UINT = 1, COMPONENT_SINT, COMPONENT_FLOAT };

typedef struct sm4_element {
    const char *semantic;
    uint32_t semantic_index, system_value, component_type, precision, stream;
    uint32_t index; /* of its register; NO_REGISTER for one such as oDepth */
    uint8_t mask, used;
    /* From the program's declarations. */
    bool is_declared;
    weft_interpolation interpolation;
} sm4_element;

typedef ARRAY_OF(sm4_element) sm4_signature;

typedef enum signature_kind {
    SIGNATURE_PATCH,
    SIGNATURE_INPUT,
    SIGNATURE_OUTPUT,
    SIGNATURE_KINDS
} signature_kind;

typedef enum binding_type {
    BINDING_CBUFFER,
    BINDING_TBUFFER,
    BINDING_TEXTURE,
    BINDING_SAMPLER,
    BINDING_UAV_TYPED,
    BINDING_STRUCTURED,
    BINDING_UAV_STRUCTURED,
    BINDING_RAW,
    BINDING_UAV_RAW,
    BINDING_UAV_APPEND,
    BINDING_UAV_CONSUME,
    BINDING_UAV_COUNTED,
    BINDING_TYPES
} binding_type;

enum { BINDING_IS_COMPARISON = 2, BINDING_COMPONENTS_SHIFT = 2 };

/* The members after the name are in the order of an RDEF record. */
typedef struct sm4_binding {
    const char *name;
    uint32_t type, return_type, shape;
    uint32_t samples;     /* or a structure's stride */
    uint32_t slot, count; /* a count of 0 is unbounded */
    uint32_t flags, space, id;
} sm4_binding;

typedef enum variable_class {
    CLASS_SCALAR,
    CLASS_VECTOR,
    CLASS_ROW_MAJOR,
    CLASS_COLUMN_MAJOR,
    CLASS_OBJECT,
    CLASS_STRUCT,
    CLASS_INTERFACE = 7
} variable_class;

enum { SCALAR_INTERFACE = 37, SCALAR_DOUBLE = 39 };

typedef ARRAY_OF(struct sm4_variable) sm4_variables;

typedef struct sm4_variable {
    const char *name;
    const char *type_name; /* needed for structs, objects and interfaces; may be NULL */
    uint16_t type_class, scalar, rows, columns, elements;
    uint32_t offset; /* from the buffer's start; in an array of structs, that of the first */
    sm4_variables members;
    /* Not for members: */
    uint32_t size;
    bool is_used;
    const uint8_t *default_value; /* `size` bytes, or NULL */
} sm4_variable;

typedef enum buffer_type {
    BUFFER_CONSTANTS,
    BUFFER_TEXTURE,
    BUFFER_INTERFACES,
    BUFFER_ELEMENT, /* the layout of a structured buffer */
    BUFFER_TYPES
} buffer_type;

typedef struct sm4_buffer {
    const char *name;
    uint32_t type, size;
    sm4_variables variables;
} sm4_buffer;

enum {
    FEATURE_DOUBLES = 1 << 0,
    FEATURE_RAW_BUFFERS = 1 << 1,
    FEATURE_MIN_PRECISION = 1 << 4,
    FEATURE_DOUBLE_EXTENSIONS = 1 << 5,
    FEATURE_SHADER_EXTENSIONS = 1 << 6
};

enum { NO_MEMBERS = 0xffff }; /* an instance's place for a kind of member that it lacks */

typedef struct sm4_instance {
    const char *name;
    uint16_t type, elements;
    uint16_t places[4]; /* in the order of this[] */
} sm4_instance;

/* The function table that one class has for an interface. */
typedef struct sm4_implementation {
    uint32_t type, table;
} sm4_implementation;

/* Consecutive interface slots that take the same classes. */
typedef struct sm4_slot_run {
    uint32_t first, count;
    ARRAY_OF(sm4_implementation) choices;
} sm4_slot_run;

/* The IFCE chunk. A `type` is an index into `classes`, unchecked. */
typedef struct sm4_linkage {
    ARRAY_OF(weft_class) classes;
    ARRAY_OF(sm4_instance) instances;
    ARRAY_OF(sm4_slot_run) runs;
    uint32_t slot_count;
} sm4_linkage;

typedef struct sm4_reflection {
    sm4_signature signatures[SIGNATURE_KINDS];
    ARRAY_OF(sm4_binding) bindings;
    ARRAY_OF(sm4_buffer) buffers;
    sm4_linkage linkage;
    uint32_t features; /* the bits of the SFI0 chunk */
} sm4_reflection;

/* Fills in a shader's reflection, within the limits above. */
typedef struct reflector {
    weft_shader *shader;
    sm4_reflection *reflection;
    size_t spent; /* bytes, toward MAX_REFLECTION_BYTES */
    weft_error *error;
} reflector;

/* Counts toward MAX_REFLECTION_BYTES, and fails past it. */
weft_status weft_sm4_count_bytes(reflector *r, size_t bytes);

/* Copies a name as one word of a listing's comments. A '?' stands for an empty name, and for each
 * byte that would end the word or is not printable ASCII. */
weft_status weft_sm4_copy_name(reflector *r, span name, const char **copy);

/* Each appends a copy of its item. */
weft_status weft_sm4_add_element(reflector *r, signature_kind kind, const sm4_element *element);
weft_status weft_sm4_add_binding(reflector *r, const sm4_binding *binding);
weft_status weft_sm4_add_buffer(reflector *r, const sm4_buffer *buffer);
weft_status weft_sm4_add_variable(reflector *r, sm4_variables *list, const sm4_variable *variable);
weft_status weft_sm4_add_resource(reflector *r, const weft_resource *resource);
weft_status weft_sm4_add_constant(reflector *r, const weft_constant *constant);
weft_status weft_sm4_add_port(reflector *r, bool is_output, const weft_port *port);

/* The name that a chunk has at `offset`. */
weft_status weft_sm4_read_name(reflector *r, const byte_reader *chunk, uint32_t offset,
                               const char **name);

/* The three forms of a signature chunk, by what each element has beyond the first form's. */
typedef enum signature_form { FORM_PLAIN, FORM_STREAM, FORM_STREAM_AND_PRECISION } signature_form;

weft_status weft_sm4_read_signature(reflector *r, byte_reader chunk, signature_kind kind,
                                    signature_form form);
void weft_sm4_write_signature(const weft_shader *shader, signature_kind kind, signature_form form,
                              byte_buffer *out);
weft_status weft_sm4_read_definitions(reflector *r, byte_reader chunk);
void weft_sm4_write_definitions(const weft_shader *shader, byte_buffer *out);

/* fxc's comments before the profile. A line that is not in their form is just a comment. */
weft_status weft_sm4_parse_header(reflector *r);
void weft_sm4_print_header(const weft_shader *shader, byte_buffer *out);

/* The vertices of a D3D_PRIMITIVE, and of a D3D_PRIMITIVE_TOPOLOGY's; 0 for a bad number. */
uint32_t weft_sm4_primitive_vertices(uint32_t primitive);
uint32_t weft_sm4_topology_vertices(uint32_t topology);

/* Once the program is decoded, these complete the signatures from its declarations, and fill in
 * the shader's ports; its info and resources; and its constants. */
weft_status weft_sm4_list_ports(reflector *r, sm4_program *program);
weft_status weft_sm4_list_resources(reflector *r);
weft_status weft_sm4_list_constants(reflector *r);

/* After that, clears `is_used` in the constants that no instruction reads. */
weft_status weft_sm4_find_unread_constants(reflector *r);

#endif
