#include "ir/print.h"

#include "base/float_math.h"
#include "base/memory.h"
#include "shader/number.h"

enum { INDENT = 4, MAX_INDENT_DEPTH = 16, MAX_DECIMAL = 1 << 16 };

typedef struct printer {
    const ir_program *program;
    byte_buffer *out;
    uint32_t *numbers; /* as printed, for each value */
} printer;

void weft_ir_print_constant(uint32_t bits, byte_buffer *out) {
    uint32_t magnitude = bits & FLOAT_MAGNITUDE;
    if ((int32_t)bits >= -MAX_DECIMAL && (int32_t)bits <= MAX_DECIMAL) {
        weft_buffer_print(out, "%d", (int)(int32_t)bits);
    } else if (magnitude >= float_bits(1e-7f) && magnitude <= float_bits(1e10f)) {
        weft_print_float(out, bits);
        while (!out->failed && out->data[out->size - 1] == '0' && out->data[out->size - 2] != '.')
            out->data[--out->size] = 0;
    } else {
        weft_buffer_print(out, "0x%08x", bits);
    }
}

/* Such as " t3", " t3.space1" or " t[0:7]". */
static void print_range(const char *prefix, ir_range range, byte_buffer *out) {
    if (range.last <= range.first)
        weft_buffer_print(out, " %s%u", prefix, range.first);
    else if (range.last == UINT32_MAX)
        weft_buffer_print(out, " %s[%u:*]", prefix, range.first);
    else
        weft_buffer_print(out, " %s[%u:%u]", prefix, range.first, range.last);
    if (range.space >= LINKAGE_SPACE)
        weft_buffer_print(out, range.space == LINKAGE_SPACE ? ".linkage" : ".heap");
    else if (range.space)
        weft_buffer_print(out, ".space%u", range.space);
}

void weft_ir_print_buffer(const ir_storage *storage, uint32_t immediate, byte_buffer *out) {
    print_range("cb", ir_buffer_slot(storage, immediate), out);
    weft_buffer_print(out, "[%u].%c", immediate % IR_BUFFER_WORDS / 4, "xyzw"[immediate % 4]);
}

static void print_fetch(const ir_call *call, byte_buffer *out) {
    const ir_fetch *fetch = &call->fetch;
    weft_buffer_print(out, ".%s", weft_fetch_op_name(fetch->op));
    print_range(call->service == IR_SERVICE_UAV_FETCH ? "u" : "t", fetch->texture, out);
    if (fetch->op <= WEFT_FETCH_LOD)
        print_range("s", fetch->sampler, out);
    if (fetch->op >= WEFT_FETCH_GATHER4 && fetch->op <= WEFT_FETCH_GATHER4_PO_C)
        weft_buffer_print(out, ".%c", "xyzw"[fetch->gather_channel % 4]);
    if (fetch->offset[0] || fetch->offset[1] || fetch->offset[2])
        weft_buffer_print(out, " offset[%d,%d,%d]", fetch->offset[0], fetch->offset[1],
                          fetch->offset[2]);
    if (fetch->is_direct3d9)
        weft_buffer_print(out, " d3d9");
}

void weft_ir_print_call(const ir_call *call, byte_buffer *out) {
#define X(id, name, effect) [IR_SERVICE_##id] = #name,
    static const char *const services[] = {IR_SERVICES(X)};
#undef X
#define X(id, name) #name,
    static const char *const doubles[] = {DOUBLE_OPS(X)}, *const atomics[] = {ATOMIC_OPS(X)};
#undef X
    weft_buffer_print(out, "%s", services[call->service]);
    switch (call->service) {
    case IR_SERVICE_FETCH:
    case IR_SERVICE_UAV_FETCH:
        print_fetch(call, out);
        break;
    case IR_SERVICE_BUFFER_LOAD:
        print_range("cb", call->range, out);
        break;
    case IR_SERVICE_TABLE_LOAD:
        weft_buffer_print(out, " table%u", call->slot);
        break;
    case IR_SERVICE_ARRAY_LOAD:
    case IR_SERVICE_ARRAY_STORE:
        weft_buffer_print(out, " array%u", call->slot);
        break;
    case IR_SERVICE_HOST:
    case IR_SERVICE_TRACE:
        weft_buffer_print(out, ".%u #%u", call->op, call->index);
        break;
    case IR_SERVICE_INT64:
        weft_buffer_print(out, ".%u", call->op);
        break;
    case IR_SERVICE_WAVE:
        weft_buffer_print(out, ".%u.%u of %u in %u", call->op, call->wave.combiner, call->wave.size,
                          call->wave.group_size);
        break;
    case IR_SERVICE_DOUBLE:
        weft_buffer_print(out, ".%s", doubles[call->op]);
        break;
    case IR_SERVICE_SHARED_ATOMIC:
        weft_buffer_print(out, ".%s", atomics[call->op]);
        /* fall through */
    case IR_SERVICE_SHARED_LOAD:
    case IR_SERVICE_SHARED_STORE:
        weft_buffer_print(out, " words[%u][%u]@%u", call->shared.elements,
                          call->shared.element_words, call->slot);
        break;
    case IR_SERVICE_UAV_ATOMIC:
    case IR_SERVICE_TYPED_ATOMIC:
        weft_buffer_print(out, ".%s", atomics[call->op]);
        print_range("u", call->range, out);
        break;
    case IR_SERVICE_COUNTER:
        weft_buffer_print(out, ".%s", call->op == COUNTER_CONSUME ? "consume" : "allocate");
        print_range("u", call->range, out);
        break;
    case IR_SERVICE_UAV_STORE:
    case IR_SERVICE_TYPED_LOAD:
    case IR_SERVICE_TYPED_STORE:
        print_range("u", call->range, out);
        break;
    default:
        break;
    }
}

static void print_value(const printer *p, const char *before, ir_value value) {
    const ir_instruction *definition = ir_at(p->program, value);
    weft_buffer_print(p->out, "%s", before);
    if (value == IR_NONE)
        weft_buffer_print(p->out, "_");
    else if (definition->op == IR_CONSTANT)
        weft_ir_print_constant(definition->immediate, p->out);
    else
        weft_buffer_print(p->out, "%%%u", p->numbers[value]);
}

/* A fetch's are named. The others' go by position, with _ for one that is absent. */
static void print_arguments(const printer *p, const ir_call *call) {
    static const char *const names[FETCH_OPERAND_COUNT] = {"x",      "y",       "z",     "w",
                                                           "scalar", "min_lod", "ddx.x", "ddx.y",
                                                           "ddx.z",  "ddy.x",   "ddy.y", "ddy.z"};
    bool is_fetch = ir_is_fetch(call->service);
    bool has_offsets =
        call->fetch.op == WEFT_FETCH_GATHER4_PO || call->fetch.op == WEFT_FETCH_GATHER4_PO_C;
    uint32_t count = ir_has_range(call->service) ? ARGUMENT_SLOT : IR_MAX_ARGUMENTS;
    while (count && call->arguments[count - 1] == IR_NONE)
        count--;
    weft_buffer_print(p->out, " (");
    const char *separator = "";
    for (uint32_t n = 0; n < count; n++) {
        if (is_fetch && call->arguments[n] == IR_NONE)
            continue;
        const char *name = !is_fetch                            ? ""
                           : !has_offsets || n < FETCH_OFFSET_U ? names[n]
                           : n == FETCH_OFFSET_U                ? "offset.u"
                                                                : "offset.v";
        weft_buffer_print(p->out, "%s%s", separator, name);
        print_value(p, is_fetch ? "=" : "", call->arguments[n]);
        separator = ", ";
    }
    weft_buffer_print(p->out, ")");
    if (ir_is_indexed(call) && call->arguments[ARGUMENT_SLOT])
        print_value(p, " slot ", call->arguments[ARGUMENT_SLOT]);
    if (ir_is_indexed(call) && call->arguments[ARGUMENT_SAMPLER_SLOT])
        print_value(p, " sampler ", call->arguments[ARGUMENT_SAMPLER_SLOT]);
}

static void print_call(const printer *p, const ir_instruction *instruction) {
    const ir_call_info *info = ir_call_info_of(p->program, instruction);
    weft_buffer_print(p->out, " ");
    weft_ir_print_call(&info->call, p->out);
    print_arguments(p, &info->call);
    if (instruction->sources[0])
        print_value(p, " if ", instruction->sources[0]);
    if (info->next_in_group)
        print_value(p, " with ", info->next_in_group);
}

static void print_operands(const printer *p, const ir_instruction *instruction) {
    uint32_t immediate = instruction->immediate;
    const char *separator = ", ";
    switch (instruction->op) {
    case IR_CALL:
        print_call(p, instruction);
        return;
    case IR_RESULT:
        print_value(p, " ", instruction->sources[0]);
        weft_buffer_print(p->out, ".%c", "xyzw"[immediate % 4]);
        return;
    case IR_QUAD:
        print_value(p, " ", instruction->sources[0]);
        weft_buffer_print(p->out, " lanes[%u,%u,%u,%u]", immediate & 3, immediate >> 2 & 3,
                          immediate >> 4 & 3, immediate >> 6 & 3);
        return;
    case IR_BUFFER:
        weft_ir_print_buffer(p->program->storage, immediate, p->out);
        return;
    case IR_PARAMETER:
    case IR_INPUT:
    case IR_OUTPUT:
        weft_buffer_print(p->out, " %u", immediate);
        break;
    case IR_GET:
    case IR_SET:
        weft_buffer_print(p->out, " var%u", immediate);
        break;
    case IR_EXIT:
        separator = " if ";
        /* fall through */
    case IR_BLOCK:
    case IR_LOOP:
    case IR_END:
    case IR_LABEL:
    case IR_JUMP_IF_NONE:
    case IR_REPEAT_IF_ANY:
        weft_buffer_print(p->out, " b%u", immediate);
        break;
    default:
        separator = " ";
    }
    for (uint32_t n = 0; n < weft_ir_ops[instruction->op].sources; n++)
        print_value(p, n ? ", " : separator, instruction->sources[n]);
}

static bool is_printed(const ir_instruction *instruction) {
    return instruction->op != IR_NOP && instruction->op != IR_CONSTANT;
}

static bool gives_value(ir_op op) {
    return ir_is_arithmetic(op) || op == IR_PARAMETER || op == IR_BUFFER || op == IR_INPUT ||
           op == IR_LAUNCHED || op == IR_GET || op == IR_CALL || op == IR_RESULT ||
           op == IR_WHOLE_QUAD;
}

static void print_line(const printer *p, ir_value index, uint32_t depth) {
    const ir_instruction *instruction = ir_at(p->program, index);
    weft_buffer_print(p->out, "%*s", (int)(INDENT * MIN(depth, MAX_INDENT_DEPTH)), "");
    if (p->numbers[index])
        weft_buffer_print(p->out, "%%%u = ", p->numbers[index]);
    weft_buffer_print(p->out, "%s", weft_ir_ops[instruction->op].name);
    print_operands(p, instruction);
    const char *remark = instruction->is_uniform    ? " ; uniform"
                         : instruction->is_unmasked ? " ; unmasked"
                                                    : "";
    weft_buffer_print(p->out, "%s\n", remark);
}

void weft_ir_print(const ir_program *program, byte_buffer *out) {
    printer p = {program, out, weft_alloc(out->context, program->code.count, sizeof *p.numbers)};
    if (!p.numbers) {
        out->failed = true;
        return;
    }
    for (ir_value index = 1, count = 0; index < program->code.count; index++)
        if (gives_value(ir_at(program, index)->op))
            p.numbers[index] = ++count;
    uint32_t depth = 0;
    for (ir_value index = 1; index < program->code.count && !out->failed; index++) {
        const ir_instruction *instruction = ir_at(program, index);
        depth -= instruction->op == IR_END || instruction->op == IR_REPEAT_IF_ANY;
        if (is_printed(instruction))
            print_line(&p, index, depth);
        depth += instruction->op == IR_BLOCK || instruction->op == IR_LOOP;
    }
    weft_free(out->context, p.numbers);
}
