#include "same_bits/digest.h"

#include <fenv.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/float_math.h"

enum { MAX_TEXT = 4096, MAX_ROW = 256 };

int callers_rounding = FE_TONEAREST;

void begin_call(void) {
    fesetround(callers_rounding);
}

void end_call(const char *text, weft_status status, const weft_error *error) {
    fesetround(FE_TONEAREST);
    if (status == WEFT_OK)
        return;
    fprintf(stderr, "%s: %s\n%s\n", text, error->message, error->excerpt);
    exit(2);
}

void begin_case(digest *d, const char *format, ...) {
    if (!d->is_verbose)
        return;
    char name[MAX_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    printf("%016llx before %s\n", (unsigned long long)d->hash, name);
}

void add_words(digest *d, const uint32_t *words, size_t count, weft_type type) {
    for (size_t i = 0; i < count; i++) {
        bool is_nan = type == WEFT_TYPE_FLOAT && (words[i] & FLOAT_MAGNITUDE) > FLOAT_EXPONENT;
        d->hash = (d->hash + 1 + (is_nan ? UINT32_MAX : words[i])) * UINT64_C(0x9e3779b97f4a7c15);
        d->hash ^= d->hash >> 29;
    }
    d->words += count;
}

bool add_bytes(void *d, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        add_words(d, &(uint32_t){((const uint8_t *)data)[i]}, 1, WEFT_TYPE_UINT);
    return true;
}

bool try_image(digest *d, weft_texture_desc desc, image *made) {
    *made = (image){0};
    if (weft_texture_create(d->context, &desc, &made->texture, NULL) == WEFT_OK &&
        weft_view_create(made->texture, NULL, &made->view, NULL) == WEFT_OK)
        return true;
    destroy_image(*made);
    return false;
}

image make_image(digest *d, weft_texture_desc desc) {
    image made;
    REQUIRE(weft_texture_create(d->context, &desc, &made.texture, &error));
    REQUIRE(weft_view_create(made.texture, NULL, &made.view, &error));
    return made;
}

void destroy_image(image made) {
    weft_view_destroy(made.view);
    weft_texture_destroy(made.texture);
}

void fill_image(digest *d, image filled) {
    const weft_texture_desc *desc = weft_texture_describe(filled.texture);
    bool has_floats = strstr(weft_format_name(desc->format), "32_FLOAT");
    for (uint32_t plane = 0; plane < desc->slices * desc->samples; plane++)
        for (uint32_t mip = 0; mip < desc->mips; mip++) {
            weft_surface surface;
            REQUIRE(weft_texture_surface(filled.texture, mip, plane, &surface, &error));
            size_t size = surface.depth_pitch * surface.depth;
            for (size_t at = 0; at < size; at += 4) {
                uint32_t word = has_floats ? random_awkward_bits(d->random) : random_u32(d->random);
                memcpy((uint8_t *)surface.data + at, &word, MIN(4, size - at));
            }
        }
    weft_texture_changed(filled.texture);
}

static void add_row(digest *d, const weft_fetch_desc *load, uint32_t width, uint32_t y,
                    uint32_t level) {
    uint32_t xs[MAX_ROW], ys[MAX_ROW], levels[MAX_ROW], texels[4][MAX_ROW];
    for (uint32_t x = 0; x < width; x++) {
        xs[x] = x;
        ys[x] = y;
        levels[x] = level;
    }
    weft_fetch_arrays arrays = {.count = width,
                                .address = {xs, ys, NULL, levels},
                                .scalar = levels,
                                .result = {texels[0], texels[1], texels[2], texels[3]}};
    REQUIRE(weft_fetch_batch(load, &arrays, &error));
    for (int c = 0; c < 4; c++)
        add_words(d, texels[c], width, weft_format_type(weft_view_describe(load->view)->format));
}

void add_image(digest *d, image read) {
    const weft_texture_desc *desc = weft_texture_describe(read.texture);
    weft_fetch_desc load = {desc->samples > 1 ? WEFT_FETCH_LD2DMS : WEFT_FETCH_LD, read.view};
    for (uint32_t level = 0; level < desc->mips * desc->samples; level++) {
        uint32_t mip = level % desc->mips;
        for (uint32_t y = 0; y < MAX(desc->height >> mip, 1); y++)
            add_row(d, &load, MAX(desc->width >> mip, 1), y, level);
    }
}

weft_format next_format(weft_format format) {
    weft_format_desc desc;
    for (int next = (int)format + 1; next <= WEFT_FORMAT_ATI2; next++)
        if (weft_format_describe((weft_format)next, &desc, NULL) == WEFT_OK && !desc.is_video)
            return (weft_format)next;
    return WEFT_FORMAT_UNKNOWN;
}

typedef struct text {
    char bytes[MAX_TEXT];
    size_t size;
} text;

static bool append(void *user, const void *data, size_t size) {
    text *to = user;
    if (size > MAX_TEXT - to->size)
        return false;
    memcpy(to->bytes + to->size, data, size);
    to->size += size;
    return true;
}

static weft_shader *load_shader(digest *d, const text *source) {
    weft_shader *shader;
    weft_shader_desc desc = {.data = source->bytes, .size = source->size};
    REQUIRE(weft_shader_load(d->context, &desc, &shader, &error));
    return shader;
}

program make_program(digest *d, const char *format, ...) {
    text listing, bytecode = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(listing.bytes, MAX_TEXT, format, arguments);
    va_end(arguments);
    listing.size = strlen(listing.bytes);
    begin_case(d, "%s", listing.bytes);

    weft_shader *assembled = load_shader(d, &listing);
    REQUIRE(weft_shader_save(assembled, WEFT_SHADER_BYTECODE, append, &bytecode, &error));
    weft_shader_destroy(assembled);
    add_bytes(d, bytecode.bytes, bytecode.size);

    program made = {load_shader(d, &bytecode)};
    REQUIRE(weft_shader_save(made.shader, WEFT_SHADER_LISTING, add_bytes, d, &error));
    REQUIRE(weft_bindings_create(d->context, &made.bindings, &error));
    return made;
}

void destroy_program(program made) {
    weft_bindings_destroy(made.bindings);
    weft_shader_destroy(made.shader);
}
