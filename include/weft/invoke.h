/* Running one shader without a draw: on the caller's inputs, or as a compute dispatch. */
#ifndef WEFT_INVOKE_H
#define WEFT_INVOKE_H

#include <weft/bindings.h>
#include <weft/direct3d9.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Inputs and outputs are whole registers, one for each port in the order of weft_shader_input
 * and weft_shader_output, invocation after invocation: port p of invocation n is
 * inputs[n * info->inputs + p]. A port's components keep their places in the register.
 *
 * Each four invocations of a pixel shader are a 2x2 quad, top row first; a short last quad is
 * filled with helpers that repeat the last invocation. A compute shader's invocations form
 * groups in the same way, and its thread numbers are inputs like any other.
 *
 * Since 1.1, the other stages run too. An invocation of theirs has several such rows of registers,
 * and at least one each way:
 *
 *   geometry  one instance  input_vertices in, and output_vertices out, in the order emitted
 *   hull      one patch     input_control_points in, and output_control_points out
 *   domain    one point     input_control_points in
 *
 * Patch constants and system values such as SV_PrimitiveID are in the first row. */
typedef struct weft_invoke_desc {
    weft_program program;
    size_t count;
    const weft_vec4 *inputs; /* NULL: those of weft_bind_input, else zeros */
    weft_vec4 *outputs;      /* 0 outside a port's mask, and if discarded; may be NULL */
    bool *discarded;         /* one for each invocation; may be NULL */
    /* Since 1.1: */
    uint8_t *emitted; /* for each of a geometry shader's output rows; may be NULL */
    /* A pixel shader's alpha test, fog and projected stages, as when it is drawn alone to a float
     * target. The other states need a draw, and are refused. May be NULL. */
    const weft_direct3d9_state *direct3d9;
    uint64_t reserved[4];
} weft_invoke_desc;

/* The bits of a byte of `emitted`, which is 0 for a row that was not emitted. Since 1.1. */
enum {
    WEFT_EMITTED_STREAM = 0x3, /* a mask: the stream's number */
    WEFT_EMITTED = 0x4,
    WEFT_STARTS_STRIP = 0x8
};

WEFT_API weft_status weft_invoke(const weft_invoke_desc *desc, weft_error *error);

typedef struct weft_dispatch_desc {
    weft_program program;
    uint32_t groups[3]; /* as in Direct3D, a 0 means that nothing runs */
    weft_progress_fn *progress;
    void *user;
    uint64_t reserved[6];
} weft_dispatch_desc;

WEFT_API weft_status weft_dispatch(const weft_dispatch_desc *desc, weft_error *error);

#ifdef __cplusplus
}
#endif
#endif
