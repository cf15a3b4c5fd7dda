/* Containers of DXIL. Whatever loads is listed, and whatever is valid is lowered, and run too if
 * its stage can run alone. */
#include "fuzz.h"
#include "ir/lower.h"
#include "ir/passes.h"
#include "support/random_job.h"

static void list(const weft_shader *shader) {
    weft_error error = {0};
    weft_listing *listing;
    if (succeeded(weft_listing_create(shader, &listing, &error), &error))
        REQUIRE(weft_listing_instruction(listing, shader->info.instructions - 1));
    weft_listing_destroy(listing);
}

static ir_value any_input(void *user, ir_builder *b, uint32_t port, uint32_t vertex, uint32_t c) {
    (void)user;
    return ir_input(b, (port + vertex + c) % 4);
}

static void any_control_point(void *user, ir_builder *b, bool is_output, uint32_t port,
                              ir_value index, ir_value values[4]) {
    const weft_shader *shader = user;
    REQUIRE(port < (is_output ? shader->outputs.count : shader->inputs.count));
    for (uint32_t c = 0; c < 4; c++)
        values[c] = ir_by_bits(b, IR_IADD, index, c);
}

static void lower(weft_shader *shader, bool is_patch_constant_phase) {
    bool has_patches = shader->info.stage != WEFT_STAGE_GEOMETRY;
    const shader_host host = {shader, any_input,
                              .control_point = has_patches ? any_control_point : NULL,
                              .is_patch_constant_phase = is_patch_constant_phase};
    ir_storage storage = {{shader->context}};
    ir_program program;
    shader_results results;
    weft_error error = {0};
    weft_ir_start(&program, &storage);
    if (succeeded(weft_ir_status(&program, &error), &error) &&
        succeeded(weft_lower(shader, &host, &program, &results, &error), &error))
        succeeded(weft_ir_optimize(&program, &error), &error);
    weft_ir_release(&program);
    weft_arena_release(&storage.memory);
}

static void run(weft_shader *shader, uint64_t seed) {
    weft_stage stage = shader->info.stage;
    if (stage == WEFT_STAGE_GEOMETRY || stage == WEFT_STAGE_HULL || stage == WEFT_STAGE_DOMAIN) {
        for (int phase = 0; phase <= (stage == WEFT_STAGE_HULL); phase++)
            lower(shader, phase);
        return;
    }
    random_job job = {shader->context, {seed}, .is_unruly = true};
    weft_program program = bind_at_random(&job, shader);
    weft_error error = {0};
    succeeded(stage == WEFT_STAGE_COMPUTE
                  ? weft_dispatch(&(weft_dispatch_desc){program, {1, 1, 1}}, &error)
                  : weft_invoke(&(weft_invoke_desc){program, 6}, &error),
              &error);
    close_random_job(&job);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    weft_context *context = open_small_context(WEFT_ISA_BEST, true, 64);
    weft_shader_desc desc = {data, size, .skip_validation = true};
    weft_error error = {0};
    weft_shader *shader;
    if (succeeded(weft_shader_load(context, &desc, &shader, &error), &error) && shader->dxil) {
        list(shader);
        if (succeeded(weft_shader_require_valid(shader, &error), &error))
            run(shader, size);
    }
    weft_shader_destroy(shader);
    close_small_context(context);
    return 0;
}
