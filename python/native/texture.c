/* Making, reading and saving textures. */
#include "native.h"

#include "common/texels.h"

static PyObject *end_with_texture(call *self, bool ok, weft_texture *texture) {
    if (call_end(self, ok))
        return storage_new(texture);
    weft_texture_destroy(texture);
    return NULL;
}

NATIVE_FUNCTION(create_texture) {
    call self = {0};
    weft_texture_desc desc = {0};
    int shape, wraps;
    const char *format;
    Py_buffer texels;
    Py_ssize_t guard_bytes;
    if (!PyArg_ParseTuple(arguments, "O&(izIIIIII)y*pn", call_argument, &self, &shape, &format,
                          &desc.width, &desc.height, &desc.depth, &desc.slices, &desc.mips,
                          &desc.samples, &texels, &wraps, &guard_bytes))
        return NULL;
    desc.shape = (weft_shape)shape;
    weft_external_memory memory = {texels.buf, (size_t)texels.len,
                                   .guard_bytes = (size_t)guard_bytes};
    if (!wraps && memory.size) {
        desc.data = memory.data;
        desc.size = memory.size;
    }
    weft_texture *texture = NULL;
    weft_error *error = &self.why.error;
    call_begin(&self, INTERRUPT_AFTERWARDS);
    bool ok = parse_optional_format(format, &desc.format, &self.why) &&
              !(wraps ? weft_texture_wrap(self.host.context, &desc, &memory, &texture, error)
                      : weft_texture_create(self.host.context, &desc, &texture, error));
    PyObject *made = end_with_texture(&self, ok, texture);
    if (made && wraps)
        ((storage *)made)->wrapped = texels;
    else
        PyBuffer_Release(&texels);
    return made;
}

NATIVE_FUNCTION(load_texture) {
    call self = {0};
    const char *path, *layer;
    uint32_t samples;
    if (!PyArg_ParseTuple(arguments, "O&yzI", call_argument, &self, &path, &layer, &samples))
        return NULL;
    weft_texture *texture = NULL;
    call_begin(&self, INTERRUPT_AFTERWARDS);
    bool ok = load_texture(&self.host, path, layer, &texture, &self.why) &&
              (!samples || !weft_texture_slices_to_samples(texture, samples, &self.why.error) ||
               fail_in(&self.why, path));
    return end_with_texture(&self, ok, texture);
}

/* The library allows a view in `format` only where the texels mean something in it. */
static bool copy_as(weft_context *context, weft_texture *source, weft_format format,
                    weft_texture **copy, diagnostic *why) {
    weft_error *error = &why->error;
    weft_texture_desc desc = *weft_texture_describe(source);
    weft_view *view = NULL;
    if (format && format != desc.format && format_desc_of(desc.format).is_video)
        return fail(why, "to pick a plane of video, bind (texture, \"format=%s\")",
                    weft_format_name(format));
    desc.size = 0;
    desc.format = format ? format : desc.format;
    bool ok = !weft_view_create(source, &(weft_view_desc){.format = format}, &view, error) &&
              !weft_texture_create(context, &desc, copy, error) &&
              !weft_texture_copy(*copy, source, error);
    weft_view_destroy(view);
    return ok;
}

NATIVE_FUNCTION(derive_texture) {
    call self = {0};
    storage *source;
    const char *how, *format_name;
    if (!PyArg_ParseTuple(arguments, "O&O&sz", call_argument, &self, storage_argument, &source,
                          &how, &format_name))
        return NULL;
    weft_format format = WEFT_FORMAT_UNKNOWN;
    weft_texture *made = NULL;
    call_begin(&self, INTERRUPT_AFTERWARDS);
    bool ok = parse_optional_format(format_name, &format, &self.why);
    if (ok && strcmp(how, "mips") == 0)
        ok = !weft_texture_generate_mips(source->texture, format, &made, &self.why.error);
    else if (ok && strcmp(how, "resolve") == 0)
        ok = resolve_texture(self.host.context, source->texture, &made, &self.why);
    else if (ok)
        ok = copy_as(self.host.context, source->texture, format, &made, &self.why);
    return end_with_texture(&self, ok, made);
}

NATIVE_FUNCTION(read_texture) {
    call self = {0};
    storage *source;
    weft_region region = {0};
    Py_buffer texels;
    if (!PyArg_ParseTuple(arguments, "O&O&Iw*", call_argument, &self, storage_argument, &source,
                          &region.mip, &texels))
        return NULL;
    const weft_texture_desc *desc = weft_texture_describe(source->texture);
    uint32_t planes = desc->slices * desc->samples;
    size_t each = (size_t)texels.len / sizeof(weft_vec4) / planes;
    bool ok = storage_view(source, &self) != NULL;
    if (ok) {
        call_begin(&self, INTERRUPT_AFTERWARDS);
        for (; ok && region.plane < planes; region.plane++)
            ok = !weft_view_read(source->view, &region,
                                 (weft_vec4 *)texels.buf + region.plane * each, each,
                                 &self.why.error);
        ok = call_end(&self, ok);
    }
    PyBuffer_Release(&texels);
    return ok ? Py_NewRef(Py_None) : NULL;
}

NATIVE_FUNCTION(save_texture) {
    call self = {0};
    storage *source;
    const char *path;
    if (!PyArg_ParseTuple(arguments, "O&O&y", call_argument, &self, storage_argument, &source,
                          &path))
        return NULL;
    weft_file_type type = WEFT_FILE_DDS;
    bool is_buffer = weft_texture_describe(source->texture)->shape == WEFT_SHAPE_BUFFER;
    call_begin(&self, INTERRUPT_AFTERWARDS);
    bool ok = is_buffer || (*path_extension(path)
                                ? image_type_of(path, &type, &self.why)
                                : fail(&self.why, "expected .png, .exr, .dds or .npy at the end") ||
                                      fail_in(&self.why, path));
    ok = ok && save_texture(&self.host, source->texture, path, type, &self.why);
    return call_end(&self, ok) ? Py_NewRef(Py_None) : NULL;
}

NATIVE_FUNCTION(encode_png) {
    call self = {0};
    storage *source;
    if (!PyArg_ParseTuple(arguments, "O&O&", call_argument, &self, storage_argument, &source))
        return NULL;
    blob png = {0};
    call_begin(&self, INTERRUPT_AFTERWARDS);
    bool ok =
        !weft_texture_save(source->texture, WEFT_FILE_PNG, blob_append, &png, &self.why.error);
    PyObject *result =
        call_end(&self, ok) ? PyBytes_FromStringAndSize(png.data, (Py_ssize_t)png.size) : NULL;
    free(png.data);
    return result;
}
