#include <sys/wait.h>
#include <unistd.h>

#include "harness/vulkan.h"

static VkPhysicalDevice find_device(const char *manifest) {
    setenv("VK_DRIVER_FILES", manifest, true);
    setenv("VK_ICD_FILENAMES", manifest, true); /* the same, for older loaders */
    setenv("MESA_SHADER_CACHE_DISABLE", "true", true);
    VkApplicationInfo application = {S_TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_2};
    VkInstanceCreateInfo info = {S_TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &application};
    VkInstance instance;
    VkPhysicalDevice physical;
    uint32_t count = 1;
    if (vkCreateInstance(&info, NULL, &instance) < 0 ||
        vkEnumeratePhysicalDevices(instance, &count, &physical) < 0 || !count)
        die("%s: no Vulkan 1.2 device", manifest);
    return physical;
}

/* A child asks, so that this process never loads a driver. */
bool can_tessellate(const driver *peer) {
    enum { LACKS_IT = 77 };
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        VkPhysicalDeviceFeatures features;
        vkGetPhysicalDeviceFeatures(find_device(peer->manifest), &features);
        _exit(features.tessellationShader ? 0 : LACKS_IT);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child)
        die("cannot ask %s for its features", peer->name);
    return !WIFEXITED(status) || WEXITSTATUS(status) != LACKS_IT;
}

static void describe(VkPhysicalDevice physical, char version[VERSION_SIZE]) {
    VkPhysicalDeviceDriverProperties about = {S_TYPE(PHYSICAL_DEVICE_DRIVER_PROPERTIES)};
    VkPhysicalDeviceProperties2 all = {S_TYPE(PHYSICAL_DEVICE_PROPERTIES_2), .pNext = &about};
    vkGetPhysicalDeviceProperties2(physical, &all);
    snprintf(version, VERSION_SIZE, "%s",
             about.driverInfo[0] ? about.driverInfo : all.properties.deviceName);
}

vk_device vk_open(const char *manifest, char version[VERSION_SIZE]) {
    VkPhysicalDevice physical = find_device(manifest);
    describe(physical, version);
    VkPhysicalDeviceFeatures features;
    vkGetPhysicalDeviceFeatures(physical, &features);
    features.robustBufferAccess = false; /* it would only slow the peer down */
    const char *extension = VK_KHR_SAMPLER_MIRROR_CLAMP_TO_EDGE_EXTENSION_NAME;
    VkDeviceQueueCreateInfo queue = {S_TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1,
                                     .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo info = {S_TYPE(DEVICE_CREATE_INFO),
                               .queueCreateInfoCount = 1,
                               .pQueueCreateInfos = &queue,
                               .enabledExtensionCount = 1,
                               .ppEnabledExtensionNames = &extension,
                               .pEnabledFeatures = &features};
    vk_device device;
    VK_CHECK(vkCreateDevice(physical, &info, NULL, &device.handle));
    vkGetDeviceQueue(device.handle, 0, 0, &device.queue);
    VkCommandPoolCreateInfo pool = {S_TYPE(COMMAND_POOL_CREATE_INFO)};
    VK_CHECK(vkCreateCommandPool(device.handle, &pool, NULL, &device.pool));
    return device;
}

VkDeviceMemory vk_allocate(const vk_device *device, VkMemoryRequirements needs) {
    VkDeviceMemory memory;
    VkMemoryAllocateInfo info = {S_TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = needs.size};
    VK_CHECK(vkAllocateMemory(device->handle, &info, NULL, &memory));
    return memory;
}

vk_buffer vk_make_buffer(const vk_device *device, const void *contents, size_t size) {
    VkBufferCreateInfo info = {
        S_TYPE(BUFFER_CREATE_INFO), .size = size,
        .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                 VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT};
    vk_buffer buffer;
    VkMemoryRequirements needs;
    VK_CHECK(vkCreateBuffer(device->handle, &info, NULL, &buffer.handle));
    vkGetBufferMemoryRequirements(device->handle, buffer.handle, &needs);
    VkDeviceMemory memory = vk_allocate(device, needs);
    VK_CHECK(vkBindBufferMemory(device->handle, buffer.handle, memory, 0));
    VK_CHECK(vkMapMemory(device->handle, memory, 0, size, 0, &buffer.data));
    if (contents)
        memcpy(buffer.data, contents, size);
    return buffer;
}

VkCommandBuffer vk_begin(const vk_device *device) {
    VkCommandBuffer commands;
    VkCommandBufferAllocateInfo info = {S_TYPE(COMMAND_BUFFER_ALLOCATE_INFO),
                                        .commandPool = device->pool, .commandBufferCount = 1};
    VK_CHECK(vkAllocateCommandBuffers(device->handle, &info, &commands));
    VkCommandBufferBeginInfo begin = {S_TYPE(COMMAND_BUFFER_BEGIN_INFO)};
    VK_CHECK(vkBeginCommandBuffer(commands, &begin));
    return commands;
}

void vk_run(const vk_device *device, VkCommandBuffer commands) {
    VkSubmitInfo info = {S_TYPE(SUBMIT_INFO), .commandBufferCount = 1,
                         .pCommandBuffers = &commands};
    VK_CHECK(vkQueueSubmit(device->queue, 1, &info, VK_NULL_HANDLE));
    VK_CHECK(vkQueueWaitIdle(device->queue));
}

void vk_end_and_run(const vk_device *device, VkCommandBuffer commands) {
    VK_CHECK(vkEndCommandBuffer(commands));
    vk_run(device, commands);
}
