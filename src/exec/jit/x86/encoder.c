#include "exec/jit/x86/encoder.h"

static ZydisEncoderRequest request_for(ZydisMnemonic name) {
    return (ZydisEncoderRequest){.machine_mode = ZYDIS_MACHINE_MODE_LONG_64, .mnemonic = name};
}

static void add_operand(ZydisEncoderRequest *request, x86_operand given) {
    ZydisEncoderOperand *added = &request->operands[request->operand_count++];
    if (given.kind == X86_REGISTER) {
        added->type = ZYDIS_OPERAND_TYPE_REGISTER;
        added->reg.value = given.name;
    } else if (given.kind == X86_MEMORY) {
        added->type = ZYDIS_OPERAND_TYPE_MEMORY;
        added->mem.base = given.name;
        added->mem.displacement = given.number;
        added->mem.size = given.bytes;
    } else {
        added->type = ZYDIS_OPERAND_TYPE_IMMEDIATE;
        added->imm.s = given.number;
    }
}

static void encode(emitter *out, const ZydisEncoderRequest *request) {
    uint8_t bytes[ZYDIS_MAX_INSTRUCTION_LENGTH];
    ZyanUSize size = sizeof bytes;
    if (ZYAN_SUCCESS(ZydisEncoderEncodeInstruction(request, bytes, &size)))
        weft_buffer_append(&out->code, bytes, size);
    else
        out->has_failed = true;
}

void weft_x86_encode(emitter *out, ZydisMnemonic name, const x86_operand *operands, size_t count) {
    ZydisEncoderRequest request = request_for(name);
    for (size_t i = 0; i < count; i++)
        add_operand(&request, operands[i]);
    if (name == ZYDIS_MNEMONIC_VBLENDVPS)
        request.operands[3].reg.is4 = true; /* Its mask register goes in the immediate byte. */
    encode(out, &request);
}

void weft_x86_encode_vector(emitter *out, ZydisMnemonic name, const x86_operand *operands,
                            size_t count) {
    ZydisEncoderRequest request = request_for(name);
    request.allowed_encodings =
        is_avx512(out) ? ZYDIS_ENCODABLE_ENCODING_EVEX : ZYDIS_ENCODABLE_ENCODING_VEX;
    for (size_t i = 0; i < count; i++) {
        add_operand(&request, operands[i]);
        if (i == 0 && is_avx512(out))
            add_operand(&request, REGISTER(K0));
    }
    encode(out, &request);
}

/* A jump's displacement is its last four bytes, and counts from its end. The jumps to an unbound
 * label are a list: the label holds the end of the latest, whose displacement holds the end of the
 * one before, and so on to 0. */
enum { DISPLACEMENT_BYTES = 4 };

void weft_x86_jump(emitter *out, ZydisMnemonic name, label *target) {
    ZydisEncoderRequest request = request_for(name);
    request.branch_type = ZYDIS_BRANCH_TYPE_NEAR;
    request.branch_width = ZYDIS_BRANCH_WIDTH_32;
    add_operand(&request, IMMEDIATE(0));
    encode(out, &request);
    if (out->has_failed || out->code.failed)
        return;
    uint32_t end = (uint32_t)out->code.size;
    weft_buffer_patch_u32(&out->code, end - DISPLACEMENT_BYTES,
                          target->offset - (target->is_bound ? end : 0));
    if (!target->is_bound)
        target->offset = end;
}

void weft_bind_label(emitter *out, label *here) {
    uint32_t offset = (uint32_t)out->code.size;
    for (uint32_t end = here->offset, earlier; end && !out->code.failed; end = earlier) {
        memcpy(&earlier, out->code.data + end - DISPLACEMENT_BYTES, sizeof earlier);
        weft_buffer_patch_u32(&out->code, end - DISPLACEMENT_BYTES, offset - end);
    }
    *here = (label){true, offset};
}
