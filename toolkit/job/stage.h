/* A shader with what is bound to it. */
#ifndef WEFT_TOOLKIT_JOB_STAGE_H
#define WEFT_TOOLKIT_JOB_STAGE_H

#include "job/binding.h"
#include "job/load.h"
#include "job/reflection.h"

/* Starts zeroed. The arrays record what `bindings` holds; an unbound slot is NULL or false. */
typedef struct stage {
    const toolkit_host *host;
    const char *path; /* for messages */
    weft_shader *shader;
    bool owns_shader;
    const weft_shader_info *info;
    weft_bindings *bindings;
    weft_view *views[WEFT_MAX_TEXTURE_SLOTS], *uav_views[WEFT_MAX_UAV_SLOTS];  /* owned */
    weft_texture *textures[WEFT_MAX_TEXTURE_SLOTS], *uavs[WEFT_MAX_UAV_SLOTS]; /* borrowed */
    weft_sampler samplers[WEFT_MAX_SAMPLER_SLOTS]; /* zeroed is not Direct3D's default */
    bool has_sampler[WEFT_MAX_SAMPLER_SLOTS];
    weft_vec4 inputs[WEFT_MAX_PORTS]; /* by the index of weft_shader_input */
    bool has_input[WEFT_MAX_PORTS];
    uint8_t *bound_words[WEFT_MAX_CONSTANT_SLOTS]; /* see stage_has_constant */
} stage;

/* Borrows the shader, and binds its stored defaults. Call stage_close whatever the result. */
bool stage_open(stage *self, const toolkit_host *host, weft_shader *shader, const char *path,
                diagnostic *why);

/* The same, loading the shader if the source has not. */
bool stage_load(stage *self, const toolkit_host *host, const shader_source *source,
                diagnostic *why);
void stage_close(stage *self);

/* Applies the binding if the shader has what it names, which `is_used` then tells. The binding
 * must outlive the stage. */
bool stage_bind(stage *self, binding *bound, diagnostic *why);

/* Binds a view of the texture, which must outlive the stage, to one of the shader's slots. */
bool stage_attach(stage *self, const weft_resource *resource, weft_texture *texture,
                  const texture_spec *spec, uint32_t *counter, diagnostic *why);
bool stage_set_sampler(stage *self, uint32_t slot, const weft_sampler *sampler, diagnostic *why);

/* Zeros in the shape that the shader declares. A buffer's size counts elements. */
bool create_empty(weft_context *context, const weft_resource *resource, const texture_spec *spec,
                  weft_texture **texture, diagnostic *why);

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

static inline bool is_direct3d9(const stage *self) {
    return self->info->major < 4;
}

static inline weft_program stage_program(const stage *self) {
    return (weft_program){self->shader, self->bindings};
}

#endif
