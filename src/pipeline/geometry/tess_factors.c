/* From a hull shader's floats to the tessellator's factors (D3D11.3 §11.7.10 to §11.7.12). */
#include <math.h>

#include "base/util.h"
#include "pipeline/geometry/tessellator.h"

/* NaN gives the least factor. */
static tess_factor process(weft_partitioning partitioning, float given) {
    bool is_odd = partitioning == WEFT_PARTITIONING_FRACTIONAL_ODD;
    bool is_even = partitioning == WEFT_PARTITIONING_FRACTIONAL_EVEN;
    float least = is_even ? 2 : 1, most = is_odd ? MAX_SEGMENTS - 1 : MAX_SEGMENTS;
    float clamped = given > least ? MIN(given, most) : least;
    if (!is_odd && !is_even) /* Rounding to a power of two is the compiler's job (§11.7.7.1). */
        clamped = ceilf(clamped);
    uint32_t value = (uint32_t)lrintf(clamped * TESS_ONE);
    uint32_t whole = (value + TESS_ONE - 1) / TESS_ONE;
    return (tess_factor){value, is_odd ? whole | 1 : is_even ? whole + whole % 2 : whole};
}

/* Once anything is divided, the edges need points inside the patch to be joined to. */
static void divide_inside(weft_partitioning partitioning, tess_factor factors[MAX_TESS_FACTORS]) {
    bool is_divided = false;
    for (uint32_t i = 0; i < MAX_TESS_FACTORS; i++)
        is_divided |= factors[i].segments > 1;
    for (uint32_t i = FACTOR_INSIDE; i < MAX_TESS_FACTORS && is_divided; i++)
        if (factors[i].segments == 1)
            factors[i] = partitioning == WEFT_PARTITIONING_FRACTIONAL_ODD
                             ? (tess_factor){TESS_ONE + 1, 3}
                             : (tess_factor){2 * TESS_ONE, 2};
}

static uint32_t inner_points(weft_domain domain, const tess_factor inside[2]) {
    uint32_t n = inside[0].segments;
    if (domain == WEFT_DOMAIN_QUAD)
        return (n - 1) * (inside[1].segments - 1);
    /* Rings of n - 2, n - 4 and so on a side, down to a lone triangle or the centre. */
    return n % 2 ? 3 * (n / 2) * (n / 2) : 3 * (n / 2) * (n / 2 - 1) + 1;
}

static void count(const weft_shader_info *hull, tess_factors *out) {
    const tess_factor *factors = out->factors;
    if (hull->domain == WEFT_DOMAIN_ISOLINE) {
        uint32_t lines = factors[FACTOR_DENSITY].segments;
        out->primitive_count = lines * factors[FACTOR_DETAIL].segments;
        out->point_count = out->primitive_count + lines;
    } else {
        uint32_t outer = 0, inner = inner_points(hull->domain, factors + FACTOR_INSIDE);
        for (uint32_t i = 0; i < FACTOR_INSIDE; i++)
            outer += factors[i].segments;
        out->point_count = outer + inner;
        out->primitive_count = outer + 2 * inner - 2; /* by Euler's formula */
    }
    if (hull->tessellator_output == WEFT_TESSELLATOR_POINT)
        out->primitive_count = out->point_count;
}

tess_factors weft_process_factors(const weft_shader_info *hull,
                                  const float given[MAX_TESS_FACTORS]) {
    /* Bit n: the domain has factor n. */
    static const uint8_t masks[] = {
        [WEFT_DOMAIN_ISOLINE] = 0x03, [WEFT_DOMAIN_TRIANGLE] = 0x17, [WEFT_DOMAIN_QUAD] = 0x3f};
    /* The compiler should have clamped to the declared maximum already (§10.13). */
    float most = hull->max_tess_factor >= 1 ? hull->max_tess_factor : MAX_SEGMENTS;
    tess_factors out = {0};
    for (uint32_t i = 0; i < MAX_TESS_FACTORS; i++) {
        if (!(masks[hull->domain] >> i & 1))
            continue;
        if (i < FACTOR_INSIDE && !(given[i] > 0))
            return (tess_factors){0};
        bool is_density = hull->domain == WEFT_DOMAIN_ISOLINE && i == FACTOR_DENSITY;
        out.factors[i] = process(is_density ? WEFT_PARTITIONING_INTEGER : hull->partitioning,
                                 given[i] > most ? most : given[i]);
    }
    divide_inside(hull->partitioning, out.factors);
    count(hull, &out);
    return out;
}
