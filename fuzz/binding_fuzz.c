/* The values of -b, one to a line, parsed and applied to shaders that use every kind of slot. */
#include "fuzz.h"
#include "job/stage.h"
#include "sandbox.h"

enum { MOST_BINDINGS = 8 };

static const char *const listings[] = {
    "// Parameters:\n//   float4x3 World;\n//   int Count;\n//   bool Lit;\n//   sampler2D Map;\n"
    "// Registers:\n//   World c0 3\n//   Count i0 1\n//   Lit b0 1\n//   Map s0 1\n"
    "ps_3_0\ndcl_texcoord v0\ndcl_2d s0\ntexld r0, v0, s0\n"
    "rep i0\nif b0\nm4x3 r1.xyz, r0, c0\nendif\nendrep\nmov oC0, r1.xyzz\n",
    "ps_1_1\ntex t0\ntexbem t1, t0\nmul r0, t1, v0\n",
    "// Buffer Definitions:\n// cbuffer Scene\n// {\n"
    "//   float4x3 World; // Offset: 0 Size: 48\n"
    "//   row_major int2x2 Grid[2]; // Offset: 48 Size: 56\n"
    "//   double2 Wide; // Offset: 112 Size: 16\n"
    "//   bool Lit; // Offset: 128 Size: 4\n// }\n//\n"
    "// Resource Bindings:\n//\n// Name Type Format Dim Slot Elements\n"
    "// ---- ---- ------ --- ---- --------\n"
    "// Smooth sampler NA NA 0 1\n// Map texture float4 2d 0 1\n// Scene cbuffer NA NA 0 1\n//\n"
    "ps_5_0\ndcl_constantbuffer cb0[9], immediateIndexed\ndcl_sampler s0, mode_default\n"
    "dcl_resource_texture2d (float,float,float,float) t0\n"
    "dcl_resource_texturecube (float,float,float,float) t1\n"
    "dcl_resource_texture2dms(4) (uint,uint,uint,uint) t2\n"
    "dcl_resource_buffer (sint,sint,sint,sint) t3\ndcl_resource_structured t4, 12\n"
    "dcl_uav_raw u1\ndcl_uav_typed_texture3d (float,float,float,float) u2\n"
    "dcl_input_ps linear v0.xy\ndcl_input_ps constant v1.x\nret\n",
};

static void apply(weft_context *context, const char *listing, binding *bindings, size_t count) {
    toolkit_host host = {context};
    shader_source source = {"shader", span_of(listing)};
    diagnostic why = {0};
    stage target = {0};
    REQUIRE(stage_load(&target, &host, &source, &why));
    for (size_t i = 0; i < count; i++) {
        why = (diagnostic){0};
        REQUIRE(stage_bind(&target, &bindings[i], &why) || why.error.message[0]);
    }
    stage_close(&target);
    for (size_t i = 0; i < count; i++)
        binding_release(&bindings[i]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    binding bindings[MOST_BINDINGS];
    size_t count = 0;
    text_span rest = {(const char *)data, size}, line;
    while (count < MOST_BINDINGS && span_split(&rest, '\n', &line)) {
        diagnostic why = {0};
        char *text = span_copy(line);
        if (parse_binding(&(binding_desc){text}, &bindings[count], &why)) {
            count++;
            continue;
        }
        REQUIRE(why.error.message[0]);
        free(text);
    }
    weft_context *context = open_small_context(WEFT_ISA_BEST, true, 2);
    set_file_contents(data, size);
    for (size_t i = 0; count && i < COUNT_OF(listings); i++)
        apply(context, listings[i], bindings, count);
    close_small_context(context);
    while (count)
        free((char *)bindings[--count].desc.text);
    return 0;
}
