#include "base/context.h"

#include <stdlib.h>

#include "base/cpu.h"
#include "base/error.h"
#include "base/threads.h"

#define DEFAULT_MEMORY_LIMIT (UINT64_C(16) << 30)
#define DEFAULT_STEP_BUDGET UINT64_C(20000000)

static void *system_allocate(void *user, size_t size) {
    (void)user;
    return malloc(size);
}

static void system_release(void *user, void *memory) {
    (void)user;
    free(memory);
}

static weft_status check_settings(const weft_context_desc *desc, weft_error *error) {
    WEFT_CHECK_RESERVED(desc, "weft_context_desc", error);
    if (!weft_isa_name(desc->isa))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%d is not an instruction set", desc->isa);
    if (!weft_isa_available(desc->isa))
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "this CPU cannot run %s; its best is %s",
                         weft_isa_name(desc->isa), weft_isa_name(weft_best_isa()));
    if (desc->threads > WEFT_MAX_THREADS)
        return weft_fail(error, WEFT_ERROR_LIMIT, "%u threads are more than the limit of %d",
                         desc->threads, WEFT_MAX_THREADS);
    if ((uint32_t)desc->dump > WEFT_DUMP_JIT)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%d is not a kind of dump", desc->dump);
    if (!desc->allocate != !desc->release)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "allocate and release must be set together");
    return WEFT_OK;
}

static void fill_defaults(weft_context_desc *desc) {
    if (desc->isa == WEFT_ISA_BEST)
        desc->isa = weft_best_isa();
    if (!desc->threads) {
        uint32_t cores = weft_core_count();
        desc->threads = MIN(cores, WEFT_MAX_THREADS);
    }
    if (!desc->memory_limit)
        desc->memory_limit = DEFAULT_MEMORY_LIMIT;
    if (!desc->step_budget)
        desc->step_budget = DEFAULT_STEP_BUDGET;
    if (!desc->allocate) {
        desc->allocate = system_allocate;
        desc->release = system_release;
    }
}

weft_status weft_context_create(const weft_context_desc *desc, weft_context **context,
                                weft_error *error) {
    *context = NULL;
    weft_context_desc settings = desc ? *desc : (weft_context_desc){0};
    WEFT_TRY(check_settings(&settings, error));
    fill_defaults(&settings);
    weft_context *made = settings.allocate(settings.allocator_user, sizeof *made);
    if (!made)
        return weft_fail(error, WEFT_ERROR_MEMORY, "out of memory for a context");
    *made = (weft_context){.settings = settings};
    refcount_init(&made->references);
    weft_mutex_init(&made->work_lock);
    *context = made;
    return WEFT_OK;
}

/* If a fork cut a job short, its workspace may be half changed, and is not safe even to free. */
static void lock_work(weft_context *context) {
    if (weft_mutex_lock(&context->work_lock))
        context->workspace = NULL;
}

void weft_context_drop_caches(weft_context *context) {
    lock_work(context);
    weft_threads_stop(context);
    if (context->workspace)
        context->release_workspace(context);
    weft_work_end(context);
}

weft_context *weft_context_retain(weft_context *context) {
    refcount_add(&context->references);
    return context;
}

void weft_context_destroy(weft_context *context) {
    if (!context || !refcount_drop(&context->references))
        return;
    weft_context_drop_caches(context);
    weft_mutex_destroy(&context->work_lock);
    context->settings.release(context->settings.allocator_user, context);
}

const weft_context_desc *weft_context_describe(const weft_context *context) {
    return &context->settings;
}

void weft_context_cancel(weft_context *context) {
    atomic_store(&context->stop, 1);
}

void weft_work_begin(weft_context *context) {
    lock_work(context);
    atomic_store(&context->stop, 0);
}

void weft_work_end(weft_context *context) {
    weft_mutex_unlock(&context->work_lock);
}

const char *weft_version(void) {
    return WEFT_VERSION_TEXT;
}
