#include "explain/facts.h"

static phrase *add_fact(fact_list *facts, const char *label) {
    fact *added = &facts->items[facts->count++];
    *added = (fact){.label = label};
    return &added->words;
}

static phrase floats(const float *values, uint32_t count) {
    return spell_numbers(values, count, WEFT_TYPE_FLOAT, false);
}

static void tell_slot(phrase *words, const char *slot, const char *name) {
    phrase_add(words, *name ? "%s (%.100s): " : "%s%s: ", slot, name);
}

static void tell_count(phrase *words, uint32_t count, uint32_t first, const char *unit) {
    if (count > 1 || first)
        phrase_add(words, ", %" PRIu32 " %s%s", count, unit, count > 1 ? "s" : "");
    if (first)
        phrase_add(words, " from %s %" PRIu32, unit, first);
}

static void tell_texture(phrase *words, const fetch_anatomy *anatomy) {
    const weft_view_desc *view = anatomy->view;
    if (!view) {
        phrase_add(words, "nothing is bound");
        return;
    }
    phrase_add(words, "%s, %s, ", weft_shape_name(view->shape),
               spell_size(anatomy->size, anatomy->texel_axes).text);
    if (view->format != WEFT_FORMAT_UNKNOWN)
        phrase_add(words, "%s", weft_format_name(view->format));
    else
        phrase_add(words, "%" PRIu32 " bytes each", MAX(view->stride, 4));
    tell_count(words, view->mips, view->first_mip, "mip");
    if (anatomy->is_array)
        tell_count(words, view->slices, view->first_slice, "slice");
    tell_count(words, anatomy->samples, 0, "sample");
    if (view->min_lod > 0)
        phrase_add(words, ", min LOD %g", view->min_lod);
}

static void tell_filter(phrase *words, const weft_sampler *sampler) {
    static const char *const kinds[] = {"point", "linear"};
    uint32_t filter = sampler->filter, reduction = filter & WEFT_FILTER_MAXIMUM;
    uint32_t linear = filter & WEFT_FILTER_LINEAR;
    if ((filter & WEFT_FILTER_ANISOTROPIC) != linear)
        phrase_add(words, "anisotropic up to %" PRIu32 "x",
                   sampler->max_anisotropy ? sampler->max_anisotropy : 16);
    else if (linear == 0 || linear == WEFT_FILTER_LINEAR)
        phrase_add(words, "%s", kinds[linear != 0]);
    else
        phrase_add(words, "min %s, mag %s, mip %s", kinds[!!(filter & WEFT_FILTER_MIN_LINEAR)],
                   kinds[!!(filter & WEFT_FILTER_MAG_LINEAR)],
                   kinds[filter & WEFT_FILTER_MIP_LINEAR]);
    if (reduction == WEFT_FILTER_COMPARISON)
        phrase_add(words, ", compares %s", compare_name(sampler->compare));
    else if (reduction)
        phrase_add(words, ", takes the %s",
                   reduction == WEFT_FILTER_MINIMUM ? "minimum" : "maximum");
}

static void tell_addressing(phrase *words, const weft_sampler *sampler, uint32_t axes) {
    bool is_uniform = true, has_border = false;
    for (uint32_t axis = 0; axis < axes; axis++) {
        is_uniform &= sampler->address[axis] == sampler->address[0];
        has_border |= sampler->address[axis] == WEFT_ADDRESS_BORDER;
    }
    if (is_uniform)
        phrase_add(words, ", %s", address_mode_name(sampler->address[0]));
    for (uint32_t axis = 0; axis < axes && !is_uniform; axis++)
        phrase_add(words, ", %c %s", "uvw"[axis], address_mode_name(sampler->address[axis]));
    if (has_border)
        phrase_add(words, " with colour %s", floats(sampler->border, 4).text);
}

static void tell_sampler(phrase *words, const traced_fetch *fetch, const fetch_anatomy *anatomy) {
    const weft_sampler *sampler = fetch->desc.sampler;
    if (!sampler) {
        phrase_add(words, "nothing is bound, so %s",
                   fetch->desc.direct3d9 ? "point, wrap, no mipmaps" : "linear, clamp");
        return;
    }
    tell_filter(words, sampler);
    tell_addressing(words, sampler, anatomy->texel_axes);
    if (sampler->lod_bias != 0)
        phrase_add(words, ", bias %g", sampler->lod_bias);
    if (sampler->has_min_lod)
        phrase_add(words, ", min LOD %g", sampler->min_lod);
    if (sampler->has_max_lod)
        phrase_add(words, ", max LOD %g", sampler->max_lod);
    if (sampler->max_mip_level)
        phrase_add(words, ", max mip level %" PRIu32, sampler->max_mip_level);
    phrase_add(words, "%s%s%s%s", sampler->no_mipmaps ? ", no mipmaps" : "",
               sampler->srgb ? ", sRGB" : "", sampler->reference_rules ? ", reference rules" : "",
               sampler->truncate_point ? ", truncating" : "");
}

static void tell_operands(fact_list *facts, const traced_fetch *fetch, const fetch_anatomy *a) {
    if (!a->address_count && !a->scalar_name)
        return;
    phrase *words = add_fact(facts, a->has_sampler ? "coordinates" : "address");
    *words = spell_numbers(&fetch->input.address, a->address_count, a->address_type, false);
    if (a->scalar_name)
        phrase_add(words, "%s%s %s", a->address_count ? ", " : "", a->scalar_name,
                   spell_numbers(&a->scalar, 1, a->scalar_type, false).text);
    if (a->has_offset)
        phrase_add(words, ", offset %s",
                   spell_numbers(a->offset, a->texel_axes, WEFT_TYPE_SINT, false).text);
}

static void tell_lod(fact_list *facts, const traced_fetch *fetch, const fetch_anatomy *anatomy) {
    const weft_lod_step *lod = &fetch->lod;
    if (lod->has_derivatives) {
        phrase_add(add_fact(facts, "derivatives"), "ddx %s, ddy %s",
                   floats(fetch->input.ddx, anatomy->coordinate_axes).text,
                   floats(fetch->input.ddy, anatomy->coordinate_axes).text);
        phrase_add(add_fact(facts, "in texels"), "ddx %s, ddy %s",
                   floats(lod->ddx, anatomy->texel_axes).text,
                   floats(lod->ddy, anatomy->texel_axes).text);
    }
    phrase *words = add_fact(facts, "LOD");
    *words = floats(&lod->raw, 1);
    if (lod->biased != lod->raw)
        phrase_add(words, ", biased to %s", floats(&lod->biased, 1).text);
    if (lod->clamped != lod->biased)
        phrase_add(words, ", clamped to %s", floats(&lod->clamped, 1).text);
    phrase_add(words, ", so the texture is %s", lod->minifies ? "minified" : "magnified");
    if (lod->probes > 1)
        phrase_add(add_fact(facts, "anisotropy"), "%g to 1, so %" PRIu32 " probes on each mip",
                   lod->anisotropy, lod->probes);
    if (lod->mip_weight != 0)
        phrase_add(add_fact(facts, "mips"), "%.4g%% of mip %" PRIu32 " and %.4g%% of mip %" PRIu32,
                   100 * (1 - lod->mip_weight), lod->mips[0], 100 * lod->mip_weight, lod->mips[1]);
    else
        phrase_add(add_fact(facts, "mips"), "mip %" PRIu32 " alone", lod->mips[0]);
}

static void tell_result(fact_list *facts, const traced_fetch *fetch, weft_type type) {
    *add_fact(facts, "result") = spell_numbers(&fetch->result, 4, type, false);
    phrase swizzle = spell_swizzle(fetch->call.swizzle);
    weft_vec4 swizzled, kept;
    for (int c = 0; c < 4; c++)
        swizzled.u[c] = fetch->result.u[fetch->call.swizzle[c]];
    if (strcmp(swizzle.text, "xyzw") != 0)
        phrase_add(add_fact(facts, "swizzle"), ".%s makes it %s", swizzle.text,
                   spell_numbers(&swizzled, 4, type, false).text);
    uint32_t count = select_components(&swizzled, fetch->call.mask, &kept);
    if (count && count < 4)
        phrase_add(add_fact(facts, "mask"), ".%s keeps %s", spell_mask(fetch->call.mask).text,
                   spell_numbers(&kept, count, type, false).text);
}

void tell_fetch(const record *trace, const traced_fetch *fetch, fact_list *facts) {
    fetch_anatomy anatomy = dissect_fetch(fetch);
    facts->count = 0;
    phrase *words = add_fact(facts, "texture");
    tell_slot(words, texture_register(fetch).text, texture_name(trace, fetch));
    tell_texture(words, &anatomy);
    if (anatomy.has_sampler) {
        words = add_fact(facts, "sampler");
        tell_slot(words, phrase_of("s%" PRIu32, fetch->call.sampler_slot).text,
                  sampler_name(trace, fetch));
        tell_sampler(words, fetch, &anatomy);
    }
    tell_operands(facts, fetch, &anatomy);
    if (fetch->has_face)
        phrase_add(add_fact(facts, "face"), "%s, at %s", face_name(fetch->face.face),
                   floats((float[]){fetch->face.u, fetch->face.v}, 2).text);
    if (fetch->has_slice)
        phrase_add(add_fact(facts, anatomy.is_cube ? "cube" : "slice"), "%s selects %" PRIu32,
                   floats(&fetch->slice.requested, 1).text, fetch->slice.slice);
    if (fetch->has_lod)
        tell_lod(facts, fetch, &anatomy);
    facts->before_texels = facts->count;
    tell_result(facts, fetch, anatomy.result_type);
}
