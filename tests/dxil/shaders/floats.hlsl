// floats: -T cs_6_4 -enable-16bit-types -Qstrip_reflect
#include "kernel.hlsli"

[numthreads(64, 1, 1)]
void main(uint thread : SV_DispatchThreadID) {
    uint4 words = begin(thread);
    float x = asfloat(words.x), y = asfloat(words.y);
    put_float(tan(x));
    put_float(asin(x));
    put_float(acos(x));
    put_float(atan(x));
    put_float(sinh(x));
    put_float(cosh(x));
    put_float(tanh(x));
    put_float(x % y);

    half p = asfloat16(uint16_t(words.z)), q = asfloat16(uint16_t(words.w));
    put_float(asfloat16(asuint16(half(y)) ^ uint16_t(0x8000)));
    put_float(p + q);
    put_float(p * q);
    put_float(p / q);
    put_float(p < q);
    put_float(float(double(x) - double(y)));
}
