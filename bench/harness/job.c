#include "harness/job.h"

bool next_surface(const weft_texture_desc *desc, job_surface *surface) {
    if (surface->format && ++surface->mip == desc->mips) {
        surface->mip = 0;
        surface->plane++;
    }
    const format_info *format = surface->format = weft_format_info(desc->format);
    surface->width = MAX(desc->width >> surface->mip, 1);
    surface->height = MAX(desc->height >> surface->mip, 1);
    surface->depth = MAX(desc->depth >> surface->mip, 1);
    surface->offset += surface->size;
    surface->size = divide_up(surface->width, format->block_width) * format->block_bytes *
                    divide_up(surface->height, format->block_height) * surface->depth;
    return surface->plane < desc->slices * desc->samples;
}

size_t texture_bytes(weft_texture_desc desc, weft_format format) {
    job_surface surface = {0};
    desc.format = format;
    while (next_surface(&desc, &surface)) {
    }
    return surface.offset;
}

uint8_t *add_texture(job *work, weft_texture_desc desc, weft_sampler sampler) {
    uint32_t *counts[] = {&desc.height, &desc.depth, &desc.slices, &desc.mips, &desc.samples};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        *counts[i] = MAX(*counts[i], 1);
    desc.size = texture_bytes(desc, desc.format);
    uint8_t *data = allocate(desc.size);
    desc.data = data;
    work->textures[work->texture_count++] = (job_texture){desc, sampler};
    return data;
}

static blob run_glslang(const char *stage, const char *text) {
    char *source = make_temporary(""), *output = make_temporary(""), *log = make_temporary("");
    FILE *file = create_file(source);
    fputs(text, file);
    close_file(file, source);
    const char *command[] = {"glslangValidator", "-V", "-S", stage, "-o", output, source, NULL};
    bool is_compiled = run_program(command, log);
    blob result = read_file(is_compiled ? output : log);
    remove_temporary(source);
    remove_temporary(output);
    remove_temporary(log);
    if (!is_compiled)
        die("glslangValidator refused this shader:\n%s\n%s", text, (char *)result.data);
    return result;
}

blob compile_glsl(const char *stage, const char *text) {
    static struct compiled {
        struct compiled *next;
        char *text;
        blob spirv;
    } * known;
    for (struct compiled *entry = known; entry; entry = entry->next)
        if (strcmp(entry->text, text) == 0)
            return entry->spirv;
    struct compiled *entry = allocate(sizeof *entry);
    *entry = (struct compiled){known, printed("%s", text), run_glslang(stage, text)};
    known = entry;
    return entry->spirv;
}

blob screen_vertex_shader(void) {
    return compile_glsl("vert", "#version 450\n"
                                "layout(location = 0) out vec2 uv;\n"
                                "void main() {\n"
                                "    uv = 2 * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);\n"
                                "    gl_Position = vec4(2 * uv.x - 1, 1 - 2 * uv.y, 0, 1);\n"
                                "}\n");
}

size_t picture_bytes(const job *work) {
    return (size_t)work->width * work->height * weft_format_info(work->format)->block_bytes;
}

void free_job(job *work) {
    for (uint32_t i = 0; i < work->texture_count; i++)
        free((void *)work->textures[i].desc.data);
    free(work->vertex.listing);
    free(work->main.listing);
    free(work->hull.listing);
    free(work->domain.listing);
    free(work->mesh.vertices.data);
    free(work->mesh.indices.data);
}
