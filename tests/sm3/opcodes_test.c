/* Every instruction, run. The values are worked out from Microsoft's description of each. */
#include "sm3/cases.h"

static const shader_case arithmetic[] = {
    {SM3_OP_NOP, VS3 "mov o0, v0\nnop", "1,2,3,4 -> 1,2,3,4"},
    {SM3_OP_MOV, VS3 "mov o0, v0", "nan,-inf,-0,1e-40 -> nan,-inf,-0,1e-40"},
    {SM3_OP_ADD, VS3 "add o0, v0, v1",
     "1,inf,-0,0 2.5,-inf,-0,-0 -> 3.5,nan,-0,0\n"
     "1e-40,nan,3e38,-1e-40 1e-40,1,3e38,-0 -> 0,nan,inf,-0"},
    {SM3_OP_SUB, VS3 "sub o0, v0, v1", "1,inf,-0,2e-38 2.5,inf,0,1.5e-38 -> -1.5,nan,-0,0"},
    /* N1: zero times anything is zero, and denormals count as zero. */
    {SM3_OP_MUL, VS3 "mul o0, v0, v1",
     "2,-3,inf,nan 4,0.5,-2,1 -> 8,-1.5,-inf,nan\n"
     "0,inf,nan,-0 inf,0,0,nan -> ~0,~0,~0,~0\n"
     "1e-40,inf,1e-30,1e30 inf,1e-40,1e-10,1e30 -> ~0,~0,0,inf"},
    {SM3_OP_MUL, VS3 "def c0, 0, inf, -2, 1e-40\nmul o0, v0, -c0",
     "nan,0,inf,inf -> ~0,~0,inf,~0\n"
     "1,1,-0,1 -> ~0,-inf,-0,~0"},
    {SM3_OP_MUL, VS3 "mul o0, v0, v0", "-3,nan,-inf,-0 -> 9,nan,inf,0"},
    {SM3_OP_MAD, VS3 "mad o0, v0, v1, v2",
     "2,0,inf,inf 3,nan,0,1 4,5,6,-inf -> 10,5,6,nan\n"
     "0x1.001p0,1e-40 0x1.001p0,1e38 -0x1.002p0,1 -> 0x1p-24,1"},
    {SM3_OP_LRP, VS3 "lrp o0, v0, v1, v2",
     "0.25,0,1,2 8,inf,3,1 4,7,5,-1 -> 5,7,3,3\n"
     "nan,nan 1,2 0,2 -> nan,2"},
    {SM3_OP_MIN, VS3 "min o0, v0, v1",
     "1,nan,3,-inf 2,5,nan,0 -> 1,5,3,-inf\n"
     "nan,-0,1e-40 nan,1,-1 -> nan,-0,-1"},
    {SM3_OP_MAX, VS3 "max o0, v0, v1",
     "1,nan,3,inf 2,5,nan,0 -> 2,5,3,inf\n"
     "nan,-0,1e-40 nan,-1,1 -> nan,-0,1"},
    {SM3_OP_ABS, VS3 "abs o0, v0", "-2,-inf,-0,nan -> 2,inf,0,nan"},
    {SM3_OP_FRC, VS3 "frc o0, v0",
     "2.75,-2.75,-1e-20,inf -> 0.75,0.25,0x1.fffffep-1,nan\n"
     "nan,-0,-1e-40,1e10 -> nan,~0,~0,0"},
    {SM3_OP_SGN, VS3 "sgn o0, v0, r0, r1",
     "-3,2,-0,-inf -> -1,1,0,-1\n"
     "nan,1e-40,-1e-40,inf -> 1,0,0,1"},
    {SM3_OP_SLT, VS3 "slt o0, v0, v1",
     "1,2,nan,-0 2,2,1,0 -> 1,0,0,0\n"
     "-inf,0,1 0,1e-40,nan -> 1,0,0"},
    {SM3_OP_SGE, VS3 "sge o0, v0, v1",
     "1,2,nan,-0 2,2,1,0 -> 0,1,0,1\n"
     "inf,0,1 inf,1e-40,nan -> 1,1,0"},
    {SM3_OP_CMP, PS3 "cmp oC0, v0, v1, v2",
     "0,-0,-1,nan 1,2,3,4 5,6,7,8 -> 1,2,7,8\n"
     "-1e-40,inf,-inf 1,nan,3 5,6,-0 -> 1,nan,-0"},
    {SM3_OP_RCP, VS3 "rcp o0, v0.y",
     "0,4 -> 0.25,0.25,0.25,0.25\n"
     "0,1 -> 1\n"
     "0,0 -> inf\n"
     "0,-0 -> -inf\n"
     "0,1e-40 -> inf\n"
     "0,-inf -> -0\n"
     "0,nan -> nan"},
    {SM3_OP_RCP, "vs_1_1\nrcp oPos, v0", "1,2,4,8 -> 0.125,0.125,0.125,0.125"},
    {SM3_OP_RSQ, VS3 "rsq o0, v0.x",
     "16 -> 0.25,0.25,0.25,0.25\n"
     "-4 -> 0.5\n"
     "1 -> 1\n"
     "-0 -> inf\n"
     "1e-40 -> inf\n"
     "-inf -> 0\n"
     "nan -> nan"},
    {SM3_OP_EXP, VS3 "exp o0, v0.x",
     "3 -> 8,8,8,8\n"
     "0.5 -> ~1.41421356\n"
     "-0 -> 1\n"
     "1e-40 -> 1\n"
     "-inf -> 0\n"
     "inf -> inf\n"
     "200 -> inf\n"
     "nan -> nan"},
    {SM3_OP_EXPP, "vs_1_1\nexpp oPos, v0.x",
     "2.5 -> 4,0.5,~5.65685425,1\n"
     "-0.75 -> 0.5,0.25,~0.59460356,1\n"
     "nan -> nan,nan,nan,1"},
    {SM3_OP_EXPP, VS3 "expp o0, v0.x",
     "-2 -> 0.25,0.25,0.25,0.25\n"
     "-inf -> 0"},
    {SM3_OP_LOG, VS3 "log o0, v0.x",
     "8 -> 3,3,3,3\n"
     "-0.25 -> -2\n"
     "10 -> ~3.32192809\n"
     "-0 -> -3.40282347e38\n"
     "1e-40 -> -3.40282347e38\n"
     "-inf -> inf\n"
     "nan -> nan"},
    {SM3_OP_LOGP, VS3 "logp o0, v0.x",
     "-32 -> 5,5,5,5\n"
     "0 -> -3.40282347e38\n"
     "nan -> nan"},
    {SM3_OP_POW, VS3 "pow o0, v0.x, v0.y",
     "-2,3 -> 8,8,8,8\n"
     "9,0.5 -> ~3\n"
     "0,0 -> 1\n"
     "-0,2 -> 0\n"
     "0,-1 -> 3.40282347e38\n"
     "1e-40,0.5 -> 0\n"
     "inf,0 -> 1\n"
     "inf,1 -> inf\n"
     "1,inf -> 1\n"
     "nan,2 -> nan"},
    {SM3_OP_SINCOS, VS3 "mov r0, v1\nsincos r0.xy, v0.x\nmov o0, r0",
     "0.5 5,6,7,8 -> ~0.87758256,~0.47942554,7,8\n"
     "-3 -> ~-0.9899925,~-0.14112001\n"
     "-0 -> 1,~0\n"
     "inf -> nan,nan\n"
     "nan -> nan,nan"},
    {SM3_OP_SINCOS_2, "vs_2_0\ndcl_position v0\nsincos r0.y, v0.x, c0, c1\nmov oPos, r0",
     "2 -> 0,~0.90929743,0,0"},
    {SM3_OP_DP2ADD, PS3 "dp2add oC0, v0, v1, v2.z",
     "1,2,nan 3,4,nan 0,0,5 -> 16,16,16,16\n"
     "0,inf inf,-0 0,0,2 -> 2\n"
     "inf,1 1,-inf -> nan"},
    {SM3_OP_DP3, VS3 "dp3 o0, v0, v1",
     "1,2,3,nan 4,5,6,nan -> 32,32,32,32\n"
     "0,inf,2 nan,1e-40,3 -> 6\n"
     "inf,1 1,-inf -> nan"},
    {SM3_OP_DP4, VS3 "dp4 o0, v0, v1",
     "1,2,3,4 5,6,7,8 -> 70,70,70,70\n"
     "1,0,0,-0 2,0,0,inf -> 2\n"
     "1,1,1,nan 1,1,1,1 -> nan"},
    {SM3_OP_CRS, VS3 "crs o0.xyz, v0, v1",
     "1,2,3 4,5,7 -> -1,5,-3,0\n"
     "inf,0,0 0,1,0 -> ~0,~0,inf"},
    {SM3_OP_NRM, VS3 "nrm o0, v0",
     "0,3,-4,10 -> 0,~0.6,~-0.8,~2\n"
     "0,-0,1e-40,1 -> ~0,~0,~0,3.40282347e38\n"
     "nan,1,0,0 -> nan,nan,~0,~0\n"
     "inf,1,1,1 -> ~0,~0,~0,~0"},
    {SM3_OP_DST, VS3 "dst o0, v0, v1",
     "nan,4,5,nan nan,0.5,nan,7 -> 1,2,5,7\n"
     "0,0,-0 0,inf,0,inf -> 1,~0,-0,inf"},
    {SM3_OP_LIT, VS3 "lit o0, v0",
     "0.5,0.25,nan,2 -> 1,0.5,0.0625,1\n"
     "-1,2,0,2 -> 1,0,0,1\n"
     "2,-2,0,2 -> 1,2,0,1\n"
     "1,0,0,0 -> 1,1,0,1\n"
     "nan,1,0,1 -> 1,0,0,1\n"
     "1,2,0,inf -> 1,1,~3.3936406e38,1"},
    {SM3_OP_M4X4, VS3 "m4x4 o0, v0, c4",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16\n"
     "1,0,-1,2 -> 6,14,22,30\n"
     "nan -> nan,nan,nan,nan"},
    {SM3_OP_M4X3, VS3 "m4x3 o0.xyz, v0, c4",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16\n"
     "1,0,-1,2 -> 6,14,22,0"},
    {SM3_OP_M3X4, VS3 "m3x4 o0, v0, c4",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16\n"
     "1,1,-1,nan -> 0,4,8,12"},
    {SM3_OP_M3X3, VS3 "m3x3 o0.xyz, v0, c5",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16\n"
     "1,1,-1,nan -> 4,8,12,0"},
    {SM3_OP_M3X2, VS3 "m3x2 o0.xy, v0, c7",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16\n"
     "1,1,-1,nan -> 12,~0,0,0\n"
     "inf -> inf,~0"},
    {SM3_OP_DSX, PS3 "dsx oC0, v0",
     "1,inf,1e-40 -> 3,nan,0\n"
     "4,inf,0 -> 3\n"
     "10 -> 3\n"
     "20 -> 3"},
    {SM3_OP_DSY, PS3 "dsy oC0, v0",
     "1,0,nan -> 9,inf,nan\n"
     "4 -> 9\n"
     "10,inf -> 9\n"
     "20 -> 9"},
};

static const shader_case registers[] = {
    {SM3_OP_MOV, VS3 "mov r0, v1\nmov r0.yw, -v0_abs.wzyx\nmov o0, r0",
     "1,2,-3,4 5,6,7,8 -> 5,-3,7,-1\n"
     "nan,0,0 -> 0,-0,0,nan"},
    /* Sources are read before the destination is written. */
    {SM3_OP_MOV, VS3 "mov r0, v0\nmov r0, r0.wzyx\nmov o0, r0.xy", "1,2,3,4 -> 4,3,3,3"},
    {SM3_OP_MOV, PS3 "mov_sat_pp oC0, v0",
     "-1,0.3,2,nan -> 0,0.3,1,0\n"
     "inf,-inf -> 1,0"},
    {SM3_OP_DEF, VS3 "add o0, c0, c1\ndef c0, 1, 2, 3, 4",
     "c0=9,9,9,9 c1=10,20,30,40\n"
     "-> 11,22,33,44"},
    {SM3_OP_MOVA, VS3 "mova a0.y, v0.x\nmov o0, c5[a0.y]",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16\n"
     "0.4 -> 5,6,7,8\n"
     "1.6 -> 13\n"
     "-0.6 -> 1\n"
     "-1e-40 -> 5\n"
     "nan -> 5\n"
     "-6 -> 0,0,0,0\n"
     "5000 -> 0\n"
     "inf -> 0\n"
     "-inf -> 0"},
    {SM3_OP_MOV, "vs_1_1\nmov a0.x, v0.x\nmov oPos, c[a0.x + 5]",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16\n"
     "1.6 -> 9\n"
     "-0.4 -> 1"},
    {SM3_OP_MOVA, VS3 "def c5, -1, -2, -3, -4\nmova a0.x, v0.x\nm3x2 o0.xy, v1, c4[a0.x]",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16\n"
     "0 0,1 -> 2,-2\n"
     "1 0,1 -> -2,10\n"
     "2 1 -> 9,13"},
    {SM3_OP_MOVA,
     VS3 "def c1, 1, 0, 0, 0.5\ndef c2, 2, 0, 0, 0.5\ndef c3, 3, 0, 0, 0.5\n"
         "def c5, 5, 0, 0, 0.5\ndef c8, 8, 0, 0, 0.5\ndef c9, 9, 0, 0, 0.5\n"
         "def c10, 10, 0, 0, 0.5\nmova a0.x, v0.x\nmov o0, c0[a0.x]",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16 c11=77\n"
     "4 -> 1,2,3,4\n"
     "5 -> 5,0,0,0.5\n"
     "10 -> 10\n"
     "11 -> 77\n"
     "-1 -> 0,0,0,0"},
    /* A component that no dcl covers reads as in (0, 0, 0, 1). */
    {SM3_OP_DCL, "ps_3_0\ndcl_texcoord v0.x\ndcl_color v0.y\nmov oC1, v0\nmov oDepth, v0.y",
     "1,2,3,4 5,6,7,8 -> oC1=1,6,0,1 oDepth=6"},
    /* N4, N5: vPos is whole-numbered, and vFace is 1 or -1.
     * The first face is the bits of a NaN, all that matters being that they are
     * not 0. */
    {SM3_OP_DCL, "ps_3_0\ndcl vPos.xy\ndcl vFace\nmov oC0.xy, vPos\nmov oC0.zw, vFace",
     "3.5,7.5 nan -> 3,7,1,1\n"
     "0.5,0.5 0 -> 0,0,-1,-1"},
    {SM3_OP_MOV,
     "vs_1_1\nmov oPos, v0\nmov oD1, v0\nmov oT2.xy, v0\nmov oFog, v0.z\n"
     "mov oPts, v0.w",
     "-1,0.5,0.75,2 -> oPos=-1,0.5,0.75,2 oD1=0,0.5,0.75,1 oT2=-1,0.5,0,0 oFog=0.75 oPts=2"},
    {SM3_OP_SETP, VS3 "setp_gt p0, v0, v1\nmov o0, v2\n(p0) mov o0, v0",
     "2,1,nan,inf 1,1,0,3 5,6,7,8 -> 2,6,7,inf\n"
     "0,1e-40,3 -0,0,2 5,6,7,8 -> 5,6,3,8"},
    {SM3_OP_SETP, VS3 "setp_eq p0.y, v0, v1\nmov o0, v2\n(!p0.y) mov o0.xz, -v2",
     "0,-0 1,0 5,6,7,8 -> 5,6,7,8\n"
     "0,nan 0,nan 5,6,7,8 -> -5,6,-7,8"},
    {SM3_OP_SETP,
     VS3 "def c0, 1, 1, 1, 1\nsetp_lt p0.x, v0.x, v0.y\n(p0.x) mov o0.x, c0\n"
         "setp_le p0.x, v0.x, v0.y\n(p0.x) mov o0.y, c0\nsetp_ne p0.x, v0.x, v0.y\n"
         "(p0.x) mov o0.z, c0\nsetp_ge p0.x, v0.x, v0.y\n(p0.x) mov o0.w, c0",
     "1,2 -> 1,1,1,0\n"
     "2,2 -> 0,1,0,1\n"
     "3,2 -> 0,0,1,1\n"
     "nan,2 -> 0,0,1,0"},
};

static const shader_case flow_control[] = {
    {SM3_OP_IF,
     VS3 "if b3\nmov o0.x, v0\nendif\nif !b3\nmov o0.y, v0\nendif\nif b4\nmov o0.z, v0\n"
         "endif",
     "b3=2\n"
     "1,2,3,4 -> 1,0,0,0"},
    {SM3_OP_DEFB,
     VS3 "defb b0, false\ndefb b1, true\nif b0\nmov o0.x, v0\nendif\nif b1\nmov o0.y, v0\n"
         "endif",
     "b0=1\n"
     "1,2 -> 0,2"},
    {SM3_OP_IFC, VS3 "if_lt v0.x, v0.y\nmov o0, v1\nendif",
     "1,2 7 -> 7\n"
     "2,2 7 -> 0\n"
     "nan,2 7 -> 0\n"
     "-0,0 7 -> 0\n"
     "-inf,0 8 -> 8\n"
     "0,1e-40 7 -> 0"},
    {SM3_OP_ELSE,
     VS3 "if_ne v0.x, v0.y\nmov o0, v1.x\nelse\nif_gt v0.x, c0.x\nmov o0, v1.y\nelse\n"
         "mov o0, v1.z\nendif\nendif",
     "1,2 5,6,7 -> 5\n"
     "1,1 5,6,7 -> 6\n"
     "-1,-1 5,6,7 -> 7\n"
     "nan,nan 5,6,7 -> 5"},
    {SM3_OP_ENDIF, VS3 "setp_gt p0, v0, c0\nif p0.z\nmov r0, v1\nendif\nadd o0, r0, v1",
     "0,0,1 3 -> 6\n"
     "1,1,0 3 -> 3"},
    {SM3_OP_REP,
     VS3 "rep i0\nadd r0.x, r0, v0\nendrep\nrep i1\nadd r0.y, r0, v0\nendrep\nrep i2\n"
         "add r0.z, r0, v0\nendrep\nmov o0, r0",
     "i0=3 i1=-1 i2=1000\n"
     "2,1,1 -> 6,0,255"},
    {SM3_OP_ENDREP,
     VS3 "rep i0\nrep i1\nadd r0, r0, v0\nendrep\nadd r0, r0, r0\nendrep\nmov o0, r0",
     "i0=2 i1=3\n"
     "1 -> 18"},
    {SM3_OP_DEFI, VS3 "defi i0, 2, 7, -3, 0\nloop aL, i0\nadd r0, r0, c0[aL]\nendloop\nmov o0, r0",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16 i0=9,0,1\n"
     "-> 14,16,18,20"},
    /* aL is the innermost loop's; rep has none, and a subroutine sees its caller's. */
    {SM3_OP_LOOP,
     VS3 "loop aL, i0\nloop aL, i1\nadd r0.x, r0, c0[aL]\nendloop\nrep i1\ncall l0\nendrep\n"
         "endloop\nmov o0, r0\nret\nlabel l0\nadd r0.y, r0, c0[aL]\nret",
     "c4=1,2,3,4 c5=5,6,7,8 c6=9,10,11,12 c7=13,14,15,16 i0=2,4,1 i1=2,6,1\n"
     "-> 44,16"},
    {SM3_OP_ENDLOOP,
     VS3 "dcl_texcoord1 o1\ndcl_texcoord2 o2\nloop aL, i0\nmov o1[aL].xy, v1[aL]\nendloop",
     "i0=2,0,1\n"
     "1 2,3,4 5,6,7 -> 0,0,0,0 2,3,0,0 5,6,0,0"},
    {SM3_OP_BREAK, VS3 "rep i0\nif_ge r0.x, v0.x\nbreak\nendif\nadd r0, r0, c0\nendrep\nmov o0, r0",
     "i0=10 c0=1\n"
     "3 -> 3\n"
     "0 -> 0\n"
     "99 -> 10\n"
     "nan -> 10\n"
     "7 -> 7"},
    {SM3_OP_BREAKC,
     VS3 "rep i0\nmov r1, c1\nrep i0\nbreak_ge r1.x, v0.x\nadd r1, r1, c0\nendrep\n"
         "add r0, r0, r1\nendrep\nmov o0, r0",
     "i0=4 c0=1\n"
     "2 -> 8\n"
     "-inf -> 0\n"
     "nan -> 16\n"
     "1 -> 4"},
    {SM3_OP_BREAKP,
     VS3 "rep i0\nsetp_lt p0.w, r0.x, v0.x\nbreakp !p0.w\nadd r0, r0, c0\nendrep\n"
         "mov o0, r0",
     "i0=10 c0=1\n"
     "2.5 -> 3\n"
     "nan -> 0\n"
     "inf -> 10"},
    {SM3_OP_CALL,
     VS3 "mov r0, v0\ncall l7\ncall l2\nmov o0, r0\nret\nlabel l2\nadd r0, r0, c0\nret\n"
         "label l7\ncall l2\nadd r0, r0, r0\nret",
     "c0=1\n"
     "3 -> 9"},
    {SM3_OP_CALLNZ,
     VS3 "setp_gt p0, v0, c0\ncallnz l0, p0.y\ncallnz l0, b0\ncallnz l0, !b0\nmov o0, r0\n"
         "ret\nlabel l0\nadd r0, r0, v1\nret",
     "0,1 5 -> 10\n"
     "1,0 5 -> 5"},
    {SM3_OP_RET,
     VS3 "mov o0, v1.x\ncall l0\nif_gt v0.y, c0.x\nret\nendif\nmov o0.y, v1.z\nret\n"
         "label l0\nrep i0\nif_gt v0.x, c0.x\nret\nendif\nendrep\nmov o0.x, v1.y\nret",
     "i0=1\n"
     "0,0 5,6,7 -> 6,7\n"
     "1,0 5,6,7 -> 5,7\n"
     "0,1 5,6,7 -> 6,5"},
    {SM3_OP_LABEL, VS3 "mov o0, v0\nret\nlabel l0\nmov o0, -v0\nret", "1 -> 1"},
};

static const shader_case textures[] = {
    {SM3_OP_TEXLD, PS3 "dcl_2d s3\ntexld oC0, v0, s3",
     "s3=plane\n"
     "0.3,0.8,nan,nan -> 2,6,0,9"},
    /* Two texels from one pixel to the next make the LOD 1. */
    {SM3_OP_TEXLD, PS3 "dcl_2d s0\nmov r0, v1\ntexld r0.xyw, v0, s0.zxwy\nmov oC0, r0",
     "s0=plane\n"
     "0.1,0.6 0,0,7 -> 1,0,7,2\n"
     "0.35,0.6 -> 1,1,0,2\n"
     "0.1,0.85 -> 1,0,0,3\n"
     "0.35,0.85 -> 1,1,0,3"},
    /* The bound texture's shape counts, not the declared one; an empty slot is opaque black. */
    {SM3_OP_TEXLD, PS3 "dcl_2d s0\ndcl_cube s1\ntexld oC0, v0, s0\ntexld oC1, v0, s1",
     "s0=volume\n"
     "0.1,0.3,0.6 -> 0,1,2,9 0,0,0,1"},
    {SM3_OP_TEXLDP, PS3 "dcl_volume s0\ntexldp oC0, v0, s0",
     "s0=volume\n"
     "0.4,1.2,2.4,4 -> 0,1,2,9\n"
     "1,-1,1,0 -> 3,0,3,9"},
    {SM3_OP_TEXLDB, PS3 "dcl_2d s0\ntexldb oC0, v0, s0",
     "s0=plane\n"
     "0.01,0.01,0,2 -> 0,0,2,9\n"
     "0.135,0.01,0,2 -> 0,0,2,9\n"
     "0.01,0.135,0,2 -> 0,0,2,9\n"
     "0.135,0.135,0,2 -> 0,0,2,9"},
    {SM3_OP_TEXLDD, PS3 "dcl_2d s0\ntexldd oC0, v0, s0, v1, v2",
     "s0=plane\n"
     "0.6,0.1 0.5,0 0,0.125 -> 1,0,2,9\n"
     "0.6,0.1 0,0 0,0.25 -> 2,0,1,9\n"
     "0.6,0.1 -> 4,0,0,9"},
    {SM3_OP_TEXLDL, PS3 "dcl_2d s0\ntexldl r0, v0, s0\nmov oC0, r0",
     "s0=plane\n"
     "0.9,0.1,0,0 -> 7,0,0,9\n"
     "0.1,0.9,0,1 -> 0,3,1,9\n"
     "0.9,0.9,0,inf -> 0,0,3,9\n"
     "nan,inf,0,-inf -> 0,7,0,9"},
    {SM3_OP_TEXLDL, VS3 "dcl_2d s3\nif_gt v1.x, c0.x\ntexldl o0, v0.wzyx, s3\nendif",
     "s3=plane\n"
     "2,0,0.1,0.9 1 -> 1,0,2,9\n"
     "2,0,0.1,0.9 0 -> 0,0,0,0"},
    {SM3_OP_TEXKILL, PS3 "texkill v0\nmov oC0, v1",
     "0,-0,nan,-1e-40 1 -> 1\n"
     "1,1,1,-1 -> discard\n"
     "-inf -> discard\n"
     "inf 2 -> 2"},
    {SM3_OP_TEXKILL, PS3 "mov r0, v0\nsetp_gt p0, v1, c0\n(p0.x) texkill r0.xy\nmov oC0, v0",
     "-1 0 -> -1\n"
     "1,-1 1 -> discard\n"
     "1,1,-1 1 -> 1"},
    /* A discarded pixel still feeds its neighbours' derivatives. */
    {SM3_OP_TEXKILL, PS3 "texkill v0\nadd r0, v0, v0\ndsx oC0, r0",
     "-1 -> discard\n"
     "2 -> 6\n"
     "5 -> 6\n"
     "9 -> 6"},
};

static const shader_case pixel_shaders_1[] = {
    {SM3_OP_TEX, "ps.1.1\ntex t2\nmov r0, t2",
     "s2=plane\n"
     "t2=0.3,0.8 -> 2,6,0,9"},
    {SM3_OP_TEXCOORD, "ps_1_1\ntexcoord t1\nmov r0, t1",
     "t1=-1,0.25,2,0 -> 0,0.25,1,1\n"
     "t1=nan,inf,-inf -> 0,1,0,1"},
    {SM3_OP_TEXKILL, "ps_1_1\ntexkill t0\nmov r0, v0",
     "t0=0,0,0,-1 v0=0.5 -> 0.5\n"
     "t0=0,0,-1 -> discard"},
    /* Constants are clamped to -1..1, and colours to 0..1. */
    {SM3_OP_ADD, "ps_1_1\ndef c0, 3, -3, 0.5, 0\nadd r1, c0, c1\nadd r0, r1, v0",
     "c1=inf,0,-2,0\n"
     "2,-1,0.25,nan -> 3,-1,-0.25,0"},
    {SM3_OP_MOV, "ps_1_4\nmov r0.r, v0_bias\nmov r0.g, v0_bx2\nmov r0.b, 1-v0\nmov r0.a, v0_x2",
     "0.125,0.125,0.125,0.125 -> -0.375,-0.75,0.875,0.25"},
    {SM3_OP_MOV, "ps_1_4\nmov r0.r, -v0_bias\nmov r0.g, -v0_bx2\nmov r0.b, -v0\nmov r0.a, -v0_x2",
     "0.125,0.125,0.125,0.125 -> 0.375,0.75,-0.125,-0.25"},
    {SM3_OP_MOV, "ps_1_4\nmov_x2 r0.r, v0\nmov_x4 r0.g, v0\nmov_x8 r0.b, v0\nmov_x8_sat r0.a, v0",
     "0.25,0.25,0.25,0.25 -> 0.5,1,2,1"},
    {SM3_OP_MOV, "ps_1_4\nmov_d2 r0.r, v0\nmov_d4 r0.g, v0\nmov_d8 r0.ba, v0",
     "1,1,1,1 -> 0.5,0.25,0.125,0.125"},
    /* Co-issued instructions swap blue and alpha. */
    {SM3_OP_MOV, "ps_1_1\nmov r0, v0\nmov r0.rgb, r0.a\n+ mov r0.a, r0.b",
     "0,0,0.25,0.75 -> 0.75,0.75,0.75,0.25"},
    {SM3_OP_CND, "ps_1_4\ntexcrd r1, t0\ncnd r0, r1, c0, c1",
     "c0=1,1,1,1 c1=-1,-1,-1,-1\n"
     "0.5,0.51,nan,inf -> -1,1,-1,1"},
    {SM3_OP_TEXCRD, "ps_1_4\ntexcrd r0.xy, t0_dw.xyw\ntexcrd r1.xy, t0_dz\nmov r0.zw, r1.y",
     "6,-3,2,3 -> 2,-1,-1.5,-1.5\n"
     "6,-3,-0,0 -> 1,1,1,1"},
    {SM3_OP_TEXLD_1, "ps_1_4\ntexld r5, t0_dw.xyw\nmov r0, r5",
     "s5=plane\n"
     "0.6,1.6,0,2 -> 2,6,0,9"},
    {SM3_OP_PHASE, "ps_1_4\ntexcrd r1.xyz, t0\nmov_d2 r1, r1\nphase\ntexld r0, r1",
     "s0=volume\n"
     "0.2,0.6,1.2 -> 0,1,2,9"},
    {SM3_OP_TEXDEPTH, "ps_1_4\ntexcrd r5.xyz, t0\nphase\ntexdepth r5\nmov r0, c0",
     "1,4 -> oDepth=0.25\n"
     "0.5,0 -> oDepth=1\n"
     "-1,2 -> oDepth=0\n"
     "nan,1 -> oDepth=0"},
    {SM3_OP_BEM,
     "ps_1_4\ntexcrd r2.xyz, t0\ntexcrd r3.xyz, t1\nbem r1.rg, r2, r3\nphase\n"
     "mov r0, r1",
     "bump2=1,2,3,4\n"
     "10,20 0.5,2 -> 16.5,29,0,0"},
    {SM3_OP_TEXBEM, "ps_1_1\ntexcoord t0\ntexbem t1, t0\nmov r0, t1",
     "s1=plane bump2=0.25,0.5,0,-0.25\n"
     "t0=1,0.5 t1=0.05,0.05 -> 2,3,0,9"},
    {SM3_OP_TEXBEML, "ps_1_1\ntexcoord t0\ntexbeml t1, t0\nmov r0, t1",
     "s1=plane bump2=0.25,0.5,0,-0.25 bump3=0.5,0.25\n"
     "t0=1,0.5,0.5 t1=0.05,0.05 -> 1,1.5,0,4.5"},
    {SM3_OP_TEXREG2AR, "ps_1_1\ntexcoord t0\ntexreg2ar t1, t0\nmov r0, t1",
     "s1=plane\n"
     "t0=0.3,0.6,0.8 -> 7,2,0,9"},
    {SM3_OP_TEXREG2GB, "ps_1_1\ntexcoord t0\ntexreg2gb t1, t0\nmov r0, t1",
     "s1=plane\n"
     "t0=0.3,0.6,0.8 -> 4,6,0,9"},
    {SM3_OP_TEXREG2RGB, "ps_1_2\ntexcoord t0\ntexreg2rgb t1, t0\nmov r0, t1",
     "s1=volume\n"
     "t0=0.3,0.6,0.8 -> 1,2,3,9"},
    {SM3_OP_TEXDP3, "ps_1_2\ntexcoord t0\ntexdp3 t1, t0_bx2\nmov r0, t1",
     "t0=1,0.5,0.25 t1=3,inf,4 -> 1,1,1,1"},
    {SM3_OP_TEXDP3TEX, "ps_1_2\ntexcoord t0\ntexdp3tex t1, t0\nmov r0, t1",
     "s1=plane\n"
     "t0=1,0.5,0 t1=0.1,1,7 -> 4,0,0,9"},
    {SM3_OP_TEXM3X2PAD, "ps_1_1\ntexcoord t0\ntexm3x2pad t1, t0\ntexm3x2tex t2, t0\nmov r0, t2",
     "s2=plane\n"
     "t0=1,0.5,0 t1=0.1,1,7 t2=0.3,0,7 -> 4,2,0,9"},
    {SM3_OP_TEXM3X2TEX,
     "ps_1_1\ntexcoord t0\ntexm3x2pad t2, t0_bx2\ntexm3x2tex t3, t0_bx2\nmov r0, t3",
     "s3=plane\n"
     "t0=1,0.5,0 t2=1,nan,0.2 t3=0,0,-0.3 -> 6,2,0,9"},
    {SM3_OP_TEXM3X2DEPTH, "ps_1_3\ntexcoord t0\ntexm3x2pad t1, t0\ntexm3x2depth t2, t0\nmov r0, c0",
     "t0=1,0.5,0 t1=1,1 t2=2,8 -> oDepth=0.25\n"
     "t0=1 t1=0.5 t2=0 -> oDepth=1"},
    {SM3_OP_TEXM3X3,
     "ps_1_3\ntexcoord t0\ntexm3x3pad t1, t0\ntexm3x3pad t2, t0\ntexm3x3 t3, t0\n"
     "mov r0, t3",
     "t0=1,0.5,0.25 t1=1,2,4 t2=2,0,8 t3=-1,0,0 -> 3,4,-1,1"},
    {SM3_OP_TEXM3X3PAD,
     "ps_1_3\ntexcoord t0\ntexm3x3pad t1, t0\ntexm3x3pad t2, t0\ntexm3x3tex t3, t0\n"
     "mov r0, t3",
     "s3=volume\n"
     "t0=1,0,0 t1=0.3 t2=0.6 t3=0.8 -> 1,2,3,9"},
    /* (0.3, -1, 0.8) meets face -Y at (0.65, 0.1). */
    {SM3_OP_TEXM3X3TEX,
     "ps_1_3\ntexcoord t0\ntexm3x3pad t1, t0\ntexm3x3pad t2, t0\ntexm3x3tex t3, t0\n"
     "mov r0, t3",
     "s3=cube\n"
     "t0=1,0,0 t1=0.3 t2=-1 t3=0.8 -> 2,0,3,9"},
    /* The normal (0, 0, 2) turns the eye (-0.3, -0.6, 0.8) into (0.3, 0.6, 0.8). */
    {SM3_OP_TEXM3X3SPEC,
     "ps_1_3\ntexcoord t0\ntexm3x3pad t1, t0\ntexm3x3pad t2, t0\n"
     "texm3x3spec t3, t0, c0\nmov r0, t3",
     "s3=volume c0=-0.3,-0.6,0.8\n"
     "t0=1,0,0 t3=2 -> 1,2,3,9"},
    {SM3_OP_TEXM3X3VSPEC,
     "ps_1_3\ntexcoord t0\ntexm3x3pad t1, t0\ntexm3x3pad t2, t0\ntexm3x3vspec t3, t0\n"
     "mov r0, t3",
     "s3=volume\n"
     "t0=1,0,0 t1=0,0,0,-0.3 t2=0,0,0,-0.6 t3=2,0,0,0.8 -> 1,2,3,9"},
};

typedef struct group {
    const shader_case *cases;
    size_t count;
} group;

static group groups[] = {
    {arithmetic, COUNT_OF(arithmetic)},           {registers, COUNT_OF(registers)},
    {flow_control, COUNT_OF(flow_control)},       {textures, COUNT_OF(textures)},
    {pixel_shaders_1, COUNT_OF(pixel_shaders_1)},
};

static void run_group(void **state) {
    const group *chosen = *state;
    run_cases(chosen->cases, chosen->count);
}

static void every_opcode_has_a_case(void **state) {
    (void)state;
    bool is_tested[SM3_OP_COUNT] = {0};
    for (size_t g = 0; g < COUNT_OF(groups); g++)
        for (size_t i = 0; i < groups[g].count; i++)
            is_tested[groups[g].cases[i].op] = true;
    for (int op = 0; op < SM3_OP_COUNT; op++)
        if (!is_tested[op])
            fail_test("row %d, %s, has no test", op, weft_sm3_ops[op].mnemonic);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        {"arithmetic", run_group, .initial_state = &groups[0]},
        {"registers", run_group, .initial_state = &groups[1]},
        {"flow_control", run_group, .initial_state = &groups[2]},
        {"textures", run_group, .initial_state = &groups[3]},
        {"pixel_shaders_1", run_group, .initial_state = &groups[4]},
        cmocka_unit_test(every_opcode_has_a_case),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
