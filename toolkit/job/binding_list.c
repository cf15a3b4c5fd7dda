#include "job/binding_list.h"

static bool fail_in_binding(const binding_list *self, const binding *bound, diagnostic *why) {
    char source[sizeof why->source];
    snprintf(source, sizeof source, "%s %s", setting_name(self->host, "bind").text,
             bound->desc.text);
    return fail_in(why, source);
}

/* A mistake in a sampler is an error even if nothing uses it. */
bool binding_list_open(binding_list *self, const toolkit_host *host, const binding_desc *descs,
                       size_t count, diagnostic *why) {
    self->host = host;
    if (!(self->items = calloc(count + 1, sizeof *self->items)))
        return fail_memory(why);
    for (; self->count < count; self->count++) {
        binding *bound = &self->items[self->count];
        weft_sampler sampler;
        if (!parse_binding(&descs[self->count], bound, why) ||
            (bound->kind == BINDING_SAMPLER && is_sampler_value(bound->value) &&
             !parse_sampler(bound->value, &sampler, why)))
            return fail_in_binding(self, bound, why);
    }
    return true;
}

void binding_list_close(binding_list *self) {
    for (size_t i = 0; i < self->count; i++)
        binding_release(&self->items[i]);
    free(self->items);
    *self = (binding_list){0};
}

bool binding_list_apply(binding_list *self, stage *shader, diagnostic *why) {
    for (size_t i = 0; i < self->count; i++)
        if (!stage_bind(shader, &self->items[i], why))
            return fail_in_binding(self, &self->items[i], why);
    return true;
}

void binding_list_report_unused(const binding_list *self, const char *path) {
    for (const binding *bound = self->items; bound < self->items + self->count; bound++) {
        if (bound->users)
            continue;
        note_unread_file(self->host, bound);
        short_string hint = unused_binding_hint(bound);
        warn(self->host, path, "%s %s is not used%s", setting_name(self->host, "bind").text,
             bound->name, hint.text[0] ? hint.text : "; `weft info` lists what the shader reads");
    }
}
