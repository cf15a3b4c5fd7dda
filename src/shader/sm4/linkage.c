/* A shader's interfaces and instances, from its declarations and its reflection together. */
#include "shader/sm4/linkage.h"

#include <stdio.h>

#include "base/memory.h"
#include "shader/sm4/class_tables.h"

const weft_interface *weft_interface_at(const weft_shader *shader, uint64_t slot) {
    for (uint32_t i = 0; i < shader->interfaces.count; i++) {
        const weft_interface *variable = &shader->interfaces.items[i];
        if (slot >= variable->slot && slot - variable->slot < variable->count)
            return variable;
    }
    return NULL;
}

/* The slot is the sum of the two indices (§22.7.19). A relative one stays within its array. */
const weft_interface *weft_sm4_called_interface(const weft_shader *shader,
                                                const sm4_instruction *fcall) {
    const sm4_index *index = fcall->operands->index;
    return weft_interface_at(shader,
                             (uint64_t)index[0].offset + (index[1].relative ? 0 : index[1].offset));
}

const sm4_instruction *weft_sm4_called_body(const sm4_symbols *symbols,
                                            const sm4_instruction *fcall, uint32_t table) {
    uint32_t count;
    const uint32_t *bodies =
        sm4_table_bodies(sm4_lookup(symbols, SM4_REG_FUNCTION_TABLE, table), &count);
    return sm4_lookup(symbols, SM4_REG_FUNCTION_BODY, bodies[fcall->words[0]]);
}

static weft_status store(reflector *r, void *room, const void *item, size_t size) {
    if (!room)
        return weft_out_of_memory(r->shader->context, "the shader", r->error);
    memcpy(room, item, size);
    return weft_sm4_count_bytes(r, size);
}

#define STORE(r, array, item) \
    store(r, ARRAY_PUSH(&(r)->shader->memory, array), item, sizeof *(item))

weft_status weft_sm4_add_class(reflector *r, const weft_class *type) {
    return STORE(r, r->reflection->linkage.classes, type);
}

weft_status weft_sm4_add_instance(reflector *r, const sm4_instance *instance) {
    return STORE(r, r->reflection->linkage.instances, instance);
}

weft_status weft_sm4_add_run(reflector *r, uint32_t count, sm4_slot_run **added) {
    sm4_linkage *linkage = &r->reflection->linkage;
    sm4_slot_run run = {linkage->slot_count, count};
    *added = NULL;
    if (!count || count > WEFT_MAX_INTERFACE_SLOTS - linkage->slot_count)
        return WEFT_OK;
    WEFT_TRY(STORE(r, linkage->runs, &run));
    linkage->slot_count += count;
    *added = &linkage->runs.items[linkage->runs.count - 1];
    return WEFT_OK;
}

weft_status weft_sm4_add_choice(reflector *r, sm4_slot_run *run, sm4_implementation choice) {
    return run ? STORE(r, run->choices, &choice) : WEFT_OK;
}

static const char *interface_name(const sm4_reflection *reflection, uint32_t slot) {
    for (uint32_t i = 0; i < reflection->buffers.count; i++) {
        const sm4_buffer *buffer = &reflection->buffers.items[i];
        for (uint32_t v = 0; buffer->type == BUFFER_INTERFACES && v < buffer->variables.count; v++)
            if (buffer->variables.items[v].offset == slot)
                return buffer->variables.items[v].name;
    }
    return "";
}

/* The class of a slot's `index`th table. Where reflection has none, the table's name stands in. */
static weft_status find_class(reflector *r, uint32_t slot, uint32_t index, uint32_t table,
                              const weft_class **type) {
    const sm4_linkage *linkage = &r->reflection->linkage;
    for (uint32_t i = 0; i < linkage->runs.count; i++) {
        const sm4_slot_run *run = &linkage->runs.items[i];
        for (uint32_t n = 0; slot - run->first < run->count && n < run->choices.count; n++) {
            /* The two lists are in one order, unless a listing was edited. */
            sm4_implementation choice = run->choices.items[(index + n) % run->choices.count];
            WEFT_TRY(weft_sm4_count_bytes(r, 1));
            if (choice.table == table && choice.type < linkage->classes.count) {
                *type = &linkage->classes.items[choice.type];
                return WEFT_OK;
            }
        }
    }
    char name[16];
    snprintf(name, sizeof name, "ft%u", table);
    weft_class unnamed = {0}, *made = weft_arena_alloc(&r->shader->memory, 1, sizeof *made);
    *type = made;
    WEFT_TRY(weft_sm4_copy_name(r, span_of(name), &unnamed.name));
    return store(r, made, &unnamed, sizeof unnamed);
}

static weft_status add_interface(reflector *r, sm4_interface declared) {
    const weft_class **classes =
        weft_arena_alloc(&r->shader->memory, declared.table_count, sizeof(const weft_class *));
    if (!classes)
        return weft_out_of_memory(r->shader->context, "the shader", r->error);
    for (uint32_t i = 0; i < declared.table_count; i++)
        WEFT_TRY(find_class(r, declared.slot, i, declared.tables[i], &classes[i]));
    weft_interface variable = {interface_name(r->reflection, declared.slot),
                               declared.slot,
                               declared.count,
                               declared.table_count,
                               classes,
                               declared.tables};
    return STORE(r, r->shader->interfaces, &variable);
}

static weft_status list_instances(reflector *r) {
    const sm4_linkage *linkage = &r->reflection->linkage;
    for (uint32_t i = 0; i < linkage->instances.count; i++) {
        const sm4_instance *from = &linkage->instances.items[i];
        uint32_t places[4];
        for (int n = 0; n < 4; n++)
            places[n] = from->places[n] == NO_MEMBERS ? 0 : from->places[n];
        if (from->type >= linkage->classes.count)
            continue;
        weft_instance instance = {from->name,
                                  &linkage->classes.items[from->type],
                                  MAX(from->elements, 1),
                                  places[0],
                                  places[1],
                                  places[2],
                                  places[3]};
        WEFT_TRY(STORE(r, r->shader->instances, &instance));
    }
    return WEFT_OK;
}

/* The range that a relative t#, s# or cb# may reach. Its count is 0 for any other operand. */
static weft_resource member_range(const sm4_instruction *instruction, const sm4_operand *operand) {
    weft_resource range = {.name = ""};
    weft_fetch_op op;
    if (!operand->index_count || !operand->index[0].relative || operand->type == SM4_REG_UAV)
        return range;
    range.count = weft_sm4_slot_count(operand->type);
    if (operand->type == SM4_REG_CONSTANT_BUFFER) {
        range.size = WEFT_MAX_CONSTANT_BYTES;
    } else if (operand->type == SM4_REG_SAMPLER) {
        range.kind = WEFT_RESOURCE_SAMPLER;
        range.is_comparison = weft_sm4_fetch_op(instruction->opcode, &op) &&
                              (op == WEFT_FETCH_SAMPLE_C || op == WEFT_FETCH_SAMPLE_C_LZ ||
                               op == WEFT_FETCH_GATHER4_C || op == WEFT_FETCH_GATHER4_PO_C);
    } else {
        range.kind = WEFT_RESOURCE_TEXTURE;
        range.shape = weft_sm4_shape(instruction->dimension);
        range.type = instruction->has_return_types
                         ? weft_sm4_returned_type(instruction->return_types)
                         : WEFT_TYPE_FLOAT;
        range.is_raw = instruction->dimension == SM4_DIM_RAW;
        range.stride = instruction->dimension == SM4_DIM_STRUCTURED ? instruction->stride : 0;
    }
    return range;
}

/* Compilers do not declare the slots of a class's members, since an instance may put them in any.
 * One range of each kind, after the declared slots, tells callers so. */
static weft_status list_member_ranges(reflector *r) {
    const sm4_program *program = r->shader->sm4;
    uint32_t kinds = 0;
    for (uint32_t at = 0; at < program->instructions.count; at++) {
        const sm4_instruction *instruction = &program->instructions.items[at];
        for (uint32_t n = 0; n < instruction->operand_count; n++) {
            weft_resource range = member_range(instruction, &instruction->operands[n]);
            if (!range.count || kinds >> range.kind & 1)
                continue;
            kinds |= 1u << range.kind;
            WEFT_TRY(weft_sm4_add_resource(r, &range));
        }
    }
    return WEFT_OK;
}

weft_status weft_sm4_list_interfaces(reflector *r) {
    const sm4_program *program = r->shader->sm4;
    for (uint32_t at = 0; at < program->instructions.count; at++) {
        if (program->instructions.items[at].opcode != SM4_OP_DCL_INTERFACE)
            continue;
        /* Validation refuses those that are left out. */
        sm4_interface declared = sm4_declared_interface(&program->instructions.items[at]);
        if (declared.count &&
            (uint64_t)declared.slot + declared.count <= WEFT_MAX_INTERFACE_SLOTS &&
            !weft_interface_at(r->shader, declared.slot))
            WEFT_TRY(add_interface(r, declared));
    }
    WEFT_TRY(list_instances(r));
    bool has_members = r->shader->interfaces.count && program->model == SM4_MODEL_5_0;
    return has_members ? list_member_ranges(r) : WEFT_OK;
}
