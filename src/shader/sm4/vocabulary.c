#include "shader/sm4/vocabulary.h"

#include <stdio.h>

// clang-format off
const sm4_system_value weft_sm4_system_values[SYSTEM_VALUE_ROWS] = {
    {WEFT_SV_NONE, "TEXCOORD", "NONE", COMPONENT_FLOAT},
    {WEFT_SV_POSITION, "SV_Position", "POS", COMPONENT_FLOAT},
    {WEFT_SV_CLIP_DISTANCE, "SV_ClipDistance", "CLIPDST", COMPONENT_FLOAT},
    {WEFT_SV_CULL_DISTANCE, "SV_CullDistance", "CULLDST", COMPONENT_FLOAT},
    {WEFT_SV_RENDER_TARGET_ARRAY_INDEX, "SV_RenderTargetArrayIndex", "RTINDEX", COMPONENT_UINT},
    {WEFT_SV_VIEWPORT_ARRAY_INDEX, "SV_ViewportArrayIndex", "VPINDEX", COMPONENT_UINT},
    {WEFT_SV_VERTEX_ID, "SV_VertexID", "VERTID", COMPONENT_UINT},
    {WEFT_SV_PRIMITIVE_ID, "SV_PrimitiveID", "PRIMID", COMPONENT_UINT, SM4_REG_PRIMITIVE_ID},
    {WEFT_SV_INSTANCE_ID, "SV_InstanceID", "INSTID", COMPONENT_UINT},
    {WEFT_SV_IS_FRONT_FACE, "SV_IsFrontFace", "FFACE", COMPONENT_UINT},
    {WEFT_SV_SAMPLE_INDEX, "SV_SampleIndex", "SAMPLE", COMPONENT_UINT},
    {WEFT_SV_QUAD_EDGE_FACTOR, "SV_TessFactor", "QUADEDGE", COMPONENT_FLOAT},
    {WEFT_SV_QUAD_INSIDE_FACTOR, "SV_InsideTessFactor", "QUADINT", COMPONENT_FLOAT},
    {WEFT_SV_TRIANGLE_EDGE_FACTOR, "SV_TessFactor", "TRIEDGE", COMPONENT_FLOAT},
    {WEFT_SV_TRIANGLE_INSIDE_FACTOR, "SV_InsideTessFactor", "TRIINT", COMPONENT_FLOAT},
    {WEFT_SV_LINE_DETAIL_FACTOR, "SV_TessFactor", "LINEDET", COMPONENT_FLOAT},
    {WEFT_SV_LINE_DENSITY_FACTOR, "SV_TessFactor", "LINEDEN", COMPONENT_FLOAT},
    {WEFT_SV_TARGET, "SV_Target", "TARGET", COMPONENT_FLOAT},
    {WEFT_SV_DEPTH, "SV_Depth", "DEPTH", COMPONENT_FLOAT, .output = SM4_REG_DEPTH},
    {WEFT_SV_COVERAGE, "SV_Coverage", "COVERAGE", COMPONENT_UINT, SM4_REG_INPUT_COVERAGE,
     SM4_REG_OUTPUT_COVERAGE},
    {WEFT_SV_DEPTH_GREATER_EQUAL, "SV_DepthGreaterEqual", "DEPTHGE", COMPONENT_FLOAT,
     .output = SM4_REG_DEPTH_GREATER_EQUAL},
    {WEFT_SV_DEPTH_LESS_EQUAL, "SV_DepthLessEqual", "DEPTHLE", COMPONENT_FLOAT,
     .output = SM4_REG_DEPTH_LESS_EQUAL},
    {WEFT_SV_STENCIL_REF, "SV_StencilRef", "STENCILREF", COMPONENT_UINT,
     .output = SM4_REG_STENCIL_REF},
    {WEFT_SV_INNER_COVERAGE, "SV_InnerCoverage", "INNERCOV", COMPONENT_UINT, SM4_REG_INNER_COVERAGE},
    {WEFT_SV_DISPATCH_THREAD_ID, "SV_DispatchThreadID", NULL, COMPONENT_UINT, SM4_REG_THREAD_ID},
    {WEFT_SV_GROUP_ID, "SV_GroupID", NULL, COMPONENT_UINT, SM4_REG_GROUP_ID},
    {WEFT_SV_GROUP_THREAD_ID, "SV_GroupThreadID", NULL, COMPONENT_UINT, SM4_REG_THREAD_ID_IN_GROUP},
    {WEFT_SV_GROUP_INDEX, "SV_GroupIndex", NULL, COMPONENT_UINT, SM4_REG_THREAD_INDEX_IN_GROUP},
    {WEFT_SV_GS_INSTANCE_ID, "SV_GSInstanceID", NULL, COMPONENT_UINT, SM4_REG_GS_INSTANCE_ID},
    {WEFT_SV_OUTPUT_CONTROL_POINT_ID, "SV_OutputControlPointID", NULL, COMPONENT_UINT,
     SM4_REG_OUTPUT_CONTROL_POINT_ID},
    {WEFT_SV_DOMAIN_LOCATION, "SV_DomainLocation", NULL, COMPONENT_FLOAT, SM4_REG_DOMAIN_POINT},
};

const sm4_scalar weft_sm4_scalars[SCALAR_ROWS] = {
    {1, "bool", WEFT_TYPE_UINT, 4},
    {2, "int", WEFT_TYPE_SINT, 4},
    {3, "float", WEFT_TYPE_FLOAT, 4},
    {19, "uint", WEFT_TYPE_UINT, 4},
    {SCALAR_DOUBLE, "double", WEFT_TYPE_FLOAT, 8},
    {52, "min8float", WEFT_TYPE_FLOAT, 4},
    {53, "min10float", WEFT_TYPE_FLOAT, 4},
    {54, "min16float", WEFT_TYPE_FLOAT, 4},
    {55, "min12int", WEFT_TYPE_SINT, 4},
    {56, "min16int", WEFT_TYPE_SINT, 4},
    {57, "min16uint", WEFT_TYPE_UINT, 4},
    {58, "float16_t", WEFT_TYPE_FLOAT, 2},
    {59, "int16_t", WEFT_TYPE_SINT, 2},
    {60, "uint16_t", WEFT_TYPE_UINT, 2},
    {61, "int64_t", WEFT_TYPE_SINT, 8},
    {62, "uint64_t", WEFT_TYPE_UINT, 8},
};

const sm4_binding_form weft_sm4_binding_forms[BINDING_TYPES] = {
    [BINDING_CBUFFER]        = {"cbuffer", "NA",     "NA",      WEFT_RESOURCE_CONSTANTS},
    [BINDING_TBUFFER]        = {"tbuffer", "NA",     "NA",      WEFT_RESOURCE_TEXTURE},
    [BINDING_TEXTURE]        = {"texture", NULL,     NULL,      WEFT_RESOURCE_TEXTURE},
    [BINDING_SAMPLER]        = {"sampler", "NA",     "NA",      WEFT_RESOURCE_SAMPLER},
    [BINDING_UAV_TYPED]      = {"UAV",     NULL,     NULL,      WEFT_RESOURCE_UAV},
    [BINDING_STRUCTURED]     = {"texture", "struct", "r/o",     WEFT_RESOURCE_TEXTURE},
    [BINDING_UAV_STRUCTURED] = {"UAV",     "struct", "r/w",     WEFT_RESOURCE_UAV},
    [BINDING_RAW]            = {"texture", "byte",   "r/o",     WEFT_RESOURCE_TEXTURE},
    [BINDING_UAV_RAW]        = {"UAV",     "byte",   "r/w",     WEFT_RESOURCE_UAV},
    [BINDING_UAV_APPEND]     = {"UAV",     "struct", "append",  WEFT_RESOURCE_UAV},
    [BINDING_UAV_CONSUME]    = {"UAV",     "struct", "consume", WEFT_RESOURCE_UAV},
    [BINDING_UAV_COUNTED]    = {"UAV",     "struct", "r/w+cnt", WEFT_RESOURCE_UAV},
};
// clang-format on

const char *const weft_sm4_shape_columns[WEFT_SHAPE_CUBE_ARRAY + 1] = {
    "NA", "buf", "1d", "1darray", "2d", "2darray", "2dMS", "2darrayMS", "3d", "cube", "cubearray"};

const char *const weft_sm4_component_columns[COMPONENT_FLOAT + 1] = {"unknown", "uint", "int",
                                                                     "float"};

const char *const weft_sm4_signature_headings[SIGNATURE_KINDS] = {
    "Patch Constant signature:", "Input signature:", "Output signature:"};

const char *const weft_sm4_buffer_headings[BUFFER_TYPES] = {"cbuffer", "tbuffer", "interfaces",
                                                            "Resource bind info for"};

const char *const weft_sm4_feature_names[FEATURE_BITS] = {
    "Double-precision floating point",
    "Raw and Structured buffers",
    "UAVs at every shader stage",
    "64 UAV slots",
    "Minimum-precision data types",
    "Double-precision extensions for 11.1",
    "Shader extensions for 11.1",
    "Comparison filtering for feature level 9",
    "Tiled resources",
    "PS Output Stencil Ref",
    "PS Inner Coverage",
    "Typed UAV Load Additional Formats",
    "Raster Ordered UAVs",
    "SV_RenderTargetArrayIndex or SV_ViewportArrayIndex from any shader feeding rasterizer"};

const sm4_system_value *weft_sm4_find_system_value(uint32_t value) {
    for (size_t i = 0; i < SYSTEM_VALUE_ROWS; i++)
        if (weft_sm4_system_values[i].value == value)
            return &weft_sm4_system_values[i];
    return weft_sm4_system_values;
}

const sm4_scalar *weft_sm4_numeric_type(const sm4_variable *variable) {
    if (variable->type_class > CLASS_COLUMN_MAJOR || variable->rows - 1u >= 4 ||
        variable->columns - 1u >= 4)
        return NULL;
    for (size_t i = 0; i < SCALAR_ROWS; i++)
        if (weft_sm4_scalars[i].number == variable->scalar)
            return &weft_sm4_scalars[i];
    return NULL;
}

numeric_name weft_sm4_numeric_name(const sm4_variable *variable) {
    const char *scalar = weft_sm4_numeric_type(variable)->name;
    numeric_name name;
    if (variable->type_class == CLASS_SCALAR)
        snprintf(name.text, sizeof name.text, "%s", scalar);
    else if (variable->type_class == CLASS_VECTOR)
        snprintf(name.text, sizeof name.text, "%s%u", scalar, variable->columns);
    else
        snprintf(name.text, sizeof name.text, "%s%ux%u", scalar, variable->rows, variable->columns);
    return name;
}
