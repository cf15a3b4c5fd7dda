/* Running a .shader_test script, as docs/scripts.md gives it. */
#ifndef WEFT_TOOLKIT_SCRIPT_SCRIPT_H
#define WEFT_TOOLKIT_SCRIPT_SCRIPT_H

#include "hlsl/hlsl.h"
#include "job/render_state.h"

/* BROKEN is a script that could not be read to its end. */
typedef enum outcome { PASSED, FAILED, SKIPPED, BROKEN, OUTCOME_COUNT } outcome;

typedef struct probe_report {
    uint32_t line;
    text_span command;   /* that line's text */
    outcome outcome;     /* not BROKEN */
    const char *message; /* why it did not pass */
} probe_report;

typedef struct script_desc {
    /* The file. With `text` it is not read, but names the script and is where its paths start. */
    const char *path;
    text_span text;        /* the file's bytes, if `start` is not NULL */
    uint32_t shader_model; /* for HLSL: 3 to 6; 0 means 4, or 6 if there is only DXC */
    weft_link_mode link;
    compiler_options options;
    hlsl_compilers *compilers; /* to keep those found between scripts; may be NULL */
    void *user;
    void (*on_probe)(void *user, const probe_report *report); /* told of each, in order */
    /* Told why a draw or dispatch failed, before its probes do. May be NULL. */
    void (*on_draw_error)(void *user, const diagnostic *why);
    void (*on_save)(void *user, const char *path); /* told of each file written; may be NULL */
} script_desc;

/* False if the script is empty or malformed, or something that it needs is missing. */
bool run_script(const toolkit_host *host, const script_desc *desc, diagnostic *why);

/* As run_script checks script_desc.shader_model. */
bool check_shader_model(const toolkit_host *host, uint32_t number, diagnostic *why);

/* Applies one line of [test] that sets render state, such as "fog exp 0.5". */
bool parse_render_state(text_span text, render_state *state, diagnostic *why);

/* Whether the text parses as a script, and is not empty. */
bool is_script(text_span text);

#endif
