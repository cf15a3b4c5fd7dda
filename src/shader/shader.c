#include "shader/shader.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "shader/preprocess/preprocess.h"
#include "shader/recognise.h"

static weft_status read_program(weft_shader *shader, const weft_shader_desc *desc,
                                const weft_preprocessor *preprocessor, fxc_header *header,
                                weft_error *error) {
    WEFT_TRY(weft_shader_identify(shader, desc->data, desc->size, preprocessor, header, error));
    if (!shader->text)
        return shader->family->read_bytecode(shader, desc->data, desc->size, error);
    WEFT_TRY(shader->family->parse_listing(shader, error));
    return weft_fxc_header_use_array(shader, header, desc, error);
}

static weft_status read_shader(weft_shader *shader, const weft_shader_desc *desc,
                               const weft_preprocessor *preprocessor, weft_error *error) {
    fxc_header header = {.bytecode.context = shader->context};
    weft_status status = read_program(shader, desc, preprocessor, &header, error);
    weft_buffer_release(&header.bytecode);
    if (status != WEFT_OK) {
        weft_error_to_origin(shader, error);
        return status;
    }
    shader->info.instructions = shader->source_offsets.count;
    shader->info.inputs = shader->inputs.count;
    shader->info.outputs = shader->outputs.count;
    shader->info.resources = shader->resources.count;
    shader->info.constants = shader->constants.count;
    if (!desc->skip_validation)
        WEFT_TRY(shader->family->validate(shader, desc, error));
    shader->is_validated = !desc->skip_validation;
    return WEFT_OK;
}

weft_status weft_shader_load(weft_context *context, const weft_shader_desc *desc,
                             weft_shader **shader, weft_error *error) {
    return weft_shader_load_text(context, desc, NULL, shader, error);
}

weft_status weft_shader_load_text(weft_context *context, const weft_shader_desc *desc,
                                  const weft_preprocessor *preprocessor, weft_shader **shader,
                                  weft_error *error) {
    if (shader)
        *shader = NULL;
    if (!context || !desc || !shader || (!desc->data && desc->size))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "weft_shader_load needs a context, data and a place for the shader");
    WEFT_CHECK_RESERVED(desc, "weft_shader_desc", error);
    if (preprocessor)
        WEFT_CHECK_RESERVED(preprocessor, "weft_preprocessor", error);
    if (!desc->size)
        return weft_fail(error, WEFT_ERROR_MALFORMED, "expected a shader, but the file is empty");
    if (desc->size > WEFT_MAX_SHADER_BYTES)
        return weft_fail(error, WEFT_ERROR_LIMIT, "the shader is larger than the limit of %d MiB",
                         WEFT_MAX_SHADER_BYTES >> 20);
    weft_shader *made = weft_alloc(context, 1, sizeof *made);
    if (!made)
        return weft_out_of_memory(context, "the shader", error);
    refcount_init(&made->references);
    made->context = made->memory.context = weft_context_retain(context);
    weft_status status = read_shader(made, desc, preprocessor, error);
    if (status == WEFT_OK)
        *shader = made;
    else
        weft_shader_destroy(made);
    return status;
}

void weft_shader_destroy(weft_shader *shader) {
    if (!shader || !refcount_drop(&shader->references))
        return;
    weft_context *context = shader->context;
    if (shader->release_variants)
        shader->release_variants(shader);
    weft_arena_release(&shader->memory);
    weft_free(context, shader);
    weft_context_destroy(context);
}

weft_status weft_shader_save(const weft_shader *shader, weft_shader_form form, weft_write_fn *write,
                             void *user, weft_error *error) {
    if (!shader || !write || (form != WEFT_SHADER_BYTECODE && form != WEFT_SHADER_LISTING))
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "weft_shader_save needs a shader, a weft_shader_form and a writer");
    byte_buffer out = {.context = shader->context};
    weft_status status = form == WEFT_SHADER_LISTING
                             ? shader->family->print_listing(shader, &out, NULL, error)
                             : shader->family->write_bytecode(shader, &out, error);
    if (status == WEFT_OK && out.failed)
        status = weft_out_of_memory(shader->context, "the shader's output", error);
    if (status == WEFT_OK && !write(user, out.data, out.size))
        status = weft_fail(error, WEFT_ERROR_IO, "the shader could not be written");
    weft_buffer_release(&out);
    return status;
}

const weft_shader_info *weft_shader_describe(const weft_shader *shader) {
    return &shader->info;
}

#define ITEM_OR_NULL(array, index) ((index) < (array).count ? &(array).items[index] : NULL)

const weft_port *weft_shader_input(const weft_shader *shader, uint32_t index) {
    return ITEM_OR_NULL(shader->inputs, index);
}

const weft_port *weft_shader_output(const weft_shader *shader, uint32_t index) {
    return ITEM_OR_NULL(shader->outputs, index);
}

const weft_interface *weft_shader_interface(const weft_shader *shader, uint32_t index) {
    return index < shader->interfaces.count ? &shader->interfaces.items[index] : NULL;
}

const weft_instance *weft_shader_instance(const weft_shader *shader, uint32_t index) {
    return index < shader->instances.count ? &shader->instances.items[index] : NULL;
}

const weft_resource *weft_shader_resource(const weft_shader *shader, uint32_t index) {
    return ITEM_OR_NULL(shader->resources, index);
}

const weft_constant *weft_shader_constant(const weft_shader *shader, uint32_t index) {
    return ITEM_OR_NULL(shader->constants, index);
}

weft_status weft_shader_require_valid(const weft_shader *shader, weft_error *error) {
    const weft_shader_desc quietly = {0};
    return shader->is_validated ? WEFT_OK : shader->family->validate(shader, &quietly, error);
}

/* Searches the table of lines: counting them for each of many warnings would be quadratic. */
static void locate_in_text(const weft_shader *shader, size_t offset, weft_error *error) {
    uint32_t line = 0;
    for (uint32_t end = shader->lines.count; end - line > 1;) {
        uint32_t middle = line + (end - line) / 2;
        if (shader->lines.items[middle] <= offset)
            line = middle;
        else
            end = middle;
    }
    size_t start = shader->lines.items[line];
    weft_error_set_location(error, shader->text + start, shader->text_size - start, offset - start);
    error->line += line;
    weft_error_to_origin(shader, error);
}

void weft_shader_locate(const weft_shader *shader, uint32_t instruction, weft_error *error) {
    if (!error || instruction >= shader->source_offsets.count)
        return;
    size_t offset = shader->source_offsets.items[instruction];
    error->has_stage = true;
    error->stage = shader->info.stage;
    if (shader->text) {
        locate_in_text(shader, offset, error);
        return;
    }
    byte_buffer text = {.context = shader->context};
    shader->family->print_instruction(shader, instruction, &text);
    if (text.size && !text.failed)
        weft_error_set_location(error, (const char *)text.data, text.size, 0);
    weft_buffer_release(&text);
    error->line = error->column = 0;
    weft_error_set_offset(error, offset);
}
