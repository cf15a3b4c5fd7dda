/* What happens before the first statement: refusals, and room for the declared registers. */
#include "base/error.h"
#include "base/memory.h"
#include "ir/sm4/translator.h"

/* Up to this size, selecting among an x#'s registers is quicker than calling a service. */
enum { MAX_SELECTED_REGISTERS = 8 };

/* Notes which x# are indexed, and gives the name of anything that cannot be run. */
static const char *survey_operand(sm4_translator *t, const sm4_operand *operand) {
    if (operand->type == SM4_REG_CYCLE_COUNTER)
        return "vCycleCounter";
    if (operand->type == SM4_REG_INPUT && operand->index_count < 2 && t->state->host->control_point)
        return "v# without the number of a control point";
    if (operand->type == SM4_REG_INDEXABLE_TEMP && operand->index[1].relative) {
        indexable_temporary *array = &t->indexables[operand->index[0].offset];
        array->is_array = array->count > MAX_SELECTED_REGISTERS;
    }
    const char *refused = NULL;
    for (uint32_t n = 0; n < operand->index_count && !refused; n++)
        if (operand->index[n].relative)
            refused = survey_operand(t, operand->index[n].relative);
    return refused;
}

static const char *survey_instruction(sm4_translator *t, const sm4_instruction *instruction) {
    sm4_opcode opcode = instruction->opcode;
    if (opcode == SM4_OP_DCL_INDEXABLE_TEMP) { /* A hull shader's phases share the largest. */
        indexable_temporary *array = &t->indexables[instruction->words[0]];
        array->count = MAX(array->count, instruction->words[1]);
    }
    const char *refused = NULL;
    for (uint32_t n = 0; n < instruction->operand_count && !refused; n++)
        refused = survey_operand(t, &instruction->operands[n]);
    return refused;
}

static weft_status survey(sm4_translator *t, weft_error *error) {
    for (uint32_t at = 0; at < t->program->instructions.count; at++) {
        const char *refused = survey_instruction(t, &t->program->instructions.items[at]);
        if (refused) {
            weft_error_set(error, WEFT_ERROR_UNSUPPORTED, "Weft cannot run a shader that uses %s",
                           refused);
            weft_shader_locate(t->state->shader, at, error);
            return WEFT_ERROR_UNSUPPORTED;
        }
    }
    return WEFT_OK;
}

static void note_index_range(sm4_translator *t, const sm4_instruction *range) {
    const sm4_operand *first = range->operands;
    uint32_t bits =
        (uint32_t)(((1ull << range->words[0]) - 1) << first->index[first->index_count - 1].offset);
    *(first->type == SM4_REG_OUTPUT ? &t->indexed_outputs : &t->indexed_inputs) |= bits;
}

/* One more than the highest r# in the operand. dcl_temps may have fewer, with a warning. */
static uint32_t temporaries_of(const sm4_operand *operand) {
    uint32_t count = operand->type == SM4_REG_TEMP ? operand->index[0].offset + 1 : 0;
    for (uint32_t i = 0; i < operand->index_count; i++) {
        const sm4_operand *relative = operand->index[i].relative;
        uint32_t inner = relative ? temporaries_of(relative) : 0;
        count = MAX(count, inner);
    }
    return count;
}

static void make_registers(sm4_translator *t) {
    uint32_t temporaries = 0, shared_bytes = 0;
    for (uint32_t at = 0; at < t->program->instructions.count; at++) {
        const sm4_instruction *declaration = &t->program->instructions.items[at];
        const uint32_t *words = declaration->words;
        sm4_opcode opcode = declaration->opcode;
        for (uint32_t i = 0; i < declaration->operand_count && !sm4_is_declaration(declaration);
             i++) {
            uint32_t used = temporaries_of(&declaration->operands[i]);
            temporaries = MAX(temporaries, used);
        }
        if (opcode == SM4_OP_DCL_TEMPS) {
            temporaries = MAX(temporaries, words[0]);
        } else if (opcode == SM4_OP_DCL_INDEXABLE_TEMP) {
            indexable_temporary *array = &t->indexables[words[0]];
            array->location = array->is_array ? weft_ir_array(t->b, array->count)
                                              : weft_ir_variables(t->b, 4 * array->count);
        } else if (opcode == SM4_OP_DCL_TGSM_RAW || opcode == SM4_OP_DCL_TGSM_STRUCTURED) {
            t->shared_words[declaration->operands->index[0].offset] = shared_bytes / 4;
            shared_bytes += words[0] * (opcode == SM4_OP_DCL_TGSM_RAW ? 1 : words[1]);
        } else if (opcode == SM4_OP_DCL_INDEX_RANGE) {
            note_index_range(t, declaration);
        } else if (opcode == SM4_OP_CUSTOM_DATA &&
                   sm4_mode(declaration) == SM4_DATA_IMMEDIATE_BUFFER) {
            static const weft_vec4 none;
            uint32_t count = declaration->word_count / 4;
            t->immediate_buffer = weft_ir_table(t->b, count ? (const void *)words : &none, count);
        }
    }
    t->temporaries = weft_ir_variables(t->b, 4 * temporaries);
    if (shared_bytes)
        weft_ir_share_memory(t->b, shared_bytes, shader_group_size(t->state->shader));
}

/* Asked for here, outside all flow control, so that their derivatives hold anywhere (R4). */
static void gather_inputs(sm4_translator *t, uint32_t vertices) {
    const weft_shader *shader = t->state->shader;
    const shader_host *host = t->state->host;
    for (uint32_t port = 0; port < shader->inputs.count; port++) {
        if (host->control_point && is_per_vertex_input(shader, &shader->inputs.items[port]))
            continue;
        for (uint32_t vertex = 0; vertex < vertices; vertex++)
            for (uint32_t c = 0; c < 4; c++)
                if (shader->inputs.items[port].mask >> c & 1)
                    t->inputs[vertex * shader->inputs.count + port][c] =
                        host->input(host->user, t->b, port, vertex, c);
    }
}

weft_status weft_sm4_prepare(sm4_translator *t, weft_error *error) {
    const weft_shader *shader = t->state->shader;
    if (1 << shader->info.stage & (SM4_HS | SM4_DS))
        t->indexed_outputs = UINT32_MAX; /* Validation asks these for no dcl_indexrange. */
    arena *memory = weft_ir_scratch(t->b);
    WEFT_TRY(weft_sm4_find_symbols(shader, memory, &t->symbols, error));
    const uint32_t *counts = t->symbols.counts;
    uint32_t vertices = MAX(shader->info.input_vertices, 1);
    t->indexables = weft_arena_alloc(memory, counts[SM4_REG_INDEXABLE_TEMP], sizeof *t->indexables);
    t->shared_words = weft_arena_alloc(memory, counts[SM4_REG_SHARED], sizeof *t->shared_words);
    t->inputs = weft_arena_alloc(memory, vertices * shader->inputs.count, sizeof *t->inputs);
    if (!t->indexables || !t->shared_words || !t->inputs)
        return weft_out_of_memory(shader->context, "compiling the shader", error);
    WEFT_TRY(survey(t, error));
    make_registers(t);
    gather_inputs(t, vertices);
    return weft_ir_status(t->b, error);
}
