// helpers: -T ps_6_6 -Qstrip_reflect
uint4 main(nointerpolation uint value : VALUE) : SV_Target {
    if (value == 0)
        discard;
    return uint4(WaveActiveSum(1), WaveActiveSum(value), QuadReadAcrossX(uint(IsHelperLane())),
                 WaveGetLaneCount());
}
