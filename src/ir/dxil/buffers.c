/* Constant buffers, raw and structured buffers, and whatever writes to a u#. */
#include "ir/dxil/translator.h"

/* A place in raw or structured memory; raw memory has no element. */
typedef struct byte_address {
    ir_value element, offset;
} byte_address;

static bool is_typed(const dxil_translator *t) {
    dxil_shape shape = argument_range(t, 0)->shape;
    return shape != DXIL_RAW_BUFFER && shape != DXIL_STRUCTURED_BUFFER;
}

static byte_address take_address(dxil_translator *t, uint32_t first) {
    const dxil_range *range = argument_range(t, 0);
    ir_value index = argument(t, first), offset = argument(t, first + 1);
    if (range->shape == DXIL_RAW_BUFFER)
        return (byte_address){IR_NONE, index};
    if (!range->narrow_stride)
        return (byte_address){index, offset};
    /* An index beyond every buffer must not wrap round into this one. */
    index = ir_by_bits(t->b, IR_UMIN, index, WEFT_MAX_BUFFER_BYTES / range->narrow_stride + 1);
    index = ir_by_bits(t->b, IR_IMUL, index, range->narrow_stride);
    return (byte_address){IR_NONE, ir_op2(t->b, IR_IADD, index, offset)};
}

static byte_address moved(ir_builder *b, byte_address address, uint32_t bytes) {
    return (byte_address){address.element, ir_by_bits(b, IR_IADD, address.offset, bytes)};
}

static ir_value half_of(ir_builder *b, const ir_value *words, uint32_t n) {
    return n % 2 ? ir_by_bits(b, IR_SHR, words[n / 2], 16)
                 : ir_by_bits(b, IR_AND, words[n / 2], 0xffff);
}

/* Element `n` of memory that holds `type`, as the words of a value. */
static void take_element(dxil_translator *t, const dxil_type *type, const ir_value *memory,
                         uint32_t n, ir_value *words) {
    if (is_native_16(t, type))
        words[0] = half_of(t->b, memory, n);
    else if (type->words == 1)
        words[0] = weft_dxil_narrow(t, type, memory[n]);
    else
        memcpy(words, memory + 2 * n, 2 * sizeof *words);
}

static uint32_t element_bytes(const dxil_translator *t, const dxil_type *type) {
    return is_native_16(t, type) ? 2 : 4 * type->words;
}

static void load_row(dxil_translator *t, ir_value row, ir_value words[4]) {
    ir_call call = argument_range(t, 0)->shape == DXIL_TBUFFER
                       ? weft_dxil_start_fetch(t, WEFT_FETCH_LD)
                       : weft_dxil_start_access(t, IR_SERVICE_BUFFER_LOAD);
    call.arguments[0] = row;
    weft_ir_call(t->b, &call, words);
}

static void lower_constant_row(dxil_translator *t) {
    const dxil_type *whole = result_type(t), *type = whole->members[0].type;
    ir_value row[4], words[DXIL_MAX_VALUE_WORDS];
    load_row(t, argument(t, 1), row);
    for (uint32_t n = 0; n < whole->count; n++)
        take_element(t, type, row, n % (16 / element_bytes(t, type)), words + n * type->words);
    weft_dxil_give(t, words);
}

static void lower_constant(dxil_translator *t) {
    const dxil_type *type = result_type(t);
    uint32_t bytes = element_bytes(t, type);
    ir_value offset = argument(t, 1), row[4];
    load_row(t, ir_by_bits(t->b, IR_SHR, offset, 4), row);
    offset = ir_by_bits(t->b, IR_AND, offset, 16 - bytes);
    scalar chosen = {IR_NONE};
    for (uint32_t n = 0; n < 16 / bytes; n++) {
        ir_value words[2] = {IR_NONE};
        take_element(t, type, row, n, words);
        scalar element = {words[0], words[1]};
        chosen = n ? weft_ir_pair_select(t->b, ir_by_bits(t->b, IR_IEQ, offset, n * bytes), element,
                                         chosen)
                   : element;
    }
    give_scalar(t, chosen);
}

static void load_words(dxil_translator *t, byte_address address, ir_value words[4]) {
    ir_call call =
        weft_dxil_start_fetch(t, address.element ? WEFT_FETCH_LD_STRUCTURED : WEFT_FETCH_LD_RAW);
    call.arguments[FETCH_X] = address.element ? address.element : address.offset;
    call.arguments[FETCH_Y] = address.element ? address.offset : IR_NONE;
    weft_dxil_fetch(t, &call, words);
}

static void lower_untyped_load(dxil_translator *t) {
    ir_builder *b = t->b;
    const dxil_type *type = result_type(t)->members[0].type;
    byte_address address = take_address(t, 1), aligned = address;
    ir_value memory[8], words[DXIL_MAX_VALUE_WORDS];
    if (is_native_16(t, type))
        aligned.offset = ir_by_bits(b, IR_AND, address.offset, ~3u);
    load_words(t, aligned, memory);
    if (type->words == 2)
        load_words(t, moved(b, address, 16), memory + 4);
    for (uint32_t n = 0; n < 4; n++) {
        take_element(t, type, memory, n, words + n * type->words);
        if (is_native_16(t, type)) {
            ir_value is_aligned = ir_op2(b, IR_IEQ, address.offset, aligned.offset);
            words[n] = ir_op3(b, IR_SELECT, is_aligned, words[n], half_of(b, memory, n + 1));
        }
    }
    words[4 * type->words] = ir_bits(b, UINT32_MAX);
    weft_dxil_give(t, words);
}

static void lower_typed_load(dxil_translator *t) {
    bool is_uav = argument_range(t, 0)->resource.kind == WEFT_RESOURCE_UAV;
    ir_call call = is_uav ? weft_dxil_start_access(t, IR_SERVICE_TYPED_LOAD)
                          : weft_dxil_start_fetch(t, WEFT_FETCH_LD);
    ir_value channels[4];
    call.arguments[0] = argument(t, 1);
    if (is_uav)
        weft_ir_call(t->b, &call, channels);
    else
        weft_dxil_fetch(t, &call, channels);
    weft_dxil_give_texel(t, channels);
}

static ir_call untyped_call(dxil_translator *t, ir_service service, byte_address address) {
    ir_call call = weft_dxil_start_access(t, service);
    call.arguments[ARGUMENT_ELEMENT] = address.element;
    call.arguments[ARGUMENT_OFFSET] = address.offset;
    return call;
}

/* By atomics, since another thread may be storing the other half of the word. */
static void store_half_word(dxil_translator *t, byte_address address, ir_value value) {
    ir_builder *b = t->b;
    ir_value shift = ir_by_bits(b, IR_SHL, ir_by_bits(b, IR_AND, address.offset, 2), 3);
    ir_call call = untyped_call(t, IR_SERVICE_UAV_ATOMIC, address);
    call.op = ATOMIC_AND;
    call.arguments[ARGUMENT_VALUE] = weft_ir_not(b, ir_op2(b, IR_SHL, ir_bits(b, 0xffff), shift));
    weft_ir_call(b, &call, NULL);
    call.op = ATOMIC_OR;
    call.arguments[ARGUMENT_VALUE] = ir_op2(b, IR_SHL, value, shift);
    weft_ir_call(b, &call, NULL);
}

/* The words of the four values from argument `first`, with IR_NONE for those outside `mask`. */
static void take_values(dxil_translator *t, uint32_t first, uint32_t mask, ir_value words[8]) {
    const dxil_type *type = argument_value(t, first)->type;
    memset(words, 0, 8 * sizeof *words);
    for (uint32_t n = 0; n < 4; n++)
        if (mask >> n & 1)
            weft_dxil_read(t, t->instruction->operands[1 + first + n], words + n * type->words);
}

static void lower_untyped_store(dxil_translator *t, uint32_t first_value) {
    byte_address address = take_address(t, 1);
    ir_value words[8];
    take_values(t, first_value, literal_argument(t, first_value + 4), words);
    for (uint32_t i = 0, run = 0; i < COUNT_OF(words); i += MAX(run, 1), run = 0) {
        if (words[i] && is_native_16(t, argument_value(t, first_value)->type)) {
            store_half_word(t, moved(t->b, address, 2 * i), words[i]);
        } else if (words[i]) {
            ir_call call = untyped_call(t, IR_SERVICE_UAV_STORE, moved(t->b, address, 4 * i));
            for (; run < 4 && i + run < COUNT_OF(words) && words[i + run]; run++)
                call.arguments[ARGUMENT_VALUE + run] = words[i + run];
            weft_ir_call(t->b, &call, NULL);
        }
    }
}

static void lower_typed_store(dxil_translator *t, uint32_t first_value) {
    const dxil_type *type = argument_value(t, first_value)->type;
    bool is_signed = argument_range(t, 0)->resource.type == WEFT_TYPE_SINT;
    ir_call call = weft_dxil_start_access(t, IR_SERVICE_TYPED_STORE);
    ir_value words[8];
    weft_dxil_typed_address(t, 1, &call);
    take_values(t, first_value, 0xf, words);
    for (uint32_t c = 0; c < 4; c++)
        call.arguments[ARGUMENT_VALUE + c] =
            type->words == 1 ? weft_dxil_widen(t, type, words[c], is_signed) : words[c];
    weft_ir_call(t->b, &call, NULL);
}

static ir_call atomic_call(dxil_translator *t, bool compares) {
    static const uint8_t ops[] = {ATOMIC_ADD,  ATOMIC_AND,  ATOMIC_OR,
                                  ATOMIC_XOR,  ATOMIC_IMIN, ATOMIC_IMAX,
                                  ATOMIC_UMIN, ATOMIC_UMAX, ATOMIC_EXCHANGE};
    uint32_t address = compares ? 1 : 2, last = t->instruction->operand_count - 1;
    ir_call call = is_typed(t) ? weft_dxil_start_access(t, IR_SERVICE_TYPED_ATOMIC)
                               : untyped_call(t, IR_SERVICE_UAV_ATOMIC, take_address(t, address));
    if (is_typed(t))
        weft_dxil_typed_address(t, address, &call);
    call.op = compares ? ATOMIC_COMPARE_EXCHANGE : ops[literal_argument(t, 1)];
    scalar value = weft_dxil_operand(t, last);
    set_atomic_operands(&call, value,
                        compares ? weft_dxil_operand(t, last - 1) : (scalar){IR_NONE});
    return call;
}

static void write_memory(dxil_translator *t, dxil_op op, ir_value old[IR_MAX_RESULTS]) {
    ir_call call;
    if (t->instruction->result == DXIL_NONE) {
        uint32_t first_value = op == DXOP_TEXTURE_STORE ? 4 : 3;
        (is_typed(t) ? lower_typed_store : lower_untyped_store)(t, first_value);
        return;
    }
    if (op == DXOP_UPDATE_COUNTER) {
        call = weft_dxil_start_access(t, IR_SERVICE_COUNTER);
        call.op = literal_argument(t, 1) == 1 ? COUNTER_ALLOCATE : COUNTER_CONSUME;
    } else {
        call = atomic_call(t, op == DXOP_COMPARE_EXCHANGE);
    }
    weft_ir_call(t->b, &call, old);
}

/* Helpers and discarded pixels change no memory (R1, R2), and their atomics give zero. */
static void lower_write(dxil_translator *t, dxil_op op) {
    ir_builder *b = t->b;
    uint32_t count = t->instruction->result == DXIL_NONE ? 0 : result_type(t)->words;
    ir_value old[IR_MAX_RESULTS] = {IR_NONE};
    if (t->state->shader->info.stage == WEFT_STAGE_PIXEL) {
        ir_variable kept = weft_ir_local_variables(b);
        for (uint32_t i = 0; i < count; i++)
            ir_set(b, kept + i, ir_bits(b, 0));
        weft_ir_if(b, weft_lower_may_write(t->state));
        write_memory(t, op, old);
        for (uint32_t i = 0; i < count; i++)
            ir_set(b, kept + i, old[i]);
        weft_ir_end(b);
        for (uint32_t i = 0; i < count; i++)
            old[i] = ir_get(b, kept + i);
    } else {
        write_memory(t, op, old);
    }
    if (count)
        weft_dxil_give(t, old);
}

void weft_dxil_lower_buffer(dxil_translator *t, dxil_op op) {
    if (op == DXOP_CBUFFER_LOAD_ROW)
        lower_constant_row(t);
    else if (op == DXOP_CBUFFER_LOAD)
        lower_constant(t);
    else if (op == DXOP_BUFFER_LOAD || op == DXOP_RAW_LOAD)
        (is_typed(t) ? lower_typed_load : lower_untyped_load)(t);
    else
        lower_write(t, op);
}
