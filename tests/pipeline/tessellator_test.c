/* The tessellator's points and primitives, against the rules of D3D11.3 §11.7. */
#include <math.h>

#include "pipeline/geometry/tessellator.h"
#include "support/test.h"

#define FOR_EACH_PARTITIONING(p)                                                                  \
    for (weft_partitioning p = WEFT_PARTITIONING_INTEGER; p <= WEFT_PARTITIONING_FRACTIONAL_EVEN; \
         p++)

typedef struct result {
    weft_shader_info hull;
    tess_factors factors;
    tess_pattern pattern;
} result;

static const result *tessellate_as(weft_shader_info hull, const float given[MAX_TESS_FACTORS]) {
    static result r;
    r.hull = hull;
    r.factors = weft_process_factors(&hull, given);
    memset(&r.pattern, 0xff, sizeof r.pattern); /* What is counted but not made will show. */
    if (r.factors.point_count)
        weft_tessellate(&hull, &r.factors, &r.pattern);
    return &r;
}

static const result *tessellate(weft_domain domain, weft_partitioning partitioning,
                                const float given[MAX_TESS_FACTORS]) {
    weft_shader_info hull = {.domain = domain, .partitioning = partitioning};
    hull.tessellator_output =
        domain == WEFT_DOMAIN_ISOLINE ? WEFT_TESSELLATOR_LINE : WEFT_TESSELLATOR_TRIANGLE_CW;
    return tessellate_as(hull, given);
}

static const result *tessellate_evenly(weft_domain domain, weft_partitioning p, float f) {
    return tessellate(domain, p, (float[]){f, f, f, f, f, f});
}

/* Follows the ruler function's history (§11.7.5) up to `segments`. Gives, for each point of the
 * first half, the number that its ancestor had when there were `earlier` segments. */
static void find_ancestors(uint32_t segments, uint32_t earlier, uint32_t ancestors[MAX_SEGMENTS]) {
    uint32_t turn = 0, epoch = 1;
    for (uint32_t i = 0; i < MAX_SEGMENTS; i++)
        ancestors[i] = i;
    for (uint32_t count = 0; count < segments / 2; count++) {
        if (count == 2 * epoch)
            epoch = count, turn = 0;
        uint32_t split = count ? 1 + 2 * turn++ : 0; /* Each earlier turn has added a point. */
        if (count >= earlier / 2)
            memmove(ancestors + split + 1, ancestors + split,
                    (count + 1 - split) * sizeof(uint32_t));
    }
}

/* Where §11.7.10 puts an edge's points, in real numbers. Gives the number of segments. */
static uint32_t ideal_edge(weft_partitioning p, double factor, double at[MAX_SEGMENTS + 1]) {
    bool is_odd = p == WEFT_PARTITIONING_FRACTIONAL_ODD;
    bool is_even = p == WEFT_PARTITIONING_FRACTIONAL_EVEN;
    factor = is_odd ? fmin(factor, 63) : is_even ? fmax(factor, 2) : ceil(factor);
    uint32_t n = (uint32_t)ceil(factor), parents[MAX_SEGMENTS];
    n += (is_odd && n % 2 == 0) || (is_even && n % 2 == 1);
    find_ancestors(n, n > 2 ? n - 2 : n, parents);
    for (uint32_t i = 0; 2 * i <= n; i++) {
        double before = n > 2 ? (double)parents[i] / (n - 2) : 0, left = (n - factor) / 2;
        at[i] = left * before + (1 - left) * i / n;
        at[n - i] = 1 - at[i];
    }
    return n;
}

/* In 1/65536, which must be exact. */
static int64_t fixed(float coordinate) {
    assert_true(coordinate >= 0 && coordinate <= 1);
    assert_true(coordinate * TESS_ONE == floorf(coordinate * TESS_ONE));
    return (int64_t)(coordinate * TESS_ONE);
}

static uint64_t edge_hash(uint64_t from, uint64_t to) {
    uint64_t mixed = (MIN(from, to) << 16 | MAX(from, to)) * 0x9e3779b97f4a7c15u;
    mixed = (mixed ^ mixed >> 29) * 0xbf58476d1ce4e5b9u;
    return from < to ? mixed : -mixed;
}

/* How far clockwise along the edge a point is; -1 if it is not on it. */
static int64_t along_edge(const result *r, uint32_t edge, uint32_t point) {
    int64_t u = fixed(r->pattern.u[point]), v = fixed(r->pattern.v[point]), w = TESS_ONE - u - v;
    const int64_t quad[4][2] = {
        {u, TESS_ONE - v}, {v, u}, {TESS_ONE - u, v}, {TESS_ONE - v, TESS_ONE - u}};
    const int64_t triangle[3][2] = {{u, w}, {v, u}, {w, v}};
    const int64_t *found = r->hull.domain == WEFT_DOMAIN_QUAD ? quad[edge] : triangle[edge];
    return found[0] == 0 ? found[1] : -1;
}

/* The border comes first, clockwise. Each edge must be what a lone line with its factor is, from
 * either end, whatever the other factors are. Gives the number of its points. */
static uint32_t check_border(const result *r, const float *given) {
    uint32_t edges = r->hull.domain == WEFT_DOMAIN_QUAD ? 4 : 3, first = 0;
    for (uint32_t edge = 0; edge < edges; edge++) {
        static tess_pattern line;
        weft_shader_info hull = {.domain = WEFT_DOMAIN_ISOLINE,
                                 .partitioning = r->hull.partitioning};
        tess_factors factors = weft_process_factors(&hull, (float[6]){1, given[edge]});
        weft_tessellate(&hull, &factors, &line);
        double ideal[MAX_SEGMENTS + 1];
        uint32_t n = ideal_edge(hull.partitioning, given[edge], ideal);
        assert_int_equal(factors.point_count, n + 1);
        for (uint32_t i = 0; i < n; i++) {
            assert_within(line.u[i], ideal[i], 17.0 / TESS_ONE); /* half a unit a segment */
            assert_int_equal(along_edge(r, edge, first + i), fixed(line.u[i]));
            assert_true(1 - line.u[n - i] == line.u[i]);
        }
        first += n;
    }
    return first;
}

/* With no triangle flipped, all the area, and each inner edge used once each way, they tile it. */
static void check_patch(weft_domain domain, weft_partitioning p, const float *given) {
    const result *r = tessellate(domain, p, given);
    static bool is_used[MAX_TESS_POINTS];
    static int64_t u[MAX_TESS_POINTS], v[MAX_TESS_POINTS];
    for (uint32_t i = 0; i < r->factors.point_count; i++)
        u[i] = fixed(r->pattern.u[i]), v[i] = fixed(r->pattern.v[i]), is_used[i] = false;
    uint64_t open_edges = 0;
    int64_t total = 0;
    for (uint32_t t = 0; t < r->factors.primitive_count; t++) {
        const uint16_t *c = &r->pattern.corners[3 * t];
        for (uint32_t i = 0; i < 3; i++) {
            assert_true(c[i] < r->factors.point_count);
            open_edges += edge_hash(c[i], c[(i + 1) % 3]);
            is_used[c[i]] = true;
        }
        int64_t area =
            (u[c[1]] - u[c[0]]) * (v[c[2]] - v[c[0]]) - (u[c[2]] - u[c[0]]) * (v[c[1]] - v[c[0]]);
        if (area < (p == WEFT_PARTITIONING_INTEGER))
            fail_test("triangle %u has area %lld, with factors %g and %g of kind %d", t,
                      (long long)area, given[0], given[4], p);
        total += area;
    }
    assert_int_equal(total, (int64_t)TESS_ONE * TESS_ONE * (domain == WEFT_DOMAIN_QUAD ? 2 : 1));
    for (uint32_t i = 0, count = check_border(r, given); i < count; i++)
        open_edges -= edge_hash(i, (i + 1) % count);
    assert_int_equal(open_edges, 0);
    for (uint32_t i = 0; i < r->factors.point_count; i++)
        assert_true(is_used[i]);
}

static void every_factor_tiles_the_domain_with_shared_edges(void **state) {
    (void)state;
    static const float fractions[] = {0, 1.0f / TESS_ONE, 0.3125f, 1 - 1.0f / TESS_ONE};
    rng random = {1};
    FOR_EACH_PARTITIONING(p) {
        for (uint32_t step = 0; step <= 63 * COUNT_OF(fractions); step++) {
            uint32_t whole = 1 + step / COUNT_OF(fractions);
            float f = (float)whole + fractions[step % COUNT_OF(fractions)], mixed[6];
            for (uint32_t i = 0; i < 6; i++)
                mixed[i] =
                    1 + (float)random_below(&random, random_below(&random, 2) ? 1008 : 40) / 16;
            mixed[step % 6] = f;
            for (weft_domain d = WEFT_DOMAIN_TRIANGLE; d <= WEFT_DOMAIN_QUAD; d++) {
                check_patch(d, p, (float[]){f, f, f, f, f, f});
                check_patch(d, p, mixed);
            }
        }
    }
}

static bool is_at(const result *r, uint32_t point, double u, double v) {
    return fabs(r->pattern.u[point] - u) < 1e-3 && fabs(r->pattern.v[point] - v) < 1e-3;
}

static bool has_edge(const result *r, double u0, double v0, double u1, double v1) {
    const uint16_t *c = r->pattern.corners;
    for (uint32_t i = 0; i < 3 * r->factors.primitive_count; i++)
        if (is_at(r, c[i], u0, v0) && is_at(r, c[i - i % 3 + (i + 1) % 3], u1, v1))
            return true;
    return false;
}

static void diagonals_point_to_corners_or_follow_the_spiral(void **state) {
    (void)state;
    static const char *const pictures[] = {[1] = "/",
                                           [3] = "\\\\/ /// /\\\\",
                                           [4] = "\\\\// \\\\// //\\\\ //\\\\",
                                           [5] = "\\\\\\// \\\\\\// ///// //\\\\\\ //\\\\\\"};
    for (uint32_t n = 1; n < COUNT_OF(pictures); n++) {
        const result *r = tessellate_evenly(WEFT_DOMAIN_QUAD, WEFT_PARTITIONING_INTEGER, (float)n);
        for (uint32_t cell = 0; pictures[n] && cell < n * n; cell++) {
            uint32_t column = cell % n, row = cell / n;
            double u = (double)column / n, v = (double)row / n, size = 1.0 / n;
            assert_true(pictures[n][cell + row] == '/' ? has_edge(r, u + size, v, u, v + size)
                                                       : has_edge(r, u, v, u + size, v + size));
        }
    }
    /* In the second ring of a triangle of 7, whose points are (3i - ring) / 21 along v = 0. */
    const result *r = tessellate_evenly(WEFT_DOMAIN_TRIANGLE, WEFT_PARTITIONING_INTEGER, 7);
    assert_true(has_edge(r, 5 / 21.0, 2 / 21.0, 7 / 21.0, 4 / 21.0));
    assert_true(has_edge(r, 8 / 21.0, 2 / 21.0, 10 / 21.0, 4 / 21.0));
    assert_true(has_edge(r, 14 / 21.0, 2 / 21.0, 10 / 21.0, 4 / 21.0));
}

static void a_transition_joins_each_point_to_its_ancestor(void **state) {
    (void)state;
    for (uint32_t many = 4; many <= 64; many += 3) {
        for (uint32_t few = 2 + many % 2; few < many; few += 6) {
            uint32_t ancestors[MAX_SEGMENTS];
            find_ancestors(many, few, ancestors);
            for (int is_edge_finer = 0; is_edge_finer < 2; is_edge_finer++) {
                float edge = (float)(is_edge_finer ? many : few),
                      inside = (float)(many + few) - edge;
                const result *r = tessellate(WEFT_DOMAIN_QUAD, WEFT_PARTITIONING_INTEGER,
                                             (float[]){1, edge, 1, 1, inside, 2});
                for (uint32_t i = 1; 2 * i <= many; i++) {
                    double fine = (double)i / many, coarse = (double)ancestors[i] / few;
                    double outer = is_edge_finer ? fine : coarse, inner = fine + coarse - outer;
                    assert_true(has_edge(r, outer, 0, inner, 0.5));
                    assert_true(has_edge(r, 1 - outer, 0, 1 - inner, 0.5));
                }
            }
        }
    }
}

static void factors_are_culled_clamped_and_rounded(void **state) {
    (void)state;
    enum { INTEGER = 1, POW2, ODD, EVEN, LINES = 1, TRIANGLE, QUAD };
    const struct {
        int domain, partitioning;
        float given[6];
        uint32_t primitives;
    } cases[] = {
        {QUAD, INTEGER, {1, 1, 1, 0, 1, 1}, 0},
        {QUAD, ODD, {NAN, 1, 1, 1, 1, 1}, 0},
        {TRIANGLE, EVEN, {1, -2, 1, 0, 1}, 0},
        {LINES, INTEGER, {4, -0.0f}, 0},
        {QUAD, INTEGER, {0.1f, 1, 1, 1, NAN, -3}, 2},
        {TRIANGLE, ODD, {1, 1, 1, 0, 0}, 1},
        {TRIANGLE, EVEN, {1, 1, 1, 0, 1}, 6},
        {QUAD, POW2, {3, 3, 3, 3, 3, 3}, 18},
        {QUAD, INTEGER, {INFINITY, 99, 64, 63.5f, 1e30f, 64}, 2 * 64 * 64},
        {QUAD, ODD, {64, 64, 64, 64, 64, 64}, 2 * 63 * 63},
        {TRIANGLE, INTEGER, {64, 64, 64, 0, 64}, 3 * 64 * 64 / 2},
        {TRIANGLE, ODD, {1 + 0x1p-17f, 1, 1, 0, 1}, 1}, /* It rounds to even. */
        {TRIANGLE, ODD, {1 + 0x1p-16f, 1, 1, 0, 1}, 9}, /* The inside then has a triangle. */
        {LINES, EVEN, {2.1f, 2.1f}, 3 * 4},
        {LINES, ODD, {99, 99}, 64 * 63},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const result *r = tessellate(cases[i].domain, cases[i].partitioning, cases[i].given);
        assert_int_equal(r->factors.primitive_count, cases[i].primitives);
    }
    weft_shader_info limited = {.domain = WEFT_DOMAIN_ISOLINE, .max_tess_factor = 5};
    assert_int_equal(tessellate_as(limited, (float[6]){9, 9})->factors.primitive_count, 25);
    assert_int_equal(tessellate_as(limited, (float[6]){9, NAN})->factors.primitive_count, 0);
}

static void lines_are_of_constant_v_and_points_are_unique(void **state) {
    (void)state;
    const result *r = tessellate(WEFT_DOMAIN_ISOLINE, WEFT_PARTITIONING_INTEGER, (float[6]){4, 2});
    for (uint32_t i = 0; i < 16; i++) {
        uint32_t column = (i % 4 + 1) / 2, line = i / 4;
        assert_true(is_at(r, r->pattern.corners[i], column / 2.0, line / 4.0));
    }
    weft_shader_info hull = {.partitioning = WEFT_PARTITIONING_INTEGER,
                             .tessellator_output = WEFT_TESSELLATOR_POINT};
    for (hull.domain = WEFT_DOMAIN_ISOLINE; hull.domain <= WEFT_DOMAIN_QUAD; hull.domain++) {
        r = tessellate_as(hull, (float[]){4, 4, 4, 4, 4, 4});
        assert_int_equal(r->factors.primitive_count, ((int[]){0, 20, 19, 25})[hull.domain]);
        const uint16_t *points = r->pattern.corners;
        for (uint32_t i = 0; i < r->factors.primitive_count; i++)
            for (uint32_t j = 0; j <= i; j++)
                assert_int_equal(
                    is_at(r, points[i], r->pattern.u[points[j]], r->pattern.v[points[j]]), i == j);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_factor_tiles_the_domain_with_shared_edges),
        cmocka_unit_test(diagonals_point_to_corners_or_follow_the_spiral),
        cmocka_unit_test(a_transition_joins_each_point_to_its_ancestor),
        cmocka_unit_test(factors_are_culled_clamped_and_rounded),
        cmocka_unit_test(lines_are_of_constant_v_and_points_are_unique),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
