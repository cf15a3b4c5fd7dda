/* The normals, tangents and binormals that a model lacks. */
#ifndef WEFT_TOOLKIT_MESH_TANGENT_SPACE_H
#define WEFT_TOOLKIT_MESH_TANGENT_SPACE_H

#include "mesh/mesh.h"

/* Each needs an indexed list of triangles with POSITION, and may add vertices. */

/* NORMAL: each triangle's own, on the side from which it is anticlockwise in right-handed axes. */
bool add_flat_normals(mesh_data *mesh, diagnostic *why);

/* TANGENT, from NORMAL and TEXCOORD0: where u grows. As in glTF, cross(normal, tangent) * w points
 * up in the image. */
bool add_tangents(mesh_data *mesh, diagnostic *why);

/* BINORMAL, from NORMAL and TANGENT: as in Direct3D, where v grows, which is down in the image. */
bool add_binormals(mesh_data *mesh, diagnostic *why);

#endif
