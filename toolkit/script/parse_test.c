/* The lines of [test], but for probes. */
#include "job/bake.h"
#include "job/vertices.h"
#include "script/scanner.h"

static bool parse_uniform(scanner *line, directive *next) {
    static const char *const names[] = {"float", "float4",  "uint",      "uint4",   "int",
                                        "int4",  "double2", "uint64_t2", "int64_t2"};
    static const numbers shapes[] = {{SCALAR_F32, 1}, {SCALAR_F32, 4}, {SCALAR_U32, 1},
                                     {SCALAR_U32, 4}, {SCALAR_I32, 1}, {SCALAR_I32, 4},
                                     {SCALAR_F64, 2}, {SCALAR_U64, 2}, {SCALAR_I64, 2}};
    uint32_t index;
    if (!expect_u32(line, 0, WEFT_MAX_CONSTANT_BYTES / 4 - 4, &next->index) ||
        !parse_choice(take_token(line), names, COUNT_OF(names), "type", &index, line->why))
        return false;
    /* vkd3d's own scripts leave out the last integers of a vector, or give one too many. */
    numbers *values = &next->uniform;
    bool is_lenient = shapes[index].type == SCALAR_U32 || shapes[index].type == SCALAR_I32;
    values->type = shapes[index].type;
    do {
        if (!expect_number(line, values))
            return false;
    } while (values->count < shapes[index].count && !(is_lenient && at_end(line)));
    values->count = shapes[index].count;
    return !is_lenient || at_end(line) || expect_number(line, &(numbers){values->type});
}

static bool parse_bind(scanner *line, directive *next) {
    char text[4096];
    binding parsed;
    next->binding = take_rest(line);
    if (next->binding.length >= sizeof text)
        return fail(line->why, "the binding is longer than %zu bytes", sizeof text - 1);
    snprintf(text, sizeof text, "%.*s", (int)next->binding.length, next->binding.start);
    return parse_binding(&(binding_desc){text}, &parsed, line->why);
}

static bool expect_resource_ref(scanner *line, resource_ref *name) {
    bool found;
    return accept_resource_ref(line, name, &found) &&
           (found || fail(line->why, "expected rtv N, dsv, srv N, uav N or vb N"));
}

static bool parse_clear(scanner *line, directive *next) {
    numbers *values = &next->clear.values;
    if (!expect_resource_ref(line, &next->clear.target))
        return false;
    if (next->clear.target.role == ROLE_DSV) {
        if (!expect_number(line, values))
            return false;
        return at_end(line) || expect_u32(line, 0, UINT8_MAX, &values->narrow.u[values->count++]);
    }
    if (next->clear.target.role != ROLE_RTV && next->clear.target.role != ROLE_UAV)
        return fail(line->why, "only rtv N, uav N and dsv can be cleared");
    if (accept_words(line, "bits"))
        values->type = SCALAR_U32;
    while (values->count < 4)
        if (!expect_number(line, values))
            return false;
    return true;
}

static bool parse_copy(scanner *line, directive *next) {
    return expect_resource_ref(line, &next->copy[0]) && expect_resource_ref(line, &next->copy[1]);
}

static bool parse_generate_mips(scanner *line, directive *next) {
    return expect_resource_ref(line, &next->mips_of);
}

static bool parse_depth(scanner *line, directive *next) {
    return expect_compare(line, &next->depth);
}

static bool parse_depth_bounds(scanner *line, directive *next) {
    return expect_float(line, &next->bounds[0]) && expect_float(line, &next->bounds[1]);
}

static bool parse_sample_mask(scanner *line, directive *next) {
    return expect_u32(line, 0, UINT32_MAX, &next->sample_mask);
}

static bool parse_viewport(scanner *line, directive *next) {
    weft_viewport *port = &next->viewport;
    float *fields[] = {&port->x, &port->y, &port->width, &port->height};
    if (!expect_u32(line, 0, WEFT_MAX_VIEWPORTS - 1, &next->index))
        return false;
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (!expect_symbol(line, i ? "," : "(") || !expect_float(line, fields[i]))
            return false;
    return expect_symbol(line, ")");
}

/* Scripts spell with spaces what the command line spells with underscores. */
static bool expect_topology(scanner *line, weft_topology *topology) {
    text_span primitive = take_token(line);
    const char *start = line->token;
    text_span order = take_token(line);
    char name[64];
    snprintf(name, sizeof name, "%.*s_%.*s%s", (int)MIN(primitive.length, 20), primitive.start,
             (int)MIN(order.length, 20), order.start, accept_words(line, "adj") ? "_adj" : "");
    line->token = start;
    diagnostic ignored;
    return parse_topology(span_of(name), topology, &ignored) ||
           fail(line->why,
                "expected quad, mesh, or a topology such as triangle list or line strip");
}

static bool parse_mesh(scanner *line, directive *next) {
    next->draw.is_mesh = true;
    return at_end(line) || expect_path(line, &next->draw.mesh);
}

static bool parse_draw(scanner *line, directive *next) {
    next->draw.instances = 1;
    next->draw.vertices = 3;
    next->draw.is_quad = accept_words(line, "quad");
    if (next->draw.is_quad)
        return true;
    if (accept_words(line, "mesh"))
        return parse_mesh(line, next);
    scanner ahead = *line;
    take_token(&ahead);
    if (accept_words(&ahead, "control point patch list")) {
        uint32_t control_points;
        if (!expect_u32(line, 1, WEFT_MAX_CONTROL_POINTS, &control_points))
            return false;
        next->draw.topology = WEFT_TOPOLOGY_PATCH_LIST(control_points);
        *line = ahead;
    } else if (!expect_topology(line, &next->draw.topology)) {
        return false;
    }
    if (accept_words(line, "mesh"))
        return parse_mesh(line, next);
    return expect_u32(line, 0, UINT32_MAX, &next->draw.vertices) &&
           (at_end(line) || expect_u32(line, 1, UINT32_MAX, &next->draw.instances));
}

static bool parse_bake(scanner *line, directive *next) {
    next->draw.is_mesh = true;
    next->draw.bake_uv = accept_words(line, "uv") ? take_token(line) : span_of(DEFAULT_BAKE_UV);
    return (next->draw.bake_uv.length ||
            fail(line->why, "expected an attribute, such as TEXCOORD1")) &&
           expect_path(line, &next->draw.mesh);
}

static bool parse_pad(scanner *line, directive *next) {
    return expect_u32(line, 0, UINT32_MAX, &next->padding);
}

static bool parse_save(scanner *line, directive *next) {
    return expect_resource_ref(line, &next->save.resource) && expect_path(line, &next->save.path) &&
           (!span_is(next->save.path, "-") || fail(line->why, "a script cannot save to stdout"));
}

static bool parse_dispatch(scanner *line, directive *next) {
    for (size_t i = 0; i < 3; i++)
        if (!expect_u32(line, 0, UINT32_MAX, &next->groups[i]))
            return false;
    return true;
}

/* The line is checked here, and read again when it runs. */
static bool parse_state(scanner *line, directive *next) {
    render_state scratch = {0};
    bool found;
    next->kind = DIRECTIVE_STATE;
    next->state = line->rest;
    return accept_state_line(line, &scratch, &found) &&
           (found ||
            fail(line->why,
                 "expected a command, such as bind, uniform, draw, dispatch, probe or save"));
}

static bool parse_qualifiers(scanner *line, directive *next) {
    for (model_set models;;) {
        bool is_if = accept_words(line, "if");
        if (!is_if && !accept_words(line, "todo") && !accept_words(line, "bug"))
            return true;
        if (!parse_condition(line, &models))
            return false;
        if (is_if)
            next->models &= models;
        else
            next->todo |= models;
    }
}

bool parse_test_line(scanner *line, directive *next) {
    static const struct {
        const char *name;
        directive_kind kind;
        bool (*parse)(scanner *, directive *);
    } lines[] = {
        {"probe", DIRECTIVE_PROBE, parse_probe_line},
        {"draw", DIRECTIVE_DRAW, parse_draw},
        {"bake", DIRECTIVE_DRAW, parse_bake},
        {"pad", DIRECTIVE_PAD, parse_pad},
        {"save", DIRECTIVE_SAVE, parse_save},
        {"dispatch", DIRECTIVE_DISPATCH, parse_dispatch},
        {"uniform", DIRECTIVE_UNIFORM, parse_uniform},
        {"bind", DIRECTIVE_BIND, parse_bind},
        {"clear", DIRECTIVE_CLEAR, parse_clear},
        {"copy", DIRECTIVE_COPY, parse_copy},
        {"generate mips", DIRECTIVE_GENERATE_MIPS, parse_generate_mips},
        {"depth", DIRECTIVE_DEPTH, parse_depth},
        {"depth-bounds", DIRECTIVE_DEPTH_BOUNDS, parse_depth_bounds},
        {"sample mask", DIRECTIVE_SAMPLE_MASK, parse_sample_mask},
        {"viewport", DIRECTIVE_VIEWPORT, parse_viewport},
    };
    if (!parse_qualifiers(line, next))
        return false;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        if (accept_words(line, lines[i].name)) {
            next->kind = lines[i].kind;
            return lines[i].parse(line, next);
        }
    }
    return parse_state(line, next);
}
