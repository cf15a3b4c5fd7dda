/* Handles, and the operations that the texture unit serves. */
#include "ir/dxil/translator.h"

void weft_dxil_lower_handle(dxil_translator *t, dxil_op op) {
    give_word(t, argument(t, op == DXOP_CREATE_HANDLE ? 2 : op == DXOP_BINDING_HANDLE));
}

static ir_range slots_of(const dxil_translator *t, uint32_t n) {
    const weft_resource *resource = &argument_range(t, n)->resource;
    uint64_t last = (uint64_t)resource->slot + resource->count - 1;
    return (ir_range){resource->space, resource->slot,
                      resource->count == WEFT_UNBOUNDED ? UINT32_MAX
                                                        : (uint32_t)MIN(last, UINT32_MAX)};
}

static bool is_uav(const dxil_translator *t) {
    return argument_range(t, 0)->resource.kind == WEFT_RESOURCE_UAV;
}

static address_form form_of(const dxil_translator *t) {
    return weft_address_form(argument_range(t, 0)->resource.shape);
}

ir_call weft_dxil_start_fetch(dxil_translator *t, weft_fetch_op op) {
    ir_call call = {is_uav(t) ? IR_SERVICE_UAV_FETCH : IR_SERVICE_FETCH,
                    .fetch = {.op = (uint8_t)op, .texture = slots_of(t, 0)}};
    call.arguments[ARGUMENT_SLOT] = argument(t, 0);
    return call;
}

ir_call weft_dxil_start_access(dxil_translator *t, ir_service service) {
    ir_call call = {service, .range = slots_of(t, 0)};
    call.arguments[ARGUMENT_SLOT] = argument(t, 0);
    return call;
}

void weft_dxil_fetch(dxil_translator *t, const ir_call *call, ir_value results[4]) {
    const lowering_observer *observer = t->state->host->observer;
    weft_ir_call(t->b, call, results);
    if (observer && observer->fetched)
        observer->fetched(observer->user, t->b, call, (const uint8_t[]){0, 1, 2, 3}, 0xf);
}

/* A 64-bit element takes two channels, and a half rounds toward zero, as between formats
 * (D3D11.3 §3.2.2). Every texel is resident. */
void weft_dxil_give_texel(dxil_translator *t, const ir_value channels[4]) {
    const dxil_type *type = result_type(t)->members[0].type;
    bool is_half = type->kind == DXIL_HALF && is_native_16(t, type);
    ir_value words[DXIL_MAX_VALUE_WORDS];
    for (uint32_t i = 0; i < 4 * type->words; i++)
        words[i] = i >= 4    ? ir_bits(t->b, 0)
                   : is_half ? ir_op1(t->b, IR_TO_HALF, channels[i])
                             : weft_dxil_narrow(t, type, channels[i]);
    words[4 * type->words] = ir_bits(t->b, UINT32_MAX);
    weft_dxil_give(t, words);
}

static void take_arguments(dxil_translator *t, uint32_t first, uint32_t count, ir_value *to) {
    for (uint32_t n = 0; n < count; n++)
        to[n] = argument(t, first + n);
}

void weft_dxil_typed_address(dxil_translator *t, uint32_t first, ir_call *call) {
    address_form form = form_of(t);
    take_arguments(t, first, form.coordinates, call->arguments);
    if (form.is_array && form.coordinates < 3)
        call->arguments[2] = argument(t, first + form.coordinates);
}

/* False unless all of them fit in an instruction, as DXBC's do. */
static bool take_offsets(dxil_translator *t, uint32_t first, uint32_t most, ir_fetch *fetch) {
    int8_t offsets[3] = {0};
    for (uint32_t n = 0; n < MIN(form_of(t).coordinates, most); n++) {
        if (argument_value(t, first + n)->kind == DXIL_RESULT ||
            literal_argument(t, first + n) + 8 >= 16)
            return false;
        offsets[n] = (int8_t)literal_argument(t, first + n);
    }
    memcpy(fetch->offset, offsets, sizeof offsets);
    return true;
}

enum { SAMPLER = 1, COORDINATES = 2, OFFSETS = 6 }; /* arguments */

static ir_call start_sample(dxil_translator *t, weft_fetch_op op) {
    ir_call call = weft_dxil_start_fetch(t, op);
    address_form form = form_of(t);
    call.fetch.sampler = slots_of(t, SAMPLER);
    call.arguments[ARGUMENT_SAMPLER_SLOT] = argument(t, SAMPLER);
    take_arguments(t, COORDINATES, form.coordinates + (form.is_array && op != WEFT_FETCH_LOD),
                   call.arguments);
    return call;
}

static ir_call sample_call(dxil_translator *t, dxil_op op) {
    static const struct {
        uint8_t op;
        bool has_scalar, has_gradients, has_clamp;
    } forms[] = {
        {WEFT_FETCH_SAMPLE, false, false, true},   {WEFT_FETCH_SAMPLE_B, true, false, true},
        {WEFT_FETCH_SAMPLE_L, true, false, false}, {WEFT_FETCH_SAMPLE_D, false, true, true},
        {WEFT_FETCH_SAMPLE_C, true, false, true},  {WEFT_FETCH_SAMPLE_C_LZ, true, false, false},
        {WEFT_FETCH_SAMPLE_C, true, true, true}};
    size_t row = op == DXOP_SAMPLE_CMP_GRAD ? COUNT_OF(forms) - 1 : op - DXOP_SAMPLE;
    ir_call call = start_sample(t, forms[row].op);
    uint32_t next = OFFSETS + 3;
    take_offsets(t, OFFSETS, 3, &call.fetch);
    if (forms[row].has_scalar)
        call.arguments[FETCH_SCALAR] = argument(t, next++);
    for (uint32_t axis = 0; forms[row].has_gradients && axis < 2; axis++, next += 3)
        take_arguments(t, next, form_of(t).coordinates,
                       &call.arguments[axis ? FETCH_DDY : FETCH_DDX]);
    if (forms[row].has_clamp && argument_value(t, next)->kind != DXIL_UNDEFINED)
        call.arguments[FETCH_MIN_LOD] = argument(t, next);
    return call;
}

static ir_call gather_call(dxil_translator *t, bool compares) {
    enum { CHANNEL = OFFSETS + 2, REFERENCE };
    ir_call call = start_sample(t, compares ? WEFT_FETCH_GATHER4_C : WEFT_FETCH_GATHER4);
    call.fetch.gather_channel = (uint8_t)literal_argument(t, CHANNEL);
    if (compares)
        call.arguments[FETCH_SCALAR] = argument(t, REFERENCE);
    if (!take_offsets(t, OFFSETS, 2, &call.fetch)) {
        call.fetch.op = compares ? WEFT_FETCH_GATHER4_PO_C : WEFT_FETCH_GATHER4_PO;
        take_arguments(t, OFFSETS, 2, &call.arguments[FETCH_OFFSET_U]);
    }
    return call;
}

static bool is_multisampled(const dxil_translator *t) {
    dxil_shape shape = argument_range(t, 0)->shape;
    return shape == DXIL_TEXTURE_2DMS || shape == DXIL_TEXTURE_2DMS_ARRAY;
}

static ir_call load_call(dxil_translator *t) {
    enum { MIP_OR_SAMPLE = 1, LOAD_OFFSETS = 5 };
    address_form form = form_of(t);
    ir_call call = weft_dxil_start_fetch(t, is_multisampled(t) ? WEFT_FETCH_LD2DMS : WEFT_FETCH_LD);
    take_arguments(t, COORDINATES, MIN(form.coordinates + form.is_array, 3), call.arguments);
    call.arguments[is_multisampled(t) ? FETCH_SCALAR : FETCH_W] = argument(t, MIP_OR_SAMPLE);
    if (!take_offsets(t, LOAD_OFFSETS, 3, &call.fetch))
        for (uint32_t n = 0; n < form.coordinates; n++)
            call.arguments[n] =
                ir_op2(t->b, IR_IADD, call.arguments[n], argument(t, LOAD_OFFSETS + n));
    return call;
}

static void lower_dimensions(dxil_translator *t) {
    const dxil_range *range = argument_range(t, 0);
    bool is_buffer = range->resource.shape == WEFT_SHAPE_BUFFER;
    ir_call call = weft_dxil_start_fetch(t, is_buffer ? WEFT_FETCH_BUFINFO : WEFT_FETCH_RESINFO);
    ir_value sizes[4], others[4];
    if (!is_buffer)
        call.arguments[FETCH_SCALAR] = argument(t, 1);
    weft_dxil_fetch(t, &call, sizes);
    if (is_multisampled(t)) {
        call = weft_dxil_start_fetch(t, WEFT_FETCH_SAMPLEINFO);
        weft_ir_call(t->b, &call, others);
        sizes[3] = others[0];
    } else if (range->narrow_stride) {
        sizes[0] = weft_ir_divide_by(t->b, sizes[0], range->narrow_stride);
    }
    weft_dxil_give(t, sizes);
}

void weft_dxil_lower_texture(dxil_translator *t, dxil_op op) {
    enum { IS_CLAMPED = 5 };
    ir_value results[4];
    ir_call call;
    if (op == DXOP_GET_DIMENSIONS) {
        lower_dimensions(t);
    } else if (op == DXOP_SAMPLE_POSITION) {
        call = weft_dxil_start_fetch(t, WEFT_FETCH_SAMPLEPOS);
        call.arguments[FETCH_SCALAR] = argument(t, 1);
        weft_dxil_fetch(t, &call, results);
        weft_dxil_give(t, results);
    } else if (op == DXOP_CALCULATE_LOD) {
        call = start_sample(t, WEFT_FETCH_LOD);
        weft_dxil_fetch(t, &call, results);
        give_word(t, results[!literal_argument(t, IS_CLAMPED)]);
    } else if (op == DXOP_TEXTURE_LOAD && is_uav(t)) {
        call = weft_dxil_start_access(t, IR_SERVICE_TYPED_LOAD);
        weft_dxil_typed_address(t, COORDINATES, &call);
        weft_ir_call(t->b, &call, results);
        weft_dxil_give_texel(t, results);
    } else {
        call = op == DXOP_TEXTURE_LOAD                      ? load_call(t)
               : op == DXOP_GATHER || op == DXOP_GATHER_CMP ? gather_call(t, op == DXOP_GATHER_CMP)
                                                            : sample_call(t, op);
        weft_dxil_fetch(t, &call, results);
        weft_dxil_give_texel(t, results);
    }
}
