#include "diff/random.h"

#include <math.h>

/* A step of SplitMix64. */
static uint64_t splitmix64(uint64_t bits) {
    bits += 0x9e3779b97f4a7c15u;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebu;
    return bits ^ bits >> 31;
}

random_key hash_combine(random_key key, uint64_t number) {
    return splitmix64(splitmix64(key) + number);
}

random_key hash_string(random_key key, const char *name) {
    for (; *name; name++)
        key = hash_combine(key, (unsigned char)*name);
    return key;
}

uint32_t random_below(random_key key, uint32_t count) {
    return (uint32_t)(key >> 32) % count;
}

float random_uniform(random_key key, float low, float high) {
    return low + (high - low) * ((float)(key & 0xffffff) / 0x1000000);
}

float random_float(random_key key, const distribution *from) {
    static const float special_values[] = {0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 0.5f, -1};
    if (random_below(key, 100) < from->special_percent)
        return special_values[random_below(hash_combine(key, 0), COUNT_OF(special_values))];
    int exponent =
        from->min_exponent +
        (int)random_below(hash_combine(key, 1), from->max_exponent - from->min_exponent + 1);
    return ldexpf(random_uniform(key, from->low, from->high), exponent);
}

uint32_t random_integer(random_key key, weft_type type, const distribution *from) {
    static const int32_t values[] = {0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2,
                                     2, 3, 3, 4, 4, 5, 6, 7, 8, -1};
    if (from->integer_bits && key & 1)
        return (uint32_t)(hash_combine(key, 0) >> (64 - from->integer_bits));
    return (uint32_t)values[random_below(key, COUNT_OF(values) - (type != WEFT_TYPE_SINT))];
}

uint32_t random_bits(random_key key, weft_type type, const distribution *from) {
    return type == WEFT_TYPE_FLOAT ? (weft_vec4){.f = {random_float(key, from)}}.u[0]
                                   : random_integer(key, type, from);
}
