/* From a shader to an executable: build the IR, optimize, schedule, and generate machine code. */
#include "base/context.h"
#include "base/error.h"
#include "base/memory.h"
#include "exec/jit/jit.h"
#include "exec/print.h"
#include "ir/passes.h"
#include "ir/print.h"

/* `dump` if the context's on_compile is to be given that kind; otherwise NULL. */
static byte_buffer *if_wanted(byte_buffer *dump, weft_dump kind) {
    const weft_context_desc *settings = &dump->context->settings;
    return settings->on_compile && settings->dump == kind ? dump : NULL;
}

static weft_status build_steps(const execution_desc *desc, ir_program *program, executable *made,
                               byte_buffer *dump, weft_error *error) {
    WEFT_TRY(weft_ir_status(program, error));
    WEFT_TRY(desc->build(desc->user, program, error));
    WEFT_TRY(weft_ir_optimize(program, error));
    if (if_wanted(dump, WEFT_DUMP_IR))
        weft_ir_print(program, dump);
    WEFT_TRY(weft_schedule(program, desc, made, error));
    if (if_wanted(dump, WEFT_DUMP_STEPS))
        weft_print_steps(made, dump);
    return WEFT_OK;
}

static weft_status fill_executable(const execution_desc *desc, executable *made, byte_buffer *dump,
                                   weft_error *error) {
    weft_context *context = made->storage.memory.context;
    ir_program program;
    weft_ir_start(&program, &made->storage);
    weft_status status = build_steps(desc, &program, made, dump, error);
    weft_ir_release(&program);
    WEFT_TRY(status);
    if (context->settings.no_jit)
        made->why_interpreted = "the JIT is turned off";
    else
        WEFT_TRY(weft_jit_compile(made, if_wanted(dump, WEFT_DUMP_JIT), error));
    return dump->failed ? weft_out_of_memory(context, "the compiler's dump", error) : WEFT_OK;
}

static void report(const weft_shader *shader, const executable *made, const byte_buffer *dump) {
    const weft_context_desc *settings = &shader->context->settings;
    weft_compile_report told = {shader, made->why_interpreted,
                                dump->data ? (const char *)dump->data : ""};
    if (settings->on_compile)
        settings->on_compile(settings->on_compile_user, &told);
}

weft_status weft_executable_compile(const execution_desc *desc, executable **made,
                                    weft_error *error) {
    weft_context *context = desc->program.shader->context;
    executable *compiled = weft_alloc(context, 1, sizeof *compiled);
    if (!compiled)
        return weft_out_of_memory(context, "compiling the shader", error);
    compiled->storage.memory.context = context;
    byte_buffer dump = {.context = context};
    weft_status status = fill_executable(desc, compiled, &dump, error);
    if (status == WEFT_OK) {
        report(desc->program.shader, compiled, &dump);
        *made = compiled;
    } else {
        weft_executable_destroy(compiled);
    }
    weft_buffer_release(&dump);
    return status;
}

void weft_executable_destroy(executable *compiled) {
    if (!compiled)
        return;
    weft_context *context = compiled->storage.memory.context;
    weft_jit_release(compiled);
    weft_arena_release(&compiled->storage.memory);
    weft_free(context, compiled);
}
