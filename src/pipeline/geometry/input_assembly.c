#include "pipeline/geometry/input_assembly.h"

#include "base/util.h"

#define PATCH(n) [WEFT_TOPOLOGY_PATCH_LIST_1 - 1 + (n)] = {n, n, n, .is_patch = true}
#define FOUR_PATCHES(n) PATCH(n), PATCH((n) + 1), PATCH((n) + 2), PATCH((n) + 3)
#define SIXTEEN_PATCHES(n) \
    FOUR_PATCHES(n), FOUR_PATCHES((n) + 4), FOUR_PATCHES((n) + 8), FOUR_PATCHES((n) + 12)

static const topology_info topologies[] = {
    [WEFT_TOPOLOGY_DEFAULT] = {.corners = 3, .advance = 3, .drawn = 3},
    [WEFT_TOPOLOGY_POINT_LIST] = {.corners = 1, .advance = 1, .drawn = 1},
    [WEFT_TOPOLOGY_LINE_LIST] = {.corners = 2, .advance = 2, .drawn = 2},
    [WEFT_TOPOLOGY_LINE_STRIP] = {.corners = 2, .advance = 1, .drawn = 2},
    [WEFT_TOPOLOGY_TRIANGLE_LIST] = {.corners = 3, .advance = 3, .drawn = 3},
    [WEFT_TOPOLOGY_TRIANGLE_STRIP] = {.corners = 3, .advance = 1, .drawn = 3},
    [WEFT_TOPOLOGY_TRIANGLE_FAN] = {.corners = 3, .advance = 1, .drawn = 3},
    [WEFT_TOPOLOGY_LINE_LIST_ADJ] = {.corners = 4, .advance = 4, .drawn = 2, .first_drawn = 1},
    [WEFT_TOPOLOGY_LINE_STRIP_ADJ] = {.corners = 4, .advance = 1, .drawn = 2, .first_drawn = 1},
    [WEFT_TOPOLOGY_TRIANGLE_LIST_ADJ] = {.corners = 6,
                                         .advance = 6,
                                         .drawn = 3,
                                         .is_interleaved = true},
    [WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ] = {.corners = 6,
                                          .advance = 2,
                                          .drawn = 3,
                                          .is_interleaved = true},
    SIXTEEN_PATCHES(1),
    SIXTEEN_PATCHES(17),
};

const topology_info *weft_topology_info(weft_topology topology) {
    bool exists = (uint32_t)topology < COUNT_OF(topologies) && topologies[topology].corners;
    return exists ? &topologies[topology] : NULL;
}

/* How many of the mesh's indices lie inside their buffer. The rest read as 0 (§8.19.2). */
static uint32_t indices_in_bounds(const weft_mesh *mesh) {
    if (!mesh->indices || !mesh->index_bytes)
        return mesh->count;
    uint64_t held = mesh->index_bytes / mesh->index_size;
    return (uint32_t)MIN(held - MIN(held, mesh->first), mesh->count);
}

ALWAYS_INLINE uint32_t read_index(const weft_mesh *mesh, uint32_t size, uint32_t position) {
    uint32_t index = 0;
    memcpy(&index, (const uint8_t *)mesh->indices + ((size_t)mesh->first + position) * size, size);
    return index;
}

/* The next index of all ones (primitive restart) from `position` on, or the end of the mesh. */
ALWAYS_INLINE uint32_t find_strip_cut(const weft_mesh *mesh, uint32_t size, uint32_t position) {
    enum { BLOCK = 32 }; /* A fixed count with no early exit, which compilers vectorize. */
    uint32_t cut = UINT32_MAX >> (32 - 8 * size);
    uint32_t end = indices_in_bounds(mesh); /* `position` is never past it. */
    for (; end - position >= BLOCK; position += BLOCK) {
        const uint8_t *indices =
            (const uint8_t *)mesh->indices + ((size_t)mesh->first + position) * size;
        uint32_t cuts = 0;
        for (size_t i = 0; i < BLOCK; i++) {
            uint32_t wide;
            uint16_t narrow;
            memcpy(size == 2 ? (void *)&narrow : &wide, indices + i * size, size);
            cuts += (size == 2 ? narrow : wide) == cut;
        }
        if (cuts)
            break;
    }
    while (position < end && read_index(mesh, size, position) != cut)
        position++;
    return position < end ? position : mesh->count;
}

static void enter_strip(primitive_cursor *cursor, uint32_t start) {
    const weft_mesh *mesh = cursor->mesh;
    cursor->strip_start = start;
    cursor->strip_end = !cursor->has_cuts       ? mesh->count
                        : mesh->index_size == 2 ? find_strip_cut(mesh, 2, start)
                                                : find_strip_cut(mesh, 4, start);
    uint32_t length = cursor->strip_end - start, corners = cursor->topology->corners;
    cursor->strip_primitives =
        length < corners ? 0 : (length - corners) / cursor->topology->advance + 1;
    cursor->next = 0;
}

/* Afterwards the cursor is on a primitive, which may be of a later instance. */
static void skip_finished_strips(primitive_cursor *cursor) {
    while (cursor->next == cursor->strip_primitives) {
        bool ends_instance = cursor->strip_end == cursor->mesh->count;
        if (ends_instance) {
            cursor->instance++;
            cursor->primitive_id = 0;
        }
        enter_strip(cursor, ends_instance ? 0 : cursor->strip_end + 1);
    }
}

uint64_t weft_primitive_cursor_start(primitive_cursor *cursor, const weft_mesh *mesh, bool has_cuts,
                                     uint64_t *vertices) {
    *cursor = (primitive_cursor){.mesh = mesh,
                                 .topology = weft_topology_info(mesh->topology),
                                 .has_cuts = has_cuts && mesh->indices};
    enter_strip(cursor, 0);
    primitive_cursor ahead = *cursor;
    uint64_t count = ahead.strip_primitives, cuts = 0;
    for (; ahead.strip_end < mesh->count; cuts++) {
        enter_strip(&ahead, ahead.strip_end + 1);
        count += ahead.strip_primitives;
    }
    *vertices = (mesh->count - cuts) * MAX(mesh->instances, 1);
    return count * MAX(mesh->instances, 1);
}

void weft_skip_primitives(primitive_cursor *cursor, uint32_t count) {
    while (count) {
        skip_finished_strips(cursor);
        uint32_t taken = MIN(count, cursor->strip_primitives - cursor->next);
        cursor->next += taken;
        cursor->primitive_id += taken;
        count -= taken;
    }
}

static void swap(uint32_t *a, uint32_t *b) {
    uint32_t kept = *a;
    *a = *b;
    *b = kept;
}

/* Where in its strip each corner of the next primitive is. Every other triangle of a strip
 * swaps the two after its leading vertex, so that all have the same winding. */
static void find_corners(const primitive_cursor *cursor, uint32_t offsets[MAX_CORNERS]) {
    uint32_t n = cursor->next, first = n * cursor->topology->advance;
    for (uint32_t i = 0; i < MAX_CORNERS; i++)
        offsets[i] = first + i;
    switch (cursor->mesh->topology) {
    case WEFT_TOPOLOGY_TRIANGLE_STRIP:
        offsets[1] += n & 1;
        offsets[2] -= n & 1;
        break;
    case WEFT_TOPOLOGY_TRIANGLE_FAN:
        offsets[0] = n + 1;
        offsets[1] = n + 2;
        offsets[2] = 0;
        break;
    case WEFT_TOPOLOGY_TRIANGLE_STRIP_ADJ: /* The two ends have no neighbour to borrow from. */
        offsets[1] = n == 0 ? 1 : first - 2;
        offsets[3] = first + (n + 1 == cursor->strip_primitives ? 5 : 6);
        offsets[5] = first + 3;
        if (n & 1) {
            swap(&offsets[1], &offsets[5]);
            swap(&offsets[2], &offsets[4]);
        }
        break;
    default:
        break;
    }
}

void weft_assemble_primitives(primitive_cursor *cursor, uint32_t count, assembled_primitives *out) {
    const weft_mesh mesh = *cursor->mesh;
    uint32_t corner_count = cursor->topology->corners, vertices = 0, *corner = out->corners;
    uint32_t instance = cursor->instance, instance_start = 0; /* its first vertex in `out` */
    uint32_t in_bounds = indices_in_bounds(&mesh);
    memset(out->vertex_cache, 0xff, sizeof out->vertex_cache);
    for (uint32_t p = 0; p < count; p++, cursor->next++) {
        uint32_t offsets[MAX_CORNERS];
        skip_finished_strips(cursor);
        find_corners(cursor, offsets);
        if (cursor->instance != instance)
            instance_start = vertices;
        instance = cursor->instance;
        out->primitive_ids[p] = cursor->primitive_id++;
        for (uint32_t c = 0; c < corner_count; c++) {
            uint32_t id = cursor->strip_start + (c < MAX_CORNERS ? offsets[c] : offsets[0] + c);
            if (id >= in_bounds)
                id = 0;
            else if (mesh.indices)
                id = mesh.index_size == 2 ? read_index(&mesh, 2, id) : read_index(&mesh, 4, id);
            uint16_t *cached = &out->vertex_cache[id % VERTEX_CACHE_SIZE];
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
