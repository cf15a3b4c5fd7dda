/* The allocator of contexts and of large results. In a loop, each result is freed about when the
 * next is made, and faulting in fresh pages for it can take half as long as drawing. So the last
 * few large blocks are kept. */
#include "native.h"

#include <stdatomic.h>
#include <stddef.h>
#include <sys/mman.h>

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

/* Such a block as a Python object, which is a buffer of bytes. */
typedef struct block_object {
    PyObject_HEAD char *memory;
    Py_ssize_t size;
} block_object;

static PyObject *block_type;

static void block_release(PyObject *object) {
    char *memory = ((block_object *)object)->memory;
    if (memory)
        release_block(NULL, memory);
    PyObject_Free(object);
    Py_DECREF(block_type);
}

static int block_export(PyObject *object, Py_buffer *view, int flags) {
    const block_object *self = (block_object *)object;
    return PyBuffer_FillInfo(view, object, self->memory, self->size, false, flags);
}

bool add_block_type(PyObject *module) {
    block_type = add_buffer_type(module, "weft._native.Block", sizeof(block_object), block_release,
                                 block_export);
    return block_type != NULL;
}

static void prefer_huge_pages(char *memory, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)memory % (2 << 20);
    madvise(memory + skipped, size - skipped, MADV_HUGEPAGE);
#else
    (void)memory, (void)size;
#endif
}

NATIVE_FUNCTION(allocate) {
    Py_ssize_t size;
    if (!PyArg_ParseTuple(arguments, "n", &size))
        return NULL;
    if (!is_worth_keeping((size_t)size + WEFT_GUARD_BYTES))
        Py_RETURN_NONE;
    block_object *self = (block_object *)PyType_GenericAlloc((PyTypeObject *)block_type, 0);
    if (!self)
        return NULL;
    self->size = size;
    self->memory = allocate_block(NULL, (size_t)size + WEFT_GUARD_BYTES);
    if (!self->memory) {
        Py_DECREF(self);
        return PyErr_NoMemory();
    }
    prefer_huge_pages(self->memory, (size_t)size);
    return (PyObject *)self;
}
