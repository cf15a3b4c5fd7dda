/* Drawing into targets. Enums have Direct3D 11's numbers. Zeroed state draws every triangle,
 * solid, over the whole target, with no test and no blending. docs/pipeline.md has the rules. */
#ifndef WEFT_DRAW_H
#define WEFT_DRAW_H

#include <weft/bindings.h>
#include <weft/direct3d9.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum weft_topology {
    WEFT_TOPOLOGY_DEFAULT = 0, /* a triangle list */
    WEFT_TOPOLOGY_POINT_LIST = 1,
    WEFT_TOPOLOGY_LINE_LIST = 2,
    WEFT_TOPOLOGY_LINE_STRIP = 3,
    WEFT_TOPOLOGY_TRIANGLE_LIST = 4,
    WEFT_TOPOLOGY_TRIANGLE_STRIP = 5,
    WEFT_TOPOLOGY_TRIANGLE_FAN = 6,
    WEFT_TOPOLOGY_LINE_LIST_ADJ = 10,
    WEFT_TOPOLOGY_LINE_STRIP_ADJ = 11,
    WEFT_TOPOLOGY_TRIANGLE_LIST_ADJ = 12,
    WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ = 13,
    /* Since 1.1: */
    WEFT_TOPOLOGY_PATCH_LIST_1 = 33, /* and each number between: see WEFT_TOPOLOGY_PATCH_LIST */
    WEFT_TOPOLOGY_PATCH_LIST_32 = 64
} weft_topology;

/* Patches of 1 to 32 control points, for a hull shader, a geometry shader or stream output.
 * Since 1.1. */
#define WEFT_TOPOLOGY_PATCH_LIST(control_points) \
    ((weft_topology)(WEFT_TOPOLOGY_PATCH_LIST_1 - 1 + (control_points)))

/* Where the vertex shader's input with this semantic is, in the caller's memory. Several elements
 * may share a buffer. A value that does not lie wholly inside it reads as if its bytes were 0. */
typedef struct weft_vertex_element {
    const char *semantic; /* in any letter case, without its index */
    uint32_t semantic_index;
    weft_format format;
    const void *data;
    size_t size;             /* of the buffer, in bytes */
    uint32_t offset, stride; /* bytes; a stride of 0 repeats the first value */
    uint32_t instance_step;  /* 0: a value for each vertex; n: one for each n instances */
    uint64_t reserved[2];
} weft_vertex_element;

/* What to draw. An input that no element supplies has weft_bind_input's value, else zeros. */
typedef struct weft_mesh {
    weft_topology topology;
    uint32_t count, first;              /* vertices, or indices if there are any */
    uint32_t instances, first_instance; /* 0 instances means 1 */
    const weft_vertex_element *elements;
    uint32_t element_count;
    /* May be NULL. One of all ones starts a new strip. */
    const void *indices;
    uint32_t index_size; /* 2 or 4 bytes */
    int32_t base_vertex; /* added to each index to find its elements; not seen in SV_VertexID */
    /* Since 1.1: */
    /* The size of `indices`: an index that does not lie wholly inside it reads as 0. If this is 0,
     * there must be at least first + count indices. */
    uint64_t index_bytes;
    uint64_t reserved[3];
} weft_mesh;

/* In pixels. Both depths 0 means 0 to 1, unless `has_depth_range` is set. */
typedef struct weft_viewport {
    float x, y, width, height;
    float min_depth, max_depth;
    bool has_depth_range;
} weft_viewport;

/* In pixels; `right` and `bottom` are outside it. */
typedef struct weft_rect {
    int32_t left, top, right, bottom;
} weft_rect;

typedef enum weft_cull {
    WEFT_CULL_DEFAULT = 0, /* none */
    WEFT_CULL_NONE = 1,
    WEFT_CULL_FRONT = 2,
    WEFT_CULL_BACK = 3
} weft_cull;

typedef struct weft_raster_state {
    weft_cull cull;
    bool front_is_counterclockwise;
    bool wireframe;
    bool no_depth_clip;
    bool quadrilateral_lines; /* Direct3D's MultisampleEnable: lines are 1.4 pixels wide */
    int32_t depth_bias;
    float depth_bias_clamp, slope_scaled_depth_bias;
    /* SV_ViewportArrayIndex picks one of each. With no viewports, there is one over the whole
     * target; with no scissors, nothing is cut off. */
    uint32_t viewport_count, scissor_count;
    const weft_viewport *viewports;
    const weft_rect *scissors;
    uint64_t reserved[4];
} weft_raster_state;

typedef enum weft_stencil_op {
    WEFT_STENCIL_DEFAULT = 0, /* keep */
    WEFT_STENCIL_KEEP = 1,
    WEFT_STENCIL_ZERO = 2,
    WEFT_STENCIL_REPLACE = 3,
    WEFT_STENCIL_INCR_SAT = 4,
    WEFT_STENCIL_DECR_SAT = 5,
    WEFT_STENCIL_INVERT = 6,
    WEFT_STENCIL_INCR = 7,
    WEFT_STENCIL_DECR = 8
} weft_stencil_op;

typedef struct weft_stencil_face {
    weft_compare compare; /* reference against stored; DEFAULT: always */
    weft_stencil_op fail, depth_fail, pass;
} weft_stencil_face;

/* Acts when there is a depth-stencil view. Zeroed, it is Direct3D's default: a pixel passes if
 * it is nearer and writes its depth, and the stencil is left alone. To turn depth off, compare
 * ALWAYS with no_depth_write. */
typedef struct weft_depth_stencil_state {
    weft_compare depth_compare; /* new against stored; DEFAULT: less */
    bool no_depth_write;
    bool has_depth_bounds; /* skip samples whose stored depth is outside the bounds */
    float min_depth_bound, max_depth_bound;
    weft_stencil_face front, back;
    uint8_t stencil_reference;
    uint8_t stencil_unread_bits, stencil_unwritten_bits; /* the complements of Direct3D's masks */
    uint64_t reserved[4];
} weft_depth_stencil_state;

typedef enum weft_blend_factor {
    WEFT_BLEND_DEFAULT = 0, /* one for a source, zero for a destination */
    WEFT_BLEND_ZERO = 1,
    WEFT_BLEND_ONE = 2,
    WEFT_BLEND_SRC_COLOR = 3,
    WEFT_BLEND_INV_SRC_COLOR = 4,
    WEFT_BLEND_SRC_ALPHA = 5,
    WEFT_BLEND_INV_SRC_ALPHA = 6,
    WEFT_BLEND_DEST_ALPHA = 7,
    WEFT_BLEND_INV_DEST_ALPHA = 8,
    WEFT_BLEND_DEST_COLOR = 9,
    WEFT_BLEND_INV_DEST_COLOR = 10,
    WEFT_BLEND_SRC_ALPHA_SAT = 11,
    WEFT_BLEND_CONSTANT = 14, /* Direct3D's BLEND_FACTOR */
    WEFT_BLEND_INV_CONSTANT = 15,
    WEFT_BLEND_SRC1_COLOR = 16, /* these four read output 1, and need target 0 to be the only one */
    WEFT_BLEND_INV_SRC1_COLOR = 17,
    WEFT_BLEND_SRC1_ALPHA = 18,
    WEFT_BLEND_INV_SRC1_ALPHA = 19
} weft_blend_factor;

typedef enum weft_blend_op {
    WEFT_BLEND_OP_DEFAULT = 0, /* add */
    WEFT_BLEND_OP_ADD = 1,
    WEFT_BLEND_OP_SUBTRACT = 2,
    WEFT_BLEND_OP_REV_SUBTRACT = 3,
    WEFT_BLEND_OP_MIN = 4,
    WEFT_BLEND_OP_MAX = 5
} weft_blend_op;

typedef struct weft_blend_equation {
    weft_blend_factor source, destination;
    weft_blend_op op;
} weft_blend_equation;

/* Of the bits of the source, s, and the destination, d. Since 1.1. */
typedef enum weft_logic_op {
    WEFT_LOGIC_CLEAR = 0,         /* 0 */
    WEFT_LOGIC_SET = 1,           /* ~0 */
    WEFT_LOGIC_COPY = 2,          /* s */
    WEFT_LOGIC_COPY_INVERTED = 3, /* ~s */
    WEFT_LOGIC_NOOP = 4,          /* d */
    WEFT_LOGIC_INVERT = 5,        /* ~d */
    WEFT_LOGIC_AND = 6,
    WEFT_LOGIC_NAND = 7,
    WEFT_LOGIC_OR = 8,
    WEFT_LOGIC_NOR = 9,
    WEFT_LOGIC_XOR = 10,
    WEFT_LOGIC_EQUIV = 11,        /* ~(s ^ d) */
    WEFT_LOGIC_AND_REVERSE = 12,  /* s & ~d */
    WEFT_LOGIC_AND_INVERTED = 13, /* ~s & d */
    WEFT_LOGIC_OR_REVERSE = 14,   /* s | ~d */
    WEFT_LOGIC_OR_INVERTED = 15   /* ~s | d */
} weft_logic_op;

/* Blending is off when both equations just take the source. */
typedef struct weft_target_blend {
    weft_blend_equation color, alpha;
    uint32_t unwritten_channels; /* bit 0 for red: the complement of Direct3D's write mask */
    /* Since 1.1: */
    bool has_logic_op; /* in place of blending, for a UINT target */
    weft_logic_op logic_op;
    uint32_t reserved[1];
} weft_target_blend;

typedef struct weft_blend_state {
    weft_target_blend targets[WEFT_MAX_TARGETS];
    float constant[4];
    uint32_t unwritten_samples; /* the complement of Direct3D's sample mask */
    bool alpha_to_coverage;
    uint64_t reserved[4];
} weft_blend_state;

/* Some 32-bit components of an output. The elements of one buffer are packed in the order given.
 * Since 1.1. */
typedef struct weft_stream_element {
    uint32_t stream;
    const char *semantic; /* in any letter case; NULL skips `components`, leaving the bytes alone */
    uint32_t semantic_index;
    uint32_t first_component, components; /* counted from the output's own first */
    uint32_t buffer;
    uint64_t reserved[1];
} weft_stream_element;

/* In the caller's memory, which the draw must not also read. With no data, it counts as full.
 * Since 1.1. */
typedef struct weft_stream_buffer {
    void *data;
    size_t size;     /* bytes */
    uint32_t stride; /* bytes from one vertex to the next; 0: as many as its elements have */
    /* Where to start, in bytes; the draw moves it past what it writes. NULL starts at 0. */
    size_t *offset;
    uint64_t reserved[1];
} weft_stream_buffer;

enum { WEFT_NO_STREAM = -1 }; /* Since 1.1. */

/* Writes the primitives of the last stage before the rasterizer to memory, in order and as lists.
 * A stream stops at the first primitive that one of its buffers has no room for. Since 1.1. */
typedef struct weft_stream_output {
    const weft_stream_element *elements;
    uint32_t element_count;
    int32_t rasterized_stream; /* 0 to 3, or WEFT_NO_STREAM */
    weft_stream_buffer buffers[WEFT_MAX_STREAMS];
    uint64_t reserved[4];
} weft_stream_output;

/* What Direct3D's queries count. A draw adds to each, so one struct can sum up many draws.
 * Since 1.1. */
typedef struct weft_draw_statistics {
    uint64_t input_vertices, input_primitives;
    uint64_t vertex_invocations;
    uint64_t hull_invocations; /* patches */
    uint64_t domain_invocations;
    uint64_t geometry_invocations, geometry_primitives;
    uint64_t clipper_invocations, clipper_primitives; /* primitives into and out of clipping */
    uint64_t pixel_invocations;                       /* without helper pixels */
    uint64_t samples_passed;                          /* the depth and stencil tests */
    /* By stream: those that stream output wrote, and those that it would have, given room. */
    uint64_t primitives_written[WEFT_MAX_STREAMS], primitives_needed[WEFT_MAX_STREAMS];
    uint64_t reserved[8];
} weft_draw_statistics;

/* How the outputs of one stage of model 4 or later reach the inputs of the next. Since 1.1. */
typedef enum weft_link_mode {
    WEFT_LINK_REGISTER = 0, /* o3 is v3, as in Direct3D; by semantic if there is no such output */
    WEFT_LINK_SEMANTIC = 1  /* by name, wherever each is packed */
} weft_link_mode;

/* With no vertex shader, `mesh` and `raster` are not read and the pixel shader covers the targets
 * at depth 0. It then sees its pixel's position in SV_Position or vPos, (1, 1, 1, 1) in COLOR
 * inputs, and ((x + 0.5) / width, (y + 0.5) / height, 0, 1) in the other interpolated inputs,
 * from each input's first component.
 *
 * Models 1 to 3 link by semantic, and later ones as `link` says. An input that the stage before
 * does not write has weft_bind_input's value, else zeros; but COLOR0 is white before ps_3_0. */
typedef struct weft_draw_desc {
    weft_program vertex, geometry, pixel; /* a NULL shader leaves the stage out */
    /* Each may be NULL and is written at its first mip. They must agree in samples; what is
     * drawn is the part that all of them have. */
    weft_view *targets[WEFT_MAX_TARGETS];
    weft_view *depth_stencil;
    uint32_t width, height, samples; /* read only when there is no view; 0 samples means 1 */
    weft_mesh mesh;
    weft_raster_state raster;
    weft_depth_stencil_state depth;
    weft_blend_state blend;
    weft_progress_fn *progress;
    void *user; /* for `progress` and `warn` */
    /* Since 1.1: */
    /* May be NULL. Each draw calls it, on the calling thread, for each input that may not get what
     * its author meant. The warning's `stage` is that of the shader with the input. */
    void (*warn)(void *user, const weft_error *warning);
    weft_link_mode link;
    weft_program hull, domain;               /* both or neither; they need a patch topology */
    const weft_stream_output *stream_output; /* may be NULL */
    weft_draw_statistics *statistics;        /* may be NULL, and then nothing is counted */
    const weft_direct3d9_state *direct3d9;   /* may be NULL */
    /* Unless it is empty, pixels outside it need not be drawn; some near it still are. Unlike a
     * scissor, it changes nothing inside, and it serves with no vertex shader. */
    weft_rect needed_area;
    /* May be NULL. Bakes: each vertex is drawn at these texture coordinates, from (0, 0) at the
     * viewport's top left corner to (1, 1), in place of the position that its shader outputs. Every
     * triangle faces front. Its semantic may be NULL. There can be no hull or geometry shader. */
    const weft_vertex_element *bake_coordinates;
    uint64_t reserved[4];
} weft_draw_desc;

/* Runs on the threads of the shaders' context, and returns when the targets are written. */
WEFT_API weft_status weft_draw(const weft_draw_desc *desc, weft_error *error);

/* Sets every texel or element of the view's first mip. The value has the format's type; a raw or
 * structured buffer takes u[0] in each word. */
WEFT_API weft_status weft_clear(weft_view *view, const weft_vec4 *value, weft_error *error);

/* As weft_clear, but each channel takes the low bits of its value, unconverted, whatever its type:
 * Direct3D's ClearUnorderedAccessViewUint. Since 1.1. */
WEFT_API weft_status weft_clear_uint(weft_view *view, const uint32_t values[4], weft_error *error);

/* As weft_clear, for a depth-stencil view. A NULL part is left as it is. */
WEFT_API weft_status weft_clear_depth_stencil(weft_view *view, const float *depth,
                                              const uint8_t *stencil, weft_error *error);

/* Averages the samples of `source`, in linear light, into a view with one sample and the same
 * size and format. Integer and depth-stencil formats give sample 0. */
WEFT_API weft_status weft_resolve(weft_view *destination, const weft_view *source,
                                  weft_error *error);

#ifdef __cplusplus
}
#endif
#endif
