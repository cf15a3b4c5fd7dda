#include "pipeline/geometry/stream_output.h"

#include "base/error.h"
#include "base/memory.h"
#include "pipeline/draw_check.h"

typedef struct stream_stage {
    draw_stage base;
    buffer_plan plans[WEFT_MAX_STREAMS];
    size_t offsets[WEFT_MAX_STREAMS]; /* where each buffer's next vertex goes */
} stream_stage;

static weft_status link_stage(draw_stage *base, weft_error *error) {
    stream_stage *stage = (stream_stage *)base;
    WEFT_TRY(weft_plan_stream_output(base->desc, base->producer->shader, base->input_layout,
                                     stage->plans, error));
    for (uint32_t i = 0; i < WEFT_MAX_STREAMS; i++) {
        const size_t *offset = base->desc->stream_output->buffers[i].offset;
        stage->offsets[i] = offset && stage->plans[i].count ? *offset : 0;
    }
    base->max_primitives = 1;
    return WEFT_OK;
}

/* Adjacent vertices are left out. */
static bool capture_buffer(const draw_stage *base, const buffer_plan *plan,
                           const primitive_list *list, dynamic_array *captured) {
    const topology_info topology = *list->topology;
    const uint32_t *corners = list->corners;
    uint32_t count = list->count;
    if (list->streams && plan->stream != linked_stream(base->desc)) {
        corners = list->streams[plan->stream].items;
        count = list->streams[plan->stream].count / topology.corners;
    }
    dynamic_array_reset(captured, plan->count * sizeof(uint32_t));
    if (!dynamic_array_reserve(context_of_draw(base->desc), captured, count * topology.drawn))
        return false;
    captured->count = count * topology.drawn;
    uint32_t *to = captured->items, step = topology.is_interleaved ? 2 : 1;
    for (uint32_t p = 0; p < count; p++, corners += topology.corners) {
        for (uint32_t c = 0; c < topology.drawn; c++) {
            const vertex *from =
                vertex_at(list->vertices, corners[topology.first_drawn + c * step]);
            for (uint32_t w = 0; w < plan->count; w++)
                *to++ = from->words[plan->words[w]];
        }
    }
    return true;
}

static weft_status capture(draw_stage *base, uint32_t worker, primitive_list *list,
                           const stage_output *out, weft_error *error) {
    (void)worker;
    const stream_stage *stage = (const stream_stage *)base;
    for (uint32_t i = 0; i < WEFT_MAX_STREAMS; i++)
        if (stage->plans[i].count &&
            !capture_buffer(base, &stage->plans[i], list, &out->captured[i]))
            return weft_out_of_memory(context_of_draw(base->desc), "stream output", error);
    if (!draw_rasterizes(base->desc) || (!list->streams && linked_stream(base->desc) != 0))
        list->count = 0;
    return WEFT_OK;
}

static void write_vertices(const buffer_plan *plan, const uint32_t *from, size_t count,
                           uint8_t *to) {
    if (plan->stride == plan->count * sizeof *from) {
        memcpy(to, from, count * plan->stride);
        return;
    }
    for (size_t v = 0; v < count; v++, to += plan->stride)
        for (uint32_t w = 0; w < plan->count; w++)
            memcpy(to + plan->offsets[w], from++, sizeof *from);
}

/* All of a stream's buffers stop when one is full (§14.5). */
static void write_stream(stream_stage *stage, uint32_t stream, const dynamic_array *captured) {
    const weft_draw_desc *desc = stage->base.desc;
    const weft_stream_buffer *buffers = desc->stream_output->buffers;
    size_t corners = stage->base.input_topology->drawn, needed = 0, written = SIZE_MAX;
    for (uint32_t i = 0; i < WEFT_MAX_STREAMS; i++) {
        const buffer_plan *plan = &stage->plans[i];
        if (!plan->count || plan->stream != stream)
            continue;
        size_t room = buffers[i].size - MIN(stage->offsets[i], buffers[i].size);
        needed = captured[i].count / corners;
        written = MIN(written, room / (plan->stride * corners));
    }
    written = MIN(written, needed);
    for (uint32_t i = 0; i < WEFT_MAX_STREAMS && written; i++) {
        const buffer_plan *plan = &stage->plans[i];
        if (!plan->count || plan->stream != stream)
            continue;
        write_vertices(plan, captured[i].items, written * corners,
                       (uint8_t *)buffers[i].data + stage->offsets[i]);
        stage->offsets[i] += written * corners * plan->stride;
        if (buffers[i].offset)
            *buffers[i].offset = stage->offsets[i];
    }
    ADD_STATISTIC(desc, primitives_written[stream], written);
    ADD_STATISTIC(desc, primitives_needed[stream], needed);
}

void weft_write_captured(draw_stage *stage, const dynamic_array captured[WEFT_MAX_STREAMS]) {
    for (uint32_t stream = 0; stream < WEFT_MAX_STREAMS; stream++)
        write_stream((stream_stage *)stage, stream, captured);
}

const stage_kind weft_stream_output_stage = {
    .name = "stream output", .size = sizeof(stream_stage), .link = link_stage, .run = capture};
