/* Which reader a file goes to. */
#include "image/xnb.h"
#include "shader/container/container.h"

typedef struct container_format {
    const char *name;
    format_reader *read;
    const char *magic; /* a binary format has one of these two */
    bool (*recognise)(byte_reader file);
} container_format;

static const container_format binary_formats[] = {
    {"Direct3D 9 effect", weft_read_fx2, NULL, weft_is_fx2},
    {"XNA effect", weft_read_xna_effect, "\xcf\x0b\xf0\xbc"},
    {"Direct3D 10 or 11 effect", weft_read_fx4, NULL, weft_is_fx4},
    {"XNB file", weft_read_xnb_shaders, XNB_MAGIC},
    {"MonoGame effect", weft_read_mgfx, "MGFX"},
    {"bgfx shader", weft_read_bgfx, NULL, weft_is_bgfx},
    {"Source shader file", weft_read_vcs, NULL, weft_is_vcs},
};

static const container_format text_formats[] = {
    {"Unity shader", weft_read_unity_subprograms},
    {"Unity shader", weft_read_unity_disassembly},
    {"C header", weft_read_c_header},
    {"effect listing", weft_read_effect_listing},
};

static const container_format *find_binary_format(byte_reader file) {
    for (size_t i = 0; i < COUNT_OF(binary_formats); i++) {
        const char *magic = binary_formats[i].magic;
        if (magic ? file.size >= strlen(magic) && memcmp(file.data, magic, strlen(magic)) == 0
                  : binary_formats[i].recognise(file))
            return &binary_formats[i];
    }
    return NULL;
}

bool weft_is_embedded_file(byte_reader file) {
    return find_binary_format(file) || weft_is_stage_bytecode(file);
}

weft_status weft_read_embedded_file(container_reader *r, byte_reader file) {
    const container_format *format = find_binary_format(file);
    return format ? format->read(r, file) : weft_add_bytecode(r, file, "", NULL);
}

static weft_status try_format(container_reader *r, const container_format *format,
                              byte_reader file) {
    WEFT_TRY(format->read(r, file));
    if (r->container->entries.count)
        r->container->info.format = format->name;
    return WEFT_OK;
}

static weft_status read_text(container_reader *r, byte_reader file) {
    for (size_t i = 0; i < COUNT_OF(text_formats) && !r->container->entries.count; i++)
        WEFT_TRY(try_format(r, &text_formats[i], file));
    return WEFT_OK;
}

weft_status weft_read_container(container_reader *r, byte_reader file) {
    static const container_format unknown = {"file of an unknown kind", weft_scan_for_shaders};
    bool is_text = !memchr(file.data, 0, file.size);
    const container_format *format = is_text ? NULL : find_binary_format(file);
    if (format) {
        WEFT_TRY(try_format(r, format, file));
        if (!r->container->entries.count)
            return weft_fail(r->error, WEFT_ERROR_UNSUPPORTED, "this %s holds no Direct3D shader",
                             format->name);
    } else if (is_text) {
        WEFT_TRY(read_text(r, file));
    } else if (!weft_is_shader(file.data, file.size)) {
        WEFT_TRY(try_format(r, &unknown, file));
    }
    if (r->container->entries.count || weft_is_shader(file.data, file.size))
        return WEFT_OK;
    return weft_refuse_foreign_file(file, is_text, r->error);
}
