/* Checking stream output's elements and buffers (D3D11.3 §14.1, §14.3). */
#include "base/error.h"
#include "pipeline/draw_check.h"
#include "pipeline/geometry/stream_output.h"

typedef struct planner {
    const weft_shader *producer;
    vertex_layout *layout;
    buffer_plan *plans;
    uint8_t taken[WEFT_MAX_PORTS]; /* the components of each output that an element has */
} planner;

static uint32_t find_output(const weft_shader *shader, const weft_stream_element *element) {
    for (uint32_t p = 0; p < shader->outputs.count; p++) {
        const weft_port *output = &shader->outputs.items[p];
        if (output->mask && output->stream == element->stream &&
            output->semantic_index == element->semantic_index &&
            weft_same_semantic(output->semantic, element->semantic))
            return p;
    }
    return NO_PORT;
}

static weft_status add_components(planner *p, const weft_stream_element *element, uint32_t index,
                                  weft_error *error) {
    uint32_t port = find_output(p->producer, element);
    REQUIRE(port != NO_PORT, "stream element %u: the %s shader has no output %.64s%u on stream %u",
            index, p->producer->info.profile, element->semantic, element->semantic_index,
            element->stream);
    uint32_t mask = p->producer->outputs.items[port].mask, packed = (uint32_t)__builtin_ctz(mask);
    uint32_t width = 32 - (uint32_t)__builtin_clz(mask) - packed;
    REQUIRE((uint64_t)element->first_component + element->components <= width,
            "stream element %u takes %u components from number %u, but %s%u has %u", index,
            element->components, element->first_component, element->semantic,
            element->semantic_index, width);
    buffer_plan *plan = &p->plans[element->buffer];
    for (uint32_t i = 0; i < element->components; i++) {
        uint32_t c = packed + element->first_component + i;
        REQUIRE(!(p->taken[port] >> c & 1),
                "stream element %u repeats a component of %s%u (D3D11.3 §14.3)", index,
                element->semantic, element->semantic_index);
        p->taken[port] |= 1 << c;
        uint16_t word = weft_require_word(p->layout, port, c);
        if (word == NO_WORD || plan->count == MAX_STREAM_WORDS)
            return weft_fail(error, WEFT_ERROR_LIMIT,
                             "stream element %u passes the limit on a vertex's components", index);
        plan->offsets[plan->count] = (uint16_t)(plan->stride + 4 * i);
        plan->words[plan->count++] = word;
    }
    return WEFT_OK;
}

/* Until all are added, a plan's stride is the size of its elements so far. */
static weft_status add_element(planner *p, const weft_stream_element *element, uint32_t index,
                               weft_error *error) {
    WEFT_CHECK_RESERVED(element, "weft_stream_element", error);
    REQUIRE(element->stream < WEFT_MAX_STREAMS && element->buffer < WEFT_MAX_STREAMS,
            "stream element %u names stream %u and buffer %u; each is from 0 to %d", index,
            element->stream, element->buffer, WEFT_MAX_STREAMS - 1);
    buffer_plan *plan = &p->plans[element->buffer];
    REQUIRE(!plan->stride || plan->stream == element->stream,
            "streams %u and %u both go to buffer %u (D3D11.3 §14.1)", plan->stream, element->stream,
            element->buffer);
    plan->stream = element->stream;
    REQUIRE(element->components, "stream element %u has no components", index);
    REQUIRE(element->components <= (MAX_STREAM_STRIDE - plan->stride) / 4,
            "stream element %u ends past %d bytes, the most of a vertex (D3D11.3 §14.1)", index,
            MAX_STREAM_STRIDE);
    if (element->semantic)
        WEFT_TRY(add_components(p, element, index, error));
    else
        REQUIRE(!element->semantic_index && !element->first_component,
                "stream element %u is a gap, and so has no index and no first component", index);
    plan->stride += 4 * element->components;
    return WEFT_OK;
}

static bool overlaps(const weft_stream_buffer *buffer, const void *data, uint64_t size) {
    uintptr_t start = (uintptr_t)buffer->data, other = (uintptr_t)data;
    return data && size && buffer->size &&
           (start < other ? other - start < buffer->size : start - other < size);
}

static weft_status check_buffer(const weft_draw_desc *desc, buffer_plan *plans, uint32_t index,
                                weft_error *error) {
    const weft_stream_buffer *buffers = desc->stream_output->buffers, *buffer = &buffers[index];
    buffer_plan *plan = &plans[index];
    const weft_mesh *mesh = &desc->mesh;
    REQUIRE(plan->count, "stream buffer %u gets nothing but gaps", index);
    REQUIRE(buffer->data || !buffer->size, "stream buffer %u has a size but no data", index);
    REQUIRE(!buffer->stride || (buffer->stride % 4 == 0 && buffer->stride >= plan->stride &&
                                buffer->stride <= MAX_STREAM_STRIDE),
            "stream buffer %u has a stride of %u; it must be a multiple of 4 from %u, the size of "
            "its elements, to %d (D3D11.3 §14.3)",
            index, buffer->stride, plan->stride, MAX_STREAM_STRIDE);
    plan->stride = MAX(plan->stride, buffer->stride);
    REQUIRE(!buffer->offset || *buffer->offset % 4 == 0,
            "the offset in stream buffer %u is not a multiple of 4", index);
    for (uint32_t i = 0; i < index; i++)
        REQUIRE(!plans[i].count || !overlaps(buffer, buffers[i].data, buffers[i].size),
                "stream buffers %u and %u overlap (D3D11.3 §14.3.1)", i, index);
    for (uint32_t i = 0; i < mesh->element_count; i++)
        REQUIRE(!overlaps(buffer, mesh->elements[i].data, mesh->elements[i].size),
                "stream buffer %u overlaps vertex element %u", index, i);
    uint64_t index_bytes = ((uint64_t)mesh->first + mesh->count) * mesh->index_size;
    REQUIRE(!overlaps(buffer, mesh->indices, mesh->index_bytes ? mesh->index_bytes : index_bytes),
            "stream buffer %u overlaps the indices", index);
    return WEFT_OK;
}

weft_status weft_plan_stream_output(const weft_draw_desc *desc, const weft_shader *producer,
                                    vertex_layout *layout, buffer_plan plans[WEFT_MAX_STREAMS],
                                    weft_error *error) {
    const weft_stream_output *output = desc->stream_output;
    planner p = {producer, layout, plans};
    for (uint32_t i = 0; i < output->element_count; i++)
        WEFT_TRY(add_element(&p, &output->elements[i], i, error));
    for (uint32_t i = 0; i < WEFT_MAX_STREAMS; i++) {
        WEFT_CHECK_RESERVED(&output->buffers[i], "weft_stream_buffer", error);
        if (plans[i].stride)
            WEFT_TRY(check_buffer(desc, plans, i, error));
    }
    return WEFT_OK;
}
