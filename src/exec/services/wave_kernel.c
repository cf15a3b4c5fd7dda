/* Wave operations. A wave's size is the shader's, whatever the processor's vectors are. */
#include <math.h>

#include "exec/services/wide.h"
#include "simd/simd.h"

enum { MAX_WAVE_SIZE = 128 };

typedef struct wave {
    const service_call *call;
    uint32_t first, lanes; /* in the batch */
    uint32_t member_count;
    uint8_t members[MAX_WAVE_SIZE];
} wave;

static bool is_active(const wave *w, uint32_t lane) {
    return lane < w->lanes && (!w->call->active || w->call->active[w->first + lane]);
}

static uint64_t value_at(const wave *w, uint32_t lane) {
    return wide_argument(w->call, 0, 1, w->first + lane);
}

static void find_members(wave *w, const uint32_t *counts) {
    w->member_count = 0;
    for (uint32_t lane = 0; lane < w->lanes; lane++) {
        w->members[w->member_count] = (uint8_t)lane;
        w->member_count += is_active(w, lane) && (!counts || counts[w->first + lane]);
    }
}

/* A minimum or maximum passes over NaN. Floats are exact as doubles, and rounding their sum or
 * product twice gives the same as once. */
static double combine_reals(wave_combiner combiner, double x, double y) {
    if (combiner == WAVE_FADD || combiner == WAVE_FMUL)
        return combiner == WAVE_FADD ? x + y : x * y;
    return isnan(x) || (combiner == WAVE_FMIN ? y < x : y > x) ? y : x;
}

static uint64_t combine(const service_call *call, uint64_t x, uint64_t y) {
    wave_combiner combiner = call->call->wave.combiner;
    switch (combiner) {
    case WAVE_AND:
        return x & y;
    case WAVE_OR:
        return x | y;
    case WAVE_XOR:
        return x ^ y;
    case WAVE_IADD:
        return x + y;
    case WAVE_IMUL:
        return x * y;
    case WAVE_IMIN:
    case WAVE_IMAX:
        return ((int64_t)x < (int64_t)y) == (combiner == WAVE_IMIN) ? x : y;
    case WAVE_UMIN:
    case WAVE_UMAX:
        return (x < y) == (combiner == WAVE_UMIN) ? x : y;
    default:
        if (call->arguments[1])
            return double_bits(combine_reals(combiner, bits_double(x), bits_double(y)));
        return float_bits(
            flush_denormal((float)combine_reals(combiner, flush_denormal(bits_float((uint32_t)x)),
                                                flush_denormal(bits_float((uint32_t)y)))));
    }
}

/* What a prefix of no lanes comes to. */
static uint64_t identity(const service_call *call) {
    wave_combiner combiner = call->call->wave.combiner;
    if (combiner == WAVE_FMUL)
        return call->arguments[1] ? double_bits(1) : float_bits(1);
    return combiner == WAVE_AND ? UINT64_MAX : combiner == WAVE_IMUL;
}

/* Inactive lanes get zero, which no batching can change. */
static void give(const wave *w, uint32_t result, uint32_t lane, uint64_t value) {
    give_wide(w->call, result, w->first + lane, is_active(w, lane) ? value : 0);
}

static void serve_reduce(const wave *w) {
    uint64_t total = w->member_count ? value_at(w, w->members[0]) : 0;
    for (uint32_t i = 1; i < w->member_count; i++)
        total = combine(w->call, total, value_at(w, w->members[i]));
    for (uint32_t lane = 0; lane < w->lanes; lane++)
        give(w, 0, lane, total);
}

static void serve_prefix(const wave *w) {
    const uint32_t *const *mask = &w->call->arguments[WAVE_ARGUMENT_LANES];
    uint64_t total = identity(w->call);
    for (uint32_t lane = 0, next = 0; lane < w->lanes; lane++) {
        if (mask[0]) { /* Each lane has a mask of its own, and so starts again. */
            total = identity(w->call);
            next = 0;
        }
        for (uint32_t member; next < w->member_count && (member = w->members[next]) < lane; next++)
            if (!mask[0] || mask[member / 32][w->first + lane] >> member % 32 & 1)
                total = combine(w->call, total, value_at(w, member));
        give(w, 0, lane, total);
    }
}

static void serve_bits(const wave *w, bool matches) {
    uint64_t bits[2] = {0};
    for (uint32_t lane = 0; lane < w->lanes; lane++) {
        if (matches)
            bits[0] = bits[1] = 0;
        for (uint32_t i = 0; (matches || !lane) && i < w->member_count; i++) {
            uint64_t value = value_at(w, w->members[i]);
            bool is_set = matches ? value == value_at(w, lane) : value != 0;
            bits[w->members[i] / 64] |= (uint64_t)is_set << w->members[i] % 64;
        }
        give(w, 0, lane, bits[0]);
        give(w, 2, lane, bits[1]);
    }
}

static void serve_read(const wave *w) {
    const uint32_t *chosen = w->call->arguments[WAVE_ARGUMENT_LANES];
    for (uint32_t lane = 0; lane < w->lanes; lane++) {
        uint32_t from = chosen ? chosen[w->first + lane] : w->members[0];
        give(w, 0, lane, is_active(w, from) ? value_at(w, from) : 0);
    }
}

static void serve(wave *w) {
    wave_op op = w->call->call->op;
    if (op == WAVE_LANE_INDEX) {
        for (uint32_t lane = 0; lane < w->lanes; lane++)
            give_wide(w->call, 0, w->first + lane, lane);
        return;
    }
    find_members(w, w->call->arguments[WAVE_ARGUMENT_COUNTS]);
    if (!w->member_count)
        find_members(w, NULL);
    if (op == WAVE_BALLOT || op == WAVE_MATCH)
        serve_bits(w, op == WAVE_MATCH);
    else
        (op == WAVE_READ ? serve_read : op == WAVE_REDUCE ? serve_reduce : serve_prefix)(w);
}

void SIMD_NAME(weft_serve_wave)(const service_call *call) {
    const ir_wave *shape = &call->call->wave;
    wave w = {call};
    float_mode previous = weft_float_mode_enter(DENORMALS_KEEP);
    for (uint32_t group = 0; group < call->count; group += shape->group_size) {
        uint32_t end = MIN(group + shape->group_size, call->count);
        for (w.first = group; w.first < end; w.first += shape->size) {
            w.lanes = MIN(shape->size, end - w.first);
            serve(&w);
        }
    }
    weft_float_mode_leave(previous);
}
