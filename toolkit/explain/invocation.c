#include "explain/invocation.h"

#include "explain/names.h"

static const struct {
    const char *name;
    weft_stage stage;
    uint32_t dimensions;
} kinds[] = {
    [AT_PIXEL] = {"pixel", WEFT_STAGE_PIXEL, 2},
    [AT_VERTEX] = {"vertex", WEFT_STAGE_VERTEX, 1},
    [AT_THREAD] = {"thread", WEFT_STAGE_COMPUTE, 3},
    [AT_PRIMITIVE] = {"primitive", WEFT_STAGE_GEOMETRY, 2}, /* and the stages of tessellation */
};

invocation_kind invocation_kind_of(weft_stage which) {
    for (invocation_kind kind = AT_PIXEL; kind < COUNT_OF(kinds); kind++)
        if (kinds[kind].stage == which)
            return kind;
    return AT_PRIMITIVE;
}

const char *invocation_name(invocation_kind kind) {
    return kinds[kind].name;
}

uint32_t invocation_dimensions(invocation_kind kind) {
    return kinds[kind].dimensions;
}

short_string invocation_text(invocation_id at) {
    return string_printf(
        "%s %s", invocation_name(at.kind),
        vector_text(at.coords, invocation_dimensions(at.kind), WEFT_TYPE_UINT, true).text);
}
