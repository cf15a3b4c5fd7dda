/* Tables of vertices: Weft's own, and CSV as RenderDoc and spreadsheets save it. */
#ifndef WEFT_TOOLKIT_MESH_TABLE_H
#define WEFT_TOOLKIT_MESH_TABLE_H

#include "mesh/mesh.h"

/* Call mesh_release whatever the result. */
bool parse_table(text_span text, const mesh_consumer *consumer, mesh_data *mesh, diagnostic *why);

#endif
