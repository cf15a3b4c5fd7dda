#include "sm3/cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "shader/forms.h"

enum { MAX_INVOCATIONS = 16, MAX_CASE_PORTS = 6, TEXTURE_COUNT = 3 };

static const char *const texture_names[TEXTURE_COUNT] = {"plane", "cube", "volume"};

/* One "name=1,2,3,4" of a script. */
typedef struct item {
    char name[16], word[16];
    float values[4];
    enum { IGNORED, EXACT, NEAR } precision[4];
} item;

typedef struct run {
    const shader_case *test;
    const weft_shader *shader;
    weft_view *const *views;
    weft_bindings *bindings;
    size_t count;
    weft_vec4 inputs[MAX_INVOCATIONS * MAX_CASE_PORTS], outputs[MAX_INVOCATIONS * MAX_CASE_PORTS];
    bool discarded[MAX_INVOCATIONS];
    const char *expectations[MAX_INVOCATIONS];
} run;

byte_buffer save_shader(const weft_shader *shader, weft_shader_form form) {
    byte_buffer saved = {.context = shader->context};
    assert_ok(weft_shader_save(shader, form, collect, &saved, &error));
    return saved;
}

weft_shader *load_bytes(weft_context *context, const void *data, size_t size) {
    weft_shader *shader;
    weft_shader_desc desc = {.data = data, .size = size};
    assert_ok(weft_shader_load(context, &desc, &shader, &error));
    return shader;
}

weft_shader *reload(weft_shader *shader, weft_shader_form form) {
    byte_buffer saved = save_shader(shader, form);
    weft_shader_destroy(shader);
    shader = load_bytes(saved.context, saved.data, saved.size);
    weft_buffer_release(&saved);
    return shader;
}

static weft_texture *make_texture(weft_context *context, weft_texture_desc desc) {
    float texels[96][4];
    uint32_t count = 0;
    for (uint32_t layer = 0; layer < MAX(desc.mips, MAX(desc.slices, desc.depth)); layer++) {
        uint32_t size = desc.mips ? desc.width >> layer : desc.width;
        for (uint32_t y = 0; y < size; y++)
            for (uint32_t x = 0; x < size; x++)
                memcpy(texels[count++], (float[]){(float)x, (float)y, (float)layer, 9}, 16);
    }
    desc.format = WEFT_FORMAT_R32G32B32A32_FLOAT;
    desc.height = desc.width;
    desc.data = texels;
    desc.size = count * sizeof *texels;
    weft_texture *texture;
    assert_ok(weft_texture_create(context, &desc, &texture, &error));
    return texture;
}

/* False at the end of the line, or at its arrow. */
static bool read_item(const char **text, item *read) {
    *read = (item){0};
    const char *at = *text + strspn(*text, " ");
    size_t length = strcspn(at, "= \n");
    if (!length || strncmp(at, "->", 2) == 0)
        return false;
    if (at[length] == '=') {
        snprintf(read->name, sizeof read->name, "%.*s", (int)length, at);
        at += length + 1;
    }
    length = strcspn(at, " \n");
    snprintf(read->word, sizeof read->word, "%.*s", (int)length, at);
    *text = at + length;
    for (int c = 0; c < 4 && at < *text; c++) {
        read->precision[c] = *at == '_' ? IGNORED : *at == '~' ? NEAR : EXACT;
        read->values[c] = strtof(at + (*at == '~'), NULL);
        at += strcspn(at, ", \n") + 1;
    }
    return true;
}

static void bind(run *r, const item *binding) {
    static const char *const files[] = {"c", "i", "b", "bump"};
    size_t letters = strcspn(binding->name, "0123456789");
    uint32_t index = (uint32_t)strtoul(binding->name + letters, NULL, 10);
    for (uint32_t i = 0; i < TEXTURE_COUNT; i++)
        if (strcmp(binding->word, texture_names[i]) == 0) {
            assert_ok(weft_bind_texture(r->bindings, index, r->views[i], &error));
            assert_ok(weft_bind_sampler(r->bindings, index, &(weft_sampler){0}, &error));
            return;
        }
    for (uint32_t slot = 0; slot < COUNT_OF(files); slot++) {
        if (strlen(files[slot]) != letters || strncmp(binding->name, files[slot], letters) != 0)
            continue;
        weft_vec4 value;
        for (int c = 0; c < 4; c++)
            if (slot == WEFT_SLOT_INTEGERS || slot == WEFT_SLOT_BOOLEANS)
                value.i[c] = (int32_t)binding->values[c];
            else
                value.f[c] = binding->values[c];
        assert_ok(weft_bind_constants(r->bindings, slot, 16 * index, &value, 16, &error));
        return;
    }
    fail_test("cannot bind %s", binding->name);
}

static uint32_t find_port(const run *r, const weft_port *port_of(const weft_shader *, uint32_t),
                          const item *named, uint32_t position) {
    for (uint32_t port = 0; port_of(r->shader, port); port++)
        if (*named->name ? strcmp(port_of(r->shader, port)->register_name, named->name) == 0
                         : port == position)
            return port;
    fail_test("no port '%s' or number %u in\n%s", named->name, position, r->test->listing);
}

static void read_script(run *r) {
    for (const char *at = r->test->script; *at; at += *at == '\n') {
        const char *arrow = strstr(at, "->"), *end = at + strcspn(at, "\n");
        bool is_invocation = arrow && arrow < end;
        assert_true(r->count < MAX_INVOCATIONS);
        weft_vec4 *inputs = &r->inputs[r->count * r->shader->info.inputs];
        item given;
        for (uint32_t position = 0; read_item(&at, &given); position++)
            if (is_invocation)
                memcpy(&inputs[find_port(r, weft_shader_input, &given, position)], given.values,
                       16);
            else
                bind(r, &given);
        if (is_invocation)
            r->expectations[r->count++] = arrow + 2;
        at = end;
    }
}

static bool matches(const item *expected, int c, float actual) {
    float value = expected->values[c];
    if (expected->precision[c] == NEAR)
        return fabsf(actual - value) <= 4e-6f * fmaxf(1, fabsf(value));
    return expected->precision[c] == IGNORED ||
           same_float_bits(float_bits(actual), float_bits(value));
}

static void check_invocation(const run *r, size_t n) {
    const char *at = r->expectations[n];
    bool should_discard = strncmp(at, " discard", 8) == 0;
    if (r->discarded[n] != should_discard)
        fail_test("invocation %zu should%s be discarded by\n%s", n, should_discard ? "" : " not",
                  r->test->listing);
    item expected;
    for (uint32_t position = 0; !should_discard && read_item(&at, &expected); position++) {
        uint32_t port = find_port(r, weft_shader_output, &expected, position);
        const float *actual = r->outputs[n * r->shader->info.outputs + port].f;
        for (int c = 0; c < 4; c++)
            if (!matches(&expected, c, actual[c]))
                fail_test("invocation %zu, output %u.%c: expected %.9g, got %.9g from\n%s", n, port,
                          "xyzw"[c], expected.values[c], actual[c], r->test->listing);
    }
}

static weft_shader *load_case(weft_context *context, const shader_case *test) {
    weft_shader *shader;
    weft_error error = {0};
    weft_shader_desc desc = {.data = test->listing, .size = strlen(test->listing)};
    if (weft_shader_load(context, &desc, &shader, &error) != WEFT_OK)
        fail_test("line %u: %s in\n%s", error.line, error.message, test->listing);
    shader = reload(reload(shader, WEFT_SHADER_BYTECODE), WEFT_SHADER_LISTING);
    assert_true(MAX(shader->info.inputs, shader->info.outputs) <= MAX_CASE_PORTS);
    for (uint32_t i = 0; i < shader->sm3->instructions.count; i++)
        if (shader->sm3->instructions.items[i].op == test->op)
            return shader;
    fail_test("%s is not in\n%s", weft_sm3_ops[test->op].mnemonic, test->listing);
}

static void run_case(weft_context *context, weft_view *const *views, const shader_case *test) {
    weft_shader *shader = load_case(context, test);
    run r = {.test = test, .shader = shader, .views = views};
    assert_ok(weft_bindings_create(context, &r.bindings, &error));
    read_script(&r);
    assert_true(r.count > 0);
    weft_invoke_desc desc = {.program = {shader, r.bindings},
                             .count = r.count,
                             .inputs = r.inputs,
                             .outputs = r.outputs,
                             .discarded = r.discarded};
    weft_error error = {0};
    if (weft_invoke(&desc, &error) != WEFT_OK)
        fail_test("%s in\n%s", error.message, test->listing);
    for (size_t n = 0; n < r.count; n++)
        check_invocation(&r, n);
    weft_bindings_destroy(r.bindings);
    weft_shader_destroy(shader);
}

void run_cases(const shader_case *cases, size_t count) {
    static const weft_texture_desc shapes[TEXTURE_COUNT] = {
        {.shape = WEFT_SHAPE_2D, .width = 8, .mips = 4},
        {.shape = WEFT_SHAPE_CUBE, .width = 4, .slices = 6},
        {.shape = WEFT_SHAPE_3D, .width = 4, .depth = 4}};
    weft_context_desc settings;
    for (uint32_t executor = 0; executor_settings(executor, &settings); executor++) {
        weft_context *context = open_context(&settings);
        weft_texture *textures[TEXTURE_COUNT];
        weft_view *views[TEXTURE_COUNT];
        for (int i = 0; i < TEXTURE_COUNT; i++) {
            textures[i] = make_texture(context, shapes[i]);
            assert_ok(weft_view_create(textures[i], NULL, &views[i], &error));
        }
        for (size_t i = 0; i < count; i++)
            run_case(context, views, &cases[i]);
        for (int i = 0; i < TEXTURE_COUNT; i++) {
            weft_view_destroy(views[i]);
            weft_texture_destroy(textures[i]);
        }
        close_context(context);
    }
}
