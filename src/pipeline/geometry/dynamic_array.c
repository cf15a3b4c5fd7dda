#include "pipeline/geometry/dynamic_array.h"

#include "base/memory.h"
#include "base/util.h"

bool weft_dynamic_array_grow(weft_context *context, dynamic_array *array, uint32_t more) {
    uint32_t capacity = array->count + MAX(more, array->count / 2);
    void *items = weft_alloc_dirty(context, capacity, array->item_size);
    if (!items)
        return false;
    if (array->count)
        memcpy(items, array->items, (size_t)array->count * array->item_size);
    weft_free(context, array->items);
    array->items = items;
    array->bytes = (size_t)capacity * array->item_size;
    return true;
}
