/* Setting a shader's constants by name: finding them, converting values, and HLSL's packing. */
#include <math.h>
#include <weft/bindings.h>

#include "base/cpu.h"
#include "base/error.h"
#include "base/float_math.h"
#include "shader/number.h"
#include "shader/shader.h"

enum { REGISTER_BYTES = sizeof(weft_vec4) };

/* What follows `prefix` in `text`; NULL if it does not start so. */
static const char *after_prefix(const char *text, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

const weft_constant *weft_shader_find_constant(const weft_shader *shader, const char *name,
                                               const weft_constant *previous, uint32_t *element) {
    uint32_t first = previous ? (uint32_t)(previous - shader->constants.items) + 1 : 0;
    for (uint32_t i = first; i < shader->constants.count; i++) {
        const weft_constant *constant = &shader->constants.items[i];
        const char *rest = after_prefix(name, constant->name);
        *element = 0;
        if (rest && (!*rest || (constant->elements && weft_read_subscript(rest, element))))
            return constant;
    }
    return NULL;
}

static uint32_t scalar_bytes(const weft_constant *constant) {
    return constant->is_double     ? sizeof(double)
           : constant->scalar_size ? constant->scalar_size
                                   : sizeof(uint32_t);
}

/* Each vector starts a register. A matrix's vectors are its rows, or its columns. */
uint64_t weft_constant_offset(const weft_constant *constant, uint32_t index) {
    uint32_t rows = MAX(constant->rows, 1), columns = MAX(constant->columns, 1);
    uint64_t element = index / columns / rows, row = index / columns % rows;
    uint64_t column = index % columns, width = scalar_bytes(constant);
    if (constant->is_column_major)
        return (element * columns + column) * round_up(rows * width, REGISTER_BYTES) + row * width;
    return (element * rows + row) * round_up(columns * width, REGISTER_BYTES) + column * width;
}

/* Values on their way into a constant. */
typedef struct assignment {
    const weft_shader *shader;
    const weft_constant *constant;
    uint32_t first_element;
    const weft_values *values;
} assignment;

static weft_status refuse_subscript(const weft_constant *constant, weft_error *error) {
    return weft_fail(error, WEFT_ERROR_ARGUMENT, "%s is a %s, not an array", constant->name,
                     constant->type_name);
}

static weft_status check_count(const assignment *a, weft_error *error) {
    const weft_constant *constant = a->constant;
    size_t each = (size_t)constant->rows * constant->columns, count = a->values->count;
    if (!constant->elements && a->first_element)
        return refuse_subscript(constant, error);
    if (!constant->elements && count != each)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%s is a %s and takes %zu values, not %zu",
                         constant->name, constant->type_name, each, count);
    uint32_t elements = MAX(constant->elements, 1);
    if (!each || count % each || a->first_element >= elements ||
        count / each > elements - a->first_element)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "%s is a %s[%u]: give %zu values for each element, and none past the last",
                         constant->name, constant->type_name, elements, each);
    return WEFT_OK;
}

/* A double holds each of these types exactly. The caller's array need not be aligned. */
static double read_value(const weft_values *values, size_t index) {
    const uint8_t *bytes = values->data;
    if (values->type == WEFT_VALUE_BOOL)
        return bytes[index] != 0;
    if (values->type == WEFT_VALUE_DOUBLE) {
        double wide;
        memcpy(&wide, bytes + index * sizeof wide, sizeof wide);
        return wide;
    }
    weft_vec4 word;
    memcpy(&word, bytes + index * sizeof(uint32_t), sizeof(uint32_t));
    if (values->type == WEFT_VALUE_FLOAT)
        return (double)word.f[0];
    return values->type == WEFT_VALUE_INT ? (double)word.i[0] : (double)word.u[0];
}

/* Ties go to even. */
static uint32_t nearest_half(double value) {
    uint32_t nearer = float_to_half((float)value);
    double below = fabs(value - half_to_float(nearer)),
           above = fabs(half_to_float(nearer + 1) - value);
    return nearer + (above < below || (above == below && nearer % 2));
}

/* Stores `value` as the constant does. Gives what is wrong with it, or NULL. The type's name says
 * what HLSL declared, since Direct3D 9 keeps ints and bools in c# as floats. */
static const char *convert(const weft_constant *constant, double value, weft_vec4 *stored) {
    bool is_float = constant->type == WEFT_TYPE_FLOAT;
    if (after_prefix(constant->type_name, "bool"))
        value = value != 0;
    if ((!is_float || after_prefix(constant->type_name, "int")) && value != trunc(value))
        return "is not a whole number";
    if (constant->is_double) {
        memcpy(stored, &value, sizeof value);
        return NULL;
    }
    if (is_float && scalar_bytes(constant) == 2) {
        stored->u[0] = nearest_half(value);
        return fabs(value) >= 65520 && !isinf(value) ? "is out of range" : NULL;
    }
    if (is_float) {
        stored->f[0] = (float)value;
        return isinf(stored->f[0]) && !isinf(value) ? "is out of range" : NULL;
    }
    bool is_signed = constant->type == WEFT_TYPE_SINT;
    double end = ldexp(1, 8 * (int)scalar_bytes(constant) - is_signed);
    if (value < (is_signed ? -end : 0) || value >= end)
        return "is out of range";
    if (fabs(value) >= 0x1p53)
        return "is too large to be exact as a double; give its bytes instead";
    memcpy(stored, &(int64_t){(int64_t)value}, sizeof(int64_t));
    return NULL;
}

/* Direct3D 9 keeps a scalar in i# as a loop's count, with a start of 0 and a step of 1. */
static bool is_loop_count(const weft_shader *shader, const weft_constant *constant) {
    return shader->info.major < 4 && constant->slot == WEFT_SLOT_INTEGERS && constant->columns == 1;
}

/* `offset` counts from the constant's start. */
static weft_status write_bytes(weft_bindings *bindings, const weft_constant *constant,
                               uint64_t offset, const void *data, size_t size, weft_error *error) {
    return weft_bind_constants_in_space(bindings, constant->space, constant->slot,
                                        constant->offset + offset, data, size, error);
}

static weft_status write_start_and_step(weft_bindings *bindings, const weft_constant *constant,
                                        uint64_t count_offset, weft_error *error) {
    static const int32_t start_and_step[] = {0, 1};
    return write_bytes(bindings, constant, count_offset + sizeof(int32_t), start_and_step,
                       sizeof start_and_step, error);
}

/* With NULL bindings, only checks that the values fit. */
static weft_status store_values(weft_bindings *bindings, const assignment *a, weft_error *error) {
    const weft_constant *constant = a->constant;
    const weft_values *values = a->values;
    WEFT_TRY(check_count(a, error));
    size_t width = scalar_bytes(constant);
    uint32_t first = a->first_element * constant->rows * constant->columns;
    for (size_t i = 0; i < values->count; i++) {
        weft_vec4 stored;
        const char *fault = NULL;
        if (values->type == WEFT_VALUE_STORED)
            memcpy(&stored, (const uint8_t *)values->data + i * width, width);
        else
            fault = convert(constant, read_value(values, i), &stored);
        if (fault)
            return weft_fail(error, WEFT_ERROR_ARGUMENT,
                             "%s has type %s, and the value at index %zu %s", constant->name,
                             constant->type_name, i, fault);
        uint64_t offset = weft_constant_offset(constant, first + (uint32_t)i);
        /* The compiler may have dropped registers that the shader never reads. */
        if (!bindings || offset >= constant->size)
            continue;
        WEFT_TRY(write_bytes(bindings, constant, offset, &stored, width, error));
        if (is_loop_count(a->shader, constant))
            WEFT_TRY(write_start_and_step(bindings, constant, offset, error));
    }
    return WEFT_OK;
}

static weft_status assign(weft_bindings *bindings, const assignment *a, weft_error *error) {
    WEFT_CHECK_RESERVED(a->values, "weft_values", error);
    if ((uint32_t)a->values->type > WEFT_VALUE_STORED)
        return weft_fail(error, WEFT_ERROR_ARGUMENT, "%d is not a weft_value_type",
                         (int)a->values->type);
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    weft_status status = store_values(bindings, a, error);
    weft_float_mode_leave(mode);
    return status;
}

weft_status weft_bind_elements(weft_bindings *bindings, const weft_shader *shader,
                               const weft_constant *constant, uint32_t first_element,
                               const weft_values *values, weft_error *error) {
    assignment a = {shader, constant, first_element, values};
    WEFT_TRY(assign(NULL, &a, error));
    return assign(bindings, &a, error);
}

static weft_status refuse_name(const weft_shader *shader, const char *name, weft_error *error) {
    if (!shader->constants.count)
        return weft_fail(error, WEFT_ERROR_ARGUMENT,
                         "cannot set %s: the shader names no constants, so bind them by register",
                         name);
    for (uint32_t i = 0; i < shader->constants.count; i++) {
        const weft_constant *constant = &shader->constants.items[i];
        const char *member = after_prefix(constant->name, name);
        if (member && (*member == '.' || *member == '['))
            return weft_fail(error, WEFT_ERROR_ARGUMENT,
                             "%s has members: set each by its own name, such as %s", name,
                             constant->name);
        const char *subscript = after_prefix(name, constant->name);
        uint32_t element;
        if (subscript && weft_read_subscript(subscript, &element))
            return refuse_subscript(constant, error);
    }
    return weft_fail(error, WEFT_ERROR_ARGUMENT, "the shader has no constant named %s", name);
}

static weft_status assign_each_match(weft_bindings *bindings, const weft_shader *shader,
                                     const char *name, const weft_values *values,
                                     weft_error *error) {
    assignment a = {.shader = shader, .values = values};
    while ((a.constant = weft_shader_find_constant(shader, name, a.constant, &a.first_element)))
        WEFT_TRY(assign(bindings, &a, error));
    return WEFT_OK;
}

weft_status weft_bind_named(weft_bindings *bindings, const weft_shader *shader, const char *name,
                            const weft_values *values, weft_error *error) {
    uint32_t element;
    if (!weft_shader_find_constant(shader, name, NULL, &element))
        return refuse_name(shader, name, error);
    WEFT_TRY(assign_each_match(NULL, shader, name, values, error));
    return assign_each_match(bindings, shader, name, values, error);
}

weft_status weft_bind_defaults(weft_bindings *bindings, const weft_shader *shader,
                               weft_error *error) {
    const weft_constant *constant;
    for (uint32_t i = 0; (constant = weft_shader_constant(shader, i)); i++) {
        if (!constant->default_value)
            continue;
        WEFT_TRY(
            write_bytes(bindings, constant, 0, constant->default_value, constant->size, error));
        for (uint32_t at = 0; is_loop_count(shader, constant) && at < constant->size;
             at += REGISTER_BYTES)
            WEFT_TRY(write_start_and_step(bindings, constant, at, error));
    }
    return WEFT_OK;
}
