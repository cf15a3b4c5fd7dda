/* Restrictions on instructions (D3D11.3 §22.4 to §22.19) that a shader can break and still be run.
 */
#include "base/memory.h"
#include "shader/sm4/tokens.h"
#include "shader/sm4/validator.h"

/* What the instructions so far have declared and done. */
typedef struct history {
    uint32_t global_flags;
    uint8_t *counter_ops; /* for each u#: a set of ALLOCATES and CONSUMES */
} history;

enum { ALLOCATES = 1, CONSUMES = 2 };

static bool is_scalar(const sm4_operand *operand) {
    for (uint32_t c = 1; c < 4; c++)
        if (operand->type == SM4_REG_IMMEDIATE32 ? operand->value[c] != operand->value[0]
                                                 : operand->swizzle[c] != operand->swizzle[0])
            return false;
    return true;
}

static void require_scalar(sm4_validator *v, const sm4_operand *operand) {
    if (!is_scalar(operand))
        weft_sm4_warn(v, "operand %u of %s must select one component",
                      (uint32_t)(operand - v->instruction->operands) + 1, sm4_checked_name(v));
}

static void check_fetch(sm4_validator *v, weft_fetch_op op, const sm4_operand *resource) {
    const sm4_operand *after_sampler = resource + 2;
    if (op == WEFT_FETCH_RESINFO)
        require_scalar(v, resource - 1);
    if (op == WEFT_FETCH_LD2DMS)
        require_scalar(v, resource + 1);
    if (op == WEFT_FETCH_SAMPLE_B || op == WEFT_FETCH_SAMPLE_L || op == WEFT_FETCH_GATHER4_C ||
        op == WEFT_FETCH_GATHER4_PO_C)
        require_scalar(v, after_sampler);
    if (op != WEFT_FETCH_SAMPLE_C && op != WEFT_FETCH_SAMPLE_C_LZ)
        return;
    require_scalar(v, after_sampler);
    bool reads_only_red = true;
    for (uint32_t c = 0; c < 4; c++)
        reads_only_red &= !(v->instruction->operands->mask >> c & 1 && resource->swizzle[c]);
    if (!reads_only_red)
        weft_sm4_warn(v, "%s compares only red, so its texture needs the swizzle .x",
                      sm4_checked_name(v));
}

static void check_counter(sm4_validator *v, history *h, uint32_t uav) {
    uint32_t op = v->instruction->opcode == SM4_OP_IMM_ATOMIC_ALLOC ? ALLOCATES : CONSUMES;
    if (h->counter_ops[uav] && !(h->counter_ops[uav] & op))
        weft_sm4_warn(v, "a shader cannot use both imm_atomic_alloc and imm_atomic_consume on u%u",
                      uav);
    h->counter_ops[uav] |= (uint8_t)op;
}

static void check_typed_atomic(sm4_validator *v, const sm4_operand *uav, weft_type type) {
    sm4_opcode op = v->instruction->opcode;
    bool is_signed = op == SM4_OP_ATOMIC_IMAX || op == SM4_OP_ATOMIC_IMIN ||
                     op == SM4_OP_IMM_ATOMIC_IMAX || op == SM4_OP_IMM_ATOMIC_IMIN;
    bool is_unsigned = op == SM4_OP_ATOMIC_UMAX || op == SM4_OP_ATOMIC_UMIN ||
                       op == SM4_OP_IMM_ATOMIC_UMAX || op == SM4_OP_IMM_ATOMIC_UMIN;
    if ((type != WEFT_TYPE_SINT || is_unsigned) && (type != WEFT_TYPE_UINT || is_signed))
        weft_sm4_warn(v, "%s needs u%u to be declared as %s", sm4_checked_name(v),
                      uav->index[0].offset,
                      is_signed     ? "sint"
                      : is_unsigned ? "uint"
                                    : "uint or sint");
}

static void check_access(sm4_validator *v, history *h, const sm4_operand *resource) {
    sm4_opcode opcode = v->instruction->opcode;
    weft_fetch_op op;
    if (weft_sm4_fetch_op(opcode, &op)) {
        check_fetch(v, op, resource);
    } else if (opcode == SM4_OP_STORE_UAV_TYPED && resource->mask != 0xf) {
        weft_sm4_warn(v, "store_uav_typed must write all of .xyzw");
    } else if (opcode == SM4_OP_IMM_ATOMIC_ALLOC || opcode == SM4_OP_IMM_ATOMIC_CONSUME) {
        check_counter(v, h, resource->index[0].offset);
    } else if (opcode >= SM4_OP_ATOMIC_AND && opcode <= SM4_OP_IMM_ATOMIC_UMIN) {
        const sm4_instruction *declaration = sm4_declaration_of(&v->symbols, resource);
        if (declaration->opcode == SM4_OP_DCL_UAV_TYPED)
            check_typed_atomic(v, resource, weft_sm4_resource_type(declaration));
    }
}

static void check_evaluation(sm4_validator *v, const sm4_operand *input) {
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t port = sm4_port(v->program, SM4_REG_INPUT, input->index[0].offset, c, 0);
        if (port != SM4_NO_PORT && v->shader->inputs.items[port].system_value == WEFT_SV_POSITION) {
            weft_sm4_warn(v, "%s cannot evaluate the position", sm4_checked_name(v));
            return;
        }
    }
}

/* A compute shader's sync needs a fence; the other stages have only the global one (§22.17.7). */
static void check_sync(sm4_validator *v) {
    uint32_t fences = SM4_SYNC_UAV_GLOBAL | SM4_SYNC_UAV_GROUP | SM4_SYNC_SHARED;
    uint32_t flags = v->instruction->controls & (fences | SM4_SYNC_THREADS);
    if (v->shader->info.stage != WEFT_STAGE_COMPUTE && flags != SM4_SYNC_UAV_GLOBAL)
        weft_sm4_warn(v, "%s has only sync_uglobal", v->shader->info.profile);
    else if (!(flags & fences))
        weft_sm4_warn(v, "sync needs a fence: _uglobal, _ugroup or _g");
}

static void check_swap(sm4_validator *v, const sm4_operand *a, const sm4_operand *b) {
    bool is_same = a->type == b->type && a->type != SM4_REG_NULL && a->mask & b->mask;
    for (uint32_t n = 0; n < a->index_count; n++)
        is_same &= a->index[n].offset == b->index[n].offset && !a->index[n].relative &&
                   !b->index[n].relative;
    if (is_same)
        weft_sm4_warn(v, "the two destinations of swapc must differ");
}

/* In a listing typed by hand, mov o0, l(1, 0, 0, 1) is nearly always meant as floats. */
static void check_integer_colour(sm4_validator *v, const sm4_operand *to, const sm4_operand *from) {
    if (v->program->container || v->shader->info.stage != WEFT_STAGE_PIXEL ||
        to->type != SM4_REG_OUTPUT || from->type != SM4_REG_IMMEDIATE32)
        return;
    for (uint32_t c = 0; c < 4; c++) {
        uint32_t port = sm4_port(v->program, SM4_REG_OUTPUT, to->index[0].offset, c, 0);
        if (to->mask >> c & 1 && from->value[c] == 1 && port != SM4_NO_PORT &&
            v->shader->outputs.items[port].type == WEFT_TYPE_FLOAT) {
            weft_sm4_warn(v, "mov stores 1 as an integer; for a float, write 1.0");
            return;
        }
    }
}

static bool selects_doubles(const uint8_t swizzle[4]) {
    return swizzle[0] % 2 == 0 && swizzle[1] == swizzle[0] + 1 && swizzle[2] % 2 == 0 &&
           swizzle[3] == swizzle[2] + 1;
}

static void check_operand(sm4_validator *v, const sm4_operand *operand, char letter) {
    uint32_t number = operand->index[0].offset;
    if (letter == 'd' && operand->type != SM4_REG_IMMEDIATE64 && !selects_doubles(operand->swizzle))
        weft_sm4_warn(v, "doubles are read with .xyzw, .xyxy, .zwxy or .zwzw");
    if (operand->type != SM4_REG_CONSTANT_BUFFER && operand->type != SM4_REG_INDEXABLE_TEMP)
        return;
    const sm4_instruction *declaration = sm4_declaration_of(&v->symbols, operand);
    if (operand->index[0].relative || sm4_is_tessellation(v))
        return;
    if (operand->type == SM4_REG_INDEXABLE_TEMP) {
        if (sm4_is_destination(letter) && operand->mask >> declaration->words[2])
            weft_sm4_warn(v, "this writes a component of x%u past the %u declared", number,
                          declaration->words[2]);
    } else if (operand->index[operand->index_count - 1].relative &&
               !(declaration->controls & SM4_DYNAMIC_INDEXED) && sm4_is_listing_or_pedantic(v)) {
        weft_sm4_warn(v, "indexing cb%u needs it to be declared as dynamicIndexed", number);
    }
}

static void check_statement(sm4_validator *v, history *h) {
    const sm4_instruction *instruction = v->instruction;
    const sm4_operand *operands = instruction->operands;
    sm4_opcode opcode = instruction->opcode;
    for (uint32_t n = 0; n < instruction->operand_count; n++)
        check_operand(v, &operands[n], sm4_operand_letter(opcode, n));
    uint32_t resource = weft_sm4_resource_operand(instruction);
    if (resource < instruction->operand_count)
        check_access(v, h, &operands[resource]);
    if (weft_sm4_opcodes[opcode].flags & SM4_TEST || opcode == SM4_OP_SWITCH)
        require_scalar(v, operands);
    if (get_field(instruction->controls, OPCODE_PRECISE) &&
        !(h->global_flags & SM4_GLOBAL_REFACTORING))
        weft_sm4_warn(v, "[precise] needs dcl_globalFlags refactoringAllowed");
    if (sm4_evaluates_input(opcode))
        check_evaluation(v, &operands[1]);
    else if (opcode == SM4_OP_SYNC)
        check_sync(v);
    else if (opcode == SM4_OP_SWAPC)
        check_swap(v, &operands[0], &operands[1]);
    else if (opcode == SM4_OP_MOV)
        check_integer_colour(v, &operands[0], &operands[1]);
}

/* Whether control can pass from this instruction into a case that follows it. A block may end
 * with a jump on each of its paths, so its end is taken not to. */
static bool falls_through(sm4_opcode opcode) {
    return !(weft_sm4_opcodes[opcode].flags & (SM4_OPENS | SM4_CLOSES)) && opcode != SM4_OP_CASE &&
           opcode != SM4_OP_DEFAULT && opcode != SM4_OP_BREAK && opcode != SM4_OP_CONTINUE &&
           opcode != SM4_OP_RET;
}

weft_status weft_sm4_warn_of_statements(sm4_validator *v) {
    history h = {.counter_ops = weft_arena_alloc(&v->memory, v->symbols.counts[SM4_REG_UAV], 1)};
    if (!h.counter_ops)
        return weft_out_of_memory(v->memory.context, "checking the shader", v->error);
    const sm4_instruction *previous = NULL;
    for (uint32_t at = 0; at < v->program->instructions.count; at++) {
        v->instruction = &v->program->instructions.items[at];
        sm4_opcode opcode = v->instruction->opcode;
        if (opcode == SM4_OP_DCL_GLOBAL_FLAGS)
            h.global_flags |= v->instruction->controls;
        if ((opcode == SM4_OP_DCL_RESOURCE_RAW || opcode == SM4_OP_DCL_RESOURCE_STRUCTURED) &&
            v->program->model < SM4_MODEL_5_0 && v->shader->info.stage != WEFT_STAGE_COMPUTE &&
            !(h.global_flags & SM4_GLOBAL_RAW_BUFFERS))
            weft_sm4_warn(v, "in %s, %s needs dcl_globalFlags enableRawAndStructuredBuffers",
                          v->shader->info.profile, sm4_checked_name(v));
        if (sm4_is_declaration(v->instruction))
            continue;
        check_statement(v, &h);
        if ((opcode == SM4_OP_CASE || opcode == SM4_OP_DEFAULT) &&
            v->program->model >= SM4_MODEL_5_0 && previous && falls_through(previous->opcode))
            weft_sm4_warn(v, "in shader model 5, a case with code cannot fall through to this one");
        previous = v->instruction;
    }
    v->instruction = previous;
    if (previous && previous->opcode != SM4_OP_RET &&
        (previous->opcode == SM4_OP_RETC || v->symbols.counts[SM4_REG_LABEL]))
        weft_sm4_warn(v, "this shader's last instruction must be ret");
    return WEFT_OK;
}
