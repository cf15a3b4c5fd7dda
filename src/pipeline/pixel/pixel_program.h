/* The pixel shader with what the pipeline compiles around it: where in the pixel each input is
 * taken, coverage, blending and packing. */
#ifndef WEFT_PIPELINE_PIXEL_PIXEL_PROGRAM_H
#define WEFT_PIPELINE_PIXEL_PIXEL_PROGRAM_H

#include "exec/execution.h"
#include "pipeline/framebuffer.h"
#include "pipeline/geometry/link.h"

/* A fragment is one lane's work: its live samples in the low 16 bits, then 12 bits for its pixel
 * in the tile, then the sample that it shades if each has its own invocation. */
enum {
    FRAGMENT_SAMPLES = 0xffff,
    FRAGMENT_PIXEL_SHIFT = 16,
    FRAGMENT_PIXEL_MASK = 0xfff,
    FRAGMENT_SAMPLE_SHIFT = 28
};

/* The program's inputs. Those from PIXEL_X on are interpolated at the centre; a host call gives up
 * to four of them, named by the halves of detail[0] and detail[1], at the offset (x, y). */
enum {
    PIXEL_FRAGMENT,
    PIXEL_COVERAGE, /* the samples that the primitive covers, before any test */
    PIXEL_X,
    PIXEL_Y,
    PIXEL_Z,
    PIXEL_W,
    PIXEL_IS_FRONT,
    PIXEL_PRIMITIVE_ID,
    PIXEL_WORDS /* the vertex's words, then each blended target's stored words */
};

/* What the program writes to one target. Word w of version v is output `first_output` +
 * v * words + w, and what the target held is numbered likewise from `first_input`. */
typedef struct color_output {
    const format_info *format; /* NULL if the target is not written */
    weft_target_blend blend;
    bool is_blended;
    uint32_t words;
    uint32_t versions; /* one for each sample if one invocation blends with several; else 1 */
    uint32_t first_input, first_output;
    uint32_t written_bits[4];
} color_output;

/* All that the program is built from, and so its key. An absent output is NO_WORD. */
typedef struct pixel_recipe {
    const weft_shader *shader;
    vertex_layout layout;
    bool is_screen;           /* there is no vertex shader */
    bool is_fixed[MAX_PORTS]; /* and weft_bind_input has set this input */
    bool is_per_sample;
    bool alpha_to_coverage;
    uint32_t samples, sample_mask;
    uint32_t depth_output, stencil_output;
    uint32_t coverage_output; /* the last, and written only if samples can be dropped */
    color_output colors[WEFT_MAX_TARGETS];
} pixel_recipe;

typedef struct pixel_program {
    weft_program source;
    execution *running;
    pixel_recipe recipe;
    bool drops_samples;
} pixel_program;

/* Afterwards, whatever the result, `running` is to be ended. */
weft_status weft_pixel_program_begin(pixel_program *program, const weft_draw_desc *desc,
                                     const framebuffer *frame, const vertex_layout *layout,
                                     execution_host host, weft_error *error);

/* The samples that the draw may write. */
static inline uint32_t sample_mask_of(const weft_draw_desc *desc, const framebuffer *frame) {
    return ~desc->blend.unwritten_samples & ((1u << frame->samples) - 1);
}

#endif
