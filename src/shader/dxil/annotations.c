/* The variables of constant buffers, from the annotations of their types. */
#include "base/memory.h"
#include "shader/dxil/program.h"

enum { CLASS_CBUFFER = 2, RANGE_VARIABLE = 1, STRUCT_ANNOTATIONS = 0 };
enum { TAG_MATRIX = 2, TAG_OFFSET = 3, TAG_NAME = 6, TAG_COMPONENT = 7, TAG_IS_USED = 9 };
enum { MATRIX_ROWS, MATRIX_COLUMNS, MATRIX_ORIENTATION, COLUMN_MAJOR = 2 };

typedef struct annotator {
    reflector *r;
    metadata *structs; /* by type: its size, then a list of tags for each member */
    bool has_native_16_bits;
} annotator;

/* D3D_SHADER_VARIABLE_TYPE's number; 0 if it has none. */
static uint16_t scalar_of(const annotator *a, uint32_t component) {
    static const uint8_t scalars[DXIL_COMPONENT_LAST_FLOAT + 1][2] = {
        {0, 0}, {1, 1},   {56, 59}, {57, 60}, {2, 2}, {19, 19}, {61, 61}, {62, 62}, {54, 58},
        {3, 3}, {39, 39}, {54, 58}, {54, 58}, {3, 3}, {3, 3},   {39, 39}, {39, 39}};
    return component < COUNT_OF(scalars) ? scalars[component][a->has_native_16_bits] : 0;
}

/* Gives the type inside all of the arrays, and how many of it they hold; 0 if there are none. */
static const dxil_type *unwrap_arrays(const dxil_type *type, uint32_t *elements) {
    for (*elements = 0; type->kind == DXIL_ARRAY; type = type->element)
        *elements = (uint32_t)MIN((uint64_t)MAX(*elements, 1) * type->count, UINT16_MAX);
    return type;
}

/* A matrix may have been lowered to its vector, if it has only one, or else to an array of them,
 * which is then the innermost. */
static void describe_matrix(metadata matrix, const dxil_type *type, sm4_variable *variable) {
    bool is_column_major = md_number_at(matrix, MATRIX_ORIENTATION) == COLUMN_MAJOR;
    uint32_t elements;
    variable->type_class = is_column_major ? CLASS_COLUMN_MAJOR : CLASS_ROW_MAJOR;
    variable->rows = (uint16_t)md_number_at(matrix, MATRIX_ROWS);
    variable->columns = (uint16_t)md_number_at(matrix, MATRIX_COLUMNS);
    if (type->kind != DXIL_ARRAY || unwrap_arrays(type, &elements)->kind == DXIL_STRUCT)
        return;
    uint32_t vectors = MAX(is_column_major ? variable->columns : variable->rows, 1);
    bool is_array = vectors == 1 || type->element->kind == DXIL_ARRAY;
    variable->elements = is_array ? (uint16_t)(elements / vectors) : 0;
}

/* Recurs no deeper than types nest. */
static weft_status add_members(const annotator *a, const dxil_type *whole, uint32_t offset,
                               sm4_variables *list) {
    metadata annotation = a->structs[whole->id];
    for (uint32_t i = 0; i < whole->count && i + 1 < md_count(annotation); i++) {
        metadata tags = md_at(annotation, i + 1), matrix = md_tagged(tags, TAG_MATRIX);
        uint32_t elements;
        const dxil_type *type = unwrap_arrays(whole->members[i].type, &elements);
        bool is_vector = type->kind == DXIL_VECTOR;
        sm4_variable member = {.type_class = is_vector ? CLASS_VECTOR : CLASS_SCALAR,
                               .scalar = scalar_of(a, md_number(md_tagged(tags, TAG_COMPONENT))),
                               .rows = 1,
                               .columns = is_vector ? (uint16_t)type->count : 1,
                               .elements = (uint16_t)elements,
                               .offset = offset + md_number(md_tagged(tags, TAG_OFFSET)),
                               .is_used = md_number(md_tagged(tags, TAG_IS_USED))};
        WEFT_TRY(
            weft_sm4_copy_name(a->r, span_of(md_text(md_tagged(tags, TAG_NAME))), &member.name));
        if (matrix.item) {
            describe_matrix(matrix, whole->members[i].type, &member);
        } else if (type->kind == DXIL_STRUCT) {
            member.type_class = CLASS_STRUCT;
            WEFT_TRY(add_members(a, type, member.offset, &member.members));
        }
        WEFT_TRY(weft_sm4_add_variable(a->r, list, &member));
    }
    return WEFT_OK;
}

/* Before validator 1.5, no variable is marked. */
static void default_to_used(sm4_variables *list) {
    for (uint32_t i = 0; i < list->count; i++)
        if (list->items[i].is_used)
            return;
    for (uint32_t i = 0; i < list->count; i++)
        list->items[i].is_used = true;
}

static weft_status add_buffer(const annotator *a, const dxil_range *range, metadata declaration) {
    const dxil_value *variable = md_value(md_at(declaration, RANGE_VARIABLE));
    if (!variable || variable->type->kind != DXIL_POINTER || !*range->resource.name)
        return WEFT_OK;
    uint32_t elements;
    const dxil_type *type = unwrap_arrays(variable->type->element, &elements);
    sm4_buffer buffer = {range->resource.name, BUFFER_CONSTANTS, range->resource.size};
    const sm4_binding binding = {buffer.name, BINDING_CBUFFER, .slot = range->resource.slot,
                                 .count = range->resource.count, .space = range->resource.space};
    if (type->kind == DXIL_STRUCT)
        WEFT_TRY(add_members(a, type, 0, &buffer.variables));
    default_to_used(&buffer.variables);
    WEFT_TRY(weft_sm4_add_binding(a->r, &binding));
    return weft_sm4_add_buffer(a->r, &buffer);
}

weft_status weft_dxil_list_constants(reflector *r, const dxil_program *program,
                                     const dxil_module *described) {
    annotator a = {r,
                   weft_arena_alloc(&r->shader->memory, described->types.count, sizeof(metadata)),
                   program->has_native_16_bits};
    if (!a.structs)
        return weft_out_of_memory(r->shader->context, "the shader", r->error);
    metadata list = md_at(md_named(described, "dx.typeAnnotations"), 0);
    for (uint32_t i = 1; md_number_at(list, 0) == STRUCT_ANNOTATIONS && i < md_count(list); i += 2)
        if (md_value(md_at(list, i)))
            a.structs[md_value(md_at(list, i))->type->id] = md_at(list, i + 1);
    metadata buffers = md_at(md_at(md_named(described, "dx.resources"), 0), CLASS_CBUFFER);
    const uint32_t *starts = &program->class_starts[CLASS_CBUFFER];
    for (uint32_t i = starts[0]; i < starts[1]; i++)
        WEFT_TRY(add_buffer(&a, &program->ranges.items[i], md_at(buffers, i - starts[0])));
    return weft_sm4_list_constants(r);
}
