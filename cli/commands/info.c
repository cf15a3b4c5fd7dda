#include "command.h"
#include "descriptors.h"
#include "script/template.h"

#define TEMPLATE_OPTIONS                                                                   \
    (OPTION(VS) | OPTION(HS) | OPTION(DS) | OPTION(GS) | OPTION(VERTICES) | OPTION(SIZE) | \
     BAKE_OPTIONS)

enum { NAME_WIDTH = 24 };

/* A name from the shader, padded to its column. */
static void print_name(const char *name) {
    print_untrusted(stdout, name);
    printf("%*s", NAME_WIDTH + 1 - (int)MIN(strlen(name), NAME_WIDTH), "");
}

static void print_port(const weft_port *port) {
    const char *mode = interpolation_name(port->interpolation);
    printf("  %-14s ",
           string_printf("%s.%s", port->register_name, mask_text(port->mask).text).text);
    print_name(semantic_text(port).text);
    printf("%s%s%s", type_name(port->type), *mode ? ", " : "", mode);
    if (port->stream)
        printf(", stream %" PRIu32, port->stream);
    puts(port->is_used ? "" : ", unused");
}

static void print_resource(const weft_shader_info *info, const weft_resource *resource) {
    printf("  %-14s ", resource_register(info, resource).text);
    print_name(resource->name);
    puts(resource_type_text(resource).text);
}

static void print_constant(const weft_shader_info *info, const weft_constant *constant) {
    printf("  %-14s ", constant_register(info, constant).text);
    print_name(constant->name);
    if (constant->rows > 1)
        fputs(constant->is_column_major ? "column_major " : "row_major ", stdout);
    print_untrusted(stdout, constant->type_name);
    if (constant->elements)
        printf("[%" PRIu32 "]", constant->elements);
    printf(", offset %" PRIu32, constant->offset);
    for (uint32_t n = 0; n < constant_default_count(constant); n++)
        printf("%s%s", n ? "," : ", default = ", constant_default_text(constant, n).text);
    putchar('\n');
}

static void print_interface(const weft_interface *variable) {
    printf("  %-14s ",
           (variable->count > 1 ? string_printf("fp[%" PRIu32 ":%" PRIu32 "]", variable->slot,
                                                variable->slot + variable->count - 1)
                                : string_printf("fp%" PRIu32, variable->slot))
               .text);
    print_name(variable->name);
    for (uint32_t i = 0; i < variable->class_count; i++) {
        fputs(i ? ", " : "takes ", stdout);
        print_untrusted(stdout, variable->classes[i]->name);
    }
    putchar('\n');
}

static void print_instance(const weft_instance *instance) {
    printf("  %-14s ", "");
    print_name(instance->name);
    print_untrusted(stdout, instance->type->name);
    if (instance->elements > 1)
        printf("[%" PRIu32 "]", instance->elements);
    putchar('\n');
}

static void print_linkage(const weft_shader *shader) {
    const weft_interface *variable;
    for (uint32_t i = 0; (variable = weft_shader_interface(shader, i)); i++) {
        fputs(i ? "" : "\nInterfaces:\n", stdout);
        print_interface(variable);
    }
    const weft_instance *instance;
    for (uint32_t i = 0; (instance = weft_shader_instance(shader, i)); i++) {
        fputs(i ? "" : "\nClass instances:\n", stdout);
        print_instance(instance);
    }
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
    print_linkage(shader);
}

static void print_texture(const weft_texture_desc *desc) {
    printf("shape   %s\nformat  %s\nsize    %" PRIu32 "x%" PRIu32, weft_shape_name(desc->shape),
           weft_format_name(desc->format), desc->width, desc->height);
    if (desc->shape == WEFT_SHAPE_3D)
        printf("x%" PRIu32, desc->depth);
    printf("\nmips    %" PRIu32 "\nslices  %" PRIu32 "\n", desc->mips, desc->slices);
}

static void print_entries(const shader_file *file) {
    printf("%s, %" PRIu32 " shaders\n\n", weft_container_describe(file->container)->format,
           file->selected.count);
    const weft_container_entry *entry;
    for (uint32_t i = 0; (entry = next_selected(&file->selected, &i)); i++) {
        printf("  #%-5" PRIu32 " %-7s ", i, entry->profile);
        print_untrusted(stdout, entry->name);
        putchar('\n');
    }
}

static bool describe_file(const toolkit_host *host, const options *given, diagnostic *why) {
    shader_source source = source_of_argument(given, 0);
    shader_file file;
    weft_shader *shader = NULL;
    weft_texture_desc texture;
    uint32_t entry = 0;
    bool ok = shader_file_open_or_inspect_texture(&file, host, &source, &texture, why);
    bool is_list = file.selected.count > 1 && !source.profile;
    if (ok && !is_list && !texture.width)
        ok = (!file.container || choose_entry(&file.selected, source.profile, &entry, why) ||
              fail_in(why, source.path)) &&
             shader_file_load(&file, entry, &shader, why);
    ok = ok && check_warnings(why);
    if (ok && shader)
        print_shader(shader);
    else if (ok && is_list)
        print_entries(&file);
    else if (ok)
        print_texture(&texture);
    weft_shader_destroy(shader);
    shader_file_close(&file);
    return ok;
}

static exit_status info(const toolkit_host *host, const options *given, diagnostic *why) {
    job_desc desc;
    bool ok =
        given->is_template
            ? job_desc_of_options(given, &desc, why) && write_template(host, &desc, stdout, why)
            : options_refuse(given, TEMPLATE_OPTIONS, "needs --template", why) &&
                  describe_file(host, given, why);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command info_command = {
    .name = "info",
    .usage = "FILE [OPTION]...",
    .summary = "List a file's shaders, a shader's inputs and bindings, or a texture's format",
    .example = "weft info shader.cso",
    .min_files = 1,
    .max_files = 1,
    .accepted = HLSL_OPTIONS | OPTION(MEMORY_LIMIT) | OPTION(TEMPLATE) | TEMPLATE_OPTIONS,
    .run = info,
};
