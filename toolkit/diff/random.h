/* Random values without a generator's state: each is a hash of the round's seed and of what it is
 * for. Two shaders that ask for the same thing get the same value, in whatever order they ask,
 * and one round can be repeated alone. The values are the same on every machine. */
#ifndef WEFT_TOOLKIT_DIFF_RANDOM_H
#define WEFT_TOOLKIT_DIFF_RANDOM_H

#include "common/util.h"

typedef uint64_t random_key;

/* Keys for the parts of what `key` stands for. */
random_key hash_combine(random_key key, uint64_t number);
random_key hash_string(random_key key, const char *name);

uint32_t random_below(random_key key, uint32_t count);
float random_uniform(random_key key, float low, float high);

/* What a round draws its values from. */
typedef struct distribution {
    float low, high;
    int min_exponent, max_exponent; /* each is scaled by a power of two in this range */
    uint32_t special_percent; /* how many are instead 0, 1 or the like, for tests of equality */
    uint32_t integer_bits; /* if not 0, half of the integers are any this wide, for tests of bits */
} distribution;

float random_float(random_key key, const distribution *from);

/* Mostly fit to be a loop's count, an index or a flag. */
uint32_t random_integer(random_key key, weft_type type, const distribution *from);

/* Either of those, by the type. */
uint32_t random_bits(random_key key, weft_type type, const distribution *from);

#endif
