// Both HLSL and C, so that a C compiler says what it should give.
static void put_long(uint64_t value) {
    put((uint)value);
    put((uint)(value >> 32));
}

static void compute(uint x, uint y, uint z, uint w) {
    uint64_t a = (uint64_t)y << 32 | x, b = ((uint64_t)w << 32 | z) >> (x & 63);
    int64_t signed_a = (int64_t)a, signed_b = (int64_t)((uint64_t)w << 32 | z) >> (y & 31);
    put_long(a + b);
    put_long(a - b);
    put_long(a * b);
    put_long(a / (b | 1));
    put_long(a % (b | 1));
    put_long((uint64_t)(signed_a / (signed_b | 1)));
    put_long((uint64_t)(signed_a % (signed_b | 1)));
    put_long(a << (z & 63));
    put_long((uint64_t)(signed_a >> (w & 63)));
    put_long(a < b ? a : b);
    put_long((uint64_t)(signed_a >= signed_b ? signed_a : (int64_t)(int)x));
    put_float((float)a);
    put_float((float)signed_b);
    put_long((uint64_t)(int64_t)((double)signed_a * 0.25));
    put_long((uint64_t)((float)(b >> 1)));
    put(countbits(a));
    put(firstbithigh(b));
    put(firstbitlow(a << (w & 63)));

    uint16_t p = (uint16_t)x, q = (uint16_t)y;
    int16_t r = (int16_t)z, s = (int16_t)((int16_t)w >> (int16_t)(x & 7));
    put((uint16_t)(p + q));
    put((uint16_t)((uint)p * q));
    put((uint16_t)(p / (uint16_t)(q | 1)));
    put((uint)(int)(int16_t)(r % (int16_t)(s | 1)));
    put((uint)(int)(r < s ? r : s));
    put((uint16_t)(p << (uint16_t)(q & 15)));
    put_float((float)s);
}
