#include "command.h"
#include "descriptors.h"

static bool report(diagnostic *why) {
    report_error(why);
    *why = (diagnostic){0};
    return false;
}

static bool check_shader(const shader_file *file, uint32_t entry, diagnostic *why) {
    weft_shader *shader = NULL;
    size_t earlier_warnings = strict_warning_count();
    if (!shader_file_load(file, entry, &shader, why))
        return report(why);
    if (strict_warning_count() == earlier_warnings) {
        const char *path = file->container ? file->path : file->source->path;
        print_untrusted(stdout, is_dash(path) ? "<stdin>" : path);
        if (file->container)
            printf("#%" PRIu32, entry);
        printf(": valid %s\n", weft_shader_describe(shader)->profile);
    }
    weft_shader_destroy(shader);
    return true;
}

static exit_status check(const toolkit_host *host, const options *given, diagnostic *why) {
    bool ok = true;
    for (size_t i = 0; i < given->files.count; i++) {
        shader_source source = source_of_argument(given, i);
        source.refuses_faults = true;
        shader_file file;
        if (!shader_file_open(&file, host, &source, why))
            ok = report(why);
        else if (!file.container)
            ok &= check_shader(&file, 0, why);
        else
            for (uint32_t entry = 0; next_selected(&file.selected, &entry); entry++)
                ok &= check_shader(&file, entry, why);
        shader_file_close(&file);
    }
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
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
