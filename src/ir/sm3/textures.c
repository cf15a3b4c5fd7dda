/* The texture instructions: texld and its kin, and the many of ps_1_x. */
#include "ir/sm3/machine.h"

enum { X, Y, Z, W };

/* The bound texture's own shape decides how many coordinates count, whatever was declared, so
 * all three are given. */
static ir_call fetch_at(const sm3_instruction *instruction, weft_fetch_op op, ir_vector address) {
    uint8_t slot = (uint8_t)sm3_sampler_slot(instruction);
    return (ir_call){
        .service = IR_SERVICE_FETCH,
        .fetch = {.op = (uint8_t)op,
                  .is_direct3d9 = true,
                  .texture = ir_one_slot(0, slot),
                  .sampler = ir_one_slot(0, slot)},
        .arguments = {address.c[X], address.c[Y], address.c[Z]},
    };
}

static ir_vector make_fetch(sm3_machine *m, const sm3_instruction *instruction,
                            const ir_call *call) {
    uint32_t packed = sm3_is(m->program, PS_1) ? SM3_XYZW : instruction->sources[1].swizzle;
    uint8_t swizzle[4];
    ir_vector texel, result;
    weft_ir_call(m->b, call, texel.c);
    for (uint32_t c = 0; c < 4; c++) {
        swizzle[c] = (uint8_t)sm3_swizzle_component(packed, c);
        result.c[c] = texel.c[swizzle[c]];
    }
    const lowering_observer *observer = m->common->host->observer;
    if (observer && observer->fetched)
        observer->fetched(observer->user, m->b, call, swizzle, instruction->destination.mask);
    return result;
}

static ir_vector sample(sm3_machine *m, const sm3_instruction *instruction, ir_vector address) {
    ir_call call = fetch_at(instruction, WEFT_FETCH_SAMPLE, address);
    return make_fetch(m, instruction, &call);
}

static ir_vector divide_by_w(sm3_machine *m, ir_vector address) {
    for (uint32_t c = 0; c < 3; c++)
        address.c[c] = ir_op2(m->b, IR_FDIV, address.c[c], address.c[W]);
    return address;
}

/* With a bias or a LOD in w. */
static ir_vector sample_with(sm3_machine *m, const sm3_instruction *instruction, weft_fetch_op op,
                             ir_vector address) {
    ir_call call = fetch_at(instruction, op, address);
    call.arguments[FETCH_SCALAR] = address.c[W];
    return make_fetch(m, instruction, &call);
}

static ir_vector sample_gradients(sm3_machine *m, const sm3_instruction *instruction,
                                  const ir_vector sources[SM3_MAX_SOURCES]) {
    ir_call call = fetch_at(instruction, WEFT_FETCH_SAMPLE_D, sources[0]);
    for (uint32_t c = 0; c < 3; c++) {
        call.arguments[FETCH_DDX + c] = sources[2].c[c];
        call.arguments[FETCH_DDY + c] = sources[3].c[c];
    }
    return make_fetch(m, instruction, &call);
}

/* The operand of texkill and texdepth is encoded as a destination, but read. */
static ir_vector read_destination(sm3_machine *m, const sm3_instruction *instruction) {
    sm3_operand source = instruction->destination;
    source.swizzle = SM3_XYZW;
    return source.file == SM3_T ? weft_sm3_read_input(m, SM3_T, source.index)
                                : weft_sm3_read(m, &source);
}

/* texkill discards if a component in its mask is below zero; ps_1_x never tests w (N6). */
static void discard_negative(sm3_machine *m, const sm3_instruction *instruction) {
    ir_builder *b = m->b;
    ir_vector tested = read_destination(m, instruction);
    ir_vector allowed = instruction->is_predicated ? weft_sm3_read(m, &instruction->predicate)
                                                   : ir_splat(ir_bits(b, UINT32_MAX));
    const uint32_t xyz = 0x7;
    uint32_t mask = instruction->destination.mask & (sm3_is(m->program, PS_1) ? xyz : SM3_ALL);
    ir_value killed = ir_bits(b, 0);
    for (uint32_t c = 0; c < 4; c++)
        if (mask >> c & 1) {
            ir_value is_negative = ir_op2(b, IR_FLT, tested.c[c], ir_float(b, 0));
            killed = ir_op2(b, IR_OR, killed, ir_op2(b, IR_AND, is_negative, allowed.c[c]));
        }
    weft_lower_discard(m->common, killed);
}

static void write_depth(sm3_machine *m, ir_value z, ir_value w) {
    static const sm3_instruction move = {.op = SM3_OP_MOV,
                                         .result_modifiers = SM3_SATURATE,
                                         .destination = {.file = SM3_ODEPTH, .mask = 1}};
    weft_sm3_write(m, &move, ir_splat(weft_sm3_project(m->b, z, w)));
}

/* The coordinates of the instruction's stage, or of one `back` before it. */
static ir_vector coordinates(sm3_machine *m, const sm3_instruction *instruction, uint32_t back) {
    return weft_sm3_read_input(m, SM3_T, instruction->destination.index - back);
}

/* Where tex, texbem and texbeml look, before any bump (N13). */
static ir_vector lookup_coordinates(sm3_machine *m, const sm3_instruction *instruction) {
    ir_vector address = coordinates(m, instruction, 0);
    bool is_projected = m->common->host->projected_stages >> instruction->destination.index & 1;
    return is_projected ? divide_by_w(m, address) : address;
}

/* A stage has eight words: the matrix (00, 01, 10, 11), then these two. */
enum { LUMINANCE_SCALE = 4, LUMINANCE_OFFSET };

static ir_value bump_state(sm3_machine *m, const sm3_instruction *instruction, uint32_t word) {
    return ir_buffer(m->b, WEFT_SLOT_BUMP, 8u * instruction->destination.index + word);
}

static ir_vector bump(sm3_machine *m, const sm3_instruction *instruction, ir_vector address,
                      ir_vector slope) {
    for (uint32_t c = 0; c < 2; c++)
        for (uint32_t row = 0; row < 2; row++)
            address.c[c] = weft_sm3_multiply_add(m->b, bump_state(m, instruction, 2 * row + c),
                                                 slope.c[row], address.c[c]);
    return address;
}

static ir_vector sample_bumped(sm3_machine *m, const sm3_instruction *instruction,
                               ir_vector slope) {
    ir_vector address = bump(m, instruction, lookup_coordinates(m, instruction), slope);
    ir_vector result = sample(m, instruction, address);
    if (instruction->op == SM3_OP_TEXBEM)
        return result;
    ir_value luminance =
        weft_sm3_multiply_add(m->b, slope.c[Z], bump_state(m, instruction, LUMINANCE_SCALE),
                              bump_state(m, instruction, LUMINANCE_OFFSET));
    for (uint32_t c = 0; c < 4; c++)
        result.c[c] = weft_sm3_multiply(m->b, result.c[c], luminance);
    return result;
}

/* The product of a texture matrix, filled out from (0, 0, 0, 1). Each pad before this
 * instruction has left its row's part in its own t#. */
static ir_vector matrix_product(sm3_machine *m, const sm3_instruction *instruction, ir_vector v,
                                uint32_t rows) {
    ir_vector result = ir_splat(ir_float(m->b, 0));
    result.c[W] = ir_float(m->b, 1);
    for (uint32_t back = 1; back < rows; back++) {
        sm3_operand pad = {.file = SM3_T,
                           .index = (uint16_t)(instruction->destination.index - back)};
        result.c[rows - 1 - back] = weft_sm3_read(m, &pad).c[X];
    }
    result.c[rows - 1] = weft_sm3_dot(m->b, coordinates(m, instruction, 0), v, 3);
    return result;
}

/* Samples at 2 N (N.E) / (N.N) - E. */
static ir_vector sample_reflection(sm3_machine *m, const sm3_instruction *instruction,
                                   const ir_vector sources[SM3_MAX_SOURCES]) {
    ir_builder *b = m->b;
    ir_vector normal = matrix_product(m, instruction, sources[0], 3), eye = sources[1];
    for (uint32_t c = 0; c < 3 && instruction->op == SM3_OP_TEXM3X3VSPEC; c++)
        eye.c[c] = coordinates(m, instruction, 2 - c).c[W];
    ir_value ratio =
        ir_op2(b, IR_FDIV, weft_sm3_dot(b, normal, eye, 3), weft_sm3_dot(b, normal, normal, 3));
    ir_value scale = ir_op2(b, IR_FADD, ratio, ratio);
    for (uint32_t c = 0; c < 3; c++)
        eye.c[c] = weft_sm3_multiply_add(b, normal.c[c], scale, weft_ir_negate(b, eye.c[c]));
    return sample(m, instruction, eye);
}

static ir_vector coordinates_as_colour(sm3_machine *m, const sm3_instruction *instruction) {
    ir_vector result = coordinates(m, instruction, 0);
    for (uint32_t c = 0; c < 4; c++)
        result.c[c] = c == W ? ir_float(m->b, 1) : weft_ir_saturate(m->b, result.c[c]);
    return result;
}

static ir_vector result_of(sm3_machine *m, const sm3_instruction *instruction,
                           const ir_vector sources[SM3_MAX_SOURCES]) {
    ir_vector v = sources[0];
    switch (instruction->op) {
    case SM3_OP_TEXLD:
    case SM3_OP_TEXLD_1:
    case SM3_OP_TEXREG2RGB:
        return sample(m, instruction, v);
    case SM3_OP_TEXLDP:
        return sample(m, instruction, divide_by_w(m, v));
    case SM3_OP_TEXLDB:
        return sample_with(m, instruction, WEFT_FETCH_SAMPLE_B, v);
    case SM3_OP_TEXLDL:
        return sample_with(m, instruction, WEFT_FETCH_SAMPLE_L, v);
    case SM3_OP_TEXLDD:
        return sample_gradients(m, instruction, sources);
    case SM3_OP_TEX:
        return sample(m, instruction, lookup_coordinates(m, instruction));
    case SM3_OP_TEXCOORD:
        return coordinates_as_colour(m, instruction);
    case SM3_OP_TEXREG2AR:
        return sample(m, instruction, (ir_vector){{v.c[W], v.c[X], ir_float(m->b, 0)}});
    case SM3_OP_TEXREG2GB:
        return sample(m, instruction, (ir_vector){{v.c[Y], v.c[Z], ir_float(m->b, 0)}});
    case SM3_OP_TEXBEM:
    case SM3_OP_TEXBEML:
        return sample_bumped(m, instruction, v);
    case SM3_OP_BEM:
        return bump(m, instruction, (ir_vector){{v.c[X], v.c[Y]}}, sources[1]);
    case SM3_OP_TEXDP3:
    case SM3_OP_TEXM3X2PAD:
    case SM3_OP_TEXM3X3PAD:
        return ir_splat(matrix_product(m, instruction, v, 1).c[X]);
    case SM3_OP_TEXDP3TEX:
        return sample(m, instruction, matrix_product(m, instruction, v, 1));
    case SM3_OP_TEXM3X2TEX:
        return sample(m, instruction, matrix_product(m, instruction, v, 2));
    case SM3_OP_TEXM3X3TEX:
        return sample(m, instruction, matrix_product(m, instruction, v, 3));
    case SM3_OP_TEXM3X3:
        return matrix_product(m, instruction, v, 3);
    case SM3_OP_TEXM3X3SPEC:
    case SM3_OP_TEXM3X3VSPEC:
        return sample_reflection(m, instruction, sources);
    default:
        return weft_sm3_calculate(m, instruction, sources);
    }
}

void weft_sm3_execute(sm3_machine *m, const sm3_instruction *instruction,
                      const ir_vector sources[SM3_MAX_SOURCES]) {
    if (instruction->op == SM3_OP_TEXKILL) {
        discard_negative(m, instruction);
    } else if (instruction->op == SM3_OP_TEXDEPTH || instruction->op == SM3_OP_TEXM3X2DEPTH) {
        ir_vector zw = instruction->op == SM3_OP_TEXDEPTH
                           ? read_destination(m, instruction)
                           : matrix_product(m, instruction, sources[0], 2);
        write_depth(m, zw.c[X], zw.c[Y]);
    } else {
        weft_sm3_write(m, instruction, result_of(m, instruction, sources));
    }
}
