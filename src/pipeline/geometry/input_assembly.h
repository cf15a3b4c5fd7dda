/* The input assembler: from vertices and indices to primitives (D3D11.3 §8.10 to §8.18). */
#ifndef WEFT_PIPELINE_GEOMETRY_INPUT_ASSEMBLY_H
#define WEFT_PIPELINE_GEOMETRY_INPUT_ASSEMBLY_H

#include <weft/draw.h>

enum {
    MAX_CORNERS = 6, /* outside patches */
    MAX_ASSEMBLED_PRIMITIVES = 1024,
    MAX_ASSEMBLED_CORNERS = MAX_ASSEMBLED_PRIMITIVES * MAX_CORNERS,
    VERTEX_CACHE_SIZE = 4096
};

/* A corner is one primitive's use of a vertex. */
typedef struct topology_info {
    uint8_t corners; /* of each primitive, adjacent ones included */
    uint8_t advance; /* vertices from the start of one primitive to the start of the next */
    uint8_t drawn;   /* the corners that are not merely adjacent: 1 for a point, 3 for a triangle */
    uint8_t first_drawn;
    bool is_interleaved; /* an adjacent corner follows each drawn one */
    bool is_patch;       /* Stream output takes all its corners, and the rasterizer none. */
} topology_info;

/* NULL if there is no such topology. */
const topology_info *weft_topology_info(weft_topology topology);

/* Of points, lines or triangles. */
static inline const topology_info *list_topology(uint32_t corners) {
    return weft_topology_info(corners == 1   ? WEFT_TOPOLOGY_POINT_LIST
                              : corners == 2 ? WEFT_TOPOLOGY_LINE_LIST
                                             : WEFT_TOPOLOGY_TRIANGLE_LIST);
}

/* A position among a mesh's primitives; copy it to come back. A list counts as one strip. */
typedef struct primitive_cursor {
    const weft_mesh *mesh;
    const topology_info *topology;
    bool has_cuts; /* an index of all ones ends a strip */
    uint32_t instance, primitive_id;
    uint32_t strip_start, strip_end; /* counted from the mesh's first vertex or index */
    uint32_t strip_primitives, next; /* how many the strip has, and which of them comes next */
} primitive_cursor;

/* Some consecutive primitives, and the vertices they use, with most repeats merged. */
typedef struct assembled_primitives {
    uint32_t primitive_count, vertex_count;
    uint32_t primitive_ids[MAX_ASSEMBLED_PRIMITIVES];
    uint32_t corners[MAX_ASSEMBLED_CORNERS]; /* indices into the next two */
    uint32_t vertex_ids[MAX_ASSEMBLED_CORNERS], instance_ids[MAX_ASSEMBLED_CORNERS];
    uint16_t vertex_cache[VERTEX_CACHE_SIZE]; /* direct-mapped: from a vertex ID to such an index */
} assembled_primitives;

/* Starts at the first primitive, and gives how many all the instances have, and their vertices
 * without the strip cuts. */
uint64_t weft_primitive_cursor_start(primitive_cursor *cursor, const weft_mesh *mesh, bool has_cuts,
                                     uint64_t *vertices);

/* Each moves on by `count` primitives, which must exist. */
void weft_skip_primitives(primitive_cursor *cursor, uint32_t count);
void weft_assemble_primitives(primitive_cursor *cursor, uint32_t count, assembled_primitives *out);

#endif
