#include "explain/anatomy.h"

#include "texels.h"

typedef enum op_class { SAMPLES, GATHERS, LOADS, ASKS } op_class;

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
    [WEFT_FETCH_RESINFO] = {ASKS, "mip"},
    [WEFT_FETCH_BUFINFO] = {ASKS},
    [WEFT_FETCH_SAMPLEINFO] = {ASKS},
    [WEFT_FETCH_SAMPLEPOS] = {ASKS, "sample"},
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

weft_vec4 ask_texture(const weft_fetch_desc *desc, const weft_fetch_input *input) {
    weft_vec4 result;
    return weft_fetch(desc, input, &result, NULL) ? (weft_vec4){0} : result;
}

static weft_vec4 query(const weft_view *view, weft_fetch_op op) {
    return ask_texture(&(weft_fetch_desc){.op = op, .view = view}, &(weft_fetch_input){0});
}

static void measure_view(const weft_view *view, fetch_anatomy *anatomy) {
    weft_shape shape = anatomy->view->shape;
    weft_vec4 size = shape == WEFT_SHAPE_BUFFER ? (weft_vec4){.u = {anatomy->view->elements}}
                                                : query(view, WEFT_FETCH_RESINFO);
    for (uint32_t axis = 0; axis < 3; axis++)
        anatomy->size[axis] = axis < anatomy->texel_axes ? size.u[axis] : 1;
    anatomy->samples = is_multisampled(shape) ? query(view, WEFT_FETCH_SAMPLEINFO).u[0] : 1;
    if (anatomy->view->format != WEFT_FORMAT_UNKNOWN)
        anatomy->texel_type = weft_format_type(anatomy->view->format);
}

static void find_operands(const traced_fetch *fetch, bool is_buffer, fetch_anatomy *anatomy) {
    weft_fetch_op op = fetch->desc.op;
    anatomy->address_type = anatomy->has_sampler ? WEFT_TYPE_FLOAT : WEFT_TYPE_SINT;
    anatomy->address_count = ops[op].kind == ASKS      ? 0
                             : op == WEFT_FETCH_LD_RAW ? 1
                             : op == WEFT_FETCH_LD_STRUCTURED
                                 ? 2
                                 : anatomy->coordinate_axes + anatomy->is_array;
    anatomy->scalar_name = is_buffer ? NULL : ops[op].scalar_name;
    anatomy->scalar_type = anatomy->address_type;
    anatomy->scalar = op == WEFT_FETCH_LD ? fetch->input.address.u[3] : fetch->input.sample;

    memcpy(anatomy->offset, fetch->desc.offset, sizeof anatomy->offset);
    if (op == WEFT_FETCH_GATHER4_PO || op == WEFT_FETCH_GATHER4_PO_C)
        for (int axis = 0; axis < 2; axis++) /* Only six bits count (Q5). */
            anatomy->offset[axis] = ((fetch->input.offset[axis] & 63) ^ 32) - 32;
    for (uint32_t axis = anatomy->texel_axes; axis < 3; axis++)
        anatomy->offset[axis] = 0;
    anatomy->has_offset = anatomy->offset[0] || anatomy->offset[1] || anatomy->offset[2];
}

fetch_anatomy dissect_fetch(const traced_fetch *fetch) {
    weft_fetch_op op = fetch->desc.op;
    const weft_view_desc *view = fetch->desc.view ? weft_view_describe(fetch->desc.view) : NULL;
    weft_shape shape = view ? view->shape : WEFT_SHAPE_UNKNOWN;
    fetch_anatomy anatomy = {
        .view = view,
        .texel_axes = shapes[shape].texel_axes,
        .coordinate_axes = shapes[shape].texel_axes + shapes[shape].is_cube,
        .is_cube = shapes[shape].is_cube,
        .is_array = shapes[shape].is_array,
        .has_sampler = ops[op].kind == SAMPLES || ops[op].kind == GATHERS,
        .is_gather = ops[op].kind == GATHERS,
    };
    if (view)
        measure_view(fetch->desc.view, &anatomy);
    find_operands(fetch, shape == WEFT_SHAPE_BUFFER, &anatomy);
    anatomy.result_type = op == WEFT_FETCH_LOD || op == WEFT_FETCH_SAMPLEPOS ? WEFT_TYPE_FLOAT
                          : ops[op].kind == ASKS                             ? WEFT_TYPE_UINT
                                                                             : anatomy.texel_type;
    return anatomy;
}

void mip_size(const fetch_anatomy *anatomy, uint32_t mip, uint32_t size[3]) {
    for (int axis = 0; axis < 3; axis++)
        size[axis] = MAX(anatomy->size[axis] >> MIN(mip, 31), 1);
}
