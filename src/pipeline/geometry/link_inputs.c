/* Finding the output that each input reads, by register or by semantic. docs/pipeline.md has the
 * rules, under "Linking". */
#include <stdio.h>

#include "base/error.h"
#include "exec/bindings.h"
#include "pipeline/direct3d9.h"
#include "pipeline/geometry/linker.h"
#include "pipeline/progress.h"

static word_mode mode_of(const linker *l, const weft_port *input) {
    if (direct3d9_state_of(l->desc)->flat_shading && weft_same_semantic(input->semantic, "COLOR"))
        return WORD_FLAT; /* N10 */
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
        return consumer->info.stage != WEFT_STAGE_PIXEL;
    case WEFT_SV_SAMPLE_INDEX:
    case WEFT_SV_COVERAGE:
    case WEFT_SV_GS_INSTANCE_ID:
    case WEFT_SV_OUTPUT_CONTROL_POINT_ID:
    case WEFT_SV_DOMAIN_LOCATION:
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

static bool has_same_semantic(const weft_port *output, const weft_port *input) {
    bool is_same_kind = input->system_value && input->system_value == output->system_value;
    return output->semantic_index == input->semantic_index &&
           (is_same_kind || weft_same_semantic(output->semantic, input->semantic));
}

static const char *register_number(const weft_port *port) {
    return port->register_name + strcspn(port->register_name, "0123456789");
}

/* As "o3" and "v3" do. */
static bool has_same_register(const weft_port *output, const weft_port *input) {
    return strcmp(register_number(output), register_number(input)) == 0;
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
            words[c] = add_word(l->layout, output_port, (uint32_t)(c + shift), mode_of(l, input));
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
        if (!is_offered(l, output) || !has_same_register(output, input) ||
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
        if (!is_offered(l, output) || !has_same_semantic(output, input))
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

/* Says that the input `verb` the output, or the producer if that is NULL, and then `reason`. */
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
    bool has_semantics =
        is_direct3d9 || input->system_value != WEFT_SV_NONE ||
        !(l->producer->has_inferred_semantics[1] || l->consumer->has_inferred_semantics[0]);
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

void weft_link_inputs(const linker *l) {
    for (uint32_t p = 0; p < l->consumer->inputs.count; p++) {
        const weft_port *input = &l->consumer->inputs.items[p];
        if (input->is_patch_constant != l->links_patch_constants)
            continue;
        if (input->is_used && input->mask && !is_generated(l->consumer, input) &&
            !weft_link_sprite_input(l, p))
            link_input(l, p);
    }
}
