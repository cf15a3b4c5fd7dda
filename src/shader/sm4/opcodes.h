/* Every instruction and register of models 4 and 5, stated once. */
#ifndef WEFT_SHADER_SM4_OPCODES_H
#define WEFT_SHADER_SM4_OPCODES_H

#include <weft/shader.h>

/* Sets of stages: bit n is weft_stage n. */
enum {
    SM4_PS = 1 << WEFT_STAGE_PIXEL,
    SM4_VS = 1 << WEFT_STAGE_VERTEX,
    SM4_GS = 1 << WEFT_STAGE_GEOMETRY,
    SM4_HS = 1 << WEFT_STAGE_HULL,
    SM4_DS = 1 << WEFT_STAGE_DOMAIN,
    SM4_CS = 1 << WEFT_STAGE_COMPUTE,
    SM4_ALL = 0x3f
};

enum {
    SM4_SAT = 1 << 0,         /* may saturate its result */
    SM4_TEST = 1 << 1,        /* ends in _z or _nz */
    SM4_OFFSET = 1 << 2,      /* may have immediate texel offsets */
    SM4_DECLARATION = 1 << 3, /* states something rather than doing it */
    SM4_OPENS = 1 << 4,       /* starts a block */
    SM4_CLOSES = 1 << 5,      /* ends a block */
    SM4_FEEDBACK = 1 << 6,    /* its second destination takes a tiled resource's status */
    SM4_IN_CS4 = 1 << 7       /* cs_4_0 and cs_4_1 have it before its first model */
};

/* A layout has a letter for each operand, in order. Destinations are capitals.
 *   F f float       I i signed       U u unsigned     D d double      X x any 32 bits
 *   b   bits, for a logical operation                 c   a condition: zero or not
 *   t   t#, or the rasterizer        s   s#           m   t#, u# or g#, read
 *   M   u# or g#, written            l   a label      e   a stream    p   an interface
 *   R   the register being declared
 * Other characters stand for the instruction's `words`, which follow the operands (but see '@'):
 *   #   a number                     %   a float      :   a system value's sm4_name
 *   (   four sm4_return_type, 4 bits each from the lowest
 *   $   model 5.1 only: a constant buffer's size      =   model 5.1 only: a register space
 *   @   fcall's call site, which precedes the operand
 *   *   any number of words, as described at the row */

/* id, number, mnemonic, layout, first model (major * 16 + minor), stages, flags */
// clang-format off
#define SM4_OPCODES(X) \
    X(ADD,                 0x00, "add",                "Fff",    0x40, SM4_ALL, SM4_SAT) \
    X(AND,                 0x01, "and",                "Ubb",    0x40, SM4_ALL, 0) \
    X(BREAK,               0x02, "break",              "",       0x40, SM4_ALL, 0) \
    X(BREAKC,              0x03, "breakc",             "c",      0x40, SM4_ALL, SM4_TEST) \
    X(CALL,                0x04, "call",               "l",      0x40, SM4_ALL, 0) \
    X(CALLC,               0x05, "callc",              "cl",     0x40, SM4_ALL, SM4_TEST) \
    X(CASE,                0x06, "case",               "i",      0x40, SM4_ALL, 0) \
    X(CONTINUE,            0x07, "continue",           "",       0x40, SM4_ALL, 0) \
    X(CONTINUEC,           0x08, "continuec",          "c",      0x40, SM4_ALL, SM4_TEST) \
    X(CUT,                 0x09, "cut",                "",       0x40, SM4_GS, 0) \
    X(DEFAULT,             0x0a, "default",            "",       0x40, SM4_ALL, 0) \
    X(DERIV_RTX,           0x0b, "deriv_rtx",          "Ff",     0x40, SM4_PS, SM4_SAT) \
    X(DERIV_RTY,           0x0c, "deriv_rty",          "Ff",     0x40, SM4_PS, SM4_SAT) \
    X(DISCARD,             0x0d, "discard",            "c",      0x40, SM4_PS, SM4_TEST) \
    X(DIV,                 0x0e, "div",                "Fff",    0x40, SM4_ALL, SM4_SAT) \
    X(DP2,                 0x0f, "dp2",                "Fff",    0x40, SM4_ALL, SM4_SAT) \
    X(DP3,                 0x10, "dp3",                "Fff",    0x40, SM4_ALL, SM4_SAT) \
    X(DP4,                 0x11, "dp4",                "Fff",    0x40, SM4_ALL, SM4_SAT) \
    X(ELSE, 0x12, "else", "", 0x40, SM4_ALL, SM4_OPENS | SM4_CLOSES) \
    X(EMIT,                0x13, "emit",               "",       0x40, SM4_GS, 0) \
    X(EMIT_THEN_CUT,       0x14, "emit_then_cut",      "",       0x40, SM4_GS, 0) \
    X(ENDIF,               0x15, "endif",              "",       0x40, SM4_ALL, SM4_CLOSES) \
    X(ENDLOOP,             0x16, "endloop",            "",       0x40, SM4_ALL, SM4_CLOSES) \
    X(ENDSWITCH,           0x17, "endswitch",          "",       0x40, SM4_ALL, SM4_CLOSES) \
    X(EQ,                  0x18, "eq",                 "Uff",    0x40, SM4_ALL, 0) \
    X(EXP,                 0x19, "exp",                "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(FRC,                 0x1a, "frc",                "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(FTOI,                0x1b, "ftoi",               "If",     0x40, SM4_ALL, 0) \
    X(FTOU,                0x1c, "ftou",               "Uf",     0x40, SM4_ALL, 0) \
    X(GE,                  0x1d, "ge",                 "Uff",    0x40, SM4_ALL, 0) \
    X(IADD,                0x1e, "iadd",               "Iii",    0x40, SM4_ALL, 0) \
    X(IF, 0x1f, "if", "c", 0x40, SM4_ALL, SM4_TEST | SM4_OPENS) \
    X(IEQ,                 0x20, "ieq",                "Uii",    0x40, SM4_ALL, 0) \
    X(IGE,                 0x21, "ige",                "Uii",    0x40, SM4_ALL, 0) \
    X(ILT,                 0x22, "ilt",                "Uii",    0x40, SM4_ALL, 0) \
    X(IMAD,                0x23, "imad",               "Iiii",   0x40, SM4_ALL, 0) \
    X(IMAX,                0x24, "imax",               "Iii",    0x40, SM4_ALL, 0) \
    X(IMIN,                0x25, "imin",               "Iii",    0x40, SM4_ALL, 0) \
    X(IMUL,                0x26, "imul",               "IIii",   0x40, SM4_ALL, 0) \
    X(INE,                 0x27, "ine",                "Uii",    0x40, SM4_ALL, 0) \
    X(INEG,                0x28, "ineg",               "Ii",     0x40, SM4_ALL, 0) \
    X(ISHL,                0x29, "ishl",               "Iiu",    0x40, SM4_ALL, 0) \
    X(ISHR,                0x2a, "ishr",               "Iiu",    0x40, SM4_ALL, 0) \
    X(ITOF,                0x2b, "itof",               "Fi",     0x40, SM4_ALL, 0) \
    X(LABEL,               0x2c, "label",              "l",      0x40, SM4_ALL, 0) \
    X(LD,                  0x2d, "ld",                 "Xit",    0x40, SM4_ALL, SM4_OFFSET) \
    X(LDMS,                0x2e, "ldms",               "Xiti",   0x40, SM4_ALL, SM4_OFFSET) \
    X(LOG,                 0x2f, "log",                "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(LOOP,                0x30, "loop",               "",       0x40, SM4_ALL, SM4_OPENS) \
    X(LT,                  0x31, "lt",                 "Uff",    0x40, SM4_ALL, 0) \
    X(MAD,                 0x32, "mad",                "Ffff",   0x40, SM4_ALL, SM4_SAT) \
    X(MIN,                 0x33, "min",                "Fff",    0x40, SM4_ALL, SM4_SAT) \
    X(MAX,                 0x34, "max",                "Fff",    0x40, SM4_ALL, SM4_SAT) \
    /* Words: the data; an sm4_data_class is in `controls`. */ \
    X(CUSTOM_DATA,         0x35, "customdata",         "*",      0x40, SM4_ALL, SM4_DECLARATION) \
    X(MOV,                 0x36, "mov",                "Xx",     0x40, SM4_ALL, SM4_SAT) \
    X(MOVC,                0x37, "movc",               "Xcxx",   0x40, SM4_ALL, SM4_SAT) \
    X(MUL,                 0x38, "mul",                "Fff",    0x40, SM4_ALL, SM4_SAT) \
    X(NE,                  0x39, "ne",                 "Uff",    0x40, SM4_ALL, 0) \
    X(NOP,                 0x3a, "nop",                "",       0x40, SM4_ALL, 0) \
    X(NOT,                 0x3b, "not",                "Ub",     0x40, SM4_ALL, 0) \
    X(OR,                  0x3c, "or",                 "Ubb",    0x40, SM4_ALL, 0) \
    X(RESINFO,             0x3d, "resinfo",            "Xut",    0x40, SM4_ALL, SM4_SAT) \
    X(RET,                 0x3e, "ret",                "",       0x40, SM4_ALL, 0) \
    X(RETC,                0x3f, "retc",               "c",      0x40, SM4_ALL, SM4_TEST) \
    X(ROUND_NE,            0x40, "round_ne",           "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(ROUND_NI,            0x41, "round_ni",           "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(ROUND_PI,            0x42, "round_pi",           "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(ROUND_Z,             0x43, "round_z",            "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(RSQ,                 0x44, "rsq",                "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(SAMPLE, 0x45, "sample", "Ffts", 0x40, SM4_PS, SM4_OFFSET | SM4_SAT) \
    X(SAMPLE_C, 0x46, "sample_c", "Fftsf", 0x40, SM4_PS, SM4_OFFSET | SM4_SAT) \
    X(SAMPLE_C_LZ, 0x47, "sample_c_lz", "Fftsf", 0x40, SM4_ALL, SM4_OFFSET | SM4_SAT) \
    X(SAMPLE_L, 0x48, "sample_l", "Fftsf", 0x40, SM4_ALL, SM4_OFFSET | SM4_SAT) \
    X(SAMPLE_D, 0x49, "sample_d", "Fftsff", 0x40, SM4_ALL, SM4_OFFSET | SM4_SAT) \
    X(SAMPLE_B, 0x4a, "sample_b", "Fftsf", 0x40, SM4_PS, SM4_OFFSET | SM4_SAT) \
    X(SQRT,                0x4b, "sqrt",               "Ff",     0x40, SM4_ALL, SM4_SAT) \
    X(SWITCH,              0x4c, "switch",             "i",      0x40, SM4_ALL, SM4_OPENS) \
    X(SINCOS,              0x4d, "sincos",             "FFf",    0x40, SM4_ALL, SM4_SAT) \
    X(UDIV,                0x4e, "udiv",               "UUuu",   0x40, SM4_ALL, 0) \
    X(ULT,                 0x4f, "ult",                "Uuu",    0x40, SM4_ALL, 0) \
    X(UGE,                 0x50, "uge",                "Uuu",    0x40, SM4_ALL, 0) \
    X(UMUL,                0x51, "umul",               "UUuu",   0x40, SM4_ALL, 0) \
    X(UMAD,                0x52, "umad",               "Uuuu",   0x40, SM4_ALL, 0) \
    X(UMAX,                0x53, "umax",               "Uuu",    0x40, SM4_ALL, 0) \
    X(UMIN,                0x54, "umin",               "Uuu",    0x40, SM4_ALL, 0) \
    X(USHR,                0x55, "ushr",               "Uuu",    0x40, SM4_ALL, 0) \
    X(UTOF,                0x56, "utof",               "Fu",     0x40, SM4_ALL, 0) \
    X(XOR,                 0x57, "xor",                "Ubb",    0x40, SM4_ALL, 0) \
    X(DCL_RESOURCE,        0x58, "dcl_resource",       "R(=",    0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_CONSTANT_BUFFER, 0x59, "dcl_constantbuffer", "R$=",    0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_SAMPLER,         0x5a, "dcl_sampler",        "R=",     0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_INDEX_RANGE,     0x5b, "dcl_indexrange",     "R#",     0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_OUTPUT_TOPOLOGY, 0x5c, "dcl_outputtopology", "",       0x40, SM4_GS, SM4_DECLARATION) \
    X(DCL_INPUT_PRIMITIVE, 0x5d, "dcl_inputprimitive", "",       0x40, SM4_GS, SM4_DECLARATION) \
    X(DCL_MAX_OUTPUT,      0x5e, "dcl_maxout",         "#",      0x40, SM4_GS, SM4_DECLARATION) \
    X(DCL_INPUT,           0x5f, "dcl_input",          "R",      0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_INPUT_SGV,       0x60, "dcl_input_sgv",      "R:",     0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_INPUT_SIV,       0x61, "dcl_input_siv",      "R:",     0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_INPUT_PS,        0x62, "dcl_input_ps",       "R",      0x40, SM4_PS, SM4_DECLARATION) \
    X(DCL_INPUT_PS_SGV,    0x63, "dcl_input_ps_sgv",   "R:",     0x40, SM4_PS, SM4_DECLARATION) \
    X(DCL_INPUT_PS_SIV,    0x64, "dcl_input_ps_siv",   "R:",     0x40, SM4_PS, SM4_DECLARATION) \
    X(DCL_OUTPUT,          0x65, "dcl_output",         "R",      0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_OUTPUT_SGV,      0x66, "dcl_output_sgv",     "R:",     0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_OUTPUT_SIV,      0x67, "dcl_output_siv",     "R:",     0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_TEMPS,           0x68, "dcl_temps",          "#",      0x40, SM4_ALL, SM4_DECLARATION) \
    /* Words: its number, its registers, the components of each. */ \
    X(DCL_INDEXABLE_TEMP,  0x69, "dcl_indexableTemp",  "###",    0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_GLOBAL_FLAGS,    0x6a, "dcl_globalFlags",    "",       0x40, SM4_ALL, SM4_DECLARATION) \
    X(LOD,                 0x6c, "lod",                "Ffts",   0x41, SM4_PS, SM4_SAT) \
    X(GATHER4, 0x6d, "gather4", "Xfts", 0x41, SM4_ALL, SM4_OFFSET | SM4_SAT) \
    X(SAMPLE_POS,          0x6e, "samplepos",          "Ftu",    0x41, SM4_ALL, SM4_SAT) \
    X(SAMPLE_INFO,         0x6f, "sampleinfo",         "Xt",     0x41, SM4_ALL, SM4_SAT) \
    X(HS_DECLS,            0x71, "hs_decls",           "",       0x50, SM4_HS, SM4_DECLARATION) \
    X(HS_CONTROL_POINT_PHASE, 0x72, "hs_control_point_phase", "", 0x50, SM4_HS, SM4_DECLARATION) \
    X(HS_FORK_PHASE,       0x73, "hs_fork_phase",      "",       0x50, SM4_HS, SM4_DECLARATION) \
    X(HS_JOIN_PHASE,       0x74, "hs_join_phase",      "",       0x50, SM4_HS, SM4_DECLARATION) \
    X(EMIT_STREAM,         0x75, "emit_stream",        "e",      0x50, SM4_GS, 0) \
    X(CUT_STREAM,          0x76, "cut_stream",         "e",      0x50, SM4_GS, 0) \
    X(EMIT_THEN_CUT_STREAM, 0x77, "emit_then_cut_stream", "e",      0x50, SM4_GS, 0) \
    X(FCALL,               0x78, "fcall",              "@p",     0x50, SM4_ALL, 0) \
    X(BUFINFO,             0x79, "bufinfo",            "Um",     0x50, SM4_ALL, SM4_IN_CS4) \
    X(DERIV_RTX_COARSE,    0x7a, "deriv_rtx_coarse",   "Ff",     0x50, SM4_PS, SM4_SAT) \
    X(DERIV_RTX_FINE,      0x7b, "deriv_rtx_fine",     "Ff",     0x50, SM4_PS, SM4_SAT) \
    X(DERIV_RTY_COARSE,    0x7c, "deriv_rty_coarse",   "Ff",     0x50, SM4_PS, SM4_SAT) \
    X(DERIV_RTY_FINE,      0x7d, "deriv_rty_fine",     "Ff",     0x50, SM4_PS, SM4_SAT) \
    X(GATHER4_C, 0x7e, "gather4_c", "Fftsf", 0x50, SM4_ALL, SM4_OFFSET | SM4_SAT) \
    X(GATHER4_PO,          0x7f, "gather4_po",         "Xfits",  0x50, SM4_ALL, SM4_SAT) \
    X(GATHER4_PO_C,        0x80, "gather4_po_c",       "Ffitsf", 0x50, SM4_ALL, SM4_SAT) \
    X(RCP,                 0x81, "rcp",                "Ff",     0x50, SM4_ALL, SM4_SAT) \
    X(F32TOF16,            0x82, "f32tof16",           "Uf",     0x50, SM4_ALL, 0) \
    X(F16TOF32,            0x83, "f16tof32",           "Fu",     0x50, SM4_ALL, SM4_SAT) \
    X(UADDC,               0x84, "uaddc",              "UUuu",   0x50, SM4_ALL, 0) \
    X(USUBB,               0x85, "usubb",              "UUuu",   0x50, SM4_ALL, 0) \
    X(COUNTBITS,           0x86, "countbits",          "Uu",     0x50, SM4_ALL, 0) \
    X(FIRSTBIT_HI,         0x87, "firstbit_hi",        "Uu",     0x50, SM4_ALL, 0) \
    X(FIRSTBIT_LO,         0x88, "firstbit_lo",        "Uu",     0x50, SM4_ALL, 0) \
    X(FIRSTBIT_SHI,        0x89, "firstbit_shi",       "Ui",     0x50, SM4_ALL, 0) \
    X(UBFE,                0x8a, "ubfe",               "Uuuu",   0x50, SM4_ALL, 0) \
    X(IBFE,                0x8b, "ibfe",               "Iuui",   0x50, SM4_ALL, 0) \
    X(BFI,                 0x8c, "bfi",                "Uuuuu",  0x50, SM4_ALL, 0) \
    X(BFREV,               0x8d, "bfrev",              "Uu",     0x50, SM4_ALL, 0) \
    X(SWAPC,               0x8e, "swapc",              "XXcxx",  0x50, SM4_ALL, 0) \
    X(DCL_STREAM,          0x8f, "dcl_stream",         "R",      0x50, SM4_GS, SM4_DECLARATION) \
    X(DCL_FUNCTION_BODY,   0x90, "dcl_function_body",  "#",      0x50, SM4_ALL, SM4_DECLARATION) \
    /* Words: its number, a count, and that many function bodies. */ \
    X(DCL_FUNCTION_TABLE,  0x91, "dcl_function_table", "*",      0x50, SM4_ALL, SM4_DECLARATION) \
    /* Words: its number, the call sites, the array size << 16 | a count, that many tables. */ \
    X(DCL_INTERFACE,       0x92, "dcl_interface",      "*",      0x50, SM4_ALL, SM4_DECLARATION) \
    X(DCL_INPUT_CONTROL_POINT_COUNT, 0x93, "dcl_input_control_point_count", "", \
      0x50, SM4_HS | SM4_DS, SM4_DECLARATION) \
    X(DCL_OUTPUT_CONTROL_POINT_COUNT, 0x94, "dcl_output_control_point_count", "", \
      0x50, SM4_HS, SM4_DECLARATION) \
    X(DCL_TESSELLATOR_DOMAIN, 0x95, "dcl_tessellator_domain", "", \
      0x50, SM4_HS | SM4_DS, SM4_DECLARATION) \
    X(DCL_TESSELLATOR_PARTITIONING, 0x96, "dcl_tessellator_partitioning", "", \
      0x50, SM4_HS, SM4_DECLARATION) \
    X(DCL_TESSELLATOR_OUTPUT_PRIMITIVE, 0x97, "dcl_tessellator_output_primitive", "", \
      0x50, SM4_HS, SM4_DECLARATION) \
    X(DCL_HS_MAX_TESSFACTOR, 0x98, "dcl_hs_max_tessfactor", "%", 0x50, SM4_HS, SM4_DECLARATION) \
    X(DCL_HS_FORK_INSTANCES, 0x99, "dcl_hs_fork_phase_instance_count", "#", \
      0x50, SM4_HS, SM4_DECLARATION) \
    X(DCL_HS_JOIN_INSTANCES, 0x9a, "dcl_hs_join_phase_instance_count", "#", \
      0x50, SM4_HS, SM4_DECLARATION) \
    X(DCL_THREAD_GROUP, 0x9b, "dcl_thread_group", "###", \
      0x50, SM4_CS, SM4_DECLARATION | SM4_IN_CS4) \
    X(DCL_UAV_TYPED,       0x9c, "dcl_uav_typed",      "R(=",    0x50, SM4_ALL, SM4_DECLARATION) \
    X(DCL_UAV_RAW, 0x9d, "dcl_uav_raw", "R=", 0x50, SM4_ALL, SM4_DECLARATION | SM4_IN_CS4) \
    X(DCL_UAV_STRUCTURED, 0x9e, "dcl_uav_structured", "R#=", \
      0x50, SM4_ALL, SM4_DECLARATION | SM4_IN_CS4) \
    X(DCL_TGSM_RAW,        0x9f, "dcl_tgsm_raw",       "R#",     0x50, SM4_CS, SM4_DECLARATION) \
    X(DCL_TGSM_STRUCTURED, 0xa0, "dcl_tgsm_structured", "R##", \
      0x50, SM4_CS, SM4_DECLARATION | SM4_IN_CS4) \
    X(DCL_RESOURCE_RAW,    0xa1, "dcl_resource_raw",   "R=",     0x40, SM4_ALL, SM4_DECLARATION) \
    X(DCL_RESOURCE_STRUCTURED, 0xa2, "dcl_resource_structured", "R#=", \
      0x40, SM4_ALL, SM4_DECLARATION) \
    X(LD_UAV_TYPED,        0xa3, "ld_uav_typed",       "Xum",    0x50, SM4_ALL, 0) \
    X(STORE_UAV_TYPED,     0xa4, "store_uav_typed",    "Mux",    0x50, SM4_ALL, 0) \
    X(LD_RAW,              0xa5, "ld_raw",             "Xum",    0x40, SM4_ALL, 0) \
    X(STORE_RAW,           0xa6, "store_raw",          "Mux",    0x50, SM4_ALL, SM4_IN_CS4) \
    X(LD_STRUCTURED,       0xa7, "ld_structured",      "Xuum",   0x40, SM4_ALL, 0) \
    X(STORE_STRUCTURED,    0xa8, "store_structured",   "Muux",   0x50, SM4_ALL, SM4_IN_CS4) \
    X(ATOMIC_AND,          0xa9, "atomic_and",         "Muu",    0x50, SM4_ALL, 0) \
    X(ATOMIC_OR,           0xaa, "atomic_or",          "Muu",    0x50, SM4_ALL, 0) \
    X(ATOMIC_XOR,          0xab, "atomic_xor",         "Muu",    0x50, SM4_ALL, 0) \
    X(ATOMIC_CMP_STORE,    0xac, "atomic_cmp_store",   "Muuu",   0x50, SM4_ALL, 0) \
    X(ATOMIC_IADD,         0xad, "atomic_iadd",        "Mui",    0x50, SM4_ALL, 0) \
    X(ATOMIC_IMAX,         0xae, "atomic_imax",        "Mui",    0x50, SM4_ALL, 0) \
    X(ATOMIC_IMIN,         0xaf, "atomic_imin",        "Mui",    0x50, SM4_ALL, 0) \
    X(ATOMIC_UMAX,         0xb0, "atomic_umax",        "Muu",    0x50, SM4_ALL, 0) \
    X(ATOMIC_UMIN,         0xb1, "atomic_umin",        "Muu",    0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_ALLOC,    0xb2, "imm_atomic_alloc",   "UM",     0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_CONSUME,  0xb3, "imm_atomic_consume", "UM",     0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_IADD,     0xb4, "imm_atomic_iadd",    "IMui",   0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_AND,      0xb5, "imm_atomic_and",     "UMuu",   0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_OR,       0xb6, "imm_atomic_or",      "UMuu",   0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_XOR,      0xb7, "imm_atomic_xor",     "UMuu",   0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_EXCH,     0xb8, "imm_atomic_exch",    "UMuu",   0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_CMP_EXCH, 0xb9, "imm_atomic_cmp_exch", "UMuuu",  0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_IMAX,     0xba, "imm_atomic_imax",    "IMui",   0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_IMIN,     0xbb, "imm_atomic_imin",    "IMui",   0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_UMAX,     0xbc, "imm_atomic_umax",    "UMuu",   0x50, SM4_ALL, 0) \
    X(IMM_ATOMIC_UMIN,     0xbd, "imm_atomic_umin",    "UMuu",   0x50, SM4_ALL, 0) \
    X(SYNC,                0xbe, "sync",               "",       0x50, SM4_ALL, SM4_IN_CS4) \
    X(DADD,                0xbf, "dadd",               "Ddd",    0x50, SM4_ALL, SM4_SAT) \
    X(DMAX,                0xc0, "dmax",               "Ddd",    0x50, SM4_ALL, SM4_SAT) \
    X(DMIN,                0xc1, "dmin",               "Ddd",    0x50, SM4_ALL, SM4_SAT) \
    X(DMUL,                0xc2, "dmul",               "Ddd",    0x50, SM4_ALL, SM4_SAT) \
    X(DEQ,                 0xc3, "deq",                "Udd",    0x50, SM4_ALL, 0) \
    X(DGE,                 0xc4, "dge",                "Udd",    0x50, SM4_ALL, 0) \
    X(DLT,                 0xc5, "dlt",                "Udd",    0x50, SM4_ALL, 0) \
    X(DNE,                 0xc6, "dne",                "Udd",    0x50, SM4_ALL, 0) \
    X(DMOV,                0xc7, "dmov",               "Dd",     0x50, SM4_ALL, SM4_SAT) \
    X(DMOVC,               0xc8, "dmovc",              "Dcdd",   0x50, SM4_ALL, SM4_SAT) \
    X(DTOF,                0xc9, "dtof",               "Fd",     0x50, SM4_ALL, SM4_SAT) \
    X(FTOD,                0xca, "ftod",               "Df",     0x50, SM4_ALL, SM4_SAT) \
    X(EVAL_SNAPPED,        0xcb, "eval_snapped",       "Ffi",    0x50, SM4_PS, SM4_SAT) \
    X(EVAL_SAMPLE_INDEX,   0xcc, "eval_sample_index",  "Ffu",    0x50, SM4_PS, SM4_SAT) \
    X(EVAL_CENTROID,       0xcd, "eval_centroid",      "Ff",     0x50, SM4_PS, SM4_SAT) \
    X(DCL_GS_INSTANCES,    0xce, "dcl_gsinstances",    "#",      0x50, SM4_GS, SM4_DECLARATION) \
    X(ABORT,               0xcf, "abort",              "",       0x40, SM4_ALL, 0) \
    X(DEBUG_BREAK,         0xd0, "debug_break",        "",       0x40, SM4_ALL, 0) \
    X(DDIV,                0xd2, "ddiv",               "Ddd",    0x50, SM4_ALL, SM4_SAT) \
    X(DFMA,                0xd3, "dfma",               "Dddd",   0x50, SM4_ALL, SM4_SAT) \
    X(DRCP,                0xd4, "drcp",               "Dd",     0x50, SM4_ALL, SM4_SAT) \
    X(MSAD,                0xd5, "msad",               "Uuuu",   0x50, SM4_ALL, 0) \
    X(DTOI,                0xd6, "dtoi",               "Id",     0x50, SM4_ALL, 0) \
    X(DTOU,                0xd7, "dtou",               "Ud",     0x50, SM4_ALL, 0) \
    X(ITOD,                0xd8, "itod",               "Di",     0x50, SM4_ALL, 0) \
    X(UTOD,                0xd9, "utod",               "Du",     0x50, SM4_ALL, 0) \
    X(GATHER4_S, 0xdb, "gather4_s", "XUfts", 0x50, SM4_ALL, SM4_OFFSET | SM4_FEEDBACK) \
    X(GATHER4_C_S, 0xdc, "gather4_c_s", "FUftsf", 0x50, SM4_ALL, SM4_OFFSET | SM4_FEEDBACK) \
    X(GATHER4_PO_S,        0xdd, "gather4_po_s",       "XUfits", 0x50, SM4_ALL, SM4_FEEDBACK) \
    X(GATHER4_PO_C_S,      0xde, "gather4_po_c_s",     "FUfitsf", 0x50, SM4_ALL, SM4_FEEDBACK) \
    X(LD_S, 0xdf, "ld_s", "XUit", 0x50, SM4_ALL, SM4_OFFSET | SM4_FEEDBACK) \
    X(LDMS_S, 0xe0, "ldms_s", "XUiti", 0x50, SM4_ALL, SM4_OFFSET | SM4_FEEDBACK) \
    X(LD_UAV_TYPED_S,      0xe1, "ld_uav_typed_s",     "XUum",   0x50, SM4_ALL, SM4_FEEDBACK) \
    X(LD_RAW_S,            0xe2, "ld_raw_s",           "XUum",   0x50, SM4_ALL, SM4_FEEDBACK) \
    X(LD_STRUCTURED_S,     0xe3, "ld_structured_s",    "XUuum",  0x50, SM4_ALL, SM4_FEEDBACK) \
    X(SAMPLE_L_S, 0xe4, "sample_l_s", "FUftsf", 0x50, SM4_ALL, SM4_OFFSET | SM4_FEEDBACK) \
    X(SAMPLE_C_LZ_S, 0xe5, "sample_c_lz_s", "FUftsf", 0x50, SM4_ALL, SM4_OFFSET | SM4_FEEDBACK) \
    X(SAMPLE_CL_S, 0xe6, "sample_cl_s", "FUftsf", 0x50, SM4_PS, SM4_OFFSET | SM4_FEEDBACK) \
    X(SAMPLE_B_CL_S, 0xe7, "sample_b_cl_s", "FUftsff", 0x50, SM4_PS, SM4_OFFSET | SM4_FEEDBACK) \
    X(SAMPLE_D_CL_S, 0xe8, "sample_d_cl_s", "FUftsfff", 0x50, SM4_ALL, SM4_OFFSET | SM4_FEEDBACK) \
    X(SAMPLE_C_CL_S, 0xe9, "sample_c_cl_s", "FUftsff", 0x50, SM4_PS, SM4_OFFSET | SM4_FEEDBACK) \
    X(CHECK_ACCESS_MAPPED, 0xea, "check_access_fully_mapped", "Uu",     0x50, SM4_ALL, 0)

/* id, number, name, the indices it has outside a declaration (before model 5.1 and the vertex of
 * a primitive or patch add one), and its components where a listing shows none */
#define SM4_REGISTERS(X) \
    X(TEMP,                    0x00, "r",                     1, 4) \
    X(INPUT,                   0x01, "v",                     1, 4) \
    X(OUTPUT,                  0x02, "o",                     1, 4) \
    X(INDEXABLE_TEMP,          0x03, "x",                     2, 4) \
    X(IMMEDIATE32,             0x04, "l",                     0, 4) \
    X(IMMEDIATE64,             0x05, "d",                     0, 4) \
    X(SAMPLER,                 0x06, "s",                     1, 0) \
    X(RESOURCE,                0x07, "t",                     1, 0) \
    X(CONSTANT_BUFFER,         0x08, "cb",                    2, 4) \
    X(IMMEDIATE_BUFFER,        0x09, "icb",                   1, 4) \
    X(LABEL,                   0x0a, "l",                     1, 0) \
    X(PRIMITIVE_ID,            0x0b, "vPrim",                 0, 1) \
    X(DEPTH,                   0x0c, "oDepth",                0, 1) \
    X(NULL,                    0x0d, "null",                  0, 0) \
    X(RASTERIZER,              0x0e, "rasterizer",            0, 0) \
    X(OUTPUT_COVERAGE,         0x0f, "oMask",                 0, 1) \
    X(STREAM,                  0x10, "m",                     1, 0) \
    X(FUNCTION_BODY,           0x11, "fb",                    1, 0) \
    X(FUNCTION_TABLE,          0x12, "ft",                    1, 0) \
    X(INTERFACE,               0x13, "fp",                    2, 0) \
    X(FUNCTION_INPUT,          0x14, "fi",                    1, 4) \
    X(FUNCTION_OUTPUT,         0x15, "fo",                    1, 4) \
    X(OUTPUT_CONTROL_POINT_ID, 0x16, "vOutputControlPointID", 0, 1) \
    X(FORK_INSTANCE_ID,        0x17, "vForkInstanceID",       0, 1) \
    X(JOIN_INSTANCE_ID,        0x18, "vJoinInstanceID",       0, 1) \
    X(INPUT_CONTROL_POINT,     0x19, "vicp",                  2, 4) \
    X(OUTPUT_CONTROL_POINT,    0x1a, "vocp",                  2, 4) \
    X(PATCH_CONSTANT,          0x1b, "vpc",                   1, 4) \
    X(DOMAIN_POINT,            0x1c, "vDomain",               0, 4) \
    X(THIS,                    0x1d, "this",                  1, 4) \
    X(UAV,                     0x1e, "u",                     1, 0) \
    X(SHARED,                  0x1f, "g",                     1, 0) \
    X(THREAD_ID,               0x20, "vThreadID",             0, 4) \
    X(GROUP_ID,                0x21, "vThreadGroupID",        0, 4) \
    X(THREAD_ID_IN_GROUP,      0x22, "vThreadIDInGroup",      0, 4) \
    X(INPUT_COVERAGE,          0x23, "vCoverage",             0, 1) \
    X(THREAD_INDEX_IN_GROUP,   0x24, "vThreadIDInGroupFlattened", 0, 1) \
    X(GS_INSTANCE_ID,          0x25, "vGSInstanceID",         0, 1) \
    X(DEPTH_GREATER_EQUAL,     0x26, "oDepthGE",              0, 1) \
    X(DEPTH_LESS_EQUAL,        0x27, "oDepthLE",              0, 1) \
    X(CYCLE_COUNTER,           0x28, "vCycleCounter",         0, 4) \
    X(STENCIL_REF,             0x29, "oStencilRef",           0, 1) \
    X(INNER_COVERAGE,          0x2a, "vInnerCoverage",        0, 1)
// clang-format on

#define SM4_OPCODE_ID(id, number, ...) SM4_OP_##id = number,
typedef enum sm4_opcode { SM4_OPCODES(SM4_OPCODE_ID) SM4_OPCODE_COUNT } sm4_opcode;

#define SM4_REGISTER_ID(id, number, ...) SM4_REG_##id = number,
typedef enum sm4_register { SM4_REGISTERS(SM4_REGISTER_ID) SM4_REGISTER_COUNT } sm4_register;

typedef struct sm4_opcode_info {
    const char *mnemonic; /* NULL for the few numbers that are reserved */
    const char *layout;
    uint8_t first_model, stages, flags;
} sm4_opcode_info;

typedef struct sm4_register_info {
    const char *name;
    uint8_t indices, components;
} sm4_register_info;

extern const sm4_opcode_info weft_sm4_opcodes[SM4_OPCODE_COUNT];
extern const sm4_register_info weft_sm4_registers[SM4_REGISTER_COUNT];

static inline bool sm4_is_destination(char letter) {
    return letter >= 'A' && letter <= 'Z';
}

static inline bool sm4_is_operand(char letter) {
    return sm4_is_destination(letter) || (letter >= 'a' && letter <= 'z');
}

static inline bool sm4_is_store(sm4_opcode opcode) {
    return opcode == SM4_OP_STORE_RAW || opcode == SM4_OP_STORE_STRUCTURED ||
           opcode == SM4_OP_STORE_UAV_TYPED;
}

static inline bool sm4_evaluates_input(sm4_opcode opcode) {
    return opcode >= SM4_OP_EVAL_SNAPPED && opcode <= SM4_OP_EVAL_CENTROID;
}

/* The layout's letter for an operand. */
static inline char sm4_operand_letter(sm4_opcode opcode, uint32_t operand) {
    const char *layout = weft_sm4_opcodes[opcode].layout;
    return layout[operand + (layout[0] == '@')];
}

#endif
