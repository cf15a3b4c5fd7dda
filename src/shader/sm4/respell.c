/* RenderDoc's words, and its declarations. */
#include "shader/sm4/respell.h"

#include "base/memory.h"

enum { MAX_NAMED_REGISTERS = 512 };

// clang-format off
static const struct {
    const char *renderdoc, *fxc;
} words[] = {
    {"doublePrecisionFloats", "enableDoublePrecisionFloatOps"},
    {"skipOptimisation", "skipOptimization"}, {"enableMinPrecision", "enableMinimumPrecision"},
    {"doubleExtensions", "enable11_1DoubleExtensions"},
    {"shaderExtensions", "enable11_1ShaderExtensions"},
    {"d3d12AllResourcesBound", "allResourcesBound"},
    {"nointerpolation", "constant"}, {"rawbuffer", "raw_buffer"}, {"min10f", "min2_8f"},
    {"clipdistance", "clip_distance"}, {"culldistance", "cull_distance"},
    {"vertexid", "vertex_id"}, {"primitiveid", "primitive_id"}, {"instanceid", "instance_id"},
    {"isfrontface", "is_front_face"}, {"sampleidx", "sampleIndex"},
    {"finalLineEdgeTessFactor", "finalLineDetailTessFactor"},
    {"finalLineInsideTessFactor", "finalLineDensityTessFactor"},
    {"line_adj", "lineadj"}, {"triangle_adj", "triangleadj"}, {"vCoverageMask", "vCoverage"},
    {"dcl_gs_instance_count", "dcl_gsinstances"}, {"debugbreak", "debug_break"},
    {"gather4_statusk", "gather4_s"}, {"gather4_c_status", "gather4_c_s"},
    {"gather4_po_statusk", "gather4_po_s"}, {"gather4_po_c_status", "gather4_po_c_s"},
    {"ld_ms_status", "ldms_s"}, {"ld_uav_typed_status", "ld_uav_typed_s"},
    {"ld_raw_status", "ld_raw_s"}, {"ld_structured_status", "ld_structured_s"},
    {"ld_structured_status_indexable", "ld_structured_s"},
    {"sample_l_status", "sample_l_s"}, {"sample_c_lz_status", "sample_c_lz_s"},
    {"sample_status", "sample_cl_s"}, {"sample_b_status", "sample_b_cl_s"},
    {"sample_d_status", "sample_d_cl_s"}, {"sample_c_status", "sample_c_cl_s"}};
// clang-format on

/* RenderDoc ends a UAV's declaration with these, where fxc has suffixes. */
static const char *const uav_flags[] = {"hasOrderPreservingCounter", "globallyCoherant",
                                        "globallyCoherent", "rasterizerOrderedAccess"};
static const char *const uav_suffixes[] = {"_opc", "_glc", "_glc", "_rov"};

void weft_respell_word(respeller *r, span word) {
    if (weft_span_take_prefix(&word, "control_point_patch_")) {
        weft_buffer_print(&r->out, "patch");
        r->has_changed = true;
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (weft_span_is(word, words[i].renderdoc)) {
            word = span_of(words[i].fxc);
            r->has_changed = true;
        }
    }
    weft_buffer_append(&r->out, word.start, word.size);
}

void weft_respell_token(respeller *r, scanner *s) {
    const char *start = scan_here(s);
    span word = weft_scan_word(s);
    if (!word.size && !weft_scan_at_line_end(s))
        weft_scan_skip_character(s);
    weft_buffer_append(&r->out, start, (size_t)(scan_here(s) - start) - word.size);
    weft_respell_word(r, word);
}

static weft_status add_register(respeller *r, scanner *s, named_register added) {
    r->has_changed = true;
    for (uint32_t i = 0; i < r->registers.count; i++)
        if (r->registers.items[i].name.start == added.name.start)
            return WEFT_OK;
    if (r->registers.count == MAX_NAMED_REGISTERS)
        return weft_fail(s->error, WEFT_ERROR_LIMIT, "more than %d registers have names",
                         MAX_NAMED_REGISTERS);
    named_register *kept = ARRAY_PUSH(&r->memory, r->registers);
    if (!kept)
        return weft_out_of_memory(r->memory.context, "the shader", s->error);
    *kept = added;
    return WEFT_OK;
}

static span scan_until(scanner *s, const char *ends) {
    weft_scan_peek(s);
    span text = {scan_here(s), strcspn(scan_here(s), ends)};
    s->at += text.size;
    return text;
}

/* "Albedo (t0)" */
static bool accept_named_register(scanner *s, named_register *found) {
    scanner ahead = *s;
    found->name = scan_until(&ahead, " \t\n(,");
    if (!found->name.size || !weft_scan_accept(&ahead, '('))
        return false;
    span word = weft_scan_word(&ahead);
    if (!weft_span_take_index(&word, &found->slot) || word.size != 1 ||
        !strchr("tsu", *word.start) || !weft_scan_accept(&ahead, ')'))
        return false;
    found->letter = *word.start;
    *s = ahead;
    return true;
}

/* "cb0[4]", then perhaps "(Name)" */
static weft_status respell_constant_buffer(respeller *r, scanner *s) {
    scanner ahead = *s;
    span word = weft_scan_word(&ahead);
    named_register buffer = {.letter = 'c'};
    if (!weft_span_take_index(&word, &buffer.slot) || buffer.slot >= WEFT_MAX_CONSTANT_SLOTS)
        return WEFT_OK;
    r->constant_buffers |= 1u << buffer.slot;
    span size = scan_until(&ahead, " \t\n(,");
    if (!weft_scan_accept(&ahead, '('))
        return WEFT_OK;
    buffer.name = scan_until(&ahead, ")\n");
    WEFT_TRY(weft_scan_expect(&ahead, ')'));
    weft_buffer_print(&r->out, " cb%u%.*s", buffer.slot, SPAN_ARGS(size));
    *s = ahead;
    return add_register(r, s, buffer);
}

/* What ends a declaration in model 5.1: "space=0,reg=3" or "space=0,regs=3:unbounded". */
typedef struct slot_range {
    const char *start; /* NULL if there is none */
    uint32_t space, first, last;
} slot_range;

static bool accept_setting(scanner *s, const char *name, uint32_t *value) {
    return weft_scan_accept_word(s, name) && weft_scan_accept(s, '=') &&
           weft_scan_u32(s, value) == WEFT_OK;
}

static slot_range read_range(scanner s) {
    slot_range range = {scan_here(&s)};
    s.error = NULL;
    if (!accept_setting(&s, "space", &range.space) || !weft_scan_accept(&s, ','))
        return (slot_range){0};
    range.last = UINT32_MAX;
    if (accept_setting(&s, "reg", &range.first))
        range.last = range.first;
    else if (!accept_setting(&s, "regs", &range.first) || !weft_scan_accept(&s, ':') ||
             (!weft_scan_accept_word(&s, "unbounded") && weft_scan_u32(&s, &range.last) != WEFT_OK))
        return (slot_range){0};
    return weft_scan_at_line_end(&s) ? range : (slot_range){0};
}

/* Appends the suffixes for the flags that end the line, and finds its range. */
static slot_range read_ending(respeller *r, scanner s) {
    slot_range range = {0};
    for (bool follows_comma = false; !range.start && !weft_scan_at_line_end(&s);) {
        range = read_range(s);
        span word = weft_scan_word(&s);
        int flag = weft_span_find(word, uav_flags, COUNT_OF(uav_flags));
        if (follows_comma && flag >= 0)
            weft_buffer_print(&r->out, "%s", uav_suffixes[flag]);
        follows_comma = !word.size && *word.start == ',';
        if (!word.size)
            weft_scan_skip_character(&s);
    }
    return range;
}

/* "T0", or "T0[3:unbound]" */
static weft_status respell_range(respeller *r, scanner *s, slot_range range) {
    span name = weft_scan_word(s);
    weft_buffer_print(&r->out, " %.*s[%u:%u]", SPAN_ARGS(name), range.first, range.last);
    r->has_changed = true;
    if (range.first == range.last)
        return add_register(r, s, (named_register){name, 'R', range.first});
    scan_until(s, "]\n");
    return weft_scan_expect(s, ']');
}

static bool accept_uav_flag(scanner *s) {
    scanner ahead = *s;
    if (!weft_scan_accept(&ahead, ',') ||
        weft_span_find(weft_scan_word(&ahead), uav_flags, COUNT_OF(uav_flags)) < 0)
        return false;
    *s = ahead;
    return true;
}

/* Copies a sample count and return types, which stand before the register. */
static void copy_groups(respeller *r, scanner *s) {
    for (scanner ahead = *s; weft_scan_peek(&ahead) == '('; *s = ahead) {
        scan_until(&ahead, ")\n");
        weft_scan_accept(&ahead, ')');
        weft_buffer_append(&r->out, scan_here(s), ahead.at - s->at);
    }
}

static weft_status respell_register(respeller *r, scanner *s, span mnemonic, slot_range range) {
    named_register named;
    copy_groups(r, s);
    if (range.start)
        return respell_range(r, s, range);
    if (weft_span_is(mnemonic, "dcl_constantbuffer"))
        return respell_constant_buffer(r, s);
    if (!accept_named_register(s, &named))
        return WEFT_OK;
    weft_buffer_print(&r->out, " %c%u", named.letter, named.slot);
    return add_register(r, s, named);
}

weft_status weft_respell_declaration(respeller *r, scanner *s, span mnemonic) {
    slot_range range = read_ending(r, *s);
    WEFT_TRY(respell_register(r, s, mnemonic, range));
    for (scanner ahead = *s; !weft_scan_at_line_end(&ahead); ahead = *s) {
        if (range.start && scan_here(&ahead) >= range.start) {
            weft_buffer_print(&r->out, ", space=%u", range.space);
            scan_until(s, "\n");
        } else if (weft_span_is(mnemonic, "dcl_globalFlags") && weft_scan_accept(&ahead, ',')) {
            weft_buffer_print(&r->out, "|");
            r->has_changed = true;
            *s = ahead;
        } else if (weft_span_is(mnemonic, "dcl_outputtopology") &&
                   weft_scan_accept_word(&ahead, "point")) {
            weft_buffer_print(&r->out, " pointlist");
            r->has_changed = true;
            *s = ahead;
        } else if (accept_uav_flag(&ahead) || (weft_span_is(mnemonic, "dcl_input_ps_sgv") &&
                                               weft_scan_accept_word(&ahead, "undefined"))) {
            r->has_changed = true;
            *s = ahead;
        } else {
            weft_respell_token(r, s);
        }
    }
    return WEFT_OK;
}

weft_status weft_respell_statement(respeller *r, scanner *s) {
    r->out.size = 0;
    span mnemonic = weft_scan_word(s), rest = mnemonic;
    weft_respell_word(r, mnemonic);
    WEFT_TRY(weft_span_take_prefix(&rest, "dcl_") ? weft_respell_declaration(r, s, mnemonic)
                                                  : weft_respell_operands(r, s));
    weft_buffer_append(&r->out, "\n", 1);
    return r->out.failed ? weft_out_of_memory(r->out.context, "the shader", s->error) : WEFT_OK;
}
