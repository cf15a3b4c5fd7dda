/* Raw and structured memory, in g# and u#, and the counters of u#. Lanes act in order, so where
 * two store to the same address the later one wins. */
#include "exec/services/atomics.h"
#include "exec/services/lanes.h"
#include "simd/lookup.h"
#include "texture/view.h"

/* Raw memory is one element. Nothing else can see how g# is laid out, so there each word of a
 * structure has an array of its own, and neighbouring threads read and write whole vectors. */
typedef struct word_memory {
    uint32_t *data;
    uint32_t elements, words; /* in each element */
    bool is_shared;
    uint32_t group_words; /* from one group's shared memory to the next */
} word_memory;

/* Where a vector of lanes points. */
typedef struct word_address {
    vu index; /* of the first word */
    vu room;  /* words from there to the end of the element; 0 in lanes that do not take part */
} word_address;

ALWAYS_INLINE word_memory shared_memory(const service_call *call) {
    return (word_memory){(uint32_t *)(void *)call->shared + call->call->slot,
                         call->call->shared.elements, call->call->shared.element_words, true,
                         call->shared_size / 4};
}

/* Has no elements unless a buffer of whole words is bound. */
ALWAYS_INLINE word_memory uav_memory(const service_call *call) {
    const weft_view *view = call->bound->view;
    if (!view || view->desc.shape != WEFT_SHAPE_BUFFER)
        return (word_memory){0};
    uint32_t size = view->texel_bytes;
    if (size % 4)
        return (word_memory){0};
    weft_surface surface = weft_view_surface(view, 0);
    if (!call->arguments[ARGUMENT_ELEMENT])
        return (word_memory){surface.data, 1, surface.width * (size / 4)};
    return (word_memory){surface.data, surface.width, size / 4};
}

/* A local copy of the call's fields, which the compiler need not reload after each store. */
typedef struct word_lanes {
    const uint32_t *elements, *offsets, *active;
    uint32_t count;
    float groups_per_lane; /* 0 if the batch holds one group */
} word_lanes;

ALWAYS_INLINE word_lanes lanes_of(const service_call *call) {
    bool has_groups = call->group_size && call->count > call->group_size;
    return (word_lanes){call->arguments[ARGUMENT_ELEMENT], call->arguments[ARGUMENT_OFFSET],
                        call->active, call->count, has_groups ? 1 / (float)call->group_size : 0};
}

ALWAYS_INLINE word_address locate(const word_lanes *lanes, const word_memory *memory, uint32_t at) {
    vu element = lanes->elements ? vu_load(lanes->elements + at) : vu_splat(0);
    vu word = vu_min(vu_load(lanes->offsets + at) >> 2, vu_splat(memory->words));
    vmask takes_part = vmask_and(lanes_active(lanes->active, lanes->count, at),
                                 vu_lt(element, vu_splat(memory->elements)));
    word_address address = {memory->is_shared ? element + word * memory->elements
                                              : element * memory->words + word,
                            vu_select(takes_part, memory->words - word, vu_splat(0))};
    if (memory->is_shared && lanes->groups_per_lane > 0) {
        /* The lane's group is lane / group_size. Adding 0.5 keeps the reciprocal's rounding error
         * from carrying the product across a whole number. */
        vf lane = vf_from_int((vi)(vu_lane_numbers() + at)) + 0.5f;
        address.index += (vu)vi_truncate(lane * lanes->groups_per_lane) * memory->group_words;
    }
    return address;
}

/* The lanes that may reach component `c`. */
ALWAYS_INLINE uint32_t lanes_with_room(word_address address, uint32_t c) {
    return vmask_bits(vu_lt(vu_splat(c), address.room));
}

/* How a vector's addresses lie. It is SCATTERED unless every lane has room for every component. */
typedef enum pattern { SCATTERED, CONSECUTIVE, CONSECUTIVE_IN_FOURS, UNIFORM } pattern;

ALWAYS_INLINE pattern pattern_of(word_address address, uint32_t last_component) {
    if (lanes_with_room(address, last_component) != ALL_LANES)
        return SCATTERED;
    vu index = address.index;
    if (vmask_all(vu_eq(index, vu_lane_numbers() + index[0])))
        return CONSECUTIVE;
    vu in_fours = vu_shuffle_quads(index, vu_splat(0)) + (vu_lane_numbers() & 3);
    if (vmask_all(vu_eq(index, in_fours)))
        return CONSECUTIVE_IN_FOURS;
    return vmask_all(vu_eq(index, vu_splat(index[0]))) ? UNIFORM : SCATTERED;
}

ALWAYS_INLINE uint32_t *component_data(const word_memory *memory, uint32_t c) {
    return memory->data + (memory->is_shared ? c * memory->elements : c);
}

ALWAYS_INLINE void load_words(uint32_t *to, const word_memory *memory, word_address address,
                              pattern kind, uint32_t c) {
    const uint32_t *data = component_data(memory, c);
    if (kind == CONSECUTIVE) {
        vu_store(to, vu_load(data + address.index[0]));
    } else if (kind == CONSECUTIVE_IN_FOURS) {
        UNROLLED_FOR (uint32_t lane = 0; lane < SIMD_WIDTH; lane += 4)
            memcpy(to + lane, data + address.index[lane], 4 * sizeof *to);
    } else if (kind == UNIFORM) {
        vu_store(to, vu_splat(data[address.index[0]]));
    } else {
        uint32_t indices[SIMD_WIDTH];
        vu_store(indices, address.index);
        vu_store(to, vu_splat(0));
        FOR_EACH_LANE (lane, lanes_with_room(address, c))
            to[lane] = data[indices[lane]];
    }
}

ALWAYS_INLINE void store_words(const uint32_t *from, const word_memory *memory,
                               word_address address, pattern kind, uint32_t c) {
    uint32_t *data = component_data(memory, c);
    if (kind == CONSECUTIVE) {
        vu_store(data + address.index[0], vu_load(from));
    } else if (kind == CONSECUTIVE_IN_FOURS) {
        UNROLLED_FOR (uint32_t lane = 0; lane < SIMD_WIDTH; lane += 4)
            memcpy(data + address.index[lane], from + lane, 4 * sizeof *from);
    } else {
        uint32_t indices[SIMD_WIDTH];
        vu_store(indices, address.index);
        FOR_EACH_LANE (lane, lanes_with_room(address, c))
            data[indices[lane]] = from[lane];
    }
}

void SIMD_NAME(weft_serve_shared_load)(const service_call *call) {
    word_memory memory = shared_memory(call);
    word_lanes lanes = lanes_of(call);
    uint32_t *results[4], last = 0;
    for (uint32_t c = 0; c < 4; c++) {
        results[c] = call->results[c];
        last = results[c] ? c : last;
    }
    for (uint32_t at = 0; at < lanes.count; at += SIMD_WIDTH) {
        word_address address = locate(&lanes, &memory, at);
        pattern kind = pattern_of(address, last);
        UNROLLED_FOR (uint32_t c = 0; c < 4; c++)
            if (results[c])
                load_words(results[c] + at, &memory, address, kind, c);
    }
}

/* The values are x, xy, xyz or xyzw. */
ALWAYS_INLINE void store(const service_call *call, word_memory memory) {
    word_lanes lanes = lanes_of(call);
    const uint32_t *const *values = call->arguments + ARGUMENT_VALUE;
    uint32_t count = 1;
    while (count < 4 && values[count])
        count++;
    for (uint32_t at = 0; at < lanes.count; at += SIMD_WIDTH) {
        word_address address = locate(&lanes, &memory, at);
        if (!lanes_with_room(address, 0))
            continue;
        pattern kind = pattern_of(address, count - 1);
        for (uint32_t c = 0; c < count; c++)
            store_words(values[c] + at, &memory, address, kind, c);
    }
}

void SIMD_NAME(weft_serve_shared_store)(const service_call *call) {
    store(call, shared_memory(call));
}

void SIMD_NAME(weft_serve_uav_store)(const service_call *call) {
    store(call, uav_memory(call));
}

ALWAYS_INLINE void update(const service_call *call, word_memory memory) {
    word_lanes lanes = lanes_of(call);
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH) {
        word_address address = locate(&lanes, &memory, at);
        uint32_t old[SIMD_WIDTH] = {0}, old_high[SIMD_WIDTH] = {0};
        FOR_EACH_LANE (lane, lanes_with_room(address, is_wide_atomic(call))) {
            uint32_t *word = memory.data + address.index[lane];
            if (is_wide_atomic(call)) {
                uint64_t both = update_wide(call, at + lane, word, !memory.is_shared);
                old[lane] = (uint32_t)both;
                old_high[lane] = (uint32_t)(both >> 32);
            } else if (!memory.is_shared) {
                old[lane] = update_atomically(call, at + lane, word);
            } else {
                old[lane] = *word;
                *word = (uint32_t)atomic_result(call, at + lane, *word);
            }
        }
        give_result(call, 0, at, vu_load(old));
        give_result(call, 1, at, vu_load(old_high));
    }
}

/* A group's memory belongs to one batch, and so to one worker. */
void SIMD_NAME(weft_serve_shared_atomic)(const service_call *call) {
    update(call, shared_memory(call));
}

void SIMD_NAME(weft_serve_uav_atomic)(const service_call *call) {
    update(call, uav_memory(call));
}

/* One atomic add reserves the elements of the whole batch. */
void SIMD_NAME(weft_serve_counter)(const service_call *call) {
    uint32_t *counter = call->bound->counter;
    bool is_consuming = call->call->op == COUNTER_CONSUME;
    uint32_t lane_count = 0, next = 0;
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH)
        lane_count += (uint32_t)__builtin_popcount(vmask_bits(active_at(call, at)));
    if (counter)
        next =
            __atomic_fetch_add(counter, is_consuming ? -lane_count : lane_count, __ATOMIC_SEQ_CST);
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH) {
        uint32_t taken[SIMD_WIDTH] = {0};
        FOR_EACH_LANE (lane, counter ? vmask_bits(active_at(call, at)) : 0)
            taken[lane] = is_consuming ? --next : next++;
        give_result(call, 0, at, vu_load(taken));
    }
}
