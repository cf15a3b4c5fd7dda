/* Loading the shaders in shaders/, and running those that include kernel.hlsli. */
#ifndef WEFT_TESTS_DXIL_HARNESS_H
#define WEFT_TESTS_DXIL_HARNESS_H

#include <weft/weft.h>

#include "support/test.h"

enum { MAX_FILE_SIZE = 1 << 15, RESULTS = 48, THREADS = 1344 /* whole groups of each kernel */ };

typedef struct dxil_file {
    size_t size;
    uint8_t data[MAX_FILE_SIZE];
} dxil_file;

void read_dxil(const char *name, dxil_file *file);
weft_shader *load_dxil(weft_context *context, const char *name);

/* A raw buffer, which lives as long as the view. `data` may be NULL. */
weft_view *raw_buffer(weft_context *context, const void *data, uint32_t size);
void read_raw_buffer(const weft_view *view, void *data, uint32_t size);

typedef struct kernel {
    weft_context *context;
    weft_shader *shader;
    weft_bindings *bindings;
    weft_view *input_view;
    uint32_t inputs[THREADS][4], outputs[THREADS][RESULTS];
} kernel;

/* Runs the kernel, with its inputs, on every executor. `bind` may be NULL. */
typedef void kernel_fn(kernel *k);
void run_everywhere(kernel *k, const char *name, kernel_fn *bind, kernel_fn *check);

/* Seeded inputs of all magnitudes. */
void fill_inputs(kernel *k);

/* Fails, naming the place, unless a thread's first results are these. */
void expect_results(const kernel *k, uint32_t thread, const uint32_t *expected, size_t count);

#endif
