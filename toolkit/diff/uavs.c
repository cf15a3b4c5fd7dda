#include "diff/uavs.h"

typedef enum transfer { MEASURE, COPY_OUT, SWAP } transfer;

static size_t transfer_bytes(uint8_t *live, size_t size, uint8_t *copy, size_t at, transfer how) {
    for (size_t i = 0; how != MEASURE && i < size; i++) {
        uint8_t byte = live[i];
        if (how == SWAP)
            live[i] = copy[at + i];
        copy[at + i] = byte;
    }
    return at + size;
}

/* Returns the copy's size. */
static size_t transfer_uav(const stage_slot *slot, uint8_t *copy, transfer how) {
    weft_texture *texture = slot->texture;
    const weft_texture_desc *desc = weft_texture_describe(texture);
    size_t at = 0;
    weft_surface surface;
    for (uint32_t plane = 0; plane < desc->slices; plane++)
        for (uint32_t mip = 0; mip < desc->mips; mip++)
            if (!weft_texture_surface(texture, mip, plane, &surface, NULL))
                at = transfer_bytes(surface.data, surface.depth_pitch * surface.depth, copy, at,
                                    how);
    if (how == SWAP)
        weft_texture_changed(texture);
    return transfer_bytes((uint8_t *)slot->counter, sizeof(uint32_t), copy, at, how);
}

bool copy_uavs(const stage *shader, uav_copies *copies, diagnostic *why) {
    size_t count = 0;
    for (const stage_slot *slot = shader->slots; slot; slot = slot->next)
        count += slot->resource.kind == WEFT_RESOURCE_UAV;
    if (!(copies->items = calloc(count + 1, sizeof *copies->items)))
        return fail_memory(why);
    for (const stage_slot *slot = shader->slots; slot; slot = slot->next) {
        if (slot->resource.kind != WEFT_RESOURCE_UAV)
            continue;
        uav_copy *copy = &copies->items[copies->count++];
        *copy = (uav_copy){slot, .size = transfer_uav(slot, NULL, MEASURE)};
        if (!(copy->data = malloc(copy->size)))
            return fail_memory(why);
        transfer_uav(slot, copy->data, COPY_OUT);
    }
    return true;
}

void swap_uavs(const uav_copies *copies) {
    for (size_t i = 0; i < copies->count; i++)
        transfer_uav(copies->items[i].slot, copies->items[i].data, SWAP);
}

static short_string byte_text(const uav_copy *copy, size_t at) {
    return at < copy->size ? string_printf("0x%02x", copy->data[at]) : string_printf("absent");
}

/* Empty if the other shader has no such UAV. */
static uav_copy partner_copy(const shader_diff *self, int which, const weft_resource *uav,
                             const uav_copies *others) {
    const stage *other = other_shader(self, which);
    weft_resource partner;
    if (find_partner(self->sides[which].shader, uav, other, &partner))
        for (size_t i = 0; i < others->count; i++)
            if (range_has_slot(&others->items[i].slot->resource, partner.space, partner.slot))
                return others->items[i];
    return (uav_copy){0};
}

static void compare_uav(shader_diff *self, uint64_t seed, int which, const uav_copy *own,
                        const uav_copies *others) {
    const weft_resource *uav = &own->slot->resource;
    uav_copy partner = partner_copy(self, which, uav, others);
    size_t size = own->size, at = 0;
    while (at < MIN(size, partner.size) && own->data[at] == partner.data[at])
        at++;
    if (!tally(uav_channel(&self->sides[which], uav), self->found.rounds + 1ull, at < size))
        return;
    difference found = {.seed = seed};
    bool is_counter = at >= size - sizeof(uint32_t);
    found.what = string_printf("byte %zu of %s%s", is_counter ? at - (size - sizeof(uint32_t)) : at,
                               slot_register(uav->kind, uav->space, uav->slot).text,
                               is_counter ? "'s counter" : "");
    found.values[which] = byte_text(own, at);
    found.values[!which] = byte_text(&partner, at);
    note_difference(self, &found);
}

void compare_uavs(shader_diff *self, uint64_t seed, const uav_copies results[SIDES]) {
    for (int which = 0; which < SIDES; which++)
        for (size_t i = 0; i < results[which].count; i++)
            compare_uav(self, seed, which, &results[which].items[i], &results[!which]);
}

void release_uav_copies(uav_copies *copies) {
    for (size_t i = 0; i < copies->count; i++)
        free(copies->items[i].data);
    free(copies->items);
}
