/* Chooses how many lanes a batch has, and turns the numbers of slots and uniforms into offsets. */
#include "base/error.h"
#include "exec/scheduler.h"

/* A batch is narrowed to fit the second-level cache with room to spare. Fitting the first would
 * cost more, as each call has a fixed price. */
enum { BATCH_BYTES = 128 << 10 };

/* The fewer lanes a batch has, the more often all of them agree to jump. */
static bool has_jumps(const executable *made) {
    for (uint32_t at = 0; at < made->body.count; at++)
        if (made->body.items[at].op == IR_JUMP_IF_NONE || made->body.items[at].op == IR_LOOP)
            return true;
    return false;
}

static weft_status choose_sizes(scheduler *s, const execution_desc *desc, weft_error *error) {
    executable *made = s->made;
    uint64_t lane_bytes = sizeof(uint32_t) * ((uint64_t)s->slot_count + s->full_count +
                                              4 * made->storage.array_registers);
    made->lane_multiple = MIN_LANES;
    made->lanes = desc->has_many_lanes && !has_jumps(made) ? MAX_LANES : USUAL_LANES;
    while (made->lanes > MIN_LANES && made->lanes * lane_bytes > BATCH_BYTES)
        made->lanes /= 2;
    while (made->lanes < desc->least_lanes)
        made->lanes *= 2;
    /* The extra vector keeps slots from lying at multiples of 4 KiB, where loads wait for stores
     * to other slots. The pipeline may also spill into it; see `batch`. */
    made->slot_size = sizeof(uint32_t) * made->lanes + VECTOR_BYTES;
    uint64_t frame = ((uint64_t)s->slot_count + 1) * made->slot_size;
    uint64_t uniforms = (uint64_t)s->full_before.count * VECTOR_BYTES +
                        (uint64_t)s->full_count * sizeof(uint32_t) * made->lanes;
    if (MAX(frame, uniforms) >= IN_UNIFORMS / 2)
        return weft_fail(error, WEFT_ERROR_LIMIT,
                         "the shader is too large: its live values pass the limit of 1 GiB");
    made->frame_size = (uint32_t)frame;
    made->uniforms_size = (uint32_t)uniforms;
    return WEFT_OK;
}

static void make_offsets(const scheduler *s, operand *operands, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint32_t number = operands[i] & ~IN_UNIFORMS;
        operands[i] = operands[i] & IN_UNIFORMS
                          ? IN_UNIFORMS | (number * VECTOR_BYTES + s->full_before.items[number] *
                                                                       (uint32_t)sizeof(uint32_t) *
                                                                       s->made->lanes)
                          : number * s->made->slot_size;
    }
}

static void finish_steps(const scheduler *s, step_list *list) {
    for (step *at = list->items; at && at < list->items + list->count; at++) {
        make_offsets(s, &at->result, 1);
        make_offsets(s, at->sources, 3);
        if (at->op == IR_JUMP_IF_NONE)
            at->immediate = s->scope_targets[at->immediate];
        if (at->last_use != KEPT_FOREVER)
            at->last_use = s->values[at->last_use].step;
    }
}

weft_status weft_lay_out_frame(scheduler *s, const execution_desc *desc, weft_error *error) {
    WEFT_TRY(choose_sizes(s, desc, error));
    executable *made = s->made;
    finish_steps(s, &made->setup);
    finish_steps(s, &made->body);
    for (uint32_t i = 0; i < made->calls.count; i++) {
        scheduled_call *scheduled = &made->calls.items[i];
        make_offsets(s, scheduled->arguments, IR_MAX_ARGUMENTS);
        make_offsets(s, scheduled->results, IR_MAX_RESULTS * scheduled->member_count);
        make_offsets(s, &scheduled->active, 1);
        make_offsets(s, &scheduled->spent, 1);
    }
    make_offsets(s, made->inputs, made->input_count);
    make_offsets(s, made->outputs, made->output_count);
    make_offsets(s, &made->launched, 1);
    return WEFT_OK;
}
