#include "command.h"
#include "job/load.h"

static exit_status check(weft_context *context, const options *given, problem *why) {
    exit_status status = EXIT_OK;
    for (size_t i = 0; i < given->files.count; i++) {
        shader_request request = {given->files.items[i], given, .is_main = true};
        weft_shader *shader = NULL;
        size_t earlier_warnings = strict_warning_count();
        if (!load_shader(context, &request, &shader, why)) {
            report_error(why->place, &why->error);
            *why = (problem){0};
            status = EXIT_BAD_INPUT;
        } else if (strict_warning_count() == earlier_warnings) {
            print_untrusted(stdout, is_dash(request.path) ? "<stdin>" : request.path);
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
