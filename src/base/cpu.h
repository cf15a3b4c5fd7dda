/* What the processor can do, and its floating-point mode. */
#ifndef WEFT_BASE_CPU_H
#define WEFT_BASE_CPU_H

#include <weft/core.h>

weft_isa weft_best_isa(void);

/* A file compiled for each instruction set defines SIMD_NAME(name). These two declare all such
 * definitions, and pick the one for a context's `isa`. */
#if defined(__x86_64__)
#define ISA_DECLARE(type, name) extern type name##_portable, name##_avx2, name##_avx512
#define ISA_PICK(isa, name)                    \
    ((isa) == WEFT_ISA_AVX512 ? &name##_avx512 \
     : (isa) == WEFT_ISA_AVX2 ? &name##_avx2   \
                              : &name##_portable)
#else
#define ISA_DECLARE(type, name) extern type name##_portable, name##_neon
#define ISA_PICK(isa, name) ((isa) == WEFT_ISA_NEON ? &name##_neon : &name##_portable)
#endif

typedef uint64_t float_mode;

typedef enum denormals { DENORMALS_FLUSH, DENORMALS_KEEP } denormals;

/* Sets this thread to round to nearest even with no traps, and returns the mode it had. Shaders
 * and the texture unit run with DENORMALS_FLUSH, on input and output, as Direct3D asks. */
float_mode weft_float_mode_enter(denormals handling);
void weft_float_mode_leave(float_mode previous);

#endif
