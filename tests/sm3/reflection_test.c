/* Ports, resources and named constants, from listings and from constant tables. */
#include <stdio.h>

#include "sm3/cases.h"

static const char material[] = "// Parameters:\n"
                               "//   float Stale;\n"
                               "// Registers:\n"
                               "//   Stale c0 1\n"
                               "    preshader\n"
                               "    mul c20.x, c0.x, (2)\n"
                               "//\n"
                               "// Parameters:\n"
                               "//\n"
                               "//   float4x3 Bones[2];\n"
                               "//   int Count;\n"
                               "//   bool2 Flags;\n"
                               "//   struct\n"
                               "//   {\n"
                               "//       float3 colour;\n"
                               "//       struct\n"
                               "//       {\n"
                               "//           row_major float2x3 m;\n"
                               "//       } spot;\n"
                               "//   } Lights[2];\n"
                               "//   sampler2D Maps[2];\n"
                               "//   float2 $Tint;\n"
                               "//   Someone's note.\n"
                               "//\n"
                               "// Registers:\n"
                               "//\n"
                               "//   Name         Reg   Size\n"
                               "//   ------------ ----- ----\n"
                               "//   Flags        b1       2\n"
                               "//   Count        i0       1\n"
                               "//   Bones        c0       5\n"
                               "//   Lights       c5       4\n"
                               "//   $Tint        c9       1\n"
                               "//   Count        c10      1\n"
                               "//   Added        c11      2\n"
                               "//   Maps         s2       2\n"
                               "//\n"
                               "// Default values:\n"
                               "//\n"
                               "//   Flags\n"
                               "//     b2   = true;\n"
                               "//   Count\n"
                               "//     i0   = { 4, 0, 1, 0 };\n"
                               "//   $Tint\n"
                               "//     c9   = { 0.25, -2, 0, 0 };\n"
                               "\n"
                               "ps_3_0\n"
                               "def c100, 1, 1, 1, 1\n"
                               "dcl_texcoord3_centroid v1.xy\n"
                               "dcl_normal v1.z\n"
                               "dcl vFace\n"
                               "dcl vPos.xy\n"
                               "dcl_cube s0\n"
                               "dcl_2d s3\n"
                               "texld r0, v1, s3\n"
                               "mad oC1, r0, c20, c100\n"
                               "mov oDepth, r0.x\n";

static void assert_constants(const weft_shader *shader) {
    static const char *const expected[] = {
        "$Tint float2 slot 0 at 144+8 1x2[0]",
        "Added float4 slot 0 at 176+32 1x4[2]",
        "Bones float4x3 slot 0 at 0+80 4x3[2] by columns",
        "Count int slot 1 at 0+4 1x1[0]",
        "Count int slot 0 at 160+4 1x1[0]",
        "Flags bool slot 2 at 16+20 1x1[2]",
        "Lights[0].colour float3 slot 0 at 80+12 1x3[0]",
        "Lights[0].spot.m float2x3 slot 0 at 96+28 2x3[0]",
        "Lights[1].colour float3 slot 0 at 128+12 1x3[0]",
    };
    assert_int_equal(weft_shader_describe(shader)->constants, COUNT_OF(expected));
    for (uint32_t i = 0; i < COUNT_OF(expected); i++) {
        const weft_constant *c = weft_shader_constant(shader, i);
        char text[100];
        snprintf(text, sizeof text, "%s %s slot %u at %u+%u %ux%u[%u]%s", c->name, c->type_name,
                 c->slot, c->offset, c->size, c->rows, c->columns, c->elements,
                 c->is_column_major ? " by columns" : "");
        assert_string_equal(text, expected[i]);
    }
    assert_memory_equal(weft_shader_constant(shader, 0)->default_value, ((float[]){0.25f, -2}), 8);
    assert_null(weft_shader_constant(shader, 2)->default_value);
    assert_memory_equal(weft_shader_constant(shader, 3)->default_value, ((int32_t[]){4}), 4);
    assert_int_equal(weft_shader_constant(shader, 3)->type, WEFT_TYPE_SINT);
    assert_int_equal(weft_shader_constant(shader, 4)->type, WEFT_TYPE_FLOAT);
    assert_memory_equal(weft_shader_constant(shader, 5)->default_value,
                        ((uint32_t[]){0, 0, 0, 0, 1}), 20);
}

static void assert_resources(const weft_shader *shader, const char *expected) {
    char text[200] = "";
    for (uint32_t i = 0; i < weft_shader_describe(shader)->resources; i++) {
        const weft_resource *r = weft_shader_resource(shader, i);
        char letter = "ctsu"[r->kind];
        snprintf(text + strlen(text), sizeof text - strlen(text), "%c%u:%s:%u ", letter, r->slot,
                 r->name, r->size + r->shape);
    }
    assert_string_equal(text, expected);
}

/* As register, semantic, mask, system value and interpolation. */
static void assert_ports(const weft_shader *shader,
                         const weft_port *port_of(const weft_shader *, uint32_t),
                         const char *expected) {
    char text[200] = "";
    const weft_port *p;
    for (uint32_t i = 0; (p = port_of(shader, i)) != NULL; i++)
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s:%s%u:%x:%d:%d ",
                 p->register_name, p->semantic, p->semantic_index, p->mask, p->system_value,
                 p->interpolation);
    assert_string_equal(text, expected);
}

static void names_survive_every_form(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_listing(context, material);
    for (int round = 0; round < 3; round++) {
        assert_constants(shader);
        assert_resources(shader, "c0::336 c1::16 c2::48 t0::9 s0::0 t3:Maps[1]:4 s3:Maps[1]:0 ");
        assert_ports(shader, weft_shader_input,
                     "v1:TEXCOORD3:3:0:3 v1:NORMAL0:4:0:2 vFace:VFACE0:1:9:1 vPos:VPOS0:3:1:4 ");
        assert_ports(shader, weft_shader_output, "oC1:COLOR1:f:64:0 oDepth:DEPTH0:1:65:0 ");
        shader = reload(shader, round ? WEFT_SHADER_LISTING : WEFT_SHADER_BYTECODE);
    }
    weft_shader_destroy(shader);
    close_context(context);
}

static void model_1_declares_nothing(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_listing(
        context, "vs.1.1\nmov oPos, v0\nadd oD0, v5, v3\nadd oT1.xy, v8, c[a0.x]\nmov oPts, v16");
    assert_ports(shader, weft_shader_input,
                 "v0:POSITION0:f:0:0 v3:NORMAL0:f:0:0 v5:COLOR0:f:0:0 v8:TEXCOORD1:f:0:0 "
                 "v16:NORMAL1:f:0:0 ");
    assert_ports(shader, weft_shader_output,
                 "oPos:POSITION0:f:1:0 oPts:PSIZE0:1:261:0 oD0:COLOR0:f:0:0 oT1:TEXCOORD1:3:0:0 ");
    assert_resources(shader, "c0::4096 ");
    weft_shader_destroy(shader);

    shader =
        load_listing(context, "ps.1.1\ntex t0\ntexbem t1, t0\ntexreg2ar t2, t1\nmul r0, t2, v1");
    assert_ports(shader, weft_shader_input,
                 "v1:COLOR1:f:0:3 t0:TEXCOORD0:f:0:2 t1:TEXCOORD1:f:0:2 ");
    assert_ports(shader, weft_shader_output, "r0:COLOR0:f:64:0 ");
    assert_resources(shader, "c3::64 t0::0 s0::0 t1::0 s1::0 t2::0 s2::0 ");
    weft_shader_destroy(shader);
    close_context(context);
}

static void a_relative_address_adds_no_port(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_listing(context, "vs_3_0\ndcl_normal v1\ndcl_texcoord0 o1\n"
                                                "loop aL, i0\nmov o[aL], v[aL]\nendloop");
    assert_ports(shader, weft_shader_input, "v1:NORMAL0:f:0:0 ");
    assert_ports(shader, weft_shader_output, "o1:TEXCOORD0:f:0:0 ");
    weft_shader_destroy(shader);
    close_context(context);
}

static void count_warning(void *count, const weft_error *warning) {
    *(int *)count += strstr(warning->message, "damaged") != NULL;
}

/* Laid out from D3DXSHADER_CONSTANTTABLE and its records. */
static void a_table_from_the_documented_layout(void **state) {
    (void)state;
    // clang-format off
    uint32_t tokens[] = {
        0xffff0200, 0x0018fffe, 0x42415443,
        28, 0, 0xffff0200, 1, 28, 0, 0,        /* the header */
        88, 2 | 7 << 16, 1, 48, 72,            /* at 28: name, c7, one register, type, default */
        1 | 3 << 16, 1 | 3 << 16, 1, 64,       /* at 48: a vector of floats, 1 by 3 */
        88, 48,                                /* at 64: a member whose type is the above */
        0x3f800000, 0x40000000, 0x40400000, 0, /* at 72 */
        'S' | 'k' << 8 | 'y' << 16,
        0xffff};
    // clang-format on
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_bytes(context, tokens, sizeof tokens);
    const weft_constant *sky = weft_shader_constant(shader, 0);
    assert_string_equal(sky->name, "Sky");
    assert_string_equal(sky->type_name, "float3");
    assert_int_equal(sky->offset, 7 * 16);
    assert_memory_equal(sky->default_value, ((float[]){1, 2, 3}), 12);
    weft_shader_destroy(shader);

    tokens[15] = 5; /* Now it is a struct that contains itself. */
    tokens[17] = 1 | 1 << 16;
    int warnings = 0;
    weft_shader_desc desc = {tokens, sizeof tokens, .warn = count_warning, .user = &warnings};
    assert_ok(weft_shader_load(context, &desc, &shader, &error));
    assert_int_equal(warnings, 1);
    assert_null(weft_shader_constant(shader, 0));
    weft_shader_destroy(shader);
    close_context(context);
}

static void damaged_tables_stay_in_bounds(void **state) {
    (void)state;
    weft_context *context = open_context(NULL);
    weft_shader *shader = load_listing(context, material);
    byte_buffer bytes = save_shader(shader, WEFT_SHADER_BYTECODE);
    weft_shader_destroy(shader);
    uint32_t table_size = 4 * (bytes.data[6] | bytes.data[7] << 8) - 4;
    rng random = {9};
    for (int round = 0; round < 1500; round++) {
        uint8_t *byte = &bytes.data[12 + random_below(&random, table_size)], kept = *byte;
        *byte = (uint8_t)(random_u32(&random) >> random_below(&random, 32));
        shader = reload(load_bytes(context, bytes.data, bytes.size), WEFT_SHADER_LISTING);
        const weft_constant *c;
        for (uint32_t i = 0; (c = weft_shader_constant(shader, i)) != NULL; i++)
            assert_true(c->size > 0 && c->offset + c->size <= WEFT_MAX_CONSTANT_BYTES);
        weft_shader_destroy(shader);
        *byte = kept;
    }
    weft_buffer_release(&bytes);
    close_context(context);
}

static bool discard_bytes(void *user, const void *data, size_t size) {
    (void)user, (void)data, (void)size;
    return true;
}

static weft_status load_and_save(weft_context *context, const void *data, size_t size) {
    weft_shader *shader;
    weft_status status = weft_shader_load(context, &(weft_shader_desc){data, size}, &shader, NULL);
    if (status != WEFT_OK)
        return status;
    for (int form = 0; form < 2 && status == WEFT_OK; form++)
        status = weft_shader_save(shader, form, discard_bytes, NULL, NULL);
    weft_shader_destroy(shader);
    return status;
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    int left = -1;
    weft_context *context = open_failing_context(&left);
    weft_shader *shader = load_listing(context, material);
    for (int form = 0; form < 2; form++) {
        byte_buffer saved = save_shader(shader, form);
        for (int allowed = 0;; allowed++) {
            left = allowed;
            weft_status status = load_and_save(context, saved.data, saved.size);
            assert_int_equal(status, left < 0 ? WEFT_ERROR_MEMORY : WEFT_OK);
            if (status == WEFT_OK)
                break;
        }
        left = -1;
        weft_buffer_release(&saved);
    }
    weft_shader_destroy(shader);
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_survive_every_form),
        cmocka_unit_test(model_1_declares_nothing),
        cmocka_unit_test(a_relative_address_adds_no_port),
        cmocka_unit_test(a_table_from_the_documented_layout),
        cmocka_unit_test(damaged_tables_stay_in_bounds),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
