/* What a script gives to its shaders: its sections, then its uniforms, then its bind lines. */
#include "script/runner.h"

static void drop(runner *self, size_t index) {
    script_binding *dropped = &self->bindings[index];
    if (!dropped->parsed.users && !dropped->is_excused)
        warn_at_line(self, dropped->line,
                     string_printf("no shader used %s%s", dropped->parsed.name,
                                   unused_binding_hint(&dropped->parsed).text)
                         .text);
    binding_release(&dropped->parsed);
    weft_texture_destroy(dropped->parsed.desc.texture);
    free((char *)dropped->parsed.desc.text);
    memmove(dropped, dropped + 1, (--self->binding_count - index) * sizeof *dropped);
}

void drop_bindings_of(runner *self, binding_kind kind, uint32_t space, uint32_t slot) {
    for (size_t i = self->binding_count; i--;)
        if (self->bindings[i].parsed.kind == kind && self->bindings[i].parsed.space == space &&
            self->bindings[i].parsed.slot == slot)
            drop(self, i);
}

void excuse_bindings(runner *self) {
    for (size_t i = 0; i < self->binding_count; i++)
        self->bindings[i].is_excused = true;
}

void drop_all_bindings(runner *self) {
    while (self->binding_count)
        drop(self, self->binding_count - 1);
}

/* In models 1 to 3 a name is both a texture and its sampler, and t# may also be an input. */
static bool replaces(const binding *added, const binding *old) {
    return old->stages == added->stages && strcmp(old->name, added->name) == 0 &&
           binding_has_sampler(old) == binding_has_sampler(added) &&
           (added->kind != BINDING_TEXTURE ||
            binding_has_numbers(old) == binding_has_numbers(added));
}

/* If the value is a resource's name, as in "t0=rtv 0,mips=generate", a copy of that resource takes
 * the name's place. */
static bool take_snapshot(runner *self, char *text, binding *parsed, diagnostic *why) {
    text_span path = texture_spec_path(parsed->value);
    resource_ref name;
    if (!is_resource_ref(path, &name))
        return true;
    const char *keys = path.start + path.length + (path.start[path.length] == ',');
    memmove(text + (parsed->value - text), keys, strlen(keys) + 1);
    return snapshot_resource(self, name, &parsed->desc.texture, why);
}

bool add_binding(runner *self, const directive *line, diagnostic *why) {
    char *text = span_copy(line->binding);
    binding parsed = {0};
    bool ok = (text || fail_memory(why)) && parse_binding(&(binding_desc){text}, &parsed, why) &&
              take_snapshot(self, text, &parsed, why);
    for (size_t i = self->binding_count; ok && i--;)
        if (replaces(&parsed, &self->bindings[i].parsed))
            drop(self, i);
    if (ok && self->binding_count == SCRIPT_BINDINGS)
        ok = fail(why, "more than %d things are bound at once", SCRIPT_BINDINGS);
    if (!ok) {
        weft_texture_destroy(parsed.desc.texture);
        free(text);
        return false;
    }
    parsed.relative_to = self->path;
    self->bindings[self->binding_count++] = (script_binding){parsed, line->line};
    return true;
}

static bool bind_uniforms(const runner *self, stage *shader, const weft_resource *buffer,
                          diagnostic *why) {
    for (uint32_t first = 0, end; first < self->uniform_count; first = end + 1) {
        for (end = first; end < self->uniform_count && self->has_uniform[end];)
            end++;
        if (end > first &&
            !stage_write_constants(shader, buffer, first * sizeof(uint32_t), &self->uniforms[first],
                                   (end - first) * sizeof(uint32_t), why))
            return false;
    }
    return true;
}

static bool bind_samplers(const runner *self, stage *shader, const weft_resource *range,
                          diagnostic *why) {
    for (const declared_sampler *each = self->samplers; each; each = each->next) {
        weft_resource slot = range_element(range, each->slot - range->slot);
        if (range_has_slot(range, each->space, each->slot) &&
            !stage_set_sampler(shader, &slot, &each->sampler, why))
            return false;
    }
    return true;
}

static bool bind_section(runner *self, stage *shader, const weft_resource *range, diagnostic *why) {
    if (range->kind == WEFT_RESOURCE_CONSTANTS)
        return !range_has_slot(range, 0, 0) || bind_uniforms(self, shader, range, why);
    if (range->kind == WEFT_RESOURCE_SAMPLER)
        return bind_samplers(self, shader, range, why);
    role wanted = range->kind == WEFT_RESOURCE_UAV ? ROLE_UAV : ROLE_SRV;
    for (declared_resource *each = self->resources; each; each = each->next) {
        script_resource *given = &each->resource;
        weft_resource slot = range_element(range, each->name.slot - range->slot);
        if (each->name.role == wanted && range_has_slot(range, each->name.space, each->name.slot) &&
            !stage_attach(shader, &slot, given->texture, &given->view, &given->counter, why))
            return false;
    }
    return true;
}

/* Notes where the stage took the binding's texture, so that probes can find it. */
static bool note_resource(const stage *shader, script_binding *bound, diagnostic *why) {
    weft_texture *texture = bound->parsed.texture;
    for (const stage_slot *slot = shader->slots; texture && slot; slot = slot->next) {
        if (slot->texture != texture)
            continue;
        const weft_view_desc *view = weft_view_describe(slot->view);
        bound->name = (resource_ref){slot->resource.kind == WEFT_RESOURCE_UAV ? ROLE_UAV : ROLE_SRV,
                                     slot->resource.slot, slot->resource.space};
        texture_spec shown = {.format = view->format,
                              .first_mip = view->first_mip,
                              .mips = view->mips,
                              .first_slice = view->first_slice + view->first_depth_slice,
                              .slices =
                                  view->shape == WEFT_SHAPE_3D ? view->depth_slices : view->slices,
                              .stride = view->stride};
        bound->resource = (script_resource){texture, shown};
        return measure_element(&bound->resource, why);
    }
    return true;
}

static void on_unbound(void *user, const diagnostic *warning) {
    const runner *self = user;
    warn_at_line(self, self->last.line, warning->error.message);
}

/* A test may leave things unbound on purpose, but a picture is spoiled by it. */
static void warn_of_unbound(runner *self, const stage *shader) {
    script_shader *section = &self->shaders[shader->info->stage];
    if (!self->saves || section->is_checked)
        return;
    section->is_checked = true;
    stage located = *shader;
    located.host = &(toolkit_host){.user = self, .warn = on_unbound};
    stage_warn_unbound(&located);
}

bool bind_all(runner *self, stage *shader, diagnostic *why) {
    const weft_resource *wanted;
    for (uint32_t i = 0; (wanted = weft_shader_resource(shader->shader, i)); i++)
        if (!bind_section(self, shader, wanted, why))
            return false;
    for (size_t i = 0; i < self->binding_count; i++) {
        script_binding *bound = &self->bindings[i];
        if (!stage_bind(shader, &bound->parsed, why) || !note_resource(shader, bound, why)) {
            if (!why->source[0])
                why->error.line = bound->line;
            return false;
        }
    }
    warn_of_unbound(self, shader);
    return true;
}
