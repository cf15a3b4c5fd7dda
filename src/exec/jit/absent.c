/* Built in place of the JIT where there is none: every step is then interpreted. */
#include "exec/jit/jit.h"

const bool weft_has_jit = false;

weft_status weft_jit_compile(executable *compiled, byte_buffer *disassembly, weft_error *error) {
    (void)disassembly, (void)error;
    compiled->why_interpreted = "this build has no JIT, which needs x86-64 and Zydis";
    return WEFT_OK;
}

void weft_jit_release(executable *compiled) {
    (void)compiled;
}
