// quads: -T cs_6_6 -Qstrip_reflect
#include "kernel.hlsli"

[numthreads(6, 4, 2)]
void main(uint index : SV_GroupIndex, uint3 group : SV_GroupID) {
    uint word = begin(group.x * 48 + index).x & 0xffff;
    put(QuadReadAcrossY(word));
    put(QuadReadLaneAt(word, 3));
    put_float(ddx_fine(float(word)));
    put_float(ddy_coarse(float(word)));
}
