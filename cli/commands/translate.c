/* asm and dis, which are one job in two directions. */
#include "command.h"
#include "descriptors.h"
#include "job/omissions.h"

static exit_status translate(const toolkit_host *host, const options *given, weft_shader_form form,
                             diagnostic *why) {
    bool is_listing = form == WEFT_SHADER_LISTING;
    shader_source source = source_of_argument(given, 0);
    source.skip_validation = is_listing; /* An invalid shader is what one most wants to read. */
    weft_shader *shader = NULL;
    const char *path;
    output_file out;
    bool ok =
        options_single_output(given, &path, why) && load_shader(host, &source, &shader, why) &&
        warn_of_omissions(host, source.path, shader, form, why) &&
        output_open(host, &out, path, is_listing ? FILE_LISTING : FILE_BYTECODE, why) &&
        output_close(&out, !weft_shader_save(shader, form, output_write, &out, &why->error), why);
    weft_shader_destroy(shader);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

static exit_status assemble(const toolkit_host *host, const options *given, diagnostic *why) {
    return translate(host, given, WEFT_SHADER_BYTECODE, why);
}

static exit_status disassemble(const toolkit_host *host, const options *given, diagnostic *why) {
    return translate(host, given, WEFT_SHADER_LISTING, why);
}

const command asm_command = {
    .name = "asm",
    .usage = "LISTING -o FILE [OPTION]...",
    .summary = "Assemble a listing into bytecode",
    .details =
        "Models 4 and 5 give a DXBC container, and models 1 to 3 a Direct3D 9 token stream.\n",
    .example = "weft asm patched.asm -o patched.cso",
    .min_files = 1,
    .max_files = 1,
    .accepted = OPTION(OUTPUT) | HLSL_OPTIONS | OPTION(MEMORY_LIMIT),
    .required = OPTION(OUTPUT),
    .run = assemble,
};

const command dis_command = {
    .name = "dis",
    .usage = "SHADER [OPTION]...",
    .summary = "Print a shader as a listing",
    .details =
        "The listing is in fxc's style, and assembles to the same instructions, bit for bit.\n"
        "A warning names the chunks that it leaves out.\n",
    .example = "weft dis shader.cso -o shader.asm",
    .min_files = 1,
    .max_files = 1,
    .accepted = OPTION(OUTPUT) | HLSL_OPTIONS | OPTION(MEMORY_LIMIT),
    .run = disassemble,
};
