/* The entry point's metadata: its function, and the properties of its stage. */
#include "shader/dxil/program.h"

enum { ENTRY_FUNCTION, ENTRY_SIGNATURES = 2, ENTRY_PROPERTIES = 4 };

enum {
    TAG_FLAGS,
    TAG_GEOMETRY,
    TAG_DOMAIN,
    TAG_HULL,
    TAG_GROUP_SIZE,
    TAG_WAVE_SIZE = 11,
    TAG_WAVE_RANGE = 23
};

enum { FLAG_EARLY_DEPTH = 1 << 3, FLAG_NATIVE_16_BITS = 1 << 23 };

static weft_status find_function(reflector *r, metadata reference, const dxil_function **function) {
    const dxil_value *value = md_value(reference);
    if (!value || value->kind != DXIL_FUNCTION || value->index == DXIL_NONE || value->type->count)
        return weft_fail(r->error, WEFT_ERROR_MALFORMED,
                         "expected dx.entryPoints to name a function without parameters");
    *function = &reference.module->functions.items[value->index];
    return WEFT_OK;
}

static uint32_t choose_wave_size(metadata properties) {
    metadata fixed = md_tagged(properties, TAG_WAVE_SIZE);
    metadata range = md_tagged(properties, TAG_WAVE_RANGE);
    if (!range.item)
        return fixed.item ? md_number_at(fixed, 0) : DXIL_WAVE_SIZE;
    uint32_t least = md_number_at(range, 0), most = MAX(md_number_at(range, 1), least);
    uint32_t preferred = md_number_at(range, 2);
    return preferred ? preferred : MIN(MAX(DXIL_WAVE_SIZE, least), most);
}

static void read_geometry(weft_shader_info *info, metadata state) {
    info->input_vertices = weft_sm4_primitive_vertices(md_number_at(state, 0));
    info->output_vertices = md_number_at(state, 1);
    info->output_primitive = weft_sm4_topology_vertices(md_number_at(state, 3));
    info->geometry_instances = md_number_at(state, 4);
}

static void read_hull(weft_shader_info *info, metadata state) {
    info->input_control_points = md_number_at(state, 1);
    info->output_control_points = md_number_at(state, 2);
    info->domain = md_number_at(state, 3);
    info->partitioning = md_number_at(state, 4);
    info->tessellator_output = md_number_at(state, 5);
    info->max_tess_factor = bits_float(md_number_at(state, 6));
}

weft_status weft_dxil_read_entry_point(reflector *r, dxil_program *program) {
    weft_shader_info *info = &r->shader->info;
    metadata entry = md_at(md_named(&program->module, "dx.entryPoints"), 0);
    metadata properties = md_at(entry, ENTRY_PROPERTIES);
    if (info->stage != WEFT_STAGE_HULL || md_at(entry, ENTRY_FUNCTION).item)
        WEFT_TRY(find_function(r, md_at(entry, ENTRY_FUNCTION), &program->functions[DXIL_MAIN]));
    uint32_t flags = md_number(md_tagged(properties, TAG_FLAGS));
    program->has_native_16_bits = flags & FLAG_NATIVE_16_BITS;
    program->wave_size = choose_wave_size(properties);
    info->early_depth_stencil = info->stage == WEFT_STAGE_PIXEL && flags & FLAG_EARLY_DEPTH;
    if (info->stage == WEFT_STAGE_GEOMETRY)
        read_geometry(info, md_tagged(properties, TAG_GEOMETRY));
    for (uint32_t axis = 0; axis < 3 && info->stage == WEFT_STAGE_COMPUTE; axis++)
        info->group_size[axis] = md_number_at(md_tagged(properties, TAG_GROUP_SIZE), axis);
    if (info->stage == WEFT_STAGE_DOMAIN) {
        info->domain = md_number_at(md_tagged(properties, TAG_DOMAIN), 0);
        info->input_control_points = md_number_at(md_tagged(properties, TAG_DOMAIN), 1);
    }
    if (info->stage == WEFT_STAGE_HULL) {
        metadata state = md_tagged(properties, TAG_HULL);
        read_hull(info, state);
        info->has_control_point_phase = program->functions[DXIL_MAIN];
        WEFT_TRY(find_function(r, md_at(state, 0), &program->functions[DXIL_PATCH_CONSTANTS]));
    }
    return weft_dxil_read_signatures(r, program, md_at(entry, ENTRY_SIGNATURES));
}
