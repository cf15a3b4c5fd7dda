/* The kernels' fast paths by name, so that a test can see which ran and can switch one off. */
#ifndef WEFT_TEXTURE_PROFILE_H
#define WEFT_TEXTURE_PROFILE_H

#include "base/util.h"

typedef enum fast_path {
    PATH_ONE_FETCH,      /* one vector for all, since every lane has the same operands */
    PATH_ONE_TEXEL,      /* the same, on a mip of one texel */
    PATH_UPRIGHT,        /* RGBA8 whose taps are found once for each column and row of vectors */
    PATH_TURNED,         /* RGBA8 from coordinates to results, by windows on both mips */
    PATH_ONE_FACE,       /* no choosing, since every lane is on one face of a cube */
    PATH_QUAD_LOD,       /* one LOD for each quad */
    PATH_MAGNIFIED,      /* no logarithm, since every quad magnifies */
    PATH_MAGNIFIED_CUBE, /* no derivatives on the face, for the same reason */
    PATH_UNIFORM,        /* one LOD, or one mip, slice and sample for a load, in every lane */
    PATH_INSIDE,         /* no address modes */
    PATH_ONE_MIP,        /* the same, in 16 bits, with all lanes on one mip */
    PATH_ANY_MIPS,       /* in 16 bits, with a mip for each lane */
    PATH_SEAM,           /* wrapping by a mask, and clamping */
    PATH_OUTSIDE,        /* no loads for a vector that is all out of bounds */
    PATH_SHARED,         /* one set of addresses for several offsets */
    PATH_COMMON_OFFSET,  /* gather4_po as gather4, since every lane has the same offset */
    PATH_ROWS,           /* a load for each row of pixels */
    PATH_WINDOW,         /* 8x8 texels for a whole vector */
    PATH_TINY_MIP,       /* a whole mip in registers */
    PATH_CLASS,          /* a filter made for the texel's class */
    PATH_CENTRES,        /* one tap, since the others have no weight */
    PATH_COMPARISON,     /* the weights of the taps that pass, added up */
    PATH_FLOAT_GATHER,   /* 32-bit floats gathered without decoding */
    PATH_BLUR,           /* texels decoded once for several offsets */
    PATH_MAGNIFIED_SRGB, /* each texel looked up once */
    PATH_COUNT
} fast_path;

typedef struct fetch_profile {
    uint32_t disabled;            /* bit n: path n is not to be taken */
    uint64_t vectors[PATH_COUNT]; /* that each path has served */
} fetch_profile;

/* `profile` is NULL outside tests. */
ALWAYS_INLINE bool path_is_enabled(const fetch_profile *profile, fast_path path) {
    return __builtin_expect(!profile, true) || !(profile->disabled >> path & 1);
}

/* Counts the bits of `vectors` as served by `path`, and gives them back. */
ALWAYS_INLINE uint32_t count_path(fetch_profile *profile, fast_path path, uint32_t vectors) {
    if (__builtin_expect(profile != NULL, false))
        profile->vectors[path] += (uint32_t)__builtin_popcount(vectors);
    return vectors;
}

/* The `vectors` that `path` is to serve: all, or none if it is disabled. */
ALWAYS_INLINE uint32_t take_path(fetch_profile *profile, fast_path path, uint32_t vectors) {
    return path_is_enabled(profile, path) ? count_path(profile, path, vectors) : 0;
}

#endif
