/* Generates an executable's code, then maps it, or says why it cannot be used. */
#include "exec/jit/jit.h"

#include "base/context.h"
#include "base/memory.h"
#include "exec/jit/generate.h"
#include "exec/print.h"

const bool weft_has_jit = true;

/* Prints a function's steps and code, from the annotation `next` on. Gives the next function's. */
static const code_annotation *print_function(const step_printer *steps, const generated_code *code,
                                             const generated_function *function,
                                             const code_annotation *next) {
    byte_buffer *text = steps->out;
    weft_buffer_print(text, "function for steps %u to %u, %u lanes at a time\n", function->first,
                      function->end - 1, function->lanes);
    for (; next->step != END_OF_STEPS; next++) {
        weft_print_body_step(steps, next->step);
        weft_disassemble(&code->out, next->offset, next[1].offset, text);
    }
    bool is_last = function == &code->functions.items[code->functions.count - 1];
    weft_buffer_print(text, "       on to the next lanes\n");
    weft_disassemble(&code->out, next->offset, is_last ? code->out.code.size : function[1].offset,
                     text);
    return next + 1;
}

static void print_interpreted(const step_printer *steps, uint32_t first, uint32_t end) {
    if (first < end)
        weft_buffer_print(steps->out, "interpreted\n");
    for (uint32_t at = first; at < end; at++)
        weft_print_body_step(steps, at);
}

static void print_code(const executable *compiled, generated_code *code, byte_buffer *text) {
    step_printer steps;
    if (!weft_step_printer_start(&steps, compiled, &code->memory, text))
        return;
    weft_print_layout(&steps);
    weft_buffer_print(text, "; %s\n", weft_register_legend);
    const code_annotation *next = code->annotations.items;
    uint32_t printed = 0;
    for (uint32_t i = 0; i < code->functions.count; i++) {
        const generated_function *function = &code->functions.items[i];
        print_interpreted(&steps, printed, function->first);
        next = print_function(&steps, code, function, next);
        printed = function->end;
    }
    print_interpreted(&steps, printed, compiled->body.count);
}

/* Maps the code, and points the first step of each run at its function. Gives the reason if it
 * cannot, else NULL. */
static const char *install(const generated_code *code, executable *compiled) {
    const byte_buffer *bytes = &code->out.code;
    if (code->out.has_failed)
        return "a fault in Weft: the JIT chose an instruction that cannot be encoded";
    if (bytes->size > INT32_MAX)
        return "the machine code would pass 2 GiB, which is as far as a jump reaches";
    if (!bytes->size) /* Every step is a call, or there are none. */
        return NULL;
    compiled->machine_code = weft_map_code(bytes->data, bytes->size);
    if (!compiled->machine_code)
        return "the system refused executable memory";
    compiled->machine_code_size = bytes->size;
    for (uint32_t i = 0; i < code->functions.count; i++) {
        const generated_function *function = &code->functions.items[i];
        compiled->body.items[function->first].native_end = function->end;
        compiled->body.items[function->first].native_offset = function->offset;
        compiled->lane_multiple = MAX(compiled->lane_multiple, function->lanes);
    }
    return NULL;
}

weft_status weft_jit_compile(executable *compiled, byte_buffer *disassembly, weft_error *error) {
    weft_context *context = compiled->storage.memory.context;
    generated_code code = {.memory = {.context = context}, .wants_annotations = disassembly};
    if (!weft_emitter_start(&code.out, context)) {
        compiled->why_interpreted = "this instruction set has no JIT, which needs avx2 or avx512";
        return WEFT_OK;
    }
    bool has_memory = weft_generate_code(compiled, &code);
    if (has_memory)
        compiled->why_interpreted = install(&code, compiled);
    if (has_memory && disassembly && !compiled->why_interpreted)
        print_code(compiled, &code, disassembly);
    weft_buffer_release(&code.out.code);
    weft_arena_release(&code.memory);
    return has_memory ? WEFT_OK : weft_out_of_memory(context, "compiling the shader", error);
}

void weft_jit_release(executable *compiled) {
    if (compiled->machine_code)
        weft_unmap_code(compiled->machine_code, compiled->machine_code_size);
}
