/* What reflection says of class linkage: classes, instances, and which table each class has. */
#ifndef WEFT_SHADER_SM4_CLASS_TABLES_H
#define WEFT_SHADER_SM4_CLASS_TABLES_H

#include "shader/sm4/header.h"

#define CLASSES_HEADING "Available Class Types:"
#define INSTANCES_HEADING "Available Class Instances:"

/* Each appends to the reflection. A run follows the last, and is dropped if it is empty or would
 * pass the last slot; its choices are then dropped too. */
weft_status weft_sm4_add_class(reflector *r, const weft_class *type);
weft_status weft_sm4_add_instance(reflector *r, const sm4_instance *instance);
weft_status weft_sm4_add_run(reflector *r, uint32_t count, sm4_slot_run **added);
weft_status weft_sm4_add_choice(reflector *r, sm4_slot_run *run, sm4_implementation choice);

weft_status weft_sm4_read_linkage(reflector *r, byte_reader chunk);
void weft_sm4_write_linkage(const sm4_linkage *linkage, byte_buffer *out);

static inline bool sm4_has_linkage(const sm4_linkage *linkage) {
    return linkage->classes.count || linkage->instances.count || linkage->runs.count;
}

/* Rows of the tables in fxc's comments. That of the slots is known by its rows alone. */
weft_status weft_sm4_parse_class(reflector *r, const comment *line);
weft_status weft_sm4_parse_instance(reflector *r, const comment *line);
bool weft_sm4_is_slot_row(const comment *line);
weft_status weft_sm4_parse_slot_row(reflector *r, const comment *line, sm4_slot_run **run);
void weft_sm4_print_linkage(const sm4_linkage *linkage, byte_buffer *out);

/* Once the resources are listed, fills in the shader's interfaces and instances, and adds the
 * ranges in which members may lie. */
weft_status weft_sm4_list_interfaces(reflector *r);

#endif
