#include "pipeline/geometry/front_end.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "pipeline/direct3d9.h"
#include "pipeline/geometry/stream_output.h"

enum {
    TASK_BYTES = 256 << 10, /* what one task's vertices should take, before clipping adds any */
    TASK_TESSELLATED_PRIMITIVES = 2048
};

static size_t visit(weft_context *context, const dynamic_array *arrays, size_t count, bool frees) {
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        bytes += arrays[i].bytes;
        if (frees)
            weft_free(context, arrays[i].items);
    }
    return bytes;
}

size_t weft_front_end_visit(weft_context *context, const front_end_memory *memory, bool frees) {
    size_t bytes = visit(context, &memory->patches, 1, frees);
    for (uint32_t task = 0; task < MAX_ROUND_TASKS; task++)
        bytes += visit(context, memory->captured[task], WEFT_MAX_STREAMS, frees);
    for (uint32_t worker = 0; worker < context->settings.threads; worker++) {
        const front_end_worker *own = &memory->workers[worker];
        bytes += visit(context, &own->assembled, 1, frees) +
                 visit(context, own->stages.vertices, STAGE_KINDS, frees) +
                 visit(context, own->stages.corners, STAGE_KINDS, frees) +
                 visit(context, own->stages.ids, STAGE_KINDS, frees) +
                 visit(context, &own->stages.pattern, 1, frees) +
                 visit(context, own->stages.streams, WEFT_MAX_STREAMS, frees);
    }
    return bytes;
}

/* The end of the stages that take the mesh's own primitives. */
static uint32_t mesh_stages(const front_end *front) {
    return front->stages.domain_index ? front->stages.domain_index : front->stages.count;
}

static uint32_t primitives_fitting(const front_end *front, uint32_t first, uint32_t end) {
    return (uint32_t)divide_up(TASK_BYTES, weft_stages_bytes(&front->stages, first, end));
}

weft_status weft_front_end_begin(front_end *front, weft_context *context,
                                 const weft_draw_desc *desc, front_end_memory *memory,
                                 weft_error *error) {
    front->context = context;
    front->desc = desc;
    front->memory = memory;
    memory->patches.count = 0;
    WEFT_TRY(weft_stages_begin(&front->stages, context, desc, error));
    if (!front->stages.count)
        return WEFT_OK;
    uint64_t vertices;
    bool has_cuts = !direct3d9_state_of(desc)->no_strip_cuts;
    front->total = weft_primitive_cursor_start(&front->cursor, &desc->mesh, has_cuts, &vertices);
    front->task_size =
        MIN(MIN(primitives_fitting(front, 0, mesh_stages(front)), MAX_ASSEMBLED_PRIMITIVES),
            MAX_ASSEMBLED_CORNERS / front->cursor.topology->corners);
    ADD_STATISTIC(desc, input_vertices, vertices);
    ADD_STATISTIC(desc, input_primitives, front->total);
    return WEFT_OK;
}

typedef struct single_task {
    task_fn *task;
    void *user;
    uint32_t index;
} single_task;

static weft_status run_single_task(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    const single_task *single = user;
    return single->task(single->user, single->index + task, worker, error);
}

/* A trace counts invocations in drawing order, so then the tasks take turns. */
static weft_status run_tasks(const front_end *front, task_fn *task, void *user, weft_error *error) {
    bool is_traced = false;
    for (uint32_t i = 0; i < front->stages.count; i++) {
        const weft_program *program = front->stages.stages[i]->program;
        is_traced |= program && weft_bindings_of(program)->tracer;
    }
    if (!is_traced)
        return weft_run_tasks(front->context, front->task_count, task, user, error);
    for (single_task single = {task, user}; single.index < front->task_count; single.index++)
        WEFT_TRY(weft_run_tasks(front->context, 1, run_single_task, &single, error));
    return WEFT_OK;
}

static uint32_t primitives_in_task(const front_end *front, uint32_t task) {
    return MIN(front->task_size, front->round_size - task * front->task_size);
}

static void plan_mesh_round(front_end *front) {
    front->round_size =
        (uint32_t)MIN(front->total - front->taken, MAX_ROUND_TASKS * front->task_size);
    front->task_count = (uint32_t)divide_up(front->round_size, front->task_size);
    for (uint32_t task = 0; task < front->task_count; task++) {
        front->starts[task] = front->cursor;
        weft_skip_primitives(&front->cursor, primitives_in_task(front, task));
    }
    front->taken += front->round_size;
}

static weft_status run_mesh_task(front_end *front, uint32_t task, const stage_task *memory,
                                 primitive_list *primitives, weft_error *error) {
    dynamic_array *room = &front->memory->workers[memory->worker].assembled;
    dynamic_array_reset(room, sizeof(assembled_primitives));
    if (!dynamic_array_reserve(front->context, room, 1))
        return weft_out_of_memory(front->context, "the primitives", error);
    assembled_primitives *assembled = room->items;
    primitive_cursor cursor = front->starts[task]; /* Neighbouring tasks' share cache lines. */
    weft_assemble_primitives(&cursor, primitives_in_task(front, task), assembled);
    *primitives = (primitive_list){.source = assembled,
                                   .topology = cursor.topology,
                                   .count = assembled->primitive_count,
                                   .ids = assembled->primitive_ids,
                                   .corners = assembled->corners};
    return weft_stages_run(&front->stages, 0, mesh_stages(front), memory, primitives, error);
}

/* Each task fills its own part of the round's patches, which has just the room for them. */
static weft_status make_patches(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    front_end *front = user;
    const dynamic_array *patches = &front->memory->patches;
    dynamic_array part = {.items = patch_at(patches, task * front->task_size),
                          .bytes = (size_t)primitives_in_task(front, task) * patches->item_size};
    stage_task memory = {worker, &front->memory->workers[worker].stages, &part};
    return run_mesh_task(front, task, &memory, &(primitive_list){0}, error);
}

static weft_status run_patch_round(front_end *front, weft_error *error) {
    dynamic_array *patches = &front->memory->patches;
    plan_mesh_round(front);
    const draw_stage *hull = front->stages.stages[front->stages.domain_index - 1];
    dynamic_array_reset(patches, weft_stage_output_size(hull));
    if (!dynamic_array_reserve(front->context, patches, front->round_size))
        return weft_out_of_memory(front->context, "the patches", error);
    patches->count = front->round_size;
    front->next_patch = 0;
    return run_tasks(front, make_patches, front, error);
}

static uint32_t next_patch_size(const front_end *front) {
    return patch_at(&front->memory->patches, front->next_patch)->factors.primitive_count;
}

/* Takes whole patches until it has `wanted` primitives, or a part of one with over `largest`. */
static patch_span take_span(front_end *front, uint32_t wanted, uint32_t largest) {
    const dynamic_array *patches = &front->memory->patches;
    patch_span span = {patches, front->next_patch, 1, front->next_primitive};
    uint32_t size = next_patch_size(front);
    if (size > largest) {
        span.primitive_count = MIN(largest, size - span.first_primitive);
        front->next_primitive = (span.first_primitive + span.primitive_count) % size;
        front->next_patch += front->next_primitive == 0;
        return span;
    }
    while (++front->next_patch < patches->count && size < wanted &&
           next_patch_size(front) <= largest) {
        size += next_patch_size(front);
        span.count++;
    }
    return span;
}

static weft_status plan_tessellation_round(front_end *front, weft_error *error) {
    const dynamic_array *patches = &front->memory->patches;
    if (front->next_patch == patches->count)
        WEFT_TRY(run_patch_round(front, error));
    uint32_t fitting = primitives_fitting(front, front->stages.domain_index, front->stages.count);
    /* Only what a geometry shader makes of a patch can be too much for one task. */
    uint32_t largest = front->desc->geometry.shader ? fitting : MAX_TESS_PRIMITIVES;
    for (front->task_count = 0;
         front->task_count < MAX_ROUND_TASKS && front->next_patch < patches->count;)
        front->spans[front->task_count++] =
            take_span(front, MIN(fitting, TASK_TESSELLATED_PRIMITIVES), largest);
    return WEFT_OK;
}

weft_status weft_front_end_round(front_end *front, task_fn *task, void *user, weft_error *error) {
    if (front->stages.domain_index)
        WEFT_TRY(plan_tessellation_round(front, error));
    else
        plan_mesh_round(front);
    if (!front->task_count)
        return WEFT_OK;
    uint32_t waiting = front->memory->patches.count - front->next_patch;
    front->done = (double)(front->taken - waiting) / (double)front->total;
    WEFT_TRY(run_tasks(front, task, user, error));
    for (uint32_t i = 0; i < front->task_count && front->desc->stream_output; i++)
        weft_write_captured(front->stages.stages[front->stages.count - 1],
                            front->memory->captured[i]);
    return WEFT_OK;
}

weft_status weft_front_end_task(front_end *front, uint32_t task, uint32_t worker,
                                dynamic_array *vertices, primitive_list *primitives,
                                weft_error *error) {
    const stage_list *stages = &front->stages;
    stage_task memory = {worker, &front->memory->workers[worker].stages, vertices,
                         front->memory->captured[task]};
    if (!stages->domain_index)
        return run_mesh_task(front, task, &memory, primitives, error);
    *primitives = (primitive_list){.patches = front->spans[task]};
    return weft_stages_run(stages, stages->domain_index, stages->count, &memory, primitives, error);
}
