#include "ir/parser.h"

#include <ctype.h>
#include <stdlib.h>

#include "support/test.h"

enum { MAX_VALUES = 256 };

typedef struct parser {
    const char *line, *cursor;
    ir_program *program;
    ir_value values[MAX_VALUES]; /* by their numbers in the text */
} parser;

static void require(const parser *p, bool condition) {
    if (!condition)
        fail_test("cannot read column %d of: %.*s", (int)(p->cursor - p->line) + 1,
                  (int)strcspn(p->line, "\n"), p->line);
}

/* Commas count as spaces. */
static bool accept(parser *p, const char *text) {
    p->cursor += strspn(p->cursor, " ,");
    bool is_there = strncmp(p->cursor, text, strlen(text)) == 0;
    p->cursor += is_there ? strlen(text) : 0;
    return is_there;
}

static bool accept_word(parser *p, const char *word) {
    const char *start = p->cursor;
    if (accept(p, word) && !isalnum((unsigned char)*p->cursor) && *p->cursor != '_')
        return true;
    p->cursor = start;
    return false;
}

static uint32_t read_number(parser *p, const char *prefix) {
    require(p, accept(p, prefix));
    char *end;
    uint32_t bits = (uint32_t)strtoll(p->cursor, &end, 0);
    if (*end == '.' && isdigit((unsigned char)end[1]))
        bits = float_bits(strtof(p->cursor, &end));
    require(p, end != p->cursor);
    p->cursor = end;
    return bits;
}

static uint32_t read_component(parser *p, const char *prefix) {
    require(p, accept(p, prefix));
    uint32_t component = 0;
    while (component < 4 && *p->cursor != "xyzw"[component])
        component++;
    require(p, component < 4);
    p->cursor++;
    return component;
}

static ir_value *read_name(parser *p) {
    uint32_t number = read_number(p, "");
    require(p, number < MAX_VALUES);
    return &p->values[number];
}

static ir_value read_value(parser *p) {
    if (accept(p, "_"))
        return IR_NONE;
    return accept(p, "%") ? *read_name(p) : ir_bits(p->program, read_number(p, ""));
}

static void read_fetch(parser *p, ir_call *call) {
    ir_fetch *fetch = &call->fetch;
    require(p, accept(p, "."));
    while (!accept_word(p, weft_fetch_op_name(fetch->op)))
        require(p, weft_fetch_op_name(++fetch->op));
    fetch->texture = ir_one_slot(0, read_number(p, "t"));
    if (accept(p, "s"))
        fetch->sampler = ir_one_slot(0, read_number(p, ""));
    if (accept(p, "offset[")) {
        for (int axis = 0; axis < 3; axis++)
            fetch->offset[axis] = (int8_t)read_number(p, "");
        require(p, accept(p, "]"));
    }
    fetch->is_direct3d9 = accept(p, "d3d9");
    require(p, accept(p, "("));
    while (!accept(p, ")")) {
        uint32_t component = read_component(p, "");
        require(p, accept(p, "="));
        call->arguments[component] = read_value(p);
    }
}

static ir_value read_call(parser *p) {
#define X(id, name, effect) #name,
    static const char *const services[] = {IR_SERVICES(X)};
#undef X
    ir_call call = {0};
    while (!accept_word(p, services[call.service]))
        require(p, ++call.service < IR_SERVICE_COUNT);
    if (call.service == IR_SERVICE_FETCH) {
        read_fetch(p, &call);
    } else {
        p->cursor += strcspn(p->cursor, "0123456789"); /* the slot's prefix, such as cb */
        call.slot = read_number(p, "");
        if (ir_has_range(call.service))
            call.range = ir_one_slot(0, call.slot);
        require(p, accept(p, "("));
        for (uint32_t n = 0; !accept(p, ")"); n++) {
            require(p, n < IR_MAX_ARGUMENTS);
            call.arguments[n] = read_value(p);
        }
    }
    return weft_ir_emit_call(p->program, &call, IR_NONE);
}

/* The immediate that comes before the sources. */
static uint32_t read_immediate(parser *p, ir_op op) {
    if (op == IR_INPUT || op == IR_OUTPUT || op == IR_PARAMETER)
        return read_number(p, "");
    if (op == IR_EXIT) {
        ir_scope scope = read_number(p, "b");
        require(p, accept(p, "if"));
        return scope;
    }
    if (op != IR_GET && op != IR_SET)
        return 0;
    ir_variable variable = read_number(p, "var");
    if (variable >= p->program->variable_count)
        weft_ir_variables(p->program, variable + 1 - p->program->variable_count);
    return variable;
}

static ir_value read_instruction(parser *p) {
    ir_program *program = p->program;
    ir_op op = IR_NOP;
    while (!accept_word(p, weft_ir_ops[op].name))
        require(p, ++op < IR_OP_COUNT);
    if (op == IR_CALL)
        return read_call(p);
    if (op == IR_BLOCK || op == IR_LOOP) {
        ir_scope scope = op == IR_LOOP ? weft_ir_loop(program, 0) : weft_ir_block(program);
        require(p, read_number(p, "b") == scope);
        return IR_NONE;
    }
    if (op == IR_END) {
        require(p, read_number(p, "b") == program->innermost);
        weft_ir_end(program);
        return IR_NONE;
    }
    uint32_t immediate = read_immediate(p, op);
    ir_value sources[3] = {IR_NONE};
    for (uint32_t n = 0; n < weft_ir_ops[op].sources; n++)
        sources[n] = read_value(p);
    if (op == IR_RESULT)
        immediate = read_component(p, ".");
    if (op == IR_QUAD) {
        for (uint32_t lane = 0; lane < 4; lane++)
            immediate |= read_number(p, lane ? "" : "lanes[") << 2 * lane;
        require(p, accept(p, "]"));
    }
    return weft_ir_emit(program, op, sources[0], sources[1], sources[2], immediate);
}

void parse_ir(const char *text, ir_program *program) {
    parser p = {.cursor = text, .program = program};
    while (*p.cursor) {
        p.line = p.cursor;
        ir_value unnamed, *name = accept(&p, "%") ? read_name(&p) : &unnamed;
        require(&p, name == &unnamed || accept(&p, "="));
        *name = read_instruction(&p);
        require(&p, weft_ir_status(program, NULL) == WEFT_OK);
        if (accept(&p, ";"))
            p.cursor += strcspn(p.cursor, "\n");
        require(&p, accept(&p, "\n"));
    }
}
