#include "pipeline/geometry/link.h"

#include "base/error.h"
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

static uint16_t add_word(vertex_layout *layout, uint32_t port, uint32_t component, word_mode mode) {
    layout->words[layout->count] = (vertex_word){(uint8_t)port, (uint8_t)component, (uint8_t)mode};
    return layout->count++;
}

static bool is_linkable(const weft_port *output) {
    return output->stream == 0 && output->is_used && output->mask;
}

static uint32_t first_component(const weft_port *port) {
    return (uint32_t)__builtin_ctz(port->mask);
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

static word_mode mode_of(const weft_port *input) {
    switch (input->interpolation) {
    case WEFT_INTERPOLATION_UNDEFINED:
        return input->type == WEFT_TYPE_FLOAT ? WORD_PERSPECTIVE : WORD_FLAT;
    case WEFT_INTERPOLATION_CONSTANT:
        return WORD_FLAT;
    case WEFT_INTERPOLATION_NOPERSPECTIVE:
    case WEFT_INTERPOLATION_NOPERSPECTIVE_CENTROID:
    case WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE:
        return WORD_NOPERSPECTIVE;
    default:
        return WORD_PERSPECTIVE;
    }
}

/* Whether the pipeline makes this input itself, whatever the stage before wrote. */
static bool is_generated(const weft_shader *consumer, const weft_port *input) {
    switch (input->system_value) {
    case WEFT_SV_POSITION:
        return consumer->info.stage == WEFT_STAGE_PIXEL;
    case WEFT_SV_PRIMITIVE_ID:
        return consumer->info.stage == WEFT_STAGE_GEOMETRY;
    case WEFT_SV_SAMPLE_INDEX:
    case WEFT_SV_COVERAGE:
    case WEFT_SV_GS_INSTANCE_ID:
        return true;
    default:
        return false;
    }
}

/* Where a listing has no signature, models 4 and 5 meet register by register, as in Direct3D. */
static bool links_by_register(const weft_shader *producer, const weft_shader *consumer,
                              const weft_port *input) {
    return input->system_value == WEFT_SV_NONE && producer->sm4 && consumer->sm4 &&
           (producer->invents_semantics[1] || consumer->invents_semantics[0]);
}

static bool supplies(const weft_port *output, const weft_port *input, bool by_register) {
    if (by_register) /* "o3" and "v3" */
        return strcmp(output->register_name + 1, input->register_name + 1) == 0;
    bool is_same_kind = input->system_value && input->system_value == output->system_value;
    return output->semantic_index == input->semantic_index &&
           (is_same_kind || weft_same_semantic(output->semantic, input->semantic));
}

static void link_input(vertex_layout *layout, const weft_shader *producer, const weft_port *input,
                       bool by_register, uint16_t words[4]) {
    for (uint32_t p = 0; p < producer->outputs.count; p++) {
        const weft_port *output = &producer->outputs.items[p];
        if (!is_linkable(output) || !supplies(output, input, by_register))
            continue;
        /* The two may be packed at different places in their registers. */
        bool is_in_place = by_register || (input->mask & ~output->mask) == 0;
        uint32_t shift = is_in_place ? 0 : first_component(output) - first_component(input);
        for (uint32_t c = 0; c < 4; c++) {
            uint32_t from = c + shift;
            if (input->mask >> c & 1 && from < 4 && output->mask >> from & 1 && words[c] == NO_WORD)
                words[c] = add_word(layout, p, from, mode_of(input));
        }
    }
}

weft_status weft_link(const weft_shader *producer, const weft_shader *consumer,
                      vertex_layout *layout, weft_error *error) {
    memset(layout, 0, sizeof *layout);
    memset(layout->inputs, 0xff, sizeof layout->inputs);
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
    for (uint32_t p = 0; consumer && p < consumer->inputs.count; p++) {
        const weft_port *input = &consumer->inputs.items[p];
        if (input->is_used && input->mask && !is_generated(consumer, input))
            link_input(layout, producer, input, links_by_register(producer, consumer, input),
                       layout->inputs[p]);
    }
    return WEFT_OK;
}
