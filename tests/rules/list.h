/* Every test here. One that is listed but not written fails to link, and rules_test.c holds the
 * list to the rules that the pages under docs/ state. */
#ifndef WEFT_TESTS_RULES_LIST_H
#define WEFT_TESTS_RULES_LIST_H

// clang-format off
#define EACH_RULE(X)                                                                      \
    X(S1) X(S2) X(S3) X(S4) X(S5) X(S6) X(S7) X(S8) X(S9) X(S10)                          \
    X(S11) X(S12) X(S13) X(S14) X(S15) X(S16) X(S17) X(S18) X(S19)                        \
    X(L1) X(L2) X(L3) X(L4) X(L5) X(L6) X(L7) X(L8) X(L9) X(L10)                          \
    X(L11) X(L12) X(L13) X(L14) X(L15) X(L16)                                             \
    X(M1) X(M2) X(M3) X(M4) X(M5) X(M6) X(M7) X(M8) X(M9) X(M10)                          \
    X(M11) X(M12) X(M13) X(M14) X(M15)                                                    \
    X(T1) X(T2) X(T3) X(T4) X(T5) X(T6) X(T7) X(T8) X(T9) X(T10)                          \
    X(T11) X(T12) X(T13) X(T14) X(T15) X(T16) X(T17)                                      \
    X(A1) X(A2) X(A3) X(A4) X(A5) X(A6) X(A7) X(A8) X(A9) X(A10)                          \
    X(D1) X(D2) X(D3) X(D4) X(D5) X(D6) X(D7) X(D8) X(D9) X(D10)                          \
    X(D11) X(D12) X(D13) X(D14) X(D15)                                                    \
    X(V1) X(V2) X(V3) X(C1) X(C2) X(C3)                                                   \
    X(Q1) X(Q2) X(Q3) X(Q4) X(Q5) X(Q6) X(Q7) X(Q8) X(Q9)                                 \
    X(cube_faces) X(views) X(bufinfo) X(ld_raw) X(ld_structured)                          \
    X(texld) X(texldb) X(texldp) X(texldd) X(direct3d9_srgb) X(direct3d9_depth)           \
    X(direct3d9_depth_names)                                                              \
    X(hlslcrosscompiler_24) X(vkd3d_proton_1807) X(vkd3d_proton_2383) X(renderdoc_812)    \
    X(dxvk_2957) X(mojoshader_16) X(migoto_36_37) X(pillow_4144) X(pillow_6344)           \
    X(pillow_7386) X(directxtex_392)
// clang-format on

#define RULE(name) void rule_##name(__attribute__((unused)) void **state)
#define DECLARE_RULE(name) RULE(name);
EACH_RULE(DECLARE_RULE)

#endif
