/* The little of Vulkan that a job needs. It leans on what CPU drivers have in common: one queue,
 * one memory type that the host can see, and images that are as fast in the general layout. */
#ifndef WEFT_BENCH_VULKAN_H
#define WEFT_BENCH_VULKAN_H

#include <vulkan/vulkan.h>

#include "harness/driver.h"

#define VK_CHECK(call)                                             \
    do {                                                           \
        VkResult result = (call);                                  \
        if (result < 0)                                            \
            die("%s:%d: VkResult %d", __FILE__, __LINE__, result); \
    } while (0)

#define S_TYPE(name) .sType = VK_STRUCTURE_TYPE_##name

typedef struct vk_device {
    VkDevice handle;
    VkQueue queue;
    VkCommandPool pool;
} vk_device;

typedef struct vk_buffer {
    VkBuffer handle;
    void *data;
} vk_buffer;

typedef struct vk_image {
    VkImage handle;
    VkImageView view;
    VkFormat format;
    VkImageAspectFlags aspect;
    VkExtent2D size;
    uint32_t samples;
} vk_image;

/* vulkan_device.c */

vk_device vk_open(const char *manifest, char version[VERSION_SIZE]);
VkDeviceMemory vk_allocate(const vk_device *device, VkMemoryRequirements needs);

/* `contents` may be NULL. */
vk_buffer vk_make_buffer(const vk_device *device, const void *contents, size_t size);

/* Once ended, commands can be run many times. Running waits until they are done. */
VkCommandBuffer vk_begin(const vk_device *device);
void vk_run(const vk_device *device, VkCommandBuffer commands);
void vk_end_and_run(const vk_device *device, VkCommandBuffer commands);

/* vulkan_images.c */

/* Copies the description's data, if it has any, which a multisampled image cannot. */
vk_image vk_make_image(const vk_device *device, const weft_texture_desc *desc,
                       VkImageUsageFlags usage);
void vk_read_image(const vk_device *device, const vk_image *image, void *texels, size_t size);
VkSampler vk_make_sampler(const vk_device *device, const weft_sampler *sampler);

/* vulkan_commands.c */

typedef struct vk_job {
    blob vertex, main; /* SPIR-V; without `vertex`, `main` is a compute shader */
    blob hull, domain; /* likewise; empty without tessellation */
    VkDescriptorImageInfo textures[MAX_JOB_TEXTURES];
    uint32_t texture_count;
    vk_image target;
    vk_image depth, resolved; /* the first for a mesh, the second if that is multisampled */
    const job_mesh *mesh;     /* NULL: one triangle covers the target */
    vk_buffer vertices, indices;
} vk_job;

/* Builds the pipeline, and returns ended commands that do the job. */
VkCommandBuffer vk_record(const vk_device *device, const vk_job *gpu_job);

#endif
