/* Stores, atomics and counters, and the loads from g# and from typed u#. */
#include "ir/sm4/translator.h"

static const uint8_t atomic_ops[SM4_OPCODE_COUNT] = {
#define BOTH_FORMS(name, op) [SM4_OP_ATOMIC_##name] = op, [SM4_OP_IMM_ATOMIC_##name] = op
    BOTH_FORMS(AND, ATOMIC_AND),
    BOTH_FORMS(OR, ATOMIC_OR),
    BOTH_FORMS(XOR, ATOMIC_XOR),
    BOTH_FORMS(IADD, ATOMIC_ADD),
    BOTH_FORMS(IMIN, ATOMIC_IMIN),
    BOTH_FORMS(IMAX, ATOMIC_IMAX),
    BOTH_FORMS(UMIN, ATOMIC_UMIN),
    BOTH_FORMS(UMAX, ATOMIC_UMAX),
#undef BOTH_FORMS
    [SM4_OP_ATOMIC_CMP_STORE] = ATOMIC_COMPARE_EXCHANGE,
    [SM4_OP_IMM_ATOMIC_CMP_EXCH] = ATOMIC_COMPARE_EXCHANGE,
    [SM4_OP_IMM_ATOMIC_EXCH] = ATOMIC_EXCHANGE,
};

/* A call being put together, and the memory that it is for. */
typedef struct memory_call {
    ir_call call;
    sm4_dimension dimension;
    bool is_shared, is_typed;
} memory_call;

static memory_call start_call(sm4_translator *t, const sm4_resource *memory) {
    const sm4_operand *operand = memory->operand;
    memory_call m = {.dimension = memory->dimension,
                     .is_shared = operand->type == SM4_REG_SHARED,
                     .is_typed = memory->dimension < SM4_DIM_RAW};
    const sm4_instruction *declaration = sm4_declaration_of(&t->symbols, operand);
    if (m.is_shared && declaration) { /* A valid shader has declared its g#. */
        m.call.slot = t->shared_words[operand->index[0].offset];
        m.call.shared.elements = m.dimension == SM4_DIM_RAW ? 1 : declaration->words[1];
        m.call.shared.element_words = declaration->words[0] / 4;
    } else {
        m.call.range = weft_sm4_range(t, operand, &m.call.arguments[ARGUMENT_SLOT]);
    }
    return m;
}

/* The address starts at operand `n`. A structure's offset is the next operand, but for an atomic
 * it is the address's second component. */
static void read_address(sm4_translator *t, memory_call *m, uint32_t n, bool is_atomic) {
    ir_value *arguments = m->call.arguments, address[4];
    if (m->is_typed) {
        address_form form = sm4_address_form(m->dimension);
        weft_sm4_read(t, n, (1u << (form.coordinates + form.is_array)) - 1, address);
        memcpy(arguments, address, form.coordinates * sizeof *address);
        if (form.is_array)
            arguments[2] = address[form.coordinates];
    } else if (m->dimension == SM4_DIM_RAW) {
        arguments[ARGUMENT_OFFSET] = weft_sm4_scalar(t, n);
    } else {
        weft_sm4_read(t, n, is_atomic ? MASK_XY : MASK_X, address);
        arguments[ARGUMENT_ELEMENT] = address[0];
        arguments[ARGUMENT_OFFSET] = is_atomic ? address[1] : weft_sm4_scalar(t, n + 1);
    }
}

static void lower_load(sm4_translator *t, const sm4_resource *memory) {
    bool has_status = weft_sm4_opcodes[t->instruction->opcode].flags & SM4_FEEDBACK;
    memory_call m = start_call(t, memory);
    m.call.service = m.is_shared ? IR_SERVICE_SHARED_LOAD : IR_SERVICE_TYPED_LOAD;
    read_address(t, &m, 1 + has_status, false);
    ir_value loaded[IR_MAX_RESULTS];
    weft_ir_call(t->b, &m.call, loaded);
    weft_sm4_write_loaded(t, memory->operand, memory->type, loaded);
}

static void lower_store(sm4_translator *t, const sm4_resource *memory) {
    memory_call m = start_call(t, memory);
    m.call.service = m.is_shared  ? IR_SERVICE_SHARED_STORE
                     : m.is_typed ? IR_SERVICE_TYPED_STORE
                                  : IR_SERVICE_UAV_STORE;
    read_address(t, &m, 1, false);
    weft_sm4_read(t, t->instruction->operand_count - 1,
                  m.is_typed ? MASK_XYZW : memory->operand->mask,
                  &m.call.arguments[ARGUMENT_VALUE]);
    weft_ir_call(t->b, &m.call, NULL);
}

static void lower_atomic(sm4_translator *t, const sm4_resource *memory) {
    const sm4_instruction *instruction = t->instruction;
    bool gives_old = memory->operand != instruction->operands;
    uint32_t last = instruction->operand_count - 1;
    memory_call m = start_call(t, memory);
    if (last == 1) { /* A counter has no address or value. */
        m.call.service = IR_SERVICE_COUNTER;
        m.call.op =
            instruction->opcode == SM4_OP_IMM_ATOMIC_ALLOC ? COUNTER_ALLOCATE : COUNTER_CONSUME;
    } else {
        m.call.service = m.is_shared  ? IR_SERVICE_SHARED_ATOMIC
                         : m.is_typed ? IR_SERVICE_TYPED_ATOMIC
                                      : IR_SERVICE_UAV_ATOMIC;
        m.call.op = atomic_ops[instruction->opcode];
        read_address(t, &m, 1 + gives_old, true);
        m.call.arguments[ARGUMENT_VALUE] = weft_sm4_scalar(t, last);
        if (atomic_ops[instruction->opcode] == ATOMIC_COMPARE_EXCHANGE)
            m.call.arguments[ARGUMENT_EXPECTED] = weft_sm4_scalar(t, last - 1);
    }
    ir_value old[IR_MAX_RESULTS];
    weft_ir_call(t->b, &m.call, old);
    if (gives_old)
        weft_sm4_write(t, weft_sm4_result_type(t), (ir_value[4]){old[0], old[0], old[0], old[0]});
}

void weft_sm4_lower_memory(sm4_translator *t, const sm4_resource *memory) {
    sm4_opcode opcode = t->instruction->opcode;
    if (sm4_operand_letter(opcode, (uint32_t)(memory->operand - t->instruction->operands)) == 'm') {
        lower_load(t, memory);
        return;
    }
    /* Helpers and discarded pixels change no memory (R1, R2). */
    bool is_guarded = t->state->shader->info.stage == WEFT_STAGE_PIXEL;
    if (is_guarded)
        weft_ir_if(t->b, weft_lower_may_write(t->state));
    if (sm4_is_store(opcode))
        lower_store(t, memory);
    else
        lower_atomic(t, memory);
    if (is_guarded)
        weft_ir_end(t->b);
}
