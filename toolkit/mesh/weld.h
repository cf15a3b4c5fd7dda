/* Changing which corners of an indexed mesh share a vertex. */
#ifndef WEFT_TOOLKIT_MESH_WELD_H
#define WEFT_TOOLKIT_MESH_WELD_H

#include "mesh/mesh.h"

/* Makes vertex n a copy of what vertex sources[n] was. The indices are left alone. */
bool gather_vertices(mesh_data *mesh, const uint32_t *sources, uint32_t count, diagnostic *why);

/* Joins the vertices that have the same bits in every attribute, in the order of their first use.
 */
bool weld_vertices(mesh_data *mesh, diagnostic *why);

#endif
