/* From a mesh's vertices and indices to primitives (D3D11.3 §8.10 to §8.18). */
#ifndef WEFT_PIPELINE_GEOMETRY_ASSEMBLY_H
#define WEFT_PIPELINE_GEOMETRY_ASSEMBLY_H

#include <weft/draw.h>

enum {
    MAX_CORNERS = 6,
    MAX_ASSEMBLED = 1024, /* primitives */
    MAX_ASSEMBLED_CORNERS = MAX_ASSEMBLED * MAX_CORNERS,
    VERTEX_CACHE_SIZE = 4096
};

typedef struct topology_info {
    uint8_t corners; /* of each primitive, adjacent ones included */
    uint8_t step;    /* the vertices that each further primitive takes */
    uint8_t drawn;   /* the corners that are not merely adjacent */
    uint8_t first_drawn, drawn_step;
} topology_info;

/* NULL if there is no such topology. */
const topology_info *weft_topology_info(weft_topology topology);

/* A place among a mesh's primitives; copy it to come back to it. A list counts as one strip. */
typedef struct assembler {
    const weft_mesh *mesh;
    const topology_info *topology;
    uint32_t instance, primitive_id;
    uint32_t strip_start, strip_end; /* counted from the mesh's first vertex or index */
    uint32_t strip_primitives, next; /* how many the strip has, and how many are behind us */
} assembler;

/* Some consecutive primitives, and the vertices they use, with most repeats merged. */
typedef struct assembly {
    uint32_t primitive_count, vertex_count;
    uint32_t primitive_ids[MAX_ASSEMBLED];
    uint32_t corners[MAX_ASSEMBLED_CORNERS]; /* indices into the next two */
    uint32_t vertex_ids[MAX_ASSEMBLED_CORNERS], instance_ids[MAX_ASSEMBLED_CORNERS];
    uint16_t cache[VERTEX_CACHE_SIZE];
} assembly;

/* Starts at the first primitive, and gives how many all the instances have. */
uint64_t weft_assembler_start(assembler *place, const weft_mesh *mesh);

/* Each moves on by `count` primitives, which must exist. */
void weft_assembler_skip(assembler *place, uint32_t count);
void weft_assemble(assembler *place, uint32_t count, assembly *out);

#endif
