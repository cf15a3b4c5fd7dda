#include "command.h"
#include "outputs.h"

static exit_status convert(const toolkit_host *host, const options *given, diagnostic *why) {
    weft_texture *texture = NULL;
    weft_file_type type;
    const char *path;
    bool ok = options_single_output(given, &path, why) &&
              output_image_type(given, path, &type, why) &&
              load_texture(host, given->files.items[0], NULL, &texture, why) &&
              plan_image(host, given, path, weft_texture_describe(texture)->format, why) &&
              save_texture(host, texture, path, type, why);
    weft_texture_destroy(texture);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command convert_command = {
    .name = "convert",
    .usage = "TEXTURE -o FILE [OPTION]...",
    .summary = "Write a texture as another type of file",
    .details = "Reads DDS, KTX, PNG, EXR, HDR, JPEG, BMP, TGA and .npy.\n"
               "Writes .dds, or the first image as .png, .exr or .npy.\n"
               "Texels are written as stored: sRGB stays encoded.\n",
    .example = "weft convert albedo.dds -o albedo.png",
    .min_files = 1,
    .max_files = 1,
    .accepted = IMAGE_OPTIONS | OPTION(MEMORY_LIMIT),
    .required = OPTION(OUTPUT),
    .run = convert,
};
