#include "script/template.h"

#include "script/template_bindings.h"

static bool is_hlsl_source(const toolkit_host *host, const shader_source *source, bool *has_part) {
    char *path = span_copy(span_of(source->path));
    *has_part = path && split_file_part(path);
    bool is_found = path && names_hlsl(host, path);
    free(path);
    return is_found;
}

static void write_shaders(FILE *stream, const job *work) {
    bool has_model = false, has_part;
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++) {
        const stage *shader = &work->stages[row->stage];
        const shader_source *source =
            shader == work->main ? &work->desc.main : &work->desc.earlier[row->stage];
        if (!shader->shader)
            continue;
        bool is_hlsl = is_hlsl_source(work->host, source, &has_part);
        if (is_hlsl && !has_model)
            fprintf(stream, "[require]\nshader model >= %" PRIu32 ".%" PRIu32 "\n%s\n",
                    shader->info->major, shader->info->minor,
                    shader->info->major < 4 ? "shader model < 4.0\n" : "");
        has_model |= is_hlsl;
        bool needs_entry = is_hlsl && source->entry && !has_part;
        fprintf(stream, "[%s shader file %s%s%s]\n\n", row->name, source->path,
                needs_entry ? "#" : "", needs_entry ? source->entry : "");
    }
}

static void write_target(FILE *stream, const job *work, const char *name, const char *format) {
    fprintf(stream, "[%s]\nformat %s\nsize (2d, %" PRIu32 ", %" PRIu32 ")\n\n", name, format,
            work->width, work->height);
}

static bool writes_depth(const job *work) {
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(work->main->shader, i)); i++)
        if (is_depth_output(port))
            return true;
    return false;
}

static bool tests_depth(const job *work) {
    return work->stages[WEFT_STAGE_VERTEX].shader && !work->desc.bake.is_on;
}

static void write_targets(FILE *stream, const job *work) {
    static const char *const formats[] = {[WEFT_TYPE_FLOAT] = "r8g8b8a8-unorm",
                                          [WEFT_TYPE_UINT] = "r32g32b32a32-uint",
                                          [WEFT_TYPE_SINT] = "r32g32b32a32-sint"};
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(work->main->shader, i)); i++)
        if (port->system_value == WEFT_SV_TARGET)
            write_target(stream, work, string_printf("rtv %" PRIu32, port->semantic_index).text,
                         formats[port->type]);
    if (writes_depth(work) || tests_depth(work))
        write_target(stream, work, "dsv", "d32-float");
}

static void write_draw(FILE *stream, const job *work) {
    const bake_desc *bake = &work->desc.bake;
    const char *mesh = work->desc.vertices.path;
    if (writes_depth(work) || tests_depth(work))
        fprintf(stream, "clear dsv 1\ndepth %s\n", tests_depth(work) ? "less equal" : "always");
    if (!mesh && tests_depth(work))
        fputs("% Or: draw mesh MESH. Or: bake MESH, then pad TEXELS\ndraw mesh\n", stream);
    else if (!mesh)
        fputs("% Or: bake MESH, then pad TEXELS\ndraw quad\n", stream);
    else if (!bake->is_on)
        fprintf(stream, "draw mesh %s\n", mesh);
    else if (bake->uv)
        fprintf(stream, "bake uv %s %s\n", bake->uv, mesh);
    else
        fprintf(stream, "bake %s\n", mesh);
    if (bake->padding)
        fprintf(stream, "pad %" PRIu32 "\n", bake->padding);
}

static void write_saves(FILE *stream, const job *work) {
    const weft_port *port;
    for (uint32_t i = 0; (port = weft_shader_output(work->main->shader, i)); i++)
        if (port->system_value == WEFT_SV_TARGET)
            fprintf(stream, "save rtv %" PRIu32 " rtv%" PRIu32 ".%s\n", port->semantic_index,
                    port->semantic_index, port->type == WEFT_TYPE_FLOAT ? "png" : "dds");
    if (writes_depth(work))
        fputs("save dsv dsv.exr\n", stream);
    const weft_resource *uav;
    for (uint32_t i = 0; (uav = weft_shader_resource(work->main->shader, i)); i++) {
        if (uav->kind != WEFT_RESOURCE_UAV)
            continue;
        short_string space = uav->space == WEFT_SPACE_HEAP ? string_printf(" heap")
                             : uav->space ? string_printf(" space %" PRIu32, uav->space)
                                          : (short_string){0};
        fprintf(stream, "save uav %" PRIu32 "%s %s.%s\n", uav->slot, space.text,
                slot_register(uav->kind, uav->space, uav->slot).text,
                uav->shape == WEFT_SHAPE_BUFFER ? "bin" : "dds");
    }
}

static void write_script(FILE *stream, job *work) {
    bool is_compute = work->main->info->stage == WEFT_STAGE_COMPUTE;
    stage *vertex = &work->stages[WEFT_STAGE_VERTEX];
    binding_writer writer = {stream, work, vertex->shader != NULL};
    fputs("% Each binding has its default. Edit them, then run this file with `weft test`.\n",
          stream);
    write_shaders(stream, work);
    write_targets(stream, work);
    fputs("[test]\n", stream);
    for (const stage_row *row = stage_table; row < stage_table + STAGE_COUNT; row++)
        if (work->stages[row->stage].shader)
            write_bindings(&writer, &work->stages[row->stage]);
    write_inputs(&writer, vertex->shader ? vertex : work->main);
    fputc('\n', stream);
    uint32_t groups[3];
    job_count_groups(work, groups);
    if (is_compute)
        fprintf(stream, "dispatch %" PRIu32 " %" PRIu32 " %" PRIu32 "\n", groups[0], groups[1],
                groups[2]);
    else
        write_draw(stream, work);
    write_saves(stream, work);
}

static bool check_job(const job *work, diagnostic *why) {
    const weft_shader_info *info = work->main->info;
    for (size_t i = 0; i < STAGE_COUNT; i++)
        if (work->stages[i].shader && is_dash(work->stages[i].path))
            return fail(why, "a script names its shaders' files, so they cannot come from stdin");
    if (info->stage != WEFT_STAGE_PIXEL && info->stage != WEFT_STAGE_COMPUTE)
        return job_refuse_alone(work, why);
    return refuse_setting(work->host, work->desc.vertices.count != 0, "vertices",
                          "must name a file for a template", why) &&
           job_check_settings(work, why);
}

bool write_template(const toolkit_host *host, const job_desc *desc, FILE *stream, diagnostic *why) {
    toolkit_host quiet = *host; /* That nothing is bound is no news. */
    quiet.warn = NULL;
    job work = {0};
    bool ok = job_open(&work, &quiet, desc, why) && check_job(&work, why);
    if (ok)
        write_script(stream, &work);
    job_close(&work);
    return ok;
}
