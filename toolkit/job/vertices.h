/* What a draw's first shader is given. */
#ifndef WEFT_TOOLKIT_JOB_VERTICES_H
#define WEFT_TOOLKIT_JOB_VERTICES_H

#include "job/pipeline.h"
#include "mesh/mesh.h"

/* One of the first three; with none, a quad that covers the target. */
typedef struct vertex_source {
    const char *path;      /* a table or a model, as docs/meshes.md gives them */
    uint32_t count;        /* that many vertices, with no data */
    const weft_mesh *mesh; /* in the caller's memory; a topology of its own wins */
    weft_topology topology;
} vertex_source;

static inline bool has_attributes(const vertex_source *source) {
    return source->path || source->mesh;
}

static inline bool has_vertices(const vertex_source *source) {
    return has_attributes(source) || source->count;
}

/* Starts zeroed. Release `data` with mesh_release. */
typedef struct vertex_feed {
    mesh_data data;
    /* One for each input that the vertices feed. Those from `data` have a weft_vec4 a vertex. */
    weft_vertex_element elements[WEFT_MAX_PORTS];
    const weft_port *ports[WEFT_MAX_PORTS];
    uint32_t count;
    weft_vertex_element bake_coordinates;
} vertex_feed;

/* Sets the draw's mesh, which points into `input`, and that into the shader. To bake, `bake_uv`
 * names the attribute to draw the mesh at; `stages` then gains a vertex shader if it has none. */
bool feed_draw(const vertex_source *source, const char *bake_uv, stage stages[STAGE_COUNT],
               vertex_feed *input, weft_draw_desc *draw, diagnostic *why);

/* By names such as "triangle_strip" and "patch_list_4". */
bool parse_topology(text_span text, weft_topology *topology, diagnostic *why);

#endif
