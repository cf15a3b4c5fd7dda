/* The contexts' allocator. In a loop, each result is freed about when the next is made, and
 * faulting in fresh pages for it can take half as long as drawing. So the last few large blocks are
 * kept. */
#include "native.h"

#include <stdatomic.h>
#include <stddef.h>

enum { KEPT_BLOCKS = 2, SMALLEST_KEPT = 4 << 20, LARGEST_KEPT = 160 << 20 };

typedef union block_header {
    size_t size;
    max_align_t alignment;
} block_header;

/* With no lock, a fork may come at any time. */
static _Atomic(block_header *) kept[KEPT_BLOCKS];

static bool is_worth_keeping(size_t size) {
    return size >= SMALLEST_KEPT && size <= LARGEST_KEPT;
}

/* Pushes out the oldest, unless there is room. */
static void keep(block_header *block) {
    for (size_t i = 0; block && i < KEPT_BLOCKS; i++)
        block = atomic_exchange(&kept[i], block);
    free(block);
}

static block_header *take_kept(size_t size) {
    for (size_t i = 0; i < KEPT_BLOCKS; i++) {
        block_header *block = atomic_exchange(&kept[i], NULL);
        if (block && block->size == size)
            return block;
        free(atomic_exchange(&kept[i], block));
    }
    return NULL;
}

void *allocate_block(void *user, size_t size) {
    (void)user;
    block_header *block = is_worth_keeping(size) ? take_kept(size) : NULL;
    if (!block && !(block = malloc(sizeof *block + size)))
        return NULL;
    block->size = size;
    return block + 1;
}

void release_block(void *user, void *memory) {
    (void)user;
    block_header *block = (block_header *)memory - 1;
    if (is_worth_keeping(block->size))
        keep(block);
    else
        free(block);
}
