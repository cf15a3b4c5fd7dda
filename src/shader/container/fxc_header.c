#include "shader/container/fxc_header.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "base/float_math.h"
#include "base/memory.h"
#include "shader/container/c_array.h"
#include "shader/recognise.h"

static bool accept_directive(scanner *s, const char *name) {
    scanner ahead = *s;
    if (!weft_scan_accept(&ahead, '#') || !weft_scan_accept_word(&ahead, name))
        return false;
    *s = ahead;
    return true;
}

static bool accept_if_0(scanner *s) {
    return accept_directive(s, "if") && weft_scan_accept_word(s, "0");
}

static void read_array(scanner s, fxc_header *header) {
    c_array array;
    s.error = &header->array_error;
    header->has_array = weft_c_array_find(&s, &array);
    if (header->has_array)
        header->array_error.status = weft_c_array_read(&s, &array, &header->bytecode);
}

weft_status weft_fxc_header_unwrap(weft_shader *shader, scanner *s, fxc_header *header) {
    scanner rest = *s;
    if (!accept_if_0(&rest))
        return WEFT_OK;
    weft_scan_skip_statement(&rest);
    *s = rest;
    size_t end = rest.at;
    for (; !accept_directive(&rest, "endif"); end = rest.at)
        if (!weft_scan_skip_statement(&rest))
            return weft_scan_expected(&rest, "'#endif'");
    read_array(rest, header);
    while (weft_scan_skip_statement(&rest))
        if (accept_if_0(&rest))
            return weft_scan_fail(&rest, scan_here(&rest) - 1,
                                  "this header holds a second shader; give each its own file");
    ((char *)shader->text)[end] = 0;
    shader->text_size = s->size = end;
    return WEFT_OK;
}

/* A NaN with a payload is printed as its bits. */
static bool is_nan(const number *n) {
    uint64_t bits = n->spelling == NUMBER_HEX ? n->magnitude : n->as_float;
    return bits <= UINT32_MAX && (bits & ~FLOAT_SIGN) > FLOAT_EXPONENT;
}

/* Whether `listed` may be fxc's way of printing `exact`. */
static bool is_rounding_of(const number *listed, const number *exact) {
    const double half_of_sixth_decimal = 0.5e-6;
    double a, b;
    memcpy(&a, &listed->as_double, sizeof a);
    memcpy(&b, &exact->as_double, sizeof b);
    if (exact->spelling == NUMBER_REAL && isfinite(b))
        return fabs(a - b) <= half_of_sixth_decimal + 2 * FLT_EPSILON * fabs(b);
    return listed->as_double == exact->as_double ||
           (listed->spelling == NUMBER_REAL && is_nan(listed) && is_nan(exact));
}

/* Compares two printed instructions. A literal of one value equals one that repeats it. */
static bool is_same_but_for_rounding(const char *listed, const char *exact) {
    while (*listed) {
        number a, b;
        size_t a_size = weft_number_read(listed, &a), b_size = weft_number_read(exact, &b);
        bool are_numbers = a_size && b_size;
        if (are_numbers ? !is_rounding_of(&a, &b) : *listed != *exact)
            return false;
        const char *listed_next = listed + (are_numbers ? a_size : 1);
        const char *exact_next = exact + (are_numbers ? b_size : 1);
        if (are_numbers && *listed_next == ',' && *exact_next == ')') {
            listed = listed_next + 1 + strspn(listed_next + 1, " ");
        } else if (are_numbers && *listed_next == ')' && *exact_next == ',') {
            exact = exact_next + 1 + strspn(exact_next + 1, " ");
        } else {
            listed = listed_next;
            exact = exact_next;
        }
    }
    return !*exact;
}

/* Sets `difference` to the first one between the programs, if there is any. */
static weft_status compare_programs(const weft_shader *listed, const weft_shader *exact,
                                    weft_error *difference) {
    if (strcmp(listed->info.profile, exact->info.profile) != 0)
        return weft_fail(difference, WEFT_ERROR_MALFORMED, "it holds a %s shader",
                         exact->info.profile);
    byte_buffer a = {.context = listed->context}, b = a;
    uint32_t listed_count = listed->source_offsets.count, exact_count = exact->source_offsets.count,
             at = 0;
    for (; at < MIN(listed_count, exact_count); at++) {
        a.size = b.size = 0;
        listed->family->print_instruction(listed, at, &a);
        exact->family->print_instruction(exact, at, &b);
        if (a.failed || b.failed || !is_same_but_for_rounding((char *)a.data, (char *)b.data))
            break;
    }
    weft_status status = WEFT_OK;
    if (a.failed || b.failed)
        status = weft_out_of_memory(listed->context, "the header", difference);
    else if (at < MIN(listed_count, exact_count))
        status = weft_fail(difference, WEFT_ERROR_MALFORMED, "it has '%.*s' here",
                           (int)MIN(strcspn((char *)b.data, "\n"), 100), (char *)b.data);
    else if (listed_count != exact_count)
        status = weft_fail(difference, WEFT_ERROR_MALFORMED, "it has %u instructions, not %u",
                           exact_count, listed_count);
    if (status == WEFT_ERROR_MALFORMED)
        weft_shader_locate(listed, MIN(at, listed_count - 1), difference);
    weft_buffer_release(&a);
    weft_buffer_release(&b);
    return status;
}

static bool has_names(const weft_shader *shader) {
    for (uint32_t i = 0; i < shader->resources.count; i++)
        if (shader->resources.items[i].name[0])
            return true;
    return shader->constants.count;
}

/* A listing without signatures has SV_Target where the array may have SV_TARGET. */
static bool is_same_port(const weft_port *a, const weft_port *b) {
    return b && weft_span_is(span_of(a->semantic), b->semantic) &&
           a->semantic_index == b->semantic_index && a->type == b->type;
}

/* The part after the last dot: a listing does not show that a model 5.1 buffer is an array. */
static const char *member_name(const weft_constant *constant) {
    const char *dot = strrchr(constant->name, '.');
    return dot ? dot + 1 : constant->name;
}

/* The first name that the listing's comments give and the array's reflection does not, or NULL. */
static const char *find_edited_name(const weft_shader *listed, const weft_shader *exact) {
    for (uint32_t i = 0; i < listed->inputs.count && !listed->has_inferred_semantics[0]; i++)
        if (!is_same_port(&listed->inputs.items[i], weft_shader_input(exact, i)))
            return listed->inputs.items[i].semantic;
    for (uint32_t i = 0; i < listed->outputs.count && !listed->has_inferred_semantics[1]; i++)
        if (!is_same_port(&listed->outputs.items[i], weft_shader_output(exact, i)))
            return listed->outputs.items[i].semantic;
    if (!has_names(exact))
        return NULL;
    for (uint32_t i = 0; i < listed->resources.count; i++) {
        const weft_resource *a = &listed->resources.items[i], *b = weft_shader_resource(exact, i);
        if (a->name[0] && (!b || strcmp(a->name, b->name) != 0))
            return a->name;
    }
    for (uint32_t i = 0; i < listed->constants.count; i++) {
        const weft_constant *a = &listed->constants.items[i], *b = weft_shader_constant(exact, i);
        if (!b || strcmp(member_name(a), member_name(b)) != 0 || a->slot != b->slot ||
            a->offset != b->offset)
            return a->name;
    }
    return NULL;
}

/* `exact` is read into the shader's arena, so that the shader can keep parts of it. */
static weft_status read_bytecode(weft_shader *shader, const byte_buffer *bytecode,
                                 weft_shader *exact, weft_error *error) {
    if (bytecode->failed)
        return weft_out_of_memory(shader->context, "the header's array", error);
    *exact = (weft_shader){.context = shader->context,
                           .memory = shader->memory,
                           .family = weft_bytecode_family(bytecode->data, bytecode->size)};
    if (!exact->family)
        return weft_fail(error, WEFT_ERROR_MALFORMED, "it is not shader bytecode");
    weft_status status = exact->family->read_bytecode(exact, bytecode->data, bytecode->size, error);
    shader->memory = exact->memory;
    return status;
}

static void take_program(weft_shader *shader, const weft_shader *exact) {
    shader->sm3 = exact->sm3;
    shader->sm4 = exact->sm4;
    shader->info = exact->info;
    shader->inputs = exact->inputs;
    shader->outputs = exact->outputs;
    memcpy(shader->has_inferred_semantics, exact->has_inferred_semantics,
           sizeof exact->has_inferred_semantics);
    /* Names that the comments give stay, since the array may have been stripped of them. Only in
     * models 1 to 3 does the array say more: their comments round the default values. */
    if (has_names(exact) && (shader->sm3 || !has_names(shader))) {
        shader->resources = exact->resources;
        shader->constants = exact->constants;
        shader->interfaces = exact->interfaces;
        shader->instances = exact->instances;
    }
}

weft_status weft_fxc_header_use_array(weft_shader *shader, fxc_header *header,
                                      const weft_shader_desc *desc, weft_error *error) {
    if (!header->has_array)
        return WEFT_OK;
    weft_error *cause = &header->array_error;
    weft_shader exact;
    weft_status status = cause->status;
    if (status == WEFT_OK)
        status = read_bytecode(shader, &header->bytecode, &exact, cause);
    if (status == WEFT_OK)
        status = compare_programs(shader, &exact, cause);
    const char *edited = status == WEFT_OK ? find_edited_name(shader, &exact) : NULL;
    if (edited)
        status = weft_fail(cause, WEFT_ERROR_MALFORMED,
                           "it does not have '%.80s' as the comments do", edited);
    if (status == WEFT_ERROR_MEMORY)
        return weft_fail(error, status, "%s", cause->message);
    if (status == WEFT_OK) {
        take_program(shader, &exact);
    } else if (desc->warn) {
        weft_error warning = *cause;
        warning.has_offset = false; /* into the array, not the file */
        snprintf(warning.message, sizeof warning.message,
                 "the listing is read, with its rounded floats, because the header's array does "
                 "not match it: %.140s",
                 cause->message);
        desc->warn(desc->user, &warning);
    }
    return WEFT_OK;
}
