// Both HLSL and C, so that a C compiler says what it should give.
static const uint primes[16] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};
static uint calls;

static uint search(uint x, uint y) {
    calls++;
    for (uint i = 0; i < (x & 7); i++) {
        for (uint j = 0; j < (y & 7); j++) {
            if ((x >> (i + j) & 3) == 0)
                continue;
            if ((y >> (i * j & 15) & 7) == 1)
                return i * 8 + j;
            if (i + j == 6)
                break;
            x += primes[(i + j) & 15];
        }
    }
    return x;
}

static uint choose(uint x, uint y) {
    switch (x % 7) {
    case 0:
    case 3:
        y ^= 5;
        break;
    case 1:
        if (y & 1)
            break;
        y = search(y, x);
        break;
    case 5:
        return y / ((x >> 20) + 1);
    default:
        while (y > 1000)
            y /= 3;
    }
    return y + 1;
}

// The phis of this loop read one another.
static uint rotate(uint x, uint y, uint z) {
    uint turns = x & 15;
    do {
        uint first = x;
        x = y;
        y = z;
        z = first;
    } while (turns-- && (x & 31));
    return x + 3 * y + 5 * z;
}

static void compute(uint x, uint y, uint z, uint w) {
    uint few[4] = {x, y, z, w}, many[20], others[20];
    calls = 0;
    for (uint i = 0; i < 20; i++) {
        many[i] = x * i;
        others[i] = y + i;
    }
    for (uint n = w & 7; n; n--) {
        many[(x + n) % 20] += others[(y >> n) % 20];
        others[(z + n) % 20] = few[n & 3];
        few[(w >> n) & 3] ^= n;
    }
    uint sum = 0; // DXC makes a formula of this loop, in 33 bits.
    for (uint step = 0; step < (z & 63); step++)
        sum += step;
    put(sum);
    put(search(x, y));
    put(choose(z, w));
    put(rotate(w, x, z));
    put(many[z % 20] + few[y & 3]);
    put(others[w % 20]);
    if (x & 1) {
        put(calls);
        return;
    }
    put((uint)((int)x / (((int)(y >> 8) - 0x800001) | 1)));
    put((uint)((int)z % 10));
}
