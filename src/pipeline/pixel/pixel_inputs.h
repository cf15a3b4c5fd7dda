/* The start of a pixel program: the value of each of the shader's inputs. */
#ifndef WEFT_PIPELINE_PIXEL_PIXEL_INPUTS_H
#define WEFT_PIPELINE_PIXEL_PIXEL_INPUTS_H

#include "pipeline/pixel/pixel_program.h"

typedef struct pixel_inputs {
    const pixel_key *key;
    port_values values; /* where each input's declaration says to take it */
} pixel_inputs;

/* Whether reading this input gives each sample its own invocation. */
bool weft_input_is_per_sample(const weft_port *input);

/* Fills in `values`, and gives the host that serves them to the shader. */
shader_host weft_build_pixel_inputs(pixel_inputs *inputs, ir_builder *b);

#endif
