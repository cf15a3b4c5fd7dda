/* A whole listing: the comments, the profile, and an instruction on each line. */
#include "base/memory.h"
#include "shader/sm4/assemble.h"
#include "shader/sm4/family.h"
#include "shader/sm4/print.h"
#include "shader/sm4/renderdoc.h"

enum { MAX_INDENT = 64 };

/* "ps_4_0", also as "ps.4.0" and "ps_4_0_level_9_1". */
static weft_status parse_profile(scanner *s, weft_shader *shader, sm4_program *program) {
    char name[PROFILE_NAME_SIZE];
    suggestion best = {weft_scan_profile(s, name)};
    span profile = span_of(name), plain = profile;
    uint32_t level;
    if (weft_span_take_index(&plain, &level) && weft_span_take_suffix(&plain, "_level_9_"))
        profile = plain;
    for (uint32_t stage = 0; stage < SM4_STAGES; stage++) {
        int model = weft_span_find(profile, weft_sm4_profiles[stage], SM4_MODELS);
        if (model >= 0) {
            weft_sm4_set_profile(shader, program, stage, (uint32_t)model);
            return weft_scan_expect_line_end(s);
        }
    }
    for (uint32_t i = 0; i < SM4_STAGES * SM4_MODELS; i++)
        weft_suggest(&best, weft_sm4_profiles[i / SM4_MODELS][i % SM4_MODELS]);
    return weft_scan_unknown(s, "profile", &best);
}

weft_status weft_sm4_append_assembled(assembler *a, weft_shader *shader, sm4_program *program,
                                      size_t start) {
    weft_error *error = a->s.error;
    const void *tokens =
        a->out.failed ? NULL : weft_arena_copy(&shader->memory, a->out.data, a->out.size);
    if (!tokens)
        return weft_out_of_memory(shader->context, "the shader", error);
    token_reader reader = {&shader->memory, a->model, tokens, 0, token_count(a), error};
    weft_status status = weft_sm4_append(shader, program, &reader, start);
    if (status == WEFT_OK && reader.at != reader.end)
        status = weft_fail(error, WEFT_ERROR_SYNTAX, "these tokens are more than one instruction");
    if (status != WEFT_OK)
        weft_error_set_location(error, shader->text, shader->text_size, start);
    return status;
}

/* Without its hash line, RenderDoc's text is known by the first statement that fxc would not write.
 */
static weft_status parse_instructions(assembler *a, reflector *r, sm4_program *program) {
    scanner first = a->s;
    if (weft_renderdoc_has_hash(first))
        return weft_renderdoc_parse(r, program, first);
    while (weft_scan_next_statement(&a->s)) {
        weft_scan_skip_numbering(&a->s);
        WEFT_TRY(weft_scan_refuse_directive(&a->s));
        scanner statement = a->s;
        weft_status status = weft_sm4_assemble_instruction(a);
        if (status == WEFT_ERROR_SYNTAX && weft_renderdoc_owns_statement(r, statement)) {
            program->instructions.count = r->shader->source_offsets.count = 0;
            return weft_renderdoc_parse(r, program, first);
        }
        WEFT_TRY(status);
        WEFT_TRY(weft_sm4_append_assembled(a, r->shader, program, statement.at));
    }
    return WEFT_OK;
}

weft_status weft_sm4_parse_listing(reflector *r, sm4_program *program) {
    weft_shader *shader = r->shader;
    assembler a = {.s = {shader->text, shader->text_size, shader->text_start, r->error},
                   .out = {.context = shader->context}};
    WEFT_TRY(parse_profile(&a.s, shader, program));
    WEFT_TRY(weft_sm4_parse_header(r));
    a.model = program->model;
    weft_status status = parse_instructions(&a, r, program);
    weft_buffer_release(&a.out);
    return status;
}

/* Whether assembling the text gives the instruction back, bit for bit. */
static bool round_trips(assembler *a, const byte_buffer *text, const sm4_instruction *instruction) {
    if (text->failed)
        return false;
    a->s = (scanner){(const char *)text->data, text->size};
    return weft_sm4_assemble_instruction(a) == WEFT_OK && !a->out.failed &&
           token_count(a) == instruction->token_count &&
           memcmp(a->out.data, instruction->tokens, a->out.size) == 0;
}

static void print_tokens(byte_buffer *out, const sm4_instruction *instruction,
                         const byte_buffer *text) {
    for (uint32_t i = 0; i < instruction->token_count; i++)
        weft_buffer_print(out, "%s0x%08x", i ? ", " : ".tokens ", instruction->tokens[i]);
    if (!text->failed) {
        weft_buffer_print(out, "  // ");
        weft_buffer_append(out, text->data, strcspn((const char *)text->data, "\n"));
    }
}

weft_status weft_sm4_print_listing(const weft_shader *shader, byte_buffer *out, size_t *offsets,
                                   weft_error *error) {
    const sm4_program *program = shader->sm4;
    byte_buffer text = {.context = shader->context};
    assembler a = {.model = program->model, .out = text};
    weft_sm4_print_header(shader, out);
    weft_buffer_print(out, "%s\n", shader->info.profile);
    for (uint32_t i = 0, depth = 0; i < program->instructions.count; i++) {
        const sm4_instruction *instruction = &program->instructions.items[i];
        uint32_t flags = weft_sm4_opcodes[instruction->opcode].flags;
        depth -= flags & SM4_CLOSES && depth;
        weft_buffer_print(out, "%*s", 2 * (int)MIN(depth, MAX_INDENT), "");
        depth += (flags & SM4_OPENS) != 0;
        if (offsets)
            offsets[i] = out->size;
        text.size = 0;
        weft_sm4_print_instruction(&text, instruction, program->model);
        if (round_trips(&a, &text, instruction))
            weft_buffer_append(out, text.data, text.size);
        else
            print_tokens(out, instruction, &text);
        weft_buffer_append(out, "\n", 1);
    }
    bool failed = text.failed || a.out.failed;
    weft_buffer_release(&text);
    weft_buffer_release(&a.out);
    return failed ? weft_out_of_memory(shader->context, "the listing", error) : WEFT_OK;
}
