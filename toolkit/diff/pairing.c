#include "diff/pairing.h"

#include "common/values.h"

const char *plain_name(const char *name) {
    return name + (*name == '$');
}

/* The three kinds of depth output differ only in what they promise. */
static weft_system_value system_value_of(const weft_port *port) {
    weft_system_value value = port->system_value;
    return value == WEFT_SV_DEPTH_GREATER_EQUAL || value == WEFT_SV_DEPTH_LESS_EQUAL ? WEFT_SV_DEPTH
                                                                                     : value;
}

static bool has_same_semantic(const weft_port *a, const weft_port *b) {
    if (a->semantic_index != b->semantic_index)
        return false;
    return (system_value_of(a) != WEFT_SV_NONE && system_value_of(a) == system_value_of(b)) ||
           span_is_any_case(span_of(a->semantic), b->semantic);
}

static bool overlaps(const weft_port *a, const weft_port *b) {
    return strcmp(a->register_name, b->register_name) == 0 && a->mask & b->mask;
}

static bool is_same_port(const weft_port *a, const weft_port *b) {
    return has_same_semantic(a, b) && overlaps(a, b);
}

static bool is_same_register(const weft_port *a, const weft_port *b) {
    return system_value_of(a) == system_value_of(b) && overlaps(a, b);
}

/* Model 4 packs a value into any free components. Direct3D 9's masks only say which are used. */
static int first_component(const stage *shader, const weft_port *port) {
    return is_direct3d9(shader) || !port->mask ? 0 : __builtin_ctz(port->mask);
}

static int shift_between(const stage *a, const weft_port *from, const stage *b,
                         const weft_port *to) {
    uint32_t common = from->mask & to->mask;
    bool is_in_place = overlaps(from, to) && (common == from->mask || common == to->mask);
    return is_in_place ? 0 : first_component(b, to) - first_component(a, from);
}

void pair_ports(port_list *ports, const stage *a, const stage *b,
                port_link links[2][WEFT_MAX_PORTS]) {
    static bool (*const tests[])(const weft_port *, const weft_port *) = {
        is_same_port, has_same_semantic, is_same_register};
    for (int i = 0; i < WEFT_MAX_PORTS; i++)
        links[0][i] = links[1][i] = (port_link){UNPAIRED};
    const weft_port *from, *to;
    for (size_t test = 0; test < COUNT_OF(tests); test++)
        for (int i = 0; (from = ports(a->shader, i)); i++)
            for (int j = 0; links[0][i].partner == UNPAIRED && (to = ports(b->shader, j)); j++) {
                if (links[1][j].partner != UNPAIRED || from->stream != to->stream ||
                    from->is_patch_constant != to->is_patch_constant || !tests[test](from, to))
                    continue;
                int shift = shift_between(a, from, b, to);
                links[0][i] = (port_link){j, shift};
                links[1][j] = (port_link){i, -shift};
            }
}

static short_string name_of(const stage *own, const weft_resource *slot) {
    return stage_slot_name(own, slot->kind, slot->space, slot->slot);
}

static bool find_same_name(const char *name, weft_resource_kind kind, const stage *other,
                           weft_resource *partner) {
    const weft_resource *range;
    for (uint32_t i = 0; (range = weft_shader_resource(other->shader, i)); i++) {
        weft_resource plain = *range;
        plain.name = plain_name(range->name);
        if (range->kind == kind && is_named_slot(&plain, plain_name(name), partner))
            return true;
    }
    return false;
}

bool find_partner(const stage *own, const weft_resource *slot, const stage *other,
                  weft_resource *partner) {
    if (find_same_name(name_of(own, slot).text, slot->kind, other, partner))
        return true;
    const weft_resource *range = stage_resource(other, slot->kind, slot->space, slot->slot);
    if (range)
        *partner = range_element(range, slot->slot - range->slot);
    return range != NULL;
}

random_key resource_key(random_key round, const stage *own, const weft_resource *slot,
                        const stage *other) {
    random_key of_kind = hash_combine(hash_string(round, "resources"), slot->kind);
    short_string name = name_of(own, slot);
    weft_resource partner;
    if (!find_same_name(name.text, slot->kind, other, &partner))
        return hash_combine(hash_combine(of_kind, slot->space), slot->slot);
    /* "Map" and "Map[0]" are partners, and must agree. */
    short_string other_name = name_of(other, &partner);
    return hash_string(of_kind, strlen(plain_name(other_name.text)) > strlen(plain_name(name.text))
                                    ? plain_name(other_name.text)
                                    : plain_name(name.text));
}
