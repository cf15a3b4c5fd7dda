/* Facts that follow from what a shader declares. */
#ifndef WEFT_TOOLKIT_JOB_REFLECTION_H
#define WEFT_TOOLKIT_JOB_REFLECTION_H

#include "common/values.h"

enum { REGISTER_BYTES = 16 };

/* The 32-bit words that one scalar of the constant is stored in. */
uint32_t constant_scalar_words(const weft_shader_info *info, const weft_constant *constant);

/* Such as "c3" or "cb0[2].y". */
short_string constant_register(const weft_shader_info *info, const weft_constant *constant);

/* How many scalars its default has, 0 if there is none, and each as a binding would give it. */
uint32_t constant_default_count(const weft_constant *constant);
short_string constant_default_text(const weft_constant *constant, uint32_t n);

/* As listings spell it, such as "linear centroid"; "" if it is not interpolated. */
const char *interpolation_name(weft_interpolation mode);

/* In any letter case; an index of 0 may be left out. */
bool port_has_semantic(const weft_port *port, text_span name);

/* The input with this semantic or register; NULL if there is none. */
const weft_port *find_input(const weft_shader *shader, text_span name);

/* Such as "t0", "cb2.space1" or "s3.heap". */
short_string slot_register(weft_resource_kind kind, uint32_t space, uint32_t slot);

/* The same, or for a range "t[0:7]" or "t[4:*].space1". */
short_string resource_register(const weft_shader_info *info, const weft_resource *resource);

bool range_has_slot(const weft_resource *range, uint32_t space, uint32_t slot);

/* One slot of a range, as a resource of its own. `index` counts from the range's first. */
weft_resource range_element(const weft_resource *range, uint32_t index);

/* Whether `*text` begins with `name`, perhaps followed by "[N]". If so it takes them off the text,
 * and `*index` is N or else 0. */
bool take_subscripted(text_span *text, text_span name, uint32_t *index);

/* Such as "texture2d of float" or "comparison sampler". */
short_string resource_type_text(const weft_resource *resource);

bool is_depth_output(const weft_port *port);
bool uses_uavs(const weft_shader *shader); /* which may be NULL */

/* Four 32-bit channels. */
weft_format rgba32_format(weft_type type);

/* For a typed resource: that too, or just the channels that its atomics work on. */
weft_format default_format(const weft_resource *resource);

/* Whether its atomics, if it has any, work on texels of that format. */
bool suits_atomics(const weft_resource *resource, weft_format format);

#endif
