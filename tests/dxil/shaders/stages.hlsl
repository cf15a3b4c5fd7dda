// stages_vs: -T vs_6_0 -E vertex -Qstrip_reflect
// stages_hs: -T hs_6_0 -E hull -Qstrip_reflect
// stages_ds: -T ds_6_0 -E domain -Qstrip_reflect
// stages_gs: -T gs_6_0 -E geometry -Qstrip_reflect
// stages_ps: -T ps_6_0 -E pixel -Qstrip_reflect
// One patch covers the target. Each stage adds something of its own to the colour.
struct Vertex {
    float4 position : SV_Position;
    float4 colour : COLOR;
};

struct Factors {
    float edges[4] : SV_TessFactor;
    float inside[2] : SV_InsideTessFactor;
    float sum : SUM;
};

Vertex vertex(uint id : SV_VertexID) {
    Vertex made = {float4(id & 1 ? 1 : -1, id & 2 ? -1 : 1, 0, 1), float4(id & 1, id >> 1, 0, 0)};
    return made;
}

Factors factors(InputPatch<Vertex, 4> before, const OutputPatch<Vertex, 4> after) {
    Factors made = {{3, 3, 3, 3}, {2, 2}, before[3].colour.x};
    for (uint n = 0; n < 4; n++)
        made.sum += after[n].colour.x;
    return made;
}

[domain("quad")]
[partitioning("integer")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(4)]
[patchconstantfunc("factors")]
Vertex hull(InputPatch<Vertex, 4> patch, uint id : SV_OutputControlPointID) {
    Vertex made = patch[id];
    made.colour *= 8;
    return made;
}

[domain("quad")]
Vertex domain(Factors constants, float2 uv : SV_DomainLocation, const OutputPatch<Vertex, 4> p) {
    Vertex made;
    made.position = lerp(lerp(p[0].position, p[1].position, uv.x),
                         lerp(p[2].position, p[3].position, uv.x), uv.y);
    made.colour = float4(uv * p[3].colour.xy, constants.sum, 0);
    return made;
}

[maxvertexcount(3)]
void geometry(triangle Vertex corners[3], inout TriangleStream<Vertex> strip) {
    [loop] for (uint n = 0; n < 3; n++) {
        Vertex made = corners[n];
        made.colour.w = 5;
        strip.Append(made);
    }
}

float4 pixel(Vertex made) : SV_Target {
    return made.colour;
}
