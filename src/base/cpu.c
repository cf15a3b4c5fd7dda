#include "base/cpu.h"

#include "base/util.h"

const char *weft_isa_name(weft_isa isa) {
    static const char *const names[] = {"best", "portable", "avx2", "avx512", "neon"};
    return (size_t)isa < COUNT_OF(names) ? names[isa] : NULL;
}

bool weft_isa_available(weft_isa isa) {
    switch (isa) {
    case WEFT_ISA_BEST:
    case WEFT_ISA_PORTABLE:
        return true;
#if defined(__x86_64__)
    case WEFT_ISA_AVX2: /* Every CPU with these has F16C too. */
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
               __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    case WEFT_ISA_AVX512:
        return weft_isa_available(WEFT_ISA_AVX2) && __builtin_cpu_supports("avx512f") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512cd");
#elif defined(__aarch64__)
    case WEFT_ISA_NEON:
        return true;
#endif
    default:
        return false;
    }
}

weft_isa weft_best_isa(void) {
    static const weft_isa fastest_first[] = {WEFT_ISA_AVX512, WEFT_ISA_AVX2, WEFT_ISA_NEON};
    for (size_t i = 0; i < COUNT_OF(fastest_first); i++)
        if (weft_isa_available(fastest_first[i]))
            return fastest_first[i];
    return WEFT_ISA_PORTABLE;
}

#if defined(__x86_64__)
enum { MXCSR_MASK_TRAPS = 0x1f80, MXCSR_FLUSH_OUTPUTS = 0x8000, MXCSR_FLUSH_INPUTS = 0x40 };

float_mode weft_float_mode_enter(denormals handling) {
    float_mode previous = __builtin_ia32_stmxcsr();
    unsigned flush = handling == DENORMALS_FLUSH ? MXCSR_FLUSH_OUTPUTS | MXCSR_FLUSH_INPUTS : 0;
    __builtin_ia32_ldmxcsr(MXCSR_MASK_TRAPS | flush);
    return previous;
}

void weft_float_mode_leave(float_mode previous) {
    __builtin_ia32_ldmxcsr((unsigned)previous);
}
#elif defined(__aarch64__)
enum { FPCR_FLUSH = 1 << 24 };

float_mode weft_float_mode_enter(denormals handling) {
    float_mode previous;
    __asm__ volatile("mrs %0, fpcr" : "=r"(previous));
    weft_float_mode_leave(handling == DENORMALS_FLUSH ? FPCR_FLUSH : 0);
    return previous;
}

void weft_float_mode_leave(float_mode previous) {
    __asm__ volatile("msr fpcr, %0" : : "r"(previous) : "memory");
}
#else
#error "Weft needs to know how to make this processor flush denormals"
#endif
