// Each thread takes four words, and gives up to RESULTS with put().
#define RESULTS 48

ByteAddressBuffer inputs : register(t0);
RWByteAddressBuffer outputs : register(u0);

static uint next_result;

uint4 begin(uint thread) {
    next_result = 4 * RESULTS * thread;
    return inputs.Load4(16 * thread);
}

void put(uint word) {
    outputs.Store(next_result, word);
    next_result += 4;
}

void put_float(float value) {
    put(asuint(value));
}
