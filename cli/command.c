#include "command.h"

#include <errno.h>

#include "common/nearest_name.h"
#include "overwrite.h"
#include "program.h"
#include "progress.h"

static const command *const commands[] = {
    &run_command,  &bench_command,   &explain_command, &diff_command,
    &test_command, &check_command,   &info_command,    &asm_command,
    &dis_command,  &convert_command, &dump_command,    &extract_command,
};

static const command *find_command(const char *name) {
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
    return NULL;
}

static void report_unknown_command(const char *name) {
    nearest_name nearest = {.word = span_of(name)};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        offer_name(&nearest, commands[i]->name);
    offer_name(&nearest, "help");
    offer_name(&nearest, "--version");
    diagnostic why;
    set_error(&why, "unknown command '%s'%s", name,
              nearest.name[0] ? did_you_mean(&nearest).text : "; `weft --help` lists them");
    report_error(&why);
}

static void print_overview(FILE *stream) {
    fputs("Usage: weft COMMAND [ARGUMENT]...\n"
          "Runs Direct3D shaders on the CPU.\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    fprintf(stream,
            "\nExample:\n  %s\n\n"
            "`weft COMMAND --help` tells more, and `weft --version` prints the version.\n"
            "Exit status: 0 success, 1 a test or comparison failed, 2 bad input or usage.\n",
            run_command.example);
}

static void print_help(const command *chosen) {
    printf("Usage: weft %s %s\n%s.\n\n", chosen->name, chosen->usage, chosen->summary);
    if (chosen->details)
        printf("%s\n", chosen->details);
    puts("Options:");
    options_print(chosen->accepted | COMMON_OPTIONS, chosen->option_help);
    printf("\nExample:\n  %s\n", chosen->example);
}

static bool check_usage(const command *chosen, const options *given, diagnostic *why) {
    if (given->files.count > chosen->max_files)
        return fail(why, "unexpected argument '%s'", given->files.items[chosen->max_files]);
    if (given->files.count < chosen->min_files)
        return fail(why, "a file is missing");
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if ((chosen->required & ~given->given) >> id & 1)
            return fail(why, "--%s is missing", option_name(id));
    return true;
}

static bool allow_output(void *user, const char *path, file_kind kind, diagnostic *why) {
    (void)user;
    bool is_binary = kind == FILE_TEXTURE || kind == FILE_BUFFER || kind == FILE_BYTECODE;
    if (is_binary && is_dash(path) && is_terminal(stdout))
        return fail(why, "not writing binary data to a terminal; redirect it, or name a file");
    return check_warnings(why) && check_overwrite(path, kind, why);
}

static short_string spell_setting(const char *name) {
    return strcmp(name, "bind") == 0 ? string_printf("-b") : string_printf("--%s", name);
}

static exit_status run_in_context(const command *chosen, options *given, diagnostic *why) {
    toolkit_host host = {.warn = report_warning,
                         .compiler_output = report_compiler_output,
                         .progress = is_terminal(stderr) ? progress_update : NULL,
                         .note_input = protect_input,
                         .allow_output = allow_output,
                         .track_temporary = track_temporary,
                         .spell_setting = spell_setting,
                         .dash_input = stdin,
                         .dash_output = stdout};
    if (!options_read_environment(given, why) ||
        (chosen->configure && !chosen->configure(given, why)) ||
        weft_context_create(&given->context, &host.context, &why->error))
        return EXIT_BAD_INPUT;
    if (given->strict)
        make_warnings_errors();
    exit_status status = chosen->run(&host, given, why);
    weft_context_destroy(host.context);
    forget_files();
    bool has_reason = status == EXIT_BAD_INPUT && why->error.message[0];
    return has_reason || check_warnings(why) ? status : EXIT_BAD_INPUT;
}

static exit_status run_chosen(const command *chosen, size_t count, const char *const *arguments) {
    options given = {0};
    diagnostic why = {0};
    exit_status status = EXIT_BAD_INPUT;
    if (!options_parse(&given, chosen->accepted | COMMON_OPTIONS, count, arguments, &why) ||
        (!given.help && !check_usage(chosen, &given, &why))) {
        report_error(&why);
        fprintf(stderr, "Usage: weft %s %s\n`weft %s --help` tells more.\n", chosen->name,
                chosen->usage, chosen->name);
    } else if (given.help) {
        print_help(chosen);
        status = EXIT_OK;
    } else {
        status = run_in_context(chosen, &given, &why);
        if (status == EXIT_BAD_INPUT && why.error.message[0])
            report_error(&why);
    }
    options_release(&given);
    return status;
}

static exit_status choose_and_run(size_t count, const char *const *arguments) {
    if (count == 0) {
        print_overview(stderr);
        return EXIT_BAD_INPUT;
    }
    const char *name = arguments[0];
    if (strcmp(name, "--version") == 0) {
        printf("weft %s\n", weft_version());
        return EXIT_OK;
    }
    bool wants_help = !strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help");
    if (wants_help && count == 1) {
        print_overview(stdout);
        return EXIT_OK;
    }
    name = arguments[wants_help];
    const command *chosen = find_command(name);
    if (!chosen) {
        report_unknown_command(name);
        return EXIT_BAD_INPUT;
    }
    if (!wants_help)
        return run_chosen(chosen, count - 1, arguments + 1);
    print_help(chosen);
    return EXIT_OK;
}

exit_status run_program(size_t count, const char *const *arguments) {
    exit_status status = choose_and_run(count, arguments);
    if ((fflush(stdout) == 0 && !ferror(stdout)) || status == EXIT_BAD_INPUT)
        return status;
    fprintf(stderr, "weft: error: cannot write to stdout: %s\n", strerror(errno));
    return EXIT_BAD_INPUT;
}
