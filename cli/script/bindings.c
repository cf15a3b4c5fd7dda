/* What a script gives to its shaders: its sections, then its uniforms, then its bind lines. */
#include "script/runner.h"

static void drop(runner *self, size_t index) {
    script_binding *dropped = &self->bindings[index];
    if (!dropped->parsed.users && dropped->was_offered) {
        weft_error warning = {.line = dropped->line};
        snprintf(warning.message, sizeof warning.message, "no shader used %s",
                 dropped->parsed.target);
        report_warning(self->path, &warning);
    }
    binding_release(&dropped->parsed);
    free((char *)dropped->parsed.text);
    memmove(dropped, dropped + 1, (--self->binding_count - index) * sizeof *dropped);
}

void drop_bindings_of(runner *self, binding_kind kind, uint32_t slot) {
    for (size_t i = self->binding_count; i--;)
        if (self->bindings[i].parsed.kind == kind && self->bindings[i].parsed.slot == slot)
            drop(self, i);
}

void drop_all_bindings(runner *self) {
    while (self->binding_count)
        drop(self, self->binding_count - 1);
}

/* In models 1 to 3 a name is both a texture and its sampler, and t# may also be an input. */
static bool replaces(const binding *new, const binding *old) {
    return old->stages == new->stages &&strcmp(old->target, new->target) == 0 &&
           is_sampler_value(old->value) == is_sampler_value(new->value) &&
           (new->kind != BINDING_TEXTURE ||
            is_number_list(old->value) == is_number_list(new->value));
}

bool add_binding(runner *self, const step *line, problem *why) {
    char *text = span_copy(line->binding);
    binding parsed;
    bool ok = (text || fail_memory(why)) && parse_binding(text, &parsed, why);
    for (size_t i = self->binding_count; ok && i--;)
        if (replaces(&parsed, &self->bindings[i].parsed))
            drop(self, i);
    if (ok && self->binding_count == SCRIPT_BINDINGS)
        ok = fail(why, "more than %d things are bound at once", SCRIPT_BINDINGS);
    if (!ok) {
        free(text);
        return false;
    }
    parsed.relative_to = self->path;
    self->bindings[self->binding_count++] = (script_binding){parsed, line->line};
    return true;
}

static bool bind_uniforms(const runner *self, const stage *target, problem *why) {
    for (uint32_t first = 0, end; first < self->uniform_count; first = end + 1) {
        for (end = first; end < self->uniform_count && self->has_uniform[end];)
            end++;
        if (end > first && weft_bind_constants(target->bindings, 0, first * sizeof(uint32_t),
                                               &self->uniforms[first],
                                               (end - first) * sizeof(uint32_t), &why->error))
            return false;
    }
    return true;
}

static bool bind_section(runner *self, stage *target, const weft_resource *wanted, problem *why) {
    uint32_t slot = wanted->slot;
    if (wanted->kind == WEFT_RESOURCE_CONSTANTS)
        return slot != 0 || bind_uniforms(self, target, why);
    if (wanted->kind == WEFT_RESOURCE_SAMPLER)
        return slot >= SAMPLER_SLOTS || !self->has_sampler[slot] ||
               stage_set_sampler(target, slot, &self->samplers[slot], why);
    if (slot >= TEXTURE_SLOTS)
        return true;
    script_resource *held =
        &self->resources[wanted->kind == WEFT_RESOURCE_UAV ? ROLE_UAV : ROLE_SRV][slot];
    return !held->texture ||
           stage_attach(target, wanted, held->texture, &held->view, &held->counter, why);
}

/* Notes where the stage took the binding's texture, so that probes can find it. */
static bool note_resource(const stage *target, script_binding *bound, problem *why) {
    weft_texture *texture = bound->parsed.texture;
    for (uint32_t slot = 0; texture && slot < TEXTURE_SLOTS; slot++) {
        bool is_uav = slot < UAV_SLOTS && target->uavs[slot] == texture;
        if (!is_uav && target->textures[slot] != texture)
            continue;
        const weft_view_desc *view =
            weft_view_describe((is_uav ? target->uav_views : target->views)[slot]);
        bound->name = (reference){is_uav ? ROLE_UAV : ROLE_SRV, slot};
        bound->resource =
            (script_resource){texture, {.format = view->format, .stride = view->stride}};
        return measure_element(target->context, &bound->resource, why);
    }
    return true;
}

bool bind_all(runner *self, stage *target, problem *why) {
    const weft_resource *wanted;
    for (uint32_t i = 0; (wanted = weft_shader_resource(target->shader, i)); i++)
        if (!bind_section(self, target, wanted, why))
            return false;
    for (size_t i = 0; i < self->binding_count; i++) {
        script_binding *bound = &self->bindings[i];
        bound->was_offered = true;
        if (!stage_bind(target, &bound->parsed, why) || !note_resource(target, bound, why)) {
            if (!why->place[0])
                why->error.line = bound->line;
            return false;
        }
    }
    return true;
}
