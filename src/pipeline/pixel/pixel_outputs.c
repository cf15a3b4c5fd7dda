#include "pipeline/pixel/pixel_outputs.h"

#include "ir/arithmetic.h"
#include "ir/packing.h"
#include "ir/unpacking.h"
#include "pipeline/pixel/blend.h"

/* oDepth, or one of its conservative forms. */
static uint32_t find_depth_port(const weft_shader *shader) {
    uint32_t conservative = MIN(weft_find_output(shader, WEFT_SV_DEPTH_GREATER_EQUAL, 0),
                                weft_find_output(shader, WEFT_SV_DEPTH_LESS_EQUAL, 0));
    return MIN(weft_find_output(shader, WEFT_SV_DEPTH, 0), conservative);
}

/* With every channel written, so are the unused bits between them. */
static void find_written_bits(color_output *color) {
    uint32_t written = written_channels(&color->blend);
    memset(color->written_bits, written == ALL_CHANNELS ? 0xff : 0, sizeof color->written_bits);
    for (uint32_t c = 0; c < 4; c++) {
        format_field field = color->format->channels[c];
        if (field.type != FIELD_NONE && written >> c & 1)
            color->written_bits[field.offset / 32] |= UINT32_MAX >> (32 - field.bits)
                                                                        << field.offset % 32;
    }
}

void weft_plan_pixel_outputs(pixel_key *key, const weft_draw_desc *desc) {
    const weft_shader *shader = key->shader;
    uint32_t inputs = PIXEL_WORDS + key->layout.count, outputs = 0;
    for (uint32_t target = 0; target < WEFT_MAX_TARGETS; target++) {
        color_output *color = &key->colors[target];
        const weft_target_blend *blend = &desc->blend.targets[target];
        if (!desc->targets[target] || !written_channels(blend) ||
            weft_find_output(shader, WEFT_SV_TARGET, target) == NO_PORT)
            continue;
        color->format = desc->targets[target]->format;
        color->blend = *blend;
        color->reads_target = weft_blend_is_on(blend);
        color->words = (uint32_t)divide_up(color->format->block_bytes, 4);
        color->texels = color->reads_target && !key->is_per_sample ? key->samples : 1;
        color->first_input = inputs;
        color->first_output = outputs;
        inputs += color->reads_target ? color->texels * color->words : 0;
        outputs += color->texels * color->words;
        find_written_bits(color);
    }
    /* An early test has been made before the shader could give it anything. */
    bool is_tested_late = desc->depth_stencil && !shader->info.early_depth_stencil;
    bool has_stencil = weft_find_output(shader, WEFT_SV_STENCIL_REF, 0) != NO_PORT;
    key->depth_output = is_tested_late && find_depth_port(shader) != NO_PORT ? outputs++ : NO_WORD;
    key->stencil_output = is_tested_late && has_stencil ? outputs++ : NO_WORD;
    key->coverage_output = outputs;
}

static ir_value output_value(ir_builder *b, shader_results *results, uint32_t port,
                             uint32_t component) {
    return word_value(b, (vertex_word){(uint8_t)port, (uint8_t)component}, &results->outputs);
}

static void write_color(ir_builder *b, const pixel_key *key, uint32_t target,
                        shader_results *results) {
    const color_output *color = &key->colors[target];
    blend_operands operands;
    for (uint32_t c = 0; c < 4; c++) {
        operands.source[c] = results->colors[target][c];
        operands.second_source[c] = results->colors[1][c];
        operands.constant[c] = ir_parameter(b, PARAMETER_BLEND_CONSTANT + c);
    }
    for (uint32_t first = 0; first < color->texels * color->words; first += color->words) {
        ir_value words[4] = {IR_NONE}, blended[4];
        if (color->reads_target) {
            for (uint32_t w = 0; w < color->words; w++)
                words[w] = ir_input(b, color->first_input + first + w);
            weft_ir_unpack_texel(b, color->format, words, operands.destination);
            weft_ir_blend(b, &color->blend, color->format, &operands, blended);
        }
        weft_ir_pack_texel(b, color->format, color->reads_target ? blended : operands.source,
                           words);
        for (uint32_t w = 0; w < color->words; w++)
            ir_output(b, color->first_output + first + w, words[w]);
    }
}

/* The first round(alpha * samples) samples. */
static ir_value coverage_of_alpha(ir_builder *b, ir_value alpha, uint32_t samples) {
    ir_value scaled = ir_op2(b, IR_FMUL, weft_ir_saturate(b, alpha), ir_float(b, (float)samples));
    ir_value count = ir_op1(b, IR_FTOI, ir_op2(b, IR_FADD, scaled, ir_float(b, 0.5f)));
    return weft_ir_not(b, ir_op2(b, IR_SHL, ir_bits(b, UINT32_MAX), count));
}

/* A bit for each sample that survives the shader; IR_NONE if all always do. */
static ir_value kept_samples(ir_builder *b, const pixel_key *key, shader_results *results) {
    uint32_t port = weft_find_output(key->shader, WEFT_SV_COVERAGE, 0);
    ir_value kept = IR_NONE;
    if (port != NO_PORT)
        kept = output_value(b, results, port, 0);
    else if (key->alpha_to_coverage)
        kept = coverage_of_alpha(b, results->colors[0][3], key->samples);
    if (results->discarded == IR_NONE)
        return kept;
    return ir_op2(b, IR_ANDN, results->discarded, kept == IR_NONE ? ir_bits(b, UINT32_MAX) : kept);
}

void weft_build_pixel_outputs(const pixel_key *key, shader_results *results, ir_builder *b) {
    for (uint32_t target = 0; target < WEFT_MAX_TARGETS; target++)
        if (key->colors[target].format)
            write_color(b, key, target, results);
    if (key->depth_output != NO_WORD)
        ir_output(b, key->depth_output, output_value(b, results, find_depth_port(key->shader), 0));
    if (key->stencil_output != NO_WORD) {
        uint32_t port = weft_find_output(key->shader, WEFT_SV_STENCIL_REF, 0);
        ir_output(b, key->stencil_output, output_value(b, results, port, 0));
    }
    ir_value kept = kept_samples(b, key, results);
    if (kept != IR_NONE)
        ir_output(b, key->coverage_output, kept);
}
