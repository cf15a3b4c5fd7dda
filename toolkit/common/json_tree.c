#include "common/json_tree.h"

#include <math.h>

#include "common/values.h"

json json_root(bool *has_failed) {
    json root = {cJSON_CreateObject(), has_failed};
    *has_failed = !root.node;
    return root;
}

void json_release(json root) {
    cJSON_Delete(root.node);
}

static json add(json parent, const char *name, cJSON *node) {
    if (name ? cJSON_AddItemToObject(parent.node, name, node)
             : cJSON_AddItemToArray(parent.node, node))
        return (json){node, parent.has_failed};
    cJSON_Delete(node);
    *parent.has_failed = true;
    return (json){NULL, parent.has_failed};
}

json json_object(json parent, const char *name) {
    return add(parent, name, cJSON_CreateObject());
}

json json_array(json parent, const char *name) {
    return add(parent, name, cJSON_CreateArray());
}

void json_null(json parent, const char *name) {
    add(parent, name, cJSON_CreateNull());
}

void json_bool(json parent, const char *name, bool value) {
    add(parent, name, cJSON_CreateBool(value));
}

void json_number(json parent, const char *name, double value) {
    if (isfinite(value))
        add(parent, name, cJSON_CreateNumber(value));
    else
        json_string(parent, name, isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
}

void json_string(json parent, const char *name, const char *text) {
    cJSON *node = add(parent, name, cJSON_CreateString(text)).node;
    for (char *at = node ? node->valuestring : ""; *at;) {
        uint32_t code;
        size_t length = weft_utf8_decode(at, &code);
        if (!length)
            *at = '?';
        at += MAX(length, 1);
    }
}

void json_component(json parent, const char *name, const void *value, weft_type type) {
    weft_vec4 held;
    memcpy(&held, value, sizeof held.u[0]);
    if (type == WEFT_TYPE_FLOAT && !isfinite(held.f[0]))
        json_number(parent, name, held.f[0]);
    else
        add(parent, name, cJSON_CreateRaw(component_text(held.u[0], type).text));
}

void json_components(json parent, const char *name, const void *values, uint32_t count,
                     weft_type type) {
    json list = json_array(parent, name);
    for (uint32_t i = 0; i < count; i++)
        json_component(list, NULL, (const char *)values + i * sizeof(uint32_t), type);
}

char *json_text(json root, bool is_indented) {
    if (*root.has_failed)
        return NULL;
    return is_indented ? cJSON_Print(root.node) : cJSON_PrintUnformatted(root.node);
}
