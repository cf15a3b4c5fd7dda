/* Walking a module's metadata. What is absent, or of another kind, reads as NULL or a default. */
#ifndef WEFT_SHADER_DXIL_METADATA_H
#define WEFT_SHADER_DXIL_METADATA_H

#include "shader/dxil/module.h"

/* An item, with its module. */
typedef struct metadata {
    const dxil_module *module;
    const dxil_metadata *item;
} metadata;

/* `id` counts from 1, as operands do. */
static inline metadata md_by_id(const dxil_module *module, uint64_t id) {
    return (metadata){module,
                      id - 1 < module->metadata.count ? &module->metadata.items[id - 1] : NULL};
}

static inline metadata md_named(const dxil_module *module, const char *name) {
    for (uint32_t i = 0; i < module->named_metadata.count; i++)
        if (strcmp(module->named_metadata.items[i].name, name) == 0)
            return (metadata){module, &module->named_metadata.items[i].node};
    return (metadata){module};
}

static inline uint32_t md_count(metadata node) {
    return node.item && node.item->kind >= DXIL_NODE ? node.item->count : 0;
}

static inline metadata md_at(metadata node, uint32_t index) {
    return md_by_id(node.module, index < md_count(node) ? node.item->operands[index] : 0);
}

static inline const char *md_text(metadata string) {
    return string.item && string.item->kind == DXIL_STRING ? string.item->text : "";
}

static inline const dxil_value *md_value(metadata value) {
    bool exists = value.item && value.item->kind == DXIL_VALUE &&
                  value.item->value < value.module->values.count;
    return exists ? &value.module->values.items[value.item->value] : NULL;
}

static inline uint32_t md_number(metadata value) {
    return md_value(value) ? (uint32_t)md_value(value)->bits : 0;
}

static inline uint32_t md_number_at(metadata node, uint32_t index) {
    return md_number(md_at(node, index));
}

/* What follows `tag` in a list of tags and values. No list has many, and a long one that many
 * nodes shared would take quadratic time. */
static inline metadata md_tagged(metadata list, uint32_t tag) {
    enum { MAX_TAGS = 32 };
    for (uint32_t i = 0; i + 1 < MIN(md_count(list), 2 * MAX_TAGS); i += 2)
        if (md_number_at(list, i) == tag)
            return md_at(list, i + 1);
    return (metadata){list.module};
}

#endif
