#include "shader/recognise.h"

#include "base/memory.h"
#include "base/reader.h"
#include "shader/container/dxbc.h"
#include "shader/preprocess/preprocess.h"
#include "shader/scanner.h"
#include "shader/sm4/renderdoc.h"
#include "shader/text.h"

/* A file is of a family that Weft reads, or is refused by name, or is unknown: both are NULL. */
typedef struct file_kind {
    const shader_family *family;
    const char *refusal;
} file_kind;

static bool holds_dxil(const uint8_t *data, size_t size) {
    dxbc_container container;
    byte_reader chunk;
    return weft_dxbc_open(data, size, &container, NULL) == WEFT_OK &&
           (weft_dxbc_find(container, "DXIL", &chunk) || weft_dxbc_find(container, "ILDB", &chunk));
}

static file_kind classify_magic(const uint8_t *data, size_t size) {
    static const struct {
        uint32_t mask, magic;
        file_kind file_kind;
    } magics[] = {
        {0xffffffff, 0x43425844, {&weft_sm4_family}},    /* "DXBC" */
        {0xfffefc00, 0xfffe0000, {&weft_sm3_family}},    /* a version token */
        {0xffff00ff, 0xfeff0001, {NULL, REFUSE_EFFECT}}, /* fx_2_0 or fx_4_0 */
        {0xffffffff, 0xbcf00bcf, {NULL, REFUSE_EFFECT}}, /* XNA's wrapper */
        {0xffffffff,
         0xdec04342,
         {NULL, "this is bare LLVM bitcode; give Weft the container that dxc -Fo writes"}},
        {0xffffffff, 0x07230203, {NULL, "this is SPIR-V, not a Direct3D shader"}},
    };
    byte_reader reader = reader_of(data, size);
    uint32_t first = reader_u32(&reader);
    if (first == magics[0].magic && holds_dxil(data, size))
        return (file_kind){&weft_dxil_family};
    /* Version 0.0 is the byte-order mark of UTF-32. */
    for (size_t i = 0; i < COUNT_OF(magics) && first & 0xffff; i++)
        if ((first & magics[i].mask) == magics[i].magic)
            return magics[i].file_kind;
    return (file_kind){0};
}

const shader_family *weft_bytecode_family(const uint8_t *data, size_t size) {
    return classify_magic(data, size).family;
}

/* Looks for a profile, such as ps_4_0 or vs.1.1. */
static file_kind classify_statement(scanner s) {
    weft_scan_skip_numbering(&s);
    span word = weft_scan_word(&s);
    if (weft_span_is(word, "target") && weft_scan_accept_word(&s, "datalayout"))
        return (file_kind){NULL, REFUSE_DXIL_TEXT};
    if (weft_span_take_prefix(&word, "lib_"))
        return (file_kind){NULL, REFUSE_LIBRARY};
    if (weft_span_take_prefix(&word, "fx_") || weft_span_is(word, "fxgroup"))
        return (file_kind){NULL, REFUSE_EFFECT};
    const char *text = word.start;
    if (word.size < 2 || !strchr("pvghdc", lower_case(text[0])) || lower_case(text[1]) != 's' ||
        (text[2] != '_' && text[2] != '.') || !is_digit(text[3]))
        return (file_kind){0};
    if (text[3] >= '6')
        return (file_kind){NULL, REFUSE_DXIL_TEXT};
    return (file_kind){text[3] >= '4' ? &weft_sm4_family : &weft_sm3_family};
}

bool weft_is_shader(const void *data, size_t size) {
    if (!data)
        return false;
    file_kind found = classify_magic(data, size);
    if (found.family || found.refusal)
        return true;
    char line[128];
    weft_text_first_statement(data, size, line, sizeof line);
    scanner s = {line, strlen(line)};
    found = classify_statement(s);
    return found.family || found.refusal || weft_scan_accept_word(&s, "preshader") ||
           weft_renderdoc_skip_hash(&s);
}

/* Says what a text without a profile seems to be. */
static weft_status refuse_text(scanner s) {
    static const char *const effect_words[] = {"technique", "technique10", "technique11"};
    static const char *const hlsl_words[] = {"return", "cbuffer", "struct", "numthreads", "float4"};
    const char *start = scan_here(&s), *refusal = NULL;
    for (scanner rest = s; weft_scan_next_statement(&rest);) {
        span word = weft_scan_word(&rest);
        if (!word.size)
            weft_scan_skip_character(&rest);
        if (weft_span_find(word, effect_words, COUNT_OF(effect_words)) >= 0)
            refusal = REFUSE_EFFECT;
        else if (!refusal && weft_span_find(word, hlsl_words, COUNT_OF(hlsl_words)) >= 0)
            refusal = "this looks like HLSL source; compile it to bytecode first";
    }
    if (refusal) {
        weft_scan_set_error(&s, WEFT_ERROR_UNSUPPORTED, start, "%s", refusal);
        return WEFT_ERROR_UNSUPPORTED;
    }
    WEFT_TRY(weft_scan_refuse_directive(&s));
    return weft_scan_expected(&s, "a profile such as ps_4_0 before the first instruction");
}

/* A level-9 listing has programs for Direct3D 9 before the one for model 4. */
static void prefer_model4(weft_shader *shader, scanner s) {
    while (shader->family != &weft_sm4_family && weft_scan_skip_statement(&s)) {
        if (classify_statement(s).family == &weft_sm4_family) {
            shader->family = &weft_sm4_family;
            shader->text_start = s.at;
        }
    }
}

/* A shader from a Direct3D 9 effect may have a preshader's listing before its own. */
static void skip_preshader(scanner *s) {
    if (!weft_scan_accept_word(s, "preshader"))
        return;
    while (!classify_statement(*s).family)
        if (!weft_scan_skip_statement(s))
            return;
}

static weft_status identify_listing(weft_shader *shader, fxc_header *header, weft_error *error) {
    scanner s = {shader->text, shader->text_size, 0, error};
    weft_scan_next_statement(&s);
    WEFT_TRY(weft_fxc_header_unwrap(shader, &s, header));
    weft_renderdoc_skip_hash(&s);
    skip_preshader(&s);
    file_kind found = classify_statement(s);
    if (found.refusal) {
        weft_scan_set_error(&s, WEFT_ERROR_UNSUPPORTED, scan_here(&s), "%s", found.refusal);
        return WEFT_ERROR_UNSUPPORTED;
    }
    if (!found.family)
        return refuse_text(s);
    shader->family = found.family;
    shader->text_start = s.at;
    prefer_model4(shader, s);
    return WEFT_OK;
}

static bool starts_as_text(const weft_shader *shader) {
    for (size_t i = 0; i < MIN(shader->text_size, 16); i++) {
        unsigned char c = (unsigned char)shader->text[i];
        if (c < '\t' || (c > '\r' && c < ' '))
            return false;
    }
    return true;
}

weft_status weft_shader_identify(weft_shader *shader, const uint8_t *data, size_t size,
                                 const weft_preprocessor *preprocessor, fxc_header *header,
                                 weft_error *error) {
    file_kind found = classify_magic(data, size);
    shader->family = found.family;
    if (found.refusal)
        return weft_fail(error, WEFT_ERROR_UNSUPPORTED, "%s", found.refusal);
    if (found.family)
        return WEFT_OK;
    if (!weft_text_decode(shader, data, size))
        return weft_out_of_memory(shader->context, "the shader's text", error);
    if (!starts_as_text(shader) || data[0] == 0x89) /* as a PNG file does */
        return weft_fail_at(
            error, WEFT_ERROR_MALFORMED, 0,
            "expected a shader: a DXBC container, Direct3D 9 bytecode or a listing");
    WEFT_TRY(weft_preprocess(shader, preprocessor, error));
    return identify_listing(shader, header, error);
}
