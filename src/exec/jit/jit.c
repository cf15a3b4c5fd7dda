/* Finds the runs of steps that can become machine code, and gives each its control flow. */
#include "exec/jit/jit.h"

#include "base/context.h"
#include "base/memory.h"
#include "base/platform.h"
#include "exec/jit/registers.h"

/* The arguments of a machine_code_fn, after FRAME and UNIFORMS, and its own state. */
#define REPEATS_LEFT REGISTER(RDX)
#define FRAME_END REGISTER(RCX)
#define STOP REGISTER(R8)

const bool weft_has_jit = true;

typedef struct step_notes {
    bool is_interpreted;
    outlook ahead;
    label place;
    uint32_t native_end, native_offset;
} step_notes;

typedef struct compiler {
    const executable *compiled;
    const step *steps;
    step_notes *notes;
    uint32_t *next_read; /* for each slot, while looking ahead */
    uint32_t lane_multiple;
    assembler a;
} compiler;

/* Calls are interpreted, and so is any jump or loop that has one inside. */
static void mark_interpreted_steps(compiler *c) {
    uint32_t count = c->compiled->body.count, last_call = 0, next_interpreted = count;
    for (uint32_t at = 0; at < count; at++) {
        if (c->steps[at].op == IR_CALL) {
            c->notes[at].is_interpreted = true;
            last_call = at;
        } else if (c->steps[at].op == IR_REPEAT_IF_ANY) {
            uint32_t head = c->compiled->loops.items[c->steps[at].immediate].head;
            c->notes[at].is_interpreted = c->notes[head].is_interpreted = last_call > head;
        }
    }
    for (uint32_t at = count; at-- > 0;) {
        uint32_t target = c->steps[at].immediate;
        if (c->steps[at].op == IR_JUMP_IF_NONE && next_interpreted < target)
            c->notes[at].is_interpreted = c->notes[target].is_interpreted = true;
        if (c->notes[at].is_interpreted)
            next_interpreted = at;
    }
}

static uint32_t *next_read_of(compiler *c, operand where) {
    return &c->next_read[where & IN_UNIFORMS ? 0 : where / c->compiled->slot_size];
}

static bool only_selects(const step *now, uint32_t at) {
    if (!(weft_ir_ops[now->op].flags & IR_GIVES_MASK) || now->last_use != at + 1)
        return false;
    const step *next = now + 1;
    return next->op == IR_SELECT && next->sources[0] == now->result &&
           next->sources[1] != now->result && next->sources[2] != now->result;
}

static void look_ahead(compiler *c) {
    uint32_t block_end = c->compiled->body.count;
    for (uint32_t at = block_end; at-- > 0;) {
        const step *now = &c->steps[at];
        outlook *ahead = &c->notes[at].ahead;
        if (!ir_is_arithmetic(now->op)) {
            block_end = at;
            continue;
        }
        uint32_t read = *next_read_of(c, now->result);
        ahead->result_next_use = read > at && read < block_end ? read : NEVER;
        ahead->result_outlives_block = now->last_use >= block_end;
        ahead->result_only_selects = !ahead->result_outlives_block && only_selects(now, at);
        *next_read_of(c, now->result) = NEVER;
        for (int n = 0; n < 3; n++) {
            read = *next_read_of(c, now->sources[n]);
            ahead->source_next_use[n] = read > at && read < block_end ? read : NEVER;
        }
        for (int n = 0; n < 3; n++)
            *next_read_of(c, now->sources[n]) = at;
    }
}

static argument repeats_left_of(uint32_t loop) {
    return memory_at(REPEATS_LEFT, loop * sizeof(uint64_t), sizeof(uint64_t));
}

static void emit_loop_head(compiler *c, uint32_t at) {
    assembler *a = &c->a;
    uint32_t loop = c->steps[at].immediate;
    EMIT(a, MOV, REGISTER(RAX), IMMEDIATE_64(c->compiled->loops.items[loop].max_repeats));
    EMIT(a, MOV, repeats_left_of(loop), REGISTER(RAX));
    weft_place_label(a, &c->notes[at].place);
}

/* Follows a test of the loop's mask. */
static void emit_repeat(compiler *c, uint32_t loop, label *leave) {
    assembler *a = &c->a;
    const loop_info *info = &c->compiled->loops.items[loop];
    label done = {0};
    weft_emit_jump(a, ZYDIS_MNEMONIC_JZ, &done);
    EMIT(a, SUB, repeats_left_of(loop), IMMEDIATE(1));
    weft_emit_jump(a, ZYDIS_MNEMONIC_JB, leave);
    EMIT(a, CMP, memory_at(STOP, 0, sizeof(unsigned)), IMMEDIATE(0));
    weft_emit_jump(a, ZYDIS_MNEMONIC_JZ, &c->notes[info->head].place);
    weft_emit_jump(a, ZYDIS_MNEMONIC_JMP, leave);
    weft_place_label(a, &done);
}

/* How a function takes its lanes: each block runs on `in_flight` vectors, `passes` times over. */
typedef struct pace {
    uint32_t in_flight, passes;
} pace;

/* A loop is a chain of dependent steps, so it needs more vectors under way than the registers hold
 * to keep the processor busy. Straight code overlaps by itself, and is better off with
 * more banks. */
static pace pace_for(const compiler *c, uint32_t first, uint32_t end) {
    bool has_room = 2 * MAX_IN_FLIGHT * c->a.vector_bytes / 4 <= c->compiled->lanes;
    for (uint32_t at = first; at < end; at++)
        if (c->steps[at].op == IR_LOOP)
            return (pace){MAX_IN_FLIGHT, has_room ? 2 : 1};
    return (pace){c->a.is_avx512 ? MAX_IN_FLIGHT : 2, 1};
}

static void emit_test(assembler *a, operand mask, uint32_t vectors) {
    argument base = mask & IN_UNIFORMS ? UNIFORMS : FRAME;
    weft_emit_mask_test(a, memory_at(base, mask & ~IN_UNIFORMS, a->vector_bytes),
                        mask & IN_UNIFORMS ? 1 : vectors);
}

static void emit_control(compiler *c, uint32_t at, uint32_t vectors, label *leave) {
    const step *now = &c->steps[at];
    switch (now->op) {
    case IR_LOOP:
        emit_loop_head(c, at);
        break;
    case IR_JUMP_IF_NONE:
        emit_test(&c->a, now->sources[0], vectors);
        weft_emit_jump(&c->a, ZYDIS_MNEMONIC_JZ, &c->notes[now->immediate].place);
        break;
    case IR_REPEAT_IF_ANY:
        EMIT(&c->a, MOV, REGISTER(EAX), IMMEDIATE(now->immediate));
        if (now->sources[1] != NO_OPERAND) {
            emit_test(&c->a, now->sources[1], vectors);
            weft_emit_jump(&c->a, ZYDIS_MNEMONIC_JNZ, leave);
        }
        emit_test(&c->a, now->sources[0], vectors);
        emit_repeat(c, now->immediate, leave);
        break;
    default:
        weft_place_label(&c->a, &c->notes[at].place);
    }
}

/* Gives the step after the block. */
static uint32_t emit_block(compiler *c, pace rate, uint32_t first, uint32_t end) {
    uint32_t at = first;
    for (uint32_t pass = 0; pass < rate.passes; pass++) {
        allocator registers = weft_allocator_for(&c->a, pass * rate.in_flight, rate.in_flight);
        for (at = first; at < end && ir_is_arithmetic(c->steps[at].op); at++)
            weft_compile_arithmetic(&registers, &c->steps[at], &c->notes[at].ahead);
    }
    return at;
}

static void emit_function(compiler *c, uint32_t first, uint32_t end) {
    assembler *a = &c->a;
    pace rate = pace_for(c, first, end);
    uint32_t vectors = rate.in_flight * rate.passes;
    c->lane_multiple = MAX(c->lane_multiple, vectors * a->vector_bytes / 4);
    label next_vectors = {0}, leave = {0};
    c->notes[first].native_end = end;
    c->notes[first].native_offset = (uint32_t)a->code.size;

    weft_place_label(a, &next_vectors);
    for (uint32_t at = emit_block(c, rate, first, end); at < end;
         at = emit_block(c, rate, at + 1, end))
        emit_control(c, at, vectors, &leave);
    if (end < c->compiled->body.count) /* An interpreted label, which jumps in here may share. */
        weft_place_label(a, &c->notes[end].place);
    EMIT(a, ADD, FRAME, IMMEDIATE(vectors * a->vector_bytes));
    EMIT(a, CMP, FRAME, FRAME_END);
    weft_emit_jump(a, ZYDIS_MNEMONIC_JB, &next_vectors);
    EMIT(a, MOV, REGISTER(EAX), IMMEDIATE(NO_LOOP));
    weft_place_label(a, &leave);
    weft_emit(a, ZYDIS_MNEMONIC_VZEROUPPER, NULL, 0);
    weft_emit(a, ZYDIS_MNEMONIC_RET, NULL, 0);
}

static void emit_functions(compiler *c) {
    uint32_t count = c->compiled->body.count;
    mark_interpreted_steps(c);
    look_ahead(c);
    for (uint32_t first = 0, end; first < count; first = end + 1) {
        for (end = first; end < count && !c->notes[end].is_interpreted;)
            end++;
        if (end > first)
            emit_function(c, first, end);
    }
}

static void install(const compiler *c, executable *compiled) {
    const byte_buffer *code = &c->a.code;
    if (c->a.cannot_encode || !code->size || code->size > INT32_MAX)
        return;
    compiled->machine_code = weft_map_code(code->data, code->size);
    compiled->machine_code_size = code->size;
    compiled->lane_multiple = c->lane_multiple;
    for (uint32_t at = 0; compiled->machine_code && at < compiled->body.count; at++) {
        compiled->body.items[at].native_end = c->notes[at].native_end;
        compiled->body.items[at].native_offset = c->notes[at].native_offset;
    }
}

weft_status weft_jit_compile(executable *compiled, weft_error *error) {
    weft_context *context = compiled->storage.memory.context;
    weft_isa isa = context->settings.isa;
    if (isa != WEFT_ISA_AVX2 && isa != WEFT_ISA_AVX512)
        return WEFT_OK;
    compiler c = {
        .compiled = compiled,
        .steps = compiled->body.items,
        .lane_multiple = compiled->lane_multiple,
        .notes = weft_alloc(context, compiled->body.count, sizeof *c.notes),
        .next_read =
            weft_alloc(context, compiled->frame_size / compiled->slot_size, sizeof(uint32_t)),
        .a = {{.context = context}, isa == WEFT_ISA_AVX512, isa == WEFT_ISA_AVX512 ? 64 : 32},
    };
    if (c.notes && c.next_read)
        emit_functions(&c);
    bool has_memory = c.notes && c.next_read && !c.a.code.failed;
    if (has_memory)
        install(&c, compiled);
    weft_buffer_release(&c.a.code);
    weft_free(context, c.next_read);
    weft_free(context, c.notes);
    return has_memory ? WEFT_OK : weft_out_of_memory(context, "compiling the shader", error);
}

void weft_jit_release(executable *compiled) {
    if (compiled->machine_code)
        weft_unmap_code(compiled->machine_code, compiled->machine_code_size);
}
