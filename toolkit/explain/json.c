#include "explain/json.h"

#include "explain/fetch_info.h"
#include "explain/names.h"

static void add_float(json parent, const char *name, float value) {
    json_component(parent, name, &value, WEFT_TYPE_FLOAT);
}

static void add_values_and_bits(json object, const weft_vec4 *value, uint32_t count,
                                weft_type type) {
    json_string(object, "type", type_name(type));
    json_components(object, "values", value, count, type);
    json bits = json_array(object, "bits");
    for (uint32_t c = 0; c < count; c++)
        json_string(bits, NULL, string_printf("0x%08" PRIx32, value->u[c]).text);
}

static void add_registers(json parent, const char *name, const value_list *values) {
    json list = json_array(parent, name);
    for (size_t i = 0; i < values->count; i++) {
        const traced_value *value = &values->items[i];
        json object = json_object(list, NULL);
        json_string(object, "register", value->name);
        if (value->port)
            json_string(object, "semantic", semantic_text(value->port).text);
        json_string(object, "components", mask_text(value->mask).text);
        weft_vec4 selected;
        uint32_t count = select_components(&value->value, value->mask, &selected);
        add_values_and_bits(object, &selected, count, value->type);
    }
}

static json add_slot(json parent, const char *key, const char *slot, const char *name,
                     bool is_bound) {
    json object = json_object(parent, key);
    json_string(object, "register", slot);
    json_string(object, "name", name);
    json_bool(object, "bound", is_bound);
    return object;
}

static void add_view(json object, const fetch_info *info) {
    const weft_view_desc *view = info->view;
    json_string(object, "shape", weft_shape_name(view->shape));
    if (view->format != WEFT_FORMAT_UNKNOWN)
        json_string(object, "format", weft_format_name(view->format));
    else
        json_number(object, "stride", MAX(view->stride, 4));
    json_components(object, "size", info->size, info->texel_axes, WEFT_TYPE_UINT);
    json_number(object, "first_mip", view->first_mip);
    json_number(object, "mips", view->mips);
    json_number(object, "first_slice", view->first_slice);
    json_number(object, "slices", view->slices);
    json_number(object, "samples", info->samples);
    add_float(object, "min_lod", view->min_lod);
}

static void add_sampler_state(json object, const weft_sampler *sampler) {
    json_number(object, "filter", sampler->filter);
    json address = json_array(object, "address");
    for (int axis = 0; axis < 3; axis++)
        json_string(address, NULL, address_mode_name(sampler->address[axis]));
    json_components(object, "border", sampler->border, 4, WEFT_TYPE_FLOAT);
    add_float(object, "bias", sampler->lod_bias);
    if (sampler->has_min_lod)
        add_float(object, "min_lod", sampler->min_lod);
    if (sampler->has_max_lod)
        add_float(object, "max_lod", sampler->max_lod);
    json_number(object, "max_anisotropy",
                sampler->max_anisotropy ? sampler->max_anisotropy : WEFT_MAX_ANISOTROPY);
    json_string(object, "compare", compare_name(sampler->compare));
    json_number(object, "max_mip_level", sampler->max_mip_level);
    json_bool(object, "no_mipmaps", sampler->no_mipmaps);
    json_bool(object, "srgb", sampler->srgb);
    json_bool(object, "reference_rules", sampler->reference_rules);
    json_bool(object, "truncate_point", sampler->truncate_point);
    json_bool(object, "fetch4", sampler->fetch4);
}

static void add_operands(json object, const traced_fetch *fetch, const fetch_info *info) {
    json operands = json_object(object, "operands");
    json_components(operands, "address", &fetch->input.address, info->address_count,
                    info->address_type);
    if (info->scalar_name)
        json_component(operands, info->scalar_name, &info->scalar, info->scalar_type);
    if (info->has_offset)
        json_components(operands, "offset", info->offset, info->texel_axes, WEFT_TYPE_SINT);
    if (fetch->has_lod && fetch->lod.has_derivatives) {
        json_components(operands, "ddx", fetch->input.ddx, info->coordinate_axes, WEFT_TYPE_FLOAT);
        json_components(operands, "ddy", fetch->input.ddy, info->coordinate_axes, WEFT_TYPE_FLOAT);
    }
}

static void add_lod(json object, const weft_lod_step *lod, uint32_t axes) {
    if (lod->has_derivatives) {
        json_components(object, "ddx", lod->ddx, axes, WEFT_TYPE_FLOAT);
        json_components(object, "ddy", lod->ddy, axes, WEFT_TYPE_FLOAT);
    }
    add_float(object, "raw", lod->raw);
    add_float(object, "biased", lod->biased);
    add_float(object, "clamped", lod->clamped);
    json_bool(object, "minified", lod->minifies);
    add_float(object, "anisotropy", lod->anisotropy);
    json_number(object, "probes", lod->probes);
    uint32_t count = lod->mip_weight != 0 ? 2 : 1;
    json_components(object, "mips", lod->mips, count, WEFT_TYPE_UINT);
    json_components(object, "weights", (float[]){1 - lod->mip_weight, lod->mip_weight}, count,
                    WEFT_TYPE_FLOAT);
}

static void add_footprint(json object, const weft_footprint_step *footprint) {
    json_number(object, "mip", footprint->mip);
    json_number(object, "probe", footprint->probe);
    json_components(object, "size", footprint->size, footprint->dimensions, WEFT_TYPE_UINT);
    json_string(object, "filter", footprint->is_linear ? "linear" : "point");
    json_components(object, "position", footprint->position, footprint->dimensions,
                    WEFT_TYPE_FLOAT);
    add_float(object, "weight", footprint->weight);
}

static void add_texel(json object, const traced_texel *texel, const fetch_info *info) {
    const weft_texel_step *step = &texel->step;
    if (texel->footprint != NO_FOOTPRINT)
        json_number(object, "footprint", texel->footprint);
    json_number(object, "mip", step->mip);
    json_number(object, "slice", step->slice);
    if (info->is_cube)
        json_string(object, "face", face_name(step->slice));
    json_number(object, "sample", step->sample);
    json_components(object, "unwrapped", step->unwrapped, info->texel_axes, WEFT_TYPE_SINT);
    json_components(object, "address", step->address, info->texel_axes, WEFT_TYPE_SINT);
    if (step->stored_size)
        json_string(object, "stored", stored_text(step).text);
    else
        json_null(object, "stored");
    json_components(object, "value", &step->value, 4, info->texel_type);
    if (step->is_compared) {
        add_float(object, "reference", step->reference);
        add_float(object, "comparison", step->comparison);
    }
    add_float(object, "weight", step->weight);
    json notes = json_array(object, "notes");
    for (uint32_t rest = texel->notes; rest;)
        json_string(notes, NULL, weft_fetch_note_name(take_note(&rest)));
}

static void add_notes(json list, uint32_t notes) {
    static const char *const kinds[] = {
        [NOTE_RULE] = "rule", [NOTE_VARIES] = "varies", [NOTE_UNDEFINED] = "undefined"};
    while (notes) {
        weft_fetch_note note = take_note(&notes);
        json object = json_object(list, NULL);
        json_string(object, "name", weft_fetch_note_name(note));
        json_string(object, "kind", kinds[kind_of_note(note)]);
        json_string(object, "text", weft_fetch_note_text(note));
    }
}

static void add_resources(json object, const trace_record *trace, const traced_fetch *fetch,
                          const fetch_info *info) {
    json texture = add_slot(object, "texture", texture_register(fetch).text,
                            texture_name(trace, fetch).text, info->view);
    if (info->view)
        add_view(texture, info);
    if (!info->has_sampler)
        return;
    json sampler = add_slot(object, "sampler", sampler_register(fetch).text,
                            sampler_name(trace, fetch).text, fetch->desc.sampler);
    if (fetch->desc.sampler)
        add_sampler_state(sampler, fetch->desc.sampler);
}

static void add_fetch(json object, const trace_record *trace, const traced_fetch *fetch) {
    fetch_info info = get_fetch_info(fetch);
    json_string(object, "op", fetch_name(fetch));
    add_resources(object, trace, fetch, &info);
    add_operands(object, fetch, &info);
    if (fetch->has_face) {
        json face = json_object(object, "face");
        json_string(face, "name", face_name(fetch->face.face));
        add_float(face, "u", fetch->face.u);
        add_float(face, "v", fetch->face.v);
    }
    if (fetch->has_slice) {
        json slice = json_object(object, "slice");
        add_float(slice, "requested", fetch->slice.requested);
        json_number(slice, "used", fetch->slice.slice);
    }
    if (fetch->has_lod)
        add_lod(json_object(object, "lod"), &fetch->lod, info.texel_axes);
    json footprints = json_array(object, "footprints");
    for (size_t i = 0; i < fetch->footprints.count; i++)
        add_footprint(json_object(footprints, NULL), &fetch->footprints.items[i]);
    json texels = json_array(object, "texels");
    for (size_t i = 0; i < fetch->texels.count; i++)
        add_texel(json_object(texels, NULL), &fetch->texels.items[i], &info);
    add_values_and_bits(json_object(object, "result"), &fetch->result, 4, info.result_type);
    json_string(object, "swizzle", swizzle_text(fetch->call.swizzle).text);
    json_string(object, "mask", mask_text(fetch->call.mask).text);
    add_notes(json_array(object, "notes"), fetch->notes);
}

static void add_step_location(json object, uint64_t step, const weft_instruction *instruction) {
    json_number(object, "step", (double)step);
    json_number(object, "line", instruction->line);
    json_string(object, "text", instruction->text);
    if (!instruction->source_line)
        return;
    json source = json_object(object, "source");
    json_string(source, "file", instruction->source_file);
    json_number(source, "line", instruction->source_line);
    if (instruction->source_text)
        json_string(source, "text", instruction->source_text);
}

static void add_first_non_finite(json root, const non_finite *first) {
    if (!first->step) {
        json_null(root, "first_non_finite");
        return;
    }
    json object = json_object(root, "first_non_finite");
    add_step_location(object, first->step, first->instruction);
    json_string(object, "register", first->component);
    json_string(object, "kind", first->kind);
}

void describe_invocation(json parent, invocation_id at) {
    json_components(json_object(parent, "invocation"), invocation_name(at.kind), at.coords,
                    invocation_dimensions(at.kind), WEFT_TYPE_UINT);
}

void describe_step(json object, const traced_step *step) {
    add_step_location(object, step->number, step->instruction);
    add_registers(object, "writes", &step->writes);
}

void describe_trace(const trace_record *trace, json root, fetch_hook *hook, void *user) {
    json_string(root, "shader", trace->subject->path);
    json_string(root, "profile", trace->subject->info->profile);
    describe_invocation(root, trace->at);
    json_number(root, "executed", (double)trace->executed);
    json_number(root, "omitted", (double)trace->omitted);
    add_registers(root, "inputs", &trace->inputs);
    json steps = json_array(root, "steps");
    for (size_t i = 0; i < trace->steps.count; i++) {
        const traced_step *step = &trace->steps.items[i];
        json object = json_object(steps, NULL);
        describe_step(object, step);
        if (step->fetch) {
            json fetch = json_object(object, "fetch");
            add_fetch(fetch, trace, step->fetch);
            if (hook)
                hook(user, step->fetch, fetch);
        }
    }
    add_registers(root, "outputs", &trace->outputs);
    json_bool(root, "discarded", trace->is_discarded);
    add_first_non_finite(root, &trace->first_non_finite);
    if (trace->failure.error.status)
        json_string(root, "error", trace->failure.error.message);
}
