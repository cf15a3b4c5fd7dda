/* A context goes on working in a forked child, whatever the parent's threads were doing. */
#include "base/platform.h"
#include "support/shader.h"

#ifndef _WIN32
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIDE = 256, STACK_SIZE = 1 << 20, SECONDS_UNTIL_HUNG = 60 };

#define GREEN 0xff00ff00u

typedef struct job {
    weft_context *context;
    weft_shader *vertex, *pixel;
    weft_texture *texture;
    weft_view *target;
    platform_mutex mutex;
    atomic_bool is_paused, may_go_on;
    bool has_drawn;
} job;

/* The C library's allocator holds its locks across a fork, but GCC's sanitized one does not. */
static pthread_mutex_t heap_lock = PTHREAD_MUTEX_INITIALIZER;

static void lock_heap(void) {
    pthread_mutex_lock(&heap_lock);
}

static void unlock_heap(void) {
    pthread_mutex_unlock(&heap_lock);
}

static void *allocate(void *user, size_t size) {
    (void)user;
    lock_heap();
    void *memory = malloc(size);
    unlock_heap();
    return memory;
}

static void release(void *user, void *memory) {
    (void)user;
    lock_heap();
    free(memory);
    unlock_heap();
}

/* One triangle covers the target. */
static void open_job(job *j) {
    *j = (job){
        open_context(&(weft_context_desc){.threads = 3, .allocate = allocate, .release = release})};
    j->vertex = load_listing(j->context, "vs_4_0\ndcl_input_sgv v0.x, vertex_id\n"
                                         "dcl_output_siv o0.xyzw, position\ndcl_temps 1\n"
                                         "ieq r0.xyzw, v0.xxxx, l(2, 1, 3, 3)\n"
                                         "movc o0.xyzw, r0.xyzw, l(3.0), l(-1.0, -1.0, 0, 1.0)");
    j->pixel = load_listing(j->context, "ps_4_0\ndcl_output o0.xyzw\nmov o0, l(0, 1.0, 0, 1.0)");
    weft_texture_desc desc = {.format = WEFT_FORMAT_R8G8B8A8_UNORM, .width = SIDE, .height = SIDE};
    assert_ok(weft_texture_create(j->context, &desc, &j->texture, &error));
    assert_ok(weft_view_create(j->texture, NULL, &j->target, &error));
}

static void destroy_objects(job *j) {
    weft_view_destroy(j->target);
    weft_texture_destroy(j->texture);
    weft_shader_destroy(j->pixel);
    weft_shader_destroy(j->vertex);
}

/* No assertions: a child must not return into the test runner. */
static bool draws_green(job *j, weft_progress_fn *progress) {
    weft_draw_desc desc = {.vertex = {j->vertex},
                           .pixel = {j->pixel},
                           .targets = {j->target},
                           .mesh = {.count = 3},
                           .progress = progress,
                           .user = j};
    weft_surface surface;
    if (weft_clear(j->target, &(weft_vec4){0}, NULL) || weft_draw(&desc, NULL) ||
        weft_texture_surface(j->texture, 0, 0, &surface, NULL))
        return false;
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
        if (((const uint32_t *)surface.data)[i] != GREEN)
            return false;
    return true;
}

static bool in_child(bool (*act)(job *j), job *j) {
    pid_t child = fork();
    if (!child) {
        alarm(SECONDS_UNTIL_HUNG);
        _exit(!act(j));
    }
    int status;
    return waitpid(child, &status, 0) == child && status == 0;
}

static bool destroy(job *j) {
    destroy_objects(j);
    weft_context_destroy(j->context);
    return true;
}

static bool draw_and_destroy(job *j) {
    return draws_green(j, NULL) && destroy(j);
}

static bool draw_and_fork_again(job *j) {
    return draws_green(j, NULL) && in_child(draw_and_destroy, j) && draw_and_destroy(j);
}

static void check_children(job *j) {
    assert_true(in_child(destroy, j));
    assert_true(in_child(draw_and_destroy, j));
    assert_true(in_child(draw_and_fork_again, j));
}

static void a_child_does_without_its_parents_workers(void **state) {
    (void)state;
    job j;
    open_job(&j);
    assert_true(draws_green(&j, NULL));
    check_children(&j);
    assert_true(draws_green(&j, NULL));
    destroy_objects(&j);
    close_context(j.context);
}

static void wait_for(atomic_bool *flag) {
    while (!atomic_load(flag))
        sched_yield();
}

static void pause_job(void *user, double done) {
    job *j = user;
    (void)done;
    atomic_store(&j->is_paused, true);
    wait_for(&j->may_go_on);
}

/* The calling thread reports progress only if it gets a tile, so this may take several draws. */
static void *draw_with_a_pause(void *user) {
    job *j = user;
    while (!atomic_load(&j->is_paused))
        j->has_drawn = draws_green(j, pause_job);
    return NULL;
}

static void a_fork_in_the_middle_of_a_draw_harms_neither_process(void **state) {
    (void)state;
    job j;
    open_job(&j);
    platform_thread drawer;
    assert_true(weft_thread_start(&drawer, STACK_SIZE, draw_with_a_pause, &j));
    wait_for(&j.is_paused);
    check_children(&j);
    atomic_store(&j.may_go_on, true);
    weft_thread_join(&drawer);
    assert_true(j.has_drawn);
    destroy_objects(&j);
    close_context(j.context);
}

static bool is_abandoned_once(job *j) {
    bool at_first = weft_mutex_lock(&j->mutex);
    weft_mutex_unlock(&j->mutex);
    return at_first && !weft_mutex_lock(&j->mutex);
}

static void a_child_is_told_of_a_mutex_that_was_held(void **state) {
    (void)state;
    job j;
    weft_mutex_init(&j.mutex);
    assert_false(in_child(is_abandoned_once, &j));
    assert_false(weft_mutex_lock(&j.mutex));
    assert_true(in_child(is_abandoned_once, &j));
    weft_mutex_unlock(&j.mutex);
    weft_mutex_destroy(&j.mutex);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_child_does_without_its_parents_workers),
        cmocka_unit_test(a_fork_in_the_middle_of_a_draw_harms_neither_process),
        cmocka_unit_test(a_child_is_told_of_a_mutex_that_was_held),
    };
    pthread_atfork(lock_heap, unlock_heap, unlock_heap);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
#else
int main(void) {
    return 0;
}
#endif
