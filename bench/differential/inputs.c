/* A trial's shaders, texels and operands. */
#include "differential/trial.h"

enum { MIPS = 3, DEPTH_LEVELS = 8 };

static const char listing_pattern[] = "ps_5_0\n"
                                      "dcl_sampler s0, mode_%s\n"
                                      "dcl_resource_%s (float,float,float,float) t0\n"
                                      "dcl_resource_texture2d (float,float,float,float) t1\n"
                                      "dcl_resource_texture2d (float,float,float,float) t2\n"
                                      "dcl_input_ps_siv linear noperspective v0.xy, position\n"
                                      "dcl_output o0.xyzw\n"
                                      "dcl_temps 5\n"
                                      "ftoi r0.xy, v0.xyxx\n"
                                      "mov r0.zw, l(0, 0, 0, 0)\n"
                                      "ld r1.xyzw, r0.xyzw, t1.xyzw\n"
                                      "ld r2.xyzw, r0.xyzw, t2.xyzw\n"
                                      "ftoi r3.xyzw, r2.xyzw\n"
                                      "ftoi r4.xyz, r1.xyzx\n"
                                      "mov r4.w, r3.x\n"
                                      "%s\n"
                                      "ret\n";

static const char glsl_pattern[] = "#version 450\n"
                                   "%s"
                                   "layout(binding = 0) uniform %s%s t;\n"
                                   "layout(binding = 1) uniform sampler2D addresses;\n"
                                   "layout(binding = 2) uniform sampler2D others;\n"
                                   "layout(location = 0) out vec4 result;\n"
                                   "int integers(float v) { return int(v); }\n"
                                   "ivec2 integers(vec2 v) { return ivec2(v); }\n"
                                   "ivec3 integers(vec3 v) { return ivec3(v); }\n"
                                   "void main() {\n"
                                   "    vec4 a = texelFetch(addresses, ivec2(gl_FragCoord), 0);\n"
                                   "    vec4 b = texelFetch(others, ivec2(gl_FragCoord), 0);\n"
                                   "    result = %s;\n"
                                   "}\n";

static job_shader make_shader(const trial *test) {
    const trial_op *op = test->op;
    char *glsl = printed(glsl_pattern, test->shape->macros, test->shape->sampler,
                         op->is_comparison ? "Shadow" : "", op->glsl);
    job_shader shader = {printed(listing_pattern, op->is_comparison ? "comparison" : "default",
                                 weft_shape_name(test->shape->desc.shape), op->listing),
                         compile_glsl("frag", glsl)};
    free(glsl);
    return shader;
}

/* Noise, in which a wrong texel is far from the right one. Depths are few, so that some tie. */
static void fill_texels(const weft_texture_desc *desc, uint32_t *seed, uint8_t *data) {
    const format_info *format = weft_format_info(desc->format);
    for (size_t at = 0; at < desc->size; at += format->block_bytes) {
        weft_vec4 texel;
        for (int c = 0; c < 4; c++)
            texel.f[c] = format->is_depth
                             ? (float)random_below(seed, DEPTH_LEVELS + 1) / DEPTH_LEVELS
                             : random_fraction(seed);
        weft_pack_texel(format, texel, data + at);
    }
}

/* Random bytes reach every mode of every format but BC7, whose mode is the lowest set bit. */
static void fill_blocks(const weft_texture_desc *desc, uint32_t *seed, uint8_t *data) {
    for (size_t at = 0; at < desc->size; at++)
        data[at] = (uint8_t)random_below(seed, 256);
    if (weft_format_info(desc->format)->family == WEFT_FORMAT_BC7_TYPELESS)
        for (size_t at = 0; at < desc->size; at += 16)
            data[at] = (uint8_t)((data[at] | 1) << random_below(seed, 9));
}

/* A normalized coordinate in texel `first` or one of the `count` - 1 after it. Odd 32nds of a
 * texel are exact in 8 bits, and are clear of the coordinates where rounding would choose a texel.
 */
static float pick_coordinate(uint32_t size, int first, uint32_t count, uint32_t *seed) {
    return ((float)first + (float)(2 * random_below(seed, 16 * count) + 1) / 32) / (float)size;
}

static void pick_direction(uint32_t size, uint32_t *seed, float *address) {
    uint32_t major = random_below(seed, 3);
    float length = (random_below(seed, 2) ? 1.0f : -1.0f) * (0.25f + 4 * random_fraction(seed));
    for (uint32_t axis = 0; axis < 3; axis++)
        address[axis] = length * (axis == major ? 1 : 2 * pick_coordinate(size, 0, size, seed) - 1);
}

static void pick_address(const trial *test, uint32_t mip, uint32_t *seed, float *address) {
    const trial_shape *shape = test->shape;
    const uint32_t sizes[] = {shape->desc.width, shape->desc.height, shape->desc.depth};
    if (shape->is_cube)
        pick_direction(sizes[0] >> mip, seed, address);
    for (uint32_t axis = 0; axis < MIN(shape->axes, 3) && !shape->is_cube; axis++) {
        uint32_t size = MAX(sizes[axis] >> mip, 1);
        address[axis] = test->op->is_load
                            ? (float)random_below(seed, size)
                            : pick_coordinate(size, -(int)(3 * size / 2), 4 * size, seed);
    }
    if (shape->is_array) {
        /* Quarters, from one before the first slice to one past the last. */
        uint32_t slices = shape->desc.slices / (shape->is_cube ? 6 : 1);
        address[shape->axes + shape->is_cube] =
            test->op->is_load ? (float)random_below(seed, slices)
                              : (float)random_below(seed, 4 * slices + 5) / 4 - 1;
    }
}

/* From below 0 to above 1. Only floats are made to tie, as UNORM depths convert inexactly. */
static float pick_reference(const trial *test, uint32_t *seed) {
    uint32_t halves = random_below(seed, 2 * DEPTH_LEVELS + 5);
    if (test->format != WEFT_FORMAT_D32_FLOAT)
        halves |= 1;
    return ((float)halves - 2) / (2 * DEPTH_LEVELS);
}

static void pick_operands(const trial *test, uint32_t *seed, float *address, float *others) {
    uint32_t mip = test->op->has_lod ? random_below(seed, MIPS) : 0;
    pick_address(test, mip, seed, address);
    others[0] = test->op->is_comparison ? pick_reference(test, seed) : (float)mip;
    others[1] = (float)(1 << mip) / (float)test->shape->desc.width;
    others[2] = (float)random_below(seed, 64) - 32;
    others[3] = (float)random_below(seed, 64) - 32;
}

job make_trial_job(const trial *test) {
    job work = {JOB_SCREEN,
                TRIAL_SIDE,
                TRIAL_SIDE,
                1,
                WEFT_FORMAT_R32G32B32A32_FLOAT,
                .vertex.spirv = screen_vertex_shader(),
                .main = make_shader(test)};
    weft_texture_desc grid = {.format = work.format, .width = TRIAL_SIDE, .height = TRIAL_SIDE};
    weft_texture_desc desc = is_compressed(test) ? grid : test->shape->desc;
    desc.format = test->format;
    desc.mips = test->op->has_lod && !is_compressed(test) ? MIPS : 1;
    uint8_t *texels = add_texture(&work, desc, test->sampler);
    float *addresses = (float *)add_texture(&work, grid, (weft_sampler){0});
    float *others = (float *)add_texture(&work, grid, (weft_sampler){0});

    uint32_t seed = 1;
    (is_compressed(test) ? fill_blocks : fill_texels)(&work.textures[0].desc, &seed, texels);
    for (uint32_t y = 0; y < TRIAL_SIDE; y++)
        for (uint32_t x = 0; x < TRIAL_SIDE; x++, addresses += 4, others += 4)
            if (is_compressed(test))
                memcpy(addresses, (float[]){(float)x, (float)y}, 2 * sizeof(float));
            else
                pick_operands(test, &seed, addresses, others);
    return work;
}
