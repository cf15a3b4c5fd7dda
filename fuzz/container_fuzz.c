/* Every kind of container, and the preshaders and names that they add to their shaders. */
#include "fuzz.h"

enum { LOADED_ENTRIES = 4 };

static void run(weft_context *context, weft_shader *shader) {
    weft_error error = {0};
    weft_bindings *bindings;
    if (!succeeded(weft_bindings_create(context, &bindings, &error), &error))
        return;
    weft_invoke_desc desc = {{shader, bindings}, 1};
    if (succeeded(weft_bind_defaults(bindings, shader, &error), &error))
        succeeded(weft_invoke(&desc, &error), &error);
    weft_bindings_destroy(bindings);
}

static void load(weft_context *context, const weft_container *container, uint32_t index) {
    weft_error error = {0};
    weft_shader *shader;
    if (!succeeded(weft_container_load(container, index, NULL, &shader, &error), &error))
        return;
    const weft_constant *constant;
    for (uint32_t i = 0; (constant = weft_shader_constant(shader, i)); i++)
        REQUIRE(constant->name && constant->type_name &&
                (uint64_t)constant->offset + constant->size <= WEFT_MAX_CONSTANT_BYTES);
    if (weft_shader_describe(shader)->major < 4)
        run(context, shader);
    weft_shader_destroy(shader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    weft_context *context = open_small_context(WEFT_ISA_BEST, true, 32);
    weft_error error = {0};
    weft_container *container;
    if (succeeded(
            weft_container_open(context, &(weft_container_desc){data, size}, &container, &error),
            &error)) {
        const weft_container_entry *entry;
        for (uint32_t i = 0; (entry = weft_container_entry_at(container, i)); i++) {
            REQUIRE(entry->name && entry->profile && entry->size &&
                    entry->stage <= WEFT_STAGE_COMPUTE);
            if (i < LOADED_ENTRIES)
                load(context, container, i);
        }
        weft_container_destroy(container);
    }
    weft_texture *texture;
    if (size && data[0] == 'X' &&
        succeeded(weft_texture_load(context, data, size, &texture, &error), &error))
        weft_texture_destroy(texture);
    close_small_context(context);
    return 0;
}
