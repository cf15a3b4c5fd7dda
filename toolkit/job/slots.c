/* A stage's record of its slots, and finding them by register or by name. */
#include "job/bind.h"

static int compare_slots(const weft_resource *a, weft_resource_kind kind, uint32_t space,
                         uint32_t slot) {
    if (a->kind != kind)
        return a->kind < kind ? -1 : 1;
    if (a->space != space)
        return a->space < space ? -1 : 1;
    return (a->slot > slot) - (a->slot < slot);
}

stage_slot *stage_find(const stage *self, weft_resource_kind kind, uint32_t space, uint32_t slot) {
    stage_slot *found = self->slots;
    while (found && compare_slots(&found->resource, kind, space, slot) != 0)
        found = found->next;
    return found;
}

stage_slot *stage_open_slot(stage *self, const weft_resource *resource, diagnostic *why) {
    stage_slot **link = &self->slots;
    for (; *link; link = &(*link)->next) {
        int order =
            compare_slots(&(*link)->resource, resource->kind, resource->space, resource->slot);
        if (order == 0)
            return *link;
        if (order > 0)
            break;
    }
    stage_slot *added = malloc(sizeof *added);
    if (!added) {
        (void)fail_memory(why);
        return NULL;
    }
    *added = (stage_slot){*link, range_element(resource, 0)};
    return *link = added;
}

void empty_slot(stage_slot *slot) {
    weft_view_destroy(slot->view);
    if (slot->is_made_up)
        weft_texture_destroy(slot->texture);
    free(slot->bound_words);
    *slot = (stage_slot){slot->next, slot->resource, .own_counter = slot->own_counter};
}

const weft_resource *stage_resource(const stage *self, weft_resource_kind kind, uint32_t space,
                                    uint32_t slot) {
    const weft_resource *resource;
    for (uint32_t i = 0; (resource = weft_shader_resource(self->shader, i)); i++)
        if (resource->kind == kind && range_has_slot(resource, space, slot))
            break;
    return resource;
}

short_string stage_slot_name(const stage *self, weft_resource_kind kind, uint32_t space,
                             uint32_t slot) {
    const weft_resource *range = stage_resource(self, kind, space, slot);
    short_string name = string_printf("%s", range ? range->name : "");
    if (range && range->name[0] && range->count > 1)
        string_append(&name, "[%" PRIu32 "]", slot - range->slot);
    return name;
}

bool is_named_slot(const weft_resource *range, const char *name, weft_resource *element) {
    text_span rest = span_of(name);
    uint32_t index;
    if (!take_subscripted(&rest, span_of(range->name), &index) || rest.length ||
        !range_has_slot(range, range->space, range->slot + index))
        return false;
    *element = range_element(range, index);
    return true;
}
