/* Objects destroyed in any order, as a garbage collector destroys them. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"
#include "support/shader.h"

enum { CONTEXT, TEXTURE, VIEW, TARGET, TARGET_VIEW, SHADER, BINDINGS, OBJECTS };

typedef struct objects {
    weft_context *context;
    weft_texture *texture, *target;
    weft_view *view, *target_view;
    weft_shader *shader;
    weft_bindings *bindings;
    uint32_t pixel; /* the target's memory */
    atomic_int blocks, releases, next;
} objects;

/* Freed blocks are overwritten, so that using one shows without a sanitizer too. */
enum { SIZE_HEADER = 16 };

static void *allocate(void *user, size_t size) {
    size_t *block = malloc(SIZE_HEADER + size);
    if (!block)
        return NULL;
    *block = size;
    ((objects *)user)->blocks++;
    return (char *)block + SIZE_HEADER;
}

static void release(void *user, void *memory) {
    static void *(*const volatile overwrite)(void *, int, size_t) = memset;
    size_t *block = (size_t *)((char *)memory - SIZE_HEADER);
    UNPOISON(memory, *block);
    overwrite(memory, 0xdd, MIN(*block, 4096));
    ((objects *)user)->blocks--;
    free(block);
}

static void count_release(void *user) {
    ((objects *)user)->releases++;
}

static void make_objects(objects *o, uint32_t threads) {
    static const uint32_t red_block[] = {0x0000f800, 0};
    *o = (objects){0};
    o->context = open_context(&(weft_context_desc){.threads = threads,
                                                   .no_jit = true,
                                                   .allocate = allocate,
                                                   .release = release,
                                                   .allocator_user = o});
    o->shader = load_listing(o->context, "ps_2_0\n dcl t0\n dcl_2d s0\n texld r0, t0, s0\n"
                                         "mov oC0, r0");
    weft_texture_desc desc = {.format = WEFT_FORMAT_BC1_UNORM, .data = red_block, .size = 8};
    assert_ok(weft_texture_create(o->context, &desc, &o->texture, &error));
    desc = (weft_texture_desc){.format = WEFT_FORMAT_R8G8B8A8_UNORM};
    weft_external_memory memory = {&o->pixel, 4, .release = count_release, .user = o};
    assert_ok(weft_texture_wrap(o->context, &desc, &memory, &o->target, &error));
    assert_ok(weft_view_create(o->texture, NULL, &o->view, &error));
    assert_ok(weft_view_create(o->target, NULL, &o->target_view, &error));
    assert_ok(weft_bindings_create(o->context, &o->bindings, &error));
    assert_ok(weft_bind_texture(o->bindings, 0, o->view, &error));
}

static void destroy(objects *o, int which) {
    if (which == CONTEXT)
        weft_context_destroy(o->context);
    else if (which == TEXTURE || which == TARGET)
        weft_texture_destroy(which == TEXTURE ? o->texture : o->target);
    else if (which == VIEW || which == TARGET_VIEW)
        weft_view_destroy(which == VIEW ? o->view : o->target_view);
    else if (which == SHADER)
        weft_shader_destroy(o->shader);
    else
        weft_bindings_destroy(o->bindings);
}

static void assert_draws_red(objects *o) {
    o->pixel = 0;
    assert_ok(weft_draw(
        &(weft_draw_desc){.pixel = {o->shader, o->bindings}, .targets = {o->target_view}}, &error));
    assert_int_equal(o->pixel, 0xff0000ff);
}

/* The draw comes as late as it can: just before one of the three handles that it takes goes. */
static void the_objects_of_a_draw_may_go_in_every_order(void **state) {
    (void)state;
    enum { ORDERS = 7 * 6 * 5 * 4 * 3 * 2 };
    for (int order = 0; order < ORDERS; order++) {
        objects o;
        make_objects(&o, 1);
        int left[OBJECTS] = {CONTEXT, TEXTURE, VIEW, TARGET, TARGET_VIEW, SHADER, BINDINGS};
        int target_holders = 2;
        bool has_drawn = false;
        for (int count = OBJECTS, digits = order; count; digits /= count--) {
            int which = left[digits % count];
            left[digits % count] = left[count - 1];
            if (!has_drawn && which >= TARGET_VIEW) {
                assert_draws_red(&o);
                has_drawn = true;
            }
            destroy(&o, which);
            target_holders -= which == TARGET || which == TARGET_VIEW;
            assert_int_equal(o.releases, target_holders == 0);
        }
        assert_int_equal(o.blocks, 0);
    }
}

static void *destroy_next(void *user) {
    objects *o = user;
    destroy(o, o->next++ % OBJECTS);
    return NULL;
}

static void each_may_go_on_a_thread_of_its_own(void **state) {
    (void)state;
    for (int round = 0; round < 10 * OBJECTS; round++) {
        objects o;
        make_objects(&o, 2);
        assert_draws_red(&o);
        o.next = round;
        pthread_t threads[OBJECTS];
        for (int i = 0; i < OBJECTS; i++)
            assert_int_equal(pthread_create(&threads[i], NULL, destroy_next, &o), 0);
        for (int i = 0; i < OBJECTS; i++)
            pthread_join(threads[i], NULL);
        assert_int_equal(o.blocks, 0);
        assert_int_equal(o.releases, 1);
    }
}

static void a_slot_lets_go_of_the_view_that_it_replaces(void **state) {
    (void)state;
    objects o;
    make_objects(&o, 1);
    for (int twice = 0; twice < 2; twice++) {
        assert_ok(weft_bind_texture(o.bindings, 1, o.target_view, &error));
        assert_ok(weft_bind_uav(o.bindings, 1, o.target_view, NULL, &error));
    }
    assert_int_equal(weft_bind_uav(o.bindings, 1, o.view, NULL, NULL), WEFT_ERROR_ARGUMENT);
    destroy(&o, TARGET);
    destroy(&o, TARGET_VIEW);
    assert_ok(weft_bind_texture(o.bindings, 1, NULL, &error));
    assert_int_equal(o.releases, 0);
    assert_ok(weft_bind_uav(o.bindings, 1, NULL, NULL, &error));
    assert_int_equal(o.releases, 1);
    for (int which = 0; which < OBJECTS; which++)
        if (which != TARGET && which != TARGET_VIEW)
            destroy(&o, which);
    assert_int_equal(o.blocks, 0);
}

static void a_listing_outlives_its_shader(void **state) {
    (void)state;
    objects o;
    make_objects(&o, 1);
    weft_listing *listing;
    assert_ok(weft_listing_create(o.shader, &listing, &error));
    for (int which = 0; which < OBJECTS; which++)
        destroy(&o, which);
    assert_non_null(strstr(weft_listing_text(listing), "texld r0, t0, s0"));
    weft_listing_destroy(listing);
    assert_int_equal(o.blocks, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_objects_of_a_draw_may_go_in_every_order),
        cmocka_unit_test(each_may_go_on_a_thread_of_its_own),
        cmocka_unit_test(a_slot_lets_go_of_the_view_that_it_replaces),
        cmocka_unit_test(a_listing_outlives_its_shader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
