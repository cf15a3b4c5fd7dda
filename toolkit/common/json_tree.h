/* Building JSON with cJSON. Running out of memory is remembered, to be checked at the end. */
#ifndef WEFT_TOOLKIT_COMMON_JSON_TREE_H
#define WEFT_TOOLKIT_COMMON_JSON_TREE_H

#include <cJSON.h>

#include "common/diagnostic.h"

/* An object or an array. `name` below is NULL for a member of an array. */
typedef struct json {
    cJSON *node;
    bool *has_failed;
} json;

/* Release it with json_release. */
json json_root(bool *has_failed);
void json_release(json root);

json json_object(json parent, const char *name);
json json_array(json parent, const char *name);
void json_null(json parent, const char *name);
void json_bool(json parent, const char *name, bool value);
void json_number(json parent, const char *name, double value);

/* Bytes that are not UTF-8 become question marks. */
void json_string(json parent, const char *name, const char *text);

/* A 32-bit value, and an array of them. A float keeps its bits; one that is not finite is the
 * string "NaN", "Infinity" or "-Infinity". */
void json_component(json parent, const char *name, const void *value, weft_type type);
void json_components(json parent, const char *name, const void *values, uint32_t count,
                     weft_type type);

/* NULL when out of memory. Release it with cJSON_free. */
char *json_text(json root, bool is_indented);

#endif
