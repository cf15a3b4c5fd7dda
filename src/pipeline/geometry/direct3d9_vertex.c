/* The words of a vertex that come from Direct3D 9's render states: where they go, and the code
 * that makes them. */
#include "pipeline/geometry/direct3d9_vertex.h"

#include "exec/bindings.h"
#include "ir/arithmetic.h"
#include "pipeline/direct3d9.h"
#include "pipeline/geometry/linker.h"

void weft_add_clip_planes(const weft_draw_desc *desc, vertex_layout *layout) {
    uint32_t enabled = direct3d9_state_of(desc)->enabled_clip_planes;
    layout->clip_count = layout->plane_count = (uint16_t)__builtin_popcount(enabled);
    for (uint32_t i = 0; i < layout->plane_count; i++)
        add_word(layout, NO_PORT, 0, WORD_PERSPECTIVE);
}

static uint32_t find_semantic(const weft_shader *producer, const char *semantic, uint32_t index) {
    for (uint32_t p = 0; p < producer->outputs.count; p++) {
        const weft_port *output = &producer->outputs.items[p];
        if (is_linkable(output) && output->semantic_index == index &&
            weft_same_semantic(output->semantic, semantic))
            return p;
    }
    return NO_PORT;
}

void weft_add_fog_word(const weft_draw_desc *desc, const weft_shader *producer,
                       vertex_layout *layout) {
    if (fog_mode_of(desc) != WEFT_FOG_VERTEX)
        return;
    uint32_t port = find_semantic(producer, "FOG", 0);
    if (port != NO_PORT)
        layout->fog = add_word(layout, port, first_component(&producer->outputs.items[port]),
                               WORD_PERSPECTIVE);
    else
        layout->fog = add_word(layout, find_semantic(producer, "COLOR", 1), 3, WORD_PERSPECTIVE);
}

bool weft_link_sprite_input(const linker *l, uint32_t port) {
    const weft_port *input = &l->consumer->inputs.items[port];
    if (!direct3d9_state_of(l->desc)->point_sprites ||
        l->desc->mesh.topology != WEFT_TOPOLOGY_POINT_LIST ||
        !weft_same_semantic(input->semantic, "TEXCOORD") || input->type != WEFT_TYPE_FLOAT)
        return false;
    vertex_layout *layout = l->layout;
    if (layout->sprite == NO_WORD) {
        layout->sprite = layout->count;
        for (uint32_t c = 0; c < 4; c++)
            add_word(layout, NO_PORT, 0, WORD_PERSPECTIVE);
    }
    uint32_t first = is_direct3d9_shader(l->consumer) ? 0 : first_component(input);
    for (uint32_t c = first; c < 4; c++)
        layout->inputs[port][c] = (uint16_t)(layout->sprite + c - first);
    return true;
}

void weft_vertex_parameters(const weft_draw_desc *desc,
                            uint32_t parameters[VERTEX_PARAMETER_COUNT]) {
    const weft_bindings *bindings = weft_bindings_of(&desc->vertex);
    const weft_direct3d9_state *state = direct3d9_state_of(desc);
    memcpy(parameters, bindings->inputs, sizeof bindings->inputs);
    uint32_t *next = parameters + PARAMETER_CLIP_PLANES;
    for (uint32_t left = state->enabled_clip_planes; left; left &= left - 1, next += 4)
        memcpy(next, state->clip_planes[__builtin_ctz(left)], sizeof *state->clip_planes);
}

static ir_value distance_to_plane(ir_builder *b, const vertex_layout *layout, uint32_t plane,
                                  port_values *outputs) {
    ir_value sum = ir_float(b, 0);
    for (uint32_t c = 0; c < POSITION_WORDS; c++)
        sum = ir_op3(b, IR_FMA, word_value(b, layout->words[c], outputs),
                     ir_parameter(b, PARAMETER_CLIP_PLANES + 4 * plane + c), sum);
    return sum;
}

ir_value weft_vertex_word(ir_builder *b, const vertex_layout *layout, uint32_t index,
                          port_values *outputs) {
    if (index >= POSITION_WORDS && index - POSITION_WORDS < layout->plane_count)
        return distance_to_plane(b, layout, index - POSITION_WORDS, outputs);
    ir_value value = word_value(b, layout->words[index], outputs);
    return index == layout->fog ? weft_ir_saturate(b, value) : value;
}
