/* The parts of stage_bind. Each sets the binding's `is_used` if the shader has what it names. */
#ifndef WEFT_TOOLKIT_JOB_BIND_H
#define WEFT_TOOLKIT_JOB_BIND_H

#include "job/stage.h"

/* A texture, buffer or UAV. */
bool bind_view(stage *self, const weft_resource *resource, binding *bound, diagnostic *why);

/* A constant buffer or some registers of it, or c#, i#, b# or bump#. */
bool bind_registers(stage *self, const weft_resource *buffer, binding *bound, diagnostic *why);

bool bind_named_constant(stage *self, binding *bound, diagnostic *why);

/* By fp#, or by an interface's name. */
bool bind_instance(stage *self, binding *bound, diagnostic *why);

/* Releases what the slot holds, but keeps its own counter's value. */
void empty_slot(stage_slot *slot);

/* Offers the binding each name that it might have meant. */
void offer_shader_names(const stage *self, binding *bound);

/* By its register or its semantic. */
bool bind_input(stage *self, binding *bound, diagnostic *why);

#endif
