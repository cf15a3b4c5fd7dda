// waves: -T cs_6_6 -Qstrip_reflect
// waves_of_8: -T cs_6_6 -Qstrip_reflect -DSIZE=8
#include "kernel.hlsli"

// A group ends in the middle of a wave, and of a quad.
#ifdef SIZE
[WaveSize(SIZE)]
#endif
[numthreads(42, 1, 1)]
void main(uint thread : SV_DispatchThreadID) {
    uint4 words = begin(thread);
    uint x = words.x, kind = words.y & 3;
    put(WaveGetLaneCount());
    put(WaveGetLaneIndex());
    put(WaveActiveSum(x));
    put(WavePrefixProduct(x | 1));
    put(WaveActiveMin(int(x)));
    put(uint(WaveActiveMax(uint64_t(x) << 16) >> 16));
    put_float(WavePrefixSum(float(x & 0xff)));
    put(WaveReadLaneAt(x, kind & 1));
    put(QuadReadAcrossX(x));
    uint4 same = WaveMatch(kind);
    put(same.x);
    put(WaveMultiPrefixSum(x, same));

    // Only the lanes that take a branch count in it, and all of them count again after it.
    uint branch;
    if (kind == 1)
        branch = WaveActiveBallot(true).x;
    else
        branch = WavePrefixCountBits(kind == 2);
    put(branch);
    put(WaveActiveCountBits(true));

    // The lanes of each kind leave together, in a turn of their own.
    uint mates;
    for (;;) {
        if (WaveReadLaneFirst(kind) == kind) {
            mates = WaveActiveBitXor(x);
            break;
        }
    }
    put(mates);
    put(WaveIsFirstLane() | WaveActiveAllEqual(kind) << 1 | WaveActiveAnyTrue(x % 16 == 0) << 2);
}
