/* Shaders: loading, checking, writing, and what they declare. */
#ifndef WEFT_SHADER_H
#define WEFT_SHADER_H

#include <weft/image.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct weft_shader_desc {
    /* Bytecode (a container of DXBC or DXIL, or Direct3D 9 tokens) or a listing, recognised by
     * content. */
    const void *data;
    size_t size;
    bool pedantic; /* also warn where Microsoft's pages forbid what its compiler emits */
    /* Only parse, to write the shader in another form. It is validated if it is ever run. */
    bool skip_validation;
    void (*warn)(void *user, const weft_error *warning); /* may be NULL */
    void *user;
    uint64_t reserved[4];
} weft_shader_desc;

/* May be shared between threads. */
typedef struct weft_shader weft_shader;

WEFT_API weft_status weft_shader_load(weft_context *context, const weft_shader_desc *desc,
                                      weft_shader **shader, weft_error *error);
WEFT_API void weft_shader_destroy(weft_shader *shader);

/* Whether the bytes begin as bytecode or a listing does, rather than as a texture or HLSL. */
WEFT_API bool weft_is_shader(const void *data, size_t size);

typedef enum weft_shader_form {
    WEFT_SHADER_BYTECODE = 0,
    WEFT_SHADER_LISTING = 1
} weft_shader_form;

WEFT_API weft_status weft_shader_save(const weft_shader *shader, weft_shader_form form,
                                      weft_write_fn *write, void *user, weft_error *error);

/* These three have the numbers of D3D_TESSELLATOR_DOMAIN and its kin; 0 if not declared.
 * Since 1.1. */
typedef enum weft_domain {
    WEFT_DOMAIN_ISOLINE = 1,
    WEFT_DOMAIN_TRIANGLE = 2,
    WEFT_DOMAIN_QUAD = 3
} weft_domain;

typedef enum weft_partitioning {
    WEFT_PARTITIONING_INTEGER = 1,
    WEFT_PARTITIONING_POW2 = 2,
    WEFT_PARTITIONING_FRACTIONAL_ODD = 3,
    WEFT_PARTITIONING_FRACTIONAL_EVEN = 4
} weft_partitioning;

typedef enum weft_tessellator_output {
    WEFT_TESSELLATOR_POINT = 1,
    WEFT_TESSELLATOR_LINE = 2,
    WEFT_TESSELLATOR_TRIANGLE_CW = 3,
    WEFT_TESSELLATOR_TRIANGLE_CCW = 4
} weft_tessellator_output;

/* The structs below belong to the shader and live as long as it does. Later releases add fields
 * at their ends. */

typedef struct weft_shader_info {
    weft_stage stage;
    uint32_t major, minor; /* the shader model */
    const char *profile;   /* such as "ps_4_1" or "vs_2_x" */
    uint32_t instructions; /* declarations included */
    uint32_t inputs, outputs, resources, constants;
    uint32_t group_size[3];      /* compute */
    uint32_t input_vertices;     /* geometry: 1 to 3, with adjacency 4 or 6, in a patch up to 32 */
    uint32_t output_vertices;    /* geometry: the most that one invocation emits */
    uint32_t output_primitive;   /* geometry: vertices in each primitive of its strips, 1 to 3 */
    uint32_t geometry_instances; /* geometry: at least 1 */
    bool early_depth_stencil;    /* pixel */
    /* Since 1.1: */
    /* Hull and domain shaders; a domain shader has only the first of each pair. */
    uint32_t input_control_points, output_control_points;
    weft_domain domain;
    weft_partitioning partitioning;
    /* Hull shaders. */
    weft_tessellator_output tessellator_output;
    float max_tess_factor;        /* 0 if not declared */
    bool has_control_point_phase; /* without one, the control points pass through */
} weft_shader_info;

WEFT_API const weft_shader_info *weft_shader_describe(const weft_shader *shader);

/* D3D_NAME's numbers, and from 256 those that it lacks. */
typedef enum weft_system_value {
    WEFT_SV_NONE = 0,
    WEFT_SV_POSITION = 1, /* also vPos, and Direct3D 9's output position */
    WEFT_SV_CLIP_DISTANCE = 2,
    WEFT_SV_CULL_DISTANCE = 3,
    WEFT_SV_RENDER_TARGET_ARRAY_INDEX = 4,
    WEFT_SV_VIEWPORT_ARRAY_INDEX = 5,
    WEFT_SV_VERTEX_ID = 6,
    WEFT_SV_PRIMITIVE_ID = 7,
    WEFT_SV_INSTANCE_ID = 8,
    WEFT_SV_IS_FRONT_FACE = 9, /* all ones or zero; also vFace, which the shader sees as 1 or -1 */
    WEFT_SV_SAMPLE_INDEX = 10,
    /* Tessellation factors, each a port of its own, whose semantic_index says which. Since 1.1. */
    WEFT_SV_QUAD_EDGE_FACTOR = 11,
    WEFT_SV_QUAD_INSIDE_FACTOR = 12,
    WEFT_SV_TRIANGLE_EDGE_FACTOR = 13,
    WEFT_SV_TRIANGLE_INSIDE_FACTOR = 14,
    WEFT_SV_LINE_DETAIL_FACTOR = 15,
    WEFT_SV_LINE_DENSITY_FACTOR = 16,
    WEFT_SV_TARGET = 64, /* semantic_index says which */
    WEFT_SV_DEPTH = 65,
    WEFT_SV_COVERAGE = 66,
    WEFT_SV_DEPTH_GREATER_EQUAL = 67,
    WEFT_SV_DEPTH_LESS_EQUAL = 68,
    WEFT_SV_STENCIL_REF = 69,
    WEFT_SV_INNER_COVERAGE = 70,
    WEFT_SV_DISPATCH_THREAD_ID = 256,
    WEFT_SV_GROUP_ID = 257,
    WEFT_SV_GROUP_THREAD_ID = 258,
    WEFT_SV_GROUP_INDEX = 259,
    WEFT_SV_GS_INSTANCE_ID = 260,
    WEFT_SV_POINT_SIZE = 261,
    /* Since 1.1: */
    WEFT_SV_OUTPUT_CONTROL_POINT_ID = 262,
    WEFT_SV_DOMAIN_LOCATION = 263
} weft_system_value;

/* D3D_INTERPOLATION_MODE's numbers. */
typedef enum weft_interpolation {
    WEFT_INTERPOLATION_UNDEFINED = 0,
    WEFT_INTERPOLATION_CONSTANT = 1,
    WEFT_INTERPOLATION_LINEAR = 2,
    WEFT_INTERPOLATION_LINEAR_CENTROID = 3,
    WEFT_INTERPOLATION_NOPERSPECTIVE = 4,
    WEFT_INTERPOLATION_NOPERSPECTIVE_CENTROID = 5,
    WEFT_INTERPOLATION_LINEAR_SAMPLE = 6,
    WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE = 7
} weft_interpolation;

/* An input or output, in any shader model: some components of one register. */
typedef struct weft_port {
    const char *semantic; /* without its index; inferred where the shader has no signature */
    uint32_t semantic_index;
    const char *register_name; /* such as "v1", "t0", "oC0" or "vThreadID" */
    uint32_t mask;             /* bit 0 for x; a scalar register such as oDepth has x alone */
    bool is_used;              /* the program declares, reads or writes it */
    weft_type type;
    weft_system_value system_value;
    weft_interpolation interpolation; /* pixel shader inputs */
    uint32_t stream;                  /* geometry shader outputs */
    /* Since 1.1: */
    bool is_patch_constant; /* hull shader outputs and domain shader inputs */
} weft_port;

/* NULL past the last. */
WEFT_API const weft_port *weft_shader_input(const weft_shader *shader, uint32_t index);
WEFT_API const weft_port *weft_shader_output(const weft_shader *shader, uint32_t index);

typedef enum weft_resource_kind {
    WEFT_RESOURCE_CONSTANTS = 0, /* cb# */
    WEFT_RESOURCE_TEXTURE = 1,   /* t#, buffers too */
    WEFT_RESOURCE_SAMPLER = 2,   /* s# */
    WEFT_RESOURCE_UAV = 3        /* u# */
} weft_resource_kind;

/* Models 1 to 3 read c#, i# and b# from these constant slots, 16 bytes for each register. The
 * last has ps_1_x's bump state: for stage n, the matrix (00, 01, 10, 11) in register 2n and the
 * luminance scale and offset in register 2n + 1. */
enum { WEFT_SLOT_FLOATS = 0, WEFT_SLOT_INTEGERS = 1, WEFT_SLOT_BOOLEANS = 2, WEFT_SLOT_BUMP = 3 };

/* The count of a range that runs to the last slot of its space. Since 1.1. */
#define WEFT_UNBOUNDED UINT32_MAX

/* The register space that stands for the descriptor heaps of model 6.6; a slot is an index into
 * one. Direct3D keeps the last 16 spaces from shaders. Since 1.1. */
#define WEFT_SPACE_HEAP UINT32_MAX

/* One slot that the program uses, or from model 5.1 on a range of them that starts at `slot`. In
 * models 1 to 3, s# is both a texture and a sampler. */
typedef struct weft_resource {
    /* "" without reflection. Before model 5.1, an array's elements are "Name[0]" and so on. */
    const char *name;
    weft_resource_kind kind;
    uint32_t slot;
    weft_shape shape; /* textures and UAVs; UNKNOWN where ps_1_x leaves it to the texture */
    weft_type type;
    uint32_t samples; /* as declared; 0 if not */
    uint32_t stride;  /* of a structured buffer */
    bool is_raw;
    bool is_comparison; /* samplers */
    uint32_t size;      /* constants: bytes */
    /* Since 1.1: */
    uint32_t space;
    uint32_t count; /* of slots: at least 1, or WEFT_UNBOUNDED */
    /* UAVs: bytes that its widest atomic works on, 4 or 8; 0 if it has none. */
    uint32_t atomic_size;
} weft_resource;

WEFT_API const weft_resource *weft_shader_resource(const weft_shader *shader, uint32_t index);

/* A named scalar, vector or matrix, or an array of them. A struct gives one for each member, as
 * "Light.colour" or "Lights[2].colour". Each row of a matrix starts a 16-byte register, or each
 * column if it is column-major; so does each element of an array. */
typedef struct weft_constant {
    const char *name;
    const char *type_name;       /* as in HLSL, such as "float4x4" or "bool" */
    uint32_t slot, offset, size; /* bytes */
    weft_type type;              /* as stored: Direct3D 9 keeps an int in c# as a float */
    bool is_double;
    uint32_t rows, columns;
    uint32_t elements; /* 0 if it is not an array */
    bool is_column_major;
    const void *default_value; /* `size` bytes, or NULL */
    /* Since 1.1: */
    uint32_t space;       /* of `slot`, which in a range of buffers is the first */
    uint32_t scalar_size; /* bytes: 4; 8 for 64-bit types; 2 for native 16-bit ones */
    bool is_used;         /* false only if the program never reads it */
} weft_constant;

WEFT_API const weft_constant *weft_shader_constant(const weft_shader *shader, uint32_t index);

/* Class linkage: a class that implements one of the shader's interfaces. Since 1.1. */
typedef struct weft_class {
    const char *name;                       /* without reflection, its function table, as "ft0" */
    uint32_t registers, textures, samplers; /* that each instance takes */
} weft_class;

/* A variable of a class, or an array of them, and where its members are. Since 1.1. */
typedef struct weft_instance {
    const char *name;
    const weft_class *type;
    uint32_t elements; /* at least 1 */
    uint32_t constant_slot, first_register, texture_slot, sampler_slot;
} weft_instance;

/* A variable of an interface, or an array of them: fp#. Each of its slots needs an instance.
 * Since 1.1. */
typedef struct weft_interface {
    const char *name; /* "" without reflection */
    uint32_t slot, count;
    uint32_t class_count;
    const weft_class *const *classes; /* those that it takes, */
    const uint32_t *tables;           /* and the ft# of each */
} weft_interface;

/* NULL past the last. Since 1.1. */
WEFT_API const weft_interface *weft_shader_interface(const weft_shader *shader, uint32_t index);
WEFT_API const weft_instance *weft_shader_instance(const weft_shader *shader, uint32_t index);

#ifdef __cplusplus
}
#endif
#endif
