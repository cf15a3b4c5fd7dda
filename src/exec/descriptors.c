#include "exec/descriptors.h"

#include "base/memory.h"
#include "base/util.h"

enum { FIRST_CAPACITY = 16, MAX_CAPACITY = 1 << 30 };

/* The entry that has the slot, or the free one where it belongs. The hash is Fibonacci's. */
static descriptor *probe(const descriptor_table *table, weft_resource_kind kind, uint32_t space,
                         uint32_t slot) {
    uint64_t key = (uint64_t)(space * 4 + kind) << 32 | slot;
    uint64_t hash = key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - __builtin_ctz(table->capacity));
    for (;; hash++) {
        descriptor *entry = &table->entries[hash & (table->capacity - 1)];
        if (!entry->is_taken ||
            (entry->slot == slot && entry->kind == kind && entry->space == space))
            return entry;
    }
}

descriptor *weft_descriptor_find(const descriptor_table *table, weft_resource_kind kind,
                                 uint32_t space, uint32_t slot) {
    descriptor *entry = table->count ? probe(table, kind, space, slot) : NULL;
    return entry && entry->is_taken ? entry : NULL;
}

static bool grow(weft_context *context, descriptor_table *table) {
    descriptor_table grown = {.capacity = MAX(2 * table->capacity, FIRST_CAPACITY),
                              .count = table->count};
    if (table->capacity == MAX_CAPACITY ||
        !(grown.entries = weft_alloc(context, grown.capacity, sizeof *grown.entries)))
        return false;
    for (uint32_t i = 0; i < table->capacity; i++) {
        const descriptor *entry = &table->entries[i];
        if (entry->is_taken)
            *probe(&grown, entry->kind, entry->space, entry->slot) = *entry;
    }
    weft_free(context, table->entries);
    *table = grown;
    return true;
}

descriptor *weft_descriptor_add(weft_context *context, descriptor_table *table,
                                weft_resource_kind kind, uint32_t space, uint32_t slot) {
    descriptor *entry = weft_descriptor_find(table, kind, space, slot);
    if (entry || (table->count == table->capacity / 2 && !grow(context, table)))
        return entry;
    entry = probe(table, kind, space, slot);
    *entry = (descriptor){.is_taken = true, .kind = kind, .space = space, .slot = slot};
    table->count++;
    return entry;
}

/* Walks the range or the table, whichever is shorter. */
const descriptor *weft_descriptor_next(descriptor_cursor *cursor) {
    const descriptor_table *table = cursor->table;
    ir_range range = cursor->range;
    if (range.last - range.first < table->capacity) {
        const descriptor *found = NULL;
        while (!found && cursor->visited <= range.last - range.first)
            found = weft_descriptor_find(table, cursor->kind, range.space,
                                         range.first + cursor->visited++);
        return found;
    }
    while (cursor->visited < table->capacity) {
        const descriptor *entry = &table->entries[cursor->visited++];
        if (entry->is_taken && entry->kind == cursor->kind && entry->space == range.space &&
            ir_range_has(range, entry->slot))
            return entry;
    }
    return NULL;
}
