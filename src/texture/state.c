#include "texture/state.h"

#include <float.h>
#include <math.h>
#include <weft/fetch_trace.h>

#include "base/error.h"

enum {
    /* The bound on coordinates that do not repeat (A1). */
    FILTER_ANISOTROPIC_BIT = 0x40,
    FILTER_REDUCTION_BITS = WEFT_FILTER_MAXIMUM,
    COORDINATE_LIMIT = 10
};

typedef struct op_info {
    const char *name;
    fetch_kind kind;
    lod_source lod_source;
    bool compares, has_offsets;
} op_info;

static const op_info ops[] = {
    [WEFT_FETCH_SAMPLE] = {"sample", KIND_SAMPLE, LOD_DERIVATIVES},
    [WEFT_FETCH_SAMPLE_B] = {"sample_b", KIND_SAMPLE, LOD_DERIVATIVES},
    [WEFT_FETCH_SAMPLE_L] = {"sample_l", KIND_SAMPLE, LOD_OPERAND},
    [WEFT_FETCH_SAMPLE_D] = {"sample_d", KIND_SAMPLE, LOD_DERIVATIVES},
    [WEFT_FETCH_SAMPLE_C] = {"sample_c", KIND_SAMPLE, LOD_DERIVATIVES, .compares = true},
    [WEFT_FETCH_SAMPLE_C_LZ] = {"sample_c_lz", KIND_SAMPLE, .compares = true},
    [WEFT_FETCH_GATHER4] = {"gather4", KIND_GATHER},
    [WEFT_FETCH_GATHER4_C] = {"gather4_c", KIND_GATHER, .compares = true},
    [WEFT_FETCH_GATHER4_PO] = {"gather4_po", KIND_GATHER, .has_offsets = true},
    [WEFT_FETCH_GATHER4_PO_C] = {"gather4_po_c", KIND_GATHER, .compares = true,
                                 .has_offsets = true},
    [WEFT_FETCH_LOD] = {"lod", KIND_LOD, LOD_DERIVATIVES},
    [WEFT_FETCH_LD] = {"ld", KIND_LOAD},
    [WEFT_FETCH_LD2DMS] = {"ld2dms", KIND_LOAD},
    [WEFT_FETCH_LD_RAW] = {"ld_raw", KIND_LOAD_WORDS},
    [WEFT_FETCH_LD_STRUCTURED] = {"ld_structured", KIND_LOAD_WORDS},
    [WEFT_FETCH_RESINFO] = {"resinfo", KIND_RESINFO},
    [WEFT_FETCH_BUFINFO] = {"bufinfo", KIND_CONSTANT},
    [WEFT_FETCH_SAMPLEINFO] = {"sampleinfo", KIND_CONSTANT},
    [WEFT_FETCH_SAMPLEPOS] = {"samplepos", KIND_SAMPLEPOS},
};

/* What an empty sampler slot means (A10). */
static const weft_sampler default_sampler = {.filter = WEFT_FILTER_LINEAR, .border = {1, 1, 1, 1}};
static const weft_sampler default_direct3d9_sampler = {
    .address = {WEFT_ADDRESS_WRAP, WEFT_ADDRESS_WRAP, WEFT_ADDRESS_WRAP}, .no_mipmaps = true};

const char *weft_fetch_op_name(weft_fetch_op op) {
    return (size_t)op < COUNT_OF(ops) ? ops[op].name : NULL;
}

bool weft_fetch_group_uses_quads(const fetch_group *group) {
    return ops[group->op].lod_source == LOD_DERIVATIVES && group->op != WEFT_FETCH_SAMPLE_D &&
           group->given >> FETCH_DDX == 0;
}

weft_fetch_desc weft_fetch_member_desc(const fetch_group *group, uint32_t member) {
    const fetch_member *m = &group->members[member];
    return (weft_fetch_desc){.op = group->op,
                             .view = m->view,
                             .sampler = m->sampler,
                             .offset = {m->offset[0], m->offset[1], m->offset[2]},
                             .gather_channel = m->gather_channel,
                             .direct3d9 = group->is_direct3d9};
}

weft_status weft_check_sampler(const weft_sampler *sampler, weft_error *error) {
    WEFT_CHECK_RESERVED(sampler, "weft_sampler", error);
    if (sampler->filter & ~(uint32_t)(WEFT_FILTER_ANISOTROPIC | FILTER_REDUCTION_BITS))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "0x%x is not a filter", sampler->filter);
    for (uint32_t axis = 0; axis < 3; axis++)
        if ((uint32_t)sampler->address[axis] > WEFT_ADDRESS_MIRROR_ONCE)
            return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not an address mode",
                             (unsigned)sampler->address[axis]);
    if ((uint32_t)sampler->compare > WEFT_COMPARE_ALWAYS)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not a comparison",
                         (unsigned)sampler->compare);
    if (sampler->max_anisotropy > WEFT_MAX_ANISOTROPY)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "the anisotropy must be 1 to %d, not %u",
                         WEFT_MAX_ANISOTROPY, sampler->max_anisotropy);
    if (isnan(sampler->lod_bias) || (sampler->has_min_lod && isnan(sampler->min_lod)) ||
        (sampler->has_max_lod && isnan(sampler->max_lod)))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a sampler's LOD bias or limit is NaN");
    return WEFT_OK;
}

/* Whether the instruction can read the view at all; if not, it gives zeros. */
static bool can_read(weft_fetch_op op, const weft_view *view) {
    const shape_info *shape = weft_shape_info(view->desc.shape);
    bool is_buffer = view->desc.shape == WEFT_SHAPE_BUFFER;
    switch (ops[op].kind) {
    case KIND_SAMPLE:
    case KIND_LOD:
        return !is_buffer && !shape->is_multisampled;
    case KIND_GATHER:
        return shape->axes == 2 && !shape->is_multisampled;
    case KIND_LOAD:
        return view->format != NULL;
    case KIND_LOAD_WORDS:
        return op == WEFT_FETCH_LD_RAW ? is_buffer : view->desc.stride != 0;
    default:
        return is_buffer == (op == WEFT_FETCH_BUFINFO);
    }
}

/* V1: the resource's clamp, counted within the view. */
static float view_min_lod(const weft_view *view) {
    return view->desc.min_lod > 0 ? view->desc.min_lod - (float)view->desc.first_mip : -INFINITY;
}

static float clamp(float value, float low, float high) {
    return isnan(value) ? 0 : MAX(MIN(value, high), low);
}

static void derive_shape(fetch_state *state) {
    const weft_view *view = state->view;
    const shape_info *shape = weft_shape_info(view->desc.shape);
    address_rules *rules = &state->rules;
    rules->grid = view->grid;
    rules->axes = shape->axes;
    rules->is_array = shape->is_array;
    rules->is_cube = shape->is_cube;
    float min_lod = view_min_lod(view), last_mip = (float)(view->grid.mips - 1);
    rules->is_excluded = min_lod > last_mip;
    rules->first_mip = rules->is_excluded ? view->grid.mips : (uint32_t)MAX(min_lod, 0);
    /* Cubes and buffers take no offsets (S9, L9). */
    if (shape->is_cube || view->desc.shape == WEFT_SHAPE_BUFFER)
        memset(state->offset, 0, sizeof state->offset);
    /* Offsets never move the slice (S8). */
    for (uint32_t axis = shape->axes; axis < 3; axis++)
        state->offset[axis] = 0;
}

static bool is_integer(const format_info *format) {
    return weft_format_type(format->format) != WEFT_TYPE_FLOAT;
}

/* E9, E19: out of bounds, the channels that the format stores are 0 and the rest are defaults. */
static void derive_channels(fetch_state *state, bool is_srgb, bool is_direct3d9) {
    const format_info *format = state->view->format;
    bool swaps_red_and_green =
        is_direct3d9 && state->view->texture->is_ati2 && format_is_dxgi(format);
    uint32_t ones = is_direct3d9 ? weft_format_d3d9_ones(format) : format->absent_ones;
    state->format = format;
    for (uint32_t c = 0; c < 4; c++) {
        channel_rules *channel = &state->channels[c];
        channel->field = format->channels[swaps_red_and_green && c < 2 ? 1 - c : c];
        if (is_srgb && c < 3)
            channel->field.type = FIELD_SRGB;
        if (channel->field.type == FIELD_NONE && ones >> c & 1)
            channel->outside = state->constant.u[c] = is_integer(format) ? 1 : float_bits(1);
        if (is_normalized(channel->field)) {
            double reciprocal = 1.0 / largest_code(channel->field);
            channel->scale[0] = (float)reciprocal;
            channel->scale[1] = (float)(reciprocal - channel->scale[0]);
        }
    }
}

/* A float of 16, 11 or 10 bits has infinities and NaN, but only the first has a sign. */
static float clamp_to_small_float(format_field field, float value) {
    if (field.bits < 16 && value <= 0)
        return 0;
    float largest =
        bits_float(weft_unpack_field(field, weft_pack_field(field, float_bits(FLT_MAX))));
    return isfinite(value) ? clamp(value, -largest, largest) : value;
}

/* One channel of the border colour, clamped to the field's range (A8) and unscaled. */
static uint32_t border_of(format_field field, float value) {
    switch ((field_type)field.type) {
    case FIELD_UNORM:
    case FIELD_SNORM:
        /* Adding zero makes -0 into the code 0. */
        return float_bits(
            clamp(value, field.type == FIELD_UNORM ? 0 : -1, 1) * (float)largest_code(field) + 0);
    case FIELD_SRGB:
        return float_bits(clamp(value, 0, 1) + 0);
    case FIELD_UINT:
    case FIELD_SINT: {
        int64_t whole = (int64_t)clamp(value, -0x1p32f, 0x1p32f), highest = largest_code(field);
        return (uint32_t)MAX(MIN(whole, highest), field.type == FIELD_UINT ? 0 : -highest - 1);
    }
    default:
        return float_bits(field.bits < 32 ? clamp_to_small_float(field, value) : value);
    }
}

static void derive_border(fetch_state *state, const weft_sampler *sampler, bool is_direct3d9) {
    const format_field colour_byte = {FIELD_UNORM, 0, 8};
    const float *range = state->format->range;
    for (uint32_t c = 0; c < 4; c++) {
        channel_rules *channel = &state->channels[c];
        uint32_t value = float_bits(sampler->border[c]);
        if (is_direct3d9)
            value = weft_unpack_field(colour_byte, weft_pack_field(colour_byte, value));
        if (range[0] < range[1])
            value = float_bits(c < 3 ? clamp(bits_float(value), range[0], range[1])
                                     : clamp(bits_float(value), 0, 1));
        if (channel->field.type != FIELD_NONE && !state->rules.is_excluded)
            channel->outside = border_of(channel->field, bits_float(value));
    }
}

static void derive_addressing(address_rules *rules, const weft_sampler *sampler,
                              bool is_direct3d9) {
    for (uint32_t axis = 0; axis < rules->axes; axis++) {
        bool is_clamped = rules->is_cube || sampler->address[axis] == WEFT_ADDRESS_DEFAULT;
        rules->modes[axis] = is_clamped ? WEFT_ADDRESS_CLAMP : sampler->address[axis];
    }
    rules->lowest = rules->is_cube ? 0 : -COORDINATE_LIMIT;
    rules->highest = rules->is_cube ? 1 : COORDINATE_LIMIT;
    /* Taps cross to the next face, except in Direct3D 9 (C1, C3). */
    rules->is_seamless = rules->is_cube && !is_direct3d9;
}

/* Whether T4 to T6 hold to the letter, in place of E14 and E16. */
static bool is_literal_texldl(const address_rules *rules, const weft_sampler *sampler,
                              bool is_direct3d9) {
    return is_direct3d9 && sampler->reference_rules && rules->lod_source == LOD_OPERAND;
}

static void derive_filter(fetch_state *state, const weft_sampler *sampler, bool is_direct3d9) {
    address_rules *rules = &state->rules;
    uint32_t filter = state->reduction == REDUCE_FIRST ? WEFT_FILTER_POINT : sampler->filter;
    bool is_anisotropic = filter & FILTER_ANISOTROPIC_BIT;
    bool mip_linear = filter & WEFT_FILTER_MIP_LINEAR;
    rules->min_linear = filter & WEFT_FILTER_MIN_LINEAR;
    rules->mag_linear = filter & WEFT_FILTER_MAG_LINEAR;
    rules->truncates_point = sampler->truncate_point;
    if (is_literal_texldl(rules, sampler, is_direct3d9))
        rules->mip_filter =
            mip_linear && !sampler->no_mipmaps ? MIP_TEXLDL_LINEAR : MIP_TEXLDL_POINT;
    else
        rules->mip_filter = mip_linear ? MIP_LINEAR : MIP_POINT;
    rules->max_anisotropy = 1;
    /* Only 2D textures with derivatives filter anisotropically (D9, D11). */
    if (is_anisotropic && rules->axes == 2 && !rules->is_cube &&
        rules->lod_source == LOD_DERIVATIVES)
        rules->max_anisotropy =
            (float)(sampler->max_anisotropy ? sampler->max_anisotropy : WEFT_MAX_ANISOTROPY);
    if ((filter & FILTER_REDUCTION_BITS) == WEFT_FILTER_MINIMUM)
        state->reduction = REDUCE_MINIMUM;
    if ((filter & FILTER_REDUCTION_BITS) == WEFT_FILTER_MAXIMUM)
        state->reduction = REDUCE_MAXIMUM;
}

static void derive_lod(fetch_state *state, const weft_sampler *sampler, bool is_direct3d9) {
    address_rules *rules = &state->rules;
    rules->has_bias_operand = state->op == WEFT_FETCH_SAMPLE_B;
    rules->chooses_filter_first = is_direct3d9;
    rules->bias = sampler->lod_bias;
    rules->max_lod = sampler->has_max_lod ? sampler->max_lod : INFINITY;
    /* The view's clamp joins the sampler's minimum (D12, V1). */
    rules->min_lod =
        MAX(sampler->has_min_lod ? sampler->min_lod : -INFINITY, view_min_lod(state->view));
    /* MAXMIPLEVEL is the most detailed mip allowed (E15). */
    if (sampler->max_mip_level)
        rules->min_lod = MAX(rules->min_lod, (float)sampler->max_mip_level);
    rules->bottom_level = (float)(rules->grid.mips - 1);
    /* Without mipmaps, only the first mip in reach is read (E16). */
    if (sampler->no_mipmaps && !is_literal_texldl(rules, sampler, is_direct3d9))
        rules->top_level = rules->bottom_level = MIN((float)rules->first_mip, rules->bottom_level);
}

/* Direct3D 9 compares with .z whenever a depth buffer is sampled, but for the formats made to be
 * read (E19). */
static bool is_shadow_map(const fetch_state *state, bool sampler_compares) {
    return state->view->desc.shape == WEFT_SHAPE_2D && state->rules.kind == KIND_SAMPLE &&
           (sampler_compares || (state->format->is_depth && !state->format->is_readable_depth));
}

static void derive_comparison(fetch_state *state, const weft_sampler *sampler, bool is_direct3d9) {
    bool sampler_compares = (sampler->filter & FILTER_REDUCTION_BITS) == WEFT_FILTER_COMPARISON;
    bool compares = ops[state->op].compares;
    state->reference = FETCH_SCALAR;
    if (is_direct3d9 && !compares && is_shadow_map(state, sampler_compares)) {
        state->reference = FETCH_Z;
        compares = sampler_compares = true;
    }
    /* The sampler must be of the kind that the instruction needs (Q2). */
    if (compares != sampler_compares && state->rules.kind != KIND_LOD)
        state->notes |= WEFT_NOTE_UNDEFINED_SAMPLER;
    if (!compares)
        return;
    state->compare = sampler->compare ? sampler->compare : WEFT_COMPARE_LESS_EQUAL;
    state->reduction = REDUCE_AVERAGE;
    format_field depth = state->channels[state->channel].field;
    /* Only depth formats are defined for comparison (Q1). */
    if (!(depth.type == FIELD_UNORM && depth.bits >= 16) &&
        !(depth.type == FIELD_FLOAT && depth.bits == 32))
        state->notes |= WEFT_NOTE_UNDEFINED_FORMAT;
    if (state->rules.axes == 3)
        state->notes |= WEFT_NOTE_UNDEFINED_SHAPE;
}

/* The channel that FETCH4 reads; -1 if the format has several, or is compressed. L8 and its kin
 * repeat one. */
static int only_channel(const format_info *format) {
    if (format->layout != LAYOUT_PLAIN)
        return -1;
    int first = -1;
    for (int c = 0; c < 4; c++) {
        if (format->channels[c].type == FIELD_NONE)
            continue;
        if (first < 0)
            first = c;
        else if (format->channels[c].offset != format->channels[first].offset)
            return -1;
    }
    return first;
}

/* FETCH4 is a gather whose first tap is the texel that point sampling reads (N14). Four taps with
 * a point's address are what a linear minifying filter gives where it magnifies. */
static bool derive_fetch4(fetch_state *state, const weft_sampler *sampler) {
    address_rules *rules = &state->rules;
    int channel = only_channel(state->format);
    bool compares = (sampler->filter & FILTER_REDUCTION_BITS) == WEFT_FILTER_COMPARISON;
    if (channel < 0 || state->view->desc.shape != WEFT_SHAPE_2D || is_shadow_map(state, compares))
        return false;
    rules->kind = KIND_GATHER;
    rules->lod_source = LOD_ZERO;
    rules->min_linear = true;
    rules->truncates_point = sampler->truncate_point;
    state->channel = (uint32_t)channel;
    memcpy(state->gather_order, (uint8_t[]){1, 2, 3, 0}, sizeof state->gather_order);
    return true;
}

static void derive_sampling(fetch_state *state, const weft_fetch_desc *desc) {
    const weft_sampler *sampler = desc->sampler     ? desc->sampler
                                  : desc->direct3d9 ? &default_direct3d9_sampler
                                                    : &default_sampler;
    const format_info *format = state->view->format;
    address_rules *rules = &state->rules;
    derive_channels(state, sampler->srgb && weft_format_obeys_srgb_state(format), desc->direct3d9);
    derive_addressing(rules, sampler, desc->direct3d9);
    state->reduction = is_integer(format) ? REDUCE_FIRST : REDUCE_AVERAGE;
    if (desc->direct3d9 && sampler->fetch4 && derive_fetch4(state, sampler)) {
        rules->is_excluded = rules->first_mip > 0;
    } else if (rules->kind == KIND_GATHER) {
        /* The bilinear taps of the view's first mip, anticlockwise from the lower left (Q4, V2). */
        memcpy(state->gather_order, (uint8_t[]){2, 3, 1, 0}, sizeof state->gather_order);
        /* gather4_c always compares red (§22.4.3). */
        state->channel = ops[state->op].compares ? 0 : desc->gather_channel;
        rules->min_linear = rules->mag_linear = true;
        rules->has_offsets = ops[state->op].has_offsets && !rules->is_cube;
        rules->is_excluded = rules->first_mip > 0;
    } else {
        if (is_integer(format))
            state->notes |= WEFT_NOTE_UNDEFINED_FORMAT;
        derive_filter(state, sampler, desc->direct3d9);
        derive_lod(state, sampler, desc->direct3d9);
    }
    derive_border(state, sampler, desc->direct3d9);
    derive_comparison(state, sampler, desc->direct3d9);
}

/* E4 leaves ld on a cube, and each of ld and ld2dms on the other's shapes, undefined. A cube is
 * read as its faces, ld reads sample 0, and ld2dms reads mip 0. */
static void derive_load(fetch_state *state) {
    const shape_info *shape = weft_shape_info(state->view->desc.shape);
    address_rules *rules = &state->rules;
    bool wants_sample = state->op == WEFT_FETCH_LD2DMS;
    if (shape->is_cube || shape->is_multisampled != wants_sample)
        state->notes |= WEFT_NOTE_UNDEFINED_SHAPE;
    rules->is_array = shape->is_array || shape->is_cube;
    rules->is_cube = false;
    for (uint32_t axis = 0; axis < 3; axis++) /* with the result out of bounds as its colour */
        rules->modes[axis] = WEFT_ADDRESS_BORDER;
    rules->bottom_level = (float)(rules->grid.mips - 1);
    rules->has_sample = wants_sample && shape->is_multisampled;
    /* Buffers and multisampled textures have no mip operand (L5). */
    rules->has_mip =
        !wants_sample && !shape->is_multisampled && state->view->desc.shape != WEFT_SHAPE_BUFFER;
    derive_channels(state, false, false);
}

void weft_fetch_state(const weft_fetch_desc *desc, fetch_state *state) {
    const weft_view *view = desc->view;
    memset(state, 0, sizeof *state);
    state->op = desc->op;
    state->view = view;
    if (!view || !can_read(desc->op, view)) {
        state->notes = view ? WEFT_NOTE_UNDEFINED_SHAPE : WEFT_NOTE_UNBOUND;
        /* An empty slot is zeros, with an alpha of 1 in Direct3D 9 (E18). */
        state->constant.f[3] = desc->direct3d9 ? 1 : 0;
        return;
    }
    state->rules.kind = ops[desc->op].kind;
    state->rules.lod_source = ops[desc->op].lod_source;
    memcpy(state->offset, desc->offset, sizeof state->offset);
    derive_shape(state);
    switch (state->rules.kind) {
    case KIND_SAMPLE:
    case KIND_GATHER:
    case KIND_LOD:
        derive_sampling(state, desc);
        break;
    case KIND_LOAD:
        derive_load(state);
        break;
    case KIND_CONSTANT:
        /* sampleinfo gives the count alone (Q9). */
        if (desc->op == WEFT_FETCH_SAMPLEINFO) {
            state->constant.u[0] = view->grid.samples;
        } else {
            bool is_raw = !view->format && !view->desc.stride;
            uint32_t size = view->grid.size[0] * (is_raw ? view->texel_bytes : 1);
            state->constant = (weft_vec4){.u = {size, size, size, size}};
        }
        break;
    default:
        break;
    }
}

void weft_sample_position(uint32_t count, uint32_t index, int8_t position[2]) {
    /* The pattern of n samples starts at entry n - 1. */
    /* clang-format off */
    static const int8_t patterns[][2] = {
        {0, 0},
        {4, 4}, {-4, -4},
        {-2, -6}, {6, -2}, {-6, 2}, {2, 6},
        {1, -3}, {-1, 3}, {5, 1}, {-3, -5}, {-5, 5}, {-7, -1}, {3, 7}, {7, -7},
        {1, 1}, {-1, -3}, {-3, 2}, {4, -1}, {-5, -2}, {2, 5}, {5, 3}, {3, -5},
        {-2, 6}, {0, -7}, {-4, -6}, {-6, 4}, {-8, 0}, {7, -4}, {6, 7}, {-7, -8},
    };
    /* clang-format on */
    bool exists = index < count && count <= WEFT_MAX_SAMPLES;
    memcpy(position, patterns[exists ? count - 1 + index : 0], sizeof patterns[0]);
}
