/* T1 to T17, and Direct3D 9's other lookups. */
#include <stdio.h>

#include "rules/harness.h"

RULE(T1) {
    fetch f = {"texldl r0, v0, s7", PLANE, SAMPLER(POINT, WRAP), .texture_slot = 7,
               .sampler_slot = 7};
    EXPECT_TEXEL(f, F(1.6, 0.6, 0, 1), 2, 1, 0, 1);
    f.code = "texldl r0, v0.wzyx, s7";
    EXPECT_TEXEL(f, F(1, 0, 0.6, 1.6), 2, 1, 0, 1);
    f.code = "texldl r0, v0, c0";
    EXPECT_REFUSAL(f, "T11");
}

RULE(T2) {
    static const char *const with[] = {"ps_3_0", "ps_3_sw", "vs_3_0", "vs_3_sw"};
    static const char *const without[] = {"ps_2_0\ndcl_2d s0", "ps_2_x\ndcl_2d s0", "vs_2_0"};
    fetch f = {TEXLDL, PLANE};
    for (size_t i = 0; i < COUNT_OF(with); i++) {
        f.profile = with[i];
        EXPECT_TEXEL(f, F(0.6, 0.6, 0, 1), 2, 1, 0, 1);
    }
    f.profile = "vs_3_0";
    EXPECT_WARNING(f, "T2");
    f.profile = "ps_4_0";
    EXPECT_REFUSAL(f, "T2");
    f = (fetch){"texldl r0, v0, s4", PLANE, .profile = "vs_3_0", .sampler_slot = 4};
    EXPECT_REFUSAL(f, "");
    for (size_t i = 0; i < COUNT_OF(without); i++) {
        f = (fetch){"texldl r0, c0, s0", .profile = without[i], .is_bare = true};
        EXPECT_REFUSAL(f, "T2");
    }
}

RULE(T3) {
    fetch f = {TEXLDL, PYRAMID, {.lod_bias = 2}};
    EXPECT_MIP(f, F(0, 0, 0, -1), 1);
    EXPECT_MIP(f, F(0, 0, 0, 99), 6);
    /* E15: MAXMIPLEVEL is the most detailed level, when minifying too. */
    for (int literal = 0; literal < 2; literal++) {
        f.sampler = (weft_sampler){.lod_bias = 2, .max_mip_level = 3, .reference_rules = literal};
        EXPECT_MIP(f, F(0, 0, 0, -1), 3);
        EXPECT_MIP(f, F(0, 0, 0, 2), 4);
        f.sampler.max_mip_level = 99;
        EXPECT_MIP(f, F(0, 0, 0, -1), 6);
    }
}

/* At the middle of a mip of size n, a point filter gives texel n / 2 and a linear one half less. */
RULE(T4) {
    for (int literal = 0; literal < 2; literal++) {
        fetch f = {TEXLDL, PYRAMID, {WEFT_FILTER_MAG_LINEAR, .reference_rules = literal}};
        EXPECT_TEXEL(f, F(0.5, 0.5, 0, 0), 31.5, 31.5, 0, 0);
        f.sampler.max_mip_level = 2;
        EXPECT_TEXEL(f, F(0.5, 0.5, 0, -1), 7.5, 7.5, 0, 2);
        f.sampler.lod_bias = -2;
        EXPECT_TEXEL(f, F(0.5, 0.5, 0, 1), 7.5, 7.5, 0, 2);
        f.sampler.lod_bias = 2;
        EXPECT_TEXEL(f, F(0.5, 0.5, 0, -1), 8, 8, 0, 2);
    }
}

RULE(T5) {
    fetch f = {TEXLDL, PYRAMID, {WEFT_FILTER_MIN_LINEAR}};
    EXPECT_TEXEL(f, F(0.5, 0.5, 0, 0.25), 31.5, 31.5, 0, 0);
    EXPECT_TEXEL(f, F(0.5, 0.5, 0, 1.5), 7.5, 7.5, 0, 2);
    f.sampler.reference_rules = true;
    EXPECT_TEXEL(f, F(0.5, 0.5, 0, 1.75), 15.5, 15.5, 0, 1);
    EXPECT_TEXEL(f, F(0.5, 0.5, 0, 1.999), 15.5, 15.5, 0, 1);
    /* E16: MIPFILTER = NONE reads the base level, which a view's first mip raises as
     * SetLOD does. */
    f.sampler = (weft_sampler){WEFT_FILTER_MIN_LINEAR, .no_mipmaps = true, .max_mip_level = 2};
    EXPECT_TEXEL(f, F(0.5, 0.5, 0, 3), 31.5, 31.5, 0, 0);
    f.view.first_mip = 1;
    EXPECT_TEXEL(f, F(0.5, 0.5, 0, 3), 15.5, 15.5, 0, 1);
    /* The page's listing floors the LOD for every mip filter but LINEAR. */
    f.view.first_mip = 0;
    f.sampler.reference_rules = true;
    EXPECT_MIP(f, F(0.5, 0.5, 0, 3.75), 3);
}

RULE(T6) {
    fetch f = {TEXLDL, PYRAMID, {WEFT_FILTER_LINEAR}};
    EXPECT_MIP(f, F(0, 0, 0, 1.25), 1.25);
    f.sampler.lod_bias = 0.5f;
    EXPECT_MIP(f, F(0, 0, 0, 1), 1.5);
    EXPECT_MIP(f, F(0, 0, 0, 1.75), 2.25);
    f.sampler.reference_rules = true;
    EXPECT_MIP(f, F(0, 0, 0, 1), 1);
    EXPECT_MIP(f, F(0, 0, 0, 1.75), 2.75);
    EXPECT_MIP(f, F(0, 0, 0, -0.25), 0.75);
    EXPECT_MIP(f, F(0, 0, 0, -0.75), 0);
    /* The floor and the ceiling of a whole number are one level, whatever the weight. */
    EXPECT_MIP(f, F(0, 0, 0, 1.5), 2);
    EXPECT_MIP(f, F(0, 0, 0, 6.25), 6);
}

RULE(T7) {
    const weft_texture_desc shapes[] = {PLANE, CUBE, VOLUME};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        fetch f = {TEXLDL, shapes[i], SAMPLER(LINEAR, BORDER), .no_texture = true};
        EXPECT(f, F(-1, 0.5, 0.5), F(0, 0, 0, 1));
    }
}

RULE(T8) {
    fetch f = {TEXLDL, VOLUME, SAMPLER(LINEAR, CLAMP)};
    EXPECT_TEXEL(f, F(2.75 / 8, 2. / 4, 1.25 / 4), 2.25, 1.5, 0.75, 0);
    EXPECT_TEXEL(f, F(2, 1, 1), 7, 3, 3, 0);
}

RULE(T9) {
    fetch f = {"mov r0, v1\ntexldl r0.yw, v0, s0", PLANE, .v1 = ALL(-5)};
    EXPECT_VALID(f);
    EXPECT(f, F(0.6, 0.6), F(-5, 22, -5, 40));
    f.code = "texldl v0, v0, s0";
    EXPECT_REFUSAL(f, "T9");
    f.code = "texldl c0, v0, s0";
    EXPECT_REFUSAL(f, "T9");
    /* E17: compilers write straight to an output. */
    f = (fetch){"texldl oC0, c0.yxzw, s0", PLANE, .constant = F(0.3, 0.6)};
    EXPECT_WARNING(f, "T9");
    EXPECT_TEXEL(f, F(0), 4, 1, 0, 0);
    f.code = "texldl o0, c0.yxzw, s0";
    f.profile = "vs_3_0";
    EXPECT_TEXEL(f, F(0), 4, 1, 0, 0);
}

RULE(T10) {
    const struct {
        weft_texture_desc texture;
        weft_vec4 want;
    } formats[] = {
        {DOT(R16F, uint16_t, 0x4100), F(2.5, 1, 1, 1)},
        {DOT(R32F, float, 2.5f), F(2.5, 1, 1, 1)},
        {DOT(R32_FLOAT, float, 2.5f), F(2.5, 1, 1, 1)},
        {DOT(G16R16, uint32_t, 0x66663333), F(0.2, 0.4, 1, 1)},
        {DOT(R16G16_UNORM, uint32_t, 0x66663333), F(0.2, 0.4, 1, 1)},
        {DOT(G16R16F, uint32_t, 0xc0004100), F(2.5, -2, 1, 1)},
        {DOT(G32R32F, float, 2.5f, -2), F(2.5, -2, 1, 1)},
        {DOT(V8U8, uint16_t, 0x0081), F(-1, 0, 1, 1)},
        {DOT(V16U16, uint32_t, 0x00008001), F(-1, 0, 1, 1)},
        {DOT(L8, uint8_t, 0x33), F(0.2, 0.2, 0.2, 1)},
        {DOT(L16, uint16_t, 0x3333), F(0.2, 0.2, 0.2, 1)},
        {DOT(A8L8, uint16_t, 0x6633), F(0.2, 0.2, 0.2, 0.4)},
        {DOT(A4L4, uint8_t, 0x63), F(0.2, 0.2, 0.2, 0.4)},
        {DOT(A8_UNORM, uint8_t, 0x66), F(0, 0, 0, 0.4)},
        {DOT(B5G6R5_UNORM, uint16_t, 31 << 11 | 21 << 5), F(1, 1. / 3, 0, 1)},
        {DOT(R8G8B8, uint8_t, 0x33, 0x66, 0x99), F(0.6, 0.4, 0.2, 1)},
        {DOT(R3G3B2, uint8_t, 7 << 5 | 1), F(1, 0, 1. / 3, 1)},
        {DOT(B8G8R8X8_UNORM, uint32_t, 0x00996633), F(0.6, 0.4, 0.2, 1)},
        {DOT(X1R5G5B5, uint16_t, 31 << 10), F(1, 0, 0, 1)},
        {DOT(L6V5U5, uint16_t, 21 << 10 | 3 << 5 | 17), F(-15. / 16, 0.2, 1. / 3, 1)},
        {DOT(L6V5U5, uint16_t, 15 << 5 | 16), F(-1, 1, 0, 1)},
        {DOT(X8L8V8U8, uint32_t, 0x00cc7f81), F(-1, 1, 0.8, 1)},
        {DOT(CXV8U8, uint16_t, 0x0040), F(64. / 127, 0, sqrt(1 - 64. * 64 / 127 / 127), 1)},
        {DOT(INTZ, uint32_t, 0x33333333), ALL(0.2)},
        {DOT(DF16, uint16_t, 0x3333), F(0.2, 0, 0, 1)},
        {DOT(DF24, uint32_t, 0x33333333), F(0.2, 0, 0, 1)},
        {DOT(ATI2, uint32_t, 0x33, 0, 0x66, 0), F(0.4, 0.2, 1, 1)},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        fetch f = {TEXLDL, formats[i].texture, .within = 1e-6};
        EXPECT(f, F(0.5, 0.5), formats[i].want);
        f.sampler = SAMPLER(LINEAR, WRAP);
        EXPECT(f, F(0.3, 0.9), formats[i].want);
    }
}

RULE(T11) {
    fetch f = {"mov r0, v1\ntexldl r0.xyw, v0, s0.wzyx", PLANE, .v1 = ALL(-5)};
    EXPECT(f, F(0.6, 0.6), F(40, 30, -5, 14));
    f.code = "texldl r0, v0, -s0";
    EXPECT_REFUSAL(f, "T11");
    f.code = "texldl r0, v0, s1";
    EXPECT_REFUSAL(f, "T11");
    f.code = "texldl r0, v0, v1";
    EXPECT_REFUSAL(f, "T11");
}

RULE(T12) {
    fetch f = {"texldl r0, v3, s0", .declarations = "dcl_texcoord3 v3.xy\ndcl_cube s0"};
    EXPECT_REFUSAL(f, "T12");
    f.declarations = "dcl_texcoord3 v3.xy\ndcl_volume s0";
    EXPECT_REFUSAL(f, "T12");
    f.code = "texldl r0, v3.xyxy, s0";
    EXPECT_VALID(f);
}

RULE(T13) {
    fetch f = {TEXLDL, PLANE, SAMPLER(POINT, BORDER), .declarations = "dcl_volume s0"};
    EXPECT_TEXEL(f, F(0.6, 0.6, 9), 4, 2, 0, 0);
    f.declarations = "dcl_cube s0";
    EXPECT_TEXEL(f, F(0.6, 0.6, 9), 4, 2, 0, 0);
    /* E21: the texture's own type decides in the other direction too. */
    f.texture = VOLUME;
    f.declarations = "dcl_2d s0";
    EXPECT_TEXEL(f, F(0.6, 0.6, 0.8), 4, 2, 3, 0);
}

RULE(T14) {
    fetch f = {"mov r1.xyw, v0\ntexldl r0, r1, s0", PLANE};
    EXPECT_TEXEL(f, F(0.6, 0.6, 0, 1), 2, 1, 0, 1);
    f.texture = CUBE;
    EXPECT_REFUSAL(f, "T14");
    f = (fetch){"mov r1.xyz, v0\ntexldl r0, r1, s0", PLANE};
    EXPECT_REFUSAL(f, "T14");
    f.code = "texldl r0, r0, s0";
    EXPECT_REFUSAL(f, "T14");
    f.code = "mov r1.z, v0.x\ntexldl r0, r1.z, s0";
    EXPECT_TEXEL(f, F(0.3), 2, 1, 0, 0);
}

RULE(T15) {
    fetch f = {TEXLDL, DOT(R8G8B8A8_UNORM, uint8_t, 0, 127, 128, 255)};
    EXPECT(f, F(0), F(0, 127. / 255, 128. / 255, 1));
    f.view.format = WEFT_FORMAT_R8G8B8A8_SNORM;
    EXPECT(f, F(0), F(0, 1, -1, -1. / 127));
}

RULE(T16) {
    fetch f = {TEXLDL, DOT(G16R16F, uint16_t, 0x7bff, 0xfbff), SAMPLER(LINEAR, WRAP)};
    EXPECT(f, F(0.25, 0.25), F(65504, -65504, 1, 1));
    /* The difference of these two overflows, though their mean does not. */
    f.texture = PICTURE(R32F, 2, 1, float, 0x1.8p127f, -0x1p127f);
    EXPECT(f, F(0.5, 0.5), F(0x1p125, 1, 1, 1));
}

RULE(T17) {
    /* Each texel holds the address of the next, in a ring of three. */
    char code[2048] = "mov r0, v0";
    for (int i = 0; i < 50; i++)
        snprintf(code + strlen(code), sizeof code - strlen(code), "\ntexldl r0, r0, s0");
    fetch f = {code, PICTURE(R32F, 3, 1, float, 0.5f, 0.875f, 0.125f)};
    EXPECT(f, F(0.125), F(0.875, 1, 1, 1));
}

RULE(texld) {
    fetch f = {
        "texld r0, v0, s0", PYRAMID, {WEFT_FILTER_LINEAR, .lod_bias = 0.5f}, .ddy = F(0, 4. / 64)};
    EXPECT_MIP(f, F(0.5, 0.5, 0, 3), 2.5);
    f.sampler.reference_rules = true;
    EXPECT_MIP(f, F(0.5, 0.5, 0, 3), 2.5);
    f.sampler.max_mip_level = 4;
    EXPECT_MIP(f, F(0.5, 0.5, 0, 3), 4);
}

RULE(texldb) {
    fetch f = {
        "texldb r0, v0, s0", PYRAMID, {WEFT_FILTER_LINEAR, .lod_bias = 0.5f}, .ddx = F(4. / 64)};
    EXPECT_MIP(f, F(0.5, 0.5, 0, -1.25), 1.25);
}

RULE(texldp) {
    fetch f = {"texldp r0, v0, s0", VOLUME};
    EXPECT_TEXEL(f, F(-2.4, -1.2, -3.2, -4), 4, 1, 3, 0);
    f = (fetch){"texldp r0, v0, s0", PYRAMID, .ddx = F(16. / 64)};
    EXPECT_TEXEL(f, F(2, 1, 0, 4), 8, 4, 0, 2);
}

RULE(texldd) {
    fetch f = {"texldd r0, v0, s0, v1, v2", PYRAMID, .v1 = F(2. / 64), .v2 = F(0, 8. / 64),
               .ddx = F(0.5)};
    EXPECT_MIP(f, F(0.5, 0.5, 0, 1), 3);
}

/* E19: every depth format but the three made to be read compares z with its texels. */
RULE(direct3d9_depth_names) {
    static const char *const names[] = {"D24X8", "D16_LOCKABLE", "D32",   "D32F_LOCKABLE",
                                        "D15S1", "D24X4S4",      "D24FS8"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        weft_format format = weft_format_from_name(names[i]);
        fetch f = {TEXLDL, format == WEFT_FORMAT_D16_UNORM   ? DOT(D16_UNORM, uint16_t, 0x8000)
                           : format == WEFT_FORMAT_D32_FLOAT ? DOT(D32_FLOAT, float, 0.5f)
                                                             : DOT(D24X8, uint32_t, 0x800000)};
        f.texture.format = format;
        EXPECT(f, F(0.5, 0.5, 0.25), ALL(1));
        EXPECT(f, F(0.5, 0.5, 0.75), ALL(0));
    }
}

/* E20: the sampler asks for decoding, which precedes the filter and spares alpha. */
RULE(direct3d9_srgb) {
    fetch f = {TEXLDL,
               PICTURE(B8G8R8A8_UNORM, 2, 1, uint32_t, 0x80800000, 0x8080ff00),
               {WEFT_FILTER_LINEAR, .srgb = true},
               .within = 1e-5};
    EXPECT(f, F(0.5), F(0.2158605, 0.5, 0, 128. / 255));
    f.texture = DOT(BC1_UNORM, uint32_t, 0x00008000, 0);
    EXPECT(f, F(0.5), F(pow((132. / 255 + 0.055) / 1.055, 2.4), 0, 0, 1));
    f.texture = DOT(R32F, float, 0.5f);
    EXPECT(f, F(0.5), F(0.5, 1, 1, 1));

    /* Narrower channels are first rounded to 8 bits. */
    const struct {
        weft_texture_desc texture;
        double bytes[4];
    } others[] = {
        {DOT(B5G6R5_UNORM, uint16_t, 0x7bef), {123, 125, 123, 255}},
        {DOT(B5G5R5A1_UNORM, uint16_t, 0x1ce7), {58, 58, 58, 0}},
        {DOT(X1R5G5B5, uint16_t, 0x3def), {123, 123, 123, 255}},
        {DOT(B4G4R4A4_UNORM, uint16_t, 0x3579), {0x55, 0x77, 0x99, 0x33}},
        {DOT(A8L8, uint16_t, 0x3380), {0x80, 0x80, 0x80, 0x33}},
        {DOT(X8B8G8R8, uint32_t, 0x00604020), {0x20, 0x40, 0x60, 255}},
        {DOT(R8G8B8, uint8_t, 0x60, 0x40, 0x20), {0x20, 0x40, 0x60, 255}},
    };
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        weft_vec4 want = F(0, 0, 0, others[i].bytes[3] / 255);
        for (int c = 0; c < 3; c++)
            want.f[c] = (float)pow((others[i].bytes[c] / 255 + 0.055) / 1.055, 2.4);
        f.texture = others[i].texture;
        EXPECT(f, F(0.5), want);
    }
}

/* A depth texture is a shadow map: each tap passes if z is less than or equal to it. */
RULE(direct3d9_depth) {
    fetch f = {"texldl r0, v0, s0.x",
               PICTURE(D16_UNORM, 2, 1, uint16_t, 0x3333, 0x9999),
               {WEFT_FILTER_LINEAR}};
    EXPECT(f, F(0.375, 0.5, 0.2), ALL(1));
    EXPECT(f, F(0.375, 0.5, 0.4), ALL(0.25));
    f.code = "texldp r0, v0, s0.x";
    EXPECT(f, F(0.75, 1, 0.8, 2), ALL(0.25));
}
