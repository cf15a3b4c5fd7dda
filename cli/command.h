/* The commands. Each is defined in a file of its own and listed in command.c. */
#ifndef WEFT_CLI_COMMAND_H
#define WEFT_CLI_COMMAND_H

#include "options.h"

typedef enum exit_status {
    EXIT_OK = 0,
    EXIT_MISMATCH = 1, /* a test or comparison failed */
    EXIT_BAD_INPUT = 2 /* the caller prints the error, if it has a message */
} exit_status;

typedef struct command {
    const char *name;
    const char *usage;              /* what follows the name, such as "SHADER [OPTION]..." */
    const char *summary;            /* one line, in the list of commands */
    const char *details;            /* whole lines, in its own help; may be NULL */
    const char *const *option_help; /* by option_id, where it differs here; may be NULL */
    const char *example;            /* a whole command line */
    size_t min_files, max_files;
    uint64_t accepted, required; /* sets of options; COMMON_OPTIONS are always accepted */
    /* May change the options before the context is made from them; may be NULL. */
    bool (*configure)(options *given, diagnostic *why);
    /* The host's context has the settings of the options. */
    exit_status (*run)(const toolkit_host *host, const options *given, diagnostic *why);
} command;

extern const command run_command, bench_command, test_command, check_command, asm_command,
    dis_command, info_command, convert_command, explain_command, diff_command, dump_command,
    extract_command;

/* The whole program; `arguments` start after its name. */
exit_status run_program(size_t count, const char *const *arguments);

#endif
