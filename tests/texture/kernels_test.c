/* The kernels of every instruction set give the reference unit's bits. */
#include <stdlib.h>

#include "base/cpu.h"
#include "texture/plan.h"
#include "texture/random_fetch.h"
#include "texture/reference/reference.h"

enum { TEXTURES = 2, MEMBERS = 9 };

typedef struct trial {
    fetch_group group;
    weft_sampler samplers[2];
    test_lanes lanes;
    _Alignas(64) uint32_t active[MAX_TEST_LANES];
    _Alignas(64) uint32_t results[4 * MEMBERS][MAX_TEST_LANES];
    weft_vec4 expected[MEMBERS][MAX_TEST_LANES];
    bool has_mask;
    uint64_t seed; /* for the message */
} trial;

static bool is_compared(const trial *t, uint32_t lane) {
    const uint32_t *quad = &t->active[lane & ~3u];
    return !t->has_mask || quad[0] || quad[1] || quad[2] || quad[3];
}

/* Integers and whatever ld brings from 32-bit floats must match even where they look like NaN. */
static bool matches(const weft_fetch_desc *desc, uint32_t actual, uint32_t expected) {
    bool is_exact = desc->op >= WEFT_FETCH_LD ||
                    (desc->view && weft_format_type(desc->view->desc.format) != WEFT_TYPE_FLOAT);
    return is_exact && desc->op != WEFT_FETCH_LOD ? actual == expected
                                                  : same_float_bits(actual, expected);
}

static void check_results(const trial *t, weft_isa isa) {
    for (uint32_t m = 0; m < t->group.member_count; m++) {
        weft_fetch_desc desc = weft_fetch_member_desc(&t->group, m);
        for (uint32_t lane = 0; lane < t->lanes.count; lane++)
            for (uint32_t c = 0; c < 4; c++) {
                uint32_t actual = t->results[4 * m + c][lane], expected = t->expected[m][lane].u[c];
                if (t->group.members[m].channels >> c & 1 && is_compared(t, lane) &&
                    !matches(&desc, actual, expected))
                    fail_test("%s, seed %llx: %s of %s %s, member %u lane %u channel %u is %08x, "
                              "not %08x",
                              weft_isa_name(isa), (unsigned long long)t->seed,
                              weft_fetch_op_name(desc.op),
                              desc.view ? weft_shape_name(desc.view->desc.shape) : "no",
                              desc.view ? weft_format_name(desc.view->desc.format) : "texture", m,
                              lane, c, actual, expected);
            }
    }
}

static void run_trial(trial *t) {
    const uint32_t *operands[FETCH_OPERAND_COUNT];
    uint32_t *results[4 * MEMBERS];
    for (uint32_t i = 0; i < FETCH_OPERAND_COUNT; i++)
        operands[i] = t->group.given >> i & 1 ? t->lanes.values[i] : NULL;
    for (uint32_t i = 0; i < 4 * MEMBERS; i++)
        results[i] = t->group.members[i / 4].channels >> i % 4 & 1 ? t->results[i] : NULL;
    fetch_lanes lanes = {t->lanes.count, t->has_mask ? t->active : NULL, operands, results};

    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    for (uint32_t m = 0; m < t->group.member_count; m++) {
        fetch_state state;
        for (uint32_t lane = 0; lane < lanes.count; lane++) {
            weft_fetch_desc desc;
            weft_fetch_input input;
            weft_fetch_of_lane(&t->group, &lanes, m, lane, &desc, &input);
            if (lane == 0)
                weft_fetch_state(&desc, &state);
            t->expected[m][lane] = weft_reference_fetch(&state, &input, NULL, NULL);
        }
    }
    for (weft_isa isa = WEFT_ISA_PORTABLE; weft_isa_name(isa); isa++) {
        if (!weft_isa_available(isa))
            continue;
        member_plan members[MEMBERS];
        fetch_plan plan = {.members = members};
        weft_fetch_plan_into(isa, &t->group, &plan);
        memset(t->results, 0xcd, t->group.member_count * sizeof t->results[0] * 4);
        weft_fetch_run(&plan, &lanes);
        check_results(t, isa);
    }
    weft_float_mode_leave(mode);
}

/* One texture at neighbouring offsets, as a blur reads it. */
static void choose_neighbours(rng *random, const weft_view *view, trial *t) {
    uint32_t columns = 1 + random_below(random, 4);
    t->group.member_count = 4 + random_below(random, MEMBERS - 3);
    for (uint32_t m = 0; m < t->group.member_count; m++)
        t->group.members[m] = (fetch_member){
            view,
            &t->samplers[0],
            {(int8_t)(m % columns - 1), (int8_t)(m / columns - 1)},
            .channels = (uint8_t)(random_below(random, 3) ? 0xf : random_below(random, 16))};
}

static void choose_members(rng *random, const viewed_texture *textures, trial *t) {
    if (!random_below(random, 6)) {
        choose_neighbours(random, textures[0].view, t);
        return;
    }
    t->group.member_count = random_below(random, 4) ? 1 : 1 + random_below(random, 4);
    for (uint32_t m = 0; m < t->group.member_count; m++) {
        fetch_member *member = &t->group.members[m];
        uint32_t texture = m ? random_below(random, TEXTURES + 1) : 0;
        uint32_t sampler = m ? random_below(random, 5) / 2 : 0;
        member->view = texture < TEXTURES ? textures[texture].view : NULL;
        member->sampler = sampler < 2 ? &t->samplers[sampler] : NULL;
        member->gather_channel = (uint8_t)random_below(random, 4);
        member->channels = (uint8_t)(random_below(random, 3) ? 0xf : random_below(random, 16));
        uint32_t reach = random_below(random, 2) ? 0 : random_below(random, 2) ? 3 : 16;
        for (uint32_t axis = 0; axis < 3 && reach; axis++)
            member->offset[axis] = (int8_t)(random_below(random, reach) - reach / 2);
    }
}

static void try_op(rng *random, const viewed_texture *textures, weft_fetch_op op) {
    static trial t;
    t.seed = random->state;
    bool has_derivatives = !random_below(random, 4) || op == WEFT_FETCH_SAMPLE_D ||
                           op == WEFT_FETCH_GATHER4_PO || op == WEFT_FETCH_GATHER4_PO_C;
    t.group = (fetch_group){op, op <= WEFT_FETCH_SAMPLE_D && !random_below(random, 4),
                            (1u << (has_derivatives ? FETCH_OPERAND_COUNT : FETCH_DDX)) - 1};
    if (!random_below(random, 8))
        t.group.given &= (uint16_t) ~(1u << random_below(random, FETCH_DDX));
    if (random_below(random, 6))
        t.group.given &= (uint16_t) ~(1u << FETCH_MIN_LOD);
    t.samplers[0] = random_sampler(random);
    t.samplers[1] = random_sampler(random);
    choose_members(random, textures, &t);
    uint32_t most_quads = random_below(random, 24) ? 10 : MAX_TEST_LANES / 4;
    random_lanes(random, op, textures[0].view, 4 + 4 * random_below(random, most_quads), &t.lanes);
    t.has_mask = !random_below(random, 6);
    for (uint32_t lane = 0; lane < MAX_TEST_LANES && t.has_mask; lane++)
        t.active[lane] = random_below(random, 16) ? 0 : UINT32_MAX;
    run_trial(&t);
}

static void try_texture(rng *random, weft_context *context, weft_shape shape,
                        const format_info *format, uint32_t rounds) {
    weft_texture_desc desc = random_layout(random, shape);
    weft_view_desc range = random_range(random, &desc);
    viewed_texture textures[TEXTURES];
    for (uint32_t i = 0; i < TEXTURES; i++) {
        desc.format = i ? random_format(random, shape)->format : format ? format->format : 0;
        range.stride = desc.format || random_below(random, 2) ? 0 : 4 + 4 * random_below(random, 4);
        textures[i] = open_texture(context, &desc, &range);
        fill_randomly(random, textures[i].texture, random_below(random, 3));
    }
    bool is_filterable = shape != WEFT_SHAPE_BUFFER && !weft_shape_info(shape)->is_multisampled;
    for (uint32_t round = 0; round < rounds; round++) {
        try_op(random, textures,
               shape == WEFT_SHAPE_BUFFER || is_filterable ? WEFT_FETCH_LD : WEFT_FETCH_LD2DMS);
        try_op(random, textures, (weft_fetch_op)random_below(random, WEFT_FETCH_SAMPLEPOS + 1));
        if (!format)
            try_op(random, textures, round % 2 ? WEFT_FETCH_LD_RAW : WEFT_FETCH_LD_STRUCTURED);
        if (!is_filterable)
            continue;
        try_op(random, textures, WEFT_FETCH_SAMPLE);
        try_op(random, textures, (weft_fetch_op)random_below(random, WEFT_FETCH_LOD + 1));
    }
    for (uint32_t i = 0; i < TEXTURES; i++)
        close_texture(textures[i]);
}

/* WEFT_TEST_ROUNDS=n runs n times as many trials, with further seeds. */
static uint32_t rounds_wanted(void) {
    const char *text = getenv("WEFT_TEST_ROUNDS");
    return text ? (uint32_t)strtoul(text, NULL, 10) : 1;
}

static void every_shape_and_format(void **state) {
    (void)state;
    rng random = {1};
    weft_context *context = open_context(NULL);
    const format_info *format;
    for (uint32_t round = 0; round < rounds_wanted(); round++)
        for (weft_shape shape = WEFT_SHAPE_BUFFER; weft_shape_name(shape); shape++)
            for (size_t i = 0; (format = weft_format_at(i)); i++)
                if (is_viewable(format, shape))
                    try_texture(&random, context, shape, format, shape == WEFT_SHAPE_2D ? 8 : 2);
    close_context(context);
}

/* The quickest paths need upright lanes well inside one mip, which chance seldom gives. */
static void blurs_of_every_format(void **state) {
    (void)state;
    static trial t;
    rng random = {3};
    weft_context *context = open_context(NULL);
    const format_info *format;
    for (size_t i = 0; (format = weft_format_at(i)); i++) {
        if (!is_viewable(format, WEFT_SHAPE_2D))
            continue;
        viewed_texture opened =
            open_texture(context, &(weft_texture_desc){.format = format->format, 96, 24}, NULL);
        for (uint32_t round = 0; round < 6 * rounds_wanted(); round++) {
            fill_randomly(&random, opened.texture, round % 3);
            t.seed = random.state;
            t.group = (fetch_group){WEFT_FETCH_SAMPLE, .given = 1 << FETCH_X | 1 << FETCH_Y};
            t.samplers[0] = (weft_sampler){WEFT_FILTER_LINEAR};
            choose_neighbours(&random, opened.view, &t);
            random_lanes(&random, t.group.op, opened.view, 32, &t.lanes);
            run_trial(&t);
        }
        close_texture(opened);
    }
    close_context(context);
}

/* Whole blocks on mipmapped textures, for the paths that need many lanes to agree. */
static void blocks_of_a_mesh(void **state) {
    (void)state;
    static const weft_shape shapes[] = {WEFT_SHAPE_2D, WEFT_SHAPE_2D, WEFT_SHAPE_2D_ARRAY,
                                        WEFT_SHAPE_CUBE, WEFT_SHAPE_3D};
    static trial t;
    rng random = {4};
    weft_context *context = open_context(NULL);
    for (uint32_t round = 0; round < 300 * rounds_wanted(); round++) {
        weft_texture_desc desc = {shapes[round % COUNT_OF(shapes)], WEFT_FORMAT_R8G8B8A8_UNORM};
        if (random_below(&random, 2))
            desc.format = random_format(&random, desc.shape)->format;
        desc.width = random_below(&random, 2) ? 64 : 8 + random_below(&random, 60);
        desc.height = desc.shape == WEFT_SHAPE_CUBE ? desc.width
                      : random_below(&random, 2)    ? 32
                                                    : 8 + random_below(&random, 60);
        desc.depth = desc.shape == WEFT_SHAPE_3D ? 9 : 1;
        desc.slices = desc.shape == WEFT_SHAPE_2D_ARRAY ? 3 : 0;
        desc.mips = random_below(&random, 4) ? weft_full_mip_count(&desc) : 1;
        viewed_texture textures[TEXTURES] = {open_texture(context, &desc, NULL)};
        fill_randomly(&random, textures[0].texture, random_below(&random, 8));
        textures[1] = textures[0];
        for (uint32_t i = 0; i < 6; i++) {
            t.seed = random.state;
            weft_fetch_op op =
                i % 2 ? WEFT_FETCH_SAMPLE : (weft_fetch_op)random_below(&random, WEFT_FETCH_LD + 1);
            bool has_more = op == WEFT_FETCH_SAMPLE_D || op == WEFT_FETCH_GATHER4_PO ||
                            op == WEFT_FETCH_GATHER4_PO_C;
            t.group = (fetch_group){
                op, .given = (uint16_t)(((1u << (has_more ? FETCH_OPERAND_COUNT : FETCH_DDX)) - 1) &
                                        ~(1u << FETCH_MIN_LOD))};
            t.samplers[0] = t.samplers[1] = random_sampler(&random);
            if (random_below(&random, 2)) /* The commonest filter has the most paths. */
                t.samplers[0].filter = WEFT_FILTER_LINEAR;
            choose_members(&random, textures, &t);
            random_block(&random, op, textures[0].view, &t.lanes);
            t.has_mask = !random_below(&random, 4);
            for (uint32_t lane = 0; lane < MAX_TEST_LANES && t.has_mask; lane++)
                t.active[lane] = random_below(&random, 12) ? 0 : UINT32_MAX;
            run_trial(&t);
        }
        close_texture(textures[0]);
    }
    close_context(context);
}

static void raw_and_structured_buffers(void **state) {
    (void)state;
    rng random = {2};
    weft_context *context = open_context(NULL);
    for (uint32_t round = 0; round < 40 * rounds_wanted(); round++)
        try_texture(&random, context, WEFT_SHAPE_BUFFER, NULL, 4);
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_shape_and_format),
        cmocka_unit_test(blurs_of_every_format),
        cmocka_unit_test(blocks_of_a_mesh),
        cmocka_unit_test(raw_and_structured_buffers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
