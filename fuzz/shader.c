/* What must hold of any shader that loads. */
#include "shader/shader.h"

#include <weft/text.h>

#include "fuzz.h"
#include "shader/forms.h"

/* Saves a shader in `form` and loads that. NULL if it cannot be saved or memory runs out. */
static weft_shader *reload(const weft_shader *shader, weft_shader_form form, byte_buffer *saved) {
    weft_error error = {0};
    weft_shader *again = NULL;
    if (!succeeded(weft_shader_save(shader, form, collect, saved, &error), &error) || saved->failed)
        return NULL;
    weft_shader_desc desc = {saved->data, saved->size, .skip_validation = !shader->is_validated};
    weft_status status = weft_shader_load(shader->context, &desc, &again, &error);
    if (shader->is_validated && status != WEFT_OK && status != WEFT_ERROR_MEMORY)
        report_finding(__FILE__, __LINE__, error.message);
    return again;
}

static void require_same_instructions(const weft_shader *a, const weft_shader *b) {
    REQUIRE(a->info.instructions == b->info.instructions);
    byte_buffer first = {a->context}, second = {a->context};
    for (uint32_t i = 0; i < a->info.instructions; i++) {
        a->family->print_instruction(a, i, &first);
        b->family->print_instruction(b, i, &second);
    }
    if (first.size && !first.failed && !second.failed)
        REQUIRE(strcmp((char *)first.data, (char *)second.data) == 0);
    weft_buffer_release(&first);
    weft_buffer_release(&second);
}

/* A valid shader is still valid, and has the same instructions and ports, once it is printed and
 * parsed or assembled and read. Whatever else loads must at least be safe to put through both. */
static void check_round_trip(const weft_shader *shader, weft_shader_form form) {
    byte_buffer saved = {shader->context};
    weft_shader *again = reload(shader, form, &saved);
    if (again && shader->is_validated) {
        require_same_instructions(shader, again);
        REQUIRE(have_same_ports(shader, again));
    }
    weft_shader_destroy(again);
    weft_buffer_release(&saved);
}

/* Callers index arrays by what reflection says. Only model 5.1 may name any slot. */
static void check_reflection(const weft_shader *shader) {
    static const uint32_t slots[] = {WEFT_MAX_CONSTANT_SLOTS, WEFT_MAX_TEXTURE_SLOTS,
                                     WEFT_MAX_SAMPLER_SLOTS, WEFT_MAX_UAV_SLOTS};
    REQUIRE(shader->info.inputs <= WEFT_MAX_PORTS && shader->info.outputs <= WEFT_MAX_PORTS);
    bool has_any_slot = shader->info.major == 5 && shader->info.minor == 1;
    const weft_resource *resource;
    for (uint32_t i = 0; (resource = weft_shader_resource(shader, i)); i++)
        REQUIRE(resource->name && (has_any_slot || resource->slot < slots[resource->kind]));
    const weft_constant *constant;
    for (uint32_t i = 0; (constant = weft_shader_constant(shader, i)); i++)
        REQUIRE(constant->name && constant->type_name &&
                (uint64_t)constant->offset + constant->size <= WEFT_MAX_CONSTANT_BYTES);
    weft_error error = {0};
    weft_bindings *bindings;
    if (!succeeded(weft_bindings_create(shader->context, &bindings, &error), &error))
        return;
    succeeded(weft_bind_defaults(bindings, shader, &error), &error);
    weft_bindings_destroy(bindings);
}

static void check_warning(void *user, const weft_error *warning) {
    (void)user;
    REQUIRE(warning->message[0]);
}

/* Every include is the second half of the input, which may include itself. */
static weft_status include_second_half(void *user, weft_include *include, weft_error *error) {
    const weft_shader_desc *desc = user;
    (void)error;
    include->data = (const uint8_t *)desc->data + desc->size / 2;
    include->size = desc->size - desc->size / 2;
    return WEFT_OK;
}

void fuzz_shader(const uint8_t *data, size_t size, weft_shader_form form, bool is_direct3d9) {
    weft_context *context = open_small_context(WEFT_ISA_BEST, true, 32);
    weft_shader_desc desc = {data, size, .pedantic = true, .skip_validation = true,
                             .warn = check_warning};
    weft_error error = {0};
    weft_shader *shader;
    weft_preprocessor includes = {.read_include = include_second_half, .user = &desc};
    weft_is_shader(data, size);
    if (succeeded(weft_shader_load_text(context, &desc, &includes, &shader, &error), &error) &&
        !shader->dxil && !shader->sm4 == is_direct3d9 &&
        !shader->text == (form == WEFT_SHADER_BYTECODE)) {
        shader->is_validated = succeeded(shader->family->validate(shader, &desc, &error), &error);
        if (shader->is_validated)
            check_reflection(shader);
        check_round_trip(shader, WEFT_SHADER_LISTING);
        check_round_trip(shader, WEFT_SHADER_BYTECODE);
    }
    weft_shader_destroy(shader);
    close_small_context(context);
}
