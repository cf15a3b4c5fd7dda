#include "command.h"
#include "descriptors.h"

static exit_status check(const toolkit_host *host, const options *given, diagnostic *why) {
    exit_status status = EXIT_OK;
    for (size_t i = 0; i < given->files.count; i++) {
        shader_source source = source_of_argument(given, i);
        weft_shader *shader = NULL;
        size_t earlier_warnings = strict_warning_count();
        if (!load_shader(host, &source, &shader, why)) {
            report_error(why);
            *why = (diagnostic){0};
            status = EXIT_BAD_INPUT;
        } else if (strict_warning_count() == earlier_warnings) {
            print_untrusted(stdout, is_dash(source.path) ? "<stdin>" : source.path);
            printf(": valid %s\n", weft_shader_describe(shader)->profile);
        }
        weft_shader_destroy(shader);
    }
    return status;
}

const command check_command = {
    .name = "check",
    .usage = "SHADER... [OPTION]...",
    .summary = "Parse and validate shaders",
    .example = "weft check shader.asm --pedantic",
    .min_files = 1,
    .max_files = SIZE_MAX,
    .accepted = OPTION(PEDANTIC) | HLSL_OPTIONS | OPTION(MEMORY_LIMIT),
    .run = check,
};
