/* Every option of every command, and their parser. */
#ifndef WEFT_CLI_OPTIONS_H
#define WEFT_CLI_OPTIONS_H

#include "job/job.h"
#include "report.h"

/* id, name, letter, the value's name in help, reader in option_values.c, field of `options`, help
 */
// clang-format off
#define CLI_OPTIONS(X) \
    X(BIND, "bind", 'b', "SLOT=VALUE", list, bindings, "bind a texture, sampler, constant, input or UAV") \
    X(OUTPUT, "output", 'o', "FILE", list, outputs, "where to write; - is stdout") \
    X(TYPE, "type", 0, "NAME", file_type, type, "png (default), exr, dds or npy, for an output with no extension") \
    X(SIZE, "size", 0, "WxH", size, size, "the target's size (default: t0's, else 256x256)") \
    X(FORMAT, "format", 0, "NAME", format, format, "the target's DXGI format (default: 8-bit for PNG, else 32-bit)") \
    X(SAMPLES, "samples", 0, "N", count, samples, "samples in each pixel of the target: 1, 2, 4, 8 or 16") \
    X(PROBE, "probe", 0, "X,Y", list, probes, "print that pixel's outputs") \
    X(VS, "vs", 0, "SHADER", text, shaders[WEFT_STAGE_VERTEX], "a vertex shader") \
    X(HS, "hs", 0, "SHADER", text, shaders[WEFT_STAGE_HULL], "a hull shader") \
    X(DS, "ds", 0, "SHADER", text, shaders[WEFT_STAGE_DOMAIN], "a domain shader") \
    X(GS, "gs", 0, "SHADER", text, shaders[WEFT_STAGE_GEOMETRY], "a geometry shader") \
    X(VERTICES, "vertices", 0, "FILE|N", text, vertices, "an OBJ, glTF, CSV or table, or how many (default: a full-screen quad)") \
    X(TOPOLOGY, "topology", 0, "NAME", topology, topology, "triangle_list (default), triangle_strip, point_list, patch_list_4...") \
    X(BAKE, "bake", 0, NULL, flag, bake.is_on, "draw the mesh at its texture coordinates; --vs is then optional") \
    X(BAKE_UV, "bake-uv", 0, "NAME", text, bake.uv, "the attribute that has those (default: TEXCOORD0)") \
    X(PAD, "pad", 0, "N", index, bake.padding, "grow the baked charts by N texels, to hide seams") \
    X(DEPTH, "depth", 0, "FILE", text, depth, "also save the depth buffer") \
    X(TEMPLATE, "template", 0, NULL, flag, is_template, "print a script with every binding at its default") \
    X(LINK, "link", 0, "MODE", link, link, "register (default) or semantic: how stages of models 4 and 5 link") \
    X(CAPTURE, "capture", 0, "FILE", text, capture, "write the vertices that reach the rasterizer, as a table") \
    X(STREAM, "stream", 0, "N", index, stream, "the geometry shader's stream to draw and capture (default: 0)") \
    X(STATISTICS, "statistics", 0, NULL, flag, statistics, "print what each stage of the draw counted") \
    X(STATE, "state", 0, "LINE", state, state, "set render state as a script does, such as 'alpha test greater 0.5'") \
    X(GROUPS, "groups", 0, "X,Y,Z", groups, groups, "a compute shader's thread groups (default: enough for --size)") \
    X(PROFILE, "profile", 0, "NAME", text, profile, "compile HLSL for this profile (default: by entry point and compiler)") \
    X(ENTRY, "entry", 0, "NAME", text, entry, "the HLSL entry point, unless FILE#NAME gives it (default: main)") \
    X(DEFINE, "define", 'D', "NAME[=VALUE]", define, defines, "define a macro") \
    X(INCLUDE_DIR, "include-dir", 'I', "FOLDER", folder, include_folders, "also look there for #include") \
    X(COMPILER_ARG, "compiler-arg", 'X', "WORD", list, compiler_arguments, "pass this on to the HLSL compiler") \
    X(FRAMES, "frames", 0, "N", count, frames, "frames to time after the first (default: 10)") \
    X(PIXEL, "pixel", 0, "X,Y", point, pixel, "the pixel to trace") \
    X(VERTEX, "vertex", 0, "N", index, vertex, "the vertex to trace") \
    X(PRIMITIVE, "primitive", 0, "ID,N", primitive, primitive, "the primitive to trace, and its instance, point or 'constants'") \
    X(THREAD, "thread", 0, "X,Y,Z", thread, thread, "the thread to trace, by SV_DispatchThreadID") \
    X(INVOCATION, "invocation", 0, "N", index, invocation, "which of a pixel's invocations, if it has several (default: 0)") \
    X(FETCHES, "fetches", 0, NULL, flag, fetches, "show only the steps that fetch") \
    X(LINES, "lines", 0, "A-B", range, lines, "show only the steps at these lines; also A and A-") \
    X(STEPS, "steps", 0, "A-B", range, steps, "show only the steps with these numbers") \
    X(HTML, "html", 0, "FILE", text, html, "also write the trace as a self-contained page") \
    X(TOLERANCE, "tolerance", 0, "T", real, tolerance, "the largest difference that counts as equal (default: 0)") \
    X(IGNORE, "ignore", 0, "NAME[.xyzw]", list, ignored, "leave an output, its channels, a UAV or 'discard' out of the verdict") \
    X(SEED, "seed", 0, "N", number, seed, "seeds the first round's random values (default: 0)") \
    X(ROUNDS, "rounds", 0, "N", count, rounds, "rounds to run, each with the next seed (default: 32)") \
    X(JSON, "json", 0, NULL, flag, json, "print JSON") \
    X(PEDANTIC, "pedantic", 0, NULL, flag, pedantic, "also warn where Microsoft's pages forbid what its compiler emits") \
    X(SHADER_MODEL, "shader-model", 0, "N", count, shader_model, "compile HLSL sections for model 3 to 6 (default: 4; with only DXC, 6)") \
    X(JUNIT, "junit", 0, "FILE", text, junit, "also write the results as JUnit XML") \
    X(THREADS, "threads", 0, "N", count, context.threads, "worker threads (default: WEFT_THREADS, else the usable cores)") \
    X(ISA, "isa", 0, "NAME", isa, context.isa, "portable, avx2, avx512 or neon (default: WEFT_ISA, else the best)") \
    X(NO_JIT, "no-jit", 0, NULL, flag, context.no_jit, "interpret, as does WEFT_JIT=0") \
    X(STEP_BUDGET, "step-budget", 0, "N", steps, context.step_budget, "steps an invocation may take in one run of a loop (default: 20M)") \
    X(MEMORY_LIMIT, "memory-limit", 0, "BYTES", bytes, context.memory_limit, "the most memory to hold at once (default: 16G)") \
    X(STRICT, "strict", 0, NULL, flag, strict, "make a warning an error") \
    X(HELP, "help", 'h', NULL, flag, help, "show this help")
// clang-format on

#define OPTION_ID(id, ...) OPTION_##id,
typedef enum option_id { CLI_OPTIONS(OPTION_ID) OPTION_COUNT } option_id;
#undef OPTION_ID

/* Sets of options are bit masks. */
#define OPTION(id) ((uint64_t)1 << OPTION_##id)
#define COMMON_OPTIONS (OPTION(STRICT) | OPTION(HELP))
#define IMAGE_OPTIONS (OPTION(OUTPUT) | OPTION(TYPE))
#define COMPILER_OPTIONS (OPTION(DEFINE) | OPTION(INCLUDE_DIR) | OPTION(COMPILER_ARG))
#define HLSL_OPTIONS (OPTION(PROFILE) | OPTION(ENTRY) | COMPILER_OPTIONS)
#define CONTEXT_OPTIONS \
    (OPTION(THREADS) | OPTION(ISA) | OPTION(NO_JIT) | OPTION(STEP_BUDGET) | OPTION(MEMORY_LIMIT))
#define FILTER_OPTIONS (OPTION(FETCHES) | OPTION(LINES) | OPTION(STEPS))
#define INVOCATION_OPTIONS (OPTION(PIXEL) | OPTION(VERTEX) | OPTION(PRIMITIVE) | OPTION(THREAD))
#define BAKE_OPTIONS (OPTION(BAKE) | OPTION(BAKE_UV) | OPTION(PAD))
#define DRAW_OPTIONS                                                                           \
    (OPTION(VS) | OPTION(HS) | OPTION(DS) | OPTION(GS) | OPTION(VERTICES) | OPTION(TOPOLOGY) | \
     OPTION(SAMPLES) | OPTION(LINK) | OPTION(STATE) | BAKE_OPTIONS | OPTION(DEPTH))
#define JOB_OPTIONS                                                                 \
    (OPTION(BIND) | IMAGE_OPTIONS | OPTION(SIZE) | OPTION(FORMAT) | OPTION(PROBE) | \
     OPTION(GROUPS) | DRAW_OPTIONS | HLSL_OPTIONS | CONTEXT_OPTIONS)

typedef struct text_list {
    const char **items;
    size_t count;
} text_list;

typedef struct given_option {
    option_id id;
    const char *value; /* NULL for a flag */
} given_option;

/* Starts zeroed, and an option that was not given stays so. Strings are borrowed from argv. */
typedef struct options {
    uint64_t given;
    given_option *in_order; /* as they were typed */
    size_t count;
    text_list files; /* the arguments that are not options */
    text_list bindings, outputs, probes;
    uint32_t size[2], groups[3];
    uint32_t pixel[2], vertex, primitive[2], thread[3], invocation;
    uint32_t lines[2], steps[2]; /* first and last; a last of 0 is no limit */
    weft_format format;
    weft_file_type type;
    uint32_t samples, frames, rounds, shader_model;
    const char *shaders[STAGE_COUNT], *vertices;
    weft_topology topology;
    bake_desc bake;
    const char *depth;
    bool is_template;
    weft_link_mode link;
    render_state state;
    const char *profile, *entry;
    text_list defines, include_folders, compiler_arguments;
    const char *html, *junit;
    const char *capture;
    uint32_t stream;
    bool statistics;
    double tolerance;
    text_list ignored;
    uint64_t seed;
    bool json, fetches, pedantic, strict, help;
    weft_context_desc context;
} options;

/* Parses the arguments after the command's name. Call options_release whatever the result. */
bool options_parse(options *parsed, uint64_t accepted, size_t count, const char *const *arguments,
                   diagnostic *why);

/* Takes what was not given from WEFT_THREADS, WEFT_ISA and WEFT_JIT. */
bool options_read_environment(options *parsed, diagnostic *why);

/* For a command that writes one file: its -o, or "-" if there is none. */
bool options_single_output(const options *parsed, const char **path, diagnostic *why);

/* Refuses to mix two things on stdout. `results` names what the command itself prints there, and
 * is NULL if that is nothing. */
bool options_check_stdout(const options *parsed, const char *results, diagnostic *why);

/* Fails if any of those options was given, with its name and then `reason`. */
bool options_refuse(const options *parsed, uint64_t unwanted, const char *reason, diagnostic *why);

/* Without its dashes. */
const char *option_name(option_id id);

/* "-b", or "--size" for one that has no letter. */
short_string option_spelling(option_id id);

void options_release(options *parsed);

/* A line of help for each. `own_help` is as command.option_help. */
void options_print(uint64_t accepted, const char *const *own_help);

#endif
