/* Laying out a vertex: first the system values that clipping and set-up read. */
#include "base/error.h"
#include "exec/bindings.h"
#include "pipeline/geometry/linker.h"
#include "shader/scanner.h"

bool weft_same_semantic(const char *a, const char *b) {
    return weft_span_is(span_of(a), b);
}

uint32_t weft_find_output(const weft_shader *shader, weft_system_value value, uint32_t index) {
    for (uint32_t p = 0; p < shader->outputs.count; p++) {
        const weft_port *output = &shader->outputs.items[p];
        if (output->is_used && output->system_value == value && output->semantic_index == index)
            return p;
    }
    return NO_PORT;
}

static uint32_t next_linkable(const weft_shader *producer, weft_system_value value, uint32_t from) {
    for (uint32_t p = from; p < producer->outputs.count; p++)
        if (is_linkable(&producer->outputs.items[p]) &&
            producer->outputs.items[p].system_value == value)
            return p;
    return NO_PORT;
}

static weft_status add_distances(vertex_layout *layout, const weft_shader *producer,
                                 weft_system_value kind, uint16_t *count, weft_error *error) {
    for (uint32_t p = 0; (p = next_linkable(producer, kind, p)) != NO_PORT; p++) {
        for (uint32_t c = 0; c < 4; c++) {
            if (!(producer->outputs.items[p].mask >> c & 1))
                continue;
            if (layout->count == POSITION_WORDS + MAX_DISTANCES)
                return weft_fail(error, WEFT_ERROR_INVALID,
                                 "the %s shader has more than %d clip and cull distances",
                                 producer->info.profile, MAX_DISTANCES);
            add_word(layout, p, c, WORD_PERSPECTIVE);
            ++*count;
        }
    }
    return WEFT_OK;
}

static uint16_t add_flat_word(vertex_layout *layout, const weft_shader *producer,
                              weft_system_value kind) {
    uint32_t p = next_linkable(producer, kind, 0);
    if (p == NO_PORT)
        return NO_WORD;
    return add_word(layout, p, first_component(&producer->outputs.items[p]), WORD_FLAT);
}

weft_status weft_link(const weft_draw_desc *desc, const weft_shader *producer,
                      const weft_program *next, vertex_layout *layout, weft_error *error) {
    memset(layout, 0, sizeof *layout);
    memset(layout->inputs, 0xff, sizeof layout->inputs); /* NO_WORD */
    layout->layer = layout->viewport = layout->point_size = NO_WORD;
    uint32_t position = producer ? next_linkable(producer, WEFT_SV_POSITION, 0) : NO_PORT;
    for (uint32_t c = 0; c < POSITION_WORDS; c++)
        add_word(layout, position, c, WORD_PERSPECTIVE);
    if (!producer)
        return WEFT_OK;
    WEFT_TRY(add_distances(layout, producer, WEFT_SV_CLIP_DISTANCE, &layout->clip_count, error));
    WEFT_TRY(add_distances(layout, producer, WEFT_SV_CULL_DISTANCE, &layout->cull_count, error));
    layout->layer = add_flat_word(layout, producer, WEFT_SV_RENDER_TARGET_ARRAY_INDEX);
    layout->viewport = add_flat_word(layout, producer, WEFT_SV_VIEWPORT_ARRAY_INDEX);
    layout->point_size = add_flat_word(layout, producer, WEFT_SV_POINT_SIZE);
    if (next->shader)
        weft_link_inputs(&(linker){desc, producer, next->shader, weft_bindings_of(next), layout});
    return WEFT_OK;
}
