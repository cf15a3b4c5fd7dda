/* One frame's work, described so that both Weft and a Vulkan driver can do it. */
#ifndef WEFT_BENCH_JOB_H
#define WEFT_BENCH_JOB_H

#include <weft/weft.h>

#include "format/format.h"
#include "harness/support.h"

enum { MAX_JOB_TEXTURES = 3, GROUP_SIDE = 16 };

typedef enum job_kind {
    JOB_SCREEN,  /* a pixel shader covers the target */
    JOB_MESH,    /* clears, draws with depth testing and back faces culled, and resolves */
    JOB_COMPUTE, /* a thread for each pixel; the target is u0, or binding MAX_JOB_TEXTURES */
    JOB_BATCH    /* as JOB_SCREEN, but Weft uses no shader: it samples t0 at t1's (u, v, -, LOD) */
} job_kind;

/* One program in two languages. */
typedef struct job_shader {
    char *listing;
    blob spirv;
} job_shader;

/* Texture n is t# and s# number n to Weft, and binding n to Vulkan. */
typedef struct job_texture {
    weft_texture_desc desc; /* with every count filled in */
    weft_sampler sampler;   /* a border is all zeros or all ones */
} job_texture;

typedef struct job_vertex {
    float position[3], normal[3], uv[2];
} job_vertex;

typedef struct job_mesh {
    blob vertices, indices; /* job_vertex, and triangles of uint32_t */
    float matrix[4][4];     /* cb0 before the pixel shader, or push constants */
} job_mesh;

typedef struct job {
    job_kind kind;
    uint32_t width, height, samples;
    weft_format format;
    job_shader vertex, main;
    job_shader hull, domain; /* with these, the mesh's triangles are patches */
    job_texture textures[MAX_JOB_TEXTURES];
    uint32_t texture_count;
    job_mesh mesh;
} job;

/* One mip of one slice or sample, and its offset in a texture's data. */
typedef struct job_surface {
    const format_info *format;
    uint32_t mip, plane;
    uint32_t width, height, depth;
    size_t offset, size;
} job_surface;

/* Iterates over the surfaces in the order of their data, starting from a zeroed one. */
bool next_surface(const weft_texture_desc *desc, job_surface *surface);

/* The size of the texture's data, were it in `format`. */
size_t texture_bytes(weft_texture_desc desc, weft_format format);

/* Fills in the counts that `desc` leaves at 0, and returns its zeroed data for writing. */
uint8_t *add_texture(job *work, weft_texture_desc desc, weft_sampler sampler);

/* `stage` is such as "vert" or "frag". The result lasts as long as the process. */
blob compile_glsl(const char *stage, const char *text);

/* Vulkan's stand-in for Weft's draw without a vertex shader. It gives `uv` at location 0. */
blob screen_vertex_shader(void);

size_t picture_bytes(const job *work);
void free_job(job *work);

#endif
