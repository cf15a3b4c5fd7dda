#include "mesh/weld.h"

bool gather_vertices(mesh_data *mesh, const uint32_t *sources, uint32_t count, diagnostic *why) {
    for (uint32_t i = 0; i < mesh->attribute_count; i++) {
        weft_vec4 *old = mesh->attributes[i].values,
                  *values = calloc(MAX(count, 1), sizeof *values);
        if (!values)
            return fail_memory(why);
        for (uint32_t n = 0; n < count; n++)
            values[n] = old[sources[n]];
        mesh->attributes[i].values = values;
        free(old);
    }
    mesh->vertex_count = count;
    return true;
}

static uint32_t hash_vertex(const mesh_data *mesh, uint32_t vertex) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < mesh->attribute_count; i++)
        for (uint32_t c = 0; c < 4; c++) {
            hash = (hash ^ mesh->attributes[i].values[vertex].u[c]) * 0x9e3779b97f4a7c15u;
            hash ^= hash >> 32;
        }
    return (uint32_t)hash;
}

static bool are_equal(const mesh_data *mesh, uint32_t a, uint32_t b) {
    for (uint32_t i = 0; i < mesh->attribute_count; i++) {
        const weft_vec4 *values = mesh->attributes[i].values;
        if (memcmp(values[a].u, values[b].u, sizeof values->u) != 0)
            return false;
    }
    return true;
}

bool weld_vertices(mesh_data *mesh, diagnostic *why) {
    /* A hash table with open addressing, of each new vertex's number plus 1. */
    size_t size = 2 * (size_t)mesh->vertex_count + 1;
    uint32_t *table = calloc(size, sizeof *table), count = 0;
    uint32_t *sources = calloc((size_t)mesh->vertex_count + 1, sizeof *sources);
    bool ok = (table && sources) || fail_memory(why);
    for (uint32_t i = 0; ok && i < mesh->index_count; i++) {
        uint32_t vertex = mesh->indices[i];
        size_t at = hash_vertex(mesh, vertex) % size;
        while (table[at] && !are_equal(mesh, sources[table[at] - 1], vertex))
            at = (at + 1) % size;
        if (!table[at]) {
            sources[count] = vertex;
            table[at] = ++count;
        }
        mesh->indices[i] = table[at] - 1;
    }
    ok = ok && gather_vertices(mesh, sources, count, why);
    free(sources);
    free(table);
    return ok;
}
