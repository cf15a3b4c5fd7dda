/* The instructions that read texels, as loops over mips and anisotropic probes. */
#include "texture/kernels/kernels.h"

/* The working state of one packet, for members with the same rules. */
typedef struct sampling {
    const packet *work;
    const member_plan *members; /* as many as the first's same_rules */
    destination out[MAX_FETCH_GROUP];
    packet_coords coords;
    footprint_layers taps;
    vf weights[PACKET_VECTORS];
    vu probe_position[2][PACKET_VECTORS];
} sampling;

/* Such a comparison is filtered once, into its first wanted result, and copied to the others. */
static bool filters_comparison(const member_plan *member) {
    return member->state.compare && member->state.rules.kind == KIND_SAMPLE && member->computed;
}

static void repeat_comparison(const packet *work, const member_plan *member,
                              const uint32_t *first) {
    for (uint32_t c = 1; c < 4; c++) {
        uint32_t *result = result_lanes(work, member, c);
        FOR_EACH_VECTOR (v, result && result != first ? work->vectors : 0)
            set_vector(result, v, vector_at(first, v));
    }
}

/* The two layers are mixed with each other before they are mixed into the result. */
static void filter_volume(const member_plan *member, const footprint_layers *taps,
                          vector_set vectors, const vf *weights, const destination *out) {
    vu scratch[4][PACKET_VECTORS];
    destination both = *out;
    for (uint32_t c = 0; c < 4 && weights; c++)
        both.channels[c] = out->channels[c] ? (uint32_t *)scratch[c] : NULL;
    weft_filter(member, &taps->near, vectors, NULL, &both);
    weft_filter(member, &taps->far, vectors, taps->far_weight, &both);
    if (weights)
        weft_mix_into(member->state.reduction, &both, vectors, weights, out);
}

ALWAYS_INLINE void filter_member(const sampling *s, uint32_t i, vector_set vectors,
                                 const vf *weights) {
    const member_plan *member = &s->members[i];
    const address_rules *rules = &member->state.rules;
    if (rules->kind == KIND_GATHER)
        weft_gather_taps(&member->state, &s->taps.near, vectors, &s->out[i]);
    else if (rules->axes == 3 && has_four_taps(rules))
        filter_volume(member, &s->taps, vectors, weights, &s->out[i]);
    else
        weft_filter(member, &s->taps.near, vectors, weights, &s->out[i]);
}

/* Gives the `vectors` that it could do. */
static vector_set filter_blur(const sampling *s, vector_set vectors, uint32_t mip) {
    const member_plan *first = s->members;
    size_t pitch = mip_size(first->state.rules.grid.size[0], mip);
    if (!first->filters_depths)
        return weft_filter_blur(first, &s->taps.near, pitch, s->out);
    weft_filter_comparison_blur(first, &s->taps.near, vectors, pitch, s->out);
    return vectors;
}

/* Serves every member from one set of addresses, and gives the vectors for which that worked. */
static vector_set run_shared_probe(sampling *s, const mip_probe *probe) {
    const member_plan *first = s->members;
    uint32_t mip;
    vector_set inside = weft_address_shared(first, &s->coords, probe, &s->taps, &mip);
    vector_set left = inside;
    fetch_profile *profile = s->work->profile;
    if (inside && first->blur_components && !probe->weights && path_is_enabled(profile, PATH_BLUR))
        left &= ~count_path(profile, PATH_BLUR, filter_blur(s, inside, mip));
    for (uint32_t i = 0; i < first->same_rules && left; i++) {
        ptrdiff_t shift = 0;
        for (uint32_t axis = 3; axis-- > 0;)
            shift = shift * mip_size(first->state.rules.grid.size[axis], mip) +
                    offset_from_least(first, &first[i], axis);
        s->taps.near.shift = s->taps.far.shift = shift;
        filter_member(s, i, left, probe->weights);
    }
    return count_path(profile, PATH_SHARED, inside);
}

static void fill_outside(const fetch_state *state, vector_set vectors, const destination *out) {
    for (uint32_t c = 0; c < 4; c++) {
        const vu value = vu_splat(state->constant.u[c]);
        FOR_EACH_VECTOR (v, out->channels[c] ? vectors : 0)
            set_vector(out->channels[c], v, value);
    }
}

/* Addresses and filters one probe for every member. It may clear bits of `probe->vectors`. */
static void run_probe(sampling *s, mip_probe *probe) {
    const member_plan *members = s->members;
    if (members->same_offset < members->same_rules &&
        path_is_enabled(s->work->profile, PATH_SHARED))
        probe->vectors &= ~run_shared_probe(s, probe);
    for (uint32_t i = 0; i < members->same_rules && probe->vectors;) {
        const fetch_state *state = &members[i].state;
        vector_set others =
            probe->vectors & ~weft_address_inside(&members[i], &s->coords, probe, &s->taps);
        vector_set outside = s->taps.near.outside;
        if (others & ~outside)
            weft_address_edges(state, s->work, &s->coords, probe, others & ~outside, &s->taps);
        for (uint32_t next = i + members[i].same_offset; i < next; i++) {
            if (outside)
                fill_outside(&members[i].state, outside, &s->out[i]);
            if (probe->vectors & ~outside)
                filter_member(s, i, probe->vectors & ~outside, probe->weights);
        }
    }
}

/* Runs each probe in turn, while any lane has one left; the others' weights are zero. */
static void run_anisotropic_probes(sampling *s, mip_probe *probe) {
    const packet_coords *coords = &s->coords;
    probe->weights = probe->is_second_mip ? s->weights : NULL;
    for (uint32_t count = 0; probe->vectors; count++) {
        vu unfinished = vu_splat(0);
        vf number = vf_splat((float)count);
        FOR_EACH_VECTOR (v, probe->vectors) {
            vf probes = (vf)coords->lod[LOD_PROBES][v], weight = 1 / (number + 1);
            vf along = number - 0.5f * (probes - 1);
            UNROLLED_FOR (uint32_t i = 0; i < 2; i++) {
                s->probe_position[i][v] = (vu)((vf)vector_at(coords->position[i], v) +
                                               along * (vf)coords->lod[LOD_SPACING_U + i][v]);
            }
            if (probe->is_second_mip) {
                vf mip_weight = coords->mip_weight[v];
                weight = mip_weight / (probes * (1 - mip_weight) + (number + 1) * mip_weight);
            }
            s->weights[v] = vf_select(vf_lt(number, probes), weight, vf_splat(0));
            unfinished = vote_for_vector(unfinished, vf_lt(number + 1, probes), v);
        }
        for (uint32_t i = 0; i < 2; i++)
            probe->position[i] = (const uint32_t *)s->probe_position[i];
        run_probe(s, probe);
        probe->weights = s->weights;
        probe->vectors = voted_vectors(unfinished);
    }
}

ALWAYS_INLINE void run_mip(sampling *s, vector_set vectors, bool is_second) {
    const uint32_t *const *position = s->coords.position;
    mip_probe probe = {vectors,
                       is_second,
                       {position[0], position[1], position[2]},
                       is_second ? s->coords.mip_weight : NULL};
    if (s->members->state.rules.max_anisotropy > 1)
        run_anisotropic_probes(s, &probe);
    else if (vectors)
        run_probe(s, &probe);
}

/* Takes the located `vectors` through the stages. */
static void run_stages(sampling *s, vector_set vectors) {
    const packet *work = s->work;
    const member_plan *member = s->members;
    s->taps.near.profile = s->taps.far.profile = work->profile;
    s->taps.near.row_pitch = s->taps.far.row_pitch = 0;
    for (uint32_t i = 0; i < member->same_rules; i++) {
        destination *out = &s->out[i];
        find_destination(work, &member[i], out);
        if (filters_comparison(&member[i]))
            *out =
                (destination){{out->channels[__builtin_ctz(member[i].computed)]}, out->references};
    }
    run_mip(s, vectors, false);
    run_mip(s, vectors & s->coords.blended, true);
    for (uint32_t i = 0; i < member->same_rules; i++)
        if (filters_comparison(&member[i]))
            repeat_comparison(work, &member[i], s->out[i].channels[0]);
}

/* Whether every tap of every lane is one and the same texel, as in a placeholder texture. Mixing
 * that with itself changes nothing, unless it is a denormal. */
ALWAYS_INLINE bool reads_one_texel(const member_plan *first, const packet_coords *coords) {
    const address_rules *rules = &first->state.rules;
    if (coords->mip == ANY_MIP || coords->blended || coords->common_plane == ANY_PLANE ||
        rules->kind != KIND_SAMPLE || rules->is_cube)
        return false;
    for (uint32_t axis = 0; axis < rules->axes; axis++)
        if (rules->grid.size[axis] >> coords->mip > 1 || rules->modes[axis] == WEFT_ADDRESS_BORDER)
            return false;
    for (const member_plan *member = first; member < first + first->same_rules; member++)
        if (member->texel_class >= CLASS_FLOAT_4)
            return false;
    return true;
}

/* Locates the packet. Gives the vectors that are left for the stages, once plain RGBA8 has taken
 * its own ways round them. */
ALWAYS_INLINE vector_set locate(const packet *work, const member_plan *member,
                                packet_coords *coords) {
    const address_rules *rules = &member->state.rules;
    vector_set left = work->vectors;
    if (rules->kind == KIND_LOAD)
        weft_locate_loads(rules, work, coords);
#if HAS_ROWS
    else if (member->are_bytes && path_is_enabled(work->profile, PATH_UPRIGHT))
        left &= ~weft_sample_upright(work, member, coords);
#endif
    else
        weft_locate(rules, work, coords);
#if HAS_WINDOWS
    if (member->are_bytes && __builtin_popcount(left) >= FEWEST_WINDOWS &&
        !reads_one_texel(member, coords) && path_is_enabled(work->profile, PATH_TURNED))
        left &= ~weft_sample_turned(work, member, coords, left);
#endif
    return left;
}

void weft_run_sample(const packet *work, const member_plan *member) {
    sampling s;
    s.work = work;
    s.members = member;
    const vector_set left = locate(work, member, &s.coords);
    if (left) {
        bool repeats =
            reads_one_texel(member, &s.coords) && take_path(work->profile, PATH_ONE_TEXEL, left);
        run_stages(&s, repeats ? left & -left : left);
        for (uint32_t i = 0; i < member->same_rules && repeats; i++)
            repeat_first_vector(work, &member[i], left);
    }
    bool is_clamped = work->has_min_lod && member->state.rules.kind == KIND_SAMPLE;
    for (uint32_t i = 0; i < member->same_rules && is_clamped; i++)
        weft_exclude_clamped(work, &member[i]);
}

void weft_run_lod(const packet *work, const member_plan *member) {
    packet_coords coords;
    weft_locate(&member->state.rules, work, &coords);
    for (uint32_t i = 0; i < member->same_rules; i++)
        for (uint32_t c = 0; c < 4; c++) {
            uint32_t *result = result_lanes(work, &member[i], c);
            FOR_EACH_VECTOR (v, result ? work->vectors : 0)
                set_vector(result, v, c <= LOD_BIASED ? coords.lod[c][v] : vu_splat(0));
        }
}
