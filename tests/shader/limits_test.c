/* The limits on shaders in docs/limits.md: the most is accepted, and one more is refused by name.
 * Those on files, nesting and model 4's reflection are tested beside their other refusals. */
#include "shader/forms.h"

/* A listing of some size n: `start`, n copies of `each`, then `end`. In all three, '@' stands for
 * n. In `each`, '#' stands for the number of the copy. */
typedef struct limit {
    uint32_t most;
    const char *cause, *start, *each, *end;
} limit;

static void put_with(byte_buffer *text, const char *piece, uint32_t size, uint32_t copy) {
    while (piece && *piece) {
        size_t plain = strcspn(piece, "@#");
        weft_buffer_append(text, piece, plain);
        piece += plain;
        if (*piece)
            weft_buffer_print(text, "%u", *piece++ == '@' ? size : copy);
    }
}

static void keep_warning(void *kept, const weft_error *warning) {
    *(weft_error *)kept = *warning;
}

/* NULL if it is refused. Otherwise `error` has the last warning, if any. */
static weft_shader *load_sized(weft_context *context, const limit *row, uint32_t size,
                               weft_error *error) {
    byte_buffer text = {.context = context};
    put_with(&text, row->start, size, 0);
    for (uint32_t copy = 0; row->each && copy < size; copy++)
        put_with(&text, row->each, size, copy);
    put_with(&text, row->end, size, 0);
    weft_shader *shader;
    *error = (weft_error){0};
    weft_shader_desc desc = {text.data, text.size, .warn = keep_warning, .user = error};
    weft_shader_load(context, &desc, &shader, error);
    weft_buffer_release(&text);
    return shader;
}

static void check_limits(weft_context *context, const limit *rows, size_t count) {
    for (const limit *row = rows; row < rows + count; row++) {
        weft_error error;
        weft_shader *shader = load_sized(context, row, row->most, &error);
        if (!shader)
            fail_test("%s\nis refused at %u: %s", row->start, row->most, error.message);
        weft_shader_destroy(shader);
        if (load_sized(context, row, row->most + 1, &error) || !strstr(error.message, row->cause))
            fail_test("%s\nexpected '%s', got '%s'", row->start, row->cause, error.message);
    }
}

#define THRICE(text) text text text
#define TIMES_4(text) text text text text
#define TIMES_16(text) TIMES_4(TIMES_4(text))
#define TIMES_64(text) TIMES_4(TIMES_16(text))
#define NOPS_255 THRICE(TIMES_64("nop\n") TIMES_16("nop\n") TIMES_4("nop\n") "nop\n")

#define CS "cs_5_0\ndcl_thread_group 1, 1, 1\n"
#define GS "gs_5_0\ndcl_inputprimitive point\ndcl_maxout 1\n"

static void models_4_and_5(void **state) {
    static const limit rows[] = {
        {128, "t127", CS, "dcl_resource_raw t#\n"},
        {16, "s15", CS, "dcl_sampler s#\n"},
        {15, "cb14", CS, "dcl_constantbuffer cb#[1]\n"},
        {64, "u63", CS, "dcl_uav_raw u#\n"},
        {4096, "4096", CS "dcl_constantbuffer cb0[@]"},
        {4096, "4096", CS "dcl_immediateConstantBuffer {", "{0, 0, 0, 0},\n", "}"},
        {4096, "4096", CS "dcl_temps @"},
        {96, "4096", CS "dcl_temps 4000\ndcl_indexableTemp x0[@]"},
        {32, "v31", "vs_5_0\n", "dcl_input v#\n"},
        {32, "o31", "vs_5_0\n", "dcl_output o#\n"},
        {8, "o7", "ps_5_0\n", "dcl_output o#\n"},
        {65535, "x65535", CS "dcl_indexableTemp x@[1]"},
        {65535, "g65535", CS "dcl_tgsm_raw g@, 4"},
        {65535, "l65535", CS "ret\nlabel l@"},
        {65535, "t65535", "vs_5_1\ndcl_resource_raw T@[0:0]"},
        {262144 / 256, "262144", CS, "call l0\n", "ret\nlabel l0\n" NOPS_255 "ret"},
        {1024, "1024", "cs_5_0\ndcl_thread_group @, 1, 1"},
        {256, "1024 threads", "cs_5_0\ndcl_thread_group 2, @, 2"},
        {64, "64", "cs_5_0\ndcl_thread_group 1, 1, @"},
        {32768 / 4, "32768", CS "dcl_tgsm_structured g0, 4, @"},
        {1024, "1024", GS "dcl_maxout @"},
        {32, "32", GS "dcl_gsinstances @"},
        {4096, "4096 bindings", "// Resource Bindings:\n", "// A# sampler NA NA s0 1\n", CS},
        {4096, "4096 buffers", "", "// cbuffer B#\n// {\n// }\n", CS},
    };
    check_limits(*state, rows, COUNT_OF(rows));
}

/* Only a geometry shader's streams have room for so many. */
static void outputs_of_all_streams_count_together(void **state) {
    byte_buffer text = {.context = *state};
    for (uint32_t count = 144; count <= 145; count++, text.size = 0) {
        weft_buffer_print(&text, "// Output signature:\n");
        for (uint32_t n = 0; n < count; n++)
            weft_buffer_print(&text, "// m%u:A %u %c %u NONE float\n", n / 128, n, "xyzw"[n % 4],
                              n / 4 % 32);
        weft_buffer_print(&text, GS);
        if (count == 144)
            weft_shader_destroy(parse(*state, text.data, text.size));
        else
            refusal(*state, text.data, text.size, WEFT_ERROR_LIMIT, "144 outputs");
    }
    weft_buffer_release(&text);
}

static void models_1_to_3(void **state) {
    static const limit rows[] = {
        {31, "is r31", "vs_1_1\nmov r@, c0"},
        {31, "is r31", "ps_3_0\nmov r@, c0"},
        {1, "is r1", "ps_1_0\nmov r@, c0"},
        {1, "is r1", "ps_1_3\nmov r@, c0"},
        {5, "is r5", "ps_1_4\nmov r@, c0"},
        {4095, "is c4095", "vs_1_1\nmov r0, c@"},
        {4095, "is c4095", "ps_2_sw\nmov r0, c@"},
        {223, "is c223", "ps_2_0\nmov r0, c@"},
        {223, "is c223", "ps_3_0\nmov r0, c@"},
        {7, "is c7", "ps_1_4\nmov r0, c@"},
        {16, "is s15", "ps_3_0\n", "dcl_2d s#\n"},
        /* Here the calls themselves count too. */
        {262144 / 256, "262144", "vs_3_0\n", "call l0\n", "ret\nlabel l0\n" NOPS_255},
    };
    check_limits(*state, rows, COUNT_OF(rows));
}

/* Direct3D runs a shader whatever its table of parameters holds, so past these it only loses its
 * names, with a warning. */
static void parameters_of_models_1_to_3(void **state) {
    static const struct {
        limit listing;
        uint32_t constants;
    } rows[] = {
        {{4096, NULL, "// Registers:\n", "// A# c0 1\n", "vs_3_0"}, 4096},
        {{255, NULL, "// Registers:\n// ", "A", " c0 1\nvs_3_0"}, 1},
        {{16, NULL, "// Parameters:\n", "// struct\n",
          "// float a;\n" TIMES_16("// } A;\n") "// Registers:\n// A c0 1\nvs_3_0"},
         1},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(rows); i++) {
        const limit *listing = &rows[i / 2].listing;
        bool is_past = i % 2;
        weft_error error;
        weft_shader *shader = load_sized(*state, listing, listing->most + is_past, &error);
        assert_non_null(shader);
        assert_int_equal(weft_shader_describe(shader)->constants,
                         is_past ? 0 : rows[i / 2].constants);
        assert_int_equal(strstr(error.message, "no names") != NULL, is_past);
        weft_shader_destroy(shader);
    }
}

/* These are too large to load twice; the line of the refusal shows how many were accepted. */
static void instructions(void **state) {
    static const limit rows[] = {{262144, "262144", "vs_1_1\n", "nop\n"},
                                 {262144, "262144", "vs_4_0\n", "cut\n"}};
    for (const limit *row = rows; row < rows + COUNT_OF(rows); row++) {
        weft_error error;
        assert_null(load_sized(*state, row, row->most + 1, &error));
        assert_int_equal(error.status, WEFT_ERROR_LIMIT);
        assert_non_null(strstr(error.message, row->cause));
        assert_int_equal(error.line, 1 + row->most + 1);
    }
}

/* Each literal that is stored takes 4 KiB in a batch of 1,024 lanes. */
static void live_values(void **state) {
    static const limit stores = {(1 << 30) / 4096 / 4, "1 GiB",
                                 "cs_5_0\ndcl_thread_group 1024, 1, 1\ndcl_uav_raw u0\n",
                                 "store_raw u0, l(0), l(1#1, 1#2, 1#3, 1#4)\n"};
    weft_error error;
    weft_shader *shader = load_sized(*state, &stores, stores.most, &error);
    assert_non_null(shader);
    assert_int_equal(weft_dispatch(&(weft_dispatch_desc){{shader}, {1, 1, 1}}, &error),
                     WEFT_ERROR_LIMIT);
    assert_non_null(strstr(error.message, stores.cause));
    weft_shader_destroy(shader);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(models_4_and_5), CONTEXT_TEST(outputs_of_all_streams_count_together),
        CONTEXT_TEST(models_1_to_3),  CONTEXT_TEST(parameters_of_models_1_to_3),
        CONTEXT_TEST(instructions),   CONTEXT_TEST(live_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
