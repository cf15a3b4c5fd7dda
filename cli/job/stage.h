/* A shader with what is bound to it. */
#ifndef WEFT_CLI_JOB_STAGE_H
#define WEFT_CLI_JOB_STAGE_H

#include "job/binding.h"
#include "job/reflection.h"
#include "options.h"

/* Starts zeroed. The arrays record what `bindings` holds; an unbound slot is NULL or false. */
typedef struct stage {
    weft_context *context;
    const char *path; /* for messages */
    weft_shader *shader;
    const weft_shader_info *info;
    weft_bindings *bindings;
    weft_view *views[TEXTURE_SLOTS], *uav_views[UAV_SLOTS];  /* owned */
    weft_texture *textures[TEXTURE_SLOTS], *uavs[UAV_SLOTS]; /* borrowed */
    weft_sampler samplers[SAMPLER_SLOTS];                    /* zeroed is not Direct3D's default */
    bool has_sampler[SAMPLER_SLOTS];
    weft_vec4 inputs[INPUT_PORTS]; /* by the index of weft_shader_input */
    bool has_input[INPUT_PORTS];
    uint8_t *bound_words[CONSTANT_SLOTS]; /* see stage_has_constant */
} stage;

/* Takes over the shader, even on failure, and binds its stored defaults. Call stage_close
 * whatever the result. */
bool stage_open(stage *self, weft_context *context, weft_shader *shader, const char *path,
                problem *why);
void stage_close(stage *self);

/* Closes the stage, but hands its shader back. */
weft_shader *stage_release(stage *self);

/* Applies the binding if the shader uses its target, which `is_used` then tells. The binding
 * must outlive the stage. */
bool stage_bind(stage *self, binding *bound, problem *why);

/* Binds a view of the texture, which must outlive the stage, to one of the shader's slots. */
bool stage_attach(stage *self, const weft_resource *resource, weft_texture *texture,
                  const texture_spec *spec, uint32_t *counter, problem *why);
bool stage_set_sampler(stage *self, uint32_t slot, const weft_sampler *sampler, problem *why);

/* Zeros in the shape that the shader declares. A buffer's size counts elements. */
bool create_empty(weft_context *context, const weft_resource *resource, const texture_spec *spec,
                  weft_texture **texture, problem *why);

/* Whether a binding, not a default, wrote the 32-bit word at byte `offset` of cb#. */
bool stage_has_constant(const stage *self, uint32_t slot, uint32_t offset);

/* NULL if the shader does not use the slot. */
const weft_resource *stage_resource(const stage *self, weft_resource_kind kind, uint32_t slot);

/* Warns of each texture that the shader uses and nothing is bound to. */
void stage_warn_unbound(const stage *self);

/* Warns if one of `declared` and `format` is float and the other not, since Direct3D then passes
 * the bits unconverted. `remedy` is how the user sets the format. */
void stage_warn_of_type(const stage *self, const char *name, weft_type declared, weft_format format,
                        const char *remedy);

static inline weft_program stage_program(const stage *self) {
    return (weft_program){self->shader, self->bindings};
}

#endif
