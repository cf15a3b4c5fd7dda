#include "pipeline/geometry/assembly.h"

#include "base/util.h"

static const topology_info topologies[] = {
    [WEFT_TOPOLOGY_DEFAULT] = {3, 3, 3, 0, 1},
    [WEFT_TOPOLOGY_POINT_LIST] = {1, 1, 1, 0, 1},
    [WEFT_TOPOLOGY_LINE_LIST] = {2, 2, 2, 0, 1},
    [WEFT_TOPOLOGY_LINE_STRIP] = {2, 1, 2, 0, 1},
    [WEFT_TOPOLOGY_TRIANGLE_LIST] = {3, 3, 3, 0, 1},
    [WEFT_TOPOLOGY_TRIANGLE_STRIP] = {3, 1, 3, 0, 1},
    [WEFT_TOPOLOGY_TRIANGLE_FAN] = {3, 1, 3, 0, 1},
    [WEFT_TOPOLOGY_LINE_LIST_ADJ] = {4, 4, 2, 1, 1},
    [WEFT_TOPOLOGY_LINE_STRIP_ADJ] = {4, 1, 2, 1, 1},
    [WEFT_TOPOLOGY_TRIANGLE_LIST_ADJ] = {6, 6, 3, 0, 2},
    [WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ] = {6, 2, 3, 0, 2},
};

const topology_info *weft_topology_info(weft_topology topology) {
    bool exists = (uint32_t)topology < COUNT_OF(topologies) && topologies[topology].corners;
    return exists ? &topologies[topology] : NULL;
}

ALWAYS_INLINE uint32_t read_index(const weft_mesh *mesh, uint32_t size, uint32_t position) {
    uint32_t index = 0;
    memcpy(&index, (const uint8_t *)mesh->indices + ((size_t)mesh->first + position) * size, size);
    return index;
}

ALWAYS_INLINE uint32_t find_cut(const weft_mesh *mesh, uint32_t size, uint32_t position) {
    enum { STRIDE = 32 }; /* A fixed count with no early exit, which compilers vectorize. */
    uint32_t cut = UINT32_MAX >> (32 - 8 * size);
    for (; mesh->count - position >= STRIDE; position += STRIDE) {
        const uint8_t *indices =
            (const uint8_t *)mesh->indices + ((size_t)mesh->first + position) * size;
        uint32_t cuts = 0;
        for (size_t i = 0; i < STRIDE; i++) {
            uint32_t wide;
            uint16_t narrow;
            memcpy(size == 2 ? (void *)&narrow : &wide, indices + i * size, size);
            cuts += (size == 2 ? narrow : wide) == cut;
        }
        if (cuts)
            break;
    }
    while (position < mesh->count && read_index(mesh, size, position) != cut)
        position++;
    return position;
}

static void enter_strip(assembler *place, uint32_t start) {
    const weft_mesh *mesh = place->mesh;
    place->strip_start = start;
    place->strip_end = !mesh->indices          ? mesh->count
                       : mesh->index_size == 2 ? find_cut(mesh, 2, start)
                                               : find_cut(mesh, 4, start);
    uint32_t length = place->strip_end - start, corners = place->topology->corners;
    place->strip_primitives = length < corners ? 0 : (length - corners) / place->topology->step + 1;
    place->next = 0;
}

/* Passes over strips and instances that have no more primitives. */
static void find_primitive(assembler *place) {
    while (place->next == place->strip_primitives) {
        bool ends_instance = place->strip_end == place->mesh->count;
        if (ends_instance) {
            place->instance++;
            place->primitive_id = 0;
        }
        enter_strip(place, ends_instance ? 0 : place->strip_end + 1);
    }
}

uint64_t weft_assembler_start(assembler *place, const weft_mesh *mesh) {
    *place = (assembler){.mesh = mesh, .topology = weft_topology_info(mesh->topology)};
    enter_strip(place, 0);
    assembler scout = *place;
    uint64_t count = scout.strip_primitives;
    while (scout.strip_end < mesh->count) {
        enter_strip(&scout, scout.strip_end + 1);
        count += scout.strip_primitives;
    }
    return count * MAX(mesh->instances, 1);
}

void weft_assembler_skip(assembler *place, uint32_t count) {
    while (count) {
        find_primitive(place);
        uint32_t taken = MIN(count, place->strip_primitives - place->next);
        place->next += taken;
        place->primitive_id += taken;
        count -= taken;
    }
}

static void swap(uint32_t *a, uint32_t *b) {
    uint32_t kept = *a;
    *a = *b;
    *b = kept;
}

/* Where in its strip each corner of the next primitive is. Every other triangle of a strip is
 * turned over about its leading vertex, so that all face the same way. */
static void find_corners(const assembler *place, uint32_t at[MAX_CORNERS]) {
    uint32_t n = place->next, first = n * place->topology->step;
    for (uint32_t i = 0; i < MAX_CORNERS; i++)
        at[i] = first + i;
    switch (place->mesh->topology) {
    case WEFT_TOPOLOGY_TRIANGLE_STRIP:
        at[1] += n & 1;
        at[2] -= n & 1;
        break;
    case WEFT_TOPOLOGY_TRIANGLE_FAN:
        at[0] = n + 1;
        at[1] = n + 2;
        at[2] = 0;
        break;
    case WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ:
        at[1] = n == 0 ? 1 : first - 2;
        at[3] = first + (n + 1 == place->strip_primitives ? 5 : 6);
        at[5] = first + 3;
        if (n & 1) {
            swap(&at[1], &at[5]);
            swap(&at[2], &at[4]);
        }
        break;
    default:
        break;
    }
}

void weft_assemble(assembler *place, uint32_t count, assembly *out) {
    const weft_mesh mesh = *place->mesh;
    uint32_t corner_count = place->topology->corners, vertices = 0, *corner = out->corners;
    uint32_t instance = place->instance, instance_start = 0; /* its first vertex in `out` */
    memset(out->cache, 0xff, sizeof out->cache);
    for (uint32_t p = 0; p < count; p++, place->next++) {
        uint32_t at[MAX_CORNERS];
        find_primitive(place);
        find_corners(place, at);
        if (place->instance != instance)
            instance_start = vertices;
        instance = place->instance;
        out->primitive_ids[p] = place->primitive_id++;
        for (uint32_t c = 0; c < corner_count; c++) {
            uint32_t id = place->strip_start + at[c];
            if (mesh.indices)
                id = mesh.index_size == 2 ? read_index(&mesh, 2, id) : read_index(&mesh, 4, id);
            uint16_t *cached = &out->cache[id % VERTEX_CACHE_SIZE];
            if (*cached < instance_start || *cached >= vertices || out->vertex_ids[*cached] != id) {
                out->vertex_ids[vertices] = id;
                out->instance_ids[vertices] = instance;
                *cached = (uint16_t)vertices++;
            }
            *corner++ = *cached;
        }
    }
    out->primitive_count = count;
    out->vertex_count = vertices;
}
