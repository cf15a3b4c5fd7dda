/* Loading and saving: which codec a file goes to. */
#include "image/codecs.h"

#include "base/error.h"
#include "image/xnb.h"

static const struct {
    const char *magic;
    image_reader *read;
} signatures[] = {
    {"DDS ", weft_read_dds},
    {"\x89PNG", weft_read_png},
    {"\x76\x2f\x31\x01", weft_read_exr},
    {"\xff\xd8\xff", weft_read_jpeg},
    {"\xabKTX 11\xbb\r\n\x1a\n", weft_read_ktx},
    {"\xabKTX 20\xbb\r\n\x1a\n", weft_read_ktx},
    {XNB_MAGIC, weft_read_xnb},
    {"BM", weft_read_bmp},
    {"#?", weft_read_radiance},
    {NPY_MAGIC, weft_read_npy},
};

static weft_status refuse_unknown(const uint8_t *start, uint64_t size, weft_error *error) {
    static const struct {
        const char *magic, *what;
    } others[] = {
        {"version https://", "a Git LFS pointer; run `git lfs pull`"},
        {"GIF8", "GIF"},
        {"RIFF", "WebP or another RIFF file"},
        {"II*", "TIFF"},
        {"8BPS", "PSD"},
        {"DXBC", "a shader"},
        {"PK\3\4", "a ZIP archive, as .npz is"},
        {"\x1f\x8b", "gzipped"},
    };
    const char *what = size ? NULL : "empty";
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (memcmp(start, others[i].magic, strlen(others[i].magic)) == 0)
            what = others[i].what;
    return weft_fail_at(error, WEFT_ERROR_MALFORMED, 0,
                        "expected a DDS, KTX, PNG, EXR, HDR, JPEG, BMP, TGA or NumPy file%s%s",
                        what ? ", but this one is " : "", what ? what : "");
}

static weft_status read_input(file_input *input, weft_texture **texture, weft_error *error) {
    uint8_t start[TGA_HEADER_SIZE] = {0};
    WEFT_TRY(weft_input_read(input, start, MIN(input->size, sizeof start), "signature", error));
    input->at = 0;
    image_reader *read = weft_looks_like_tga(start) ? weft_read_tga : NULL;
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if (memcmp(start, signatures[i].magic, strlen(signatures[i].magic)) == 0)
            read = signatures[i].read;
    if (!read)
        return refuse_unknown(start, input->size, error);
    if (input->source->layer && read != weft_read_exr)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "only an EXR file has layers");
    return read(input, texture, error);
}

static weft_status read_source(weft_context *context, const weft_texture_source *source,
                               weft_texture_desc *inspected, weft_texture **texture,
                               weft_error *error) {
    *texture = NULL;
    WEFT_CHECK_RESERVED(source, "weft_texture_source", error);
    file_input input = {.context = context, .data = source->data, .size = source->size};
    weft_status status =
        source->path ? weft_input_open(context, source->path, &input, error) : WEFT_OK;
    input.source = source;
    input.inspected = inspected;
    if (status == WEFT_OK)
        status = read_input(&input, texture, error);
    weft_input_close(&input);
    if (status != WEFT_OK) {
        weft_texture_destroy(*texture);
        *texture = NULL;
    }
    return status;
}

weft_status weft_texture_open(weft_context *context, const weft_texture_source *source,
                              weft_texture **texture, weft_error *error) {
    return read_source(context, source, NULL, texture, error);
}

weft_status weft_texture_load(weft_context *context, const void *data, size_t size,
                              weft_texture **texture, weft_error *error) {
    return weft_texture_open(context, &(weft_texture_source){.data = data, .size = size}, texture,
                             error);
}

weft_status weft_texture_load_file(weft_context *context, const char *path, weft_texture **texture,
                                   weft_error *error) {
    return weft_texture_open(context, &(weft_texture_source){.path = path}, texture, error);
}

weft_status weft_texture_inspect(weft_context *context, const weft_texture_source *source,
                                 weft_texture_desc *desc, weft_error *error) {
    weft_texture *none;
    *desc = (weft_texture_desc){0};
    return read_source(context, source, desc, &none, error);
}

weft_status weft_texture_save(const weft_texture *texture, weft_file_type type,
                              weft_write_fn *write, void *user, weft_error *error) {
    static image_writer *const writers[] = {[WEFT_FILE_DDS] = weft_write_dds,
                                            [WEFT_FILE_PNG] = weft_write_png,
                                            [WEFT_FILE_EXR] = weft_write_exr,
                                            [WEFT_FILE_NPY] = weft_write_npy};
    if ((size_t)type >= COUNT_OF(writers))
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%u is not a file type", (unsigned)type);
    if (texture->desc.shape == WEFT_SHAPE_BUFFER)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "a buffer cannot be saved as an image");
    weft_finish_clear(texture);
    return writers[type](texture, &(file_output){write, user}, error);
}

weft_status weft_lay_out_file(const weft_texture_desc *desc, weft_texture *layout,
                              weft_error *error) {
    weft_status status = weft_texture_lay_out(desc, layout, error);
    if (status != WEFT_ERROR_ARGUMENT)
        return status;
    if (error)
        error->status = WEFT_ERROR_MALFORMED;
    return WEFT_ERROR_MALFORMED;
}

weft_status weft_lay_out_picture(const file_input *input, weft_format format, uint32_t width,
                                 uint32_t height, uint64_t least_bytes, weft_texture *layout,
                                 weft_error *error) {
    weft_texture_desc desc = {.format = format, .width = width, .height = height};
    WEFT_TRY(weft_texture_lay_out(&desc, layout, error));
    if (!width || !height)
        return weft_fail(error, WEFT_ERROR_MALFORMED, "the image has no texels");
    if (input->size < least_bytes)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, input->size,
                            "the file is truncated: expected at least %llu bytes for %ux%u texels",
                            (unsigned long long)least_bytes, width, height);
    return WEFT_OK;
}

weft_status weft_allocate_unless_inspecting(const file_input *input, const weft_texture *layout,
                                            weft_texture **texture, weft_error *error) {
    if (!input->inspected)
        return weft_texture_allocate(input->context, layout, texture, error);
    *input->inspected = layout->desc;
    return WEFT_OK;
}

weft_status weft_refuse_missing_library(const char *file_type, const char *library,
                                        weft_error *error) {
    return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                     "%s files are not supported: Weft was built without %s", file_type, library);
}
