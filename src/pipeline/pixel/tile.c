#include "pipeline/pixel/tile.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"

/* In words. It keeps the arrays of a tile's buffers from falling on the same cache sets. */
enum { BUFFER_PADDING = 5 * BLOCK_PIXELS };

static interpolant interpolant_of(const tile_stage *stage, uint32_t input, uint32_t *lanes) {
    const vertex_word *words = stage->clipping->layout->words;
    return (interpolant){lanes, input,
                         input >= PIXEL_WORDS ? words[input - PIXEL_WORDS].mode : WORD_FLAT};
}

/* The pixel program's host call: interpolation away from the centre. */
static void serve(void *user, const service_call *call) {
    const tile_stage *stage = user;
    interpolant inputs[IR_MAX_RESULTS];
    uint32_t count = 0;
    for (uint32_t c = 0; c < IR_MAX_RESULTS; c++)
        if (call->results[c])
            inputs[count++] = interpolant_of(stage, call->call->inputs[c], call->results[c]);
    interpolate_fn *interpolate = ISA_PICK(stage->context->settings.isa, weft_interpolate);
    if (count)
        interpolate(stage->workers[call->worker], inputs, count, call->arguments);
}

static bool uses_uavs(const weft_shader *shader) {
    for (uint32_t i = 0; i < shader->resources.count; i++)
        if (shader->resources.items[i].kind == WEFT_RESOURCE_UAV)
            return true;
    return false;
}

/* Early wherever that gives the same result as testing after the shader (D3D11.3 §16.12). */
static z_order choose_z_order(const tile_stage *stage) {
    const pixel_key *key = &stage->pixels.key;
    if (!key->shader || key->shader->info.early_depth_stencil)
        return EARLY_Z;
    if (key->depth_output != NO_WORD || key->stencil_output != NO_WORD || uses_uavs(key->shader))
        return LATE_Z;
    bool writes = stage->test.writes_depth || stage->test.writes_stencil;
    if (!stage->pixels.drops_samples || !writes)
        return EARLY_Z;
    return stage->test.is_monotonic ? EARLY_AND_LATE_Z : LATE_Z;
}

weft_status weft_tile_stage_begin(tile_stage *stage, weft_context *context,
                                  const weft_draw_desc *desc, const framebuffer *frame,
                                  const clipper *clipping, weft_error *error) {
    stage->context = context;
    stage->frame = frame;
    stage->clipping = clipping;
    stage->sample_mask = sample_mask_of(desc, frame);
    stage->word_pitch = TILE_PIXELS * frame->samples + BUFFER_PADDING;
    for (uint32_t s = 0; s < frame->samples; s++)
        weft_sample_position(frame->samples, s, stage->sample_positions[s]);
    if (desc->pixel.shader)
        WEFT_TRY(weft_pixel_program_begin(&stage->pixels, desc, frame, clipping->layout,
                                          (execution_host){serve, stage}, error));
    for (uint32_t target = 0; target < WEFT_MAX_TARGETS; target++) {
        stage->texel_words[target] = stage->pixels.key.colors[target].words;
        stage->reads_targets |= stage->pixels.key.colors[target].reads_target;
    }
    if (desc->depth_stencil) {
        const format_info *format = desc->depth_stencil->format;
        stage->texel_words[DEPTH_ATTACHMENT] = (uint32_t)divide_up(format->block_bytes, 4);
        stage->test = weft_depth_stencil_test(&desc->depth, format);
        stage->order = choose_z_order(stage);
    }
    stage->is_opaque = stage->order <= EARLY_Z && !stage->test.has_stencil &&
                       !stage->test.has_bounds && !stage->reads_targets &&
                       !stage->pixels.key.is_per_sample;
    return WEFT_OK;
}

static tile *make_tile(const tile_stage *stage, dynamic_array *memory, uint32_t worker) {
    size_t words = 0;
    for (uint32_t slot = 0; slot < MAX_ATTACHMENTS; slot++)
        words += stage->texel_words[slot];
    dynamic_array_reset(memory, sizeof(tile) + words * stage->word_pitch * sizeof(uint32_t));
    if (!dynamic_array_reserve(stage->context, memory, 1))
        return NULL;
    tile *t = memset(memory->items, 0, sizeof *t);
    t->stage = stage;
    uint32_t *buffer = (uint32_t *)(t + 1);
    for (uint32_t slot = 0; slot < MAX_ATTACHMENTS; slot++) {
        t->buffers[slot] = buffer;
        buffer += (size_t)stage->texel_words[slot] * stage->word_pitch;
    }
    if (!stage->pixels.running)
        return t;
    t->lanes = weft_execution_batch(stage->pixels.running, worker);
    t->reads_coverage = batch_input(t->lanes, PIXEL_COVERAGE) != NULL;
    for (uint32_t i = PIXEL_X; i < (uint32_t)PIXEL_WORDS + stage->clipping->layout->count; i++)
        if (batch_input(t->lanes, i))
            t->interpolants[t->interpolant_count++] =
                interpolant_of(stage, i, batch_input(t->lanes, i));
    return t;
}

/* What the bin_sets have for one tile on one layer. */
typedef struct tile_work {
    const bin_set *bin_sets;
    uint32_t bin_set_count;
    int32_t column, row;
    uint32_t layer;
    box area; /* that the primitives may touch, on the target */
} tile_work;

/* Finds the first layer from `least` on that has any primitive. */
static bool find_layer(tile_work *work, uint32_t least) {
    work->layer = UINT32_MAX;
    for (uint32_t c = 0; c < work->bin_set_count; c++) {
        bin_iterator walk = bin_iterator_start(&work->bin_sets[c], work->column, work->row);
        for (const primitive *p; (p = bin_iterator_next(&walk));) {
            if (p->traits.layer < least || p->traits.layer > work->layer)
                continue;
            work->area =
                p->traits.layer < work->layer ? p->bounds : box_union(work->area, p->bounds);
            work->layer = p->traits.layer;
            /* Another worker may have made them, and the rasterizer is about to wait for them. */
            for (uint32_t i = 0; i < 3; i++)
                __builtin_prefetch(vertex_at(&work->bin_sets[c].vertices, p->corners[i]), 0, 2);
        }
    }
    return work->layer != UINT32_MAX;
}

static void draw_layer(tile *t, const tile_work *work) {
    const tile_stage *stage = t->stage;
    weft_isa isa = stage->context->settings.isa;
    rasterize_fn *rasterize = ISA_PICK(isa, weft_rasterize);
    shade_fn *shade = ISA_PICK(isa, weft_shade_queue);
    box area = box_intersection((box){0, 0, TILE_SIZE, TILE_SIZE},
                                (box){work->area.left - t->x, work->area.top - t->y,
                                      work->area.right - t->x, work->area.bottom - t->y});
    for (uint32_t slot = 0; slot < MAX_ATTACHMENTS; slot++)
        if (stage->texel_words[slot])
            weft_tile_load(t, slot, work->layer, area);
    for (uint32_t c = 0; c < work->bin_set_count && !work_is_stopped(stage->context); c++) {
        bin_iterator walk = bin_iterator_start(&work->bin_sets[c], work->column, work->row);
        for (const primitive *p; t->status == WEFT_OK && (p = bin_iterator_next(&walk));)
            if (p->traits.layer == work->layer)
                rasterize(t, &work->bin_sets[c], p);
    }
    if (t->lane_count)
        shade(t);
    t->staged_count = 0;
    bool writes_depth = stage->test.writes_depth || stage->test.writes_stencil;
    for (uint32_t slot = 0; slot < MAX_ATTACHMENTS; slot++)
        if (stage->texel_words[slot] && (slot != DEPTH_ATTACHMENT || writes_depth))
            weft_tile_store(t, slot, work->layer, area);
}

weft_status weft_draw_tile(tile_stage *stage, workspace *space, uint32_t bin_set_count, int32_t x,
                           int32_t y, uint32_t worker, weft_error *error) {
    tile_work work = {space->bin_sets, bin_set_count, x, y};
    for (uint32_t layer = 0; layer < stage->frame->layers && find_layer(&work, layer);
         layer = work.layer + 1) {
        if (!stage->workers[worker])
            stage->workers[worker] = make_tile(stage, &space->workers[worker].tile, worker);
        tile *t = stage->workers[worker];
        if (!t)
            return weft_out_of_memory(stage->context, "a tile", error);
        t->x = x * TILE_SIZE;
        t->y = y * TILE_SIZE;
        t->error = error;
        draw_layer(t, &work);
        WEFT_TRY(t->status);
    }
    return WEFT_OK;
}
