#include "pipeline/geometry/link.h"

#include <stdio.h>

#include "base/error.h"
#include "exec/bindings.h"
#include "pipeline/direct3d9.h"
#include "pipeline/progress.h"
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

/* The rasterizer has a value of its own for these, unless the stage before writes the same system
 * value, in whichever register (D3D11.3 §4.4.4, §4.4.5). */
static bool has_rasterizer_default(const weft_shader *consumer, const weft_port *input) {
    switch (input->system_value) {
    case WEFT_SV_PRIMITIVE_ID:
    case WEFT_SV_IS_FRONT_FACE:
    case WEFT_SV_RENDER_TARGET_ARRAY_INDEX:
    case WEFT_SV_VIEWPORT_ARRAY_INDEX:
    case WEFT_SV_INNER_COVERAGE:
        return consumer->info.stage == WEFT_STAGE_PIXEL;
    default:
        return false;
    }
}

typedef struct linker {
    const weft_draw_desc *desc;
    const weft_shader *producer, *consumer;
    const weft_bindings *bindings; /* the consumer's */
    vertex_layout *layout;
} linker;

static bool has_same_semantic(const weft_port *output, const weft_port *input) {
    bool is_same_kind = input->system_value && input->system_value == output->system_value;
    return output->semantic_index == input->semantic_index &&
           (is_same_kind || weft_same_semantic(output->semantic, input->semantic));
}

/* As "o3" and "v3" do. */
static bool has_same_register(const weft_port *output, const weft_port *input) {
    return strcmp(output->register_name + 1, input->register_name + 1) == 0;
}

/* What to add to an input's component to find the output's, when they are linked by semantic.
 * From model 4, a value starts wherever it is packed: a float2 at .zw has its x in z. In models 1
 * to 3 a mask only leaves components out, unless a packed value of that very size is opposite. */
static int component_shift(const linker *l, const weft_port *output, const weft_port *input) {
    bool packs_output = !is_direct3d9_shader(l->producer);
    bool packs_input = !is_direct3d9_shader(l->consumer);
    if (__builtin_popcount(output->mask) == __builtin_popcount(input->mask))
        packs_output = packs_input = packs_output || packs_input;
    return (packs_output ? (int)first_component(output) : 0) -
           (packs_input ? (int)first_component(input) : 0);
}

/* Gives each component of the input that has no source yet the output's component `shift` further
 * on. False if the output has none of those. */
static bool connect_ports(const linker *l, uint32_t output_port, uint32_t input_port, int shift) {
    const weft_port *input = &l->consumer->inputs.items[input_port];
    uint32_t written = l->producer->outputs.items[output_port].mask;
    uint32_t supplied = input->mask & (shift < 0 ? written << -shift : written >> shift);
    uint16_t *words = l->layout->inputs[input_port];
    bool is_connected = false;
    for (int c = 0; c < 4; c++) {
        if (supplied >> c & 1 && words[c] == NO_WORD) {
            words[c] = add_word(l->layout, output_port, (uint32_t)(c + shift), mode_of(input));
            is_connected = true;
        }
    }
    return is_connected;
}

/* The outputs that an input was matched with, for the warnings. NULL where there is none. */
typedef struct input_sources {
    const weft_port *by_register, *by_semantic;
    const weft_port *mismatched; /* linked by register, though it has another semantic */
    const weft_port *disjoint;   /* has the semantic, but none of the components */
} input_sources;

static void link_by_register(const linker *l, uint32_t port, input_sources *sources) {
    const weft_port *input = &l->consumer->inputs.items[port];
    for (uint32_t p = 0; p < l->producer->outputs.count; p++) {
        const weft_port *output = &l->producer->outputs.items[p];
        if (!is_linkable(output) || !has_same_register(output, input) ||
            !connect_ports(l, p, port, 0))
            continue;
        sources->by_register = output;
        if (!has_same_semantic(output, input) || component_shift(l, output, input) != 0)
            sources->mismatched = output;
    }
}

static void link_by_semantic(const linker *l, uint32_t port, input_sources *sources) {
    const weft_port *input = &l->consumer->inputs.items[port];
    for (uint32_t p = 0; p < l->producer->outputs.count; p++) {
        const weft_port *output = &l->producer->outputs.items[p];
        if (!is_linkable(output) || !has_same_semantic(output, input))
            continue;
        if (connect_ports(l, p, port, component_shift(l, output, input)))
            sources->by_semantic = output;
        else
            sources->disjoint = output;
    }
}

/* Such as "TEXCOORD1 (v2.zw)". */
typedef struct port_name {
    char text[96];
} port_name;

static port_name name_of(const weft_port *port) {
    char components[5] = "", *next = components;
    for (uint32_t c = 0; c < 4; c++)
        if (port->mask >> c & 1)
            *next++ = "xyzw"[c];
    port_name name;
    snprintf(name.text, sizeof name.text, "%.48s%u (%.16s.%s)", port->semantic,
             port->semantic_index, port->register_name, components);
    return name;
}

/* `output` may be NULL. The other two say what the input does, before and after it is named. */
static void warn(const linker *l, uint32_t port, const char *verb, const weft_port *output,
                 const char *reason) {
    weft_error warning = {0};
    weft_error_set(&warning, WEFT_ERROR_INVALID, "the %s shader's input %s %s the %s shader%s%s%s",
                   l->consumer->info.profile, name_of(&l->consumer->inputs.items[port]).text, verb,
                   l->producer->info.profile, output ? "'s " : "",
                   output ? name_of(output).text : "", reason);
    warning.has_stage = true;
    warning.stage = l->consumer->info.stage;
    report_warning(l->desc, &warning);
}

static void link_input(const linker *l, uint32_t port) {
    const weft_port *input = &l->consumer->inputs.items[port];
    input_sources sources = {0};
    if (has_rasterizer_default(l->consumer, input)) {
        link_by_semantic(l, port, &sources);
        return;
    }
    bool is_direct3d9 = is_direct3d9_shader(l->producer) || is_direct3d9_shader(l->consumer);
    /* A listing with no signature has only its registers to go by. */
    bool has_semantics = is_direct3d9 || input->system_value != WEFT_SV_NONE ||
                         !(l->producer->invents_semantics[1] || l->consumer->invents_semantics[0]);
    bool uses_registers = !is_direct3d9 && (l->desc->link == WEFT_LINK_REGISTER || !has_semantics);
    if (uses_registers)
        link_by_register(l, port, &sources);
    if (has_semantics)
        link_by_semantic(l, port, &sources);

    if (sources.mismatched && has_semantics)
        warn(l, port, "reads", sources.mismatched, ", because Direct3D links stages by register");
    if (sources.by_semantic && uses_registers)
        warn(l, port, "is linked by semantic to", sources.by_semantic,
             "; Direct3D links by register, and would leave it undefined");
    if (sources.by_register || sources.by_semantic || l->bindings->has_input[port])
        return;
    if (sources.disjoint)
        warn(l, port, "shares no component with", sources.disjoint, "");
    else if (!is_direct3d9_shader(l->consumer)) /* Direct3D 9 has defaults, which games use. */
        warn(l, port, "is not written by", NULL, ", so it reads as zeros");
}

weft_status weft_link(const weft_draw_desc *desc, const weft_shader *producer,
                      const weft_program *next, vertex_layout *layout, weft_error *error) {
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
    const weft_shader *consumer = next->shader;
    const linker l = {desc, producer, consumer, weft_bindings_of(next), layout};
    for (uint32_t p = 0; consumer && p < consumer->inputs.count; p++) {
        const weft_port *input = &consumer->inputs.items[p];
        if (input->is_used && input->mask && !is_generated(consumer, input))
            link_input(&l, p);
    }
    return WEFT_OK;
}
