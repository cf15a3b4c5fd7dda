/* Checking an OBJ file, and respelling it for Assimp. Assimp 5.2 passes over a line that is
 * indented or has a number such as .5, without a word, and every later index then names the wrong
 * vertex. It also gives faces to the wrong object if a name comes twice. */
#ifndef WEFT_TOOLKIT_MESH_OBJ_TEXT_H
#define WEFT_TOOLKIT_MESH_OBJ_TEXT_H

#include "mesh/model.h"

/* By its first statement, which no table's heading can be. */
bool is_obj(text_span text);

/* Keeps only the vertices, and the parts that are chosen. Release the data with free, whatever the
 * result. */
bool respell_obj(const model_source *source, blob *plain, diagnostic *why);

#endif
