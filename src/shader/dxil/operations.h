/* DXIL's operations: calls of functions named dx.op.*, whose first argument is a number.
 *
 * A row has the number, an ID, the name, the types that `o` may stand for, the result, the other
 * arguments, and the stages that may use it. The letters are:
 *
 *   1 8 w i l  integers of 1, 8, 16, 32 and 64 bits      h f d  half, float and double
 *   o  the overloaded type     c  a literal integer      k  a constant struct       v  void
 *   handles:   T  a t# or u#   U  a u#   S  an s#        B  a cb# or t#             H  any
 *   structs:   R  four of `o` and a status   Q  some of `o`   P  two floats
 *              2 4  that many i32            C  an i32 and a carry */
#ifndef WEFT_SHADER_DXIL_OPERATIONS_H
#define WEFT_SHADER_DXIL_OPERATIONS_H

#include <weft/shader.h>

enum {
    DXIL_PS = 1 << WEFT_STAGE_PIXEL,
    DXIL_GS = 1 << WEFT_STAGE_GEOMETRY,
    DXIL_HS = 1 << WEFT_STAGE_HULL,
    DXIL_DS = 1 << WEFT_STAGE_DOMAIN,
    DXIL_CS = 1 << WEFT_STAGE_COMPUTE,
    DXIL_QUADS = DXIL_PS | DXIL_CS,
    DXIL_ANY = 0xff
};

// clang-format off
#define DXIL_ARITHMETIC_OPERATIONS(X)                                                        \
    X(6,   FABS,            "FAbs",                "hfd", 'o', "o",        DXIL_ANY)         \
    X(7,   SATURATE,        "Saturate",            "hfd", 'o', "o",        DXIL_ANY)         \
    X(8,   IS_NAN,          "IsNaN",               "hf",  '1', "o",        DXIL_ANY)         \
    X(9,   IS_INF,          "IsInf",               "hf",  '1', "o",        DXIL_ANY)         \
    X(10,  IS_FINITE,       "IsFinite",            "hf",  '1', "o",        DXIL_ANY)         \
    X(11,  IS_NORMAL,       "IsNormal",            "hf",  '1', "o",        DXIL_ANY)         \
    X(12,  COS,             "Cos",                 "hf",  'o', "o",        DXIL_ANY)         \
    X(13,  SIN,             "Sin",                 "hf",  'o', "o",        DXIL_ANY)         \
    X(14,  TAN,             "Tan",                 "hf",  'o', "o",        DXIL_ANY)         \
    X(15,  ACOS,            "Acos",                "hf",  'o', "o",        DXIL_ANY)         \
    X(16,  ASIN,            "Asin",                "hf",  'o', "o",        DXIL_ANY)         \
    X(17,  ATAN,            "Atan",                "hf",  'o', "o",        DXIL_ANY)         \
    X(18,  HCOS,            "Hcos",                "hf",  'o', "o",        DXIL_ANY)         \
    X(19,  HSIN,            "Hsin",                "hf",  'o', "o",        DXIL_ANY)         \
    X(20,  HTAN,            "Htan",                "hf",  'o', "o",        DXIL_ANY)         \
    X(21,  EXP,             "Exp",                 "hf",  'o', "o",        DXIL_ANY)         \
    X(22,  FRC,             "Frc",                 "hf",  'o', "o",        DXIL_ANY)         \
    X(23,  LOG,             "Log",                 "hf",  'o', "o",        DXIL_ANY)         \
    X(24,  SQRT,            "Sqrt",                "hf",  'o', "o",        DXIL_ANY)         \
    X(25,  RSQRT,           "Rsqrt",               "hf",  'o', "o",        DXIL_ANY)         \
    X(26,  ROUND_NE,        "Round_ne",            "hf",  'o', "o",        DXIL_ANY)         \
    X(27,  ROUND_NI,        "Round_ni",            "hf",  'o', "o",        DXIL_ANY)         \
    X(28,  ROUND_PI,        "Round_pi",            "hf",  'o', "o",        DXIL_ANY)         \
    X(29,  ROUND_Z,         "Round_z",             "hf",  'o', "o",        DXIL_ANY)         \
    X(30,  BFREV,           "Bfrev",               "wil", 'o', "o",        DXIL_ANY)         \
    X(31,  COUNTBITS,       "Countbits",           "wil", 'i', "o",        DXIL_ANY)         \
    X(32,  FIRSTBIT_LO,     "FirstbitLo",          "wil", 'i', "o",        DXIL_ANY)         \
    X(33,  FIRSTBIT_HI,     "FirstbitHi",          "wil", 'i', "o",        DXIL_ANY)         \
    X(34,  FIRSTBIT_SHI,    "FirstbitSHi",         "wil", 'i', "o",        DXIL_ANY)         \
    X(35,  FMAX,            "FMax",                "hfd", 'o', "oo",       DXIL_ANY)         \
    X(36,  FMIN,            "FMin",                "hfd", 'o', "oo",       DXIL_ANY)         \
    X(37,  IMAX,            "IMax",                "wil", 'o', "oo",       DXIL_ANY)         \
    X(38,  IMIN,            "IMin",                "wil", 'o', "oo",       DXIL_ANY)         \
    X(39,  UMAX,            "UMax",                "wil", 'o', "oo",       DXIL_ANY)         \
    X(40,  UMIN,            "UMin",                "wil", 'o', "oo",       DXIL_ANY)         \
    X(41,  IMUL,            "IMul",                "i",   '2', "oo",       DXIL_ANY)         \
    X(42,  UMUL,            "UMul",                "i",   '2', "oo",       DXIL_ANY)         \
    X(43,  UDIV,            "UDiv",                "i",   '2', "oo",       DXIL_ANY)         \
    X(44,  UADDC,           "UAddc",               "i",   'C', "oo",       DXIL_ANY)         \
    X(45,  USUBB,           "USubb",               "i",   'C', "oo",       DXIL_ANY)         \
    X(46,  FMAD,            "FMad",                "hfd", 'o', "ooo",      DXIL_ANY)         \
    X(47,  FMA,             "Fma",                 "d",   'o', "ooo",      DXIL_ANY)         \
    X(48,  IMAD,            "IMad",                "wil", 'o', "ooo",      DXIL_ANY)         \
    X(49,  UMAD,            "UMad",                "wil", 'o', "ooo",      DXIL_ANY)         \
    X(50,  MSAD,            "Msad",                "i",   'o', "ooo",      DXIL_ANY)         \
    X(51,  IBFE,            "Ibfe",                "i",   'o', "ooo",      DXIL_ANY)         \
    X(52,  UBFE,            "Ubfe",                "i",   'o', "ooo",      DXIL_ANY)         \
    X(53,  BFI,             "Bfi",                 "i",   'o', "oooo",     DXIL_ANY)         \
    X(54,  DOT2,            "Dot2",                "hf",  'o', "oooo",     DXIL_ANY)         \
    X(55,  DOT3,            "Dot3",                "hf",  'o', "oooooo",   DXIL_ANY)         \
    X(56,  DOT4,            "Dot4",                "hf",  'o', "oooooooo", DXIL_ANY)         \
    X(71,  CHECK_MAPPED,    "CheckAccessFullyMapped", "i", '1', "o",       DXIL_ANY)         \
    X(83,  DDX_COARSE,      "DerivCoarseX",        "hf",  'o', "o",        DXIL_QUADS)       \
    X(84,  DDY_COARSE,      "DerivCoarseY",        "hf",  'o', "o",        DXIL_QUADS)       \
    X(85,  DDX_FINE,        "DerivFineX",          "hf",  'o', "o",        DXIL_QUADS)       \
    X(86,  DDY_FINE,        "DerivFineY",          "hf",  'o', "o",        DXIL_QUADS)       \
    X(101, MAKE_DOUBLE,     "MakeDouble",          "",    'd', "ii",       DXIL_ANY)         \
    X(102, SPLIT_DOUBLE,    "SplitDouble",         "",    '2', "d",        DXIL_ANY)         \
    X(124, I16_AS_F16,      "BitcastI16toF16",     "",    'h', "w",        DXIL_ANY)         \
    X(125, F16_AS_I16,      "BitcastF16toI16",     "",    'w', "h",        DXIL_ANY)         \
    X(126, I32_AS_F32,      "BitcastI32toF32",     "",    'f', "i",        DXIL_ANY)         \
    X(127, F32_AS_I32,      "BitcastF32toI32",     "",    'i', "f",        DXIL_ANY)         \
    X(128, I64_AS_F64,      "BitcastI64toF64",     "",    'd', "l",        DXIL_ANY)         \
    X(129, F64_AS_I64,      "BitcastF64toI64",     "",    'l', "d",        DXIL_ANY)         \
    X(130, F32_TO_F16,      "LegacyF32ToF16",      "",    'i', "f",        DXIL_ANY)         \
    X(131, F16_TO_F32,      "LegacyF16ToF32",      "",    'f', "i",        DXIL_ANY)         \
    X(132, DOUBLE_TO_FLOAT, "LegacyDoubleToFloat", "",    'f', "d",        DXIL_ANY)         \
    X(133, DOUBLE_TO_INT,   "LegacyDoubleToSInt32", "",   'i', "d",        DXIL_ANY)         \
    X(134, DOUBLE_TO_UINT,  "LegacyDoubleToUInt32", "",   'i', "d",        DXIL_ANY)         \
    X(162, DOT2_ADD_HALF,   "Dot2AddHalf",         "",    'f', "fhhhh",    DXIL_ANY)         \
    X(163, DOT4_ADD_I8,     "Dot4AddI8Packed",     "",    'i', "iii",      DXIL_ANY)         \
    X(164, DOT4_ADD_U8,     "Dot4AddU8Packed",     "",    'i', "iii",      DXIL_ANY)         \
    X(219, UNPACK,          "Unpack4x8",           "wi",  'Q', "ci",       DXIL_ANY)         \
    X(220, PACK,            "Pack4x8",             "wi",  'i', "coooo",    DXIL_ANY)

#define DXIL_STAGE_OPERATIONS(X)                                                             \
    X(4,   LOAD_INPUT,      "LoadInput",           "hfwi", 'o', "cici",    DXIL_ANY)         \
    X(5,   STORE_OUTPUT,    "StoreOutput",         "hfwi", 'v', "cico",    DXIL_ANY)         \
    X(76,  TARGET_SAMPLE_POSITION, "RenderTargetGetSamplePosition", "", 'P', "i", DXIL_PS)   \
    X(77,  TARGET_SAMPLE_COUNT, "RenderTargetGetSampleCount", "", 'i', "", DXIL_PS)          \
    X(80,  BARRIER,         "Barrier",             "",     'v', "i",       DXIL_ANY)         \
    X(82,  DISCARD,         "Discard",             "",     'v', "1",       DXIL_PS)          \
    X(87,  EVAL_SNAPPED,    "EvalSnapped",         "hf",   'o', "cicii",   DXIL_PS)          \
    X(88,  EVAL_SAMPLE,     "EvalSampleIndex",     "hf",   'o', "cici",    DXIL_PS)          \
    X(89,  EVAL_CENTROID,   "EvalCentroid",        "hf",   'o', "cic",     DXIL_PS)          \
    X(90,  SAMPLE_INDEX,    "SampleIndex",         "",     'i', "",        DXIL_PS)          \
    X(91,  COVERAGE,        "Coverage",            "",     'i', "",        DXIL_PS)          \
    X(92,  INNER_COVERAGE,  "InnerCoverage",       "",     'i', "",        DXIL_PS)          \
    X(93,  THREAD_ID,       "ThreadId",            "",     'i', "c",       DXIL_CS)          \
    X(94,  GROUP_ID,        "GroupId",             "",     'i', "c",       DXIL_CS)          \
    X(95,  THREAD_IN_GROUP, "ThreadIdInGroup",     "",     'i', "c",       DXIL_CS)          \
    X(96,  GROUP_INDEX,     "FlattenedThreadIdInGroup", "", 'i', "",       DXIL_CS)          \
    X(97,  EMIT,            "EmitStream",          "",     'v', "c",       DXIL_GS)          \
    X(98,  CUT,             "CutStream",           "",     'v', "c",       DXIL_GS)          \
    X(99,  EMIT_THEN_CUT,   "EmitThenCutStream",   "",     'v', "c",       DXIL_GS)          \
    X(100, GS_INSTANCE_ID,  "GSInstanceID",        "",     'i', "",        DXIL_GS)          \
    X(103, LOAD_CONTROL_POINT, "LoadOutputControlPoint", "hfwi", 'o', "cici", DXIL_HS)       \
    X(104, LOAD_PATCH_CONSTANT, "LoadPatchConstant", "hfwi", 'o', "cic",   DXIL_HS | DXIL_DS) \
    X(105, DOMAIN_LOCATION, "DomainLocation",      "",     'f', "c",       DXIL_DS)          \
    X(106, STORE_PATCH_CONSTANT, "StorePatchConstant", "hfwi", 'v', "cico", DXIL_HS)         \
    X(107, CONTROL_POINT_ID, "OutputControlPointID", "",   'i', "",        DXIL_HS)          \
    X(108, PRIMITIVE_ID,    "PrimitiveID",         "",     'i', "", DXIL_GS | DXIL_HS | DXIL_DS) \
    X(138, VIEW_ID,         "ViewID",              "",     'i', "",        DXIL_ANY)         \
    X(221, IS_HELPER_LANE,  "IsHelperLane",        "",     '1', "",        DXIL_ANY)         \
    X(244, BARRIER_BY_TYPE, "BarrierByMemoryType", "",     'v', "ii",      DXIL_ANY)         \
    X(245, BARRIER_BY_HANDLE, "BarrierByMemoryHandle", "", 'v', "Hi",      DXIL_ANY)

#define DXIL_HANDLE_OPERATIONS(X)                                                            \
    X(57,  CREATE_HANDLE,   "CreateHandle",            "", 'H', "cci1",    DXIL_ANY)         \
    X(216, ANNOTATE_HANDLE, "AnnotateHandle",          "", 'H', "Hk",      DXIL_ANY)         \
    X(217, BINDING_HANDLE,  "CreateHandleFromBinding", "", 'H', "ki1",     DXIL_ANY)         \
    X(218, HEAP_HANDLE,     "CreateHandleFromHeap",    "", 'H', "ic1",     DXIL_ANY)

#define DXIL_TEXTURE_OPERATIONS(X)                                                           \
    X(60,  SAMPLE,          "Sample",          "hfwi", 'R', "TSffffiiif",         DXIL_QUADS) \
    X(61,  SAMPLE_BIAS,     "SampleBias",      "hfwi", 'R', "TSffffiiiff",        DXIL_QUADS) \
    X(62,  SAMPLE_LEVEL,    "SampleLevel",     "hfwi", 'R', "TSffffiiif",         DXIL_ANY)  \
    X(63,  SAMPLE_GRAD,     "SampleGrad",      "hfwi", 'R', "TSffffiiifffffff",   DXIL_ANY)  \
    X(64,  SAMPLE_CMP,      "SampleCmp",       "hf",   'R', "TSffffiiiff",        DXIL_QUADS) \
    X(65,  SAMPLE_CMP_ZERO, "SampleCmpLevelZero", "hf", 'R', "TSffffiiif",        DXIL_ANY)  \
    X(66,  TEXTURE_LOAD,    "TextureLoad",     "hfwil", 'R', "Tiiiiiii",          DXIL_ANY)  \
    X(72,  GET_DIMENSIONS,  "GetDimensions",   "",     '4', "Ti",                 DXIL_ANY)  \
    X(73,  GATHER,          "TextureGather",   "hfwi", 'R', "TSffffiic",          DXIL_ANY)  \
    X(74,  GATHER_CMP,      "TextureGatherCmp", "hfwi", 'R', "TSffffiicf",        DXIL_ANY)  \
    X(75,  SAMPLE_POSITION, "Texture2DMSGetSamplePosition", "", 'P', "Ti",        DXIL_ANY)  \
    X(81,  CALCULATE_LOD,   "CalculateLOD",    "",     'f', "TSfffc",             DXIL_QUADS) \
    X(254, SAMPLE_CMP_GRAD, "SampleCmpGrad",   "hf",   'R', "TSffffiiiffffffff",  DXIL_ANY)

#define DXIL_BUFFER_OPERATIONS(X)                                                            \
    X(58,  CBUFFER_LOAD,    "CBufferLoad",       "hfdwil", 'o', "Bii",        DXIL_ANY)      \
    X(59,  CBUFFER_LOAD_ROW, "CBufferLoadLegacy", "hfdwil", 'Q', "Bi",        DXIL_ANY)      \
    X(67,  TEXTURE_STORE,   "TextureStore",      "hfwil",  'v', "Uiiiooooc",  DXIL_ANY)      \
    X(68,  BUFFER_LOAD,     "BufferLoad",        "hfwil",  'R', "Tii",        DXIL_ANY)      \
    X(69,  BUFFER_STORE,    "BufferStore",       "hfwil",  'v', "Uiiooooc",   DXIL_ANY)      \
    X(70,  UPDATE_COUNTER,  "BufferUpdateCounter", "",     'i', "Uc",         DXIL_ANY)      \
    X(78,  ATOMIC,          "AtomicBinOp",       "il",     'o', "Uciiio",     DXIL_ANY)      \
    X(79,  COMPARE_EXCHANGE, "AtomicCompareExchange", "il", 'o', "Uiiioo",    DXIL_ANY)      \
    X(139, RAW_LOAD,        "RawBufferLoad",     "hfdwil", 'R', "Tiici",      DXIL_ANY)      \
    X(140, RAW_STORE,       "RawBufferStore",    "hfdwil", 'v', "Uiiooooci",  DXIL_ANY)

#define DXIL_WAVE_OPERATIONS(X)                                                              \
    X(110, IS_FIRST_LANE,   "WaveIsFirstLane",    "",         '1', "",        DXIL_ANY)      \
    X(111, LANE_INDEX,      "WaveGetLaneIndex",   "",         'i', "",        DXIL_ANY)      \
    X(112, LANE_COUNT,      "WaveGetLaneCount",   "",         'i', "",        DXIL_ANY)      \
    X(113, ANY_TRUE,        "WaveAnyTrue",        "",         '1', "1",       DXIL_ANY)      \
    X(114, ALL_TRUE,        "WaveAllTrue",        "",         '1', "1",       DXIL_ANY)      \
    X(115, ALL_EQUAL,       "WaveActiveAllEqual", "hfd18wil", '1', "o",       DXIL_ANY)      \
    X(116, BALLOT,          "WaveActiveBallot",   "",         '4', "1",       DXIL_ANY)      \
    X(117, READ_LANE,       "WaveReadLaneAt",     "hfd18wil", 'o', "oi",      DXIL_ANY)      \
    X(118, READ_FIRST_LANE, "WaveReadLaneFirst",  "hfd18wil", 'o', "o",       DXIL_ANY)      \
    X(119, WAVE_OP,         "WaveActiveOp",       "hfd18wil", 'o', "occ",     DXIL_ANY)      \
    X(120, WAVE_BIT,        "WaveActiveBit",      "18wil",    'o', "oc",      DXIL_ANY)      \
    X(121, PREFIX_OP,       "WavePrefixOp",       "hfd8wil",  'o', "occ",     DXIL_ANY)      \
    X(122, QUAD_READ_LANE,  "QuadReadLaneAt",     "hfd18wil", 'o', "oi",      DXIL_QUADS)    \
    X(123, QUAD_OP,         "QuadOp",             "hfd18wil", 'o', "oc",      DXIL_QUADS)    \
    X(135, ALL_BIT_COUNT,   "WaveAllBitCount",    "",         'i', "1",       DXIL_ANY)      \
    X(136, PREFIX_BIT_COUNT, "WavePrefixBitCount", "",        'i', "1",       DXIL_ANY)      \
    X(165, MATCH,           "WaveMatch",          "hfd18wil", '4', "o",       DXIL_ANY)      \
    X(166, MULTI_PREFIX_OP, "WaveMultiPrefixOp",  "hfd8wil",  'o', "oiiiicc", DXIL_ANY)      \
    X(167, MULTI_PREFIX_BIT_COUNT, "WaveMultiPrefixBitCount", "", 'i', "1iiii", DXIL_ANY)    \
    X(222, QUAD_VOTE,       "QuadVote",           "",         '1', "1c",      DXIL_QUADS)
// clang-format on

#define DXIL_OPERATIONS(X)        \
    DXIL_ARITHMETIC_OPERATIONS(X) \
    DXIL_STAGE_OPERATIONS(X)      \
    DXIL_HANDLE_OPERATIONS(X)     \
    DXIL_TEXTURE_OPERATIONS(X) DXIL_BUFFER_OPERATIONS(X) DXIL_WAVE_OPERATIONS(X)

typedef enum dxil_op {
#define X(number, id, ...) DXOP_##id = (number),
    DXIL_OPERATIONS(X)
#undef X
} dxil_op;

typedef struct dxil_operation {
    const char *name, *overloads;
    char result;
    const char *arguments;
    uint8_t stages;
} dxil_operation;

/* NULL unless Weft runs the operation. */
const dxil_operation *weft_dxil_operation(uint64_t number);

/* What an operation that Weft does not run belongs to, such as "ray tracing"; NULL if unknown. */
const char *weft_dxil_missing_feature(uint64_t number);

#endif
