/* The functions that DXIL has as operations, and that fxc builds from others. */
#ifndef WEFT_IR_DXIL_TRIGONOMETRY_H
#define WEFT_IR_DXIL_TRIGONOMETRY_H

#include "ir/builder.h"

ir_value weft_ir_tan(ir_builder *b, ir_value x);
ir_value weft_ir_asin(ir_builder *b, ir_value x);
ir_value weft_ir_acos(ir_builder *b, ir_value x);
ir_value weft_ir_atan(ir_builder *b, ir_value x);
ir_value weft_ir_sinh(ir_builder *b, ir_value x);
ir_value weft_ir_cosh(ir_builder *b, ir_value x);
ir_value weft_ir_tanh(ir_builder *b, ir_value x);

#endif
