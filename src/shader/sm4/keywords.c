#include "shader/sm4/keywords.h"

// clang-format off
#define MODE(text, number) {text, 0x7f << SM4_MODE_SHIFT, (number) << SM4_MODE_SHIFT}
#define FLAG(text, bit) {text, bit, bit}
#define END {NULL, 0, 0}

static const sm4_keyword none[] = {END};
static const sm4_keyword resinfo_modes[] = {
    {"rcpFloat", 3 << SM4_MODE_SHIFT, SM4_RESINFO_RCP_FLOAT << SM4_MODE_SHIFT},
    {"uint", 3 << SM4_MODE_SHIFT, SM4_RESINFO_UINT << SM4_MODE_SHIFT}, END};
static const sm4_keyword sample_info_modes[] = {
    FLAG("uint", SM4_SAMPLE_INFO_UINT << SM4_MODE_SHIFT), END};
/* fxc takes the bit of _ugroup for saturation as well, and prints both. */
static const sm4_keyword sync_flags[] = {
    FLAG("sat", SM4_SYNC_UAV_GROUP), FLAG("uglobal", SM4_SYNC_UAV_GLOBAL),
    {"ugroup", SM4_SYNC_UAV_GROUP | SM4_SYNC_UAV_GLOBAL, SM4_SYNC_UAV_GROUP},
    FLAG("g", SM4_SYNC_SHARED), FLAG("t", SM4_SYNC_THREADS), END};
#define UAV_FLAGS \
    FLAG("glc", SM4_UAV_COHERENT), FLAG("rov", SM4_UAV_ORDERED), FLAG("opc", SM4_UAV_COUNTER)
/* vkd3d-compiler gives a raw or structured buffer a dimension, where fxc leaves it out. */
#define BUFFER_DIMENSION {"buffer", 0x1f << SM4_MODE_SHIFT, SM4_DIM_BUFFER << SM4_MODE_SHIFT}
static const sm4_keyword typed_uav_flags[] = {UAV_FLAGS, END};
static const sm4_keyword buffer_uav_flags[] = {BUFFER_DIMENSION, UAV_FLAGS, END};
static const sm4_keyword buffer_flags[] = {BUFFER_DIMENSION, END};
static const sm4_keyword interface_flags[] = {FLAG("dynamicindexed", SM4_DYNAMIC_INDEXED), END};
static const sm4_keyword global_flags[] = {
    FLAG("refactoringAllowed", SM4_GLOBAL_REFACTORING),
    FLAG("enableDoublePrecisionFloatOps", SM4_GLOBAL_DOUBLES),
    FLAG("forceEarlyDepthStencil", SM4_GLOBAL_EARLY_DEPTH),
    FLAG("enableRawAndStructuredBuffers", SM4_GLOBAL_RAW_BUFFERS),
    FLAG("skipOptimization", SM4_GLOBAL_SKIP_OPTIMIZATION),
    FLAG("enableMinimumPrecision", SM4_GLOBAL_MIN_PRECISION),
    FLAG("enable11_1DoubleExtensions", SM4_GLOBAL_DOUBLE_EXTENSIONS),
    FLAG("enable11_1ShaderExtensions", SM4_GLOBAL_SHADER_EXTENSIONS),
    FLAG("allResourcesBound", SM4_GLOBAL_ALL_RESOURCES_BOUND), END};
/* A phrase comes before those that begin it. */
static const sm4_keyword interpolations[] = {
    MODE("linear noperspective centroid", WEFT_INTERPOLATION_NOPERSPECTIVE_CENTROID),
    MODE("linear noperspective sample", WEFT_INTERPOLATION_NOPERSPECTIVE_SAMPLE),
    MODE("linear noperspective", WEFT_INTERPOLATION_NOPERSPECTIVE),
    MODE("linear centroid", WEFT_INTERPOLATION_LINEAR_CENTROID),
    MODE("linear sample", WEFT_INTERPOLATION_LINEAR_SAMPLE),
    MODE("linear", WEFT_INTERPOLATION_LINEAR),
    MODE("constant", WEFT_INTERPOLATION_CONSTANT), END};
static const sm4_keyword primitives[] = {
    MODE("point", 1), MODE("line", 2), MODE("triangle", 3), MODE("lineadj", 6),
    MODE("triangleadj", 7), END};
static const sm4_keyword topologies[] = {
    MODE("pointlist", 1), MODE("linelist", 2), MODE("linestrip", 3), MODE("trianglelist", 4),
    MODE("trianglestrip", 5), END};
static const sm4_keyword domains[] = {
    MODE("domain_isoline", 1), MODE("domain_tri", 2), MODE("domain_quad", 3), END};
static const sm4_keyword partitionings[] = {
    MODE("partitioning_integer", 1), MODE("partitioning_pow2", 2),
    MODE("partitioning_fractional_odd", 3), MODE("partitioning_fractional_even", 4), END};
static const sm4_keyword tessellator_outputs[] = {
    MODE("output_point", 1), MODE("output_line", 2), MODE("output_triangle_cw", 3),
    MODE("output_triangle_ccw", 4), END};
static const sm4_keyword sampler_modes[] = {
    MODE("mode_default", SM4_SAMPLER_DEFAULT), MODE("mode_comparison", SM4_SAMPLER_COMPARISON),
    MODE("mode_mono", SM4_SAMPLER_MONO), END};
static const sm4_keyword buffer_accesses[] = {
    MODE("immediateIndexed", 0), MODE("dynamicIndexed", 1), END};
// clang-format on

const sm4_keyword *weft_sm4_keywords(sm4_opcode opcode, keyword_position position) {
    static const struct {
        keyword_position position;
        const sm4_keyword *list;
    } uses[SM4_OPCODE_COUNT] = {
        [SM4_OP_RESINFO] = {KEYWORD_SUFFIX, resinfo_modes},
        [SM4_OP_SAMPLE_INFO] = {KEYWORD_SUFFIX, sample_info_modes},
        [SM4_OP_SYNC] = {KEYWORD_SUFFIX, sync_flags},
        [SM4_OP_DCL_UAV_TYPED] = {KEYWORD_SUFFIX, typed_uav_flags},
        [SM4_OP_DCL_UAV_RAW] = {KEYWORD_SUFFIX, buffer_uav_flags},
        [SM4_OP_DCL_UAV_STRUCTURED] = {KEYWORD_SUFFIX, buffer_uav_flags},
        [SM4_OP_DCL_RESOURCE_RAW] = {KEYWORD_SUFFIX, buffer_flags},
        [SM4_OP_DCL_RESOURCE_STRUCTURED] = {KEYWORD_SUFFIX, buffer_flags},
        [SM4_OP_DCL_INTERFACE] = {KEYWORD_SUFFIX, interface_flags},
        [SM4_OP_DCL_GLOBAL_FLAGS] = {KEYWORD_BEFORE, global_flags},
        [SM4_OP_DCL_INPUT_PS] = {KEYWORD_BEFORE, interpolations},
        [SM4_OP_DCL_INPUT_PS_SGV] = {KEYWORD_BEFORE, interpolations},
        [SM4_OP_DCL_INPUT_PS_SIV] = {KEYWORD_BEFORE, interpolations},
        [SM4_OP_DCL_INPUT_PRIMITIVE] = {KEYWORD_BEFORE, primitives},
        [SM4_OP_DCL_OUTPUT_TOPOLOGY] = {KEYWORD_BEFORE, topologies},
        [SM4_OP_DCL_TESSELLATOR_DOMAIN] = {KEYWORD_BEFORE, domains},
        [SM4_OP_DCL_TESSELLATOR_PARTITIONING] = {KEYWORD_BEFORE, partitionings},
        [SM4_OP_DCL_TESSELLATOR_OUTPUT_PRIMITIVE] = {KEYWORD_BEFORE, tessellator_outputs},
        [SM4_OP_DCL_SAMPLER] = {KEYWORD_AFTER, sampler_modes},
        [SM4_OP_DCL_CONSTANT_BUFFER] = {KEYWORD_AFTER, buffer_accesses},
    };
    return uses[opcode].list && uses[opcode].position == position ? uses[opcode].list : none;
}

// clang-format off
const char *const weft_sm4_dimension_names[SM4_DIM_COUNT] = {
    NULL, "buffer", "texture1d", "texture2d", "texture2dms", "texture3d", "texturecube",
    "texture1darray", "texture2darray", "texture2dmsarray", "texturecubearray", "raw_buffer",
    "structured_buffer"};

const char *const weft_sm4_return_type_names[16] = {
    NULL, "unorm", "snorm", "sint", "uint", "float", "mixed", "double", "continued", "unused"};

const char *const weft_sm4_system_value_names[SM4_NAME_COUNT] = {
    "undefined", "position", "clip_distance", "cull_distance", "rendertarget_array_index",
    "viewport_array_index", "vertex_id", "primitive_id", "instance_id", "is_front_face",
    "sampleIndex",
    "finalQuadUeq0EdgeTessFactor", "finalQuadVeq0EdgeTessFactor", "finalQuadUeq1EdgeTessFactor",
    "finalQuadVeq1EdgeTessFactor", "finalQuadUInsideTessFactor", "finalQuadVInsideTessFactor",
    "finalTriUeq0EdgeTessFactor", "finalTriVeq0EdgeTessFactor", "finalTriWeq0EdgeTessFactor",
    "finalTriInsideTessFactor", "finalLineDetailTessFactor", "finalLineDensityTessFactor"};

const char *const weft_sm4_precision_names[8] = {
    "def32", "min16f", "min2_8f", NULL, "min16i", "min16u"};
// clang-format on

void weft_sm4_print_mask(byte_buffer *out, uint32_t mask) {
    for (uint32_t c = 0; c < 4; c++)
        weft_buffer_append(out, &COMPONENT_LETTERS[c], mask >> c & 1);
}
