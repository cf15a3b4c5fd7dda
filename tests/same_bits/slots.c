/* The sections in which a shader chooses its slots, or its subroutines, as it runs. */
#include "same_bits/digest.h"

enum { INVOCATIONS = 600, TEXTURES = 6 };

typedef struct resources {
    image images[TEXTURES];
} resources;

/* Textures, samplers and constant buffers from slot 0 of the space. */
static resources bind_resources(digest *d, program made, uint32_t space) {
    static const weft_format formats[] = {WEFT_FORMAT_R8G8B8A8_UNORM, WEFT_FORMAT_BC1_UNORM,
                                          WEFT_FORMAT_R16G16_SNORM};
    resources filled;
    for (uint32_t n = 0; n < TEXTURES; n++) {
        filled.images[n] =
            make_image(d, (weft_texture_desc){.format = formats[n % 3], 8 + 4 * n, 8, .mips = 3});
        fill_image(d, filled.images[n]);
        weft_sampler sampler = random_sampler(d->random);
        float constants[8];
        for (size_t i = 0; i < COUNT_OF(constants); i++)
            constants[i] = random_float(d->random, -2, 2);
        REQUIRE(weft_bind_texture_in_space(made.bindings, space, n, filled.images[n].view, &error));
        REQUIRE(weft_bind_sampler_in_space(made.bindings, space, n, &sampler, &error));
        REQUIRE(weft_bind_constants_in_space(made.bindings, space, n, 0, constants,
                                             sizeof constants, &error));
    }
    return filled;
}

/* The input is (u, v) and two indices, some of which pass the last slot that is bound. */
static void add_pixels(digest *d, program made, resources used) {
    static weft_vec4 inputs[INVOCATIONS], outputs[INVOCATIONS];
    for (size_t i = 0; i < INVOCATIONS; i++)
        for (int c = 0; c < 4; c++)
            if (c < 2)
                inputs[i].f[c] = random_float(d->random, 0, 0.4f);
            else
                inputs[i].u[c] = random_below(d->random, TEXTURES + 1);
    weft_invoke_desc job = {bound(made), INVOCATIONS, inputs, outputs};
    REQUIRE(weft_invoke(&job, &error));
    for (size_t i = 0; i < INVOCATIONS; i++)
        add_words(d, outputs[i].u, 4, WEFT_TYPE_FLOAT);
    destroy_program(made);
    for (uint32_t n = 0; n < TEXTURES; n++)
        destroy_image(used.images[n]);
}

void digest_ranges(digest *d) {
    program made =
        make_program(d, "ps_5_1\n"
                        "dcl_constantbuffer CB0[0:4][2], dynamicIndexed, space=9\n"
                        "dcl_sampler S0[0:*], mode_default, space=9\n"
                        "dcl_resource_texture2d (float,float,float,float) T0[0:*], space=9\n"
                        "dcl_input_ps constant v0.xyzw\n"
                        "dcl_output o0.xyzw\n"
                        "dcl_temps 2\n"
                        "mov r0, v0\n"
                        "sample r1, r0.xyxx, T0[r0.z + 0].xyzw, S0[r0.w + 0]\n"
                        "if_nz r0.w\n"
                        "sample r1.xy, r1.xyxx, T0[r0.w + 0].xyzw, S0[1]\n"
                        "endif\n"
                        "mad o0, r1, CB0[r0.z + 0][0], CB0[2][1]\n"
                        "ret\n");
    add_pixels(d, made, bind_resources(d, made, 9));
}

void digest_linkage(digest *d) {
    program made = make_program(d, "ps_5_0\n"
                                   "dcl_function_body fb0\n"
                                   "dcl_function_body fb1\n"
                                   "dcl_function_table ft0 = {fb0}\n"
                                   "dcl_function_table ft1 = {fb1}\n"
                                   "dcl_interface_dynamicindexed fp0[6][1] = {ft0, ft1}\n"
                                   "dcl_input_ps constant v0.xyzw\n"
                                   "dcl_output o0.xyzw\n"
                                   "dcl_temps 2\n"
                                   "mov r0, v0\n"
                                   "mov r1, this[r0.z + 0]\n"
                                   "fcall fp0[r0.z + 0][0]\n"
                                   "mov o0, r0\n"
                                   "ret\n"
                                   "label fb0\n"
                                   "mul r0, r0.xyxy, cb[r1.x + 0][r1.y + 0]\n"
                                   "ret\n"
                                   "label fb1\n"
                                   "sample_indexable(texture2d)(float,float,float,float) r0, "
                                   "v0.xyxx, t[r1.z + 0].xyzw, s[r1.w + 0]\n"
                                   "ret\n");
    resources used = bind_resources(d, made, 0);
    for (uint32_t slot = 0; slot < 6; slot++) {
        weft_instance_desc instance = {slot % 3 ? "ft1" : "ft0", slot, slot % 2, 5 - slot, slot};
        REQUIRE(weft_bind_instance(made.bindings, made.shader, slot, &instance, &error));
    }
    add_pixels(d, made, used);
}
