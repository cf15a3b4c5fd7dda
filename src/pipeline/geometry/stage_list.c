#include "pipeline/geometry/stage_list.h"

#include "base/error.h"
#include "base/memory.h"

/* In the order in which primitives go through them. */
static const stage_kind *const stage_kinds[] = {&weft_vertex_stage, &weft_geometry_stage};

_Static_assert(COUNT_OF(stage_kinds) == STAGE_KINDS, "STAGE_KINDS counts the table");

uint32_t weft_draw_programs(const weft_draw_desc *desc, draw_program programs[MAX_DRAW_PROGRAMS]) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < STAGE_KINDS; i++) {
        const stage_kind *kind = stage_kinds[i];
        if (kind->program && kind->is_used(desc))
            programs[count++] = (draw_program){kind->program(desc), kind->shader_stage, kind->name};
    }
    if (desc->pixel.shader)
        programs[count++] = (draw_program){&desc->pixel, WEFT_STAGE_PIXEL, "pixel"};
    return count;
}

static const weft_program *program_after(const weft_draw_desc *desc, uint32_t index) {
    for (uint32_t i = index + 1; i < STAGE_KINDS; i++)
        if (stage_kinds[i]->program && stage_kinds[i]->is_used(desc))
            return stage_kinds[i]->program(desc);
    return &desc->pixel;
}

weft_status weft_stages_begin(stage_list *list, weft_context *context, const weft_draw_desc *desc,
                              weft_error *error) {
    *list = (stage_list){0};
    const topology_info *topology = weft_topology_info(desc->mesh.topology);
    for (uint32_t i = 0; i < STAGE_KINDS; i++) {
        const stage_kind *kind = stage_kinds[i];
        if (!kind->is_used(desc))
            continue;
        draw_stage *stage = weft_alloc(context, 1, kind->size);
        if (!stage)
            return weft_out_of_memory(context, "the draw", error);
        list->stages[list->count++] = stage;
        stage->kind = kind;
        stage->desc = desc;
        stage->consumer = program_after(desc, i);
        stage->input_layout = list->output_layout;
        stage->input_topology = topology;
        WEFT_TRY(kind->begin(stage, error));
        list->output_layout = &stage->output_layout;
        topology = stage->output_topology;
    }
    return WEFT_OK;
}

void weft_stages_end(stage_list *list, weft_context *context) {
    for (uint32_t i = 0; i < list->count; i++) {
        weft_execution_end(list->stages[i]->running);
        weft_free(context, list->stages[i]);
    }
}

size_t weft_stages_vertex_bytes(const stage_list *list) {
    size_t bytes = 0, primitives = 1;
    for (uint32_t i = 0; i < list->count; i++) {
        const draw_stage *stage = list->stages[i];
        bytes += primitives * stage->max_vertices * vertex_size(&stage->output_layout);
        primitives *= stage->max_primitives;
    }
    return bytes;
}

weft_status weft_stages_run(const stage_list *list, uint32_t worker, stage_buffers *buffers,
                            dynamic_array *final_vertices, primitive_list *primitives,
                            weft_error *error) {
    for (uint32_t i = 0; i < list->count; i++) {
        draw_stage *stage = list->stages[i];
        stage_output out = {.vertices =
                                i + 1 == list->count ? final_vertices : &buffers->vertices[i],
                            .corners = &buffers->corners[i],
                            .ids = &buffers->ids[i]};
        dynamic_array_reset(out.vertices, vertex_size(&stage->output_layout));
        dynamic_array_reset(out.corners, sizeof(uint32_t));
        dynamic_array_reset(out.ids, sizeof(uint32_t));
        WEFT_TRY(stage->kind->run(stage, worker, primitives, &out, error));
    }
    return WEFT_OK;
}
