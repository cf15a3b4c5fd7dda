#ifndef WEFT_EXEC_BINDINGS_H
#define WEFT_EXEC_BINDINGS_H

#include "exec/descriptors.h"
#include "shader/shader.h"

struct weft_bindings {
    weft_context *context;
    descriptor_table descriptors;
    weft_vec4 inputs[WEFT_MAX_PORTS];
    bool has_input[WEFT_MAX_PORTS];
    const struct execution_host *tracer; /* serves IR_SERVICE_TRACE; NULL outside a trace */
};

/* The program's bindings, or empty ones if it has none. */
const weft_bindings *weft_bindings_of(const weft_program *program);

/* Never NULL: a slot that nothing was bound to gives an empty one. */
const descriptor *weft_descriptor_at(const weft_bindings *bindings, weft_resource_kind kind,
                                     uint32_t space, uint32_t slot);

/* The same for a call's range. `slots` is the call's argument for it, or NULL if it has none. */
const descriptor *weft_descriptor_of_lane(const weft_bindings *bindings, weft_resource_kind kind,
                                          ir_range range, const uint32_t *slots, uint32_t lane);

/* Fills in the view and the sampler that one lane of a fetch finds. `arguments` are the call's, or
 * NULL if it is not indexed. */
void weft_bind_member(const weft_bindings *bindings, const ir_fetch *fetch, bool is_uav,
                      const uint32_t *const *arguments, uint32_t lane, fetch_member *member);

/* As weft_bind_constants_in_space, in any space. */
weft_status weft_write_constants(weft_bindings *bindings, uint32_t space, uint32_t slot,
                                 size_t offset, const void *data, size_t size, weft_error *error);

#endif
