/* What every part of Weft shares: errors, values and the context.
 *
 * Conventions of the whole API:
 * - A function that can fail returns a weft_status and takes a weft_error last, which may be NULL.
 * - A zeroed descriptor is useful. Its `reserved` members must stay zero: later releases turn
 *   them into fields whose zero means today's behaviour. Initialize with {0} or by field name.
 * - Enums gain values in later releases. Those named after DXGI or Direct3D 11 have their numbers.
 * - What came after release 1.0 is marked "Since". In a struct or an enum, a mark with a colon
 *   covers all the members below it.
 * - A pointer may be NULL only where its comment says so, and in a destroy function.
 * - Objects may be destroyed in any order, and from any thread. Each keeps alive what it was made
 *   from, and bindings their views. A handle must not be used during or after its destruction. */
#ifndef WEFT_CORE_H
#define WEFT_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <weft/limits.h>

/* Marks what the shared library exports. Windows needs no attribute, since the build lists the
 * marked functions for the linker; the same objects then serve the static library. */
#if defined(__GNUC__) && !defined(_WIN32)
#define WEFT_API __attribute__((visibility("default")))
#else
#define WEFT_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum weft_status {
    WEFT_OK = 0,
    WEFT_ERROR_ARGUMENT = 1,    /* the caller's descriptor or parameter is wrong */
    WEFT_ERROR_SYNTAX = 2,      /* text does not parse */
    WEFT_ERROR_MALFORMED = 3,   /* a binary file is truncated or is not what was expected */
    WEFT_ERROR_INVALID = 4,     /* a shader breaks a rule of Direct3D */
    WEFT_ERROR_UNSUPPORTED = 5, /* legal, but Weft does not do it; the message names what */
    WEFT_ERROR_LIMIT = 6,       /* beyond one of Weft's stated limits */
    WEFT_ERROR_MEMORY = 7,      /* the allocator failed, or the memory limit was reached */
    WEFT_ERROR_IO = 8,          /* reading or writing failed */
    WEFT_ERROR_BUDGET = 9,      /* a shader's loop outran weft_context_desc.step_budget */
    WEFT_ERROR_CANCELLED = 10,
    /* Since 1.1: */
    WEFT_ERROR_INTERNAL = 11 /* a bug in Weft, not in what it was given; please report it */
} weft_status;

/* D3D11_SHADER_VERSION_TYPE's numbers. */
typedef enum weft_stage {
    WEFT_STAGE_PIXEL = 0,
    WEFT_STAGE_VERTEX = 1,
    WEFT_STAGE_GEOMETRY = 2,
    WEFT_STAGE_HULL = 3,
    WEFT_STAGE_DOMAIN = 4,
    WEFT_STAGE_COMPUTE = 5
} weft_stage;

/* Why a call failed, and where. Untouched on success. */
typedef struct weft_error {
    weft_status status;
    uint32_t line, column;   /* place in text, from 1; 0 if unknown or not text */
    uint32_t excerpt_column; /* where `column` falls in `excerpt`, in bytes from 1 */
    uint64_t offset;         /* place in a binary file, in bytes, if has_offset */
    bool has_offset, has_stage;
    weft_stage stage;  /* of the shader that the place is in, if has_stage */
    char rule[16];     /* the broken rule's name in docs/, such as "S9"; may be empty */
    char message[320]; /* the cause, in UTF-8, without the place */
    char excerpt[160]; /* the line of text, or its part around the column */
    uint64_t reserved[8];
} weft_error;

/* One register or texel: four 32-bit components of whichever type the shader or format says. */
typedef union weft_vec4 {
    float f[4];
    uint32_t u[4];
    int32_t i[4];
} weft_vec4;

/* Receives output, a piece at a time. Returning false fails the call with WEFT_ERROR_IO. */
typedef bool weft_write_fn(void *user, const void *data, size_t size);

/* Every instruction set gives the same results; the choice only affects speed. */
typedef enum weft_isa {
    WEFT_ISA_BEST = 0,
    WEFT_ISA_PORTABLE = 1,
    WEFT_ISA_AVX2 = 2,
    WEFT_ISA_AVX512 = 3,
    WEFT_ISA_NEON = 4
} weft_isa;

/* What the compiler prints for a weft_compile_report. Since 1.1. */
typedef enum weft_dump {
    WEFT_DUMP_NONE = 0,
    WEFT_DUMP_IR = 1,    /* the optimized IR */
    WEFT_DUMP_STEPS = 2, /* what the interpreter runs */
    WEFT_DUMP_JIT = 3    /* the machine code, with its steps; empty if it is interpreted */
} weft_dump;

/* Weft allocates it, and later releases may add members. Its texts are for people, and may change
 * in any release. Since 1.1. */
typedef struct weft_compile_report {
    const struct weft_shader *shader;
    const char *why_interpreted; /* NULL if the JIT compiled it */
    const char *dump;            /* the kind that the context asks for, or "" */
} weft_compile_report;

/* Called by a job, on its calling thread, each time that it compiles a shader for a new state. The
 * report lasts until it returns. It may cancel, but must not start other work on the context. */
typedef void weft_compile_fn(void *user, const weft_compile_report *report);

typedef struct weft_context_desc {
    weft_isa isa;
    uint32_t threads; /* 0: one for each core that the process may use, within its CPU quota */
    bool no_jit;
    uint64_t memory_limit; /* bytes held at once by the context's objects; 0: 16 GiB */
    /* Scalar steps that one invocation may take in one run of a loop, inner loops included; 0: 20
     * million. It stops endless loops, and does not bound a job's time. */
    uint64_t step_budget;
    /* Both or neither; malloc and free by default. They are called from any thread. */
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *memory);
    void *allocator_user;
    /* Since 1.1: */
    weft_compile_fn *on_compile; /* may be NULL */
    void *on_compile_user;
    weft_dump dump;
    uint64_t reserved[5];
} weft_context_desc;

/* Owns the worker threads, the memory account and the choice of kernels. Any thread may use it.
 * Its jobs, which are draws, dispatches, invokes, clears and resolves, take turns.
 * A forked child may use and destroy it, and all that was made from it. */
typedef struct weft_context weft_context;

/* `desc` may be NULL. An instruction set that this CPU lacks is WEFT_ERROR_UNSUPPORTED. */
WEFT_API weft_status weft_context_create(const weft_context_desc *desc, weft_context **context,
                                         weft_error *error);
WEFT_API void weft_context_destroy(weft_context *context);

/* The settings in force, with the defaults filled in. */
WEFT_API const weft_context_desc *weft_context_describe(const weft_context *context);

/* Makes the draw, dispatch, invoke, clear or resolve in progress, if any, soon return
 * WEFT_ERROR_CANCELLED with its targets partly written. Safe from any thread or signal handler. */
WEFT_API void weft_context_cancel(weft_context *context);

/* "portable", "avx2", "avx512", "neon"; "best" for WEFT_ISA_BEST; NULL past the last. */
WEFT_API const char *weft_isa_name(weft_isa isa);
WEFT_API bool weft_isa_available(weft_isa isa);

/* The running library's version, as "MAJOR.MINOR.PATCH". */
WEFT_API const char *weft_version(void);

/* The version of these headers. */
#define WEFT_VERSION_MAJOR 1
#define WEFT_VERSION_MINOR 1
#define WEFT_VERSION_PATCH 0

#ifdef __cplusplus
}
#endif
#endif
