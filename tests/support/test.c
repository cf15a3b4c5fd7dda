#include "support/test.h"

#include <math.h>
#include <stdlib.h>

#include "base/context.h"

bool same_float_bits(uint32_t a, uint32_t b) {
    return a == b || (isnan(bits_float(a)) && isnan(bits_float(b)));
}

weft_context *open_context(const weft_context_desc *desc) {
    weft_context *context;
    assert_ok(weft_context_create(desc, &context, &error));
    return context;
}

void close_context(weft_context *context) {
    weft_context_drop_caches(context);
    size_t held = atomic_load(&context->memory_used);
    weft_context_destroy(context);
    assert_int_equal(held, 0);
}

static void *allocate_if_allowed(void *allowed, size_t size) {
    return (*(int *)allowed)-- == 0 ? NULL : malloc(size);
}

static void release(void *allowed, void *memory) {
    (void)allowed;
    free(memory);
}

weft_context_desc failing_settings(int *allowed) {
    return (weft_context_desc){.threads = 1,
                               .allocate = allocate_if_allowed,
                               .release = release,
                               .allocator_user = allowed};
}

weft_context *open_failing_context(int *allowed) {
    weft_context_desc settings = failing_settings(allowed);
    return open_context(&settings);
}

bool executor_settings(uint32_t index, weft_context_desc *desc) {
    static const weft_context_desc all[] = {
        {WEFT_ISA_PORTABLE, .no_jit = true}, {WEFT_ISA_NEON, .no_jit = true},
        {WEFT_ISA_AVX2, .no_jit = true},     {WEFT_ISA_AVX2, .no_jit = false},
        {WEFT_ISA_AVX512, .no_jit = true},   {WEFT_ISA_AVX512, .no_jit = false},
    };
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (weft_isa_available(all[i].isa) && index-- == 0) {
            *desc = all[i];
            return true;
        }
    return false;
}
