/* Does a job on a Vulkan driver. */
#include "harness/vulkan.h"

typedef struct prepared_job {
    vk_device device;
    vk_job gpu_job;
    VkCommandBuffer frame;
    vk_image picture;
    size_t picture_size;
} prepared_job;

static const char slices_to_samples[] =
    "#version 450\n"
    "layout(binding = 0) uniform sampler2DArray slices;\n"
    "layout(location = 0) out vec4 color;\n"
    "void main() { color = texelFetch(slices, ivec3(gl_FragCoord.xy, gl_SampleID), 0); }\n";

static VkDescriptorImageInfo with_sampler(const vk_device *device, vk_image image,
                                          const weft_sampler *sampler) {
    return (VkDescriptorImageInfo){vk_make_sampler(device, sampler), image.view,
                                   VK_IMAGE_LAYOUT_GENERAL};
}

/* Nothing can be copied into a multisampled image, so its samples are drawn. */
static vk_image draw_samples(const vk_device *device, const job_texture *texture) {
    weft_texture_desc array = texture->desc, empty = texture->desc;
    array.shape = WEFT_SHAPE_2D_ARRAY;
    array.slices = array.samples;
    array.samples = 1;
    empty.data = NULL;
    vk_image slices = vk_make_image(device, &array, VK_IMAGE_USAGE_SAMPLED_BIT);
    vk_job gpu_job = {
        .vertex = screen_vertex_shader(),
        .main = compile_glsl("frag", slices_to_samples),
        .textures = {with_sampler(device, slices, &texture->sampler)},
        .texture_count = 1,
        .target = vk_make_image(device, &empty,
                                VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT)};
    vk_run(device, vk_record(device, &gpu_job));
    return gpu_job.target;
}

static VkDescriptorImageInfo load_texture(const vk_device *device, const job_texture *texture) {
    vk_image image = texture->desc.samples > 1
                         ? draw_samples(device, texture)
                         : vk_make_image(device, &texture->desc, VK_IMAGE_USAGE_SAMPLED_BIT);
    return with_sampler(device, image, &texture->sampler);
}

static void make_targets(prepared_job *s, const job *work) {
    VkImageUsageFlags usage = work->kind == JOB_COMPUTE ? VK_IMAGE_USAGE_STORAGE_BIT
                                                        : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    weft_texture_desc desc = {.format = work->format, .width = work->width, .height = work->height};
    s->picture = vk_make_image(&s->device, &desc, usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
    s->picture_size = picture_bytes(work);
    s->gpu_job.target = s->picture;
    desc.samples = work->samples;
    if (work->samples > 1) {
        s->gpu_job.target = vk_make_image(&s->device, &desc, usage);
        s->gpu_job.resolved = s->picture;
    }
    desc.format = WEFT_FORMAT_D32_FLOAT;
    if (work->kind == JOB_MESH)
        s->gpu_job.depth =
            vk_make_image(&s->device, &desc, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
}

static void *load(const driver *self, const job *work, char version[VERSION_SIZE]) {
    prepared_job *s = allocate(sizeof *s);
    s->device = vk_open(self->manifest, version);
    s->gpu_job = (vk_job){work->vertex.spirv, work->main.spirv, work->hull.spirv,
                          work->domain.spirv, .texture_count = work->texture_count};
    for (uint32_t i = 0; i < work->texture_count; i++)
        s->gpu_job.textures[i] = load_texture(&s->device, &work->textures[i]);
    make_targets(s, work);
    if (work->kind == JOB_MESH) {
        const job_mesh *mesh = s->gpu_job.mesh = &work->mesh;
        s->gpu_job.vertices = vk_make_buffer(&s->device, mesh->vertices.data, mesh->vertices.size);
        s->gpu_job.indices = vk_make_buffer(&s->device, mesh->indices.data, mesh->indices.size);
    }
    return s;
}

static void compile(void *state) {
    prepared_job *s = state;
    s->frame = vk_record(&s->device, &s->gpu_job);
}

static void draw(void *state) {
    const prepared_job *s = state;
    vk_run(&s->device, s->frame);
}

static void read_target(void *state, uint8_t *picture) {
    const prepared_job *s = state;
    vk_read_image(&s->device, &s->picture, picture, s->picture_size);
}

const runner vulkan_runner = {load, compile, draw, read_target};
