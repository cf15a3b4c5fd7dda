// flow: -T cs_6_0 -Qstrip_reflect
// flow_unoptimized: -T cs_6_6 -Od -Qstrip_reflect
#include "kernel.hlsli"
#include "flow.inc"

[numthreads(64, 1, 1)]
void main(uint thread : SV_DispatchThreadID) {
    uint4 words = begin(thread);
    compute(words.x, words.y, words.z, words.w);
}
