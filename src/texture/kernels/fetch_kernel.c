/* Cuts a batch into packets and hands each to its instruction; answers the queries itself. */
#include "texture/kernels/kernels.h"

static void run_resinfo(const packet *work, const member_plan *member) {
    const address_rules *rules = &member->state.rules;
    for (uint32_t i = 0; i < member->same_rules; i++)
        for (uint32_t c = 0; c < 4; c++) {
            uint32_t *result = result_lanes(work, &member[i], c);
            uint32_t slices = rules->is_array && c == rules->axes ? last_array_index(rules) + 1 : 0;
            FOR_EACH_VECTOR (v, result ? work->vectors : 0) {
                vu mip = vector_at(work->operands[FETCH_SCALAR], v);
                vu mips = vu_splat(rules->grid.mips);
                vu size = c < rules->axes ? vu_mip_size(rules->grid.size[c], vu_min(mip, mips))
                                          : vu_splat(slices);
                set_vector(result, v,
                           c == 3 ? mips : vu_select(vu_lt(mip, mips), size, vu_splat(0)));
            }
        }
}

static void run_samplepos(const packet *work, const member_plan *member) {
    uint32_t positions[4][WEFT_MAX_SAMPLES] = {0}, count = member->state.rules.grid.samples;
    for (uint32_t sample = 0; sample < count; sample++) {
        int8_t position[2];
        weft_sample_position(count, sample, position);
        for (uint32_t c = 0; c < 2; c++)
            positions[c][sample] = float_bits(position[c] / 16.0f);
    }
    for (uint32_t i = 0; i < member->same_rules; i++)
        for (uint32_t c = 0; c < 4; c++) {
            uint32_t *result = result_lanes(work, &member[i], c);
            FOR_EACH_VECTOR (v, result ? work->vectors : 0) {
                vu sample = vector_at(work->operands[FETCH_SCALAR], v);
                vu position = vu_lookup_16(positions[c], sample % WEFT_MAX_SAMPLES);
                set_vector(result, v,
                           vu_select(vu_lt(sample, vu_splat(count)), position, vu_splat(0)));
            }
        }
}

static void fill_constants(const packet *work, const member_plan *member) {
    for (uint32_t left = member->wanted & ~member->computed; left; left &= left - 1) {
        uint32_t c = (uint32_t)__builtin_ctz(left);
        uint32_t *result = work->results[member->first_result + c] + work->first_lane;
        FOR_EACH_VECTOR (v, work->vectors)
            set_vector(result, v, vu_splat(member->state.constant.u[c]));
    }
}

static vector_set active_vectors(const fetch_lanes *lanes, uint32_t first_lane) {
    uint32_t count = (uint32_t)divide_up(MIN(lanes->count - first_lane, PACKET_LANES), SIMD_WIDTH);
    vu in_all = vu_splat(UINT32_MAX);
    for (uint32_t v = 0; v < count && lanes->active; v++)
        in_all &= vector_at(lanes->active + first_lane, v);
    if (!lanes->active || vmask_any(vmask_from_vu(in_all)))
        return ALL_VECTORS >> (PACKET_VECTORS - count);
    vector_set vectors = 0;
    for (uint32_t v = 0; v < count; v++)
        vectors |= (uint32_t)vmask_any(vmask_from_vu(vector_at(lanes->active + first_lane, v)))
                   << v;
    return vectors;
}

#define FOR_EACH_OPERAND(i, given) FOR_EACH_VECTOR (i, given)

/* Whether every lane makes the same fetch, as when the coordinates belong to the primitive. */
ALWAYS_INLINE bool has_one_fetch(const packet *work, uint32_t given) {
    const uint32_t *xs = work->operands[FETCH_X] + first_vector(work->vectors) * SIMD_WIDTH;
    if (xs[0] != xs[3])
        return false;
    uint32_t value;
    FOR_EACH_OPERAND (i, given)
        if (!is_uniform(work->operands[i], work->vectors, &value))
            return false;
    return true;
}

ALWAYS_INLINE void run_packet(const fetch_plan *plan, uint32_t given, packet *work) {
    static fetch_fn *const kinds[] = {[KIND_SAMPLE] = weft_run_sample,
                                      [KIND_GATHER] = weft_run_sample,
                                      [KIND_LOD] = weft_run_lod,
                                      [KIND_LOAD] = weft_run_sample,
                                      [KIND_LOAD_WORDS] = weft_run_load_words,
                                      [KIND_RESINFO] = run_resinfo,
                                      [KIND_SAMPLEPOS] = run_samplepos};
    const member_plan *const members = plan->members, *const end = members + plan->member_count;
    const vector_set vectors = work->vectors;
    for (const member_plan *member = members; member < end; member++)
        fill_constants(work, member);
    bool repeats = has_one_fetch(work, given) && take_path(work->profile, PATH_ONE_FETCH, vectors);
    if (repeats)
        work->vectors &= -vectors;
    for (const member_plan *member = members; member < end; member += member->same_rules)
        if (member->state.rules.kind != KIND_CONSTANT)
            kinds[member->state.rules.kind](work, member);
    for (const member_plan *member = members; member < end && repeats; member++)
        repeat_first_vector(work, member, vectors);
}

void SIMD_NAME(weft_fetch_kernel)(const fetch_plan *plan, const fetch_lanes *lanes) {
    static _Alignas(64) const uint32_t zeros[PACKET_LANES] = {0};
    packet work;
    work.uses_quads = plan->uses_quads;
    work.has_min_lod = lanes->operands[FETCH_MIN_LOD];
    work.results = lanes->results;
    work.profile = lanes->profile;
    uint32_t given = 0;
    for (uint32_t i = 0; i < FETCH_OPERAND_COUNT; i++) {
        given |= (uint32_t)(lanes->operands[i] != NULL) << i;
        work.operands[i] = zeros;
    }
    for (work.first_lane = 0; work.first_lane < lanes->count; work.first_lane += PACKET_LANES) {
        work.vectors = active_vectors(lanes, work.first_lane);
        FOR_EACH_OPERAND (i, given)
            work.operands[i] = lanes->operands[i] + work.first_lane;
        if (work.vectors)
            run_packet(plan, given, &work);
    }
}
