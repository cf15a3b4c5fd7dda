#include "shader/sm4/renderdoc.h"

#include "base/memory.h"
#include "shader/sm4/assemble.h"
#include "shader/sm4/family.h"
#include "shader/sm4/respell.h"
#include "shader/sm4/symbols.h"

#define NAMED_BUFFER "$Named"

enum { REGISTER_SIZE = 16, SCALAR_INT = 2, SCALAR_FLOAT = 3, SCALAR_UINT = 19 };

typedef struct paste_reader {
    reflector *r;
    sm4_program *program;
    respeller names;
    assembler a;
    uint32_t named_registers; /* the size of NAMED_BUFFER, until it is declared */
    source_line source;       /* of the instructions that follow */
    ARRAY_OF(source_line) sources;
} paste_reader;

bool weft_renderdoc_skip_hash(scanner *s) {
    scanner ahead = *s;
    if (!weft_scan_accept_word(&ahead, "Shader") || !weft_scan_accept_word(&ahead, "hash"))
        return false;
    weft_scan_skip_statement(&ahead);
    *s = ahead;
    return true;
}

bool weft_renderdoc_has_hash(scanner s) {
    s.at = 0;
    return weft_scan_next_statement(&s) && weft_renderdoc_skip_hash(&s);
}

static respeller open_respeller(const reflector *r) {
    return (respeller){.memory.context = r->shader->context, .out.context = r->shader->context};
}

static void close_respeller(respeller *names) {
    weft_buffer_release(&names->out);
    weft_arena_release(&names->memory);
}

bool weft_renderdoc_owns_statement(reflector *r, scanner s) {
    respeller names = open_respeller(r);
    s.error = NULL;
    bool is_respelt = weft_respell_statement(&names, &s) == WEFT_OK && names.has_changed;
    close_respeller(&names);
    return is_respelt;
}

/* The line without its indentation. HLSL is no business of the scanner's. */
static span take_line(scanner *s) {
    s->at += strspn(scan_here(s), " \t");
    span line = {scan_here(s), strcspn(scan_here(s), "\n")};
    weft_scan_skip_line(s);
    return line;
}

static bool is_numbered(span line) {
    size_t digits = strspn(line.start, "0123456789");
    return digits && line.start[digits] == ':';
}

/* A declaration, or an instruction that someone added without a number: "mov r0.x, ...". */
static bool is_assembly(span line) {
    size_t word = strcspn(line.start, " \t\n");
    const char *operand = line.start + word + strspn(line.start + word, " \t");
    return strncmp(line.start, "dcl_", 4) == 0 ||
           (*operand && strchr("rox", *operand) && is_digit(operand[1]) &&
            !memchr(line.start, '=', line.size) && line.start[line.size - 1] != ';');
}

/* "file.hlsl:30" or "file.hlsl:30 - main()" */
static bool split_location(span line, span *file, uint32_t *line_number) {
    if (weft_span_take_suffix(&line, "()"))
        while (line.size && !weft_span_take_suffix(&line, " - "))
            line.size--;
    *file = line;
    return weft_span_take_index(file, line_number) && weft_span_take_suffix(file, ":");
}

/* With debug information, an instruction may follow an empty line, a location and a line of HLSL,
 * or one of the last two. Moves past them if they are next. */
static weft_status read_source_lines(paste_reader *p, scanner *s, bool keeps) {
    scanner ahead = *s;
    span lines[3], file;
    uint32_t count = 0, line_number;
    if (take_line(&ahead).size)
        return WEFT_OK;
    for (scanner next = ahead; !is_numbered(lines[count] = take_line(&next)); ahead = next)
        if (!lines[count].size || is_assembly(lines[count]) || ++count == COUNT_OF(lines))
            return WEFT_OK;
    bool has_location = count && split_location(lines[0], &file, &line_number);
    if (!count || (count == 2 && !has_location))
        return WEFT_OK;
    *s = ahead;
    p->source = (source_line){0}; /* RenderDoc numbers a line only where the function changes. */
    if (!keeps || !has_location)
        return WEFT_OK;
    arena *memory = &p->r->shader->memory;
    p->source =
        (source_line){weft_arena_copy(memory, file.start, file.size), line_number,
                      count == 2 ? weft_arena_copy(memory, lines[1].start, lines[1].size) : NULL};
    if (!p->source.file || (count == 2 && !p->source.text))
        return weft_out_of_memory(memory->context, "the shader", s->error);
    return WEFT_OK;
}

static weft_status append(paste_reader *p, size_t start) {
    WEFT_TRY(weft_sm4_assemble_instruction(&p->a));
    WEFT_TRY(weft_sm4_append_assembled(&p->a, p->r->shader, p->program, start));
    source_line *source = ARRAY_PUSH(&p->r->shader->memory, p->sources);
    if (!source)
        return weft_out_of_memory(p->r->shader->context, "the shader", p->r->error);
    *source = p->source;
    return WEFT_OK;
}

static weft_status append_respelt(paste_reader *p, size_t start) {
    const byte_buffer *text = &p->names.out;
    if (text->failed)
        return weft_out_of_memory(text->context, "the shader", p->r->error);
    p->a.s = (scanner){(const char *)text->data, text->size, 0, p->r->error};
    return append(p, start);
}

static weft_status read_respelt(paste_reader *p, scanner *s, bool keeps) {
    size_t start = s->at;
    scanner ahead = *s;
    WEFT_TRY(weft_respell_statement(&p->names, s));
    if (!keeps)
        return WEFT_OK;
    WEFT_TRY(append_respelt(p, start));
    if (!p->named_registers || !weft_scan_accept_word(&ahead, "dcl_constantbuffer"))
        return WEFT_OK;
    p->names.out.size = 0;
    weft_buffer_print(&p->names.out, "dcl_constantbuffer cb%u[%u]", p->names.named_slot,
                      p->named_registers);
    p->named_registers = 0;
    return append_respelt(p, start);
}

static weft_status read_statement(paste_reader *p, scanner *s, bool keeps) {
    static const char *const verbatim[] = {"dcl_immediateConstantBuffer", "errorf", "printf"};
    size_t start = s->at;
    p->a.s = *s;
    if (weft_span_find(weft_scan_word(&p->a.s), verbatim, COUNT_OF(verbatim)) >= 0) {
        p->a.s = *s;
        WEFT_TRY(keeps ? append(p, start) : weft_sm4_assemble_instruction(&p->a));
        *s = p->a.s;
        return WEFT_OK;
    }
    weft_status status = read_respelt(p, s, keeps);
    if (status != WEFT_OK)
        weft_error_set_location(s->error, s->text, s->size, start);
    return status;
}

/* Unless it `keeps` them, it only collects their names. */
static weft_status read_statements(paste_reader *p, scanner s, bool keeps) {
    for (weft_scan_skip_line(&s); s.at < s.size; weft_scan_skip_line(&s)) {
        WEFT_TRY(read_source_lines(p, &s, keeps));
        weft_scan_skip_numbering(&s);
        if (!weft_scan_at_line_end(&s))
            WEFT_TRY(read_statement(p, &s, keeps));
        weft_scan_peek(&s);
    }
    return WEFT_OK;
}

static weft_status add_binding(reflector *r, span name, uint32_t type, uint32_t slot) {
    sm4_binding binding = {.type = type, .slot = slot, .count = 1, .id = slot};
    WEFT_TRY(weft_sm4_copy_name(r, name, &binding.name));
    return weft_sm4_add_binding(r, &binding);
}

/* Gives each named constant whole registers, in the first slot that is free. */
static weft_status place_constants(paste_reader *p) {
    respeller *names = &p->names;
    sm4_buffer buffer = {.name = NAMED_BUFFER, .type = BUFFER_CONSTANTS};
    if (!names->constants.count)
        return WEFT_OK;
    for (uint32_t i = 0; i < names->constants.count; i++) {
        named_constant *constant = &names->constants.items[i];
        uint32_t columns = constant->elements || !constant->columns ? 4 : constant->columns;
        sm4_variable variable = {.type_class = columns == 1 ? CLASS_SCALAR : CLASS_VECTOR,
                                 .scalar = constant->letter == 'i'   ? SCALAR_INT
                                           : constant->letter == 'u' ? SCALAR_UINT
                                                                     : SCALAR_FLOAT,
                                 .rows = 1,
                                 .columns = (uint16_t)columns,
                                 .elements = (uint16_t)constant->elements,
                                 .offset = buffer.size,
                                 .size = 4 * columns * MAX(constant->elements, 1),
                                 .is_used = true};
        WEFT_TRY(weft_sm4_copy_name(p->r, constant->name, &variable.name));
        WEFT_TRY(weft_sm4_add_variable(p->r, &buffer.variables, &variable));
        constant->first_register = buffer.size / REGISTER_SIZE;
        buffer.size += (uint32_t)round_up(variable.size, REGISTER_SIZE);
    }
    while (names->constant_buffers >> names->named_slot & 1)
        names->named_slot++;
    if (buffer.size > WEFT_MAX_CONSTANT_BYTES || names->named_slot >= WEFT_MAX_CONSTANT_SLOTS)
        return weft_fail(p->r->error, WEFT_ERROR_LIMIT,
                         "the named constants need a free constant buffer, and must fit in it");
    p->named_registers = buffer.size / REGISTER_SIZE;
    WEFT_TRY(weft_sm4_add_buffer(p->r, &buffer));
    return add_binding(p->r, span_of(NAMED_BUFFER), BINDING_CBUFFER, names->named_slot);
}

/* Completes a texture's or a UAV's binding from its declaration, for the RDEF that Weft writes. */
static void describe_view(sm4_binding *binding, const sm4_instruction *declaration) {
    bool is_uav = binding->type == BINDING_UAV_TYPED;
    sm4_dimension dimension = weft_sm4_declared_dimension(declaration);
    binding->shape = weft_sm4_shape(dimension);
    binding->return_type = SM4_RETURN_MIXED;
    if (dimension == SM4_DIM_RAW) {
        binding->type = is_uav ? BINDING_UAV_RAW : BINDING_RAW;
    } else if (dimension == SM4_DIM_STRUCTURED) {
        binding->type = is_uav ? BINDING_UAV_STRUCTURED : BINDING_STRUCTURED;
        binding->samples = declaration->words[0];
    } else {
        binding->return_type = declaration->words[0] & 0xf;
        binding->flags = 3 << BINDING_COMPONENTS_SHIFT;
    }
}

static weft_status name_register(paste_reader *p, const named_register *named) {
    const weft_shader *shader = p->r->shader;
    uint32_t type = named->letter == 'c'   ? BINDING_CBUFFER
                    : named->letter == 's' ? BINDING_SAMPLER
                    : named->letter == 't' ? BINDING_TEXTURE
                                           : BINDING_UAV_TYPED;
    WEFT_TRY(add_binding(p->r, named->name, type, named->slot));
    sm4_binding *binding = &p->r->reflection->bindings.items[p->r->reflection->bindings.count - 1];
    uint32_t at = 0; /* the statement that the name is in */
    while (at + 1 < shader->source_offsets.count &&
           shader->text + shader->source_offsets.items[at + 1] <= named->name.start)
        at++;
    const sm4_instruction *declaration = &p->program->instructions.items[at];
    switch (declaration->opcode) {
    case SM4_OP_DCL_SAMPLER:
        binding->flags =
            sm4_mode(declaration) == SM4_SAMPLER_COMPARISON ? BINDING_IS_COMPARISON : 0;
        break;
    case SM4_OP_DCL_RESOURCE:
    case SM4_OP_DCL_RESOURCE_RAW:
    case SM4_OP_DCL_RESOURCE_STRUCTURED:
    case SM4_OP_DCL_UAV_TYPED:
    case SM4_OP_DCL_UAV_RAW:
    case SM4_OP_DCL_UAV_STRUCTURED:
        describe_view(binding, declaration);
        break;
    default:
        break;
    }
    return WEFT_OK;
}

static weft_status parse(paste_reader *p, scanner s) {
    WEFT_TRY(read_statements(p, s, false));
    WEFT_TRY(place_constants(p));
    p->names.constant_buffers = 0; /* as in the first pass, until one is declared */
    WEFT_TRY(read_statements(p, s, true));
    for (uint32_t i = 0; i < p->names.registers.count; i++)
        if (p->names.registers.items[i].letter != 'R')
            WEFT_TRY(name_register(p, &p->names.registers.items[i]));
    for (uint32_t i = 0; i < p->sources.count; i++)
        if (p->sources.items[i].line)
            p->r->shader->source_lines = p->sources.items;
    return WEFT_OK;
}

weft_status weft_renderdoc_parse(reflector *r, sm4_program *program, scanner s) {
    paste_reader p = {.r = r,
                      .program = program,
                      .names = open_respeller(r),
                      .a = {.model = program->model, .out.context = r->shader->context}};
    weft_status status = parse(&p, s);
    close_respeller(&p.names);
    weft_buffer_release(&p.a.out);
    return status;
}
