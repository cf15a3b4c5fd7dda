/* Fails each allocation in turn, through all that a program can do with Weft. */
#include <stdatomic.h>
#include <stdlib.h>

#include "base/error.h"
#include "support/shader.h"

#include "shader/reflected.h"

enum { SIDE = 72, MOST_OBJECTS = 8, FILE_ROOM = 1 << 17 };

/* Everything that one attempt makes, and a hash of its results. */
typedef struct attempt {
    atomic_int allowed, held; /* allocations until the one that fails, and not yet released */
    bool stays_failed;
    weft_error error;
    weft_context *context;
    weft_bindings *bindings;
    weft_listing *listing;
    weft_shader *shaders[MOST_OBJECTS];
    weft_texture *textures[MOST_OBJECTS];
    weft_view *views[MOST_OBJECTS];
    uint32_t shader_count, texture_count;
    uint64_t hash;
    size_t file_size;
} attempt;

typedef weft_status scenario(attempt *a);

static uint8_t file[FILE_ROOM];

static void *allocate(void *user, size_t size) {
    attempt *a = user;
    int left = atomic_fetch_sub(&a->allowed, 1);
    if (left == 0 || (left < 0 && a->stays_failed))
        return NULL;
    a->held++;
    return malloc(size);
}

static void release(void *user, void *memory) {
    ((attempt *)user)->held--;
    free(memory);
}

static void note(attempt *a, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        a->hash = a->hash * 31 + ((const uint8_t *)data)[i];
}

static bool write_file(void *user, const void *data, size_t size) {
    attempt *a = user;
    assert_true(a->file_size + size <= FILE_ROOM);
    memcpy(file + a->file_size, data, size);
    a->file_size += size;
    note(a, data, size);
    return true;
}

/* The library may be asked again after a failure, and must then be none the worse for it. */
#define STEP(call)                                            \
    do {                                                      \
        size_t file_size = a->file_size;                      \
        uint64_t hash = a->hash;                              \
        weft_status status = (call);                          \
        if (status != WEFT_OK && a->stays_failed)             \
            return status;                                    \
        if (status != WEFT_OK) {                              \
            if (status != WEFT_ERROR_MEMORY)                  \
                fail_test("%s: %s", #call, a->error.message); \
            a->file_size = file_size;                         \
            a->hash = hash;                                   \
            WEFT_TRY(call);                                   \
        }                                                     \
    } while (0)

static weft_status load_shader(attempt *a, const void *data, size_t size, weft_program *program) {
    weft_shader **made = &a->shaders[a->shader_count++];
    STEP(weft_shader_load(a->context, &(weft_shader_desc){data, size}, made, &a->error));
    *program = (weft_program){*made, a->bindings};
    return WEFT_OK;
}

static weft_status load_text(attempt *a, const char *text, weft_program *program) {
    return load_shader(a, text, strlen(text), program);
}

static weft_status add_texture(attempt *a, weft_texture_desc desc, weft_view **view) {
    uint32_t n = a->texture_count++;
    STEP(weft_texture_create(a->context, &desc, &a->textures[n], &a->error));
    STEP(weft_view_create(a->textures[n], NULL, &a->views[n], &a->error));
    *view = a->views[n];
    return WEFT_OK;
}

/* Notes the texels of the newest texture. */
static weft_status save_texture(attempt *a, weft_file_type type) {
    a->file_size = 0;
    STEP(weft_texture_save(a->textures[a->texture_count - 1], type, write_file, a, &a->error));
    return WEFT_OK;
}

/* A compressed texture, which has to be decoded, a sampler and constants. */
static weft_status bind(attempt *a) {
    static const uint32_t block[] = {0x07e0f800, 0x1b4ee4b1};
    static const float tint[] = {0.5f, 1, 0.25f, 1};
    weft_view *view;
    WEFT_TRY(add_texture(a,
                         (weft_texture_desc){.format = WEFT_FORMAT_BC1_UNORM,
                                             .width = 4,
                                             .height = 4,
                                             .data = block,
                                             .size = sizeof block},
                         &view));
    STEP(weft_bindings_create(a->context, &a->bindings, &a->error));
    STEP(weft_bind_texture(a->bindings, 0, view, &a->error));
    STEP(weft_bind_sampler(a->bindings, 0, &(weft_sampler){WEFT_FILTER_LINEAR}, &a->error));
    STEP(weft_bind_constants(a->bindings, 0, 0, tint, sizeof tint, &a->error));
    return WEFT_OK;
}

static const char pixel_shader[] =
    "ps_4_0\n dcl_constantbuffer cb0[1], immediateIndexed\n dcl_sampler s0, mode_default\n"
    "dcl_resource_texture2d (float,float,float,float) t0\n dcl_input_ps linear v1.xy\n"
    "dcl_output o0.xyzw\n dcl_temps 2\n dcl_indexableTemp x0[2], 4\n"
    "loop\n sample r1.xyzw, v1.xyxx, t0.xyzw, s0\n mov x0[r0.x + 0].xyzw, r1.xyzw\n"
    "iadd r0.x, r0.x, l(1)\n ult r0.y, r0.x, l(2)\n breakc_z r0.y\n endloop\n"
    "mul o0.xyzw, x0[1].xyzw, cb0[0].xyzw";

static const char direct3d9_shader[] =
    "// Parameters:\n//   float4 Tint;\n//   sampler2D Map;\n"
    "// Registers:\n//   Tint c0 1\n//   Map s0 1\n"
    "ps_3_0\n defi i0, 2, 0, 1, 0\n dcl_texcoord v0\n dcl_2d s0\n texldl r0, v0, s0\n"
    "rep i0\n call l0\n endrep\n mov oC0, r0\n ret\n label l0\n mul r0, r0, c0\n ret";

static weft_status translate(attempt *a, const char *text) {
    weft_program program;
    WEFT_TRY(load_text(a, text, &program));
    for (weft_shader_form form = 0; form <= WEFT_SHADER_LISTING; form++) {
        a->file_size = 0;
        STEP(weft_shader_save(program.shader, form, write_file, a, &a->error));
        WEFT_TRY(load_shader(a, file, a->file_size, &program));
    }
    return WEFT_OK;
}

static weft_status shaders(attempt *a) {
    WEFT_TRY(translate(a, reflected_listing));
    WEFT_TRY(translate(a, direct3d9_shader));
    STEP(weft_listing_create(a->shaders[1], &a->listing, &a->error));
    note(a, weft_listing_text(a->listing), strlen(weft_listing_text(a->listing)));
    STEP(weft_bindings_create(a->context, &a->bindings, &a->error));
    STEP(weft_bind_defaults(a->bindings, a->shaders[1], &a->error));
    return WEFT_OK;
}

static weft_status images(attempt *a) {
    WEFT_TRY(bind(a));
    for (weft_file_type type = 0; type <= WEFT_FILE_EXR; type++) {
        WEFT_TRY(save_texture(a, type));
        weft_texture **loaded = &a->textures[a->texture_count++];
        STEP(weft_texture_load(a->context, file, a->file_size, loaded, &a->error));
    }
    weft_texture **chain = &a->textures[a->texture_count++];
    STEP(weft_texture_generate_mips(a->textures[0], WEFT_FORMAT_UNKNOWN, chain, &a->error));
    return save_texture(a, WEFT_FILE_DDS);
}

static void note_event(void *user, const weft_trace_event *event) {
    note(user, &event->kind, sizeof event->kind);
    if (event->kind == WEFT_TRACE_WRITE)
        note(user, &event->value.value, sizeof event->value.value);
}

static const weft_texture_desc picture = {WEFT_SHAPE_2D, WEFT_FORMAT_R8G8B8A8_UNORM, SIDE, SIDE};

static weft_status cover(attempt *a, const weft_trace_desc *trace) {
    weft_draw_desc draw = {0};
    WEFT_TRY(bind(a));
    WEFT_TRY(load_text(a, pixel_shader, &draw.pixel));
    WEFT_TRY(add_texture(a, picture, &draw.targets[0]));
    STEP(trace ? weft_trace_draw(&draw, trace, &a->error) : weft_draw(&draw, &a->error));
    return save_texture(a, WEFT_FILE_DDS);
}

static weft_status full_screen_draw(attempt *a) {
    return cover(a, NULL);
}

static weft_status traced_draw(attempt *a) {
    return cover(a, &(weft_trace_desc){{3, 2}, .on_event = note_event, .user = a});
}

/* One corner is behind the eye, so that the triangle is clipped. */
static weft_status mesh_draw(attempt *a) {
    static const float corners[][4] = {{-1, -1, 0.5f, 1}, {0, 3, -1, -0.5f}, {1, -1, 0.5f, 1}};
    static const uint16_t indices[] = {0, 1, 2};
    weft_vertex_element element = {
        NULL, 0, WEFT_FORMAT_R32G32B32A32_FLOAT, corners, sizeof corners, 0, sizeof *corners};
    weft_draw_desc draw = {.mesh = {.count = 3,
                                    .elements = &element,
                                    .element_count = 1,
                                    .indices = indices,
                                    .index_size = 2},
                           .depth.depth_compare = WEFT_COMPARE_ALWAYS};
    WEFT_TRY(bind(a));
    WEFT_TRY(load_text(a,
                       "vs_4_0\n dcl_input v0.xyzw\n dcl_output_siv o0.xyzw, position\n"
                       "mov o0.xyzw, v0.xyzw",
                       &draw.vertex));
    WEFT_TRY(
        load_text(a,
                  "gs_4_0\n dcl_input_siv v[3][0].xyzw, position\n dcl_temps 1\n"
                  "dcl_inputprimitive triangle\n dcl_outputtopology trianglestrip\n"
                  "dcl_output_siv o0.xyzw, position\n dcl_output o1.xy\n dcl_maxout 3\n"
                  "loop\n mov o0.xyzw, v[r0.x + 0][0].xyzw\n mov o1.xy, v[r0.x + 0][0].xyxx\n"
                  "emit\n iadd r0.x, r0.x, l(1)\n ult r0.y, r0.x, l(3)\n breakc_z r0.y\n endloop",
                  &draw.geometry));
    WEFT_TRY(load_text(a, pixel_shader, &draw.pixel));
    element.semantic = weft_shader_input(draw.vertex.shader, 0)->semantic;
    weft_texture_desc samples = {WEFT_SHAPE_2DMS, picture.format, SIDE, SIDE, .samples = 4};
    WEFT_TRY(add_texture(a, samples, &draw.targets[0]));
    samples.format = WEFT_FORMAT_D24_UNORM_S8_UINT;
    WEFT_TRY(add_texture(a, samples, &draw.depth_stencil));
    weft_view *resolved;
    WEFT_TRY(add_texture(a, picture, &resolved));
    STEP(weft_clear(draw.targets[0], &(weft_vec4){{0, 0, 1, 1}}, &a->error));
    STEP(weft_draw(&draw, &a->error));
    STEP(weft_resolve(resolved, draw.targets[0], &a->error));
    return save_texture(a, WEFT_FILE_DDS);
}

static weft_status dispatch(attempt *a) {
    weft_dispatch_desc desc = {.groups = {SIDE / 8, SIDE / 8, 1}};
    weft_view *written;
    WEFT_TRY(bind(a));
    WEFT_TRY(load_text(a,
                       "cs_5_0\n dcl_resource_texture2d (float,float,float,float) t0\n"
                       "dcl_uav_typed_texture2d (float,float,float,float) u0\n"
                       "dcl_input vThreadID.xyz\n dcl_temps 1\n dcl_tgsm_raw g0, 16\n"
                       "dcl_thread_group 8, 8, 1\n ld r0.xyzw, vThreadID.xyzz, t0.xyzw\n"
                       "store_raw g0.x, l(0), l(0.5)\n sync_g_t\n ld_raw r0.w, l(0), g0.xxxx\n"
                       "store_uav_typed u0.xyzw, vThreadID.xyyy, r0.xyzw",
                       &desc.program));
    WEFT_TRY(add_texture(a, picture, &written));
    STEP(weft_bind_uav(a->bindings, 0, written, NULL, &a->error));
    STEP(weft_dispatch(&desc, &a->error));
    return save_texture(a, WEFT_FILE_DDS);
}

static weft_status invoke_and_fetch(attempt *a) {
    const weft_vec4 input = {{0.3f, 0.6f}};
    weft_vec4 results[2] = {0};
    weft_invoke_desc desc = {.count = 1, .inputs = &input, .outputs = results};
    WEFT_TRY(bind(a));
    weft_fetch_desc fetch = {WEFT_FETCH_SAMPLE_L, a->views[0]};
    weft_fetch_arrays arrays = {1, {&input.f[0], &input.f[1]}, .result = {&results[1]}};
    STEP(weft_fetch_batch(&fetch, &arrays, &a->error));
    WEFT_TRY(load_text(a, direct3d9_shader, &desc.program));
    STEP(weft_invoke(&desc, &a->error));
    note(a, results, sizeof results);
    return WEFT_OK;
}

static weft_status begin(attempt *a, scenario *run) {
    weft_context_desc desc = {
        .threads = 2, .allocate = allocate, .release = release, .allocator_user = a};
    STEP(weft_context_create(&desc, &a->context, &a->error));
    return run(a);
}

static weft_status make_attempt(attempt *a, scenario *run) {
    weft_status status = begin(a, run);
    weft_listing_destroy(a->listing);
    weft_bindings_destroy(a->bindings);
    for (size_t i = 0; i < MOST_OBJECTS; i++) {
        weft_shader_destroy(a->shaders[i]);
        weft_view_destroy(a->views[i]);
        weft_texture_destroy(a->textures[i]);
    }
    weft_context_destroy(a->context);
    assert_int_equal(a->held, 0);
    return status;
}

static void fail_each_allocation(void **state) {
    scenario *run = *(scenario **)*state;
    attempt whole = {.allowed = INT32_MAX};
    if (make_attempt(&whole, run) != WEFT_OK)
        fail_test("%s", whole.error.message);
    assert_int_not_equal(whole.hash, 0);
    int refusals = 0, count = INT32_MAX - whole.allowed;
    for (int n = 0; n < 2 * count; n++) {
        attempt a = {.allowed = n / 2, .stays_failed = n % 2};
        weft_status status = make_attempt(&a, run);
        bool is_refused = a.stays_failed && status == WEFT_ERROR_MEMORY &&
                          a.error.status == status && strstr(a.error.message, "memory");
        if (!is_refused && (status != WEFT_OK || a.hash != whole.hash))
            fail_test("allocation %d gave status %d or other results: %s", n / 2, status,
                      a.error.message);
        refusals += is_refused;
    }
    /* Only the worker threads can be done without. */
    assert_in_range(refusals, count - 1, count);
}

#define SCENARIO(name)                                                \
    {                                                                 \
#name, fail_each_allocation, .initial_state = &(scenario *) { \
            name                                                      \
        }                                                             \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENARIO(shaders),   SCENARIO(images),   SCENARIO(full_screen_draw), SCENARIO(traced_draw),
        SCENARIO(mesh_draw), SCENARIO(dispatch), SCENARIO(invoke_and_fetch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
