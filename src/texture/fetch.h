/* How shaders use the texture unit: plan once for each draw, then run on batches of lanes. */
#ifndef WEFT_TEXTURE_FETCH_H
#define WEFT_TEXTURE_FETCH_H

#include <weft/texture.h>

#include "base/arena.h"

typedef enum fetch_operand {
    /* The address register's four components, in the order that the instruction gives them.
     * ld has its mip in W; ld_structured has the element in X and the byte offset in Y. */
    FETCH_X,
    FETCH_Y,
    FETCH_Z,
    FETCH_W,
    /* sample_l's LOD, sample_b's bias, a comparison's reference, the sample index of ld2dms and
     * samplepos, or resinfo's mip. */
    FETCH_SCALAR,
    FETCH_MIN_LOD,              /* the clamp of sample_cl_s and its relatives (V1) */
    FETCH_DDX,                  /* three of each. Without them, every form but sample_d takes */
    FETCH_DDY = FETCH_DDX + 3,  /* coarse derivatives from each four lanes' addresses */
    FETCH_OFFSET_U = FETCH_DDX, /* gather4_po */
    FETCH_OFFSET_V,
    FETCH_OPERAND_COUNT = FETCH_DDY + 3
} fetch_operand;

/* Fetches of one kind with the same operands are made together, to share their work. */
enum { MAX_FETCH_GROUP = 16 };

typedef struct fetch_member {
    const weft_view *view;       /* NULL: an empty slot */
    const weft_sampler *sampler; /* NULL: the default sampler of that Direct3D */
    int8_t offset[3];
    uint8_t gather_channel;
    uint8_t channels; /* bit n: result n is wanted */
} fetch_member;

typedef struct fetch_group {
    weft_fetch_op op;
    /* texld, texldb, texldl and texldd are SAMPLE, SAMPLE_B, SAMPLE_L and SAMPLE_D with this. */
    bool is_direct3d9;
    uint16_t given;   /* bit n: operand n is supplied; the others are zero */
    uint16_t uniform; /* bit n: operand n has one value in every lane of the draw */
    uint32_t member_count;
    fetch_member members[MAX_FETCH_GROUP];
} fetch_group;

/* Arrays with a 32-bit element for each lane, aligned to 64 bytes and padded to a multiple of 16
 * lanes. Any lane may hold any bits, padding and inactive lanes too. No result overlaps an
 * operand. Each four lanes are a quad, top row first; 16 lanes are often 8x2 pixels. */
typedef struct fetch_lanes {
    uint32_t count;
    /* All ones or zero; NULL if all are active. A quad with no active lane may be left unwritten,
     * but every lane of the others is fetched, because derivatives may read it. */
    const uint32_t *active;
    const uint32_t *const *operands; /* by fetch_operand; NULL where not given */
    /* Channel c of member m at [4 * m + c], before any swizzle; NULL where not wanted. resinfo,
     * bufinfo and sampleinfo give integers. */
    uint32_t *const *results;
    struct fetch_profile *profile; /* NULL outside tests */
} fetch_lanes;

typedef struct fetch_plan fetch_plan;

/* Chooses the kernels, and brings each view's decoded texels up to date. The plan lives in
 * `memory` and may run on many threads at once. */
weft_status weft_fetch_plan(arena *memory, const fetch_group *group, const fetch_plan **plan,
                            weft_error *error);

/* The most probes that anisotropic filtering adds to one for each member. */
uint32_t weft_fetch_extra_probes(const fetch_plan *plan);

/* Denormals must be set to flush. */
void weft_fetch_run(const fetch_plan *plan, const fetch_lanes *lanes);

/* One member's fetch in one lane, as weft_fetch_trace takes it, with the quad's derivatives filled
 * in. Denormals must be set to flush. `lanes->results` is not read. */
void weft_fetch_of_lane(const fetch_group *group, const fetch_lanes *lanes, uint32_t member,
                        uint32_t lane, weft_fetch_desc *desc, weft_fetch_input *input);

/* Where sample `index` of `count` lies, in 1/16 pixel from the centre (D3D11.3 §19.2.4). */
void weft_sample_position(uint32_t count, uint32_t index, int8_t position[2]);

#endif
