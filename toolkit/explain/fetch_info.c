#include "explain/fetch_info.h"

#include "common/texels.h"

typedef enum op_class { SAMPLES, GATHERS, LOADS, QUERIES } op_class;

static const struct {
    op_class kind;
    const char *scalar_name;
} ops[] = {
    [WEFT_FETCH_SAMPLE] = {SAMPLES},
    [WEFT_FETCH_SAMPLE_B] = {SAMPLES, "bias"},
    [WEFT_FETCH_SAMPLE_L] = {SAMPLES, "lod"},
    [WEFT_FETCH_SAMPLE_D] = {SAMPLES},
    [WEFT_FETCH_SAMPLE_C] = {SAMPLES, "reference"},
    [WEFT_FETCH_SAMPLE_C_LZ] = {SAMPLES, "reference"},
    [WEFT_FETCH_GATHER4] = {GATHERS},
    [WEFT_FETCH_GATHER4_C] = {GATHERS, "reference"},
    [WEFT_FETCH_GATHER4_PO] = {GATHERS},
    [WEFT_FETCH_GATHER4_PO_C] = {GATHERS, "reference"},
    [WEFT_FETCH_LOD] = {SAMPLES},
    [WEFT_FETCH_LD] = {LOADS, "mip"},
    [WEFT_FETCH_LD2DMS] = {LOADS, "sample"},
    [WEFT_FETCH_LD_RAW] = {LOADS},
    [WEFT_FETCH_LD_STRUCTURED] = {LOADS},
    [WEFT_FETCH_RESINFO] = {QUERIES, "mip"},
    [WEFT_FETCH_BUFINFO] = {QUERIES},
    [WEFT_FETCH_SAMPLEINFO] = {QUERIES},
    [WEFT_FETCH_SAMPLEPOS] = {QUERIES, "sample"},
};

static const struct {
    uint32_t texel_axes;
    bool is_array, is_cube;
} shapes[] = {
    [WEFT_SHAPE_UNKNOWN] = {3},
    [WEFT_SHAPE_BUFFER] = {1},
    [WEFT_SHAPE_1D] = {1},
    [WEFT_SHAPE_1D_ARRAY] = {1, true},
    [WEFT_SHAPE_2D] = {2},
    [WEFT_SHAPE_2D_ARRAY] = {2, true},
    [WEFT_SHAPE_2DMS] = {2},
    [WEFT_SHAPE_2DMS_ARRAY] = {2, true},
    [WEFT_SHAPE_3D] = {3},
    [WEFT_SHAPE_CUBE] = {2, false, true},
    [WEFT_SHAPE_CUBE_ARRAY] = {2, true, true},
};

weft_vec4 fetch_or_zero(const weft_fetch_desc *desc, const weft_fetch_input *input) {
    weft_vec4 result;
    return weft_fetch(desc, input, &result, NULL) ? (weft_vec4){0} : result;
}

static weft_vec4 query(const weft_view *view, weft_fetch_op op) {
    return fetch_or_zero(&(weft_fetch_desc){.op = op, .view = view}, &(weft_fetch_input){0});
}

static void measure_view(const weft_view *view, fetch_info *info) {
    weft_shape shape = info->view->shape;
    weft_vec4 size = shape == WEFT_SHAPE_BUFFER ? (weft_vec4){.u = {info->view->elements}}
                                                : query(view, WEFT_FETCH_RESINFO);
    for (uint32_t axis = 0; axis < 3; axis++)
        info->size[axis] = axis < info->texel_axes ? size.u[axis] : 1;
    info->samples = is_multisampled(shape) ? query(view, WEFT_FETCH_SAMPLEINFO).u[0] : 1;
    if (info->view->format != WEFT_FORMAT_UNKNOWN)
        info->texel_type = weft_format_type(info->view->format);
}

static void find_operands(const traced_fetch *fetch, bool is_buffer, fetch_info *info) {
    weft_fetch_op op = fetch->desc.op;
    info->address_type = info->has_sampler ? WEFT_TYPE_FLOAT : WEFT_TYPE_SINT;
    info->address_count = ops[op].kind == QUERIES          ? 0
                          : op == WEFT_FETCH_LD_RAW        ? 1
                          : op == WEFT_FETCH_LD_STRUCTURED ? 2
                                                           : info->coordinate_axes + info->is_array;
    info->scalar_name = is_buffer ? NULL : ops[op].scalar_name;
    info->scalar_type = info->address_type;
    info->scalar = op == WEFT_FETCH_LD ? fetch->input.address.u[3] : fetch->input.sample;

    memcpy(info->offset, fetch->desc.offset, sizeof info->offset);
    if (op == WEFT_FETCH_GATHER4_PO || op == WEFT_FETCH_GATHER4_PO_C)
        for (int axis = 0; axis < 2; axis++) /* The low six bits, sign-extended (Q5). */
            info->offset[axis] = ((fetch->input.offset[axis] & 63) ^ 32) - 32;
    for (uint32_t axis = info->texel_axes; axis < 3; axis++)
        info->offset[axis] = 0;
    info->has_offset = info->offset[0] || info->offset[1] || info->offset[2];
}

fetch_info get_fetch_info(const traced_fetch *fetch) {
    weft_fetch_op op = fetch->desc.op;
    const weft_view_desc *view = fetch->desc.view ? weft_view_describe(fetch->desc.view) : NULL;
    weft_shape shape = view ? view->shape : WEFT_SHAPE_UNKNOWN;
    fetch_info info = {
        .view = view,
        .texel_axes = shapes[shape].texel_axes,
        .coordinate_axes = shapes[shape].texel_axes + shapes[shape].is_cube,
        .is_cube = shapes[shape].is_cube,
        .is_array = shapes[shape].is_array,
        .has_sampler = ops[op].kind == SAMPLES || ops[op].kind == GATHERS,
        .is_gather = ops[op].kind == GATHERS,
    };
    if (view)
        measure_view(fetch->desc.view, &info);
    find_operands(fetch, shape == WEFT_SHAPE_BUFFER, &info);
    info.result_type = op == WEFT_FETCH_LOD || op == WEFT_FETCH_SAMPLEPOS ? WEFT_TYPE_FLOAT
                       : ops[op].kind == QUERIES                          ? WEFT_TYPE_UINT
                                                                          : info.texel_type;
    return info;
}

void mip_size(const fetch_info *info, uint32_t mip, uint32_t size[3]) {
    for (int axis = 0; axis < 3; axis++)
        size[axis] = MAX(info->size[axis] >> MIN(mip, 31), 1);
}
