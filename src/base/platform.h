/* All that the library asks of the operating system. Only platform/ names pthreads, mmap or Win32,
 * so a port changes nothing else. */
#ifndef WEFT_BASE_PLATFORM_H
#define WEFT_BASE_PLATFORM_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Room for one of the system's own mutexes, condition variables or thread handles. */
typedef struct system_object {
    uint64_t storage[8];
} system_object;

/* In a forked child it is unlocked, whichever thread held it in the parent. That thread may have
 * stopped anywhere, so what a mutex guards must be published by one last store, or be dropped when
 * weft_mutex_lock says so. */
typedef struct platform_mutex {
    system_object system;
    atomic_uint fork_count; /* of the process in which `system` was initialized */
    atomic_bool is_held;
} platform_mutex;

void weft_mutex_init(platform_mutex *mutex);
void weft_mutex_destroy(platform_mutex *mutex);

/* True if the last owner never unlocked it, because a fork left that thread behind. */
bool weft_mutex_lock(platform_mutex *mutex);
void weft_mutex_unlock(platform_mutex *mutex);

/* Changes in the child at each fork, from the first weft_mutex_init on. Conditions and threads from
 * before a change must not be used, not even to destroy or join them. */
unsigned weft_fork_count(void);

typedef struct platform_condition {
    system_object system;
} platform_condition;

void weft_condition_init(platform_condition *condition);
void weft_condition_destroy(platform_condition *condition);
void weft_condition_wait(platform_condition *condition, platform_mutex *held);
void weft_condition_wake_all(platform_condition *condition);

typedef struct platform_thread {
    system_object system;
} platform_thread;

/* False if the system has no thread to give. */
bool weft_thread_start(platform_thread *thread, size_t stack_size, void *(*run)(void *argument),
                       void *argument);
void weft_thread_join(platform_thread *thread);

/* The cores that this process can keep busy: those of its affinity mask, within its CPU quota. */
uint32_t weft_core_count(void);

/* The tightest CPU quota of this process's Linux control groups and their ancestors, in cores,
 * rounded up; UINT32_MAX if there is none. `root` goes before each path: "" but in tests. */
uint32_t weft_cgroup_core_limit(const char *root);

/* An executable copy of `code`, or NULL if the system refuses. It is never writable and executable
 * at once. */
uint8_t *weft_map_code(const uint8_t *code, size_t size);
void weft_unmap_code(uint8_t *mapped, size_t size);

enum { HUGE_PAGE_SIZE = 2 << 20 };

/* A hint, for memory that is aligned to HUGE_PAGE_SIZE. */
void weft_prefer_huge_pages(uint8_t *memory, size_t size);

/* As fopen, in binary mode, for a UTF-8 path. */
FILE *weft_open_for_reading(const char *path);

#endif
