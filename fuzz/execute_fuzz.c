/* Runs whatever validates, listing or bytecode, in each way that its stage can run. The input's
 * hash seeds the resources and the state. */
#include <math.h>
#include <stdio.h>

#include "fuzz.h"
#include "support/patch_shaders.h"
#include "support/random_job.h"
#include "support/random_state.h"

enum { INVOCATIONS = 22, TARGET_SIZE = 6, VERTICES = 6 };

/* Registers for one invocation of any stage, or for INVOCATIONS of most shaders. */
enum { REGISTERS = 1024 * WEFT_MAX_PORTS };

/* What an invoke gave, to be compared between the executors. */
typedef struct results {
    bool is_comparable;
    weft_vec4 outputs[REGISTERS];
} results;

static void note_nan(void *has_nan, const weft_trace_event *event) {
    if (event->kind == WEFT_TRACE_INPUT || event->kind == WEFT_TRACE_WRITE)
        for (int c = 0; c < 4; c++)
            *(bool *)has_nan |= isnan(event->value.value.f[c]);
}

/* A NaN's payload may differ between executors, and a shader can turn it into any value. */
static bool meets_nan(const weft_invoke_desc *desc, uint32_t invocation) {
    bool has_nan = false;
    bool is_hull = weft_shader_describe(desc->program.shader)->stage == WEFT_STAGE_HULL;
    for (uint32_t n = invocation & ~3u; n <= (invocation | 3) && n < desc->count; n++) {
        for (uint32_t part = 0; part <= (is_hull ? WEFT_TRACE_PATCH_CONSTANTS : 0) && !has_nan;
             part++) {
            weft_trace_desc trace = {{n, part}, .on_event = note_nan, .user = &has_nan};
            has_nan |= weft_trace_invoke(desc, &trace, NULL) != WEFT_OK;
        }
    }
    return has_nan;
}

static bool writes_memory(const weft_shader *shader) {
    const weft_resource *used;
    for (uint32_t i = 0; (used = weft_shader_resource(shader, i)); i++)
        if (used->kind == WEFT_RESOURCE_UAV)
            return true;
    return false;
}

static void invoke(random_job *job, weft_program program, results *made, const results *expected) {
    static weft_vec4 inputs[REGISTERS];
    const weft_shader_info *info = weft_shader_describe(program.shader);
    uint32_t taken = info->inputs * MAX(MAX(info->input_vertices, info->input_control_points), 1);
    uint32_t given =
        info->outputs * MAX(MAX(info->output_vertices, info->output_control_points), 1);
    uint32_t count = MIN(INVOCATIONS, REGISTERS / MAX(MAX(taken, given), 1));
    for (uint32_t i = 0; i < count * taken; i++)
        inputs[i] = random_register(&job->random,
                                    weft_shader_input(program.shader, i % info->inputs)->type);
    weft_invoke_desc desc = {program, count, inputs, made->outputs};
    weft_error error = {0};
    made->is_comparable =
        succeeded(weft_invoke(&desc, &error), &error) && !writes_memory(program.shader);
    if (!expected || !expected->is_comparable || !made->is_comparable)
        return;
    desc.outputs = NULL;
    for (uint32_t i = 0; i < 4 * count * given; i++)
        if (!same_float_bits(made->outputs[i / 4].u[i % 4], expected->outputs[i / 4].u[i % 4])) {
            REQUIRE(meets_nan(&desc, i / 4 / given));
            return;
        }
}

static void add_targets(random_job *job, const weft_shader *pixel, weft_draw_desc *draw) {
    rng *random = &job->random;
    weft_texture_desc desc = {.width = TARGET_SIZE, .height = TARGET_SIZE};
    draw->width = draw->height = TARGET_SIZE;
    draw->samples = desc.samples = random_below(random, 2) ? 1 : 2u << random_below(random, 4);
    desc.slices = 1 + random_below(random, 2);
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(pixel, i)); i++) {
        uint32_t slot = port->semantic_index;
        if (port->system_value != WEFT_SV_TARGET || slot >= WEFT_MAX_TARGETS || draw->targets[slot])
            continue;
        desc.format = random_format(random, port->type);
        draw->targets[slot] = random_texture(job, &desc);
        if (random_below(random, 4) == 0)
            draw->blend.targets[slot].color.destination = random_below(random, 12);
        draw->blend.targets[slot].has_logic_op =
            port->type == WEFT_TYPE_UINT && random_below(random, 2);
        draw->blend.targets[slot].logic_op = random_below(random, WEFT_LOGIC_OR_INVERTED + 1);
    }
    desc.format = random_below(random, 2) ? WEFT_FORMAT_D24_UNORM_S8_UINT : WEFT_FORMAT_D32_FLOAT;
    draw->depth_stencil = random_below(random, 2) ? random_texture(job, &desc) : NULL;
    draw->depth.depth_compare = random_below(random, WEFT_COMPARE_ALWAYS + 1);
    draw->blend.alpha_to_coverage = random_below(random, 8) == 0;
}

/* Each input of the vertex shader reads the same buffer from its own offset. */
static void add_mesh(rng *random, weft_draw_desc *draw) {
    static const weft_topology by_vertices[] = {[1] = WEFT_TOPOLOGY_POINT_LIST,
                                                [2] = WEFT_TOPOLOGY_LINE_STRIP,
                                                [3] = WEFT_TOPOLOGY_TRIANGLE_LIST,
                                                [4] = WEFT_TOPOLOGY_LINE_LIST_ADJ,
                                                [6] = WEFT_TOPOLOGY_TRIANGLE_LIST_ADJ};
    static weft_vec4 vertices[VERTICES + 4];
    static weft_vertex_element elements[16];
    for (size_t i = 0; i < COUNT_OF(vertices); i++)
        vertices[i] = random_register(random, WEFT_TYPE_FLOAT);
    uint32_t corners = draw->geometry.shader
                           ? weft_shader_describe(draw->geometry.shader)->input_vertices
                           : 1 + random_below(random, 3);
    if (draw->hull.shader)
        corners = weft_shader_describe(draw->hull.shader)->input_control_points;
    bool is_patch = draw->hull.shader || corners >= COUNT_OF(by_vertices) || !by_vertices[corners];
    draw->mesh = (weft_mesh){is_patch ? WEFT_TOPOLOGY_PATCH_LIST(corners) : by_vertices[corners],
                             MAX(VERTICES, corners), .instances = 2, .elements = elements};
    if (random_below(random, 4) == 0) {
        static const uint16_t indices[] = {4, 1, 2, 3, UINT16_MAX, 9};
        draw->mesh.indices = indices;
        draw->mesh.index_size = sizeof *indices;
        draw->mesh.index_bytes = 1 + random_below(random, sizeof indices);
        draw->mesh.first = random_below(random, 3);
    }
    const weft_port *port;
    for (uint32_t i = 0;
         i < COUNT_OF(elements) && (port = weft_shader_input(draw->vertex.shader, i)); i++)
        elements[draw->mesh.element_count++] = (weft_vertex_element){port->semantic,
                                                                     port->semantic_index,
                                                                     WEFT_FORMAT_R32G32B32A32_FLOAT,
                                                                     vertices,
                                                                     sizeof vertices,
                                                                     4 * i,
                                                                     16};
    draw->raster.wireframe = random_below(random, 4) == 0;
}

static const char plain_vertex_shader[] =
    "vs_4_0\ndcl_input v0.xyzw\ndcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\n"
    "mov o0.xyzw, v0.xyzw\nmov o1.xyzw, v0.wzyx\n";
static const char plain_pixel_shader[] =
    "ps_4_0\ndcl_input_ps linear v1.xyzw\ndcl_output o0.xyzw\nmov o0.xyzw, v1.xyzw\n";

static const char *const domains[] = {"tri", "isoline", "tri", "quad"};

/* Passes its control points through, and has random factors. */
static weft_program plain_hull(random_job *job, weft_domain domain, uint32_t control_points) {
    static const char *const factors[] = {TRIANGLE_FACTORS, LINE_FACTORS, TRIANGLE_FACTORS,
                                          QUAD_FACTORS};
    static const char *const partitionings[] = {"integer", "fractional_odd", "fractional_even"};
    char text[2048];
    uint32_t count = MIN(MAX(control_points, 1), WEFT_MAX_CONTROL_POINTS);
    snprintf(
        text, sizeof text,
        "hs_5_0\nhs_decls\ndcl_input_control_point_count %u\ndcl_output_control_point_count %u\n"
        "dcl_tessellator_domain domain_%s\ndcl_tessellator_partitioning partitioning_%s\n"
        "dcl_tessellator_output_primitive output_%s\ndcl_constantbuffer cb0[6], dynamicIndexed\n%s",
        count, count, domains[domain], partitionings[random_below(&job->random, 3)],
        domain == WEFT_DOMAIN_ISOLINE ? "line" : "triangle_cw", factors[domain]);
    weft_vec4 given[6];
    for (size_t i = 0; i < COUNT_OF(given); i++)
        given[i] = (weft_vec4){{random_float(&job->random, -0.1f, 7)}};
    weft_bindings *bindings = NULL;
    if (weft_bindings_create(job->context, &bindings, NULL) == WEFT_OK)
        weft_bind_constants(bindings, 0, 0, given, sizeof given, NULL);
    return (weft_program){load_listing(job->context, text), bindings};
}

static weft_program plain_domain(weft_context *context, const weft_shader_info *hull) {
    char text[512];
    snprintf(text, sizeof text,
             "ds_5_0\ndcl_input_control_point_count %u\ndcl_tessellator_domain domain_%s\n"
             "dcl_input vDomain.xyz\ndcl_input vicp[1][0].xyzw\ndcl_input vpc3.xyzw\n"
             "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\n"
             "mad o0, vDomain.xyzx, l(1.0, 1.0, 0, 0), l(0, 0, 0, 1.0)\nadd o1, vicp[0][0], vpc3\n",
             MIN(hull->output_control_points, 1), domains[hull->domain]);
    return (weft_program){load_listing(context, text)};
}

/* Some of the last shader's outputs, into buffers that soon fill. */
static const weft_stream_output *random_stream_output(rng *random, const weft_shader *last) {
    static uint32_t memory[WEFT_MAX_STREAMS][64];
    static weft_stream_element elements[8];
    static weft_stream_output output;
    output = (weft_stream_output){elements, 0, (int32_t)random_below(random, 5) - 1};
    const weft_port *port;
    for (uint32_t i = 0; i < COUNT_OF(elements) && (port = weft_shader_output(last, i)); i++)
        elements[output.element_count++] = (weft_stream_element){
            port->stream,
            random_below(random, 16) ? port->semantic : NULL,
            port->semantic_index,
            0,
            1 + random_below(random, (uint32_t)__builtin_popcount(port->mask | 1)),
            port->stream};
    for (uint32_t i = 0; i < WEFT_MAX_STREAMS; i++) {
        output.buffers[i] = (weft_stream_buffer){memory[i], random_below(random, sizeof memory[i])};
        output.buffers[i].stride = random_below(random, 2) * 48;
    }
    return &output;
}

/* Plain shaders stand in for the stages that the input is not. */
static void draw(random_job *job, weft_program program, const weft_trace_desc *trace) {
    weft_shader *vertex = load_listing(job->context, plain_vertex_shader);
    weft_shader *pixel = load_listing(job->context, plain_pixel_shader);
    weft_draw_desc desc = {.vertex = {vertex}, .pixel = {pixel}};
    weft_stage stage = weft_shader_describe(program.shader)->stage;
    *(stage == WEFT_STAGE_PIXEL    ? &desc.pixel
      : stage == WEFT_STAGE_VERTEX ? &desc.vertex
      : stage == WEFT_STAGE_HULL   ? &desc.hull
      : stage == WEFT_STAGE_DOMAIN ? &desc.domain
                                   : &desc.geometry) = program;
    const weft_shader_info *info = weft_shader_describe(program.shader);
    weft_program hull = {0}, domain = {0};
    if (stage == WEFT_STAGE_DOMAIN || (stage == WEFT_STAGE_GEOMETRY && info->input_vertices == 3 &&
                                       random_below(&job->random, 2)))
        desc.hull = hull = plain_hull(job, info->domain, info->input_control_points);
    if (desc.hull.shader && !desc.domain.shader)
        desc.domain = domain = plain_domain(job->context, weft_shader_describe(desc.hull.shader));
    weft_draw_statistics statistics = {0};
    desc.statistics = random_below(&job->random, 2) ? &statistics : NULL;
    if (stage != WEFT_STAGE_PIXEL && random_below(&job->random, 2))
        desc.stream_output = random_stream_output(
            &job->random, stage == WEFT_STAGE_HULL ? domain.shader : program.shader);
    add_targets(job, desc.pixel.shader, &desc);
    add_mesh(&job->random, &desc);
    if (stage == WEFT_STAGE_PIXEL && random_below(&job->random, 2))
        desc.vertex.shader = NULL;
    weft_direct3d9_state state = random_direct3d9_state(&job->random);
    desc.direct3d9 = random_below(&job->random, 3) ? NULL : &state;
    weft_error error = {0};
    succeeded(trace ? weft_trace_draw(&desc, trace, &error) : weft_draw(&desc, &error), &error);
    weft_bindings_destroy((weft_bindings *)hull.bindings);
    weft_shader_destroy((weft_shader *)hull.shader);
    weft_shader_destroy((weft_shader *)domain.shader);
    weft_shader_destroy(vertex);
    weft_shader_destroy(pixel);
}

static void dispatch(weft_program program, const weft_trace_desc *trace) {
    weft_dispatch_desc desc = {program, {2, 1, 1}};
    weft_error error = {0};
    succeeded(trace ? weft_trace_dispatch(&desc, trace, &error) : weft_dispatch(&desc, &error),
              &error);
}

/* Returns whether the input is a valid shader. */
static bool run(const weft_shader_desc *source, uint64_t seed, bool no_jit, results *made,
                const results *expected) {
    rng choices = {seed + no_jit};
    weft_isa isa =
        (no_jit ? WEFT_ISA_PORTABLE : WEFT_ISA_AVX2) + random_below(&choices, 2 + no_jit);
    weft_context *context =
        open_small_context(weft_isa_available(isa) ? isa : WEFT_ISA_BEST, no_jit, 64);
    weft_shader *shader;
    bool is_valid = weft_shader_load(context, source, &shader, NULL) == WEFT_OK;
    if (is_valid) {
        random_job job = {context, {seed}, .is_unruly = true};
        weft_program program = bind_at_random(&job, shader);
        weft_stage stage = weft_shader_describe(shader)->stage;
        bool has_nan = false, is_traced = random_below(&choices, 4) == 0;
        weft_trace_desc trace = {.on_event = note_nan, .user = &has_nan, .stage = stage};
        invoke(&job, program, made, expected);
        job.random = choices;
        if (stage == WEFT_STAGE_COMPUTE)
            dispatch(program, is_traced ? &trace : NULL);
        else
            draw(&job, program, is_traced ? &trace : NULL);
        close_random_job(&job);
    }
    weft_shader_destroy(shader);
    close_small_context(context);
    return is_valid;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static results interpreted, compiled;
    uint64_t seed = 0;
    for (size_t i = 0; i < size; i++)
        seed = seed * 31 + data[i];
    weft_shader_desc source = {data, size};
    if (run(&source, seed, true, &interpreted, NULL))
        run(&source, seed, false, &compiled, &interpreted);
    return 0;
}
