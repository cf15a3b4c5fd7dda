/* What lowering the shader families has in common. */
#ifndef WEFT_IR_LOWERING_H
#define WEFT_IR_LOWERING_H

#include "ir/lower.h"

typedef struct lowering {
    const weft_shader *shader;
    const shader_host *host;
    ir_builder *b;
    ir_scope whole_shader; /* leaving it ends the invocation, keeping its outputs */
    ir_variable outputs;   /* component c of output port p is outputs + 4 * p + c */
    ir_variable discarded;
    bool can_discard;
    uint32_t sample_positions; /* a table, plus 1; 0 until it is needed */
} lowering;

/* Each is called inside `whole_shader`, with a valid shader, and closes the scopes it opens. */
weft_status weft_lower_sm3(lowering *state, weft_error *error);
weft_status weft_lower_sm4(lowering *state, weft_error *error);
weft_status weft_lower_dxil(lowering *state, weft_error *error);

/* The lanes of `mask` lose their outputs, but run on while their quad needs them (R2). */
void weft_lower_discard(lowering *state, ir_value mask);

/* A mask of the lanes whose writes to memory count: neither helpers nor discarded. */
ir_value weft_lower_may_write(lowering *state);

void weft_lower_read_outputs(lowering *state, port_values *outputs);

/* Emits a geometry shader's vertex, ends its strip, or both. */
void weft_lower_emit(lowering *state, uint32_t stream, bool emits, bool cuts);

/* The rasterizer's samples, and where one is, in pixels from the centre. */
uint32_t weft_lower_sample_count(const lowering *state);
void weft_lower_sample_position(lowering *state, ir_value index, ir_value position[4]);

/* Where eval_snapped looks, given its offsets. */
input_location weft_lower_snapped_location(ir_builder *b, ir_value x, ir_value y);

/* How a shape is addressed: its coordinates, then a slice if it is an array. */
typedef struct address_form {
    uint8_t coordinates;
    bool is_array;
} address_form;

address_form weft_address_form(weft_shape shape);

#endif
