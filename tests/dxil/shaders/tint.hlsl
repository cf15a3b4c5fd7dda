// tint: -T ps_6_0
// tint_debug: -T ps_6_6 -Od -Zi -Qembed_debug
struct Light {
    float3 colour;
    row_major float2x2 turn;
};

cbuffer Material : register(b1) {
    float4 Tint;
    Light Lights[2];
};

Texture2D Albedo : register(t3);
SamplerState Filter : register(s2);

float4 main(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target {
    float4 texel = Albedo.Sample(Filter, uv * Lights[1].turn[0], int2(1, -1));
    return texel * Tint;
}
