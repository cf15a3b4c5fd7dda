/* The list of what is compared, with a tally for each: every component of the outputs, the UAVs,
 * and whether a pixel is discarded or a vertex emitted. */
#include "common/nearest_name.h"
#include "diff/state.h"

static diff_channel *add_channel(shader_diff *self, short_string name, char component) {
    diff_channel *channel = &self->found.channels[self->found.channel_count++];
    *channel = (diff_channel){name, component, .is_written = {true, true}};
    return channel;
}

bool writes_component(const side *one, int index, int component) {
    if (index == UNPAIRED || component < 0 || component > 3)
        return false;
    const weft_port *port = weft_shader_output(one->shader->shader, index);
    return port->is_used && port->mask >> component & 1;
}

static void list_port(shader_diff *self, int which, int index) {
    side *own = &self->sides[which], *other = &self->sides[!which];
    const weft_port *port = weft_shader_output(own->shader->shader, index);
    port_link link = self->outputs[which][index];
    short_string name = semantic_text(port);
    if (port->stream)
        string_append(&name, ".stream%" PRIu32, port->stream);
    for (int c = 0; c < 4; c++) {
        bool by_own = writes_component(own, index, c);
        bool by_other = writes_component(other, link.partner, c + link.shift);
        if (own->output_channels[index][c] || (!by_own && !by_other))
            continue;
        diff_channel *channel = own->output_channels[index][c] = add_channel(self, name, "xyzw"[c]);
        channel->is_written[which] = by_own;
        channel->is_written[!which] = by_other;
        if (link.partner != UNPAIRED && c + link.shift >= 0 && c + link.shift < 4)
            other->output_channels[link.partner][c + link.shift] = channel;
    }
}

diff_channel *uav_channel(const side *one, const weft_resource *uav) {
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(one->shader->shader, i)); i++)
        if (range->kind == WEFT_RESOURCE_UAV && range_has_slot(range, uav->space, uav->slot))
            return one->uav_channels[i];
    return NULL;
}

static bool list_uavs(shader_diff *self, int which, diagnostic *why) {
    side *own = &self->sides[which];
    const stage *shader = own->shader;
    if (!(own->uav_channels = calloc(shader->info->resources + 1, sizeof(diff_channel *))))
        return fail_memory(why);
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(shader->shader, i)); i++) {
        weft_resource first = range_element(range, 0), partner;
        if (range->kind != WEFT_RESOURCE_UAV)
            continue;
        own->uav_channels[i] = which == 1 && find_partner(shader, &first, self->stages, &partner)
                                   ? uav_channel(&self->sides[0], &partner)
                                   : add_channel(self, resource_register(shader->info, range), 0);
        own->uav_channels[i]->is_uav = true;
    }
    return true;
}

/* Takes ".xz" or ".rb" off the end of the name. Without one, the mask is all four. */
static uint32_t take_mask(text_span *name) {
    static const char letters[] = "xyzwrgba";
    uint32_t mask = 0;
    for (size_t length = name->length; length--;) {
        const char *letter = strchr(letters, name->start[length]);
        if (name->start[length] == '.' && mask) {
            name->length = length;
            return mask;
        }
        if (!letter)
            break;
        mask |= 1u << (letter - letters) % 4;
    }
    return 0xf;
}

static bool mark_ignored(diff_channel *channel) {
    if (channel)
        channel->is_ignored = true;
    return channel;
}

/* By one shader's semantics, registers and names. False if it has nothing called that. */
static bool ignore_by_own_name(const side *one, text_span name, uint32_t mask,
                               nearest_name *nearest) {
    bool has_any = false;
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(one->shader->shader, i)); i++) {
        offer_name(nearest, semantic_text(port).text);
        bool is_named =
            port_has_semantic(port, name) || span_is_any_case(name, port->register_name);
        for (int c = 0; c < 4 && is_named; c++)
            has_any |= mask >> c & 1 && mark_ignored(one->output_channels[i][c]);
    }
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(one->shader->shader, i)); i++) {
        offer_name(nearest, one->uav_channels[i] ? range->name : NULL);
        has_any |= mask == 0xf && span_is(name, range->name) && mark_ignored(one->uav_channels[i]);
    }
    return has_any;
}

static bool ignore(shader_diff *self, text_span text, diagnostic *why) {
    text_span name = text;
    uint32_t mask = take_mask(&name);
    nearest_name nearest = {.word = name};
    bool has_any = false;
    for (size_t i = 0; i < self->found.channel_count; i++) {
        diff_channel *channel = &self->found.channels[i];
        bool is_masked =
            channel->component ? mask >> (channel->component - 'x' + 4) % 4 & 1 : mask == 0xf;
        offer_name(&nearest, channel->name.text);
        has_any |= is_masked && span_is_any_case(name, channel->name.text) && mark_ignored(channel);
    }
    for (int which = 0; which < SIDES && !has_any && name.length; which++)
        has_any = ignore_by_own_name(&self->sides[which], name, mask, &nearest);
    return has_any || fail(why, "%s: neither shader writes '" SPAN_FORMAT "'%s",
                           setting_name(&self->host, "ignore").text, SPAN_ARGUMENTS(text),
                           nearest.distance ? did_you_mean(&nearest).text : "");
}

static bool apply_ignored(shader_diff *self, diagnostic *why) {
    string_list ignored = self->desc.ignored;
    for (size_t i = 0; i < ignored.count; i++)
        for (text_span rest = span_of(ignored.items[i]), name; span_split(&rest, ',', &name);)
            if (!ignore(self, span_trim(name), why))
                return false;
    bool has_any_left = !ignored.count;
    for (size_t i = 0; i < self->found.channel_count; i++) {
        const diff_channel *channel = &self->found.channels[i];
        has_any_left |= !channel->is_ignored && channel != self->survival;
    }
    if (!has_any_left)
        warn(&self->host, NULL, "every output is ignored");
    return true;
}

bool list_channels(shader_diff *self, diagnostic *why) {
    size_t most = 1;
    for (const stage *shader = self->stages; shader < self->stages + SIDES; shader++)
        most += 4 * (size_t)shader->info->outputs + shader->info->resources;
    if (!(self->found.channels = calloc(most, sizeof(diff_channel))))
        return fail_memory(why);
    for (int which = 0; which < SIDES; which++)
        for (int index = 0; index < (int)self->stages[which].info->outputs; index++)
            list_port(self, which, index);
    if (!list_uavs(self, 0, why) || !list_uavs(self, 1, why))
        return false;
    if (self->kind == AT_PIXEL)
        self->survival = add_channel(self, string_printf("discard"), 0);
    if (self->stages[0].info->stage == WEFT_STAGE_GEOMETRY)
        self->survival = add_channel(self, string_printf("emit"), 0);
    return apply_ignored(self, why);
}

bool tally(diff_channel *channel, uint64_t number, bool differs) {
    channel->compared += channel->last_compared != number;
    channel->last_compared = number;
    if (differs) {
        channel->differing += channel->last_differing != number;
        channel->last_differing = number;
    }
    return differs && !channel->is_ignored;
}
