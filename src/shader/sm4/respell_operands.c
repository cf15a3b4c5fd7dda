/* RenderDoc's operands, which may be the names of resources and constants. */
#include "base/memory.h"
#include "shader/sm4/assemble.h"
#include "shader/sm4/respell.h"

enum { MAX_NAMED_CONSTANTS = 1024, MAX_REGISTERS = WEFT_MAX_CONSTANT_BYTES / 16 };

/* Names keep their case, so that a constant may be called R1 or V. */
static bool is_register(span word, char next) {
    static const char *const numbered[] = {"r",  "v",    "o",    "x",   "t",  "s", "u",
                                           "g",  "m",    "l",    "T",   "S",  "U", "cb",
                                           "CB", "vicp", "vocp", "vpc", "fp", "fb"};
    uint32_t index;
    if (weft_span_take_index(&word, &index)) {
        for (size_t i = 0; i < COUNT_OF(numbered); i++)
            if (is_same_name(word, span_of(numbered[i])))
                return true;
        return false;
    }
    for (uint32_t i = 0; i < SM4_REGISTER_COUNT; i++)
        if (is_same_name(word, span_of(weft_sm4_registers[i].name)))
            return word.size > 2 || next == '[';
    return is_same_name(word, span_of("vCoverageMask"));
}

/* The longest name that is next. A texture and a sampler may share one, so the layout decides. */
static const named_register *find_register(const respeller *r, const char *text, char letter) {
    const named_register *best = NULL;
    for (uint32_t i = 0; i < r->registers.count; i++) {
        const named_register *named = &r->registers.items[i];
        span name = named->name;
        if (named->letter != 'c' && *text == *name.start &&
            strncmp(text, name.start, name.size) == 0 && !is_word_character(text[name.size]) &&
            (named->letter == 'R' || (named->letter == 's') == (letter == 's')) &&
            (!best || name.size > best->name.size))
            best = named;
    }
    return best;
}

/* Reads "lights[1].colour" of "lights[1].colour.xyz". Empty if no swizzle ends it. */
static span scan_constant_name(scanner *s) {
    span name = {scan_here(s), 0};
    for (size_t i = 0; i < MAX_NAME_SIZE; i++) {
        char c = name.start[i];
        if (c == '.')
            name.size = i;
        else if (c == '[' && is_digit(name.start[i + 1]))
            i += 1 + strspn(name.start + i + 1, "0123456789");
        else if (!is_word_character(c) && c != '$' && c != ':')
            break;
        if (c == '[' && name.start[i] != ']')
            break;
    }
    s->at += name.size;
    return name;
}

/* Removes a subscript at the end, unless it is the second of two. That of a row in an array of
 * matrices is not printed reliably, so each such row is a constant of its own. */
static bool take_subscript(span *name, uint32_t *index) {
    span rest = *name;
    if (!weft_span_take_suffix(&rest, "]") || !weft_span_take_index(&rest, index) ||
        !weft_span_take_suffix(&rest, "[") || weft_span_take_suffix(&rest, "]"))
        return false;
    *name = rest;
    return true;
}

static weft_status respell_constant(respeller *r, scanner *s, span name, char letter) {
    uint32_t element = 0, i = 0;
    bool is_array = take_subscript(&name, &element);
    if (letter == 'd')
        return weft_fail(s->error, WEFT_ERROR_UNSUPPORTED,
                         "a named double is not supported; write '%.*s' as cb#[#]",
                         SPAN_ARGS(name));
    while (i < r->constants.count && !is_same_name(r->constants.items[i].name, name))
        i++;
    if (i == MAX_NAMED_CONSTANTS || (is_array && element >= MAX_REGISTERS))
        return weft_fail(s->error, WEFT_ERROR_LIMIT, "too many constants have names");
    if (i == r->constants.count && !ARRAY_PUSH(&r->memory, r->constants))
        return weft_out_of_memory(r->memory.context, "the shader", s->error);
    named_constant *constant = &r->constants.items[i];
    constant->name = name;
    element = is_array ? element : 0;
    constant->elements = MAX(constant->elements, element + is_array);
    /* The swizzle is next. RenderDoc rebases it, so that a constant starts at x. */
    for (const char *c = scan_here(s) + 1; *c >= 'w' && *c <= 'z'; c++)
        constant->columns = MAX(constant->columns, *c == 'w' ? 4u : *c - 'x' + 1u);
    if (letter == 'f' || (!constant->letter && (letter == 'i' || letter == 'u')))
        constant->letter = letter;
    weft_buffer_print(&r->out, "cb%u[%u]", r->named_slot, constant->first_register + element);
    return WEFT_OK;
}

/* At a word that starts an operand or an index. */
static weft_status respell_name(respeller *r, scanner *s, char letter) {
    const named_register *named = find_register(r, scan_here(s), letter);
    scanner ahead = *s;
    span word = weft_scan_word(&ahead);
    if (named) {
        s->at += named->name.size;
        if (named->letter == 'R')
            weft_buffer_print(&r->out, "%.*s[%u]", SPAN_ARGS(named->name), named->slot);
        else
            weft_buffer_print(&r->out, "%c%u", named->letter, named->slot);
        return WEFT_OK;
    }
    if (r->constant_buffers && !sm4_is_destination(letter) && !strchr("tsm", letter) &&
        !is_register(word, *scan_here(&ahead))) {
        span name = scan_constant_name(s);
        if (name.size)
            return respell_constant(r, s, name, letter);
    }
    weft_respell_token(r, s);
    return WEFT_OK;
}

/* Copies up to and with `closing`. */
static void copy_through(respeller *r, scanner *s, char closing) {
    for (scanner ahead = *s; !weft_scan_at_line_end(&ahead); ahead = *s) {
        weft_respell_token(r, s);
        if (*scan_here(&ahead) == closing)
            return;
    }
}

/* Copies the rest of the instruction's head, and gives a letter for each operand. */
static const char *respell_head(respeller *r, scanner *s) {
    for (scanner ahead = *s;; ahead = *s) {
        char next = weft_scan_peek(&ahead);
        if (next == '(' || next == '[')
            copy_through(r, s, next == '(' ? ')' : ']');
        else if (next == '_' && ahead.at == s->at)
            weft_respell_token(r, s);
        else
            break;
    }
    if (!r->out.size || r->out.failed)
        return "";
    scanner head = {(const char *)r->out.data, r->out.size};
    instruction_head h = {0};
    span word = weft_scan_word(&head);
    if (!word.size || weft_sm4_scan_head(&head, word, &h) != WEFT_OK)
        return "";
    /* Compilers select floats with masks, so these say nothing of a constant's type. */
    bool is_bitwise = h.opcode == SM4_OP_AND || h.opcode == SM4_OP_OR || h.opcode == SM4_OP_XOR;
    return is_bitwise ? "Xxx" : h.info->layout;
}

weft_status weft_respell_operands(respeller *r, scanner *s) {
    const char *layout = respell_head(r, s);
    uint32_t brackets = 0;
    for (const char *blanks = scan_here(s); !weft_scan_at_line_end(s); blanks = scan_here(s)) {
        const char *here = scan_here(s);
        weft_buffer_append(&r->out, blanks, (size_t)(here - blanks));
        if ((*here == 'l' || *here == 'd') && here[1] == '(') {
            copy_through(r, s, ')');
        } else if (*here == '{') {
            /* fxc closes abs() before a precision, and RenderDoc after it. */
            bool is_in_abs = strncmp(here + strcspn(here, "}\n"), "})", 2) == 0;
            weft_buffer_append(&r->out, ")", is_in_abs);
            copy_through(r, s, '}');
            s->at += is_in_abs && *scan_here(s) == ')';
        } else if ((is_letter(*here) || *here == '_' || *here == '$') && here[-1] != '.') {
            WEFT_TRY(respell_name(r, s, (char)(brackets ? 'i' : *layout ? *layout : 'x')));
        } else {
            brackets += (*here == '[') - (*here == ']' && brackets);
            layout += *here == ',' && *layout;
            weft_respell_token(r, s);
        }
    }
    return WEFT_OK;
}
