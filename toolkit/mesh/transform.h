/* Putting a part of a model where its node says. */
#ifndef WEFT_TOOLKIT_MESH_TRANSFORM_H
#define WEFT_TOOLKIT_MESH_TRANSFORM_H

#include "mesh/mesh.h"
#include "mesh/vector.h"

/* Affine: where the three axes go, then the origin. */
typedef struct transform {
    vec3 columns[4];
} transform;

extern const transform identity_transform;

/* `inner` acts first. */
transform combine_transforms(const transform *outer, const transform *inner);

/* Moves POSITION, NORMAL and TANGENT. A mirror also reverses the triangles, which keeps their
 * winding in step with their normals. */
void transform_mesh(mesh_data *mesh, const transform *by);

#endif
