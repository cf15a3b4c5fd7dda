/* A shader with what is bound to it. */
#ifndef WEFT_TOOLKIT_JOB_STAGE_H
#define WEFT_TOOLKIT_JOB_STAGE_H

#include "job/binding.h"
#include "job/load.h"
#include "job/reflection.h"

/* What one slot holds. It stays where it is until the stage is closed. */
typedef struct stage_slot {
    struct stage_slot *next; /* by kind, then space, then slot */
    weft_resource resource;  /* as range_element gives it */
    bool is_made_up;         /* by the toolkit, for want of a binding */
    weft_view *view;         /* owned */
    weft_texture *texture;   /* owned if it is made up */
    uint32_t *counter, own_counter;
    weft_sampler sampler;
    uint8_t *bound_words; /* see stage_has_constant */
} stage_slot;

/* Starts zeroed. It records what `bindings` holds. */
typedef struct stage {
    const toolkit_host *host;
    const char *path; /* for messages */
    weft_shader *shader;
    bool owns_shader;
    const weft_shader_info *info;
    weft_bindings *bindings;
    stage_slot *slots;                /* those that are bound */
    weft_vec4 inputs[WEFT_MAX_PORTS]; /* by the index of weft_shader_input */
    bool has_input[WEFT_MAX_PORTS];
    bool reads_mesh; /* Set it before binding, and inputs may be bound to mesh:NAME. */
    const char *attributes[WEFT_MAX_PORTS];      /* those names, or NULL */
    bool has_instance[WEFT_MAX_INTERFACE_SLOTS]; /* from a binding */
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

/* Binds a view of the texture, which must outlive the stage, to one of the shader's slots.
 * Here and below, `resource` is one slot, as range_element gives it. */
bool stage_attach(stage *self, const weft_resource *resource, weft_texture *texture,
                  const texture_spec *spec, uint32_t *counter, diagnostic *why);
bool stage_set_sampler(stage *self, const weft_resource *resource, const weft_sampler *sampler,
                       diagnostic *why);

/* As stage_attach, but the stage takes the texture over, even on failure, and keeps the counter. */
bool stage_make_up(stage *self, const weft_resource *resource, weft_texture *texture,
                   const texture_spec *spec, diagnostic *why);

/* NULL if nothing is bound there. */
stage_slot *stage_find(const stage *self, weft_resource_kind kind, uint32_t space, uint32_t slot);

/* The same, but adds it if need be. NULL if memory ran out. */
stage_slot *stage_open_slot(stage *self, const weft_resource *resource, diagnostic *why);

/* Zeros in the shape that the shader declares. A buffer's size counts elements. */
bool create_empty(weft_context *context, const weft_resource *resource, const texture_spec *spec,
                  weft_texture **texture, diagnostic *why);

/* Writes bytes of a cb#, and records that they are bound. */
bool stage_write_constants(stage *self, const weft_resource *buffer, uint64_t offset,
                           const void *data, size_t size, diagnostic *why);

/* Whether a binding, not a default, wrote the 32-bit word at byte `offset` of a cb#, which may be
 * NULL. */
bool stage_has_constant(const stage_slot *buffer, uint32_t offset);

/* The resource or the range that has the slot; NULL if the shader does not use it. */
const weft_resource *stage_resource(const stage *self, weft_resource_kind kind, uint32_t space,
                                    uint32_t slot);

/* A slot's reflected name, such as "Map" or "Maps[2]"; empty if it has none. */
short_string stage_slot_name(const stage *self, weft_resource_kind kind, uint32_t space,
                             uint32_t slot);

/* Whether `name` is that of one of the range's slots, which `*element` is then. */
bool is_named_slot(const weft_resource *range, const char *name, weft_resource *element);

/* Gives interface slot fp# the shader's first instance of a class, or else the class with its
 * members at the start of cb0, t0 and s0. `*name`, unless NULL, is told which. */
bool stage_use_class(stage *self, uint32_t slot, const weft_class *type, const char **name,
                     diagnostic *why);

/* Does that for each interface slot that has no binding, and warns of it. */
bool stage_default_instances(stage *self, diagnostic *why);

/* Warns of the textures and named constants that the shader reads and nothing is bound to. */
void stage_warn_unbound(const stage *self);

/* What to add to a warning that no shader used the binding; may be empty. */
short_string unused_binding_hint(const binding *bound);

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
