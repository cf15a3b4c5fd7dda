/* The DXBC container, whole and damaged. */
#include "shader/forms.h"
#include "shader/reflected.h"
#include "shader/sm4/checksum.h"
#include "shader/sm4/program.h"

/* From a separate implementation that reproduces the checksums in fxc's output. */
static void the_checksum_pads_as_fxc_does(void **state) {
    (void)state;
    static const struct {
        size_t size;
        uint32_t checksum[4];
    } cases[] = {{0, {0xf6600d14, 0xbae275b7, 0xd4be4a4e, 0xa1e9b201}},
                 {55, {0x53552e84, 0xaa3da94b, 0xd54be993, 0x030c9baf}},
                 {56, {0x96ccf900, 0x81ecf24f, 0x3f4a9d95, 0x3fe62c09}},
                 {64, {0x6cb02ef4, 0x78c821a9, 0xb8e335e4, 0x132bf9d4}},
                 {200, {0x9621004f, 0x12e1b111, 0xd1cbe7f7, 0x9a26645d}}};
    uint8_t data[200];
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)i;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint32_t checksum[4];
        weft_sm4_checksum(data, cases[i].size, checksum);
        assert_memory_equal(checksum, cases[i].checksum, sizeof checksum);
    }
}

static void a_small_container_has_the_documented_layout(void **state) {
    byte_buffer bytes = assemble(*state, "ps_4_0\ndcl_output o0.xyz\nret\n");
    // clang-format off
    const uint32_t wanted[] = {
        1, 144, 3, 44, 60, 112,
        0x4e475349 /* ISGN */, 8, 0, 8,
        0x4e47534f /* OSGN */, 44, 1, 8, 32, 0, 0, 3, 0, 0x807, 0x545f5653, 0x65677261, 0x74,
        0x52444853 /* SHDR */, 24, 0x40, 6, 0x03000065, 0x00102072, 0, 0x0100003e};
    // clang-format on
    uint32_t checksum[4];
    weft_sm4_checksum((const uint8_t *)wanted, sizeof wanted, checksum);
    assert_int_equal(bytes.size, 20 + sizeof wanted);
    assert_memory_equal(bytes.data, "DXBC", 4);
    assert_memory_equal(bytes.data + 4, checksum, sizeof checksum);
    assert_memory_equal(bytes.data + 20, wanted, sizeof wanted);
    weft_buffer_release(&bytes);
}

static void saving_bytecode_mends_its_checksum(void **state) {
    byte_buffer bytes = assemble(*state, reflected_listing);
    bytes.data[4] ^= 1;
    byte_buffer saved = convert(*state, bytes.data, bytes.size, WEFT_SHADER_BYTECODE);
    bytes.data[4] ^= 1;
    assert_int_equal(saved.size, bytes.size);
    assert_memory_equal(saved.data, bytes.data, bytes.size);
    weft_buffer_release(&saved);
    weft_buffer_release(&bytes);
}

static void damage_is_named(void **state) {
    static const struct {
        const char *chunk; /* NULL: `at` counts from the start of the file */
        int at;
        uint32_t word;
        weft_status status;
        const char *cause;
    } cases[] = {
        {NULL, 28, 1 << 30, WEFT_ERROR_MALFORMED, "too small"},
        {NULL, 32, UINT32_MAX, WEFT_ERROR_MALFORMED, "does not fit"},
        {"SHEX", -8, 0x4c495844, WEFT_ERROR_MALFORMED, "DXIL"},
        {"SHEX", -8, 0x30315846, WEFT_ERROR_UNSUPPORTED, "effect"},
        {"SHEX", -8, 0x4642494c, WEFT_ERROR_UNSUPPORTED, "library"},
        {"SHEX", -8, 0, WEFT_ERROR_MALFORMED, "no SHDR or SHEX"},
        {"SHEX", 0, 0xfff00050, WEFT_ERROR_UNSUPPORTED, "library"},
        {"SHEX", 0, 0x00030040, WEFT_ERROR_MALFORMED, "version"},
        {"SHEX", 4, 1 << 20, WEFT_ERROR_MALFORMED, "claims 1048576 tokens"},
        {"SHEX", 8, 0x0000003e, WEFT_ERROR_MALFORMED, "ret claims 0 tokens"},
        {"SHEX", 8, 0x01000036, WEFT_ERROR_MALFORMED, "instruction ends"},
        {"SHEX", 16, 0x000ff000, WEFT_ERROR_MALFORMED, "register type 255"},
        {"ISGN", 0, 1000, WEFT_ERROR_MALFORMED, "1000 elements"},
        {"ISGN", 8, 9999, WEFT_ERROR_MALFORMED, "expected a name"},
        {"RDEF", 4, 9999, WEFT_ERROR_MALFORMED, "ends before record 0"},
        {"RDEF", 64, 99, WEFT_ERROR_MALFORMED, "unknown type 99"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        byte_buffer bytes = assemble(*state, reflected_listing);
        size_t start = cases[i].chunk ? chunk_at(&bytes, cases[i].chunk) : 0;
        weft_buffer_patch_u32(&bytes, start + cases[i].at, cases[i].word);
        weft_error error = refusal(*state, bytes.data, bytes.size, cases[i].status, cases[i].cause);
        assert_int_equal(error.has_offset, cases[i].status == WEFT_ERROR_MALFORMED);
        weft_buffer_release(&bytes);
    }
}

static void every_truncation_is_refused(void **state) {
    byte_buffer bytes = assemble(*state, reflected_listing);
    for (size_t size = 4; size < bytes.size; size++)
        refusal(*state, bytes.data, size, WEFT_ERROR_MALFORMED, "truncated");
    weft_buffer_release(&bytes);
}

static void assert_listing_keeps_all(weft_context *context, const weft_shader *shader) {
    byte_buffer text = {.context = context};
    assert_ok(weft_shader_save(shader, WEFT_SHADER_LISTING, collect, &text, &error));
    weft_shader *again = parse(context, text.data, text.size);
    assert_int_equal(again->sm4->instructions.count, shader->sm4->instructions.count);
    for (uint32_t i = 0; i < shader->sm4->instructions.count; i++) {
        const sm4_instruction *was = &shader->sm4->instructions.items[i];
        const sm4_instruction *is = &again->sm4->instructions.items[i];
        assert_int_equal(is->token_count, was->token_count);
        assert_memory_equal(is->tokens, was->tokens, was->token_count * sizeof *was->tokens);
    }
    assert_true(have_same_ports(shader, again));
    weft_shader_destroy(again);
    weft_buffer_release(&text);
}

static void whatever_loads_is_printed_without_loss(void **state) {
    byte_buffer forms[] = {assemble(*state, reflected_listing), {.context = *state}};
    weft_buffer_print(&forms[1], "%s", reflected_listing);
    rng random = {3};
    uint32_t loaded = 0;
    for (int i = 0; i < 4000; i++) {
        byte_buffer *form = &forms[i % 4 == 0];
        uint32_t reach = i % 4 == 1 ? 400 : (uint32_t)form->size - 4; /* The program is last. */
        uint8_t *byte = form->data + form->size - 1 - random_below(&random, reach), old = *byte;
        *byte ^= 1 << random_below(&random, 8);
        weft_shader *shader;
        if (try_parse(*state, form->data, form->size, &shader, NULL) == WEFT_OK && shader->sm4) {
            assert_listing_keeps_all(*state, shader);
            loaded++;
        }
        weft_shader_destroy(shader);
        *byte = old;
    }
    assert_true(loaded > 1000);
    weft_buffer_release(&forms[0]);
    weft_buffer_release(&forms[1]);
}

/* With no dcl_output, a row that the listing lost would not be inferred again. */
static void a_signature_survives_a_listing_whatever_it_holds(void **state) {
    static const char listing[] = "// Output signature:\n"
                                  "// SEMANTIC 0 xy 0 NONE min16f xy\n"
                                  "vs_5_0\nmov o0.xy, l(0, 0, 0, 0)\n";
    enum { STREAM_AT = 8, TYPE_AT = 24, NAME_AT = 40 }; /* in an OSG1 chunk with one element */
    static const struct {
        const char *stored, *seen; /* NULL: it is no port */
        uint32_t stream, type;
    } cases[] = {{"", "?"},      {"A;B", "A?B"}, {"A B\n", "A?B?"},       {"m1:A", "m1:A"},
                 {"//A", "//A"}, {"A", NULL, 1}, {"A", NULL, 1234567890}, {"A", "A", .type = 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        byte_buffer bytes = assemble(*state, listing);
        size_t chunk = chunk_at(&bytes, "OSG1");
        memcpy(bytes.data + chunk + NAME_AT, cases[i].stored, strlen(cases[i].stored) + 1);
        weft_buffer_patch_u32(&bytes, chunk + STREAM_AT, cases[i].stream);
        weft_buffer_patch_u32(&bytes, chunk + TYPE_AT, cases[i].type);
        weft_shader *shader = parse(*state, bytes.data, bytes.size);
        assert_int_equal(weft_shader_describe(shader)->outputs, cases[i].seen != NULL);
        if (cases[i].seen)
            assert_string_equal(weft_shader_output(shader, 0)->semantic, cases[i].seen);
        assert_listing_keeps_all(*state, shader);
        weft_shader_destroy(shader);
        weft_buffer_release(&bytes);
    }
}

static weft_status try_convert(weft_context *context, const byte_buffer *from,
                               weft_shader_form form, byte_buffer *to) {
    weft_shader *shader;
    weft_status status = try_parse(context, from->data, from->size, &shader, NULL);
    if (status == WEFT_OK)
        status = weft_shader_save(shader, form, collect, to, NULL);
    weft_shader_destroy(shader);
    return status;
}

/* The padding moves the ends of the arena's blocks, so that failures fall in different places. */
static void each_allocation_may_fail(void **state) {
    int countdown = -1;
    weft_context *context = open_failing_context(&countdown);
    for (int padding = 0; padding < 16384; padding += 112) {
        byte_buffer text = {.context = *state}, bytes = text, listing = text;
        weft_buffer_print(&text, "%s//%*s", reflected_listing, padding, "");
        weft_status status = WEFT_ERROR_MEMORY;
        for (int allowed = 0; status != WEFT_OK; allowed++) {
            countdown = allowed;
            bytes.size = listing.size = 0;
            status = try_convert(context, &text, WEFT_SHADER_BYTECODE, &bytes);
            weft_buffer_print(&bytes, "%*s", padding, "");
            if (status == WEFT_OK)
                status = try_convert(context, &bytes, WEFT_SHADER_LISTING, &listing);
            assert_int_equal(status, countdown < 0 ? WEFT_ERROR_MEMORY : WEFT_OK);
        }
        assert_string_equal(listing.data, reflected_listing);
        weft_buffer_release(&text);
        weft_buffer_release(&bytes);
        weft_buffer_release(&listing);
    }
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_checksum_pads_as_fxc_does),
        CONTEXT_TEST(a_small_container_has_the_documented_layout),
        CONTEXT_TEST(saving_bytecode_mends_its_checksum),
        CONTEXT_TEST(damage_is_named),
        CONTEXT_TEST(every_truncation_is_refused),
        CONTEXT_TEST(whatever_loads_is_printed_without_loss),
        CONTEXT_TEST(a_signature_survives_a_listing_whatever_it_holds),
        CONTEXT_TEST(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
