/* What a shader finds in its slots. */
#ifndef WEFT_BINDINGS_H
#define WEFT_BINDINGS_H

#include <weft/shader.h>
#include <weft/texture.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The slots of one stage, at first all empty. A slot keeps its view alive; samplers and
 * constants are copied. Bindings must not change while a draw uses them. */
typedef struct weft_bindings weft_bindings;

WEFT_API weft_status weft_bindings_create(weft_context *context, weft_bindings **bindings,
                                          weft_error *error);
WEFT_API void weft_bindings_destroy(weft_bindings *bindings);

/* t#, or in models 1 to 3 the texture of s#. NULL empties the slot, here and below. */
WEFT_API weft_status weft_bind_texture(weft_bindings *bindings, uint32_t slot,
                                       const weft_view *view, weft_error *error);
WEFT_API weft_status weft_bind_sampler(weft_bindings *bindings, uint32_t slot,
                                       const weft_sampler *sampler, weft_error *error);

/* u#. `counter` is a structured buffer's hidden counter, which shaders update in place; it may
 * be NULL if they do not use it. */
WEFT_API weft_status weft_bind_uav(weft_bindings *bindings, uint32_t slot, weft_view *view,
                                   uint32_t *counter, weft_error *error);

/* Writes `size` bytes at byte `offset` of cb#. What was never written reads as zero. */
WEFT_API weft_status weft_bind_constants(weft_bindings *bindings, uint32_t slot, size_t offset,
                                         const void *data, size_t size, weft_error *error);

/* The same four for model 5.1 and later, which may name any slot of any register space. Those
 * above bind in space 0. Only the slots that are bound take memory or time. Since 1.1. */
WEFT_API weft_status weft_bind_texture_in_space(weft_bindings *bindings, uint32_t space,
                                                uint32_t slot, const weft_view *view,
                                                weft_error *error);
WEFT_API weft_status weft_bind_sampler_in_space(weft_bindings *bindings, uint32_t space,
                                                uint32_t slot, const weft_sampler *sampler,
                                                weft_error *error);
WEFT_API weft_status weft_bind_uav_in_space(weft_bindings *bindings, uint32_t space, uint32_t slot,
                                            weft_view *view, uint32_t *counter, weft_error *error);
WEFT_API weft_status weft_bind_constants_in_space(weft_bindings *bindings, uint32_t space,
                                                  uint32_t slot, size_t offset, const void *data,
                                                  size_t size, weft_error *error);

/* A class instance. Since 1.1. */
typedef struct weft_instance_desc {
    /* One of the shader's instances, such as "Sun" or "Lamps[2]"; or a class; or a class's function
     * table, such as "ft1". */
    const char *name;
    /* Where the members of a class start. An instance has its own, so leave these 0. */
    uint32_t constant_slot, first_register, texture_slot, sampler_slot;
    uint64_t reserved[2];
} weft_instance_desc;

/* Class linkage: gives an instance to interface slot fp#, for that shader. A shader cannot run
 * until each of its slots has one. An unknown name, or a class that the interface does not take, is
 * WEFT_ERROR_ARGUMENT. Since 1.1. */
WEFT_API weft_status weft_bind_instance(weft_bindings *bindings, const weft_shader *shader,
                                        uint32_t slot, const weft_instance_desc *instance,
                                        weft_error *error);

/* Since 1.1. */
typedef enum weft_value_type {
    WEFT_VALUE_FLOAT = 0,
    WEFT_VALUE_DOUBLE = 1,
    WEFT_VALUE_INT = 2,   /* int32_t */
    WEFT_VALUE_UINT = 3,  /* uint32_t */
    WEFT_VALUE_BOOL = 4,  /* one byte each */
    WEFT_VALUE_STORED = 5 /* the constant's own bits, unconverted: its `scalar_size` bytes each */
} weft_value_type;

/* Scalars without padding, in the order of a C array [element][row][column], whichever way the
 * shader stores its matrices. Since 1.1. */
typedef struct weft_values {
    const void *data;
    size_t count;
    weft_value_type type;
    uint64_t reserved[2];
} weft_values;

/* Sets a constant by its name, such as "Tint", "Bones[3]" or "Lights[2].colour", with HLSL's
 * packing. An array takes any number of whole elements, from the one named on. Values are
 * converted to the constant's type; a bool is true unless it is 0. An unknown name, a wrong count,
 * a fraction for an integer or a value out of range is WEFT_ERROR_ARGUMENT, and writes nothing.
 * Since 1.1. */
WEFT_API weft_status weft_bind_named(weft_bindings *bindings, const weft_shader *shader,
                                     const char *name, const weft_values *values,
                                     weft_error *error);

/* The same for one of the shader's constants, with no search. Since 1.1. */
WEFT_API weft_status weft_bind_elements(weft_bindings *bindings, const weft_shader *shader,
                                        const weft_constant *constant, uint32_t first_element,
                                        const weft_values *values, weft_error *error);

/* The next constant after `previous` (NULL to start) that `name` means, or NULL. Direct3D 9 may
 * keep one name in c#, i# and b# at once. `*element` is N for "Name[N]", unchecked, or else 0.
 * Since 1.1. */
WEFT_API const weft_constant *weft_shader_find_constant(const weft_shader *shader, const char *name,
                                                        const weft_constant *previous,
                                                        uint32_t *element);

/* How many bytes into a constant its scalar `index` lies, counting as weft_values does. The
 * compiler has dropped those at or past the constant's `size`. Since 1.1. */
WEFT_API uint64_t weft_constant_offset(const weft_constant *constant, uint32_t index);

/* Writes the default of each constant that has one stored in the shader. */
WEFT_API weft_status weft_bind_defaults(weft_bindings *bindings, const weft_shader *shader,
                                        weft_error *error);

/* Gives weft_shader_input(shader, index) a fixed value wherever no earlier stage, vertex buffer
 * or caller's array supplies it. */
WEFT_API weft_status weft_bind_input(weft_bindings *bindings, uint32_t index,
                                     const weft_vec4 *value, weft_error *error);

/* A shader with what it reads. NULL bindings are all empty. */
typedef struct weft_program {
    const weft_shader *shader;
    const weft_bindings *bindings;
} weft_program;

/* Told on the calling thread, now and then, how much of a job is done, from 0 to 1. It may cancel,
 * but must not start other work on the context, which would wait for this job for ever. */
typedef void weft_progress_fn(void *user, double done);

#ifdef __cplusplus
}
#endif
#endif
