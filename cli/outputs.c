#include "outputs.h"

#include "common/texels.h"
#include "overwrite.h"

bool output_image_type(const options *given, const char *path, weft_file_type *type,
                       diagnostic *why) {
    *type = given->given & OPTION(TYPE) ? given->type : WEFT_FILE_PNG;
    return image_type_of(path, type, why);
}

static bool has_untyped_output(const options *given) {
    for (size_t i = 0; i < given->outputs.count; i++)
        if (!*path_extension(given->outputs.items[i]))
            return true;
    return false;
}

bool plan_image(const toolkit_host *host, const options *given, const char *path,
                weft_format format, diagnostic *why) {
    weft_file_type type;
    if (!output_image_type(given, path, &type, why) || !plan_output(path, FILE_TEXTURE, why))
        return false;
    bool is_told = given->given & OPTION(TYPE);
    if (is_told && type != given->type && !has_untyped_output(given))
        warn(host, path, "--type has no effect, since the extension gives the type");
    if (!is_told && !*path_extension(path) && exceeds_unorm_range(format))
        warn(host, output_name(path),
             "%s is written as a PNG, which clamps it to between 0 and 1; "
             "--type exr or --type dds keeps it",
             weft_format_name(format));
    return true;
}

bool save_image(const toolkit_host *host, const options *given, weft_texture *texture,
                const char *path, diagnostic *why) {
    weft_file_type type = WEFT_FILE_DDS;
    bool is_buffer = weft_texture_describe(texture)->shape == WEFT_SHAPE_BUFFER;
    return (is_buffer || output_image_type(given, path, &type, why)) &&
           save_texture(host, texture, path, type, why);
}

static bool plan_job_output(const job *work, const options *given, size_t index, diagnostic *why) {
    const char *path = given->outputs.items[index];
    if (index == work->output_count)
        return fail(why, "the shader has no output left to save as %s; it has %zu in all", path,
                    index);
    const weft_texture_desc *desc = weft_texture_describe(work->outputs[index].texture);
    if (desc->shape != WEFT_SHAPE_BUFFER)
        return plan_image(work->host, given, path, desc->format, why);
    weft_file_type type = WEFT_FILE_DDS;
    diagnostic ignored;
    if (*path_extension(path) && image_type_of(path, &type, &ignored))
        warn(work->host, path, "%s is a buffer, so this file holds its bytes and no image",
             work->outputs[index].name);
    return plan_output(path, FILE_BUFFER, why);
}

static bool plan_depth(const job *work, const options *given, diagnostic *why) {
    if (!work->depth.texture)
        return fail(why, "--depth needs --vs without --bake, or a pixel shader that writes depth");
    if (is_dash(given->depth))
        return fail(why, "--depth needs a file");
    return plan_image(work->host, given, given->depth, WEFT_FORMAT_D32_FLOAT, why);
}

static bool parse_probe(const char *text, uint32_t coords[3], diagnostic *why) {
    coords[1] = coords[2] = 0;
    return parse_u32_list(span_of(text), ',', 1, 3, 0, coords, why) ||
           fail(why, "--probe: %s", why->error.message);
}

bool plan_job_outputs(const job *work, const options *given, diagnostic *why) {
    for (size_t i = 0; i < given->outputs.count; i++)
        if (!plan_job_output(work, given, i, why))
            return false;
    if (given->depth && !plan_depth(work, given, why))
        return false;
    for (size_t i = 0; i < given->probes.count; i++) {
        uint32_t coords[3];
        if (!parse_probe(given->probes.items[i], coords, why))
            return false;
        if (work->output_count && !job_covers(work, coords))
            return fail(why, "--probe %s is outside the %" PRIu32 "x%" PRIu32 " target",
                        given->probes.items[i], work->width, work->height);
    }
    if (given->probes.count && !work->output_count)
        warn(work->host, work->main->path, "the shader has no outputs to probe");
    return check_warnings(why);
}

void limit_to_probes(job *work, const options *given) {
    if (given->outputs.count || given->html || given->depth || given->statistics)
        return;
    if (given->given & OPTION(PIXEL))
        job_need_pixel(work, given->pixel);
    uint32_t coords[3];
    diagnostic ignored;
    for (size_t i = 0; i < given->probes.count; i++)
        if (parse_probe(given->probes.items[i], coords, &ignored))
            job_need_pixel(work, coords);
}

static void print_value(const output_value *value) {
    for (uint32_t i = 0; i < value->count; i++) {
        if (value->is_untyped)
            printf(" 0x%08" PRIx32, value->words[i]);
        else
            printf(" %s", component_text(value->words[i], value->type).text);
    }
}

static bool print_probe(const job_output *probed, const char *text, diagnostic *why) {
    uint32_t coords[3], samples = weft_texture_describe(probed->texture)->samples;
    if (!parse_probe(text, coords, why))
        return false;
    for (uint32_t sample = 0; sample < samples && job_output_contains(probed, coords); sample++) {
        output_value value;
        if (!job_output_read(probed, coords, sample, &value, why))
            return false;
        printf("%s(%s)", probed->name, text);
        if (samples > 1)
            printf(" sample %" PRIu32, sample);
        printf(" =");
        print_value(&value);
        putchar('\n');
    }
    return true;
}

bool write_job_outputs(const job *work, const options *given, diagnostic *why) {
    if (!check_warnings(why))
        return false;
    for (size_t i = 0; i < given->outputs.count; i++)
        if (!save_image(work->host, given, work->outputs[i].texture, given->outputs.items[i], why))
            return false;
    if (given->depth && !save_image(work->host, given, work->depth.texture, given->depth, why))
        return false;
    for (size_t i = 0; i < given->probes.count; i++)
        for (size_t n = 0; n < work->output_count; n++)
            if (!print_probe(&work->outputs[n], given->probes.items[i], why))
                return false;
    return true;
}
