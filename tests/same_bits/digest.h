/* Hashing what the library computes from seeded inputs.
 *
 * Compilers differ in the order in which they evaluate arguments and initializers, so draw at most
 * one random number in each statement. */
#ifndef WEFT_TESTS_SAME_BITS_DIGEST_H
#define WEFT_TESTS_SAME_BITS_DIGEST_H

#include <weft/weft.h>

#include "support/random.h"

typedef struct digest {
    weft_context *context;
    rng *random;
    uint64_t hash;
    size_t words;
    bool is_verbose;
} digest;

/* Ends the program unless `call`, which may name `error`, succeeds. */
#define REQUIRE(call)                  \
    do {                               \
        weft_error error;              \
        begin_call();                  \
        end_call(#call, call, &error); \
    } while (0)
void begin_call(void);
void end_call(const char *text, weft_status status, const weft_error *error);

/* The mode of <fenv.h> that REQUIRE makes its calls in. It must have no effect on them. */
extern int callers_rounding;

/* Starts a case. With --verbose, prints its name and the hash so far. */
void begin_case(digest *d, const char *format, ...) PRINTF_LIKE(2, 3);

/* All NaNs hash alike, since their signs and payloads are not promised. */
void add_words(digest *d, const uint32_t *words, size_t count, weft_type type);
bool add_bytes(void *d, const void *data, size_t size); /* a weft_write_fn */

typedef struct image {
    weft_texture *texture;
    weft_view *view;
} image;

/* False if Weft has no such format, or refuses it in this shape. */
bool try_image(digest *d, weft_texture_desc desc, image *made);
image make_image(digest *d, weft_texture_desc desc);
void destroy_image(image made);
void fill_image(digest *d, image filled);

/* Every texel of every mip and sample of a 2D texture, as ld reads it. */
void add_image(digest *d, image read);

/* Steps from UNKNOWN through every format that release 1.0.0 could store, and back to UNKNOWN. */
weft_format next_format(weft_format format);

typedef struct program {
    weft_shader *shader;
    weft_bindings *bindings;
} program;

/* Assembles a listing and loads the bytecode. That and its disassembly are hashed too. */
program make_program(digest *d, const char *format, ...) PRINTF_LIKE(2, 3);
void destroy_program(program made);

static inline weft_program bound(program made) {
    return (weft_program){made.shader, made.bindings};
}

weft_sampler random_sampler(rng *random);

/* The sections. */
void digest_decoding(digest *d);
void digest_fetches(digest *d);
void digest_mips(digest *d);
void digest_floats(digest *d);
void digest_integers(digest *d);
void digest_doubles(digest *d);
void digest_direct3d9(digest *d);
void digest_literals(digest *d);
void digest_compute(digest *d);
void digest_ranges(digest *d);
void digest_linkage(digest *d);
void digest_targets(digest *d);
void digest_sampling(digest *d);
void digest_meshes(digest *d);
void digest_dxil(digest *d);
void digest_views(digest *d);
void digest_patches(digest *d);
void digest_states(digest *d);
void digest_preshaders(digest *d);

#endif
