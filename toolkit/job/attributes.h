/* Which attribute of a mesh feeds each input of a shader. */
#ifndef WEFT_TOOLKIT_JOB_ATTRIBUTES_H
#define WEFT_TOOLKIT_JOB_ATTRIBUTES_H

#include "job/vertices.h"

typedef struct attribute_reader {
    const stage *shader; /* a vertex shader, or a pixel shader that bakes alone */
    const char *path;    /* of the mesh; NULL if it is in memory */
    const char *bake_uv; /* NULL unless it bakes */
} attribute_reader;

/* mesh_consumer.reads, for an attribute_reader. */
bool reads_attribute(const void *reader, const char *name, weft_type *type);

/* Each fills in `input`, from its own data or from the caller's mesh, and warns of what is left
 * without a partner. */
bool connect_attributes(const attribute_reader *reader, vertex_feed *input, diagnostic *why);
bool connect_elements(const attribute_reader *reader, const weft_mesh *mesh, vertex_feed *input,
                      diagnostic *why);

weft_vertex_element element_of(const mesh_data *data, const mesh_attribute *attribute);

/* Adds the element under the port's semantic. */
void feed_port(vertex_feed *input, const weft_port *port, weft_vertex_element element);

#endif
