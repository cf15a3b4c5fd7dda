/* Chooses each fetch's kernels, and finds the work that a group's fetches can share. */
#include "texture/plan.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"

/* Whether a class's kernel reads `field` rightly as that `component` of a texel. */
static bool fits(texel_encoding encoding, uint32_t size, format_field field, uint32_t component) {
    bool is_in_order = field.offset == component * field.bits;
    switch (encoding) {
    case ENCODING_BYTES:
    case ENCODING_SRGB:
        return field.type ==
                   (encoding == ENCODING_SRGB && component < 3 ? FIELD_SRGB : FIELD_UNORM) &&
               field.bits == 8 && is_in_order;
    case ENCODING_UNORM:
        return field.type == FIELD_UNORM && (size <= 4 || (field.bits == 16 && is_in_order));
    case ENCODING_SNORM:
        return field.type == FIELD_SNORM && !has_extra_negative_step(field);
    case ENCODING_SMALL_FLOAT:
        return field.type == FIELD_FLOAT && field.bits < 16;
    default:
        return field.type == FIELD_FLOAT && field.bits == (encoding == ENCODING_HALF ? 16 : 32) &&
               is_in_order;
    }
}

static bool try_class(member_plan *member, texel_encoding encoding, uint32_t size) {
    const channel_rules *channels = member->state.channels;
    bool is_bgra = encoding <= ENCODING_SRGB && channels[0].field.offset == 16;
    for (uint32_t component = 0; component < 4; component++) {
        uint32_t c = is_bgra && component % 2 == 0 ? component ^ 2 : component;
        member->order[component] = (uint8_t)c;
        member->components[component] = channels[c];
        if (member->computed >> c & 1 && !fits(encoding, size, channels[c].field, component))
            return false;
    }
    return size == member->state.view->texel_bytes;
}

static texel_class choose_class(member_plan *member) {
    if (member->state.compare || member->state.reduction != REDUCE_AVERAGE)
        return CLASS_GENERIC;
#define X(encoding, size)                             \
    if (try_class(member, ENCODING_##encoding, size)) \
        return CLASS_##encoding##_##size;
    TEXEL_CLASSES(X)
#undef X
    return CLASS_GENERIC;
}

static bool filters_depths(const fetch_state *state) {
    format_field field = state->channels[state->channel].field;
    weft_compare how = state->compare;
    return (how == WEFT_COMPARE_LESS || how == WEFT_COMPARE_LESS_EQUAL ||
            how == WEFT_COMPARE_GREATER || how == WEFT_COMPARE_GREATER_EQUAL) &&
           state->rules.kind == KIND_SAMPLE && has_four_taps(&state->rules) && field.offset < 32 &&
           (field.type == FIELD_UNORM || (field.type == FIELD_FLOAT && field.bits == 32));
}

static void plan_member(const fetch_group *group, uint32_t index, member_plan *member) {
    weft_fetch_desc desc = weft_fetch_member_desc(group, index);
    const fetch_state *state = &member->state;
    memset(member, 0, sizeof *member);
    weft_fetch_state(&desc, &member->state);
    fetch_kind kind = state->rules.kind;
    member->first_result = 4 * index;
    member->wanted = group->members[index].channels & 0xf;
    member->computed = kind == KIND_CONSTANT ? 0 : member->wanted;
    member->texel_class = CLASS_GENERIC;
    member->filters_depths = member->computed && filters_depths(state);
    if ((kind != KIND_SAMPLE && kind != KIND_LOAD) || state->compare)
        return;
    for (uint32_t c = 0; c < 4; c++)
        if (state->channels[c].field.type == FIELD_NONE)
            member->computed &= ~(1u << c);
    member->texel_class = choose_class(member);
}

/* The rules were zeroed before they were filled in; at worst, unequal bytes share less. */
static int order_by_rules(const member_plan *a, const member_plan *b) {
    const void *a_bytes = &a->state.rules, *b_bytes = &b->state.rules;
    return memcmp(a_bytes, b_bytes, sizeof a->state.rules);
}

static int order_by_offset(const member_plan *a, const member_plan *b) {
    int order = order_by_rules(a, b);
    return order ? order : memcmp(a->state.offset, b->state.offset, sizeof a->state.offset);
}

static bool is_bilinear_rgba8(const member_plan *member) {
    const address_rules *rules = &member->state.rules;
    return member->texel_class == CLASS_BYTES_4 && rules->kind == KIND_SAMPLE && rules->axes == 2 &&
           rules->min_linear && rules->mag_linear && rules->max_anisotropy <= 1 &&
           !rules->is_excluded;
}

/* Codes of up to 16 bits mix exactly along a row, and are rounded once between the rows. */
static bool can_reflect(const member_plan *member) {
    const fetch_state *state = &member->state;
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = state->channels[c].field;
        if (member->computed >> c & 1 && (!is_normalized(field) || field.bits > 16))
            return false;
    }
    return member->texel_class != CLASS_GENERIC && state->rules.kind == KIND_SAMPLE &&
           state->rules.min_linear && !state->offset[0] && !state->offset[1];
}

static void find_shared_work(member_plan *members, uint32_t count) {
    for (uint32_t sorted = 1; sorted < count; sorted++)
        for (uint32_t i = sorted; i > 0 && order_by_offset(&members[i - 1], &members[i]) > 0; i--) {
            member_plan moved;
            memcpy(&moved, &members[i], sizeof moved);
            memcpy(&members[i], &members[i - 1], sizeof moved);
            memcpy(&members[i - 1], &moved, sizeof moved);
        }
    for (uint32_t i = count; i-- > 0;) {
        member_plan *member = &members[i], *next = member + 1;
        bool shares = i + 1 < count && order_by_rules(member, next) == 0;
        member->same_rules = shares ? next->same_rules + 1 : 1;
        member->same_offset = shares && !order_by_offset(member, next) ? next->same_offset + 1 : 1;
        member->are_bytes = is_bilinear_rgba8(member) && (!shares || next->are_bytes);
        member->can_reflect = can_reflect(member) && (!shares || next->can_reflect);
        for (uint32_t axis = 0; axis < 3; axis++) {
            int32_t own = member->state.offset[axis];
            member->least_offset[axis] = shares ? MIN(own, next->least_offset[axis]) : own;
            member->most_offset[axis] = shares ? MAX(own, next->most_offset[axis]) : own;
        }
    }
}

static bool can_share_texels(const member_plan *a, const member_plan *b) {
    return a->state.view == b->state.view && a->texel_class == b->texel_class &&
           a->state.channels[0].field.type == b->state.channels[0].field.type &&
           a->filters_depths == b->filters_depths && a->state.compare == b->state.compare &&
           a->state.reduction == b->state.reduction;
}

static void plan_blur(member_plan *first) {
    const address_rules *rules = &first->state.rules;
    const bool compares = first->filters_depths;
    /* Colours are loaded in pairs, and depths in fours. */
    uint32_t columns = (uint32_t)round_up(offset_spread(first, 0) + 2, compares ? 4 : 2);
    uint32_t rows = offset_spread(first, 1) + 2, channels = 0;
    /* Alone, each member decodes four texels; sharing pays below two and a half, or four depths. */
    uint32_t worthwhile = (compares ? 8 : 5) * first->same_rules / 2;
    if (rules->kind != KIND_SAMPLE || rules->axes != 2 || !has_four_taps(rules) ||
        columns * rows > MIN(worthwhile, MAX_BLUR_TEXELS))
        return;
    if (first->texel_class == CLASS_BYTES_4) /* Its own filter is quicker still. */
        return;
    if (compares && first->state.view->texel_bytes != 2 && first->state.view->texel_bytes != 4)
        return;
    for (member_plan *member = first; member < first + first->same_rules; member++) {
        if (!can_share_texels(first, member))
            return;
        member->blur_index =
            offset_from_least(first, member, 1) * columns + offset_from_least(first, member, 0);
        for (uint32_t component = 0; component < 4; component++)
            channels |= (member->computed >> member->order[component] & 1) << component;
    }
    first->blur_size[0] = columns;
    first->blur_size[1] = rows;
    first->blur_components = compares ? 1 : channels;
}

void weft_fetch_plan_into(weft_isa isa, const fetch_group *group, fetch_plan *plan) {
    plan->kernel = ISA_PICK(isa, weft_fetch_kernel);
    plan->uses_quads = weft_fetch_group_uses_quads(group);
    plan->member_count = group->member_count;
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    for (uint32_t i = 0; i < group->member_count; i++)
        plan_member(group, i, &plan->members[i]);
    weft_float_mode_leave(mode);
    find_shared_work(plan->members, plan->member_count);
    for (uint32_t i = 0; i < plan->member_count; i += plan->members[i].same_rules)
        plan_blur(&plan->members[i]);
}

weft_status weft_fetch_plan(arena *memory, const fetch_group *group, const fetch_plan **plan,
                            weft_error *error) {
    fetch_plan *made = weft_arena_alloc(memory, 1, sizeof *made);
    member_plan *members = weft_arena_alloc(memory, group->member_count, sizeof *members);
    if (!made || !members)
        return weft_out_of_memory(memory->context, "a texture fetch", error);
    for (uint32_t m = 0; m < group->member_count; m++)
        WEFT_TRY(view_prepare_for(group->op, group->members[m].view, error));
    made->members = members;
    weft_fetch_plan_into(memory->context->settings.isa, group, made);
    *plan = made;
    return WEFT_OK;
}

void weft_fetch_run(const fetch_plan *plan, const fetch_lanes *lanes) {
    plan->kernel(plan, lanes);
}

uint32_t weft_fetch_extra_probes(const fetch_plan *plan) {
    uint32_t extra = 0;
    for (uint32_t m = 0; m < plan->member_count; m++)
        extra += MAX((uint32_t)plan->members[m].state.rules.max_anisotropy, 1) - 1;
    return extra;
}
