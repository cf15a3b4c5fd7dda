/* The section that runs DXIL: kernels of tests/dxil/shaders, which the build embeds. */
#include "dxil_kernels.h"
#include "same_bits/digest.h"

enum { THREADS = 1344, RESULTS = 48 }; /* whole groups of each; as in kernel.hlsli */

static void add_kernel(digest *d, const char *name, const uint8_t *code, size_t size,
                       weft_type type) {
    static uint32_t inputs[THREADS * 4];
    static weft_vec4 texels[THREADS * RESULTS / 4];
    begin_case(d, "%s", name);
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        inputs[i] = type == WEFT_TYPE_FLOAT && i % 4 < 2 ? random_awkward_bits(d->random)
                                                         : random_u32(d->random);
    program made;
    REQUIRE(weft_shader_load(d->context, &(weft_shader_desc){code, size}, &made.shader, &error));
    REQUIRE(weft_bindings_create(d->context, &made.bindings, &error));
    image in = make_image(d, (weft_texture_desc){WEFT_SHAPE_BUFFER, .width = sizeof inputs,
                                                 .data = inputs, .size = sizeof inputs});
    image out = make_image(
        d, (weft_texture_desc){WEFT_SHAPE_BUFFER, WEFT_FORMAT_R32G32B32A32_UINT, sizeof texels});
    REQUIRE(weft_bind_texture(made.bindings, 0, in.view, &error));
    REQUIRE(weft_bind_uav(made.bindings, 0, out.view, NULL, &error));
    const uint32_t *group = weft_shader_describe(made.shader)->group_size;
    weft_dispatch_desc job = {bound(made), {THREADS / (group[0] * group[1] * group[2]), 1, 1}};
    REQUIRE(weft_dispatch(&job, &error));
    REQUIRE(weft_view_read(out.view, NULL, texels, COUNT_OF(texels), &error));
    for (size_t i = 0; i < COUNT_OF(texels); i++)
        add_words(d, texels[i].u, 4, type);
    destroy_program(made);
    destroy_image(out);
    destroy_image(in);
}

#define ADD_KERNEL(d, name, type) add_kernel(d, #name, dxil_##name, sizeof dxil_##name, type)

void digest_dxil(digest *d) {
    ADD_KERNEL(d, flow, WEFT_TYPE_UINT);
    ADD_KERNEL(d, integers, WEFT_TYPE_UINT);
    ADD_KERNEL(d, floats, WEFT_TYPE_FLOAT);
    ADD_KERNEL(d, waves, WEFT_TYPE_UINT);
    ADD_KERNEL(d, quads, WEFT_TYPE_UINT);
}
