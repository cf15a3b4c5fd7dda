/* Finding the shaders inside a file, such as an effect or a game's asset. Since 1.1. */
#ifndef WEFT_CONTAINER_H
#define WEFT_CONTAINER_H

#include <weft/shader.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct weft_container_desc {
    const void *data; /* the whole file, recognised by content; it is copied */
    size_t size;
    void (*warn)(void *user, const weft_error *warning); /* may be NULL */
    void *user;
    uint64_t reserved[4];
} weft_container_desc;

/* May be shared between threads. */
typedef struct weft_container weft_container;

/* Fails for a container that is damaged or has no Direct3D shader, and for a file that is plainly
 * something else. Any other file opens as bare. */
WEFT_API weft_status weft_container_open(weft_context *context, const weft_container_desc *desc,
                                         weft_container **container, weft_error *error);
WEFT_API void weft_container_destroy(weft_container *container);

/* These two belong to the container. Later releases add fields at their ends. */

typedef struct weft_container_info {
    const char *format; /* for people, such as "MonoGame effect"; "" if it is bare */
    uint32_t entries;
    bool is_bare; /* no container, so no entries: give the file to weft_shader_load */
} weft_container_info;

/* One use of a shader. Passes that share a shader each have an entry, with the same `data`. */
typedef struct weft_container_entry {
    const char *name;    /* such as "Technique/Pass", which its stages share; may be "" */
    const char *profile; /* such as "ps_4_0" */
    weft_stage stage;
    bool is_listing; /* else bytecode */
    const void *data;
    size_t size;
} weft_container_entry;

WEFT_API const weft_container_info *weft_container_describe(const weft_container *container);

/* NULL past the last. */
WEFT_API const weft_container_entry *weft_container_entry_at(const weft_container *container,
                                                             uint32_t index);

/* Loads an entry with what the container adds to it: names, default values and a preshader.
 * `options` may be NULL, and its data and size are not read. The shader may outlive the
 * container. */
WEFT_API weft_status weft_container_load(const weft_container *container, uint32_t index,
                                         const weft_shader_desc *options, weft_shader **shader,
                                         weft_error *error);

#ifdef __cplusplus
}
#endif
#endif
