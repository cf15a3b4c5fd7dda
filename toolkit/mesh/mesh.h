/* Vertices from a file: a table, or a model in OBJ or glTF. docs/meshes.md has the rules. */
#ifndef WEFT_TOOLKIT_MESH_MESH_H
#define WEFT_TOOLKIT_MESH_MESH_H

#include "common/files.h"

enum { MAX_ATTRIBUTES = 32, MAX_INDEXED_VERTICES = 1 << 24, MAX_MODEL_INDICES = 1 << 26 };

/* The index that starts a new strip. */
#define STRIP_CUT UINT32_MAX

typedef struct mesh_attribute {
    short_string name; /* such as "NORMAL" or "TEXCOORD1" */
    weft_type type;
    weft_vec4 *values;
    bool is_partial;  /* some parts of the model lack it, and have the default */
    bool is_repeated; /* a table has a second column for some of it, which is not read */
} mesh_attribute;

/* Starts zeroed. */
typedef struct mesh_data {
    uint32_t vertex_count, index_count;
    uint32_t *indices; /* NULL if the vertices are drawn in order */
    uint32_t corners;  /* of each primitive of a model, 1 to 3; a table does not say, and has 0 */
    uint32_t attribute_count;
    mesh_attribute attributes[MAX_ATTRIBUTES];
} mesh_data;

/* What the mesh is for. */
typedef struct mesh_consumer {
    const void *user;
    /* Whether it reads the attribute, and if so as which type. That decides how a table's numbers
     * are read, and what is computed for a model. */
    bool (*reads)(const void *user, const char *name, weft_type *type);
} mesh_consumer;

/* The path may end in #NAME, which picks parts of a model. Call mesh_release whatever the result.
 */
bool mesh_load(const toolkit_host *host, const char *path, const mesh_consumer *consumer,
               mesh_data *mesh, diagnostic *why);
void mesh_release(mesh_data *mesh);

/* In any letter case, and with or without an index of 0. */
bool is_same_attribute(const char *a, const char *b);

/* NULL if there is none. */
mesh_attribute *mesh_find(mesh_data *mesh, const char *name);

/* Adds one that holds zeros for `capacity` vertices. NULL on failure. */
mesh_attribute *mesh_add(mesh_data *mesh, const char *name, size_t capacity, diagnostic *why);

/* Changes how many vertices each attribute has room for. */
bool mesh_reserve(mesh_data *mesh, size_t capacity, diagnostic *why);

/* (0, 0, 0, 1), which fills out a vertex element with fewer components. */
weft_vec4 default_vertex_value(weft_type type);

#endif
