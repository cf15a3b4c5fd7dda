/* Looking through a glTF file's JSON for what Assimp would misread without a word. */
#ifndef WEFT_TOOLKIT_MESH_GLTF_SURVEY_H
#define WEFT_TOOLKIT_MESH_GLTF_SURVEY_H

#include "mesh/model.h"

/* Refuses that, or notes it in the source's `gltf`. JSON that does not parse is left for Assimp to
 * report. */
bool survey_gltf(model_source *source, diagnostic *why);

#endif
