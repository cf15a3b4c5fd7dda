/* The reference unit's loads and queries, which need no sampler. */
#include "texture/reference/reference.h"

const uint8_t *weft_reference_texel(const reference_unit *unit, weft_texel_step *texel) {
    const weft_view *view = unit->state->view;
    const texel_grid *grid = &view->grid;
    const int32_t *at = texel->address;
    uint32_t plane = texel->slice * grid->samples + texel->sample;
    texel->stored_size = view->format->block_bytes;
    memcpy(texel->stored, weft_view_stored_block(view, texel->mip, plane, at), texel->stored_size);
    return weft_view_fetched_texel(view, texel->mip, plane, at);
}

/* The notes that say why the texel is out of bounds; 0 if it is not. */
static uint32_t address_load(const reference_unit *unit, weft_texel_step *texel) {
    const address_rules *rules = unit->rules;
    const texel_grid *grid = &rules->grid;
    const uint32_t *address = unit->input->address.u;
    texel->mip = rules->has_mip ? address[FETCH_W] : 0;
    /* Only an array looks at the slice operand (E3). */
    texel->slice = rules->is_array ? address[slice_operand(rules)] : 0;
    texel->sample = rules->has_sample ? unit->input->sample : 0;

    uint32_t notes = 0;
    /* Neither the mip nor the slice is clamped (L5, L7). */
    if (texel->mip >= grid->mips || texel->slice >= grid->slices)
        notes |= WEFT_NOTE_OUT_OF_BOUNDS;
    /* The view's clamp hides the mips above it (V2). */
    if (texel->mip < rules->first_mip)
        notes |= WEFT_NOTE_OUT_OF_BOUNDS | WEFT_NOTE_MIP_EXCLUDED;
    /* A sample past the count is out of bounds (E8). */
    if (texel->sample >= grid->samples)
        notes |= WEFT_NOTE_OUT_OF_BOUNDS | WEFT_NOTE_UNDEFINED_SAMPLE;
    for (uint32_t axis = 0; axis < rules->axes; axis++) {
        int32_t offset = unit->state->offset[axis];
        uint32_t moved = address[axis] + (uint32_t)offset;
        texel->unwrapped[axis] = texel->address[axis] = (int32_t)moved;
        /* Addresses are unsigned, and no address mode applies (L4). */
        if (moved >= mip_size(grid->size[axis], MIN(texel->mip, grid->mips - 1)))
            notes |= WEFT_NOTE_OUT_OF_BOUNDS;
        /* Below zero, an address wraps to a huge one (L11). */
        if (offset < 0 && moved > address[axis])
            notes |= WEFT_NOTE_OFFSET_BELOW_ZERO;
    }
    return notes;
}

static weft_vec4 load(reference_unit *unit) {
    weft_fetch_step step = {WEFT_STEP_TEXEL,
                            .texel = {.value = unit->state->constant, .weight = 1}};
    step.notes = address_load(unit, &step.texel);
    if (!step.notes)
        step.texel.value =
            weft_unpack_texel(unit->state->format, weft_reference_texel(unit, &step.texel));
    report(unit, step);
    return step.texel.value;
}

/* Four words, each zero if it lies beyond the buffer or the structure. */
static weft_vec4 load_words(reference_unit *unit) {
    const weft_view *view = unit->state->view;
    const uint32_t *address = unit->input->address.u;
    bool is_raw = unit->state->op == WEFT_FETCH_LD_RAW;
    uint32_t element = is_raw ? 0 : address[0], offset = address[is_raw ? 0 : 1];
    uint32_t words = view->texel_bytes * (is_raw ? view->grid.size[0] : 1) / 4;

    weft_fetch_step step = {WEFT_STEP_TEXEL, .texel = {.weight = 1}};
    weft_texel_step *texel = &step.texel;
    memcpy(texel->address, address, (is_raw ? 1 : 2) * sizeof *address);
    memcpy(texel->unwrapped, texel->address, sizeof texel->address);
    if (element < view->grid.size[0] && offset / 4 < words) {
        texel->stored_size = 4 * MIN(words - offset / 4, 4);
        memcpy(texel->stored, view->texels + (size_t)element * view->texel_bytes + offset / 4 * 4,
               texel->stored_size);
        memcpy(&texel->value, texel->stored, sizeof texel->value);
    } else {
        step.notes |= WEFT_NOTE_OUT_OF_BOUNDS;
    }
    if (offset % 4 || (!is_raw && offset / 4 >= words))
        step.notes |= WEFT_NOTE_UNDEFINED_ADDRESS;
    report(unit, step);
    return texel->value;
}

/* A mip's size and the array's length, or zeros past the last mip; then the mip count (Q6, Q7). */
static weft_vec4 resinfo(reference_unit *unit) {
    const address_rules *rules = unit->rules;
    weft_vec4 result = {.u = {0, 0, 0, rules->grid.mips}};
    if (unit->input->mip >= rules->grid.mips) {
        unit->notes |= WEFT_NOTE_OUT_OF_BOUNDS;
        return result;
    }
    for (uint32_t axis = 0; axis < rules->axes; axis++)
        result.u[axis] = mip_size(rules->grid.size[axis], unit->input->mip);
    if (rules->is_array)
        result.u[rules->axes] = last_array_index(rules) + 1;
    return result;
}

/* A sample's standard position, in pixels from the centre (Q9). */
static weft_vec4 samplepos(reference_unit *unit) {
    int8_t position[2];
    weft_sample_position(unit->rules->grid.samples, unit->input->sample, position);
    if (unit->input->sample >= unit->rules->grid.samples)
        unit->notes |= WEFT_NOTE_OUT_OF_BOUNDS;
    return (weft_vec4){{position[0] / 16.0f, position[1] / 16.0f}};
}

static weft_vec4 evaluate(reference_unit *unit) {
    switch (unit->rules->kind) {
    case KIND_CONSTANT:
        return unit->state->constant;
    case KIND_LOAD:
        return load(unit);
    case KIND_LOAD_WORDS:
        return load_words(unit);
    case KIND_RESINFO:
        return resinfo(unit);
    case KIND_SAMPLEPOS:
        return samplepos(unit);
    default:
        return weft_reference_sample(unit);
    }
}

static bool reads_missing_channel(const fetch_state *state) {
    if (!state->format || state->rules.kind == KIND_LOD)
        return false;
    bool reads_one = state->compare || state->rules.kind == KIND_GATHER;
    for (uint32_t c = 0; c < 4; c++)
        if (state->channels[c].field.type == FIELD_NONE && (!reads_one || c == state->channel))
            return true;
    return false;
}

/* V2: a clamp operand past the last mip does what such a clamp on the view does. */
static fetch_state without_mips(const fetch_state *state) {
    fetch_state excluded = *state;
    excluded.rules.is_excluded = true;
    for (uint32_t c = 0; c < 4; c++)
        if (excluded.channels[c].field.type != FIELD_NONE)
            excluded.channels[c].outside = 0;
    return excluded;
}

weft_vec4 weft_reference_fetch(const fetch_state *state, const weft_fetch_input *input,
                               weft_fetch_step_fn *on_step, void *user) {
    fetch_state excluded;
    if (state->rules.kind == KIND_SAMPLE && input->min_lod > (float)(state->rules.grid.mips - 1)) {
        excluded = without_mips(state);
        state = &excluded;
    }
    reference_unit unit = {state, &state->rules, input, on_step, user, state->notes};
    weft_vec4 result = evaluate(&unit);
    if (reads_missing_channel(state))
        unit.notes |= WEFT_NOTE_MISSING_CHANNEL;
    report(&unit, (weft_fetch_step){WEFT_STEP_RESULT, unit.notes, .result = result});
    return result;
}
