/* Threads and locks, on POSIX threads, which MinGW has too.
 *
 * A fork waits for no lock: a draw may take minutes, or be in a callback that waits for the thread
 * that forks. The child only counts the fork, and each mutex is made anew when it is next used. */
#include <pthread.h>

#include "base/platform.h"

_Static_assert(sizeof(pthread_mutex_t) <= sizeof(system_object) &&
                   sizeof(pthread_cond_t) <= sizeof(system_object) &&
                   sizeof(pthread_t) <= sizeof(system_object),
               "system_object is too small for this system");

#define SYSTEM(type, object) ((type *)(void *)(object)->system.storage)

static atomic_uint fork_count;

/* Keeps two threads of a child from renewing one mutex. */
static pthread_mutex_t renewal_lock = PTHREAD_MUTEX_INITIALIZER;

#ifdef _WIN32
static void watch_for_forks(void) {
}
#else
static void note_fork_in_child(void) {
    atomic_fetch_add(&fork_count, 1);
    pthread_mutex_init(&renewal_lock, NULL);
}

static void watch_for_forks(void) {
    pthread_atfork(NULL, NULL, note_fork_in_child);
}
#endif

unsigned weft_fork_count(void) {
    return atomic_load(&fork_count);
}

static bool is_inherited(platform_mutex *mutex) {
    return atomic_load(&mutex->fork_count) != weft_fork_count();
}

void weft_mutex_init(platform_mutex *mutex) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_for_forks);
    pthread_mutex_init(SYSTEM(pthread_mutex_t, mutex), NULL);
    atomic_init(&mutex->fork_count, weft_fork_count());
    atomic_init(&mutex->is_held, false);
}

void weft_mutex_destroy(platform_mutex *mutex) {
    if (!is_inherited(mutex))
        pthread_mutex_destroy(SYSTEM(pthread_mutex_t, mutex));
}

static void renew(platform_mutex *mutex) {
    pthread_mutex_lock(&renewal_lock);
    if (is_inherited(mutex)) {
        pthread_mutex_init(SYSTEM(pthread_mutex_t, mutex), NULL);
        atomic_store(&mutex->fork_count, weft_fork_count());
    }
    pthread_mutex_unlock(&renewal_lock);
}

bool weft_mutex_lock(platform_mutex *mutex) {
    if (is_inherited(mutex))
        renew(mutex);
    pthread_mutex_lock(SYSTEM(pthread_mutex_t, mutex));
    return atomic_exchange(&mutex->is_held, true);
}

void weft_mutex_unlock(platform_mutex *mutex) {
    atomic_store_explicit(&mutex->is_held, false, memory_order_release);
    pthread_mutex_unlock(SYSTEM(pthread_mutex_t, mutex));
}

void weft_condition_init(platform_condition *condition) {
    pthread_cond_init(SYSTEM(pthread_cond_t, condition), NULL);
}

void weft_condition_destroy(platform_condition *condition) {
    pthread_cond_destroy(SYSTEM(pthread_cond_t, condition));
}

void weft_condition_wait(platform_condition *condition, platform_mutex *held) {
    atomic_store(&held->is_held, false);
    pthread_cond_wait(SYSTEM(pthread_cond_t, condition), SYSTEM(pthread_mutex_t, held));
    atomic_store(&held->is_held, true);
}

void weft_condition_wake_all(platform_condition *condition) {
    pthread_cond_broadcast(SYSTEM(pthread_cond_t, condition));
}

bool weft_thread_start(platform_thread *thread, size_t stack_size, void *(*run)(void *argument),
                       void *argument) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_size);
    bool has_started = pthread_create(SYSTEM(pthread_t, thread), &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    return has_started;
}

void weft_thread_join(platform_thread *thread) {
    pthread_join(*SYSTEM(pthread_t, thread), NULL);
}
