/* Pipelines, and the commands that use them. */
#include "harness/vulkan.h"

enum { MAX_ATTACHMENTS = 3, MAX_BINDINGS = MAX_JOB_TEXTURES + 1 };

static VkPipelineShaderStageCreateInfo make_stage(VkDevice device, VkShaderStageFlagBits stage,
                                                  blob spirv) {
    VkShaderModuleCreateInfo code = {S_TYPE(SHADER_MODULE_CREATE_INFO), .codeSize = spirv.size,
                                     .pCode = spirv.data};
    VkPipelineShaderStageCreateInfo info = {S_TYPE(PIPELINE_SHADER_STAGE_CREATE_INFO),
                                            .stage = stage, .pName = "main"};
    VK_CHECK(vkCreateShaderModule(device, &code, NULL, &info.module));
    return info;
}

static VkDescriptorSet allocate_set(VkDevice device, VkDescriptorSetLayout layout) {
    const VkDescriptorPoolSize sizes[] = {
        {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, MAX_JOB_TEXTURES},
        {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 1}};
    VkDescriptorPoolCreateInfo pool = {S_TYPE(DESCRIPTOR_POOL_CREATE_INFO), .maxSets = 1,
                                       .poolSizeCount = COUNT_OF(sizes), .pPoolSizes = sizes};
    VkDescriptorSetAllocateInfo info = {S_TYPE(DESCRIPTOR_SET_ALLOCATE_INFO),
                                        .descriptorSetCount = 1, .pSetLayouts = &layout};
    VkDescriptorSet set;
    VK_CHECK(vkCreateDescriptorPool(device, &pool, NULL, &info.descriptorPool));
    VK_CHECK(vkAllocateDescriptorSets(device, &info, &set));
    return set;
}

/* The one that applies the mesh's matrix. */
static VkShaderStageFlags transforming_stage(const vk_job *gpu_job) {
    return gpu_job->domain.data ? VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT
                                : VK_SHADER_STAGE_VERTEX_BIT;
}

/* Records the binding of the textures, and of a compute shader's target. */
static VkPipelineLayout bind_images(VkDevice device, VkCommandBuffer commands,
                                    const vk_job *gpu_job, VkPipelineBindPoint point) {
    bool is_compute = point == VK_PIPELINE_BIND_POINT_COMPUTE;
    VkShaderStageFlags stage =
        is_compute ? VK_SHADER_STAGE_COMPUTE_BIT : VK_SHADER_STAGE_FRAGMENT_BIT;
    if (gpu_job->domain.data)
        stage |= VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;
    VkDescriptorSetLayoutBinding bindings[MAX_BINDINGS];
    uint32_t count = gpu_job->texture_count;
    for (uint32_t i = 0; i < count; i++)
        bindings[i] =
            (VkDescriptorSetLayoutBinding){i, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, stage};
    if (is_compute)
        bindings[count++] = (VkDescriptorSetLayoutBinding){
            MAX_JOB_TEXTURES, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 1, stage};
    VkDescriptorSetLayoutCreateInfo set_info = {S_TYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO),
                                                .bindingCount = count, .pBindings = bindings};
    VkDescriptorSetLayout set_layout;
    VK_CHECK(vkCreateDescriptorSetLayout(device, &set_info, NULL, &set_layout));

    VkDescriptorSet set = allocate_set(device, set_layout);
    VkDescriptorImageInfo target = {VK_NULL_HANDLE, gpu_job->target.view, VK_IMAGE_LAYOUT_GENERAL};
    for (uint32_t i = 0; i < count; i++) {
        VkWriteDescriptorSet write = {
            S_TYPE(WRITE_DESCRIPTOR_SET),
            .dstSet = set,
            .dstBinding = bindings[i].binding,
            .descriptorCount = 1,
            .descriptorType = bindings[i].descriptorType,
            .pImageInfo = i < gpu_job->texture_count ? &gpu_job->textures[i] : &target};
        vkUpdateDescriptorSets(device, 1, &write, 0, NULL);
    }

    VkPushConstantRange matrix = {transforming_stage(gpu_job), 0, sizeof gpu_job->mesh->matrix};
    VkPipelineLayoutCreateInfo info = {
        S_TYPE(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &set_layout,
        .pushConstantRangeCount = gpu_job->mesh != NULL, .pPushConstantRanges = &matrix};
    VkPipelineLayout layout;
    VK_CHECK(vkCreatePipelineLayout(device, &info, NULL, &layout));
    vkCmdBindDescriptorSets(commands, point, layout, 0, 1, &set, 0, NULL);
    return layout;
}

static void record_dispatch(VkDevice device, VkCommandBuffer commands, const vk_job *gpu_job) {
    VkComputePipelineCreateInfo info = {
        S_TYPE(COMPUTE_PIPELINE_CREATE_INFO),
        .stage = make_stage(device, VK_SHADER_STAGE_COMPUTE_BIT, gpu_job->main),
        .layout = bind_images(device, commands, gpu_job, VK_PIPELINE_BIND_POINT_COMPUTE)};
    VkPipeline pipeline;
    VK_CHECK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdDispatch(commands, divide_up(gpu_job->target.size.width, GROUP_SIDE),
                  divide_up(gpu_job->target.size.height, GROUP_SIDE), 1);
}

static VkRenderPass begin_render_pass(VkDevice device, VkCommandBuffer commands,
                                      const vk_job *gpu_job) {
    const vk_image *images[MAX_ATTACHMENTS] = {&gpu_job->target, &gpu_job->depth,
                                               &gpu_job->resolved};
    VkAttachmentDescription attachments[MAX_ATTACHMENTS];
    VkAttachmentReference references[MAX_ATTACHMENTS];
    VkImageView views[MAX_ATTACHMENTS];
    uint32_t count = 0;
    for (; count < MAX_ATTACHMENTS && images[count]->view; count++) {
        bool is_cleared = gpu_job->mesh && images[count] != &gpu_job->resolved;
        attachments[count] = (VkAttachmentDescription){
            .format = images[count]->format,
            .samples = images[count]->samples,
            .loadOp = is_cleared ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_DONT_CARE,
            .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
        references[count] = (VkAttachmentReference){count, VK_IMAGE_LAYOUT_GENERAL};
        views[count] = images[count]->view;
    }
    VkSubpassDescription subpass = {.colorAttachmentCount = 1,
                                    .pColorAttachments = &references[0],
                                    .pDepthStencilAttachment = count > 1 ? &references[1] : NULL,
                                    .pResolveAttachments = count > 2 ? &references[2] : NULL};
    VkRenderPassCreateInfo info = {S_TYPE(RENDER_PASS_CREATE_INFO), .attachmentCount = count,
                                   .pAttachments = attachments, .subpassCount = 1,
                                   .pSubpasses = &subpass};
    const VkClearValue clears[] = {{.color = {{0}}}, {.depthStencil = {1}}};
    VkExtent2D size = gpu_job->target.size;
    VkRenderPassBeginInfo begin = {S_TYPE(RENDER_PASS_BEGIN_INFO), .renderArea.extent = size,
                                   .clearValueCount = COUNT_OF(clears), .pClearValues = clears};
    VK_CHECK(vkCreateRenderPass(device, &info, NULL, &begin.renderPass));
    VkFramebufferCreateInfo framebuffer = {S_TYPE(FRAMEBUFFER_CREATE_INFO),
                                           .renderPass = begin.renderPass,
                                           .attachmentCount = count,
                                           .pAttachments = views,
                                           .width = size.width,
                                           .height = size.height,
                                           .layers = 1};
    VK_CHECK(vkCreateFramebuffer(device, &framebuffer, NULL, &begin.framebuffer));
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    return begin.renderPass;
}

static VkPipelineVertexInputStateCreateInfo vertex_input(bool has_mesh) {
    static const VkVertexInputBindingDescription binding = {.stride = sizeof(job_vertex)};
    static const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(job_vertex, position)},
        {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(job_vertex, normal)},
        {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(job_vertex, uv)}};
    return (VkPipelineVertexInputStateCreateInfo){
        S_TYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO), .vertexBindingDescriptionCount = has_mesh,
        .pVertexBindingDescriptions = &binding,
        .vertexAttributeDescriptionCount = has_mesh ? COUNT_OF(attributes) : 0,
        .pVertexAttributeDescriptions = attributes};
}

static VkPipeline make_pipeline(VkDevice device, const vk_job *gpu_job, VkPipelineLayout layout,
                                VkRenderPass render_pass) {
    VkExtent2D size = gpu_job->target.size;
    bool has_patches = gpu_job->domain.data != NULL;
    VkPipelineShaderStageCreateInfo stages[4] = {
        make_stage(device, VK_SHADER_STAGE_VERTEX_BIT, gpu_job->vertex),
        make_stage(device, VK_SHADER_STAGE_FRAGMENT_BIT, gpu_job->main)};
    if (has_patches) {
        stages[2] = make_stage(device, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, gpu_job->hull);
        stages[3] =
            make_stage(device, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, gpu_job->domain);
    }
    VkPipelineTessellationStateCreateInfo patches = {
        S_TYPE(PIPELINE_TESSELLATION_STATE_CREATE_INFO), .patchControlPoints = 3};
    VkPipelineVertexInputStateCreateInfo input = vertex_input(gpu_job->mesh != NULL);
    VkPipelineInputAssemblyStateCreateInfo assembly = {
        S_TYPE(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO),
        .topology =
            has_patches ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    /* A negative height makes y point up, as in Direct3D. */
    VkViewport flipped = {0, (float)size.height, (float)size.width, -(float)size.height, 0, 1};
    VkPipelineViewportStateCreateInfo viewport = {
        S_TYPE(PIPELINE_VIEWPORT_STATE_CREATE_INFO), .viewportCount = 1, .pViewports = &flipped,
        .scissorCount = 1, .pScissors = &(VkRect2D){.extent = size}};
    VkPipelineRasterizationStateCreateInfo raster = {
        S_TYPE(PIPELINE_RASTERIZATION_STATE_CREATE_INFO), .cullMode = VK_CULL_MODE_BACK_BIT,
        .frontFace = VK_FRONT_FACE_CLOCKWISE, .lineWidth = 1};
    VkPipelineMultisampleStateCreateInfo multisample = {
        S_TYPE(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO),
        .rasterizationSamples = gpu_job->target.samples};
    VkPipelineDepthStencilStateCreateInfo depth = {
        S_TYPE(PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO), .depthTestEnable = true,
        .depthWriteEnable = true, .depthCompareOp = VK_COMPARE_OP_LESS};
    VkPipelineColorBlendStateCreateInfo blend = {
        S_TYPE(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO), .attachmentCount = 1,
        .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}};
    VkGraphicsPipelineCreateInfo info = {S_TYPE(GRAPHICS_PIPELINE_CREATE_INFO),
                                         .stageCount = has_patches ? 4 : 2,
                                         .pStages = stages,
                                         .pVertexInputState = &input,
                                         .pInputAssemblyState = &assembly,
                                         .pTessellationState = has_patches ? &patches : NULL,
                                         .pViewportState = &viewport,
                                         .pRasterizationState = &raster,
                                         .pMultisampleState = &multisample,
                                         .pDepthStencilState = gpu_job->mesh ? &depth : NULL,
                                         .pColorBlendState = &blend,
                                         .layout = layout,
                                         .renderPass = render_pass};
    VkPipeline pipeline;
    VK_CHECK(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    return pipeline;
}

static void record_draw(VkDevice device, VkCommandBuffer commands, const vk_job *gpu_job) {
    const VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_GRAPHICS;
    VkRenderPass render_pass = begin_render_pass(device, commands, gpu_job);
    VkPipelineLayout layout = bind_images(device, commands, gpu_job, point);
    vkCmdBindPipeline(commands, point, make_pipeline(device, gpu_job, layout, render_pass));
    if (gpu_job->mesh) {
        vkCmdPushConstants(commands, layout, transforming_stage(gpu_job), 0,
                           sizeof gpu_job->mesh->matrix, gpu_job->mesh->matrix);
        vkCmdBindVertexBuffers(commands, 0, 1, &gpu_job->vertices.handle, &(VkDeviceSize){0});
        vkCmdBindIndexBuffer(commands, gpu_job->indices.handle, 0, VK_INDEX_TYPE_UINT32);
        vkCmdDrawIndexed(commands, gpu_job->mesh->indices.size / sizeof(uint32_t), 1, 0, 0, 0);
    } else {
        vkCmdDraw(commands, 3, 1, 0, 0);
    }
    vkCmdEndRenderPass(commands);
}

VkCommandBuffer vk_record(const vk_device *device, const vk_job *gpu_job) {
    VkCommandBuffer commands = vk_begin(device);
    if (gpu_job->vertex.data)
        record_draw(device->handle, commands, gpu_job);
    else
        record_dispatch(device->handle, commands, gpu_job);
    VK_CHECK(vkEndCommandBuffer(commands));
    return commands;
}
