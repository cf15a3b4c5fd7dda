#ifndef WEFT_SHADER_INTERFACES_H
#define WEFT_SHADER_INTERFACES_H

#include <weft/shader.h>

/* The interface that has the slot, or NULL. */
const weft_interface *weft_interface_at(const weft_shader *shader, uint64_t slot);

#endif
