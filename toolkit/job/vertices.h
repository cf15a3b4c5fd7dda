/* What a job's vertex shader is given. */
#ifndef WEFT_TOOLKIT_JOB_VERTICES_H
#define WEFT_TOOLKIT_JOB_VERTICES_H

#include "job/stage.h"

enum { VERTEX_COLUMNS = 32 };

/* One of the first three; with none, a quad that covers the target. */
typedef struct vertex_source {
    const char *path;      /* a table, as docs/command-line.md gives it */
    uint32_t count;        /* that many vertices, with no data */
    const weft_mesh *mesh; /* in the caller's memory, with its own topology */
    weft_topology topology;
} vertex_source;

static inline bool has_vertices(const vertex_source *source) {
    return source->path || source->count || source->mesh;
}

/* Starts zeroed. Release `values` with free. */
typedef struct vertex_table {
    weft_vertex_element elements[VERTEX_COLUMNS];
    uint32_t columns, count;
    weft_vec4 *values; /* one for each column of each vertex */
} vertex_table;

/* The mesh points into the table, and the table into the shader. */
bool make_mesh(const vertex_source *source, const stage *vertex, vertex_table *table,
               weft_mesh *mesh, diagnostic *why);

/* By names such as "triangle_strip" and "patch_list_4". */
bool parse_topology(text_span text, weft_topology *topology, diagnostic *why);

#endif
