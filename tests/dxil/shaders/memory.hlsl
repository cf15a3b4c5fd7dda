// memory: -T cs_6_6 -enable-16bit-types
#include "kernel.hlsli"

struct Triple {
    uint16_t a, b, c;
};

cbuffer Settings : register(b20, space3) {
    half Scale;
    int16_t Bias;
    uint64_t Large;
};

RWByteAddressBuffer Totals : register(u1);
RWStructuredBuffer<Triple> Triples : register(u2, space1);
Buffer<half> Halves : register(t1);
ByteAddressBuffer Sources[] : register(t4, space2);

groupshared uint4 exchanged[64];
groupshared uint64_t largest;

[numthreads(64, 1, 1)]
void main(uint thread : SV_DispatchThreadID, uint index : SV_GroupIndex) {
    uint4 words = begin(thread);
    uint64_t wide = uint64_t(words.y) << 32 | words.x;
    exchanged[index] = words;
    if (index == 0)
        largest = 0;
    GroupMemoryBarrierWithGroupSync();
    InterlockedMax(largest, wide);
    Totals.InterlockedAdd64(0, wide);
    GroupMemoryBarrierWithGroupSync();
    put(exchanged[63 - index].z);
    put(uint(largest >> 32));

    Triple triple = {uint16_t(words.x), uint16_t(words.y), uint16_t(words.z)};
    Triples[thread] = triple;
    put(Triples[thread].c);
    put(inputs.Load<uint16_t2>(16 * thread + 2).y);

    ByteAddressBuffer heaped = ResourceDescriptorHeap[NonUniformResourceIndex(words.w & 1)];
    put(heaped.Load(16 * thread));
    put(Sources[NonUniformResourceIndex(1000 * (words.w & 1))].Load(16 * thread));
    put_float(Scale);
    put(Bias);
    put(uint(Large >> 32));
    put_float(Halves[0]);
}
