/* The type that owns a texture, and descriptions of textures and formats. */
#include "native.h"

#include "common/texels.h"

static PyObject *storage_type;

/* A job's views end with the call that was given this object, so nothing outlives the array. */
static void storage_release(PyObject *object) {
    storage *self = (storage *)object;
    weft_view_destroy(self->view);
    weft_texture_destroy(self->texture);
    PyBuffer_Release(&self->wrapped);
    PyObject_Free(self);
    Py_DECREF(storage_type);
}

static void *first_texel(const storage *self) {
    weft_surface surface = {0};
    weft_texture_surface(self->texture, 0, 0, &surface, NULL); /* Every texture has that one. */
    return surface.data;
}

static int storage_export(PyObject *object, Py_buffer *view, int flags) {
    const storage *self = (storage *)object;
    return PyBuffer_FillInfo(view, object, first_texel(self),
                             (Py_ssize_t)weft_texture_describe(self->texture)->size,
                             self->wrapped.readonly, flags);
}

bool add_storage_type(PyObject *module) {
    storage_type = add_buffer_type(module, "weft._native.Storage", sizeof(storage), storage_release,
                                   storage_export);
    return storage_type != NULL;
}

PyObject *storage_new(weft_texture *texture) {
    storage *self = (storage *)PyType_GenericAlloc((PyTypeObject *)storage_type, 0);
    if (self)
        self->texture = texture;
    else
        weft_texture_destroy(texture);
    return (PyObject *)self;
}

const weft_view *storage_view(storage *self, call *caller) {
    if (!self->view && weft_view_create(self->texture, NULL, &self->view, &caller->why.error)) {
        call_begin(caller, INTERRUPT_AFTERWARDS);
        call_end(caller, false);
    }
    return self->view;
}

int storage_argument(PyObject *object, void *address) {
    if (object != Py_None && (PyObject *)Py_TYPE(object) != storage_type)
        return PyErr_BadArgument();
    storage *held = *(storage **)address = object == Py_None ? NULL : (storage *)object;
    /* The array may have been written since, and fetches may be reading a copy of it. */
    if (held && held->wrapped.obj)
        weft_texture_changed(held->texture);
    return 1;
}

/* Of 4:2:2 video, a view may take a pair of texels for one. */
static uint32_t viewed_width(weft_texture *texture) {
    const weft_texture_desc *desc = weft_texture_describe(texture);
    uint32_t extent[3] = {desc->width};
    weft_view *view = NULL;
    if (format_desc_of(desc->format).is_video && !weft_view_create(texture, NULL, &view, NULL))
        view_extent(texture, view, extent);
    weft_view_destroy(view);
    return extent[0];
}

NATIVE_FUNCTION(describe_texture) {
    storage *self;
    if (!PyArg_ParseTuple(arguments, "O!", storage_type, &self))
        return NULL;
    const weft_texture_desc *desc = weft_texture_describe(self->texture);
    return Py_BuildValue(
        "(izIIIIII)NnI", (int)desc->shape, desc->format ? weft_format_name(desc->format) : NULL,
        desc->width, desc->height, desc->depth, desc->slices, desc->mips, desc->samples,
        PyLong_FromVoidPtr(first_texel(self)), (Py_ssize_t)desc->size, viewed_width(self->texture));
}

/* The type of every channel, if they lie side by side as the elements of an array do. */
static weft_format_channel uniform_channel(const weft_format_desc *format) {
    weft_format_channel first = {0};
    if (format->is_encoded || format->is_typeless || format->stencil.type)
        return first;
    for (size_t c = 0; c < COUNT_OF(format->channels); c++) {
        weft_format_channel channel = format->channels[c];
        if (channel.type == WEFT_CHANNEL_SRGB)
            channel.type = WEFT_CHANNEL_UNORM;
        if (!first.type)
            first = channel;
        if (channel.type && (channel.type != first.type || channel.bits != first.bits ||
                             (channel.bits != 8 && channel.bits != 16 && channel.bits != 32)))
            return (weft_format_channel){0};
    }
    return first;
}

NATIVE_FUNCTION(describe_format) {
    call self = {0};
    const char *name;
    weft_format format = WEFT_FORMAT_UNKNOWN;
    if (!PyArg_ParseTuple(arguments, "O&s", call_argument, &self, &name))
        return NULL;
    call_begin(&self, INTERRUPT_AFTERWARDS);
    if (!call_end(&self, parse_optional_format(name, &format, &self.why)))
        return NULL;
    weft_format_desc desc = format_desc_of(format);
    weft_format_channel channel = uniform_channel(&desc);
    return Py_BuildValue("ssiIIII", desc.name, type_name(weft_format_type(desc.reads_as)),
                         (int)channel.type, channel.bits, desc.block_width, desc.block_height,
                         desc.chroma_reads_as ? 0 : desc.block_bytes);
}
