#include "base/threads.h"

#include "base/context.h"
#include "base/cpu.h"
#include "base/error.h"
#include "base/memory.h"

/* Waking a sleeping thread takes tens of microseconds, longer than the gap between the phases
 * of a draw, so a thread polls this many times before it sleeps. */
enum { POLLS_BEFORE_SLEEP = 4000, WORKER_STACK_SIZE = 1 << 20 };

typedef struct task_list {
    weft_context *context;
    task_fn *run;
    void *user;
    uint32_t count;
    atomic_uint_fast64_t next;
    platform_mutex failure_lock;
    uint32_t failed_task; /* the lowest so far; `count` if there is none */
    weft_error failure;
} task_list;

typedef struct thread_pool {
    platform_mutex lock;
    platform_condition posted, drained;
    task_list *list;        /* NULL once the caller has run out of tasks */
    atomic_uint generation; /* counts the lists posted */
    atomic_uint busy;       /* threads working on the list */
    atomic_uint last_worker;
    bool quitting;
    unsigned fork_count; /* of the process that has the threads */
    uint32_t thread_count;
    platform_thread threads[];
} thread_pool;

static void pause_while_polling(void) {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#endif
}

/* Tasks under way run on, so the failure that is reported does not depend on which came first. */
static void note_failure(task_list *list, uint32_t task, const weft_error *error) {
    atomic_store(&list->next, list->count);
    weft_mutex_lock(&list->failure_lock);
    if (task < list->failed_task) {
        list->failed_task = task;
        list->failure = *error;
    }
    weft_mutex_unlock(&list->failure_lock);
}

static void run_from_list(task_list *list, uint32_t worker) {
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    weft_error error;
    while (!work_is_stopped(list->context)) {
        uint_fast64_t task = atomic_fetch_add_explicit(&list->next, 1, memory_order_relaxed);
        if (task >= list->count)
            break;
        if (list->run(list->user, (uint32_t)task, worker, &error) != WEFT_OK)
            note_failure(list, (uint32_t)task, &error);
    }
    weft_float_mode_leave(mode);
}

static void *worker_main(void *argument) {
    thread_pool *pool = argument;
    uint32_t worker = atomic_fetch_add(&pool->last_worker, 1) + 1;
    for (unsigned seen = 0;;) {
        for (int i = 0; i < POLLS_BEFORE_SLEEP && atomic_load(&pool->generation) == seen; i++)
            pause_while_polling();
        weft_mutex_lock(&pool->lock);
        while (atomic_load(&pool->generation) == seen)
            weft_condition_wait(&pool->posted, &pool->lock);
        seen = atomic_load(&pool->generation);
        task_list *list = pool->list;
        bool quitting = pool->quitting;
        if (list)
            atomic_fetch_add(&pool->busy, 1);
        weft_mutex_unlock(&pool->lock);
        if (quitting)
            return NULL;
        if (!list)
            continue;
        run_from_list(list, worker);
        weft_mutex_lock(&pool->lock);
        if (atomic_fetch_sub(&pool->busy, 1) == 1)
            weft_condition_wake_all(&pool->drained);
        weft_mutex_unlock(&pool->lock);
    }
}

static thread_pool *start_pool(weft_context *context) {
    thread_pool *pool =
        weft_alloc(context, 1, sizeof *pool + context->settings.threads * sizeof *pool->threads);
    if (!pool)
        return NULL;
    weft_mutex_init(&pool->lock);
    weft_condition_init(&pool->posted);
    weft_condition_init(&pool->drained);
    pool->fork_count = weft_fork_count();
    while (
        pool->thread_count + 1 < context->settings.threads &&
        weft_thread_start(&pool->threads[pool->thread_count], WORKER_STACK_SIZE, worker_main, pool))
        pool->thread_count++;
#ifdef __SANITIZE_ADDRESS__
    /* A starting thread locks GCC's sanitized allocator, and a fork then would leave it locked. */
    while (atomic_load(&pool->last_worker) < pool->thread_count)
        pause_while_polling();
#endif
    return pool;
}

static void free_pool(weft_context *context) {
    thread_pool *pool = context->pool;
    context->pool = NULL;
    weft_free(context, pool);
}

/* A forked child has the pool's memory but none of its threads. */
static void drop_inherited_pool(weft_context *context) {
    if (context->pool && context->pool->fork_count != weft_fork_count())
        free_pool(context);
}

/* With no list, tells the threads to quit. */
static void post(thread_pool *pool, task_list *list) {
    weft_mutex_lock(&pool->lock);
    pool->list = list;
    pool->quitting = !list;
    atomic_fetch_add(&pool->generation, 1);
    weft_mutex_unlock(&pool->lock);
    weft_condition_wake_all(&pool->posted);
}

static void wait_until_drained(thread_pool *pool) {
    for (int i = 0; i < POLLS_BEFORE_SLEEP && atomic_load(&pool->busy); i++)
        pause_while_polling();
    weft_mutex_lock(&pool->lock);
    pool->list = NULL;
    while (atomic_load(&pool->busy))
        weft_condition_wait(&pool->drained, &pool->lock);
    weft_mutex_unlock(&pool->lock);
}

weft_status weft_run_tasks(weft_context *context, uint32_t count, task_fn *task, void *user,
                           weft_error *error) {
    task_list list = {context, task, user, count, .failed_task = count};
    weft_mutex_init(&list.failure_lock);
    bool is_worth_sharing = count > 1 && context->settings.threads > 1;
    drop_inherited_pool(context);
    if (is_worth_sharing && !context->pool)
        context->pool = start_pool(context);
    thread_pool *pool = is_worth_sharing ? context->pool : NULL;
    if (pool)
        post(pool, &list);
    run_from_list(&list, 0);
    if (pool)
        wait_until_drained(pool);
    weft_mutex_destroy(&list.failure_lock);
    if (list.failed_task < count) {
        if (error)
            *error = list.failure;
        return list.failure.status;
    }
    if (work_is_stopped(context))
        return weft_fail(error, WEFT_ERROR_CANCELLED, "cancelled");
    return WEFT_OK;
}

void weft_threads_stop(weft_context *context) {
    drop_inherited_pool(context);
    thread_pool *pool = context->pool;
    if (!pool)
        return;
    post(pool, NULL);
    for (uint32_t i = 0; i < pool->thread_count; i++)
        weft_thread_join(&pool->threads[i]);
    weft_condition_destroy(&pool->drained);
    weft_condition_destroy(&pool->posted);
    weft_mutex_destroy(&pool->lock);
    free_pool(context);
}
