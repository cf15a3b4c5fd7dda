/* From a shader to IR. The pipeline builds the code that makes the inputs, has the shader
 * lowered after it, and builds the code that consumes the outputs, so that all three are
 * optimized and compiled as one. */
#ifndef WEFT_IR_LOWER_H
#define WEFT_IR_LOWER_H

#include "ir/builder.h"
#include "shader/shader.h"

/* Where eval_centroid, eval_sample_index and eval_snapped look. */
typedef struct input_location {
    enum { AT_CENTROID, AT_SAMPLE, AT_OFFSET } kind;
    ir_value sample;
    ir_value offset[2]; /* integers, -8 to 7, in 1/16 pixel from the centre */
} input_location;

/* Each output port's components, IR_NONE outside its mask. */
typedef ir_value port_values[WEFT_MAX_PORTS][4];

/* Watches lowering, to add calls that report what happens when the program runs. */
typedef struct lowering_observer {
    void *user;
    /* Before each instruction that is not a declaration, where the lanes that reach it do. */
    void (*instruction)(void *user, ir_builder *b, uint32_t index);
    /* After a fetch: `swizzle` is the resource's, `mask` the destination's. */
    void (*fetched)(void *user, ir_builder *b, const ir_call *call, const uint8_t swizzle[4],
                    uint32_t mask);
    /* After a write to the register `name`, such as "r3"; IR_NONE outside the write mask. */
    void (*wrote)(void *user, ir_builder *b, const char *name, weft_type type,
                  const ir_value values[4]);
} lowering_observer;

/* What the pipeline gives the shader. */
typedef struct shader_host {
    void *user;
    /* A component of input port `port`. `vertex` is 0 outside geometry shaders. It is asked
     * outside the shader's own control flow. */
    ir_value (*input)(void *user, ir_builder *b, uint32_t port, uint32_t vertex,
                      uint32_t component);
    /* The same somewhere else in the pixel. NULL: the input is the same all over it. */
    ir_value (*input_at)(void *user, ir_builder *b, uint32_t port, uint32_t component,
                         const input_location *where);
    /* Hull and domain shaders: the components of `port` at control point `index`, which need not be
     * a constant, in any scope. Those outside the port's mask, or of no control point, are zero.
     * `is_output` reads what the control point phase wrote to an output port. `input` gives the
     * rest: the system values with registers of their own, and a domain shader's patch constants.
     */
    void (*control_point)(void *user, ir_builder *b, bool is_output, uint32_t port, ir_value index,
                          ir_value values[4]);
    /* Which part of a hull shader to lower: all that makes the patch constants, as one invocation
     * for each patch, or else the control point phase. */
    bool is_patch_constant_phase;
    /* Geometry shaders. */
    void (*emit)(void *user, ir_builder *b, uint32_t stream, port_values *outputs);
    void (*cut)(void *user, ir_builder *b, uint32_t stream);
    /* A mask of the lanes that run only to give derivatives; IR_NONE if there are none. */
    ir_value helpers;
    ir_value skipped;      /* a mask of the lanes that leave the shader at once; may be IR_NONE */
    uint32_t sample_count; /* the rasterizer's; 0 means 1 */
    uint32_t projected_stages;         /* ps_1_0 to ps_1_3: a bit for each that divides by w */
    const lowering_observer *observer; /* may be NULL */
} shader_host;

/* What the shader gives back. */
typedef struct shader_results {
    port_values outputs;
    /* The same outputs by target. What no port has is 0, or 1 for alpha, as in a texture. */
    ir_value colors[WEFT_MAX_TARGETS][4];
    ir_value discarded; /* a mask; IR_NONE if the shader cannot discard */
} shader_results;

/* Refuses, by name, a shader that is valid but cannot be run. */
weft_status weft_lower(const weft_shader *shader, const shader_host *host, ir_builder *b,
                       shader_results *results, weft_error *error);

#endif
