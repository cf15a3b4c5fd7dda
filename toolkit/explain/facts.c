#include "explain/facts.h"

static short_string *add_fact(fact_list *facts, const char *label) {
    fact *added = &facts->items[facts->count++];
    *added = (fact){.label = label};
    return &added->string;
}

static short_string floats(const float *values, uint32_t count) {
    return vector_text(values, count, WEFT_TYPE_FLOAT, false);
}

static void append_slot(short_string *string, const char *slot, const char *name) {
    string_append(string, *name ? "%s (%.100s): " : "%s%s: ", slot, name);
}

static void append_count(short_string *string, uint32_t count, uint32_t first, const char *unit) {
    if (count > 1 || first)
        string_append(string, ", %" PRIu32 " %s%s", count, unit, count > 1 ? "s" : "");
    if (first)
        string_append(string, " from %s %" PRIu32, unit, first);
}

static void append_texture(short_string *string, const fetch_info *info) {
    const weft_view_desc *view = info->view;
    if (!view) {
        string_append(string, "nothing is bound");
        return;
    }
    string_append(string, "%s, %s, ", weft_shape_name(view->shape),
                  size_text(info->size, info->texel_axes).text);
    if (view->format != WEFT_FORMAT_UNKNOWN)
        string_append(string, "%s", weft_format_name(view->format));
    else
        string_append(string, "%" PRIu32 " bytes each", MAX(view->stride, 4));
    append_count(string, view->mips, view->first_mip, "mip");
    if (info->is_array)
        append_count(string, view->slices, view->first_slice, "slice");
    append_count(string, info->samples, 0, "sample");
    if (view->min_lod > 0)
        string_append(string, ", min LOD %g", view->min_lod);
}

static void append_filter(short_string *string, const weft_sampler *sampler) {
    static const char *const kinds[] = {"point", "linear"};
    uint32_t filter = sampler->filter, reduction = filter & REDUCTION_BITS;
    uint32_t linear = filter & WEFT_FILTER_LINEAR;
    if (filter & ANISOTROPIC_BIT)
        string_append(string, "anisotropic up to %" PRIu32 "x",
                      sampler->max_anisotropy ? sampler->max_anisotropy : WEFT_MAX_ANISOTROPY);
    else if (linear == 0 || linear == WEFT_FILTER_LINEAR)
        string_append(string, "%s", kinds[linear != 0]);
    else
        string_append(string, "min %s, mag %s, mip %s", kinds[!!(filter & WEFT_FILTER_MIN_LINEAR)],
                      kinds[!!(filter & WEFT_FILTER_MAG_LINEAR)],
                      kinds[filter & WEFT_FILTER_MIP_LINEAR]);
    if (reduction == WEFT_FILTER_COMPARISON)
        string_append(string, ", compares %s", compare_name(sampler->compare));
    else if (reduction)
        string_append(string, ", takes the %s",
                      reduction == WEFT_FILTER_MINIMUM ? "minimum" : "maximum");
}

static void append_addressing(short_string *string, const weft_sampler *sampler, uint32_t axes) {
    bool is_uniform = true, has_border = false;
    for (uint32_t axis = 0; axis < axes; axis++) {
        is_uniform &= sampler->address[axis] == sampler->address[0];
        has_border |= sampler->address[axis] == WEFT_ADDRESS_BORDER;
    }
    if (is_uniform)
        string_append(string, ", %s", address_mode_name(sampler->address[0]));
    for (uint32_t axis = 0; axis < axes && !is_uniform; axis++)
        string_append(string, ", %c %s", "uvw"[axis], address_mode_name(sampler->address[axis]));
    if (has_border)
        string_append(string, " with colour %s", floats(sampler->border, 4).text);
}

static void append_sampler(short_string *string, const traced_fetch *fetch,
                           const fetch_info *info) {
    const weft_sampler *sampler = fetch->desc.sampler;
    if (!sampler) {
        string_append(string, "nothing is bound, so %s",
                      fetch->desc.direct3d9 ? "point, wrap, no mipmaps" : "linear, clamp");
        return;
    }
    append_filter(string, sampler);
    append_addressing(string, sampler, info->texel_axes);
    if (sampler->lod_bias != 0)
        string_append(string, ", bias %g", sampler->lod_bias);
    if (sampler->has_min_lod)
        string_append(string, ", min LOD %g", sampler->min_lod);
    if (sampler->has_max_lod)
        string_append(string, ", max LOD %g", sampler->max_lod);
    if (sampler->max_mip_level)
        string_append(string, ", max mip level %" PRIu32, sampler->max_mip_level);
    string_append(string, "%s%s%s%s%s", sampler->no_mipmaps ? ", no mipmaps" : "",
                  sampler->srgb ? ", sRGB" : "",
                  sampler->reference_rules ? ", reference rules" : "",
                  sampler->truncate_point ? ", truncating" : "", sampler->fetch4 ? ", FETCH4" : "");
}

static void add_operand_facts(fact_list *facts, const traced_fetch *fetch, const fetch_info *a) {
    if (!a->address_count && !a->scalar_name)
        return;
    short_string *string = add_fact(facts, a->has_sampler ? "coordinates" : "address");
    *string = vector_text(&fetch->input.address, a->address_count, a->address_type, false);
    if (a->scalar_name)
        string_append(string, "%s%s %s", a->address_count ? ", " : "", a->scalar_name,
                      vector_text(&a->scalar, 1, a->scalar_type, false).text);
    if (a->has_offset)
        string_append(string, ", offset %s",
                      vector_text(a->offset, a->texel_axes, WEFT_TYPE_SINT, false).text);
}

static void add_lod_facts(fact_list *facts, const traced_fetch *fetch, const fetch_info *info) {
    const weft_lod_step *lod = &fetch->lod;
    if (lod->has_derivatives) {
        string_append(add_fact(facts, "derivatives"), "ddx %s, ddy %s",
                      floats(fetch->input.ddx, info->coordinate_axes).text,
                      floats(fetch->input.ddy, info->coordinate_axes).text);
        string_append(add_fact(facts, "in texels"), "ddx %s, ddy %s",
                      floats(lod->ddx, info->texel_axes).text,
                      floats(lod->ddy, info->texel_axes).text);
    }
    short_string *string = add_fact(facts, "LOD");
    *string = floats(&lod->raw, 1);
    if (lod->biased != lod->raw)
        string_append(string, ", biased to %s", floats(&lod->biased, 1).text);
    if (lod->clamped != lod->biased)
        string_append(string, ", clamped to %s", floats(&lod->clamped, 1).text);
    string_append(string, ", so the texture is %s", lod->minifies ? "minified" : "magnified");
    if (lod->probes > 1)
        string_append(add_fact(facts, "anisotropy"), "%g to 1, so %" PRIu32 " probes on each mip",
                      lod->anisotropy, lod->probes);
    if (lod->mip_weight != 0)
        string_append(
            add_fact(facts, "mips"), "%.4g%% of mip %" PRIu32 " and %.4g%% of mip %" PRIu32,
            100 * (1 - lod->mip_weight), lod->mips[0], 100 * lod->mip_weight, lod->mips[1]);
    else
        string_append(add_fact(facts, "mips"), "mip %" PRIu32 " alone", lod->mips[0]);
}

static void add_result_facts(fact_list *facts, const traced_fetch *fetch, weft_type type) {
    *add_fact(facts, "result") = vector_text(&fetch->result, 4, type, false);
    short_string swizzle = swizzle_text(fetch->call.swizzle);
    weft_vec4 swizzled, kept;
    for (int c = 0; c < 4; c++)
        swizzled.u[c] = fetch->result.u[fetch->call.swizzle[c]];
    if (strcmp(swizzle.text, "xyzw") != 0)
        string_append(add_fact(facts, "swizzle"), ".%s makes it %s", swizzle.text,
                      vector_text(&swizzled, 4, type, false).text);
    uint32_t count = select_components(&swizzled, fetch->call.mask, &kept);
    if (count && count < 4)
        string_append(add_fact(facts, "mask"), ".%s keeps %s", mask_text(fetch->call.mask).text,
                      vector_text(&kept, count, type, false).text);
}

void list_fetch_facts(const trace_record *trace, const traced_fetch *fetch, fact_list *facts) {
    fetch_info info = get_fetch_info(fetch);
    facts->count = 0;
    short_string *string = add_fact(facts, "texture");
    append_slot(string, texture_register(fetch).text, texture_name(trace, fetch).text);
    append_texture(string, &info);
    if (info.has_sampler) {
        string = add_fact(facts, "sampler");
        append_slot(string, sampler_register(fetch).text, sampler_name(trace, fetch).text);
        append_sampler(string, fetch, &info);
    }
    add_operand_facts(facts, fetch, &info);
    if (fetch->has_face)
        string_append(add_fact(facts, "face"), "%s, at %s", face_name(fetch->face.face),
                      floats((float[]){fetch->face.u, fetch->face.v}, 2).text);
    if (fetch->has_slice)
        string_append(add_fact(facts, info.is_cube ? "cube" : "slice"), "%s selects %" PRIu32,
                      floats(&fetch->slice.requested, 1).text, fetch->slice.slice);
    if (fetch->has_lod)
        add_lod_facts(facts, fetch, &info);
    facts->before_texels = facts->count;
    add_result_facts(facts, fetch, info.result_type);
}
