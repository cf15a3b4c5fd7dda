/* The public ways to fetch without a shader. */
#include "base/context.h"
#include "base/error.h"
#include "texture/plan.h"
#include "texture/reference/reference.h"

enum { BATCH_LANES = 256, LANE_PADDING = 16, CACHE_LINE = 64, MIN_OFFSET = -8, MAX_OFFSET = 7 };

static weft_status check_desc(const weft_fetch_desc *desc, weft_error *error) {
    if (!desc)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a fetch needs a description");
    WEFT_CHECK_RESERVED(desc, "weft_fetch_desc", error);
    if (!weft_fetch_op_name(desc->op))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not a fetch", (unsigned)desc->op);
    if (desc->direct3d9 && desc->op > WEFT_FETCH_SAMPLE_D)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "Direct3D 9 has no %s",
                         weft_fetch_op_name(desc->op));
    if (desc->gather_channel > 3)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "the channel to gather must be 0 to 3, not %u",
                         desc->gather_channel);
    for (uint32_t axis = 0; axis < 3; axis++)
        if (desc->offset[axis] < MIN_OFFSET || desc->offset[axis] > MAX_OFFSET)
            return weft_fail(error, WEFT_ERROR_ARGUMENT, "an offset must be %d to %d, not %d",
                             MIN_OFFSET, MAX_OFFSET, desc->offset[axis]);
    return desc->sampler ? weft_check_sampler(desc->sampler, error) : WEFT_OK;
}

static weft_status check_input(const weft_fetch_input *input, const weft_vec4 *result,
                               weft_error *error) {
    if (!input || !result)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a fetch needs an input and a result");
    WEFT_CHECK_RESERVED(input, "weft_fetch_input", error);
    return WEFT_OK;
}

static bool takes_offsets(weft_fetch_op op) {
    return op == WEFT_FETCH_GATHER4_PO || op == WEFT_FETCH_GATHER4_PO_C;
}

/* Puts the caller's arrays in the order of fetch_operand, and gives the bits of those supplied. */
static uint32_t list_operands(weft_fetch_op op, const weft_fetch_arrays *arrays,
                              const void *operands[FETCH_OPERAND_COUNT]) {
    for (uint32_t i = 0; i < 4; i++)
        operands[FETCH_X + i] = arrays->address[i];
    operands[FETCH_SCALAR] = arrays->scalar;
    operands[FETCH_MIN_LOD] = arrays->min_lod;
    for (uint32_t i = 0; i < 3; i++) {
        operands[FETCH_DDX + i] = arrays->ddx[i];
        operands[FETCH_DDY + i] = arrays->ddy[i];
    }
    if (takes_offsets(op)) {
        operands[FETCH_OFFSET_U] = arrays->offset[0];
        operands[FETCH_OFFSET_V] = arrays->offset[1];
    }
    uint32_t given = 0;
    for (uint32_t i = 0; i < FETCH_OPERAND_COUNT; i++)
        given |= (uint32_t)(operands[i] != NULL) << i;
    return given;
}

static fetch_group group_of_one(const weft_fetch_desc *desc, const weft_fetch_arrays *arrays,
                                uint32_t given) {
    fetch_group group = {desc->op, desc->direct3d9, (uint16_t)given, .member_count = 1};
    fetch_member *member = &group.members[0];
    *member =
        (fetch_member){desc->view, desc->sampler, .gather_channel = (uint8_t)desc->gather_channel};
    for (uint32_t axis = 0; axis < 3; axis++)
        member->offset[axis] = (int8_t)desc->offset[axis];
    for (uint32_t c = 0; c < 4; c++)
        member->channels |= (arrays->result[c] != NULL) << c;
    return group;
}

static void copy_words(void *to, size_t to_stride, const void *from, size_t from_stride,
                       size_t count) {
    if (to_stride == 4 && from_stride == 4)
        memcpy(to, from, 4 * count);
    else
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            memcpy((char *)to + i * to_stride, (const char *)from + i * from_stride, 4);
}

/* Whether the four results are the components of one array of weft_vec4. */
static bool is_interleaved(const weft_fetch_arrays *arrays) {
    for (uint32_t c = 0; c < 4; c++)
        if (!arrays->result[c] ||
            (uintptr_t)arrays->result[c] != (uintptr_t)arrays->result[0] + 4 * c)
            return false;
    return arrays->result_stride == sizeof(weft_vec4);
}

typedef uint32_t four_words __attribute__((vector_size(16)));

/* Picks four of the eight words of `a` and then `b`. */
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (four_words){__VA_ARGS__})
#endif

static inline four_words load_four(const void *from) {
    four_words words;
    memcpy(&words, from, sizeof words);
    return words;
}

static inline void store_four(void *to, four_words words) {
    memcpy(to, &words, sizeof words);
}

static void interleave(char *to, uint32_t from[4][BATCH_LANES], size_t count) {
    const size_t size = sizeof(four_words);
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        four_words r = load_four(from[0] + i), g = load_four(from[1] + i);
        four_words b = load_four(from[2] + i), a = load_four(from[3] + i);
        four_words rg_low = SHUFFLE(r, g, 0, 4, 1, 5), rg_high = SHUFFLE(r, g, 2, 6, 3, 7);
        four_words ba_low = SHUFFLE(b, a, 0, 4, 1, 5), ba_high = SHUFFLE(b, a, 2, 6, 3, 7);
        store_four(to + i * size, SHUFFLE(rg_low, ba_low, 0, 1, 4, 5));
        store_four(to + (i + 1) * size, SHUFFLE(rg_low, ba_low, 2, 3, 6, 7));
        store_four(to + (i + 2) * size, SHUFFLE(rg_high, ba_high, 0, 1, 4, 5));
        store_four(to + (i + 3) * size, SHUFFLE(rg_high, ba_high, 2, 3, 6, 7));
    }
    for (; i < count; i++)
        store_four(to + i * size, (four_words){from[0][i], from[1][i], from[2][i], from[3][i]});
}

/* For an array of (u, v). */
static void split_pairs(uint32_t *u, uint32_t *v, const char *from, size_t count) {
    const size_t size = 2 * sizeof *u;
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        four_words low = load_four(from + i * size), high = load_four(from + (i + 2) * size);
        store_four(u + i, SHUFFLE(low, high, 0, 2, 4, 6));
        store_four(v + i, SHUFFLE(low, high, 1, 3, 5, 7));
    }
    copy_words(u + i, 4, from + i * size, size, count - i);
    copy_words(v + i, 4, from + i * size + 4, size, count - i);
}

/* Asks for a batch's part of an array, so that it arrives while the kernels work. */
static void prefetch_words(const void *array, size_t first, size_t stride, size_t count) {
    for (size_t at = 0; array && at < count * stride; at += MAX(stride, CACHE_LINE))
        __builtin_prefetch((const char *)array + first * stride + at);
}

/* The kernels want aligned, padded arrays, so the caller's pass through these. */
static void run_batches(const fetch_plan *plan, const weft_fetch_arrays *arrays,
                        const void *const *sources) {
    _Alignas(64) uint32_t inputs[FETCH_OPERAND_COUNT][BATCH_LANES], outputs[4][BATCH_LANES];
    const uint32_t *operands[FETCH_OPERAND_COUNT];
    uint32_t *results[4];
    for (uint32_t i = 0; i < FETCH_OPERAND_COUNT; i++)
        operands[i] = sources[i] ? inputs[i] : NULL;
    for (uint32_t c = 0; c < 4; c++)
        results[c] = arrays->result[c] ? outputs[c] : NULL;
    size_t in_stride = arrays->operand_stride ? arrays->operand_stride : 4;
    size_t out_stride = arrays->result_stride ? arrays->result_stride : 4;
    bool interleaves = is_interleaved(arrays);
    bool has_pairs = in_stride == 8 && sources[FETCH_X] &&
                     (uintptr_t)sources[FETCH_X + 1] == (uintptr_t)sources[FETCH_X] + 4;

    for (size_t first = 0; first < arrays->count; first += BATCH_LANES) {
        size_t count = MIN(arrays->count - first, BATCH_LANES);
        if (has_pairs)
            split_pairs(inputs[FETCH_X], inputs[FETCH_X + 1],
                        (const char *)sources[FETCH_X] + first * in_stride, count);
        for (uint32_t i = 0; i < FETCH_OPERAND_COUNT; i++) {
            if (!sources[i])
                continue;
            if (!has_pairs || (i != FETCH_X && i != FETCH_X + 1))
                copy_words(inputs[i], 4, (const char *)sources[i] + first * in_stride, in_stride,
                           count);
            memset(inputs[i] + count, 0, 4 * (round_up(count, LANE_PADDING) - count));
        }
        size_t next = first + count;
        prefetch_words(sources[0], next, in_stride, MIN(arrays->count - next, BATCH_LANES));
        prefetch_words(arrays->result[0], first, out_stride, count);
        weft_fetch_run(plan, &(fetch_lanes){(uint32_t)count, NULL, operands, results});
        if (interleaves)
            interleave((char *)arrays->result[0] + first * out_stride, outputs, count);
        for (uint32_t c = 0; c < 4 && !interleaves; c++)
            if (results[c])
                copy_words((char *)arrays->result[c] + first * out_stride, out_stride, outputs[c],
                           4, count);
    }
}

weft_status weft_fetch_batch(const weft_fetch_desc *desc, const weft_fetch_arrays *arrays,
                             weft_error *error) {
    WEFT_TRY(check_desc(desc, error));
    if (!arrays)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a batch of fetches needs its arrays");
    WEFT_CHECK_RESERVED(arrays, "weft_fetch_arrays", error);
    WEFT_TRY(view_prepare_for(desc->op, desc->view, error));
    const void *operands[FETCH_OPERAND_COUNT];
    fetch_group group = group_of_one(desc, arrays, list_operands(desc->op, arrays, operands));
    member_plan member;
    fetch_plan plan = {.members = &member};
    weft_fetch_plan_into(
        desc->view ? desc->view->texture->context->settings.isa : WEFT_ISA_PORTABLE, &group, &plan);
    if (plan.uses_quads && arrays->count % 4)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "without derivatives, %s takes whole quads of four fetches: supply ddx "
                         "and ddy, or use sample_l",
                         weft_fetch_op_name(desc->op));
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    run_batches(&plan, arrays, operands);
    weft_float_mode_leave(mode);
    return WEFT_OK;
}

weft_status weft_fetch(const weft_fetch_desc *desc, const weft_fetch_input *input,
                       weft_vec4 *result, weft_error *error) {
    WEFT_TRY(check_input(input, result, error));
    weft_fetch_arrays arrays = {.count = 1,
                                .scalar = &input->lod,
                                .offset = {&input->offset[0], &input->offset[1]},
                                .min_lod = &input->min_lod};
    for (uint32_t c = 0; c < 4; c++) {
        arrays.address[c] = &input->address.u[c];
        arrays.result[c] = &result->u[c];
    }
    for (uint32_t axis = 0; axis < 3; axis++) {
        arrays.ddx[axis] = &input->ddx[axis];
        arrays.ddy[axis] = &input->ddy[axis];
    }
    return weft_fetch_batch(desc, &arrays, error);
}

typedef struct listener {
    weft_fetch_step_fn *on_step;
    void *user;
    float_mode mode;
} listener;

/* The callback runs in its own floating-point mode. */
static void tell_listener(void *user, const weft_fetch_step *step) {
    listener *caller = user;
    weft_float_mode_leave(caller->mode);
    caller->on_step(caller->user, step);
    caller->mode = weft_float_mode_enter(DENORMALS_FLUSH);
}

weft_status weft_fetch_trace(const weft_fetch_desc *desc, const weft_fetch_input *input,
                             weft_fetch_step_fn *on_step, void *user, weft_vec4 *result,
                             weft_error *error) {
    WEFT_TRY(check_desc(desc, error));
    WEFT_TRY(check_input(input, result, error));
    WEFT_TRY(view_prepare_for(desc->op, desc->view, error));
    listener caller = {on_step, user, weft_float_mode_enter(DENORMALS_FLUSH)};
    fetch_state state;
    weft_fetch_state(desc, &state);
    *result = weft_reference_fetch(&state, input, on_step ? tell_listener : NULL, &caller);
    weft_float_mode_leave(caller.mode);
    return WEFT_OK;
}

static uint32_t operand_at(const fetch_lanes *lanes, uint32_t operand, uint32_t lane) {
    return lanes->operands[operand] ? lanes->operands[operand][lane] : 0;
}

void weft_fetch_of_lane(const fetch_group *group, const fetch_lanes *lanes, uint32_t member,
                        uint32_t lane, weft_fetch_desc *desc, weft_fetch_input *input) {
    *desc = weft_fetch_member_desc(group, member);
    *input = (weft_fetch_input){.sample = operand_at(lanes, FETCH_SCALAR, lane),
                                .min_lod = bits_float(operand_at(lanes, FETCH_MIN_LOD, lane))};
    for (uint32_t c = 0; c < 4; c++)
        input->address.u[c] = operand_at(lanes, FETCH_X + c, lane);
    if (takes_offsets(group->op)) {
        input->offset[0] = (int32_t)operand_at(lanes, FETCH_OFFSET_U, lane);
        input->offset[1] = (int32_t)operand_at(lanes, FETCH_OFFSET_V, lane);
        return;
    }
    uint32_t corner = lane & ~3u;
    for (uint32_t axis = 0; axis < 3; axis++) {
        /* Coarse derivatives: the quad's top row and left column (R3). */
        if (weft_fetch_group_uses_quads(group)) {
            float origin = bits_float(operand_at(lanes, axis, corner));
            input->ddx[axis] = bits_float(operand_at(lanes, axis, corner + 1)) - origin;
            input->ddy[axis] = bits_float(operand_at(lanes, axis, corner + 2)) - origin;
        } else {
            input->ddx[axis] = bits_float(operand_at(lanes, FETCH_DDX + axis, lane));
            input->ddy[axis] = bits_float(operand_at(lanes, FETCH_DDY + axis, lane));
        }
    }
}
