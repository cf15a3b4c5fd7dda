#include "base/memory.h"

#include "base/context.h"
#include "base/error.h"

/* Sits just below each block that is handed out. */
typedef struct block_header {
    void *start;
    size_t size;
} block_header;

/* Notes the cause for weft_out_of_memory. */
static void *refuse(weft_context *context, bool is_past_limit) {
    atomic_store(&context->met_memory_limit, is_past_limit);
    return NULL;
}

void *weft_alloc_dirty(weft_context *context, size_t count, size_t size) {
    const weft_context_desc *settings = &context->settings;
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        return refuse(context, settings->memory_limit <= SIZE_MAX / 2);
    if (bytes > settings->memory_limit)
        return refuse(context, true);
    /* Huge pages spare a texture most of its page faults and TLB misses. */
    size_t alignment = bytes >= HUGE_PAGE_SIZE ? HUGE_PAGE_SIZE : MEMORY_ALIGNMENT;
    bool fits = atomic_fetch_add(&context->memory_used, bytes) + bytes <= settings->memory_limit;
    uint8_t *start = NULL;
    if (fits)
        start = settings->allocate(settings->allocator_user,
                                   bytes + sizeof(block_header) + alignment - 1);
    if (!start) {
        atomic_fetch_sub(&context->memory_used, bytes);
        return refuse(context, !fits);
    }
    uint8_t *memory = start + sizeof(block_header);
    memory += (alignment - (uintptr_t)memory % alignment) % alignment;
    ((block_header *)memory)[-1] = (block_header){start, bytes};
    if (alignment == HUGE_PAGE_SIZE)
        weft_prefer_huge_pages(memory, bytes);
    POISON(memory + bytes, (size_t)(start + sizeof(block_header) + alignment - 1 - memory));
    return memory;
}

void *weft_alloc(weft_context *context, size_t count, size_t size) {
    void *memory = weft_alloc_dirty(context, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void weft_free(weft_context *context, void *memory) {
    if (!memory)
        return;
    block_header header = ((block_header *)memory)[-1];
    atomic_fetch_sub(&context->memory_used, header.size);
    context->settings.release(context->settings.allocator_user, header.start);
}

void weft_error_set_memory(const weft_context *context, const char *what, weft_error *error) {
    if (atomic_load(&context->met_memory_limit))
        weft_error_set(error, WEFT_ERROR_MEMORY,
                       "out of memory for %s (the limit is %llu MiB in all)", what,
                       (unsigned long long)(context->settings.memory_limit >> 20));
    else
        weft_error_set(error, WEFT_ERROR_MEMORY,
                       "out of memory for %s (the system would give no more)", what);
}
