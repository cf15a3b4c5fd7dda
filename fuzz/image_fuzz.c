/* The image files that Weft decodes itself. The others are decoded by libraries that have fuzzers
 * of their own. */
#include "fuzz.h"
#include "shader/forms.h"

static bool save(const weft_texture *texture, byte_buffer *saved) {
    weft_error error = {0};
    return succeeded(weft_texture_save(texture, WEFT_FILE_DDS, collect, saved, &error), &error) &&
           !saved->failed;
}

/* What Weft writes, it reads as the same texture and writes the same again. */
static void check_round_trip(weft_context *context, const weft_texture *texture) {
    byte_buffer first = {context}, second = {context};
    weft_texture *again = NULL;
    if (save(texture, &first)) {
        weft_status status = weft_texture_load(context, first.data, first.size, &again, NULL);
        REQUIRE(status == WEFT_OK || status == WEFT_ERROR_MEMORY);
    }
    if (again && save(again, &second)) {
        const weft_texture_desc *a = weft_texture_describe(texture),
                                *b = weft_texture_describe(again);
        REQUIRE(a->width == b->width && a->height == b->height && a->depth == b->depth);
        REQUIRE(a->slices == b->slices && a->mips == b->mips && a->format == b->format);
        REQUIRE(first.size == second.size && memcmp(first.data, second.data, first.size) == 0);
    }
    weft_texture_destroy(again);
    weft_buffer_release(&first);
    weft_buffer_release(&second);
}

/* A view decodes the texels, and the far corner of the last mip is the likeliest to be missing. */
static void sample_far_corner(weft_texture *texture) {
    weft_error error = {0};
    weft_view *view;
    if (!succeeded(weft_view_create(texture, NULL, &view, &error), &error))
        return;
    weft_fetch_desc desc = {WEFT_FETCH_SAMPLE_L, view};
    const float far = 1e4f;
    weft_vec4 texel;
    weft_fetch_arrays arrays = {1, {&far, &far, &far, &far}, &far, .result = {&texel}};
    succeeded(weft_fetch_batch(&desc, &arrays, &error), &error);
    weft_view_destroy(view);
}

static void on_warning(void *user, const weft_error *warning) {
    (void)user;
    REQUIRE(warning->message[0]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 3 || !memcmp(data, "\x89PN", 3) || !memcmp(data, "v/1", 3) ||
        !memcmp(data, "\xff\xd8\xff", 3))
        return 0;
    weft_context *context = open_small_context(WEFT_ISA_BEST, true, 8);
    weft_error error = {0};
    weft_texture *texture;
    weft_texture_source source = {.data = data, .size = size, .warn = on_warning};
    if (succeeded(weft_texture_open(context, &source, &texture, &error), &error)) {
        check_round_trip(context, texture);
        sample_far_corner(texture);
        weft_texture_destroy(texture);
    }
    close_small_context(context);
    return 0;
}
