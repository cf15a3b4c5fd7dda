#include "files.h"
#include "job/job.h"
#include "overwrite.h"
#include "texels.h"

static bool parse_probe(const char *text, uint32_t place[3], problem *why) {
    place[1] = place[2] = 0;
    return parse_u32_list(span_of(text), ',', 1, 3, 0, place, why) ||
           fail(why, "--probe: %s", why->error.message);
}

static bool holds(const result *probed, const uint32_t place[3]) {
    uint32_t extent[3];
    view_extent(probed->texture, probed->view, extent);
    return place[0] < extent[0] && place[1] < extent[1] && place[2] < extent[2];
}

bool job_check_probes(const job *self, problem *why) {
    for (size_t i = 0; i < self->given->probes.count; i++) {
        const char *text = self->given->probes.items[i];
        uint32_t place[3];
        if (!parse_probe(text, place, why))
            return false;
        /* A pixel that is drawn may be probed even if the shader writes only to small UAVs. */
        bool is_drawn = self->main.info->stage == WEFT_STAGE_PIXEL && place[0] < self->width &&
                        place[1] < self->height && place[2] == 0;
        bool is_inside = is_drawn || self->result_count == 0;
        for (size_t n = 0; n < self->result_count; n++)
            is_inside |= holds(&self->results[n], place);
        if (!is_inside)
            return fail(why, "--probe %s is outside the %" PRIu32 "x%" PRIu32 " target", text,
                        self->width, self->height);
    }
    return true;
}

/* A raw or structured buffer has no type, so its words are shown as they are. */
static bool print_words(const result *probed, uint32_t element, problem *why) {
    uint32_t stride = MAX(weft_view_describe(probed->view)->stride, 4), word;
    weft_surface surface;
    if (weft_texture_surface(probed->texture, 0, 0, &surface, &why->error))
        return false;
    for (uint32_t offset = 0; offset + 4 <= stride; offset += 4) {
        memcpy(&word, (const char *)surface.data + (size_t)element * stride + offset, sizeof word);
        printf(" 0x%08" PRIx32, word);
    }
    return true;
}

static bool print_texel(const result *probed, const uint32_t place[3], uint32_t sample,
                        problem *why) {
    weft_format format = weft_view_describe(probed->view)->format;
    weft_vec4 value;
    if (!format)
        return print_words(probed, place[0], why);
    if (!read_texels(probed->view, place, sample, 1, &value, why))
        return false;
    for (int i = 0; i < (format == WEFT_FORMAT_D32_FLOAT ? 1 : 4); i++)
        printf(" %s", format_component(value.u[i], weft_format_type(format)).text);
    return true;
}

static bool print_probe(const result *probed, const char *text, problem *why) {
    uint32_t place[3], samples = weft_texture_describe(probed->texture)->samples;
    if (!parse_probe(text, place, why))
        return false;
    for (uint32_t sample = 0; sample < samples && holds(probed, place); sample++) {
        printf("%s(%s)", probed->name, text);
        if (samples > 1)
            printf(" sample %" PRIu32, sample);
        printf(" =");
        if (!print_texel(probed, place, sample, why))
            return false;
        putchar('\n');
    }
    return true;
}

static bool plan_result(const job *self, const result *saved, const char *path, problem *why) {
    const weft_texture_desc *desc = weft_texture_describe(saved->texture);
    weft_file_type type = WEFT_FILE_DDS;
    problem ignored;
    if (desc->shape != WEFT_SHAPE_BUFFER)
        return options_plan_image(self->given, path, desc->format, why);
    if (*path_extension(path) && image_type_of(path, &type, &ignored))
        warn(path, "%s is a buffer, so this file holds its bytes and no image", saved->name);
    return plan_output(path, FILE_BUFFER, why);
}

bool job_plan_outputs(const job *self, problem *why) {
    const options *given = self->given;
    for (size_t i = 0; i < given->outputs.count; i++)
        if (!plan_result(self, &self->results[i], given->outputs.items[i], why))
            return false;
    if (given->probes.count && !self->result_count)
        warn(self->main.path, "the shader has no outputs to probe");
    return true;
}

/* DDS keeps the samples as slices; a picture is their average. */
static bool save_result(const job *self, const result *saved, const char *path, problem *why) {
    const weft_texture_desc *desc = weft_texture_describe(saved->texture);
    weft_file_type type = WEFT_FILE_DDS;
    if (desc->shape != WEFT_SHAPE_BUFFER && !options_image_type(self->given, path, &type, why))
        return false;
    if (desc->samples == 1 || type == WEFT_FILE_DDS)
        return save_texture(saved->texture, path, type, why);
    weft_texture *resolved = NULL;
    bool ok = resolve_texture(self->context, saved->texture, &resolved, why) &&
              save_texture(resolved, path, type, why);
    weft_texture_destroy(resolved);
    return ok;
}

bool job_finish(job *self, problem *why) {
    const options *given = self->given;
    if (!check_warnings(why))
        return false;
    for (size_t i = 0; i < given->outputs.count; i++)
        if (!save_result(self, &self->results[i], given->outputs.items[i], why))
            return false;
    for (size_t i = 0; i < given->probes.count; i++)
        for (size_t n = 0; n < self->result_count; n++)
            if (!print_probe(&self->results[n], given->probes.items[i], why))
                return false;
    return true;
}
