/* Does a job through Weft's public API. */
#include <pthread.h>

#include "harness/driver.h"

/* `call` passes &error. */
#define CHECK(call)                         \
    do {                                    \
        weft_error error;                   \
        if ((call) != WEFT_OK)              \
            die("Weft: %s", error.message); \
    } while (0)

typedef struct prepared_job {
    const job *work;
    weft_context *context;
    weft_view *textures[MAX_JOB_TEXTURES];
    weft_bindings *bindings;
    weft_view *target, *multisampled, *depth;
    weft_surface pixels; /* the target's */
    weft_program vertex, hull, domain, main;
} prepared_job;

static weft_view *make_view(const prepared_job *s, const weft_texture_desc *desc,
                            weft_surface *top) {
    weft_texture *texture;
    weft_view *view;
    CHECK(weft_texture_create(s->context, desc, &texture, &error));
    CHECK(weft_view_create(texture, NULL, &view, &error));
    if (top)
        CHECK(weft_texture_surface(texture, 0, 0, top, &error));
    return view;
}

static void make_targets(prepared_job *s) {
    const job *work = s->work;
    weft_texture_desc desc = {.format = work->format, .width = work->width, .height = work->height};
    s->target = make_view(s, &desc, &s->pixels);
    desc.samples = work->samples;
    if (work->samples > 1)
        s->multisampled = make_view(s, &desc, NULL);
    desc.format = WEFT_FORMAT_D32_FLOAT;
    if (work->kind == JOB_MESH)
        s->depth = make_view(s, &desc, NULL);
}

static void *load(const driver *self, const job *work, char version[VERSION_SIZE]) {
    prepared_job *s = allocate(sizeof *s);
    s->work = work;
    CHECK(weft_context_create(&self->settings, &s->context, &error));
    const weft_context_desc *settings = weft_context_describe(s->context);
    snprintf(version, VERSION_SIZE, "%s, %s%s", weft_version(), weft_isa_name(settings->isa),
             settings->no_jit ? ", no JIT" : "");
    make_targets(s);
    CHECK(weft_bindings_create(s->context, &s->bindings, &error));
    for (uint32_t i = 0; i < work->texture_count; i++) {
        s->textures[i] = make_view(s, &work->textures[i].desc, NULL);
        CHECK(weft_bind_texture(s->bindings, i, s->textures[i], &error));
        CHECK(weft_bind_sampler(s->bindings, i, &work->textures[i].sampler, &error));
    }
    CHECK(weft_bind_constants(s->bindings, 0, 0, work->mesh.matrix, sizeof work->mesh.matrix,
                              &error));
    if (work->kind == JOB_COMPUTE)
        CHECK(weft_bind_uav(s->bindings, 0, s->target, NULL, &error));
    return s;
}

static weft_program make_program(const prepared_job *s, const char *listing) {
    weft_shader *shader = NULL;
    if (listing)
        CHECK(weft_shader_load(s->context, &(weft_shader_desc){listing, strlen(listing)}, &shader,
                               &error));
    return (weft_program){shader, s->bindings};
}

static void compile(void *state) {
    prepared_job *s = state;
    s->vertex = make_program(s, s->work->vertex.listing);
    s->hull = make_program(s, s->work->hull.listing);
    s->domain = make_program(s, s->work->domain.listing);
    s->main = make_program(s, s->work->main.listing);
}

static void draw_screen(const prepared_job *s) {
    weft_draw_desc desc = {.pixel = s->main, .targets = {s->target}};
    CHECK(weft_draw(&desc, &error));
}

static void draw_mesh(const prepared_job *s) {
    const blob vertices = s->work->mesh.vertices, indices = s->work->mesh.indices;
    const weft_vertex_element elements[] = {
        {"TEXCOORD", 0, WEFT_FORMAT_R32G32B32_FLOAT, vertices.data, vertices.size,
         offsetof(job_vertex, position), sizeof(job_vertex)},
        {"TEXCOORD", 1, WEFT_FORMAT_R32G32B32_FLOAT, vertices.data, vertices.size,
         offsetof(job_vertex, normal), sizeof(job_vertex)},
        {"TEXCOORD", 2, WEFT_FORMAT_R32G32_FLOAT, vertices.data, vertices.size,
         offsetof(job_vertex, uv), sizeof(job_vertex)}};
    weft_draw_desc desc = {.vertex = s->vertex,
                           .hull = s->hull,
                           .domain = s->domain,
                           .pixel = s->main,
                           .targets = {s->multisampled ? s->multisampled : s->target},
                           .depth_stencil = s->depth,
                           .mesh = {.topology = s->hull.shader ? WEFT_TOPOLOGY_PATCH_LIST(3)
                                                               : WEFT_TOPOLOGY_TRIANGLE_LIST,
                                    .count = indices.size / sizeof(uint32_t),
                                    .elements = elements,
                                    .element_count = COUNT_OF(elements),
                                    .indices = indices.data,
                                    .index_size = sizeof(uint32_t)},
                           .raster.cull = WEFT_CULL_BACK};
    CHECK(weft_clear(desc.targets[0], &(weft_vec4){{0}}, &error));
    CHECK(weft_clear_depth_stencil(s->depth, &(float){1}, NULL, &error));
    CHECK(weft_draw(&desc, &error));
    if (s->multisampled)
        CHECK(weft_resolve(s->target, s->multisampled, &error));
}

static void dispatch(const prepared_job *s) {
    weft_dispatch_desc desc = {
        s->main,
        {divide_up(s->work->width, GROUP_SIDE), divide_up(s->work->height, GROUP_SIDE), 1}};
    CHECK(weft_dispatch(&desc, &error));
}

typedef struct band {
    const prepared_job *prepared;
    size_t top, bottom;
    pthread_t thread;
} band;

static void *fetch_band(void *argument) {
    const band *rows = argument;
    const prepared_job *s = rows->prepared;
    const job *work = s->work;
    weft_fetch_desc desc = {WEFT_FETCH_SAMPLE_L, s->textures[0], &work->textures[0].sampler};
    for (size_t y = rows->top; y < rows->bottom; y++) {
        const float *in = (const float *)work->textures[1].desc.data + y * work->width * 4;
        float *out = (float *)((uint8_t *)s->pixels.data + y * s->pixels.row_pitch);
        weft_fetch_arrays arrays = {.count = work->width,
                                    .address = {in, in + 1},
                                    .scalar = in + 3,
                                    .result = {out, out + 1, out + 2, out + 3},
                                    .operand_stride = sizeof(weft_vec4),
                                    .result_stride = sizeof(weft_vec4)};
        CHECK(weft_fetch_batch(&desc, &arrays, &error));
    }
    return NULL;
}

/* A batch runs on its caller's thread, so using every core is the caller's work. */
static void fetch_batches(const prepared_job *s) {
    size_t count = weft_context_describe(s->context)->threads, height = s->work->height;
    band *bands = allocate(count * sizeof *bands);
    for (size_t i = 0; i < count; i++) {
        bands[i] = (band){s, height * i / count, height * (i + 1) / count};
        if (i && pthread_create(&bands[i].thread, NULL, fetch_band, &bands[i]))
            die("cannot start a thread");
    }
    fetch_band(&bands[0]);
    for (size_t i = 1; i < count; i++)
        pthread_join(bands[i].thread, NULL);
    free(bands);
}

static void draw(void *state) {
    static void (*const by_kind[])(const prepared_job *) = {[JOB_SCREEN] = draw_screen,
                                                            [JOB_MESH] = draw_mesh,
                                                            [JOB_COMPUTE] = dispatch,
                                                            [JOB_BATCH] = fetch_batches};
    const prepared_job *s = state;
    by_kind[s->work->kind](s);
}

static void read_target(void *state, uint8_t *picture) {
    const prepared_job *s = state;
    size_t row = picture_bytes(s->work) / s->work->height;
    for (size_t y = 0; y < s->work->height; y++)
        memcpy(picture + y * row, (uint8_t *)s->pixels.data + y * s->pixels.row_pitch, row);
}

const runner weft_runner = {load, compile, draw, read_target};
