#include "command.h"
#include "files.h"

static exit_status convert(weft_context *context, const options *given, problem *why) {
    weft_texture *texture = NULL;
    weft_file_type type;
    const char *path;
    bool ok = options_single_output(given, &path, why) &&
              options_image_type(given, path, &type, why) &&
              load_texture(context, given->files.items[0], &texture, why) &&
              options_plan_image(given, path, weft_texture_describe(texture)->format, why) &&
              save_texture(texture, path, type, why);
    weft_texture_destroy(texture);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command convert_command = {
    .name = "convert",
    .usage = "TEXTURE -o FILE [OPTION]...",
    .summary = "Write a texture as another type of file",
    .details =
        "Reads DDS, PNG, EXR, JPEG and TGA. Writes .dds, or the first image as .png or .exr.\n"
        "Texels are written as stored: sRGB stays encoded.\n",
    .example = "weft convert albedo.dds -o albedo.png",
    .min_files = 1,
    .max_files = 1,
    .accepted = IMAGE_OPTIONS | OPTION(MEMORY_LIMIT),
    .required = OPTION(OUTPUT),
    .run = convert,
};
