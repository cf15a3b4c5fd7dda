/* The filter for any format and any rule: borders, cube corners, comparisons, minimum and maximum,
 * infinities and gathers. */
#include "texture/kernels/texels.h"

#define FOR_EACH_TAP(tap, count) UNROLLED_FOR (int tap = 0; tap < (count); tap++)

ALWAYS_INLINE vu srgb_byte(vu word, format_field field) {
    if (field.bits == 8)
        return unsigned_field(word, field);
    return (vu)vi_nearest(unorm_code(word, field) * (UINT8_MAX / (float)largest_code(field)));
}

/* `words` has the word that holds the channel, for each tap. */
ALWAYS_INLINE void decode(const fetch_state *state, const channel_rules *channel, const vu *words,
                          int tap_count, vf *values) {
    format_field field = channel->field;
    if (field.type == FIELD_UNORM) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = unorm_code(words[tap], field);
    } else if (field.bits == 32) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = (vf)words[tap];
    } else if (field.type == FIELD_FLOAT) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = small_float(words[tap], field);
    } else if (field.type == FIELD_SRGB) {
        UNROLLED_FOR (int tap = 0; tap < tap_count; tap += 2) {
            vu right = srgb_byte(words[MIN(tap + 1, tap_count - 1)], field);
            vf_lookup_pairs(&state->view->srgb, srgb_byte(words[tap], field) | right << 16,
                            &values[tap]);
        }
    } else if (has_extra_negative_step(field)) {
        FOR_EACH_TAP (tap, tap_count) {
            vf code = vf_from_int(signed_field(words[tap], field));
            values[tap] = vf_max(code * negative_code_scale(field), code);
        }
    } else if (field.type == FIELD_SNORM) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = snorm_code(words[tap], field);
    } else if (field.type == FIELD_UINT) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = (vf)unsigned_field(words[tap], field);
    } else if (field.type == FIELD_SINT) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = (vf)signed_field(words[tap], field);
    } else {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = (vf)vu_splat(channel->outside);
    }
}

ALWAYS_INLINE vf scale_channel(const channel_rules *channel, vf value) {
    return is_normalized(channel->field) ? scale_code(value, channel->scale) : value;
}

/* The reference unit's mix for minimum, maximum, integers and values that are not finite. */
static vf mix_special(reduction how, vf a, vf b, vf weight) {
    if (how == REDUCE_FIRST)
        return a;
    if (how != REDUCE_AVERAGE)
        return vf_select(vmask_or(vf_ne(a, a), how == REDUCE_MINIMUM ? vf_lt(b, a) : vf_lt(a, b)),
                         b, a);
    vf average = lerp(a, b, weight);
    return vf_select(vf_lt(vf_abs(average), vf_splat(__builtin_inff())), average,
                     vf_fma(weight, b, (1 - weight) * a));
}

ALWAYS_INLINE vf mix(reduction how, vf a, vf b, vf weight) {
    vf mixed = lerp(a, b, weight);
    if (__builtin_expect(how != REDUCE_AVERAGE || !all_finite(mixed), false))
        mixed = mix_special(how, a, b, weight);
    return vf_select(vf_ne(weight, vf_splat(0)), mixed, a);
}

ALWAYS_INLINE vf quantize_reference(const channel_rules *channel, vf reference) {
    vf code = reference_code(channel->field, reference);
    return channel->field.type == FIELD_UNORM ? scale_code(code, channel->scale) : code;
}

/* Makes each value into 1 or 0. Every comparison is <, <= or ==, with both sides or the
 * result negated. */
ALWAYS_INLINE void compare(weft_compare how, vf reference, int tap_count, vf *values) {
    bool is_greater = how == WEFT_COMPARE_GREATER || how == WEFT_COMPARE_GREATER_EQUAL;
    vu negation = vu_splat(is_greater ? FLOAT_SIGN : 0);
    vf a = (vf)((vu)reference ^ negation);
    vf if_true = vf_splat(how != WEFT_COMPARE_NEVER && how != WEFT_COMPARE_NOT_EQUAL);
    vf if_false = vf_splat(how == WEFT_COMPARE_ALWAYS || how == WEFT_COMPARE_NOT_EQUAL);
    if (how == WEFT_COMPARE_LESS_EQUAL || how == WEFT_COMPARE_GREATER_EQUAL) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = vf_select(vf_le(a, (vf)((vu)values[tap] ^ negation)), if_true, if_false);
    } else if (how == WEFT_COMPARE_LESS || how == WEFT_COMPARE_GREATER) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = vf_select(vf_lt(a, (vf)((vu)values[tap] ^ negation)), if_true, if_false);
    } else {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = vf_select(vf_eq(a, values[tap]), if_true, if_false);
    }
}

ALWAYS_INLINE vmask is_flagged(vu tap_flags, int bit) {
    return vu_ne(tap_flags & 1u << bit, vu_splat(0));
}

/* The tap that a cube's corner lacks becomes the mean of the other three (C2). A footprint has one
 * such tap at most. */
ALWAYS_INLINE void fill_corners(reduction how, vu tap_flags, vf values[4]) {
    const vu corner = tap_flags >> CORNER_FLAGS;
    const vmask is_right = vu_ne(corner & RIGHT_TAPS, vu_splat(0));
    const vmask is_bottom = vu_ne(corner & BOTTOM_TAPS, vu_splat(0));
    vf own_row[2], other_row[2];
    UNROLLED_FOR (int x = 0; x < 2; x++) {
        own_row[x] = vf_select(is_bottom, values[2 + x], values[x]);
        other_row[x] = vf_select(is_bottom, values[x], values[2 + x]);
    }
    vf neighbours = mix(how, vf_select(is_right, own_row[0], own_row[1]),
                        vf_select(is_right, other_row[1], other_row[0]), vf_splat(0.5f));
    vf mean =
        mix(how, neighbours, vf_select(is_right, other_row[0], other_row[1]), vf_splat(1 / 3.0f));
    FOR_EACH_TAP (tap, 4)
        values[tap] = vf_select(is_flagged(corner, tap), mean, values[tap]);
}

/* One channel of each of a vector's taps, ready to be weighted. */
ALWAYS_INLINE void read_channel(const fetch_state *state, const channel_rules *channel,
                                const footprints *taps, const stored_texels *stored,
                                const uint32_t *references, size_t v, int tap_count, vf values[4]) {
    bool has_flags = taps->flagged >> v & 1;
    decode(state, channel, stored->words[channel->field.offset / 32][v], tap_count, values);
    if (has_flags && (!state->rules.is_seamless || state->rules.is_excluded)) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = vf_select(is_flagged(taps->tap_flags[v], tap),
                                    (vf)vu_splat(channel->outside), values[tap]);
    }
    if (state->compare) {
        FOR_EACH_TAP (tap, tap_count)
            values[tap] = scale_channel(channel, values[tap]);
        compare(state->compare, quantize_reference(channel, (vf)vector_at(references, v)),
                tap_count, values);
    }
    if (__builtin_expect(tap_count == 4 && has_flags && state->rules.is_seamless, false))
        fill_corners(state->reduction, taps->tap_flags[v], values);
}

static vf mix_four_special(reduction how, vf a, vf b, vf c, vf d, vf across, vf down) {
    return mix(how, mix(how, a, b, across), mix(how, c, d, across), down);
}

/* The bilinear filter. */
ALWAYS_INLINE vf mix_four(reduction how, const vf values[4], vf across, vf down) {
    vmask has_across = vf_ne(across, vf_splat(0));
    vf top = vf_less_product_where(has_across, across, values[0] - values[1], values[0]);
    vf bottom = vf_less_product_where(has_across, across, values[2] - values[3], values[2]);
    vf average = vf_less_product_where(vf_ne(down, vf_splat(0)), down, top - bottom, top);
    if (__builtin_expect(how == REDUCE_AVERAGE && all_finite(average), true))
        return average;
    return mix_four_special(how, values[0], values[1], values[2], values[3], across, down);
}

ALWAYS_INLINE void filter_channel(const fetch_state *state, uint32_t c, int tap_count,
                                  const footprints *taps, const stored_texels *stored,
                                  vector_set vectors, const vf *weights, const destination *out) {
    const channel_rules channel = state->channels[c];
    uint32_t *result = out->channels[c];
    FOR_EACH_VECTOR (v, vectors) {
        vf values[4];
        read_channel(state, &channel, taps, stored, out->references, v, tap_count, values);
        vf value = tap_count == 1
                       ? values[0]
                       : mix_four(state->reduction, values, weight_of(taps->fraction[0][v]),
                                  weight_of(taps->fraction[1][v]));
        if (!state->compare)
            value = scale_channel(&channel, value);
        if (weights)
            value = mix(state->reduction, (vf)vector_at(result, v), value, weights[v]);
        set_vector(result, v, (vu)value);
    }
}

void weft_filter_generic(const fetch_state *state, const footprints *taps, vector_set vectors,
                         const vf *weights, const destination *out) {
    stored_texels stored;
    weft_load_taps(state, taps, vectors, has_four_taps(&state->rules), &stored);
    for (uint32_t c = 0; c < 4; c++)
        if (out->channels[c] && has_four_taps(&state->rules))
            filter_channel(state, c, 4, taps, &stored, vectors, weights, out);
        else if (out->channels[c])
            filter_channel(state, c, 1, taps, &stored, vectors, weights, out);
}

/* The commonest gather is of depths. */
static void gather_floats(const fetch_state *state, const vu (*words)[4], vector_set vectors,
                          const destination *out) {
    const weft_compare how = state->compare;
    const destination to = *out;
    uint32_t *by_tap[4] = {0};
    UNROLLED_FOR (uint32_t c = 0; c < 4; c++) {
        by_tap[state->gather_order[c]] = to.channels[c];
    }
    FOR_EACH_VECTOR (v, vectors) {
        vf values[4] = {(vf)words[v][0], (vf)words[v][1], (vf)words[v][2], (vf)words[v][3]};
        if (how)
            compare(how, (vf)vector_at(to.references, v), 4, values);
        FOR_EACH_TAP (tap, 4)
            if (by_tap[tap])
                set_vector(by_tap[tap], v, (vu)values[tap]);
    }
}

void weft_gather_taps(const fetch_state *state, const footprints *taps, vector_set vectors,
                      const destination *out) {
    const channel_rules channel = state->channels[state->channel];
    stored_texels stored;
    weft_load_taps(state, taps, vectors, true, &stored);
    if (channel.field.type == FIELD_FLOAT && channel.field.bits == 32) {
        vector_set plain = take_path(taps->profile, PATH_FLOAT_GATHER, vectors & ~taps->flagged);
        gather_floats(state, (const vu(*)[4])stored.words[channel.field.offset / 32], plain, out);
        vectors &= ~plain;
    }
    FOR_EACH_VECTOR (v, vectors) {
        vf values[4];
        read_channel(state, &channel, taps, &stored, out->references, v, 4, values);
        UNROLLED_FOR (uint32_t c = 0; c < 4; c++) {
            vf value = values[state->gather_order[c]];
            if (out->channels[c])
                set_vector(out->channels[c], v,
                           (vu)(state->compare ? value : scale_channel(&channel, value)));
        }
    }
}

void weft_exclude_clamped(const packet *work, const member_plan *member) {
    const fetch_state *state = &member->state;
    destination out;
    find_destination(work, member, &out);
    vf last_mip = vf_splat((float)(state->rules.grid.mips - 1));
    for (uint32_t c = 0; c < 4; c++)
        FOR_EACH_VECTOR (v, out.channels[c] ? work->vectors : 0) {
            vf outside = (vf)vu_splat(state->constant.u[state->compare ? state->channel : c]);
            if (state->compare) {
                vf reference = quantize_reference(&state->channels[state->channel],
                                                  (vf)vector_at(out.references, v));
                compare(state->compare, reference, 1, &outside);
            }
            vmask is_past = vf_lt(last_mip, (vf)vector_at(work->operands[FETCH_MIN_LOD], v));
            set_vector(out.channels[c], v,
                       vu_select(is_past, (vu)outside, vector_at(out.channels[c], v)));
        }
}

void weft_mix_into(reduction how, const destination *from, vector_set vectors, const vf *weights,
                   const destination *out) {
    for (uint32_t c = 0; c < 4; c++)
        FOR_EACH_VECTOR (v, out->channels[c] ? vectors : 0)
            set_vector(out->channels[c], v,
                       (vu)mix(how, (vf)vector_at(out->channels[c], v),
                               (vf)vector_at(from->channels[c], v), weights[v]));
}
