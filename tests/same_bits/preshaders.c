/* The section for what an effect computes before its shader runs. */
#include <stdio.h>

#include "same_bits/digest.h"

enum { ROUNDS = 24, INPUT_REGISTERS = 3 };

static program load_effect(digest *d, const void *data, size_t size) {
    weft_container *container;
    program made;
    REQUIRE(
        weft_container_open(d->context, &(weft_container_desc){data, size}, &container, &error));
    REQUIRE(weft_container_load(container, 0, NULL, &made.shader, &error));
    REQUIRE(weft_bindings_create(d->context, &made.bindings, &error));
    weft_container_destroy(container);
    return made;
}

static void add_colour(digest *d, program made) {
    weft_vec4 colour;
    REQUIRE(weft_invoke(&(weft_invoke_desc){bound(made), 1, .outputs = &colour}, &error));
    add_words(d, colour.u, 4, WEFT_TYPE_FLOAT);
}

static void add_listing(digest *d, const char *preshader) {
    char text[512];
    int size = snprintf(text, sizeof text,
                        "technique T { pass P { pixelshader = asm {\n"
                        "// Parameters:\n"
                        "//   float4 In[3];\n"
                        "// Registers:\n"
                        "//   In c0 3\n"
                        "preshader\n%s\n"
                        "ps_3_0\n"
                        "mov r0, c0\n"
                        "rep i0\nadd r0, r0, r0\nendrep\n"
                        "if b0\nmov r0, -r0\nendif\n"
                        "mov oC0, r0\n"
                        "}; } }\n",
                        preshader);
    begin_case(d, "%s", preshader);
    program made = load_effect(d, text, (size_t)size);
    for (int round = 0; round < ROUNDS; round++) {
        float inputs[4 * INPUT_REGISTERS], reach = round % 2 ? 1.1f : 5;
        for (size_t i = 0; i < COUNT_OF(inputs); i++)
            inputs[i] = random_below(d->random, 8) ? random_float(d->random, -reach, reach) : 0;
        weft_values values = {inputs, COUNT_OF(inputs)};
        REQUIRE(weft_bind_named(made.bindings, made.shader, "In", &values, &error));
        add_colour(d, made);
    }
    destroy_program(made);
}

/* Bytecode keeps its literals as doubles, which are rounded as it loads. */
static void add_bytecode(digest *d) {
    enum { CLIT = 0x54494c43, FXLC = 0x434c5846, PRES = 0x53455250, FIRST_LITERAL = 28 };
    // clang-format off
    uint32_t effect[] = {
        0xfeff0901, 4, 0, 0, 1, 0, 0,      /* an empty pool, and one technique */
        0, 0, 1, 0, 0, 0,                  /* of one pass, */
        0, 1, 0, 0, UINT32_MAX, 0, 0, 124, /* whose one state is a shader */
        0xffff0200, 0x19fffe, PRES, 0x46580200, 0xafffe, CLIT, 4,
        0, 0, 0, 0, 0, 0, 0, 0,
        0xafffe, FXLC, 1, 0x10000004, 1, 0, 1, 0, 0, 4, 0, 0xffff, /* mov c0, the literals */
        0x02000001, 0x800f0800, 0xa0e40000, 0xffff};               /* mov oC0, c0 */
    // clang-format on
    begin_case(d, "literals");
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < 8; i++) /* The high words keep them between 1 and 2. */
            effect[FIRST_LITERAL + i] = i % 2 ? 0x3ff00000 + random_below(d->random, 1 << 20)
                                              : random_below(d->random, UINT32_MAX);
        program made = load_effect(d, effect, sizeof effect);
        add_colour(d, made);
        destroy_program(made);
    }
}

void digest_preshaders(digest *d) {
    // clang-format off
    static const char *const preshaders[] = {
        "mov c0, c0", "neg c0, c0", "rcp c0, c0", "frc c0, c0", "exp c0, c0", "log c0, c0",
        "rsq c0, c0", "sin c0, c0", "cos c0, c0", "asin c0, c0", "acos c0, c0", "atan c0, c0",
        "min c0, c0, c1", "max c0, c0, c1", "lt c0, c0, c1", "ge c0, c0, c1", "add c0, c0, c1",
        "mul c0, c0.y, c1", "atan2 c0, c0, c1", "cmp c0, c0, c1, c2", "dot c0.x, c0, c1",
        "d3ds_dotswiz c0.y, c0.w, c1.x, c2.z, c2.x, (0.1), c0.y",
        "mul r0.xyz, c0.yzw, (0.3, 0.7, 1.1)\nadd c0.xyz, r0.xyz, c1[c2.x].xyz",
        "mov c0, c0\nmov i0.x, c1.x\nmov b0, c1.y"};
    // clang-format on
    for (size_t i = 0; i < COUNT_OF(preshaders); i++)
        add_listing(d, preshaders[i]);
    add_bytecode(d);
}
