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
                if (links[1][j].partner != UNPAIRED || !tests[test](from, to))
                    continue;
                int shift = shift_between(a, from, b, to);
                links[0][i] = (port_link){j, shift};
                links[1][j] = (port_link){i, -shift};
            }
}

static const weft_resource *find_same_name(const weft_resource *resource, const stage *other) {
    const weft_resource *found = NULL;
    for (uint32_t i = 0; *resource->name && (found = weft_shader_resource(other->shader, i)); i++)
        if (found->kind == resource->kind &&
            strcmp(plain_name(found->name), plain_name(resource->name)) == 0)
            break;
    return found;
}

const weft_resource *partner_resource(const weft_resource *resource, const stage *other) {
    const weft_resource *named = find_same_name(resource, other);
    return named ? named : stage_resource(other, resource->kind, resource->slot);
}

random_key resource_key(random_key round, const weft_resource *resource, const stage *other) {
    random_key of_kind = hash_combine(hash_string(round, "resources"), resource->kind);
    return find_same_name(resource, other) ? hash_string(of_kind, plain_name(resource->name))
                                           : hash_combine(hash_combine(of_kind, 0), resource->slot);
}
