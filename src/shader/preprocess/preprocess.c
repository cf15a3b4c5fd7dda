#include "base/memory.h"
#include "shader/preprocess/directives.h"
#include "shader/sm4/renderdoc.h"
#include "shader/text.h"

/* The work allowed, in bytes: a fixed amount, and some for each byte of the listing. */
enum { BASE_BUDGET = 16 << 20, BUDGET_PER_BYTE = 4 };

/* Whether a line starts with a directive other than #line, which the scanner skips by itself. */
static bool has_directive(scanner s) {
    for (const char *sign = s.text; (sign = strchr(sign, '#')); sign++) {
        const char *start = sign, *word = sign + 1 + strspn(sign + 1, " \t");
        while (start > s.text && (start[-1] == ' ' || start[-1] == '\t'))
            start--;
        if ((start == s.text || start[-1] == '\n') && strncmp(word, "line", 4) != 0)
            return true;
    }
    return false;
}

static bool is_if_0(scanner s) {
    return weft_scan_accept(&s, '#') && weft_scan_accept_word(&s, "if") &&
           weft_scan_accept_word(&s, "0");
}

/* fxc /Fh puts its listing between #if 0 and #endif. Only C, or another such header, follows. */
static bool is_c_header(scanner s) {
    if (!is_if_0(s))
        return false;
    while (weft_scan_skip_statement(&s)) {
        if (!weft_scan_accept(&s, '#'))
            continue;
        return weft_scan_accept_word(&s, "endif") &&
               (!weft_scan_skip_statement(&s) || is_if_0(s) ||
                !weft_is_shader(scan_here(&s), s.size - s.at));
    }
    return true;
}

static bool needs_preprocessing(const weft_shader *shader, const weft_preprocessor *options) {
    scanner s = {shader->text, shader->text_size};
    if (!options->define_count && !has_directive(s))
        return false;
    /* Braces without a profile are HLSL or C, which is better refused as such. */
    if (strchr(s.text, '{') && !weft_is_shader(s.text, s.size))
        return false;
    weft_scan_next_statement(&s);
    return !is_c_header(s) && !weft_renderdoc_skip_hash(&s);
}

/* NAME, NAME=VALUE or NAME(a,b)=VALUE */
static weft_status predefine(preprocessor *p, const char *definition) {
    byte_buffer text = {.context = p->memory.context};
    size_t name_size = strcspn(definition, "=");
    weft_buffer_append(&text, definition, name_size);
    weft_buffer_print(&text, " %s", definition[name_size] ? definition + name_size + 1 : "1");
    scanner s = scanner_of(p, &text);
    weft_status status = text.failed ? weft_out_of_memory(text.context, "a macro", p->error)
                                     : weft_macro_define(p, &s);
    weft_buffer_release(&text);
    if (status == WEFT_ERROR_SYNTAX)
        return weft_fail(p->error, WEFT_ERROR_ARGUMENT,
                         "expected a definition such as NAME or NAME=VALUE, not '%.100s'",
                         definition);
    return status;
}

static weft_status replace_text(preprocessor *p) {
    weft_shader *shader = p->shader;
    for (size_t i = 0; i < p->options->define_count; i++) {
        if (!p->options->defines || !p->options->defines[i])
            return weft_fail(p->error, WEFT_ERROR_ARGUMENT,
                             "weft_preprocessor has fewer defines than its define_count");
        WEFT_TRY(predefine(p, p->options->defines[i]));
    }
    WEFT_TRY(weft_preprocess_lines(p));
    if (!p->origins.count)
        return WEFT_OK;
    shader->text_size = 0;
    line_origin *origins = NULL;
    if (weft_text_decode(shader, p->out.data, p->out.size))
        origins = weft_arena_alloc(&shader->memory, shader->lines.count, sizeof *origins);
    if (!origins)
        return weft_out_of_memory(shader->context, "the shader's text", p->error);
    for (uint32_t i = 0; i < shader->lines.count; i++)
        origins[i] = p->origins.items[MIN(i, p->origins.count - 1)];
    shader->origins = origins;
    return WEFT_OK;
}

weft_status weft_preprocess(weft_shader *shader, const weft_preprocessor *options,
                            weft_error *error) {
    static const weft_preprocessor none = {0};
    options = options ? options : &none;
    if (!needs_preprocessing(shader, options))
        return WEFT_OK;
    preprocessor p = {.shader = shader,
                      .options = options,
                      .error = error,
                      .memory.context = shader->context,
                      .budget = BASE_BUDGET + BUDGET_PER_BYTE * shader->text_size,
                      .out.context = shader->context};
    weft_status status = replace_text(&p);
    weft_buffer_release(&p.out);
    weft_arena_release(&p.memory);
    return status;
}

void weft_error_to_origin(const weft_shader *shader, weft_error *error) {
    if (shader->origins && error && error->line && error->line <= shader->lines.count)
        weft_error_set_origin(error, shader->origins[error->line - 1]);
}
