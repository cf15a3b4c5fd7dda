#include "diff/dataflow.h"

#include <ctype.h>

/* The text from the opcode on: past DXIL's "float %3 = ", or Direct3D 9's "+" or "(p0.x) ". */
static const char *opcode_of(const traced_step *step) {
    const char *text = step->instruction->text, *result = strstr(text, " = ");
    if (result && memchr(text, '%', (size_t)(result - text)))
        return result + strlen(" = ");
    if (*text == '(')
        text += strcspn(text, " ");
    return text + strspn(text, "+ ");
}

#define OPCODE_STARTS(step, starts) starts_with_any(opcode_of(step), starts, COUNT_OF(starts))

bool is_conditional(const traced_step *step) {
    static const char *const starts[] = {"if",   "break_", "breakc", "breakp", "continuec",
                                         "retc", "callc",  "callnz", "switch", "br %"};
    return OPCODE_STARTS(step, starts);
}

bool emits_vertex(const traced_step *step) {
    static const char *const starts[] = {"emit", "Emit"};
    return OPCODE_STARTS(step, starts);
}

bool discards_or_emits(const traced_step *step) {
    static const char *const starts[] = {"discard", "Discard", "texkill", "cut", "Cut"};
    return emits_vertex(step) || OPCODE_STARTS(step, starts);
}

bool only_copies(const traced_step *step) {
    static const char *const starts[] = {"mov ", "Load", "CBufferLoad", "extractvalue",
                                         "phi",  "load", "bitcast",     "Store"};
    return OPCODE_STARTS(step, starts);
}

/* How many components of each operand go into every component of the result; 0 if each has only
 * its own. */
static int reduced_components(const traced_step *step) {
    static const char *const starts[] = {
        "sample", "gather", "ld",  "lod", "resinfo", "tex", "imm_", "m3x",  "m4x", "crs",
        "nrm",    "lit",    "dst", "bem", "msad",    "dto", "ftod", "itod", "utod"};
    const char *opcode = opcode_of(step);
    if (strncmp(opcode, "dp", 2) == 0 && isdigit((unsigned char)opcode[2]))
        return opcode[2] - '0';
    bool is_double = opcode[0] == 'd' && !strchr("eis", opcode[1]); /* not deriv, div or dsx */
    return is_double || !step->writes.count || OPCODE_STARTS(step, starts) ? 4 : 0;
}

const uint32_t *written_to(const traced_step *step, scalar_register where) {
    for (size_t i = 0; i < step->writes.count; i++) {
        const traced_value *write = &step->writes.items[i];
        if (write->mask >> where.component & 1 && span_is(where.name, write->name))
            return &write->value.u[where.component];
    }
    return NULL;
}

const uint32_t *value_before(const trace_record *trace, size_t end, scalar_register where) {
    const uint32_t *bits = NULL;
    while (end && !bits)
        bits = written_to(&trace->steps.items[--end], where);
    return bits;
}

/* Finds the next register that a shader can both write and read, such as r3, a0 or %12, and its
 * swizzle. A short swizzle repeats its last letter. */
static bool next_register(const char **text, const char *end, text_span *name, int swizzle[4]) {
    const char *at = *text;
    while (at < end && !(strchr("rtap%", *at) && isdigit((unsigned char)at[1]) &&
                         !isalnum((unsigned char)at[-1])))
        at++;
    if (at >= end)
        return false;
    *name = (text_span){at, 1 + strspn(at + 1, "0123456789")};
    at += strcspn(at, ".,[]() "); /* past a modifier such as _abs */
    size_t letters = *at == '.' ? strspn(at + 1, "xyzw") : 0;
    for (size_t c = 0; c < 4; c++)
        swizzle[c] = letters ? (at[1 + MIN(c, letters - 1)] - 'x' + 4) % 4 : (int)c;
    *text = at;
    return true;
}

/* DXIL's operands are scalars, or structs of which `extractvalue` takes one member. */
static void visit_dxil_operands(const char *opcode, read_fn *visit, void *user) {
    const char *at = opcode + 1, *end = opcode + strcspn(opcode, ";");
    bool is_member = strncmp(opcode, "extractvalue", strlen("extractvalue")) == 0;
    text_span name;
    for (int unused[4]; next_register(&at, end, &name, unused);)
        if (*name.start == '%')
            visit(user, (scalar_register){name, is_member ? (end[-1] - '0') & 3 : 0});
}

void for_each_read(const traced_step *step, int component, read_fn *visit, void *user) {
    const char *opcode = opcode_of(step), *end = opcode + strlen(opcode), *at = opcode + 1;
    if (strchr(opcode, '%')) {
        visit_dxil_operands(opcode, visit, user);
        return;
    }
    int reduced = reduced_components(step), swizzle[4];
    size_t destinations = step->writes.count;
    for (text_span name; next_register(&at, end, &name, swizzle);) {
        bool is_destination = false;
        for (size_t i = 0; i < step->writes.count && destinations; i++)
            is_destination |= span_is(name, step->writes.items[i].name);
        destinations -= is_destination;
        for (int c = 0; c < 4 && !is_destination; c++)
            if (reduced ? c < reduced : c == component)
                visit(user, (scalar_register){name, swizzle[c]});
    }
}
