/* Blending, as part of the pixel program (D3D11.3 §17.1 to §17.7). */
#ifndef WEFT_PIPELINE_PIXEL_BLEND_H
#define WEFT_PIPELINE_PIXEL_BLEND_H

#include <weft/draw.h>

#include "format/format.h"
#include "ir/builder.h"

enum { ALL_CHANNELS = 15 };

/* Bit 0 for red. */
static inline uint32_t written_channels(const weft_target_blend *blend) {
    return ~blend->unwritten_channels & ALL_CHANNELS;
}

bool weft_blend_has_equation(const weft_target_blend *blend);
/* By an equation or a logic operation. */
bool weft_blend_is_on(const weft_target_blend *blend);
bool weft_blend_is_dual_source(const weft_target_blend *blend);

/* Four floats each, or integers for a logic operation; none of them IR_NONE. */
typedef struct blend_operands {
    ir_value source[4], second_source[4], constant[4], destination[4];
} blend_operands;

void weft_ir_blend(ir_builder *b, const weft_target_blend *blend, const format_info *format,
                   const blend_operands *operands, ir_value result[4]);

#endif
