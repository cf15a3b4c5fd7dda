/* Keeps the latest few compiled programs with their shader. */
#include <stdatomic.h>

#include "base/error.h"
#include "base/memory.h"
#include "exec/executable.h"

enum { MAX_VARIANTS = 16 };

/* It lies in its executable's memory, as does its key. */
typedef struct variant {
    executable *compiled;
    weft_status (*build)(void *user, ir_builder *b, weft_error *error);
    uint32_t least_lanes;
    const void *key;
    size_t key_size;
    uint64_t last_use; /* by the cache's count */
} variant;

/* One store replaces an entry, so a forked child never finds one half changed. */
typedef struct variant_cache {
    _Atomic(variant *) entries[MAX_VARIANTS];
    uint64_t uses;
} variant_cache;

static void destroy_variant(const variant *held) {
    weft_executable_destroy(held ? held->compiled : NULL);
}

static void release_variants(weft_shader *shader) {
    for (int i = 0; i < MAX_VARIANTS; i++)
        destroy_variant(shader->variants->entries[i]);
    weft_free(shader->context, shader->variants);
}

static bool matches(const variant *held, const execution_desc *desc) {
    return held && held->build == desc->build && held->least_lanes == desc->least_lanes &&
           held->key_size == desc->key_size && !memcmp(held->key, desc->key, desc->key_size);
}

/* The entry that matches; else an empty one, or the least recently used. */
static _Atomic(variant *) *entry_for(variant_cache *cache, const execution_desc *desc) {
    size_t oldest = 0;
    for (size_t i = 0; i < MAX_VARIANTS; i++) {
        const variant *held = cache->entries[i];
        if (!held || matches(held, desc)) /* Entries fill in order, and never empty again. */
            return &cache->entries[i];
        if (held->last_use < cache->entries[oldest]->last_use)
            oldest = i;
    }
    return &cache->entries[oldest];
}

static weft_status replace(_Atomic(variant *) *entry, const execution_desc *desc,
                           weft_error *error) {
    executable *compiled;
    WEFT_TRY(weft_executable_compile(desc, &compiled, error));
    variant *fresh = weft_arena_alloc(&compiled->storage.memory, 1, sizeof *fresh);
    const void *key = weft_arena_copy(&compiled->storage.memory, desc->key, desc->key_size);
    if (!fresh || !key) {
        weft_executable_destroy(compiled);
        return weft_out_of_memory(desc->program.shader->context, "compiling the shader", error);
    }
    *fresh = (variant){compiled, desc->build, desc->least_lanes, key, desc->key_size};
    destroy_variant(atomic_exchange(entry, fresh));
    return WEFT_OK;
}

weft_status weft_executable_for(const execution_desc *desc, executable **found, weft_error *error) {
    if (!execution_is_cached(desc))
        return weft_executable_compile(desc, found, error);
    weft_shader *shader = (weft_shader *)desc->program.shader; /* The work lock guards its cache. */
    if (!shader->variants) {
        shader->variants = weft_alloc(shader->context, 1, sizeof *shader->variants);
        if (!shader->variants)
            return weft_out_of_memory(shader->context, "compiling the shader", error);
        shader->release_variants = release_variants;
    }
    _Atomic(variant *) *entry = entry_for(shader->variants, desc);
    if (!matches(*entry, desc))
        WEFT_TRY(replace(entry, desc, error));
    variant *held = *entry;
    held->last_use = ++shader->variants->uses;
    *found = held->compiled;
    return WEFT_OK;
}
