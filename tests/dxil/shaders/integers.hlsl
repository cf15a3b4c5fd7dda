// integers: -T cs_6_2 -enable-16bit-types -Qstrip_reflect
#include "kernel.hlsli"
#include "integers.inc"

[numthreads(64, 1, 1)]
void main(uint thread : SV_DispatchThreadID) {
    uint4 words = begin(thread);
    compute(words.x, words.y, words.z, words.w);
}
