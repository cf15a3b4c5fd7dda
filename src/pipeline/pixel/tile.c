#include "pipeline/pixel/tile.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"

/* In words. It keeps the arrays of a tile's buffers from falling on the same cache sets. */
enum { BUFFER_PADDING = 5 * BLOCK_PIXELS };

/* In pixels: twice a triangle's area, over its width plus its height. Shading whole vectors wastes
 * lanes along the edges, which pays only where they are a small part of it. */
enum { LEAST_DIRECT_THICKNESS = 24 };

/* The two halves of a rectangle. More would often draw over what had just left the cache. */
enum { MOST_STREAMED_PRIMITIVES = 2 };

static void add_interpolant(interpolant_list *list, const tile_stage *stage, uint32_t input,
                            uint32_t *lanes) {
    const vertex_word *words = stage->clipping->layout->words;
    word_mode mode = input >= PIXEL_WORDS ? words[input - PIXEL_WORDS].mode : WORD_FLAT;
    uint32_t at = mode == WORD_PERSPECTIVE ? list->perspective_count++ : list->count;
    if (at < list->count)
        list->items[list->count] = list->items[at];
    list->items[at] = (interpolant){lanes, input, mode};
    list->count++;
}

/* The pixel program's host call: interpolation away from the centre. */
static void serve(void *user, const service_call *call) {
    const tile_stage *stage = user;
    interpolant_list inputs;
    inputs.count = inputs.perspective_count = 0;
    for (uint32_t c = 0; c < IR_MAX_RESULTS; c++)
        if (call->results[c])
            add_interpolant(&inputs, stage, call->call->inputs[c], call->results[c]);
    interpolate_fn *interpolate = ISA_PICK(stage->context->settings.isa, weft_interpolate);
    if (inputs.count)
        interpolate(stage->workers[call->worker], &inputs, call->arguments);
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
    if (!stage->pixels.drops_samples || !stage->writes_depth_stencil)
        return EARLY_Z;
    /* How many pixels a test that does not write lets through depends on the size of a batch. */
    return stage->test.is_monotonic && !stage->statistics ? EARLY_AND_LATE_Z : LATE_Z;
}

static uint32_t find_replaced_slots(const tile_stage *stage) {
    uint32_t slots = 0;
    bool may_keep_texels = stage->pixels.drops_samples || stage->order >= LATE_Z;
    FOR_EACH_SLOT (target, may_keep_texels ? 0 : stage->used_slots & COLOR_SLOTS) {
        const color_output *color = &stage->pixels.key.colors[target];
        if (color->format->block_bytes == 4 && color->written_bits[0] == UINT32_MAX &&
            !color->reads_target)
            slots |= 1u << target;
    }
    return slots;
}

static void choose_paths(tile_stage *stage) {
    stage->replaced_slots = find_replaced_slots(stage);
    execution *running = stage->pixels.running;
    stage->reads_coverage =
        running && batch_input(weft_execution_batch(running, 0), PIXEL_COVERAGE);
    /* With no shader there is no queue to count, and only the general scan counts samples. */
    if (stage->statistics && !running)
        return;
    stage->is_simple = !stage->test.has_stencil && !stage->test.has_bounds &&
                       !stage->reads_targets && !stage->pixels.key.is_per_sample &&
                       !stage->reads_coverage &&
                       stage->sample_mask == (1u << stage->frame->samples) - 1;
    /* A direct tile shades some quads that have no live sample, and a trace would show them. */
    bool shows_dead_quads = running && weft_bindings_of(&stage->pixels.source)->tracer;
    stage->may_be_direct = stage->frame->samples == 1 && stage->sample_mask &&
                           !stage->reads_coverage && !shows_dead_quads;
}

weft_status weft_tile_stage_begin(tile_stage *stage, weft_context *context,
                                  const weft_draw_desc *desc, const framebuffer *frame,
                                  const clipper *clipping, weft_error *error) {
    stage->context = context;
    stage->frame = frame;
    stage->clipping = clipping;
    stage->statistics = desc->statistics;
    stage->sample_mask = sample_mask_of(desc, frame);
    stage->word_pitch = TILE_PIXELS * frame->samples + BUFFER_PADDING;
    for (uint32_t s = 0; s < frame->samples; s++) {
        int8_t position[2];
        weft_sample_position(frame->samples, s, position);
        for (uint32_t axis = 0; axis < 2; axis++)
            stage->sample_positions[axis][s] = (uint32_t)position[axis];
    }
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
        stage->writes_depth_stencil = stage->test.writes_depth || stage->test.writes_stencil;
        stage->order = choose_z_order(stage);
        stage->writes_early = stage->order == EARLY_Z && stage->writes_depth_stencil;
        if (!stage->writes_depth_stencil) /* Others may be reading it too. */
            weft_finish_clear(desc->depth_stencil->texture);
    }
    for (uint32_t slot = 0; slot < MAX_ATTACHMENTS; slot++)
        stage->used_slots |= (uint32_t)(stage->texel_words[slot] != 0) << slot;
    choose_paths(stage);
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
    for (uint32_t i = PIXEL_X; i < (uint32_t)PIXEL_WORDS + stage->clipping->layout->count; i++)
        if (batch_input(t->lanes, i))
            add_interpolant(&t->interpolants, stage, i, batch_input(t->lanes, i));
    return t;
}

/* What the bin sets have for one tile on one layer. */
typedef struct tile_work {
    const bin_set *bin_sets;
    uint32_t bin_set_count;
    int32_t column, row;
    uint32_t layer;
    uint32_t primitive_count;
    box area; /* that the primitives may touch, on the target */
    bool is_direct;
} tile_work;

static bool is_thick_triangle(const dynamic_array *vertices, const primitive *p) {
    const vertex *a = vertex_at(vertices, p->corners[0]), *b = vertex_at(vertices, p->corners[1]);
    int64_t extent = p->bounds.right - p->bounds.left + p->bounds.bottom - p->bounds.top;
    return double_area(a, b, vertex_at(vertices, p->corners[2])) >=
           extent * LEAST_DIRECT_THICKNESS * SUBPIXELS * SUBPIXELS;
}

/* Finds the first layer from `least` on that has any primitive. */
static bool find_layer(tile_work *work, uint32_t least, bool may_be_direct) {
    work->layer = UINT32_MAX;
    for (uint32_t c = 0; c < work->bin_set_count; c++) {
        bin_iterator walk = bin_iterator_start(&work->bin_sets[c], work->column, work->row);
        for (const primitive *p; (p = bin_iterator_next(&walk));) {
            if (p->traits.layer < least || p->traits.layer > work->layer)
                continue;
            if (p->traits.layer < work->layer) {
                work->layer = p->traits.layer;
                work->area = p->bounds;
                work->is_direct = may_be_direct;
                work->primitive_count = 0;
            }
            work->primitive_count++;
            work->area = box_union(work->area, p->bounds);
            work->is_direct = work->is_direct && is_thick_triangle(&work->bin_sets[c].vertices, p);
            /* Another worker may have made them, and the rasterizer is about to wait for them. */
            for (uint32_t i = 0; i < 3; i++)
                __builtin_prefetch(vertex_at(&work->bin_sets[c].vertices, p->corners[i]), 0, 2);
        }
    }
    return work->layer != UINT32_MAX;
}

static texel_rows rows_of(const tile *t, uint32_t slot, uint32_t layer) {
    const attachment *a = &t->stage->frame->attachments[slot];
    return (texel_rows){attachment_row(a, layer, 0, t->y) + (size_t)t->x * a->texel_bytes,
                        a->row_pitch, MIN(a->width - t->x, TILE_SIZE),
                        MIN(a->height - t->y, TILE_SIZE), a->texel_bytes};
}

static bool is_streamed(const tile *t, const tile_work *work, uint32_t slot) {
    bool is_replaced = slot == DEPTH_ATTACHMENT
                           ? t->unfilled_regions[slot] && t->stage->writes_early
                           : t->stage->replaced_slots >> slot & 1;
    return is_replaced && work->is_direct && work->primitive_count <= MOST_STREAMED_PRIMITIVES &&
           is_worth_streaming(t->rows[slot], t->stage->frame->height);
}

static void load_attachments(tile *t, const tile_work *work, box area) {
    const tile_stage *stage = t->stage;
    tile_memory_fn *load = ISA_PICK(stage->context->settings.isa, weft_load_tile);
    t->streamed_slots = 0;
    FOR_EACH_SLOT (slot, stage->used_slots) {
        weft_texture *texture = stage->frame->attachments[slot].view->texture;
        t->rows[slot] = rows_of(t, slot, work->layer);
        t->unfilled_regions[slot] =
            weft_claim_unfilled_tile(texture, work->column, work->row) ? ALL_REGIONS : 0;
        t->streamed_slots |= (uint32_t)is_streamed(t, work, slot) << slot;
        load(t, slot, area);
    }
    t->streamed_tiles += t->streamed_slots != 0;
}

static void store_attachments(const tile *t, box area) {
    const tile_stage *stage = t->stage;
    tile_memory_fn *store = ISA_PICK(stage->context->settings.isa, weft_store_tile);
    FOR_EACH_SLOT (slot, stage->used_slots)
        if (slot != DEPTH_ATTACHMENT || stage->writes_depth_stencil)
            store(t, slot, area);
}

static void draw_layer(tile *t, const tile_work *work) {
    const tile_stage *stage = t->stage;
    weft_isa isa = stage->context->settings.isa;
    rasterize_fn *rasterize = work->is_direct ? ISA_PICK(isa, weft_rasterize_direct)
                                              : ISA_PICK(isa, weft_rasterize_buffered);
    shade_fn *shade = ISA_PICK(isa, weft_shade_queue);
    box area = area_in_tile(t, work->area);
    t->is_direct = work->is_direct;
    t->direct_tiles += t->is_direct;
    load_attachments(t, work, area);
    for (uint32_t c = 0; c < work->bin_set_count && !work_is_stopped(stage->context); c++) {
        bin_iterator walk = bin_iterator_start(&work->bin_sets[c], work->column, work->row);
        if (walk.words)
            rasterize(t, &work->bin_sets[c], walk, work->layer);
    }
    if (t->lane_count)
        shade(t);
    t->staged_count = 0;
    store_attachments(t, area);
    if (stage->statistics) {
        __atomic_fetch_add(&stage->statistics->pixel_invocations, t->invocations, __ATOMIC_RELAXED);
        __atomic_fetch_add(&stage->statistics->samples_passed, t->samples_passed, __ATOMIC_RELAXED);
        t->invocations = t->samples_passed = 0;
    }
}

weft_status weft_draw_tile(tile_stage *stage, workspace *space, uint32_t bin_set_count, int32_t x,
                           int32_t y, uint32_t worker, weft_error *error) {
    tile_work work = {space->bin_sets, bin_set_count, x, y};
    for (uint32_t layer = 0;
         layer < stage->frame->layers && find_layer(&work, layer, stage->may_be_direct);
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
