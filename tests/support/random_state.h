/* Seeded render states. A pinned digest of tests/same_bits depends on every number drawn here. */
#ifndef WEFT_TESTS_SUPPORT_RANDOM_STATE_H
#define WEFT_TESTS_SUPPORT_RANDOM_STATE_H

#include <weft/direct3d9.h>

#include "support/random.h"

/* Valid, with about a third of the features on. */
weft_direct3d9_state random_direct3d9_state(rng *random);

#endif
