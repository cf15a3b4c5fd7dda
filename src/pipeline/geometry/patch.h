/* A patch, as the hull stage leaves it for the domain stage. */
#ifndef WEFT_PIPELINE_GEOMETRY_PATCH_H
#define WEFT_PIPELINE_GEOMETRY_PATCH_H

#include "base/threads.h"
#include "exec/execution.h"
#include "pipeline/geometry/dynamic_array.h"
#include "pipeline/geometry/link.h"
#include "pipeline/geometry/tessellator.h"

typedef struct patch {
    uint32_t id; /* SV_PrimitiveID */
    tess_factors factors;
    uint32_t words[]; /* the input control points, the output ones, then the patch constants */
} patch;

/* `count` control points of `stride` words each, from word `first` of a patch. */
typedef struct patch_section {
    uint32_t first, stride, count;
} patch_section;

/* Every byte is set, so that it can be part of a program's key. */
typedef struct patch_layout {
    patch_section inputs, outputs; /* the same words if the control points pass through */
    uint32_t first_constant, word_count;
    /* For each of the domain shader's inputs: which word of an output control point it reads, or
     * which patch constant; else NO_WORD. */
    uint16_t domain_inputs[WEFT_MAX_PORTS][4];
} patch_layout;

static inline patch *patch_at(const dynamic_array *patches, uint32_t index) {
    return (patch *)((uint8_t *)patches->items + (size_t)index * patches->item_size);
}

/* Some consecutive patches, or some consecutive primitives of one patch. */
typedef struct patch_span {
    const dynamic_array *patches;
    uint32_t first, count;
    uint32_t first_primitive, primitive_count; /* a count of 0 means whole patches */
} patch_span;

/* Lets a running program read control points. It is the `user` of weft_serve_control_point. */
typedef struct patch_reader {
    const patch_layout *layout;
    const patch *const
        *lanes[WEFT_MAX_THREADS]; /* each lane's patch, while a worker runs a batch */
} patch_reader;

/* Adds a call that reads `words` of a control point. NO_WORD, or no such point, gives zero. */
void weft_load_control_point(ir_builder *b, bool is_output, const uint16_t words[4], ir_value index,
                             ir_value values[4]);
void weft_serve_control_point(void *user, const service_call *call);

/* Sets `count` lanes from `first` of input n to words[n], for each n below `word_count` that the
 * program reads. It may also overwrite up to a vector of lanes after those. */
typedef void broadcast_fn(uint32_t *const *inputs, const uint32_t *words, uint32_t word_count,
                          uint32_t first, uint32_t count);
ISA_DECLARE(broadcast_fn, weft_broadcast_words);

#endif
