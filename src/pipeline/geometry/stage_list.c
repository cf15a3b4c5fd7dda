#include "pipeline/geometry/stage_list.h"

#include "base/error.h"
#include "base/memory.h"

/* In the order in which primitives go through them. */
static const stage_kind *const stage_kinds[] = {&weft_vertex_stage, &weft_hull_stage,
                                                &weft_domain_stage, &weft_geometry_stage,
                                                &weft_stream_output_stage};

_Static_assert(COUNT_OF(stage_kinds) == STAGE_KINDS, "STAGE_KINDS counts the table");

/* NULL if the stage has no shader in this draw. */
static const weft_program *program_of(const stage_kind *kind, const weft_draw_desc *desc) {
    return kind->program && kind->program(desc)->shader ? kind->program(desc) : NULL;
}

uint32_t weft_draw_programs(const weft_draw_desc *desc, draw_program programs[MAX_DRAW_PROGRAMS]) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < STAGE_KINDS; i++) {
        const stage_kind *kind = stage_kinds[i];
        if (program_of(kind, desc))
            programs[count++] = (draw_program){kind->program(desc), kind->shader_stage, kind->name};
    }
    if (desc->pixel.shader)
        programs[count++] = (draw_program){&desc->pixel, WEFT_STAGE_PIXEL, "pixel"};
    return count;
}

static const weft_program *program_after(const weft_draw_desc *desc, uint32_t index) {
    for (uint32_t i = index + 1; i < STAGE_KINDS; i++)
        if (program_of(stage_kinds[i], desc))
            return stage_kinds[i]->program(desc);
    return &desc->pixel;
}

static weft_status link_stages(stage_list *list, weft_context *context, const weft_draw_desc *desc,
                               weft_error *error) {
    const draw_stage *before = NULL;
    for (uint32_t i = 0; i < STAGE_KINDS; i++) {
        const stage_kind *kind = stage_kinds[i];
        if (kind->program ? !program_of(kind, desc) : !desc->stream_output)
            continue;
        draw_stage *stage = weft_alloc(context, 1, kind->size);
        if (!stage)
            return weft_out_of_memory(context, "the draw", error);
        if (kind == &weft_domain_stage)
            list->domain_index = list->count;
        list->stages[list->count++] = stage;
        stage->kind = kind;
        stage->desc = desc;
        stage->program = program_of(kind, desc);
        stage->consumer = program_after(desc, i);
        stage->producer = before ? before->program : NULL;
        stage->input_layout = list->output_layout;
        stage->input_patches = before ? before->patches : NULL;
        stage->output_topology = stage->input_topology =
            before ? before->output_topology : weft_topology_info(desc->mesh.topology);
        WEFT_TRY(kind->link(stage, error));
        if (stage->program)
            list->output_layout = &stage->output_layout;
        before = stage;
    }
    return WEFT_OK;
}

weft_status weft_stages_begin(stage_list *list, weft_context *context, const weft_draw_desc *desc,
                              weft_error *error) {
    *list = (stage_list){0};
    WEFT_TRY(link_stages(list, context, desc, error));
    for (uint32_t i = 0; i < list->count; i++)
        if (list->stages[i]->kind->compile)
            WEFT_TRY(list->stages[i]->kind->compile(list->stages[i], error));
    return WEFT_OK;
}

void weft_stages_end(stage_list *list, weft_context *context) {
    for (uint32_t i = 0; i < list->count; i++) {
        draw_stage *stage = list->stages[i];
        if (stage->kind->end)
            stage->kind->end(stage);
        weft_execution_end(stage->running);
        weft_free(context, stage);
    }
}

size_t weft_stage_output_size(const draw_stage *stage) {
    return stage->patches ? sizeof(patch) + stage->patches->word_count * sizeof(uint32_t)
                          : vertex_size(&stage->output_layout);
}

size_t weft_stages_bytes(const stage_list *list, uint32_t first, uint32_t end) {
    size_t bytes = 0, primitives = 1;
    for (uint32_t i = first; i < end; i++) {
        const draw_stage *stage = list->stages[i];
        bytes += primitives * stage->max_vertices * weft_stage_output_size(stage);
        primitives *= stage->max_primitives;
    }
    return bytes;
}

weft_status weft_stages_run(const stage_list *list, uint32_t first, uint32_t end,
                            const stage_task *task, primitive_list *primitives, weft_error *error) {
    stage_buffers *buffers = task->buffers;
    for (uint32_t i = first; i < end; i++) {
        draw_stage *stage = list->stages[i];
        bool is_final = stage->program && (i + 1 == end || !list->stages[i + 1]->program);
        stage_output out = {.vertices = is_final ? task->final_vertices : &buffers->vertices[i],
                            .corners = &buffers->corners[i],
                            .ids = &buffers->ids[i],
                            .pattern = &buffers->pattern,
                            .streams = buffers->streams,
                            .captured = task->captured};
        dynamic_array_reset(out.vertices, weft_stage_output_size(stage));
        dynamic_array_reset(out.corners, sizeof(uint32_t));
        dynamic_array_reset(out.ids, sizeof(uint32_t));
        WEFT_TRY(stage->kind->run(stage, task->worker, primitives, &out, error));
    }
    return WEFT_OK;
}
