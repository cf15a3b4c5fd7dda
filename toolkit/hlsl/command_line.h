/* The arguments that each compiler takes. */
#ifndef WEFT_TOOLKIT_HLSL_COMMAND_LINE_H
#define WEFT_TOOLKIT_HLSL_COMMAND_LINE_H

#include "hlsl/hlsl.h"

/* Starts zeroed but for `compiler` and `folder`. */
typedef struct command_line {
    hlsl_compiler compiler;
    const char *folder; /* where it runs */
    char **words;       /* the compiler's name first, and NULL after the last */
    size_t count;
    bool is_incomplete; /* memory ran out */
} command_line;

/* Everything that compiles `input` into `product`, which is NULL for the library. */
void command_line_build(command_line *line, const hlsl_source *source, const char *profile,
                        const char *input, const char *product);
void command_line_release(command_line *line);

/* The word that names the input. */
static inline const char *command_line_input(const command_line *line) {
    return line->words[line->count - 1];
}

#endif
