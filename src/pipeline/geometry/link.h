/* Matching one stage's outputs to the next one's inputs, which decides what a vertex holds. */
#ifndef WEFT_PIPELINE_GEOMETRY_LINK_H
#define WEFT_PIPELINE_GEOMETRY_LINK_H

#include <weft/draw.h>

#include "ir/lower.h"

enum {
    POSITION_WORDS = 4,
    MAX_DISTANCES = 8, /* clip and cull together */
    SETUP_WORDS = 4,   /* layer, viewport, point size and fog */
    MAX_VERTEX_WORDS = POSITION_WORDS + MAX_DISTANCES + SETUP_WORDS + 4 * WEFT_MAX_PORTS,
    NO_WORD = 0xffff,
    NO_PORT = 0xff
};

/* How a word is interpolated. */
typedef enum word_mode { WORD_PERSPECTIVE, WORD_NOPERSPECTIVE, WORD_FLAT } word_mode;

/* One 32-bit value of a vertex (a scalar varying), and the output that it is. */
typedef struct vertex_word {
    uint8_t port, component; /* of the outputs; NO_PORT for zero */
    uint8_t mode;            /* word_mode */
} vertex_word;

/* The words of a vertex: its position, its clip distances, its cull distances, then the rest.
 * Every byte is set, so that it can be part of a program's key. */
typedef struct vertex_layout {
    uint16_t count, clip_count, cull_count;
    uint16_t layer, viewport; /* the words that hold these indices, or NO_WORD */
    uint16_t point_size, fog; /* likewise */
    uint16_t sprite;          /* likewise: the first of four that set-up fills in */
    uint16_t plane_count;     /* the first clip distances are those to Direct3D 9's planes */
    uint16_t inputs[WEFT_MAX_PORTS][4]; /* the word that each input reads, or NO_WORD */
    vertex_word words[MAX_VERTEX_WORDS];
} vertex_layout;

/* The stream of a geometry shader that goes on to the rasterizer, if any does. */
static inline uint32_t linked_stream(const weft_draw_desc *desc) {
    return desc->stream_output ? (uint32_t)MAX(desc->stream_output->rasterized_stream, 0) : 0;
}

/* Links as `desc` asks, and gives it the warnings. Either shader may be NULL. */
weft_status weft_link(const weft_draw_desc *desc, const weft_shader *producer,
                      const weft_program *next, vertex_layout *layout, weft_error *error);

/* Links the domain shader's patch constants, or else its control points. Sets those of `inputs` to
 * words of `layout`, which gains any that it lacks. */
void weft_link_patch(const weft_draw_desc *desc, const weft_shader *producer,
                     bool is_patch_constant, vertex_layout *layout,
                     uint16_t inputs[WEFT_MAX_PORTS][4]);

/* A word that holds this component of an output, or NO_WORD. The second adds one if it can. */
uint16_t weft_find_word(const vertex_layout *layout, uint32_t port, uint32_t component);
uint16_t weft_require_word(vertex_layout *layout, uint32_t port, uint32_t component);

/* The port that the code, and not merely its signature, declares; NO_PORT if there is none. */
uint32_t weft_find_output(const weft_shader *shader, weft_system_value value, uint32_t index);

/* Compares ASCII letters without regard to case. */
bool weft_same_semantic(const char *a, const char *b);

/* 0 if the shader has no such output. */
static inline ir_value word_value(ir_builder *b, vertex_word word, port_values *outputs) {
    ir_value value = word.port == NO_PORT ? IR_NONE : (*outputs)[word.port][word.component];
    return value == IR_NONE ? ir_bits(b, 0) : value;
}

/* What nothing else supplies comes from weft_bind_input, whose values are the first parameters
 * of every stage's program. */
static inline ir_value fixed_input(ir_builder *b, uint32_t port, uint32_t component) {
    return ir_parameter(b, 4 * port + component);
}

#endif
