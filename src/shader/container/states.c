/* Weft takes only the shaders from an effect, so it warns of the states that it leaves behind. */
#include "shader/container/container.h"

weft_status weft_note_sampler_states(container_reader *r, shader_extras *extras, const char *name) {
    WEFT_TRY(weft_count_records(r, 1));
    const char **added = ARRAY_PUSH(r->memory, extras->samplers_with_states);
    if (!added || !(*added = weft_arena_copy(r->memory, name, strlen(name))))
        return container_out_of_memory(r);
    return WEFT_OK;
}

void weft_note_pass_states(container_reader *r, uint32_t *first) {
    for (; *first < r->container->entries.count; ++*first)
        r->container->entries.items[*first].has_pass_states = true;
}

static bool has_states(const shader_extras *extras, const weft_resource *sampler) {
    for (uint32_t i = 0; i < extras->samplers_with_states.count; i++)
        if (strcmp(extras->samplers_with_states.items[i], sampler->name) == 0)
            return true;
    return sampler->slot < WEFT_MAX_SAMPLER_SLOTS && extras->slots_with_states >> sampler->slot & 1;
}

/* A pass is told of once, with its pixel shader. */
void weft_warn_of_states(const container_entry *entry, const weft_shader *shader,
                         const weft_shader_desc *desc) {
    weft_error warning;
    for (uint32_t i = 0; entry->extras && i < shader->resources.count; i++) {
        const weft_resource *resource = &shader->resources.items[i];
        if (resource->kind != WEFT_RESOURCE_SAMPLER || !has_states(entry->extras, resource))
            continue;
        weft_error_set(&warning, WEFT_ERROR_UNSUPPORTED,
                       "the file's states for the sampler s%u%s%.100s%s are not applied; it has "
                       "only what is bound to it",
                       resource->slot, *resource->name ? " (" : "", resource->name,
                       *resource->name ? ")" : "");
        desc->warn(desc->user, &warning);
    }
    if (!entry->has_pass_states || shader->info.stage != WEFT_STAGE_PIXEL)
        return;
    weft_error_set(&warning, WEFT_ERROR_UNSUPPORTED,
                   "the states that this pass sets, such as blending or culling, are not applied");
    desc->warn(desc->user, &warning);
}
