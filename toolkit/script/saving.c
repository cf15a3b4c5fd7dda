/* What a script that makes pictures has beside draws: save, pad, and targets as textures. */
#include "script/runner.h"

outcome save_resource(runner *self, const directive *line, diagnostic *why) {
    script_resource *resource;
    weft_file_type type = WEFT_FILE_PNG;
    if (self->spoiled_by.outcome != PASSED) {
        set_error(why, "not saved, since nothing ran at line %" PRIu32 ": %.160s",
                  self->spoiled_by.line, self->spoiled_by.why.error.message);
        return self->spoiled_by.outcome;
    }
    if (!find_resource(self, line->save.resource, &resource, why))
        return BROKEN;
    char *path = path_beside(self->path, line->save.path);
    bool is_buffer = weft_texture_describe(resource->texture)->shape == WEFT_SHAPE_BUFFER;
    bool ok = (path || fail_memory(why)) && (is_buffer || image_type_of(path, &type, why)) &&
              save_texture(self->host, resource->texture, path, type, why);
    if (ok && self->desc->on_save)
        self->desc->on_save(self->desc->user, path);
    free(path);
    return ok ? PASSED : BROKEN;
}

bool pad_targets(runner *self, uint32_t distance, diagnostic *why) {
    if (!self->charts.view)
        return self->spoiled_by.outcome != PASSED ||
               fail(why, "nothing has been baked into these targets, so there is nothing to pad");
    bool ok = true;
    for (uint32_t slot = 0; ok && slot < WEFT_MAX_TARGETS; slot++) {
        weft_view *view = NULL;
        ok = view_target(self, ROLE_RTV, slot, &view, why) &&
             (!view || pad_charts(&self->charts, declared_texture(self, ROLE_RTV, slot), view,
                                  distance, why));
        weft_view_destroy(view);
    }
    return ok;
}

bool snapshot_resource(runner *self, resource_ref name, weft_texture **copy, diagnostic *why) {
    script_resource *source;
    return find_resource(self, name, &source, why) &&
           !weft_texture_create(self->host->context, weft_texture_describe(source->texture), copy,
                                &why->error) &&
           !weft_texture_copy(*copy, source->texture, &why->error);
}

bool script_saves(text_span text) {
    script_reader reader = {.rest = text};
    diagnostic ignored;
    for (directive next; script_next(&reader, &next, &ignored) && next.kind != DIRECTIVE_END;)
        if (next.kind == DIRECTIVE_SAVE)
            return true;
    return false;
}
