/* Models in OBJ and glTF, which Assimp reads. */
#ifndef WEFT_TOOLKIT_MESH_MODEL_H
#define WEFT_TOOLKIT_MESH_MODEL_H

#include "mesh/mesh.h"

typedef struct model_source {
    const toolkit_host *host;
    const char *path;
    const char *part; /* the name of a node, a mesh or a material; NULL for all */
    const mesh_consumer *consumer;
    enum { MODEL_OBJ, MODEL_GLTF, MODEL_GLB } type;
    text_span contents;
    struct {
        bool has_rgb_colors;       /* to which Assimp gives an alpha of 0 */
        uint32_t named_primitives; /* of the mesh called `part`, which Assimp names PART-0 and on */
    } gltf;
} model_source;

/* Call mesh_release whatever the result. */
bool import_model(const model_source *source, mesh_data *mesh, diagnostic *why);

/* The same in this process, which a damaged file may crash. */
bool import_with_assimp(const model_source *source, mesh_data *mesh, diagnostic *why);

/* Joins the chosen parts of a scene, each where its node puts it. `materials` has their names. */
struct aiScene;
bool flatten_scene(const model_source *source, const struct aiScene *scene,
                   const short_string *materials, mesh_data *mesh, diagnostic *why);

#endif
