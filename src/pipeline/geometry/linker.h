/* What link.c and link_inputs.c share. */
#ifndef WEFT_PIPELINE_GEOMETRY_LINKER_H
#define WEFT_PIPELINE_GEOMETRY_LINKER_H

#include "pipeline/geometry/link.h"

/* One pair of stages: the producer's outputs go to the consumer's inputs. */
typedef struct linker {
    const weft_draw_desc *desc;
    const weft_shader *producer, *consumer;
    const weft_bindings *bindings; /* the consumer's */
    vertex_layout *layout;
    bool links_patch_constants; /* and nothing else */
} linker;

static inline uint16_t add_word(vertex_layout *layout, uint32_t port, uint32_t component,
                                word_mode mode) {
    layout->words[layout->count] = (vertex_word){(uint8_t)port, (uint8_t)component, (uint8_t)mode};
    return layout->count++;
}

static inline bool is_linkable(const weft_port *output) {
    return output->is_used && output->mask;
}

/* Whether it is among the outputs that this link may use. */
static inline bool is_offered(const linker *l, const weft_port *output) {
    bool has_streams = l->producer->info.stage == WEFT_STAGE_GEOMETRY;
    return is_linkable(output) && output->is_patch_constant == l->links_patch_constants &&
           output->stream == (has_streams ? linked_stream(l->desc) : 0);
}

static inline uint32_t first_component(const weft_port *port) {
    return (uint32_t)__builtin_ctz(port->mask);
}

/* Adds the words that the consumer reads to the layout. */
void weft_link_inputs(const linker *l);

/* direct3d9_vertex.c. Each adds words only if Direct3D 9's state asks for them. */

/* Straight after the position. */
void weft_add_clip_planes(const weft_draw_desc *desc, vertex_layout *layout);
void weft_add_fog_word(const weft_draw_desc *desc, const weft_shader *producer,
                       vertex_layout *layout);
/* False if the input is not a point sprite's coordinates. */
bool weft_link_sprite_input(const linker *l, uint32_t port);

#endif
