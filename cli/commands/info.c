#include "command.h"
#include "encoding.h"
#include "job/load.h"
#include "job/stage.h"
#include "phrase.h"
#include "system.h"

/* A name from the shader, padded to its column. */
static void print_name(const char *name) {
    print_untrusted(stdout, name);
    printf("%*s", 25 - (int)MIN(strlen(name), 24), "");
}

static void print_port(const weft_port *port) {
    static const char *const modes[] = {"",
                                        ", constant",
                                        ", linear",
                                        ", linear centroid",
                                        ", linear noperspective",
                                        ", linear noperspective centroid",
                                        ", linear sample",
                                        ", linear noperspective sample"};
    printf("  %-14s ", phrase_of("%s.%s", port->register_name, spell_mask(port->mask).text).text);
    print_name(spell_semantic(port).text);
    printf("%s%s", type_name(port->type),
           port->interpolation < COUNT_OF(modes) ? modes[port->interpolation] : "");
    if (port->stream)
        printf(", stream %" PRIu32, port->stream);
    puts(port->is_used ? "" : ", unused");
}

static void print_resource(const weft_shader_info *info, const weft_resource *resource) {
    printf("  %-14s ", resource_register(info, resource).text);
    print_name(resource->name);
    if (resource->kind == WEFT_RESOURCE_CONSTANTS)
        printf("constants, %" PRIu32 " bytes", resource->size);
    else if (resource->kind == WEFT_RESOURCE_SAMPLER)
        printf("%ssampler", resource->is_comparison ? "comparison " : "");
    else if (resource->stride)
        printf("structured buffer, stride %" PRIu32, resource->stride);
    else if (resource->is_raw)
        printf("raw buffer");
    else
        printf("%s of %s", resource->shape ? weft_shape_name(resource->shape) : "texture",
               type_name(resource->type));
    if (resource->samples)
        printf(", %" PRIu32 " samples", resource->samples);
    putchar('\n');
}

/* In the order that -b takes them. */
static void print_default(const weft_shader_info *info, const weft_constant *constant) {
    uint64_t count = (uint64_t)constant->rows * constant->columns * MAX(constant->elements, 1);
    size_t width = constant->is_double ? 8 : 4;
    for (uint64_t n = 0; n < MIN(count, CONSTANT_BYTES / 4); n++) {
        uint64_t offset = constant_value_offset(info, constant, n);
        union {
            uint32_t bits;
            double wide;
        } value = {0};
        if (offset + width <= constant->size)
            memcpy(&value, (const char *)constant->default_value + offset, width);
        fputs(n ? "," : " = ", stdout);
        if (constant->is_double)
            printf("%.17g", value.wide);
        else
            fputs(format_component(value.bits, constant->type).text, stdout);
    }
}

static void print_constant(const weft_shader_info *info, const weft_constant *constant) {
    char place[48];
    uint32_t index = constant->offset / 16;
    if (info->major < 4)
        snprintf(place, sizeof place, "%c%" PRIu32, "cib?"[MIN(constant->slot, 3)], index);
    else
        snprintf(place, sizeof place, "cb%" PRIu32 "[%" PRIu32 "].%c", constant->slot, index,
                 "xyzw"[constant->offset / 4 % 4]);
    printf("  %-14s ", place);
    print_name(constant->name);
    if (constant->rows > 1)
        fputs(constant->is_column_major ? "column_major " : "row_major ", stdout);
    print_untrusted(stdout, constant->type_name);
    if (constant->elements)
        printf("[%" PRIu32 "]", constant->elements);
    printf(", offset %" PRIu32, constant->offset);
    if (constant->default_value) {
        fputs(", default", stdout);
        print_default(info, constant);
    }
    putchar('\n');
}

static void print_shader(const weft_shader *shader) {
    const weft_shader_info *info = weft_shader_describe(shader);
    printf("%s, %" PRIu32 " instructions", info->profile, info->instructions);
    if (info->stage == WEFT_STAGE_COMPUTE)
        printf(", groups of %" PRIu32 "x%" PRIu32 "x%" PRIu32 " threads", info->group_size[0],
               info->group_size[1], info->group_size[2]);
    if (info->stage == WEFT_STAGE_GEOMETRY)
        printf(", %" PRIu32 " vertices in, up to %" PRIu32 " out", info->input_vertices,
               info->output_vertices);
    fputs(info->inputs ? "\n\nInputs:\n" : "\n", stdout);
    for (uint32_t i = 0; i < info->inputs; i++)
        print_port(weft_shader_input(shader, i));
    fputs(info->outputs ? "\nOutputs:\n" : "", stdout);
    for (uint32_t i = 0; i < info->outputs; i++)
        print_port(weft_shader_output(shader, i));
    fputs(info->resources ? "\nBindings:\n" : "", stdout);
    for (uint32_t i = 0; i < info->resources; i++)
        print_resource(info, weft_shader_resource(shader, i));
    fputs(info->constants ? "\nConstants:\n" : "", stdout);
    for (uint32_t i = 0; i < info->constants; i++)
        print_constant(info, weft_shader_constant(shader, i));
}

static void print_texture(const weft_texture *texture) {
    const weft_texture_desc *desc = weft_texture_describe(texture);
    printf("shape   %s\nformat  %s\nsize    %" PRIu32 "x%" PRIu32, weft_shape_name(desc->shape),
           weft_format_name(desc->format), desc->width, desc->height);
    if (desc->shape == WEFT_SHAPE_3D)
        printf("x%" PRIu32, desc->depth);
    printf("\nmips    %" PRIu32 "\nslices  %" PRIu32 "\n", desc->mips, desc->slices);
}

static bool load_either(weft_context *context, const shader_request *request, weft_shader **shader,
                        weft_texture **texture, problem *why) {
    uint64_t size;
    if (regular_file_size(request->path, &size) && size > SHADER_FILE_LIMIT)
        return load_texture(context, request->path, texture, why);
    blob contents;
    if (!read_text_file(request->path, SHADER_FILE_LIMIT, &contents, why))
        return false;
    /* No texture file is plain text, so text is best judged as a listing. */
    bool is_shader = is_text(contents) || weft_is_shader(contents.data, contents.size);
    bool ok = is_shader
                  ? parse_shader(context, request, &contents, shader, why)
                  : !weft_texture_load(context, contents.data, contents.size, texture, &why->error);
    free(contents.data);
    return ok || blame(why, request->path);
}

static exit_status info(weft_context *context, const options *given, problem *why) {
    shader_request request = {given->files.items[0], given, .is_main = true};
    weft_shader *shader = NULL;
    weft_texture *texture = NULL;
    if (!load_either(context, &request, &shader, &texture, why))
        return EXIT_BAD_INPUT;
    bool ok = check_warnings(why);
    if (ok && shader)
        print_shader(shader);
    else if (ok)
        print_texture(texture);
    weft_shader_destroy(shader);
    weft_texture_destroy(texture);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command info_command = {
    .name = "info",
    .usage = "FILE [OPTION]...",
    .summary = "List a shader's inputs, outputs and bindings, or a texture's shape and format",
    .example = "weft info shader.cso",
    .min_files = 1,
    .max_files = 1,
    .accepted = HLSL_OPTIONS | OPTION(MEMORY_LIMIT),
    .run = info,
};
