/* Shows that loading and compiling take time in proportion to the shader, for docs/limits.md.
 * Times are the processor's. An argument picks one shape. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <weft/weft.h>

#include "base/buffer.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { SMALL = 10000, LARGE = 100000, RUNS = 3, MAX_RATIO = 15 };

#define MODEL_5                                                                            \
    "ps_5_0\ndcl_constantbuffer cb0[4096], dynamicIndexed\ndcl_sampler s0, mode_default\n" \
    "dcl_resource_texture2d (float,float,float,float) t0\ndcl_input_ps linear v0.xyzw\n"   \
    "dcl_output o0.xyzw\ndcl_temps 4000\ndcl_indexableTemp x0[64], 4\nmov r0.xyzw, v0.xyzw\n"
#define MODEL_3 "ps_3_0\ndcl_texcoord v0\ndcl_2d s0\nmov r0, v0\nmov r1, v0\n"

/* The body is repeated. Each %u in it gets the same number, which counts up to `numbers`. */
static const struct shape {
    const char *name, *head, *body, *tail;
    uint32_t numbers;
} shapes[] = {
    {"straight", MODEL_5, "mad r0.xyzw, r0.yzwx, v0.xyzw, r1.xyzw\nmax r1.xy, r0.xyxx, r0.zwzz\n",
     "mov o0.xyzw, r0.xyzw\n", 1},
    {"branches", MODEL_5,
     "lt r1.x, r0.x, r0.y\nif_nz r1.x\nadd r0.xy, r0.yxyy, v0.xyxx\nelse\n"
     "mul r0.xz, r0.zzyy, v0.zzww\nendif\n",
     "mov o0.xyzw, r0.xyzw\n", 1},
    {"loops", MODEL_5,
     "loop\nadd r0.xy, r0.yxyy, v0.xyxx\nge r1.x, r0.x, r0.x\nbreakc_nz r1.x\nendloop\n",
     "mov o0.xyzw, r0.xyzw\n", 1},
    {"exits", MODEL_5, "add r0.x, r0.x, v0.y\nmov o0.xyzw, r0.xyzw\nretc_nz r0.x\n", "", 1},
    {"cases", MODEL_5 "switch v0.x\n", "case l(%u)\nadd r0.x, r0.y, l(%u.5)\nbreak\n",
     "endswitch\nmov o0.xyzw, r0.xyzw\n", UINT32_MAX},
    {"fetches", MODEL_5,
     "sample r1.xyzw, r0.xyxx, t0.xyzw, s0\nsample_aoffimmi(1,0,0) r2.xyzw, r0.xyxx, t0.xyzw, s0\n"
     "mad r0.xyzw, r1.xyzw, r2.wzyx, r0.xyzw\n",
     "mov o0.xyzw, r0.xyzw\n", 1},
    {"constants", MODEL_5, "mad r0.xy, r0.yxyy, cb0[%u].xyxx, cb0[%u].zwzz\n",
     "mov o0.xyzw, r0.xyzw\n", 4096},
    {"literals", MODEL_5, "mad r0.xy, r0.yxyy, l(%u.5), l(0.%u)\n", "mov o0.xyzw, r0.xyzw\n",
     UINT32_MAX},
    {"registers", MODEL_5, "if_nz r0.x\nadd r%u.x, r0.x, v0.y\nendif\nadd r0.x, r0.x, r%u.x\n",
     "mov o0.xyzw, r0.xyzw\n", 4000},
    {"arrays", MODEL_5, "mov x0[r0.x + %u].xy, r0.yxyy\nmov r0.xy, x0[r0.y + %u].xyxx\n",
     "mov o0.xyzw, r0.xyzw\n", 64},
    {"model 3", MODEL_3,
     "if_lt r0.x, r1.y\nmad r0, r0.yzwx, c%u, r1\nendif\ntexldl r1, r0, s0\nadd r1, r1, c%u\n",
     "mov oC0, r1\n", 224},
};

static byte_buffer write_listing(weft_context *context, const struct shape *shape,
                                 uint32_t instructions) {
    uint32_t lines = 0;
    for (const char *at = shape->body; *at; at++)
        lines += *at == '\n';
    byte_buffer text = {context};
    weft_buffer_print(&text, "%s", shape->head);
    for (uint32_t n = 0; n * lines < instructions; n++)
        weft_buffer_print(&text, shape->body, n % shape->numbers, n % shape->numbers);
    weft_buffer_print(&text, "%s", shape->tail);
    return text;
}

static bool append(void *buffer, const void *data, size_t size) {
    weft_buffer_append(buffer, data, size);
    return true;
}

static void require(weft_status status, const weft_error *error) {
    if (status == WEFT_OK)
        return;
    fprintf(stderr, "line %u: %s\n", error->line, error->message);
    exit(2);
}

static weft_shader *load(const byte_buffer *file) {
    weft_error error;
    weft_shader *shader;
    weft_shader_desc desc = {file->data, file->size};
    require(weft_shader_load(file->context, &desc, &shader, &error), &error);
    return shader;
}

static void assemble(byte_buffer *file) {
    weft_error error;
    weft_shader *shader = load(file);
    file->size = 0;
    require(weft_shader_save(shader, WEFT_SHADER_BYTECODE, append, file, &error), &error);
    weft_shader_destroy(shader);
}

/* Both sizes then pay for fresh pages, as in a new process. Otherwise malloc keeps enough for the
 * small shader alone. */
static void return_free_pages(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

/* The one invocation is what makes the shader compile. */
static double mean_ms(const byte_buffer *file, int repeats) {
    clock_t start = clock();
    for (int n = 0; n < repeats; n++) {
        weft_error error;
        weft_shader *shader = load(file);
        require(weft_invoke(&(weft_invoke_desc){{shader}, 1}, &error), &error);
        weft_shader_destroy(shader);
        return_free_pages();
    }
    return (double)(clock() - start) * 1e3 / CLOCKS_PER_SEC / repeats;
}

/* The sizes take turns and run for equally long, so that a busy machine slows both alike. */
static bool is_linear(const char *name, const char *form, const byte_buffer files[2]) {
    double small = 0, large = 0;
    for (int run = 0; run < RUNS; run++) {
        small += mean_ms(&files[0], LARGE / SMALL) / RUNS;
        large += mean_ms(&files[1], 1) / RUNS;
    }
    printf("%-10s %-9s %10.1f %11.1f %6.1f\n", name, form, small, large, large / small);
    return large <= MAX_RATIO * small;
}

int main(int count, char **arguments) {
    weft_error error;
    weft_context *context;
    require(weft_context_create(&(weft_context_desc){.threads = 1}, &context, &error), &error);
    bool all_are_linear = true;
    printf("%-10s %-9s %10s %11s %6s\n", "shape", "form", "10,000 ms", "100,000 ms", "ratio");
    for (const struct shape *shape = shapes; shape < shapes + COUNT_OF(shapes); shape++) {
        if (count > 1 && strcmp(arguments[1], shape->name) != 0)
            continue;
        byte_buffer files[] = {write_listing(context, shape, SMALL),
                               write_listing(context, shape, LARGE)};
        all_are_linear &= is_linear(shape->name, "listing", files);
        assemble(&files[0]);
        assemble(&files[1]);
        all_are_linear &= is_linear(shape->name, "bytecode", files);
        weft_buffer_release(&files[0]);
        weft_buffer_release(&files[1]);
    }
    weft_context_destroy(context);
    return !all_are_linear;
}
