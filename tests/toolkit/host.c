/* The toolkit with its inputs in memory, a host that prints nothing, and several threads. */
#include <pthread.h>
#include <signal.h>

#include "common/system.h"
#include "diff/diff.h"
#include "explain/explain.h"
#include "explain/page.h"
#include "script/script.h"
#undef fail /* cmocka has its own. */
#include "support/test.h"

#define assert_done(call)                                                  \
    do {                                                                   \
        diagnostic why = {0};                                              \
        if (!(call))                                                       \
            fail_test("%s: %s: %s", #call, why.source, why.error.message); \
    } while (0)

#define DECLARATIONS                                                                              \
    "// Buffer Definitions:\n// cbuffer Scene\n// {\n//   float4 Tint; // Offset: 0 Size: 16\n"   \
    "//   int Steps; // Offset: 16 Size: 4\n// }\n//\n"                                           \
    "// Resource Bindings:\n//\n// Name Type Format Dim Slot Elements\n"                          \
    "// ---- ---- ------ --- ---- --------\n"                                                     \
    "// Smooth sampler NA NA 0 1\n// Map texture float4 2d 0 1\n// Scene cbuffer NA NA 0 1\n//\n" \
    "ps_4_0\ndcl_constantbuffer cb0[2], immediateIndexed\ndcl_sampler s0, mode_default\n"         \
    "dcl_resource_texture2d (float,float,float,float) t0\ndcl_input_ps linear v1.xy\n"            \
    "dcl_output o0.xyzw\ndcl_temps 2\nsample r0.xyzw, v1.xyxx, t0.xyzw, s0\nitof r1.x, cb0[1].x\n"

/* Map.r * Tint + Steps, and the same with a minus. */
static const char tinted[] = DECLARATIONS "mad o0.xyzw, r0.xxxx, cb0[0].xyzw, r1.xxxx\nret\n";
static const char patched[] = DECLARATIONS "mad o0.xyzw, r0.xxxx, cb0[0].xyzw, -r1.xxxx\nret\n";

static const weft_sampler point = {.filter = WEFT_FILTER_POINT};
static const float texels[] = {1, 3};

typedef struct fixture {
    toolkit_host host;
    weft_texture *map; /* `texels`, 2x1 */
    size_t warnings, inputs, passed, failed;
    diagnostic warning; /* the latest */
} fixture;

static void on_warning(void *user, const diagnostic *warning) {
    fixture *self = user;
    self->warnings++;
    self->warning = *warning;
}

static void on_input(void *user, const char *path, file_kind kind) {
    (void)path, (void)kind;
    ((fixture *)user)->inputs++;
}

static int set_up(void **state) {
    fixture *self = *state = test_calloc(1, sizeof *self);
    self->host = (toolkit_host){open_context(&(weft_context_desc){.threads = 1}), self, on_warning,
                                .note_input = on_input};
    weft_texture_desc desc = {
        .format = WEFT_FORMAT_R32_FLOAT, .width = 2, .data = texels, .size = sizeof texels};
    return (int)weft_texture_create(self->host.context, &desc, &self->map, NULL);
}

static int tear_down(void **state) {
    fixture *self = *state;
    weft_texture_destroy(self->map);
    close_context(self->host.context);
    test_free(self);
    return 0;
}

static job_desc tinted_job(const binding_desc *bindings, size_t count) {
    return (job_desc){
        .main = {"tinted", span_of(tinted)}, .bindings = bindings, .binding_count = count};
}

/* Gives the first output's texel (x, 0). */
static bool run_job(const toolkit_host *host, const job_desc *desc, uint32_t x, weft_vec4 *texel,
                    diagnostic *why) {
    job work = {0};
    output_value value;
    bool ok = job_open(&work, host, desc, why) && job_prepare(&work, why) &&
              job_execute(&work, why) &&
              job_output_read(&work.outputs[0], (uint32_t[3]){x}, 0, &value, why);
    if (ok)
        memcpy(texel, value.words, sizeof *texel);
    job_close(&work);
    return ok;
}

static void assert_texel(const fixture *self, const job_desc *desc, uint32_t x,
                         weft_vec4 expected) {
    weft_vec4 texel;
    assert_done(run_job(&self->host, desc, x, &texel, &why));
    assert_memory_equal(&texel, &expected, sizeof texel);
}

static void binds_memory_by_name_and_by_register(void **state) {
    fixture *self = *state;
    const binding_desc by_name[] = {
        {"Map", .texture = self->map},
        {"Smooth", .sampler = &point},
        {"Tint", .values = {(const double[]){1, 2, 0.5, -1}, 4, WEFT_VALUE_DOUBLE}},
        {"Steps", .values = {(const float[]){10}, 1, WEFT_VALUE_FLOAT}}};
    const binding_desc by_register[] = {
        {"ps:t0=mips=generate", .texture = self->map},
        {"s0=point,mip=none"},
        {"cb0", .values = {(const int32_t[]){1, 2, 0, -1}, 4, WEFT_VALUE_INT}},
        {"cb0[1]", .values = {(const int32_t[]){10}, 1, WEFT_VALUE_STORED}},
        {"v1", .values = {(const float[]){0.25f, 0}, 2}}};
    job_desc desc = tinted_job(by_name, COUNT_OF(by_name));
    assert_texel(self, &desc, 1, (weft_vec4){.f = {13, 16, 11.5f, 7}});
    desc = tinted_job(by_register, COUNT_OF(by_register));
    assert_texel(self, &desc, 1, (weft_vec4){.f = {11, 12, 10, 9}});
    assert_int_equal(weft_texture_describe(self->map)->mips, 1);
    assert_int_equal(self->warnings + self->inputs, 0);
}

static void draws_a_mesh_into_the_callers_target_with_the_callers_shader(void **state) {
    fixture *self = *state;
    static const float left_half[][2] = {{0, -3}, {-3, 0}, {0, 3}};
    weft_vertex_element element = {"POSITION",
                                   0,
                                   WEFT_FORMAT_R32G32_FLOAT,
                                   left_half,
                                   sizeof left_half,
                                   .stride = sizeof left_half[0]};
    job_desc desc = {
        .main = {"pixel"},
        .earlier[WEFT_STAGE_VERTEX] = {"vertex", span_of("vs_2_0\ndcl_position v0\nmov oPos, v0")},
        .bindings = &(binding_desc){"c0", .values = {(const uint32_t[]){7}, 1, WEFT_VALUE_UINT}},
        .binding_count = 1,
        .targets = {self->map},
        .vertices.mesh = &(weft_mesh){.count = 3, .elements = &element, .element_count = 1}};
    assert_done(load_shader(&self->host, &(shader_source){"pixel", span_of("ps_2_0\nmov oC0, c0")},
                            &desc.main.shader, &why));
    assert_texel(self, &desc, 0, (weft_vec4){.f = {7, 0, 0, 1}});
    assert_texel(self, &desc, 1, (weft_vec4){.f = {texels[1], 0, 0, 1}});
    weft_surface surface;
    assert_ok(weft_texture_surface(self->map, 0, 0, &surface, &error));
    assert_memory_equal(surface.data, ((const float[]){7, 3}), sizeof texels);
    weft_shader_destroy(desc.main.shader);
}

static void refuses_a_value_of_the_wrong_kind(void **state) {
    fixture *self = *state;
    const weft_values half = {(const float[]){0.5f}, 1};
    const struct {
        binding_desc binding;
        const char *message;
    } cases[] = {
        {{"Smooth", .texture = self->map}, "expected a sampler"},
        {{"Map", .sampler = &point}, "expected a texture"},
        {{"Map", .values = half}, "expected a texture"},
        {{"Tint", .texture = self->map}, "expected numbers"},
        {{"Tint", .values = half}, "takes 4 values, not 1"},
        {{"Steps", .values = half}, "not a whole number"},
        {{"Tint=1", .values = half}, "two values"},
        {{"t0=a.png", .texture = self->map}, "cannot go with a file"},
        {{"t0=samples=2", .texture = self->map}, "would change a texture"},
        {{"t0=-"}, "no stdin"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        job_desc desc = tinted_job(&cases[i].binding, 1);
        diagnostic why = {0};
        assert_false(run_job(&self->host, &desc, 0, &(weft_vec4){0}, &why));
        if (!strstr(why.error.message, cases[i].message) || !why.source[0])
            fail_test("%s gave: %s", cases[i].binding.text, why.error.message);
    }
}

static void gives_warnings_and_errors_as_data(void **state) {
    fixture *self = *state;
    job_desc desc =
        tinted_job((const binding_desc[]){{"Map", .texture = self->map}, {"Nothing=1"}}, 2);
    assert_texel(self, &desc, 0, (weft_vec4){0});
    assert_int_equal(self->warnings, 2); /* The first is that the tint is not set. */
    assert_string_equal(self->warning.source, "tinted");
    assert_non_null(strstr(self->warning.error.message, "bind Nothing is not used"));

    diagnostic why = {0};
    desc.main.contents = span_of("ps_4_0\nret\nfrob\n");
    assert_false(run_job(&self->host, &desc, 0, &(weft_vec4){0}, &why));
    assert_int_equal(why.error.status, WEFT_ERROR_SYNTAX);
    assert_int_equal(why.error.line, 3);
    assert_string_equal(why.source, "tinted");
}

static bool count_bytes(void *user, const void *data, size_t size) {
    (void)data;
    return (*(size_t *)user += size) < 1000;
}

static void explains(void **state) {
    fixture *self = *state;
    job_desc desc =
        tinted_job((const binding_desc[]){{"t0", .texture = self->map}, {"s0=point"}}, 2);
    explain_desc wanted = {.at = {AT_PIXEL, {1, 0}}, .filter.fetches_only = true};
    job work = {0};
    trace_record trace = {0};
    assert_done(job_open(&work, &self->host, &desc, &why) &&
                explain_prepare(&work, &wanted, &why) && explain_run(&work, &wanted, &trace, &why));
    assert_int_equal(trace.steps.count, 1);
    assert_within(trace.steps.items[0].fetch->result.f[0], texels[1], 0);

    diagnostic refusal = {0};
    assert_false(write_page(&trace, count_bytes, &(size_t){0}, &refusal));
    assert_int_equal(refusal.error.status, WEFT_ERROR_IO);
    record_close(&trace);
    job_close(&work);
}

static void diffs(void **state) {
    fixture *self = *state;
    for (int32_t steps = 0; steps < 2; steps++) {
        const binding_desc bindings[] = {{"Map", .texture = self->map},
                                         {"Steps", .values = {&steps, 1, WEFT_VALUE_INT}}};
        diff_desc desc = {{{"a", span_of(tinted)}, {"b", span_of(patched)}},
                          bindings,
                          COUNT_OF(bindings),
                          .size = {4, 2},
                          .rounds = 3};
        shader_diff *diff;
        assert_done(diff_open(&self->host, &desc, &diff, &why) && diff_run(diff, &why));
        const diff_result *found = diff_describe(diff);
        assert_int_equal(found->compared, 4 * 2 * 3);
        assert_int_equal(found->differing, steps ? found->compared : 0);
        assert_within(found->largest_absolute, 2 * steps, 1e-5);
        diff_close(diff);
    }
}

static void on_probe(void *user, const probe_report *report) {
    fixture *self = user;
    self->passed += report->outcome == PASSED;
    self->failed += report->outcome == FAILED;
}

static script_desc two_probes(fixture *self) {
    return (script_desc){
        "script",
        span_of(
            "[pixel shader asm]\r\nps_2_0\r\nmov oC0, c0\r\n[test]\r\nbind c0=4\r\ndraw quad\r\n"
            "probe (0, 0) f32 (4)\r\nprobe (0, 0) f32 (5)\r\n"),
        .user = self, .on_probe = on_probe};
}

static void runs_a_script(void **state) {
    fixture *self = *state;
    script_desc desc = two_probes(self);
    assert_done(run_script(&self->host, &desc, &why));
    assert_true(self->passed == 1 && self->failed == 1);
}

static bool stop(void *user, double done) {
    (void)user, (void)done;
    return false;
}

static void progress_cancels(void **state) {
    fixture *self = *state;
    self->host.progress = stop;
    diagnostic why[3] = {0};
    job_desc large = tinted_job(NULL, 0);
    large.size[0] = large.size[1] = 2048;
    large.format = WEFT_FORMAT_R8_UNORM;
    assert_false(run_job(&self->host, &large, 0, &(weft_vec4){0}, &why[0]));
    script_desc script = two_probes(self);
    assert_false(run_script(&self->host, &script, &why[1]));
    shader_diff *diff;
    assert_true(diff_open(&self->host, &(diff_desc){{large.main, large.main}}, &diff, &why[2]));
    assert_false(diff_run(diff, &why[2]));
    diff_close(diff);
    for (size_t i = 0; i < COUNT_OF(why); i++)
        assert_int_equal(why[i].error.status, WEFT_ERROR_CANCELLED);
}

typedef struct worker {
    const fixture *shared;
    pthread_t thread;
    int32_t steps;
    bool is_right;
} worker;

static void *work_alone(void *user) {
    worker *self = user;
    toolkit_host host = {self->shared->host.context};
    const binding_desc bindings[] = {{"Map", .texture = self->shared->map},
                                     {"Tint=1,1,1,1"},
                                     {"Steps", .values = {&self->steps, 1, WEFT_VALUE_INT}}};
    job_desc desc = tinted_job(bindings, COUNT_OF(bindings));
    self->is_right = true;
    for (int i = 0; i < 20; i++) {
        weft_vec4 texel;
        diagnostic why = {0};
        temporary file = {0};
        self->is_right &= temporary_create_private(&host, &file, &why) &&
                          run_job(&host, &desc, 0, &texel, &why) &&
                          texel.f[0] == texels[0] + (float)self->steps;
        temporary_remove(&file);
    }
    return NULL;
}

static void threads_share_a_context(void **state) {
    worker workers[8];
    for (int32_t i = 0; i < (int32_t)COUNT_OF(workers); i++) {
        workers[i] = (worker){*state, .steps = i};
        assert_int_equal(pthread_create(&workers[i].thread, NULL, work_alone, &workers[i]), 0);
    }
    for (size_t i = 0; i < COUNT_OF(workers); i++)
        pthread_join(workers[i].thread, NULL);
    for (size_t i = 0; i < COUNT_OF(workers); i++)
        assert_true(workers[i].is_right);
}

#ifdef SIGCHLD
/* A library cannot change how its process handles signals. */
static void waits_for_a_program_though_sigchld_is_ignored(void **state) {
    fixture *self = *state;
    temporary log = {0};
    blob printed;
    int status;
    signal(SIGCHLD, SIG_IGN);
    assert_done(temporary_create_private(&self->host, &log, &why) &&
                run_process((const char *[]){"sh", "-c", "sleep 0.05; echo done", NULL}, ".",
                            log.stream, &status, &why) &&
                read_file(&self->host, log.path, 100, &printed, &why));
    signal(SIGCHLD, SIG_DFL);
    assert_string_equal(printed.data, "done\n");
    free(printed.data);
    temporary_remove(&log);
}
#endif

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(binds_memory_by_name_and_by_register),
        TEST(draws_a_mesh_into_the_callers_target_with_the_callers_shader),
        TEST(refuses_a_value_of_the_wrong_kind),
        TEST(gives_warnings_and_errors_as_data),
        TEST(explains),
        TEST(diffs),
        TEST(runs_a_script),
        TEST(progress_cancels),
        TEST(threads_share_a_context),
#ifdef SIGCHLD
        TEST(waits_for_a_program_though_sigchld_is_ignored),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
