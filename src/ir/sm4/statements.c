/* Hands each statement to the part that lowers it, and lowers those that speak to the pipeline. */
#include "ir/sm4/translator.h"

static void lower_evaluation(sm4_translator *t) {
    input_location where = {.kind = AT_CENTROID};
    ir_value values[4];
    if (t->instruction->opcode == SM4_OP_EVAL_SAMPLE_INDEX) {
        where = (input_location){.kind = AT_SAMPLE, .sample = weft_sm4_scalar(t, 2)};
    } else if (t->instruction->opcode == SM4_OP_EVAL_SNAPPED) {
        weft_sm4_read(t, 2, MASK_XY, values);
        where = weft_lower_snapped_location(t->b, values[0], values[1]);
    }
    weft_sm4_read_at(t, 1, sm4_written(t, 0), &where, values);
    weft_sm4_write(t, WEFT_TYPE_FLOAT, values);
}

static void lower_topology(sm4_translator *t, bool emits, bool cuts) {
    uint32_t stream = t->instruction->operand_count ? t->instruction->operands->index[0].offset : 0;
    weft_lower_emit(t->state, stream, emits, cuts);
}

void weft_sm4_lower_statement(sm4_translator *t) {
    const char *layout = weft_sm4_opcodes[t->instruction->opcode].layout;
    switch (t->instruction->opcode) {
    case SM4_OP_NOP:
    case SM4_OP_SYNC:  /* A group runs in lockstep, so its threads never need to wait. */
    case SM4_OP_ABORT: /* Only Direct3D's debug layer acts on these two. */
    case SM4_OP_DEBUG_BREAK:
        break;
    case SM4_OP_DISCARD:
        weft_lower_discard(t->state, weft_sm4_condition(t));
        break;
    case SM4_OP_EVAL_CENTROID:
    case SM4_OP_EVAL_SAMPLE_INDEX:
    case SM4_OP_EVAL_SNAPPED:
        lower_evaluation(t);
        break;
    case SM4_OP_EMIT:
    case SM4_OP_EMIT_STREAM:
        lower_topology(t, true, false);
        break;
    case SM4_OP_CUT:
    case SM4_OP_CUT_STREAM:
        lower_topology(t, false, true);
        break;
    case SM4_OP_EMIT_THEN_CUT:
    case SM4_OP_EMIT_THEN_CUT_STREAM:
        lower_topology(t, true, true);
        break;
    default:
        if (strpbrk(layout, "tmM"))
            weft_sm4_lower_access(t);
        else if (strpbrk(layout, "dD"))
            weft_sm4_lower_double(t);
        else
            weft_sm4_lower_arithmetic(t);
    }
}
