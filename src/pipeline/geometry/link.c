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

static uint32_t next_linkable(const linker *l, weft_system_value value, uint32_t from) {
    const weft_shader *producer = l->producer;
    for (uint32_t p = from; p < producer->outputs.count; p++)
        if (is_offered(l, &producer->outputs.items[p]) &&
            producer->outputs.items[p].system_value == value)
            return p;
    return NO_PORT;
}

static weft_status add_distances(const linker *l, weft_system_value kind, uint16_t *count,
                                 weft_error *error) {
    const weft_shader *producer = l->producer;
    vertex_layout *layout = l->layout;
    for (uint32_t p = 0; (p = next_linkable(l, kind, p)) != NO_PORT; p++) {
        for (uint32_t c = 0; c < 4; c++) {
            if (!(producer->outputs.items[p].mask >> c & 1))
                continue;
            if (layout->count == POSITION_WORDS + MAX_DISTANCES)
                return weft_fail(error, WEFT_ERROR_INVALID,
                                 "the %s shader has more than %d clip and cull distances%s",
                                 producer->info.profile, MAX_DISTANCES,
                                 layout->plane_count ? ", counting the clip planes" : "");
            add_word(layout, p, c, WORD_PERSPECTIVE);
            ++*count;
        }
    }
    return WEFT_OK;
}

static uint16_t add_flat_word(const linker *l, weft_system_value kind) {
    uint32_t p = next_linkable(l, kind, 0);
    if (p == NO_PORT)
        return NO_WORD;
    return add_word(l->layout, p, first_component(&l->producer->outputs.items[p]), WORD_FLAT);
}

weft_status weft_link(const weft_draw_desc *desc, const weft_shader *producer,
                      const weft_program *next, vertex_layout *layout, weft_error *error) {
    memset(layout, 0, sizeof *layout);
    memset(layout->inputs, 0xff, sizeof layout->inputs); /* NO_WORD */
    layout->layer = layout->viewport = layout->point_size = layout->fog = layout->sprite = NO_WORD;
    const linker *l = &(linker){desc, producer, next->shader, weft_bindings_of(next), layout};
    uint32_t position = producer ? next_linkable(l, WEFT_SV_POSITION, 0) : NO_PORT;
    for (uint32_t c = 0; c < POSITION_WORDS; c++)
        add_word(layout, position, c, WORD_PERSPECTIVE);
    if (!producer)
        return WEFT_OK;
    weft_add_clip_planes(desc, layout);
    WEFT_TRY(add_distances(l, WEFT_SV_CLIP_DISTANCE, &layout->clip_count, error));
    WEFT_TRY(add_distances(l, WEFT_SV_CULL_DISTANCE, &layout->cull_count, error));
    layout->layer = add_flat_word(l, WEFT_SV_RENDER_TARGET_ARRAY_INDEX);
    layout->viewport = add_flat_word(l, WEFT_SV_VIEWPORT_ARRAY_INDEX);
    layout->point_size = add_flat_word(l, WEFT_SV_POINT_SIZE);
    weft_add_fog_word(desc, producer, layout);
    if (next->shader)
        weft_link_inputs(l);
    return WEFT_OK;
}

uint16_t weft_find_word(const vertex_layout *layout, uint32_t port, uint32_t component) {
    for (uint16_t w = 0; w < layout->count; w++)
        if (layout->words[w].port == port && layout->words[w].component == component &&
            w != layout->fog) /* which is clamped */
            return w;
    return NO_WORD;
}

uint16_t weft_require_word(vertex_layout *layout, uint32_t port, uint32_t component) {
    uint16_t word = weft_find_word(layout, port, component);
    if (word != NO_WORD || layout->count == MAX_VERTEX_WORDS)
        return word;
    return add_word(layout, port, component, WORD_FLAT);
}

void weft_link_patch(const weft_draw_desc *desc, const weft_shader *producer,
                     bool is_patch_constant, vertex_layout *layout,
                     uint16_t inputs[WEFT_MAX_PORTS][4]) {
    vertex_layout own = {0};
    memset(own.inputs, 0xff, sizeof own.inputs); /* NO_WORD */
    weft_link_inputs(&(linker){desc, producer, desc->domain.shader, weft_bindings_of(&desc->domain),
                               &own, is_patch_constant});
    for (uint32_t p = 0; p < desc->domain.shader->inputs.count; p++) {
        for (uint32_t c = 0; c < 4; c++) {
            uint16_t word = own.inputs[p][c];
            if (word != NO_WORD)
                inputs[p][c] =
                    weft_require_word(layout, own.words[word].port, own.words[word].component);
        }
    }
}
