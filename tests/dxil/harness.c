#include "dxil/harness.h"

#include <stdio.h>

#include "texture/view.h"

void read_dxil(const char *name, dxil_file *file) {
    char path[128];
    snprintf(path, sizeof path, "tests/dxil/shaders/%s.dxil", name);
    FILE *stream = fopen(path, "rb");
    if (!stream)
        fail_test("cannot open %s", path);
    file->size = fread(file->data, 1, sizeof file->data, stream);
    fclose(stream);
}

weft_shader *load_dxil(weft_context *context, const char *name) {
    static dxil_file file;
    read_dxil(name, &file);
    weft_shader *shader;
    assert_ok(
        weft_shader_load(context, &(weft_shader_desc){file.data, file.size}, &shader, &error));
    return shader;
}

weft_view *raw_buffer(weft_context *context, const void *data, uint32_t size) {
    weft_texture_desc desc = {WEFT_SHAPE_BUFFER, .width = size, .data = data,
                              .size = data ? size : 0};
    weft_texture *buffer;
    weft_view *view;
    assert_ok(weft_texture_create(context, &desc, &buffer, &error));
    assert_ok(weft_view_create(buffer, NULL, &view, &error));
    weft_texture_destroy(buffer);
    return view;
}

void read_raw_buffer(const weft_view *view, void *data, uint32_t size) {
    memcpy(data, weft_view_surface(view, 0).data, size);
}

void run_everywhere(kernel *k, const char *name, kernel_fn *bind, kernel_fn *check) {
    weft_context_desc settings;
    for (uint32_t i = 0; executor_settings(i, &settings); i++) {
        k->context = open_context(&settings);
        k->shader = load_dxil(k->context, name);
        k->input_view = raw_buffer(k->context, k->inputs, sizeof k->inputs);
        weft_view *outputs = raw_buffer(k->context, NULL, sizeof k->outputs);
        assert_ok(weft_bindings_create(k->context, &k->bindings, &error));
        assert_ok(weft_bind_texture(k->bindings, 0, k->input_view, &error));
        assert_ok(weft_bind_uav(k->bindings, 0, outputs, NULL, &error));
        if (bind)
            bind(k);
        const uint32_t *size = weft_shader_describe(k->shader)->group_size;
        weft_dispatch_desc job = {{k->shader, k->bindings},
                                  {THREADS / (size[0] * size[1] * size[2]), 1, 1}};
        assert_ok(weft_dispatch(&job, &error));
        read_raw_buffer(outputs, k->outputs, sizeof k->outputs);
        check(k);
        weft_bindings_destroy(k->bindings);
        weft_view_destroy(outputs);
        weft_view_destroy(k->input_view);
        weft_shader_destroy(k->shader);
        close_context(k->context);
    }
}

void fill_inputs(kernel *k) {
    rng random = {1};
    for (uint32_t thread = 0; thread < THREADS; thread++) {
        for (int c = 0; c < 4; c++) {
            uint32_t word = random_u32(&random);
            k->inputs[thread][c] =
                thread % 3 ? word : (uint32_t)((int32_t)word >> random_below(&random, 32));
        }
    }
}

void expect_results(const kernel *k, uint32_t thread, const uint32_t *expected, size_t count) {
    for (size_t n = 0; n < count; n++)
        if (k->outputs[thread][n] != expected[n])
            fail_test("result %zu of thread %u is %#x, not %#x", n, thread, k->outputs[thread][n],
                      expected[n]);
}
