/* The pixel shader with what the pipeline compiles around it: where in the pixel each input is
 * taken (pixel_inputs.c), and coverage, blending and packing (pixel_outputs.c). The rasterizer and
 * the full-screen job run the same programs. */
#ifndef WEFT_PIPELINE_PIXEL_PIXEL_PROGRAM_H
#define WEFT_PIPELINE_PIXEL_PIXEL_PROGRAM_H

#include "exec/execution.h"
#include "pipeline/framebuffer.h"
#include "pipeline/geometry/link.h"

/* A fragment is one lane's work: its live samples in the low 16 bits, then six bits each for its
 * pixel's x and y in the tile, then the sample that it shades if each has its own invocation. A
 * lane with no live sample is a helper. */
enum {
    FRAGMENT_SAMPLES = 0xffff,
    FRAGMENT_X_SHIFT = 16,
    FRAGMENT_Y_SHIFT = 22,
    FRAGMENT_SAMPLE_SHIFT = 28
};

/* The program's inputs. Those from PIXEL_X on are interpolated at the centre. Elsewhere in the
 * pixel a host call gives up to four of them; its arguments are the offset (x, y). */
enum {
    PIXEL_FRAGMENT,
    PIXEL_COVERAGE, /* the samples that the primitive covers, before any test */
    PIXEL_X,
    PIXEL_Y,
    PIXEL_Z,
    PIXEL_W,
    PIXEL_U, /* X over the width, for a shader that runs alone */
    PIXEL_V,
    PIXEL_IS_FRONT,
    PIXEL_PRIMITIVE_ID,
    PIXEL_WORDS /* the vertex's words, then each blended target's stored words */
};

/* The program's parameters, after those of fixed_input. */
enum {
    PARAMETER_BLEND_CONSTANT = 4 * WEFT_MAX_PORTS,
    PARAMETER_WIDTH = PARAMETER_BLEND_CONSTANT + 4,
    PARAMETER_HEIGHT,
    PARAMETER_ALPHA_REFERENCE,
    PARAMETER_FOG_COLOR,
    PARAMETER_FOG_START = PARAMETER_FOG_COLOR + 3,
    PARAMETER_FOG_END,
    PARAMETER_FOG_DENSITY,
    PARAMETER_COUNT
};

/* What the program writes to one target: packed texels. Word w of texel n is output
 * `first_output` + n * words + w, and what the target held is numbered likewise from
 * `first_input`. */
typedef struct color_output {
    const format_info *format; /* NULL if the target is not written */
    weft_target_blend blend;
    bool reads_target;
    uint32_t words;
    uint32_t texels; /* one for each sample if one invocation blends with several; else 1 */
    uint32_t first_input, first_output;
    uint32_t written_bits[4]; /* of each word, by the write mask */
} color_output;

/* The part of Direct3D 9's render states that selects code. */
typedef struct direct3d9_key {
    weft_compare alpha_compare; /* DEFAULT: there is no test */
    uint32_t alpha_steps;       /* the largest code that alpha is rounded to; 0: it is not */
    weft_fog_mode fog;
    bool fog_uses_depth;
    uint32_t projected_stages;
} direct3d9_key;

/* All that the program is built from, and so its key in the shader's cache. An absent output is
 * NO_WORD. */
typedef struct pixel_key {
    const weft_shader *shader;
    vertex_layout layout;
    bool runs_alone;               /* there is no vertex shader */
    bool is_fixed[WEFT_MAX_PORTS]; /* and weft_bind_input has set this input */
    bool is_per_sample;
    bool alpha_to_coverage;
    uint32_t samples, sample_mask;
    uint32_t depth_output, stencil_output;
    uint32_t coverage_output; /* the samples kept; the last, and written only if any can go */
    color_output colors[WEFT_MAX_TARGETS];
    direct3d9_key direct3d9;
} pixel_key;

typedef struct pixel_program {
    weft_program source;
    execution *running;
    pixel_key key;
    bool drops_samples; /* it writes `coverage_output` */
} pixel_program;

/* With no vertex shader there is no host call, and `layout` may be NULL. Afterwards, whatever the
 * result, `running` is to be ended. */
weft_status weft_pixel_program_begin(pixel_program *program, const weft_draw_desc *desc,
                                     const framebuffer *frame, const vertex_layout *layout,
                                     execution_host host, weft_error *error);

/* The samples that the draw may write. */
static inline uint32_t sample_mask_of(const weft_draw_desc *desc, const framebuffer *frame) {
    return ~desc->blend.unwritten_samples & ((1u << frame->samples) - 1);
}

#endif
