/* Wave and quad operations.
 *
 * What a lane sees must not depend on how lanes were batched. So a wave holds consecutive threads
 * of one group, or one quad of pixels, or one invocation of any other stage; the rest of its lanes
 * are inactive. */
#include "ir/dxil/translator.h"

static uint32_t lanes_together(const dxil_translator *t) {
    const weft_shader *shader = t->state->shader;
    return shader->info.stage == WEFT_STAGE_PIXEL ? 4 : shader_group_size(shader);
}

static ir_call start_call(dxil_translator *t, wave_op op, scalar x) {
    ir_call call = {IR_SERVICE_WAVE, .op = op,
                    .wave = {(uint16_t)t->program->wave_size, (uint16_t)lanes_together(t)},
                    .arguments = {x.low, x.high}};
    if (t->state->shader->info.stage == WEFT_STAGE_PIXEL &&
        !(t->flow->function->attributes & DXIL_WAVES_INCLUDE_HELPERS))
        call.arguments[WAVE_ARGUMENT_COUNTS] = weft_lower_may_write(t->state);
    return call;
}

static scalar finish_call(dxil_translator *t, const ir_call *call) {
    ir_value results[IR_MAX_RESULTS];
    weft_ir_call(t->b, call, results);
    return (scalar){results[0], call->arguments[1] ? results[1] : IR_NONE};
}

static ir_value lane_index(dxil_translator *t) {
    ir_call call = start_call(t, WAVE_LANE_INDEX, (scalar){IR_NONE});
    return finish_call(t, &call).low;
}

/* Without a lane, from the first. */
static scalar read_lane(dxil_translator *t, scalar x, ir_value lane) {
    ir_call call = start_call(t, WAVE_READ, x);
    call.arguments[WAVE_ARGUMENT_LANES] = lane;
    return finish_call(t, &call);
}

/* Integers are combined in 64 bits, and halves as floats. With `has_mask`, the four arguments
 * after the first say which lanes count. */
static scalar combine(dxil_translator *t, wave_op op, wave_combiner combiner, const dxil_type *type,
                      scalar x, bool has_mask) {
    bool is_signed = combiner == WAVE_IMIN || combiner == WAVE_IMAX;
    if (dxil_is_integer(type))
        x = weft_dxil_extend(t, type, x, is_signed);
    else if (type->words == 1)
        x.low = weft_dxil_widen(t, type, x.low, true);
    ir_call call = start_call(t, op, x);
    call.wave.combiner = (uint8_t)combiner;
    for (uint32_t n = 0; has_mask && n < 4; n++)
        call.arguments[WAVE_ARGUMENT_LANES + n] = argument(t, 1 + n);
    x = finish_call(t, &call);
    return type->words == 2 ? x : (scalar){weft_dxil_narrow(t, type, x.low)};
}

static wave_combiner combiner_of(const dxil_translator *t, dxil_op op) {
    static const uint8_t of_floats[] = {WAVE_FADD, WAVE_FMUL, WAVE_FMIN, WAVE_FMAX};
    static const uint8_t of_signed[] = {WAVE_IADD, WAVE_IMUL, WAVE_IMIN, WAVE_IMAX};
    static const uint8_t of_unsigned[] = {WAVE_IADD, WAVE_IMUL, WAVE_UMIN, WAVE_UMAX};
    static const uint8_t of_multi_prefix[] = {WAVE_IADD, WAVE_AND, WAVE_OR, WAVE_XOR, WAVE_IMUL};
    bool is_float = dxil_is_float(argument_value(t, 0)->type);
    if (op == DXOP_WAVE_BIT)
        return WAVE_AND + literal_argument(t, 1);
    if (op != DXOP_MULTI_PREFIX_OP)
        return (is_float                 ? of_floats
                : literal_argument(t, 2) ? of_unsigned
                                         : of_signed)[literal_argument(t, 1)];
    wave_combiner combiner = of_multi_prefix[literal_argument(t, 5)];
    return !is_float ? combiner : combiner == WAVE_IMUL ? WAVE_FMUL : WAVE_FADD;
}

static ir_value vote(dxil_translator *t, wave_combiner combiner, ir_value mask) {
    return combine(t, WAVE_REDUCE, combiner, &(dxil_type){DXIL_I1, .words = 1}, (scalar){mask},
                   false)
        .low;
}

/* Each lane takes the value of the lane of its quad whose number differs in the bits of `flip`. A
 * group that is not whole quads does not line up with the IR's. */
static scalar across_quad(dxil_translator *t, scalar x, uint32_t flip) {
    if (lanes_together(t) % 4)
        return read_lane(t, x, ir_by_bits(t->b, IR_XOR, lane_index(t), flip));
    ir_value low = ir_quad(t->b, x.low, flip, 1 ^ flip, 2 ^ flip, 3 ^ flip);
    return (scalar){low,
                    x.high ? ir_quad(t->b, x.high, flip, 1 ^ flip, 2 ^ flip, 3 ^ flip) : IR_NONE};
}

static scalar read_in_quad(dxil_translator *t, scalar x, ir_value lane) {
    ir_builder *b = t->b;
    lane = ir_by_bits(b, IR_AND, lane, 3);
    if (lanes_together(t) % 4)
        return read_lane(t, x, ir_op2(b, IR_OR, lane, ir_by_bits(b, IR_AND, lane_index(t), ~3u)));
    scalar chosen = x;
    for (uint32_t n = 0; n < 4; n++) {
        ir_value low = ir_quad(b, x.low, n, n, n, n);
        scalar from = {low, x.high ? ir_quad(b, x.high, n, n, n, n) : IR_NONE};
        chosen = weft_ir_pair_select(b, ir_by_bits(b, IR_IEQ, lane, n), from, chosen);
    }
    return chosen;
}

static ir_value quad_vote(dxil_translator *t, ir_op op, ir_value mask) {
    for (uint32_t flip = 1; flip <= 2; flip++)
        mask = ir_op2(t->b, op, mask, across_quad(t, (scalar){mask}, flip).low);
    return mask;
}

static scalar compute(dxil_translator *t, dxil_op op, const dxil_type *type, scalar x) {
    switch (op) {
    case DXOP_ANY_TRUE:
    case DXOP_ALL_TRUE:
        return (scalar){vote(t, op == DXOP_ANY_TRUE ? WAVE_OR : WAVE_AND, x.low)};
    case DXOP_ALL_EQUAL:
        return (scalar){
            vote(t, WAVE_AND,
                 weft_dxil_compare(t, type, dxil_is_float(type) ? DXIL_IF_EQUAL : DXIL_EQ, x,
                                   read_lane(t, x, IR_NONE)))};
    case DXOP_READ_LANE:
    case DXOP_READ_FIRST_LANE:
        return read_lane(t, x, op == DXOP_READ_LANE ? argument(t, 1) : IR_NONE);
    case DXOP_QUAD_READ_LANE:
        return read_in_quad(t, x, argument(t, 1));
    case DXOP_QUAD_OP:
        return across_quad(t, x, 1 + literal_argument(t, 1));
    case DXOP_QUAD_VOTE:
        return (scalar){quad_vote(t, literal_argument(t, 1) ? IR_AND : IR_OR, x.low)};
    case DXOP_ALL_BIT_COUNT:
    case DXOP_PREFIX_BIT_COUNT:
    case DXOP_MULTI_PREFIX_BIT_COUNT:
        return combine(t, op == DXOP_ALL_BIT_COUNT ? WAVE_REDUCE : WAVE_PREFIX, WAVE_IADD,
                       result_type(t), (scalar){weft_dxil_widen(t, type, x.low, false)},
                       op == DXOP_MULTI_PREFIX_BIT_COUNT);
    default:
        return combine(t, op == DXOP_WAVE_OP || op == DXOP_WAVE_BIT ? WAVE_REDUCE : WAVE_PREFIX,
                       combiner_of(t, op), type, x, op == DXOP_MULTI_PREFIX_OP);
    }
}

void weft_dxil_lower_wave(dxil_translator *t, dxil_op op) {
    if (op == DXOP_LANE_COUNT) {
        give_word(t, ir_bits(t->b, t->program->wave_size));
    } else if (op == DXOP_LANE_INDEX) {
        give_word(t, lane_index(t));
    } else if (op == DXOP_IS_FIRST_LANE) {
        ir_value lane = lane_index(t);
        give_word(t, ir_op2(t->b, IR_IEQ, lane, read_lane(t, (scalar){lane}, IR_NONE).low));
    } else if (op == DXOP_BALLOT || op == DXOP_MATCH) {
        ir_call call =
            start_call(t, op == DXOP_BALLOT ? WAVE_BALLOT : WAVE_MATCH, weft_dxil_operand(t, 1));
        ir_value words[IR_MAX_RESULTS];
        weft_ir_call(t->b, &call, words);
        weft_dxil_give(t, words);
    } else {
        give_scalar(t, compute(t, op, argument_value(t, 0)->type, weft_dxil_operand(t, 1)));
    }
}
