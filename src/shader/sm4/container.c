/* The chunks of a DXBC container that models 4 and 5 have. */
#include "base/memory.h"
#include "shader/container/dxbc.h"
#include "shader/recognise.h"
#include "shader/sm4/checksum.h"
#include "shader/sm4/class_tables.h"
#include "shader/sm4/family.h"
#include "shader/sm4/tokens.h"
#include "shader/sm4/vocabulary.h"

/* NULL where a signature has no such form. */
static const char *const signature_tags[SIGNATURE_KINDS][FORM_STREAM_AND_PRECISION + 1] = {
    [SIGNATURE_PATCH] = {"PCSG", NULL, "PSG1"},
    [SIGNATURE_INPUT] = {"ISGN", NULL, "ISG1"},
    [SIGNATURE_OUTPUT] = {"OSGN", "OSG5", "OSG1"},
};

static weft_status read_version(reflector *r, sm4_program *program, uint32_t token, size_t offset) {
    enum { LIBRARY = 0xfff0 };
    uint32_t stage = get_field(token, VERSION_STAGE), model = get_field(token, VERSION_MODEL);
    uint32_t major = model >> 4, minor = model & 0xf, column = 2 * (major - 4) + minor;
    if (stage == LIBRARY)
        return weft_fail(r->error, WEFT_ERROR_UNSUPPORTED, REFUSE_LIBRARY);
    if (stage >= SM4_STAGES || major < 4 || major > 5 || minor > 1 ||
        !weft_sm4_profiles[stage][column])
        return weft_fail_at(r->error, WEFT_ERROR_MALFORMED, offset,
                            "expected the version of a model 4 or 5 shader, found 0x%08x", token);
    weft_sm4_set_profile(r->shader, program, stage, column);
    return WEFT_OK;
}

static weft_status read_program(reflector *r, sm4_program *program, byte_reader chunk) {
    uint32_t version = reader_u32(&chunk), length = reader_u32(&chunk);
    WEFT_TRY(read_version(r, program, version, chunk.origin));
    if (length < 2 || length > chunk.size / sizeof length)
        return weft_fail_at(r->error, WEFT_ERROR_MALFORMED, chunk.origin + sizeof version,
                            "the program claims %u tokens, where its chunk has %zu", length,
                            chunk.size / sizeof length);
    /* A copy, because a chunk need not be aligned. */
    const void *tokens = weft_arena_copy(&r->shader->memory, chunk.data, length * sizeof length);
    if (!tokens)
        return weft_out_of_memory(r->shader->context, "the shader", r->error);
    token_reader reader = {&r->shader->memory, program->model, tokens, 2, length, r->error};
    while (reader.at < reader.end) {
        size_t offset = chunk.origin + reader.at * sizeof length;
        weft_status status = weft_sm4_append(r->shader, program, &reader, offset);
        if (status != WEFT_OK) {
            weft_error_set_offset(r->error, offset);
            return status;
        }
    }
    return WEFT_OK;
}

static weft_status refuse_container(dxbc_container c, weft_error *error) {
    static const char *const refusals[][2] = {{"FX10", REFUSE_EFFECT},
                                              {"LIBF", REFUSE_LIBRARY},
                                              {"LIBH", REFUSE_LIBRARY},
                                              {"RTS0", "this is a root signature, not a shader"}};
    byte_reader chunk;
    for (size_t i = 0; i < COUNT_OF(refusals); i++)
        if (weft_dxbc_find(c, refusals[i][0], &chunk))
            return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "%s", refusals[i][1]);
    return weft_fail_at(error, WEFT_ERROR_MALFORMED, CHUNK_TABLE_AT,
                        "expected a program in the container, but it has no SHDR or SHEX chunk");
}

weft_status weft_sm4_read_container(reflector *r, sm4_program *program) {
    dxbc_container c;
    byte_reader chunk;
    WEFT_TRY(weft_dxbc_open(program->container, program->container_size, &c, r->error));
    if (!weft_dxbc_find(c, "SHEX", &chunk) && !weft_dxbc_find(c, "SHDR", &chunk))
        return refuse_container(c, r->error);
    WEFT_TRY(read_program(r, program, chunk));
    for (signature_kind kind = 0; kind < SIGNATURE_KINDS; kind++) {
        for (signature_form form = 0; form <= FORM_STREAM_AND_PRECISION; form++) {
            if (weft_dxbc_find(c, signature_tags[kind][form], &chunk)) {
                WEFT_TRY(weft_sm4_read_signature(r, chunk, kind, form));
                break;
            }
        }
    }
    if (weft_dxbc_find(c, "IFCE", &chunk))
        WEFT_TRY(weft_sm4_read_linkage(r, chunk));
    if (weft_dxbc_find(c, "SFI0", &chunk))
        r->reflection->features = reader_u32(&chunk);
    return weft_dxbc_find(c, "RDEF", &chunk) ? weft_sm4_read_definitions(r, chunk) : WEFT_OK;
}

typedef struct container_writer {
    byte_buffer *out;
    uint32_t chunks;
    size_t size_at; /* of the open chunk */
} container_writer;

static void open_chunk(container_writer *w, const char *tag) {
    weft_buffer_patch_u32(w->out, CHUNK_TABLE_AT + w->chunks++ * sizeof(uint32_t),
                          (uint32_t)w->out->size);
    weft_buffer_append(w->out, tag, TAG_SIZE);
    w->size_at = w->out->size;
    weft_buffer_append_u32(w->out, 0);
}

static void close_chunk(const container_writer *w) {
    weft_buffer_append(w->out, &(uint32_t){0}, round_up(w->out->size, 4) - w->out->size);
    weft_buffer_patch_u32(w->out, w->size_at,
                          (uint32_t)(w->out->size - w->size_at - sizeof(uint32_t)));
}

/* Whether any element has a precision, or a stream that its signature's usual form cannot hold. */
static bool needs_longest_form(const weft_shader *shader) {
    for (signature_kind kind = 0; kind < SIGNATURE_KINDS; kind++) {
        const sm4_signature *signature = &shader->sm4->reflection->signatures[kind];
        for (uint32_t i = 0; i < signature->count; i++)
            if (signature->items[i].precision ||
                (signature->items[i].stream && !has_streams(shader, kind)))
                return true;
    }
    return false;
}

static void write_signature(container_writer *w, const weft_shader *shader, signature_kind kind) {
    signature_form form = has_streams(shader, kind) ? FORM_STREAM : FORM_PLAIN;
    if (needs_longest_form(shader))
        form = FORM_STREAM_AND_PRECISION;
    open_chunk(w, signature_tags[kind][form]);
    weft_sm4_write_signature(shader, kind, form, w->out);
    close_chunk(w);
}

static void write_program(container_writer *w, const weft_shader *shader) {
    const sm4_program *program = shader->sm4;
    bool needs_direct3d11 = shader->info.major >= 5 || shader->info.stage == WEFT_STAGE_COMPUTE ||
                            program->reflection->features & FEATURE_RAW_BUFFERS;
    open_chunk(w, needs_direct3d11 ? "SHEX" : "SHDR");
    size_t start = w->out->size;
    weft_buffer_append_u32(w->out, put_field(VERSION_STAGE, shader->info.stage) | program->model);
    weft_buffer_append_u32(w->out, 0);
    for (uint32_t i = 0; i < program->instructions.count; i++) {
        const sm4_instruction *instruction = &program->instructions.items[i];
        weft_buffer_append(w->out, instruction->tokens,
                           instruction->token_count * sizeof(uint32_t));
    }
    weft_buffer_patch_u32(w->out, start + sizeof(uint32_t),
                          (uint32_t)((w->out->size - start) / sizeof(uint32_t)));
    close_chunk(w);
}

static void write_chunks(const weft_shader *shader, byte_buffer *out) {
    const sm4_reflection *reflection = shader->sm4->reflection;
    bool has_definitions = reflection->bindings.count || reflection->buffers.count;
    bool has_patch =
        shader->info.stage == WEFT_STAGE_HULL || shader->info.stage == WEFT_STAGE_DOMAIN;
    uint32_t count = 3 + has_definitions + has_patch + (reflection->features != 0) +
                     sm4_has_linkage(&reflection->linkage);
    const uint32_t header[] = {0, 0, 0, 0, /* version */ 1, /* size */ 0, count};
    weft_buffer_append(out, "DXBC", TAG_SIZE);
    weft_buffer_append(out, header, sizeof header);
    for (uint32_t i = 0; i < count; i++)
        weft_buffer_append_u32(out, 0);

    container_writer w = {out};
    if (has_definitions) {
        open_chunk(&w, "RDEF");
        weft_sm4_write_definitions(shader, out);
        close_chunk(&w);
    }
    write_signature(&w, shader, SIGNATURE_INPUT);
    write_signature(&w, shader, SIGNATURE_OUTPUT);
    if (has_patch)
        write_signature(&w, shader, SIGNATURE_PATCH);
    if (sm4_has_linkage(&reflection->linkage)) {
        open_chunk(&w, "IFCE");
        weft_sm4_write_linkage(&reflection->linkage, out);
        close_chunk(&w);
    }
    write_program(&w, shader);
    if (reflection->features) {
        open_chunk(&w, "SFI0");
        weft_buffer_append(out, &(uint64_t){reflection->features}, sizeof(uint64_t));
        close_chunk(&w);
    }
}

weft_status weft_sm4_write_container(const weft_shader *shader, byte_buffer *out,
                                     weft_error *error) {
    /* A container that was loaded keeps the chunks that Weft does not read. */
    if (shader->sm4->container)
        weft_buffer_append(out, shader->sm4->container, shader->sm4->container_size);
    else
        write_chunks(shader, out);
    if (out->failed)
        return weft_out_of_memory(shader->context, "the shader's bytecode", error);
    uint32_t checksum[4];
    weft_buffer_patch_u32(out, SIZE_AT, (uint32_t)out->size);
    weft_sm4_checksum(out->data + VERSION_AT, out->size - VERSION_AT, checksum);
    memcpy(out->data + CHECKSUM_AT, checksum, sizeof checksum);
    return WEFT_OK;
}
