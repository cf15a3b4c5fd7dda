#include "speed/workloads.h"

#include "speed/scenery.h"

#define MIPMAPPED(name) \
    { .format = WEFT_FORMAT_##name, .width = 1024, .height = 1024, .mips = 11 }
#define FLAT(name, w, h) \
    { .format = WEFT_FORMAT_##name, .width = (w), .height = (h) }
#define SAMPLER(kind, mode)       \
    .filter = WEFT_FILTER_##kind, \
    .address = {WEFT_ADDRESS_##mode, WEFT_ADDRESS_##mode, WEFT_ADDRESS_##mode}

/* Direct3D and Vulkan leave the exact LOD, and all of an anisotropic footprint, to the driver. */
#define LOD_LEEWAY 0.5
#define FOOTPRINT_LEEWAY 1.0

#define WRAPPED(name)             \
    {                             \
        MIPMAPPED(name), {        \
            SAMPLER(LINEAR, WRAP) \
        }                         \
    }
#define ENVIRONMENT(name)                                                          \
    {                                                                              \
        {WEFT_SHAPE_CUBE, WEFT_FORMAT_##name, 256, 256, .slices = 6, .mips = 9}, { \
            SAMPLER(LINEAR, CLAMP)                                                 \
        }                                                                          \
    }
#define SHADOW_MAP(name)                                          \
    {                                                             \
        FLAT(name, 2048, 2048), {                                 \
            .filter = WEFT_FILTER_LINEAR | WEFT_FILTER_COMPARISON \
        }                                                         \
    }
#define LIT JOB_MESH, .is_lit = true, .tolerance = LOD_LEEWAY

const workload workloads[] = {
    {"pbr",
     "GGX, BC7 and BC5 maps, an RGBA16F cube",
     {WRAPPED(BC7_UNORM_SRGB), WRAPPED(BC5_UNORM), ENVIRONMENT(R16G16B16A16_FLOAT)},
     LIT},
    {"phong",
     "Two lights, RGBA8 maps and a reflection",
     {WRAPPED(R8G8B8A8_UNORM), WRAPPED(R8G8B8A8_UNORM), ENVIRONMENT(R8G8B8A8_UNORM)},
     LIT},
    {"pcf",
     "A texture under a 3x3 shadow filter",
     {WRAPPED(R8G8B8A8_UNORM_SRGB), SHADOW_MAP(D32_FLOAT)},
     LIT},
    {"poisson",
     "A texture under a turned disc of 8 taps",
     {WRAPPED(R8G8B8A8_UNORM), SHADOW_MAP(D16_UNORM)},
     LIT},
    {"bilinear",
     "A lens over R11G11B10, mirrored",
     {{FLAT(R11G11B10_FLOAT, 1000, 750), {SAMPLER(LINEAR, MIRROR)}}},
     .is_scaled = true},
    {"trilinear",
     "R10G10B10A2 across its mips, mirrored",
     {{MIPMAPPED(R10G10B10A2_UNORM), {SAMPLER(LINEAR, MIRROR)}}},
     .tolerance = LOD_LEEWAY},
    {"anisotropic",
     "A floor of BGRA8 at 8x, mirrored",
     {{MIPMAPPED(B8G8R8A8_UNORM), {SAMPLER(ANISOTROPIC, MIRROR), .max_anisotropy = 8}}},
     .tolerance = FOOTPRINT_LEEWAY},
    {"offsets",
     "Nine bilinear taps of R16, with a border",
     {{FLAT(R16_UNORM, 1500, 900), {SAMPLER(LINEAR, BORDER)}}}},
    {"ld",
     "Five loads of RGBA32F",
     {{FLAT(R32G32B32A32_FLOAT, SCREEN_WIDTH + 2, SCREEN_HEIGHT + 2)}}},
    {"ld2dms",
     "A weighted resolve of 4x R11G11B10",
     {{{WEFT_SHAPE_2DMS, WEFT_FORMAT_R11G11B10_FLOAT, SCREEN_WIDTH, SCREEN_HEIGHT, .samples = 4}}}},
    {"texldl",
     "Four trilinear taps of RGBA16F in model 3",
     {{MIPMAPPED(R16G16B16A16_FLOAT), {SAMPLER(LINEAR, MIRROR_ONCE)}}}},
    {"material",
     "BC7 sRGB, BC5 and BC4 maps, lit",
     {{MIPMAPPED(BC7_UNORM_SRGB), {SAMPLER(LINEAR, WRAP)}},
      {MIPMAPPED(BC5_UNORM), {SAMPLER(LINEAR, WRAP)}},
      {MIPMAPPED(BC4_UNORM), {SAMPLER(LINEAR, WRAP)}}},
     .is_scaled = true,
     .tolerance = LOD_LEEWAY},
    {"shadow",
     "Four filtered comparisons with D16",
     {{FLAT(D16_UNORM, 1024, 1024), {.filter = WEFT_FILTER_LINEAR | WEFT_FILTER_COMPARISON}}}},
    {"cube",
     "A trilinear RGBA16F cube, all six faces",
     {{{WEFT_SHAPE_CUBE, WEFT_FORMAT_R16G16B16A16_FLOAT, 512, 512, .slices = 6, .mips = 10},
       {SAMPLER(LINEAR, CLAMP)}}},
     .tolerance = LOD_LEEWAY},
    {"volume",
     "Six filtered steps through 3D R8",
     {{{WEFT_SHAPE_3D, WEFT_FORMAT_R8_UNORM, 128, 128, 128}, {SAMPLER(LINEAR, WRAP)}}}},
    {"julia", "Arithmetic in a divergent loop", .is_scaled = true},
    {"mesh",
     "100,000 textured, depth-tested triangles",
     {{MIPMAPPED(R8G8B8A8_UNORM), {SAMPLER(LINEAR, WRAP)}}},
     JOB_MESH,
     .is_scaled = true,
     .tolerance = LOD_LEEWAY},
    {"mesh-4x",
     "The mesh with four samples, resolved",
     {{MIPMAPPED(R8G8B8A8_UNORM), {SAMPLER(LINEAR, WRAP)}}},
     JOB_MESH,
     .shader = "mesh",
     .samples = 4,
     .tolerance = LOD_LEEWAY},
    {"patches",
     "3,200 patches, tessellated and displaced",
     {WRAPPED(R8G8B8A8_UNORM), WRAPPED(R8_UNORM)},
     JOB_MESH,
     .shader = "mesh",
     .has_patches = true,
     .tolerance = LOD_LEEWAY},
    {"compute",
     "A 5x5 blur through shared memory",
     {{FLAT(R8G8B8A8_UNORM, SCREEN_WIDTH + GROUP_SIDE, SCREEN_HEIGHT + GROUP_SIDE)}},
     JOB_COMPUTE},
    {"batch",
     "Scattered trilinear fetches, no shader",
     {{MIPMAPPED(R8G8B8A8_UNORM), {SAMPLER(LINEAR, WRAP)}}},
     JOB_BATCH},
};

const size_t workload_count = COUNT_OF(workloads);

static char *read_source(const char *name, const char *extension) {
    char *path = printed(SHADER_FOLDER "/%s.%s", name, extension);
    char *text = read_file(path).data;
    free(path);
    return text;
}

static blob read_twin(const char *name, const char *stage) {
    char *text = read_source(name, stage);
    blob spirv = compile_glsl(stage, text);
    free(text);
    return spirv;
}

static job_shader read_shader(const char *name, const char *stage) {
    return (job_shader){read_source(name, "asm"), read_twin(name, stage)};
}

/* Gives each pixel a (u, v, -, LOD) that has nothing to do with its neighbours'. */
static void add_scattered_operands(job *work) {
    weft_texture_desc desc = FLAT(R32G32B32A32_FLOAT, work->width, work->height);
    float *operands = (float *)add_texture(work, desc, (weft_sampler){0});
    uint32_t seed = 1;
    for (size_t i = 0; i < (size_t)work->width * work->height * 4; i++)
        operands[i] = random_fraction(&seed) * 4;
}

static void add_mesh(job *work, const workload *load) {
    float aspect = (float)work->width / (float)work->height;
    if (load->has_patches) {
        work->vertex = read_shader("patches", "vert");
        work->hull = read_shader("divide", "tesc");
        work->domain = read_shader("displace", "tese");
        work->mesh = make_knot(aspect, 160, 10);
    } else if (load->is_lit) {
        work->vertex = read_shader("lit", "vert");
        work->mesh = make_knot(aspect, 250, 20);
    } else {
        work->vertex = read_shader("transform", "vert");
        work->mesh = make_knot(aspect, 1000, 50);
    }
}

job make_job(const workload *load) {
    const char *shader = load->shader ? load->shader : load->name;
    job work = {load->kind, SCREEN_WIDTH, SCREEN_HEIGHT, MAX(load->samples, 1),
                WEFT_FORMAT_R8G8B8A8_UNORM};
    for (uint32_t i = 0; i < MAX_JOB_TEXTURES && load->textures[i].desc.format; i++) {
        uint8_t *data = add_texture(&work, load->textures[i].desc, load->textures[i].sampler);
        paint_texture(&work.textures[i].desc, i, data);
    }
    switch (load->kind) {
    case JOB_SCREEN:
        work.vertex.spirv = screen_vertex_shader();
        work.main = read_shader(shader, "frag");
        break;
    case JOB_MESH:
        work.main = read_shader(shader, "frag");
        add_mesh(&work, load);
        break;
    case JOB_COMPUTE:
        work.main = read_shader(shader, "comp");
        break;
    case JOB_BATCH:
        work.vertex.spirv = screen_vertex_shader();
        work.main.spirv = read_twin(shader, "frag");
        work.format = WEFT_FORMAT_R32G32B32A32_FLOAT;
        add_scattered_operands(&work);
        break;
    }
    return work;
}
