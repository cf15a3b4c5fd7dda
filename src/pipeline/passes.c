#include "pipeline/passes.h"

#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "pipeline/geometry/geometry_stage.h"
#include "pipeline/geometry/vertex_stage.h"
#include "pipeline/pixel/tile.h"
#include "pipeline/progress.h"
#include "pipeline/workspace.h"

enum { CHUNK_VERTEX_BYTES = 256 << 10 }; /* before clipping adds any */

typedef struct draw_job {
    weft_context *context;
    const weft_draw_desc *desc;
    vertex_layout geometry_layout, raster_layout; /* of the vertices that enter each */
    vertex_stage vertices;
    geometry_stage geometry;
    setup_state setup;
    tile_stage tiles;
    workspace *space;

    /* In primitives of the mesh. */
    uint64_t total, done;
    uint32_t chunk_size, pass_size;

    uint32_t chunk_count;
    assembler starts[PASS_CHUNKS];
    box pass_tiles;
} draw_job;

static bool set_up_assembly(const draw_job *job, const assembly *in, const topology_info *topology,
                            chunk *c) {
    weft_project(&job->setup.clipping, 0, &c->vertices, 0, c->vertices.count);
    if (!store_reserve(job->context, &c->primitives, in->primitive_count + MOST_PRIMITIVES))
        return false;
    const uint32_t *from = in->corners + topology->first_drawn, step = topology->drawn_step;
    for (uint32_t p = 0; p < in->primitive_count; p++, from += topology->corners) {
        uint32_t corners[] = {from[0], from[step], from[2 * step]};
        if (!weft_setup_primitive(&job->setup, c, corners, topology->drawn, in->primitive_ids[p]))
            return false;
    }
    return true;
}

static weft_status make_chunk(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    draw_job *job = user;
    worker_space *own = &job->space->workers[worker];
    store_reset(&own->assembly, sizeof(assembly));
    if (!store_reserve(job->context, &own->assembly, 1))
        return weft_out_of_memory(job->context, "the primitives", error);
    /* Work on a copy, as neighbouring chunks share cache lines. */
    chunk c = job->space->chunks[task];
    assembler place = job->starts[task];
    assembly *in = own->assembly.items;
    weft_chunk_reset(&c, &job->raster_layout);
    weft_assemble(&place, MIN(job->chunk_size, job->pass_size - task * job->chunk_size), in);

    bool has_geometry = job->geometry.running != NULL;
    item_store *shaded = has_geometry ? &own->geometry_inputs : &c.vertices;
    weft_status status = weft_shade_vertices(&job->vertices, in, worker, shaded, error);
    if (status == WEFT_OK && has_geometry)
        status = weft_shade_geometry(&job->geometry, in, shaded, worker, &c, error);
    else if (status == WEFT_OK && !set_up_assembly(job, in, place.topology, &c))
        status = weft_out_of_memory(job->context, "the primitives", error);
    if (status == WEFT_OK && !weft_chunk_bin(job->context, &c))
        status = weft_out_of_memory(job->context, "the primitives", error);
    job->space->chunks[task] = c;
    return status;
}

static void report(const draw_job *job, uint32_t worker, double of_pass) {
    report_progress(job->desc->progress, job->desc->user, worker,
                    ((double)job->done + of_pass * job->pass_size) / (double)job->total);
}

static uint32_t tile_count(box tiles) {
    return box_is_empty(tiles) ? 0 : (tiles.right - tiles.left) * (tiles.bottom - tiles.top);
}

static weft_status draw_tile(void *user, uint32_t task, uint32_t worker, weft_error *error) {
    draw_job *job = user;
    box tiles = job->pass_tiles;
    int32_t columns = tiles.right - tiles.left;
    report(job, worker, (double)task / tile_count(tiles));
    return weft_draw_tile(&job->tiles, job->space, job->chunk_count,
                          tiles.left + (int32_t)task % columns, tiles.top + (int32_t)task / columns,
                          worker, error);
}

static weft_status finish_pass(draw_job *job, weft_error *error) {
    job->pass_tiles = EMPTY_BOX;
    bool has_effect = job->desc->pixel.shader || job->desc->depth_stencil;
    for (uint32_t c = 0; c < job->chunk_count && has_effect; c++)
        job->pass_tiles = box_around(job->pass_tiles, job->space->chunks[c].tiles);
    WEFT_TRY(weft_run_tasks(job->context, tile_count(job->pass_tiles), draw_tile, job, error));
    report(job, 0, 1);
    job->done += job->pass_size;
    return WEFT_OK;
}

static weft_status draw_cover(draw_job *job, weft_error *error) {
    job->total = job->pass_size = job->chunk_count = 1;
    chunk *c = &job->space->chunks[0];
    weft_chunk_reset(c, &job->raster_layout);
    if (!weft_setup_cover(&job->setup, c) || !weft_chunk_bin(job->context, c))
        return weft_out_of_memory(job->context, "the primitives", error);
    return finish_pass(job, error);
}

static uint32_t primitives_per_chunk(const draw_job *job, const topology_info *topology) {
    const weft_shader *geometry = job->desc->geometry.shader;
    size_t bytes = (size_t)topology->corners * vertex_size(job->vertices.layout);
    if (geometry)
        bytes += (size_t)geometry->info.geometry_instances * geometry->info.output_vertices *
                 vertex_size(&job->raster_layout);
    return (uint32_t)MIN(divide_up(CHUNK_VERTEX_BYTES, bytes), MAX_ASSEMBLED);
}

static weft_status draw_mesh(draw_job *job, weft_error *error) {
    assembler place;
    job->total = weft_assembler_start(&place, &job->desc->mesh);
    job->chunk_size = primitives_per_chunk(job, place.topology);
    while (job->done < job->total) {
        job->pass_size = (uint32_t)MIN(job->total - job->done, PASS_CHUNKS * job->chunk_size);
        job->chunk_count = (uint32_t)divide_up(job->pass_size, job->chunk_size);
        for (uint32_t c = 0; c < job->chunk_count; c++) {
            job->starts[c] = place;
            weft_assembler_skip(&place, MIN(job->chunk_size, job->pass_size - c * job->chunk_size));
        }
        WEFT_TRY(weft_run_tasks(job->context, job->chunk_count, make_chunk, job, error));
        WEFT_TRY(finish_pass(job, error));
    }
    return WEFT_OK;
}

static weft_status run(draw_job *job, const framebuffer *frame, weft_error *error) {
    const weft_draw_desc *desc = job->desc;
    const weft_shader *geometry = desc->geometry.shader;
    WEFT_TRY(weft_link(desc, geometry ? geometry : desc->vertex.shader, &desc->pixel,
                       &job->raster_layout, error));
    weft_setup_init(&job->setup, job->context, desc, frame, &job->raster_layout);
    WEFT_TRY(
        weft_tile_stage_begin(&job->tiles, job->context, desc, frame, &job->setup.clipping, error));
    if (!desc->vertex.shader)
        return draw_cover(job, error);
    if (geometry) {
        WEFT_TRY(
            weft_link(desc, desc->vertex.shader, &desc->geometry, &job->geometry_layout, error));
        WEFT_TRY(weft_geometry_stage_begin(&job->geometry, &desc->geometry, &job->geometry_layout,
                                           &job->setup, error));
    }
    WEFT_TRY(weft_vertex_stage_begin(
        &job->vertices, desc, geometry ? &job->geometry_layout : &job->raster_layout, error));
    return draw_mesh(job, error);
}

weft_status weft_draw_in_passes(weft_context *context, const weft_draw_desc *desc,
                                const framebuffer *frame, weft_error *error) {
    workspace *space = weft_workspace_take(context);
    draw_job *job = space ? weft_alloc(context, 1, sizeof *job) : NULL;
    if (!job)
        return weft_out_of_memory(context, "the draw", error);
    job->context = context;
    job->desc = desc;
    job->space = space;
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    weft_status status = run(job, frame, error);
    weft_float_mode_leave(mode);

    weft_execution_end(job->vertices.running);
    weft_execution_end(job->geometry.running);
    weft_execution_end(job->tiles.pixels.running);
    weft_workspace_leave(context);
    weft_free(context, job);
    return status;
}
