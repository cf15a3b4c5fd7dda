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

static uint32_t *counter_of(shader_diff *self, int which, uint32_t slot) {
    side *one = &self->sides[which];
    for (size_t i = 0; i < self->bindings.count; i++)
        if (self->bindings.items[i].texture == one->shader->uavs[slot])
            return &self->bindings.items[i].counter;
    return &one->counters[slot];
}

/* Returns the copy's size. */
static size_t transfer_uav(shader_diff *self, int which, uint32_t slot, uint8_t *copy,
                           transfer how) {
    weft_texture *texture = self->sides[which].shader->uavs[slot];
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
    return transfer_bytes((uint8_t *)counter_of(self, which, slot), sizeof(uint32_t), copy, at,
                          how);
}

bool copy_uavs(shader_diff *self, int which, uav_copies *copies, diagnostic *why) {
    for (uint32_t slot = 0; slot < WEFT_MAX_UAV_SLOTS; slot++) {
        if (!self->sides[which].shader->uavs[slot])
            continue;
        copies->sizes[slot] = transfer_uav(self, which, slot, NULL, MEASURE);
        if (!(copies->data[slot] = malloc(copies->sizes[slot])))
            return fail_memory(why);
        transfer_uav(self, which, slot, copies->data[slot], COPY_OUT);
    }
    return true;
}

void swap_uavs(shader_diff *self, int which, uav_copies *copies) {
    for (uint32_t slot = 0; slot < WEFT_MAX_UAV_SLOTS; slot++)
        if (copies->data[slot])
            transfer_uav(self, which, slot, copies->data[slot], SWAP);
}

static short_string byte_text(const uav_copies *copies, const weft_resource *uav, size_t at) {
    return uav && at < copies->sizes[uav->slot]
               ? string_printf("0x%02x", copies->data[uav->slot][at])
               : string_printf("absent");
}

static void compare_uav(shader_diff *self, uint64_t seed, const uav_copies results[SIDES],
                        int which, const weft_resource *uav) {
    const weft_resource *partner = partner_resource(uav, other_shader(self, which));
    size_t size = results[which].sizes[uav->slot], at = 0;
    size_t common = partner ? MIN(size, results[!which].sizes[partner->slot]) : 0;
    while (at < common &&
           results[which].data[uav->slot][at] == results[!which].data[partner->slot][at])
        at++;
    if (at == size)
        return;
    difference found = {.seed = seed};
    bool is_counter = at >= size - sizeof(uint32_t);
    found.what = string_printf("byte %zu of u%" PRIu32 "%s",
                               is_counter ? at - (size - sizeof(uint32_t)) : at, uav->slot,
                               is_counter ? "'s counter" : "");
    found.values[which] = byte_text(&results[which], uav, at);
    found.values[!which] = byte_text(&results[!which], partner, at);
    note_difference(self, &found);
}

void compare_uavs(shader_diff *self, uint64_t seed, const uav_copies results[SIDES]) {
    for (int which = 0; which < SIDES; which++)
        for (uint32_t slot = 0; slot < WEFT_MAX_UAV_SLOTS; slot++)
            if (results[which].data[slot])
                compare_uav(self, seed, results, which,
                            stage_resource(self->sides[which].shader, WEFT_RESOURCE_UAV, slot));
}

void release_uav_copies(uav_copies *copies) {
    for (uint32_t slot = 0; slot < WEFT_MAX_UAV_SLOTS; slot++)
        free(copies->data[slot]);
}
