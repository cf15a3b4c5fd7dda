#include <math.h>

#include "common/texels.h"
#include "script/runner.h"

enum { DEFAULT_WIDTH = 640, DEFAULT_HEIGHT = 480 };

static size_t surface_size(const weft_texture_desc *desc, const weft_surface *surface) {
    return desc->shape == WEFT_SHAPE_BUFFER ? desc->width : surface->depth_pitch * surface->depth;
}

/* Scripts give each mip in turn with all its slices. As in vkd3d, data may stop short or go on. */
static bool fill(weft_texture *texture, const resource_section *section, diagnostic *why) {
    if (!section->words)
        return true;
    uint32_t *words = calloc(section->words, sizeof *words);
    if (!words)
        return fail_memory(why);
    resource_words(section, words);
    const weft_texture_desc *desc = weft_texture_describe(texture);
    uint32_t planes = desc->slices * desc->samples;
    text_span rest = {(const char *)words, section->words * sizeof *words};
    bool ok = true;
    for (uint32_t i = 0; ok && i < desc->mips * planes; i++) {
        weft_surface surface;
        ok = !weft_texture_surface(texture, i / planes, i % planes, &surface, &why->error);
        if (ok) {
            size_t size = MIN(rest.length, surface_size(desc, &surface));
            memcpy(surface.data, rest.start, size);
            rest = span_after(rest, size);
        }
    }
    weft_texture_changed(texture);
    free(words);
    return ok;
}

static bool load(const runner *self, const resource_section *section, bool is_buffer,
                 weft_texture **texture, diagnostic *why) {
    if (section->words)
        return fail(why, "a resource that comes from a file has no data here");
    char *path = path_beside(self->path, section->path);
    bool ok = (path || fail_memory(why)) &&
              (is_buffer ? load_buffer(self->host, path, texture, why)
                         : load_texture(self->host, path, NULL, texture, why));
    free(path);
    return ok;
}

void check_data_type(const runner *self, script_resource *resource, weft_format format) {
    if (!resource->integer_line || !is_float32_format(format))
        return;
    warn_at_line(self, resource->integer_line,
                 string_printf(
                     "a number with no point is stored as an integer, but this data is read as %s; "
                     "write 1.0 for 1",
                     weft_format_name(format))
                     .text);
    resource->integer_line = 0;
}

bool measure_element(script_resource *resource, diagnostic *why) {
    const texture_spec *view = &resource->view;
    resource->element_size = view->stride ? view->stride : sizeof(uint32_t);
    return !view->format || format_texel_size(view->format, &resource->element_size, why);
}

static bool create(const runner *self, const resource_section *section, script_resource *made,
                   diagnostic *why) {
    weft_context *context = self->host->context;
    weft_texture_desc desc = section->desc;
    bool is_vertices = section->name.role == ROLE_VB;
    bool is_untyped = is_vertices || section->is_raw || section->is_counter;
    bool is_buffer = is_untyped || section->stride || desc.shape == WEFT_SHAPE_BUFFER;
    if (section->path.length) {
        if (!load(self, section, is_buffer, &made->texture, why))
            return false;
        if (!desc.format)
            desc.format = weft_texture_describe(made->texture)->format;
    }
    if (!desc.format)
        desc.format =
            section->name.role == ROLE_DSV ? WEFT_FORMAT_D32_FLOAT : rgba32_format(WEFT_TYPE_FLOAT);
    made->is_counter = section->is_counter;
    const texture_spec *view = &section->view;
    if (is_buffer &&
        (view->format || view->first_mip || view->mips || view->first_slice || view->slices))
        return fail(why, "only a texture has `view` lines");
    made->view = *view;
    /* A structure of 16-bit values need not be whole words, and then shaders see a raw buffer. */
    bool is_narrow = section->stride % 4 == 2;
    made->view.stride = is_narrow ? 0 : section->stride;
    made->target_format = view->format;
    made->probed_mip = view->first_mip;
    if (!view->format && !is_untyped && !section->stride)
        made->view.format = desc.format;
    made->integer_line = section->integer_line;
    check_data_type(self, made, made->view.format);
    if (!measure_element(made, why))
        return false;
    if (made->texture)
        return true;
    if (is_vertices && section->words)
        desc.width = (uint32_t)section->words;
    if (!desc.width)
        return fail(why, "the resource needs %s or a file",
                    is_vertices ? "data, a size" : "a size");
    double bytes = is_narrow ? 4 * ceil((double)desc.width * section->stride / 4)
                             : (double)desc.width * made->element_size;
    if (is_buffer && !describe_buffer(bytes, &desc, why))
        return false;
    return !weft_texture_create(context, &desc, &made->texture, &why->error) &&
           fill(made->texture, section, why);
}

static bool is_same_ref(resource_ref a, resource_ref b) {
    return a.role == b.role && a.slot == b.slot && a.space == b.space;
}

static script_resource *find_declared(const runner *self, resource_ref name) {
    declared_resource *found = self->resources;
    while (found && !is_same_ref(found->name, name))
        found = found->next;
    return found ? &found->resource : NULL;
}

weft_texture *declared_texture(const runner *self, role which, uint32_t slot) {
    const script_resource *found = find_declared(self, (resource_ref){which, slot});
    return found ? found->texture : NULL;
}

bool declare_resource(runner *self, const resource_section *section, diagnostic *why) {
    resource_ref name = section->name;
    script_resource *made = find_declared(self, name);
    if (!made) {
        declared_resource *added = malloc(sizeof *added);
        if (!added)
            return fail_memory(why);
        *added = (declared_resource){self->resources, name};
        self->resources = added;
        made = &added->resource;
    }
    weft_texture_destroy(made->texture);
    *made = (script_resource){0};
    if (name.role == ROLE_RTV)
        release_charts(&self->charts);
    if (name.role == ROLE_SRV || name.role == ROLE_UAV)
        drop_bindings_of(self, name.role == ROLE_SRV ? BINDING_TEXTURE : BINDING_UAV, name.space,
                         name.slot);
    return create(self, section, made, why);
}

bool declare_sampler(runner *self, const directive *line, diagnostic *why) {
    declared_sampler **link = &self->samplers;
    while (*link && ((*link)->space != line->space || (*link)->slot != line->index))
        link = &(*link)->next;
    if (!*link && !(*link = calloc(1, sizeof **link)))
        return fail_memory(why);
    **link = (declared_sampler){(*link)->next, line->space, line->index, line->sampler};
    drop_bindings_of(self, BINDING_SAMPLER, line->space, line->index);
    return true;
}

void release_declarations(runner *self) {
    for (declared_resource *each = self->resources, *next; each; each = next) {
        next = each->next;
        weft_texture_destroy(each->resource.texture);
        free(each);
    }
    for (declared_sampler *each = self->samplers, *next; each; each = next) {
        next = each->next;
        free(each);
    }
}

bool declare_default_target(runner *self, diagnostic *why) {
    resource_section section = {.desc = {.width = DEFAULT_WIDTH, .height = DEFAULT_HEIGHT}};
    return declared_texture(self, ROLE_RTV, 0) || declared_texture(self, ROLE_DSV, 0) ||
           declare_resource(self, &section, why);
}

bool find_resource(runner *self, resource_ref name, script_resource **found, diagnostic *why) {
    *found = find_declared(self, name);
    for (script_binding *bound = self->bindings; bound < self->bindings + self->binding_count;
         bound++)
        if (bound->resource.texture && is_same_ref(bound->name, name))
            *found = &bound->resource;
    if (*found && (*found)->texture)
        return true;
    if (name.space)
        return fail(why, "there is no [%s %" PRIu32 " space %" PRIu32 "]", role_name(name.role),
                    name.slot, name.space);
    return name.role == ROLE_DSV
               ? fail(why, "there is no [dsv]")
               : fail(why, "there is no [%s %" PRIu32 "]", role_name(name.role), name.slot);
}

static bool view_resource(const script_resource *resource, role as, weft_view **view,
                          diagnostic *why) {
    weft_view_desc desc = texture_spec_view(&resource->view, resource->texture, as != ROLE_SRV);
    if (weft_texture_describe(resource->texture)->shape == WEFT_SHAPE_BUFFER)
        desc.stride = resource->view.stride;
    if (as == ROLE_RTV || as == ROLE_DSV)
        desc.format = resource->target_format;
    return !weft_view_create(resource->texture, &desc, view, &why->error);
}

bool view_target(const runner *self, role which, uint32_t slot, weft_view **view, diagnostic *why) {
    const script_resource *target = find_declared(self, (resource_ref){which, slot});
    return !target || !target->texture || view_resource(target, which, view, why);
}

bool attach_stream_buffers(runner *self, diagnostic *why) {
    script_streams *streams = &self->streams;
    for (uint32_t i = 0; i < streams->buffer_count; i++) {
        script_resource *buffer;
        weft_surface surface;
        if (!find_resource(self, (resource_ref){ROLE_VB, streams->slots[i]}, &buffer, why) ||
            weft_texture_surface(buffer->texture, 0, 0, &surface, &why->error))
            return false;
        streams->output.buffers[i] =
            (weft_stream_buffer){surface.data, weft_texture_describe(buffer->texture)->width,
                                 .offset = &streams->offsets[i]};
    }
    return true;
}

bool generate_resource_mips(runner *self, resource_ref name, diagnostic *why) {
    script_resource *resource;
    weft_view *view = NULL;
    bool ok = find_resource(self, name, &resource, why) &&
              view_resource(resource, name.role, &view, why) &&
              !weft_view_generate_mips(view, &why->error);
    weft_view_destroy(view);
    return ok;
}

static weft_vec4 clear_value(weft_vec4 value, weft_type type) {
    double low = type == WEFT_TYPE_SINT ? INT32_MIN : 0, high = low + UINT32_MAX;
    for (int i = 0; i < 4 && type != WEFT_TYPE_FLOAT; i++)
        value.u[i] = isnan(value.f[i]) ? 0 : (uint32_t)(int64_t)fmin(fmax(value.f[i], low), high);
    return value;
}

bool clear_resource(runner *self, resource_ref name, const numbers *values, diagnostic *why) {
    script_resource *target;
    weft_view *view = NULL;
    if ((name.role == ROLE_RTV && !declare_default_target(self, why)) ||
        !find_resource(self, name, &target, why) || !view_resource(target, name.role, &view, why))
        return false;
    if (name.role == ROLE_RTV)
        release_charts(&self->charts);
    weft_vec4 value = clear_value(values->narrow, weft_format_type(target->view.format));
    uint8_t stencil = (uint8_t)values->narrow.u[1];
    weft_status status =
        name.role == ROLE_DSV
            ? weft_clear_depth_stencil(view, &values->narrow.f[0],
                                       values->count > 1 ? &stencil : NULL, &why->error)
        : values->type == SCALAR_U32 ? weft_clear_uint(view, values->narrow.u, &why->error)
                                     : weft_clear(view, &value, &why->error);
    weft_view_destroy(view);
    return !status;
}

bool copy_resource(runner *self, resource_ref from, resource_ref to, diagnostic *why) {
    script_resource *source, *destination;
    return find_resource(self, from, &source, why) && find_resource(self, to, &destination, why) &&
           !weft_texture_copy(destination->texture, source->texture, &why->error);
}
