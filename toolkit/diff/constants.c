/* Random constants. Every word is first filled by its offset; named constants are then written
 * over that, by name if both shaders have it. */
#include <ctype.h>
#include <math.h>

#include "diff/state.h"
#include "job/reflection.h"

/* Rounds take these in turn. */
static const distribution distributions[] = {
    {0, 1},
    {-1, 1},
    {0, 1, .special_percent = 30},
    {0, 1, -6, 0},
    {-1, 1, -3, 5},
    {0, 1, 0, 6, .integer_bits = 8},
    {-1, 1, .special_percent = 60},
    {0, 1, .special_percent = 10},
};

/* In this round half of the words of unknown type are integers, in case some are used so. */
enum { INTEGER_ROUND = COUNT_OF(distributions) - 1 };

/* Marks the words that an operand such as "cb1[4].xyxx" names. */
static void mark_integers(shader_diff *self, const char *operand) {
    char *end;
    unsigned long slot = strtoul(operand + strlen("cb"), &end, 10);
    if (end[0] != '[' || !isdigit((unsigned char)end[1]))
        return;
    unsigned long index = strtoul(end + 1, &end, 10);
    if (strncmp(end, "].", 2) != 0 || slot >= WEFT_MAX_CONSTANT_SLOTS ||
        index >= CONSTANT_WORDS / 4)
        return;
    for (end += 2; *end >= 'w' && *end <= 'z'; end++)
        self->is_integer_word[slot][4 * index + (*end == 'w' ? 3 : *end - 'x')] = true;
}

/* Without reflection, only its use tells an integer, and a float's bits would make an endless
 * loop's count. `and` and `or` are left out because they select floats as often as not. */
static void find_integer_uses(shader_diff *self, const char *text) {
    static const char *const starts[] = {"i",    "u",         "ld",      "switch", "breakc",
                                         "retc", "continuec", "discard", "resinfo"};
    const char *end = starts_with_any(text, starts, COUNT_OF(starts)) ? text + strlen(text) : text;
    if (strncmp(text, "movc", strlen("movc")) == 0 && strchr(text, ','))
        end = strchr(text, ',') + strlen(", c"); /* Only its condition. */
    for (const char *at = text; (at = strstr(at, "cb")) && at < end; at++)
        if (at[-1] != 'i')
            mark_integers(self, at);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool match_constant_names(side *one, const stage *other, diagnostic *why) {
    uint32_t count = other->info->constants;
    const char **names = calloc(count + 1, sizeof *names);
    one->has_same_name = calloc(one->shader->info->constants + 1, sizeof *one->has_same_name);
    bool ok = (names && one->has_same_name) || fail_memory(why);
    for (uint32_t i = 0; ok && i < count; i++)
        names[i] = plain_name(weft_shader_constant(other->shader, i)->name);
    if (ok)
        qsort(names, count, sizeof *names, compare_names);
    for (uint32_t i = 0; ok && i < one->shader->info->constants; i++) {
        const char *name = plain_name(weft_shader_constant(one->shader->shader, i)->name);
        one->has_same_name[i] = bsearch(&name, names, count, sizeof *names, compare_names);
    }
    free(names);
    return ok;
}

bool analyze_constants(shader_diff *self, diagnostic *why) {
    for (int which = 0; which < SIDES; which++) {
        side *one = &self->sides[which];
        for (uint32_t i = 0; i < one->shader->info->instructions; i++)
            find_integer_uses(self, weft_listing_instruction(one->listing, i)->text);
        if (!match_constant_names(one, other_shader(self, which), why))
            return false;
    }
    return true;
}

/* One slot's words, being filled. */
typedef struct constant_buffer {
    const stage *shader;
    uint32_t space, slot;
    uint32_t element; /* of its range */
    random_key round;
    const distribution *values;
    uint32_t words[CONSTANT_WORDS];
} constant_buffer;

static bool is_slot(const constant_buffer *buffer, uint32_t direct3d9_slot) {
    return is_direct3d9(buffer->shader) && buffer->slot == direct3d9_slot;
}

/* c# is cb0's equal; i#, b# and the bump state have none. */
static random_key key_of_word(const constant_buffer *buffer, uint32_t word) {
    enum { FIRST_DIRECT3D9_KEY = 16 }; /* Past every cb#. Changing it changes each seed's values. */
    uint32_t file = is_direct3d9(buffer->shader) && buffer->slot
                        ? FIRST_DIRECT3D9_KEY + buffer->slot
                        : buffer->slot;
    return hash_combine(
        hash_combine(hash_combine(buffer->round, 0), (uint64_t)buffer->space << 32 | file), word);
}

static void fill_by_offset(constant_buffer *buffer, const shader_diff *self, uint32_t count,
                           bool has_integers) {
    bool is_like_buffer = is_direct3d9(buffer->shader)
                              ? buffer->slot == WEFT_SLOT_FLOATS
                              : !buffer->space && buffer->slot < WEFT_MAX_CONSTANT_SLOTS;
    for (uint32_t word = 0; word < count; word++) {
        random_key key = key_of_word(buffer, word);
        bool is_integer = is_slot(buffer, WEFT_SLOT_INTEGERS) ||
                          (is_like_buffer && self->is_integer_word[buffer->slot][word]) ||
                          (has_integers && hash_combine(key, 2) & 1);
        if (is_slot(buffer, WEFT_SLOT_BOOLEANS))
            buffer->words[word] = random_below(key, 2);
        else if (is_integer && is_slot(buffer, WEFT_SLOT_FLOATS))
            buffer->words[word] =
                (weft_vec4){.f = {(float)random_integer(key, WEFT_TYPE_UINT, buffer->values)}}.u[0];
        else
            buffer->words[word] =
                random_bits(key, is_integer ? WEFT_TYPE_UINT : WEFT_TYPE_FLOAT, buffer->values);
    }
}

/* The value as HLSL sees it, whatever type stores it. */
static double constant_value(const constant_buffer *buffer, const weft_constant *constant,
                             random_key key) {
    if (strncmp(constant->type_name, "bool", strlen("bool")) == 0)
        return random_below(key, 2);
    if (constant->type == WEFT_TYPE_FLOAT && !strstr(constant->type_name, "int"))
        return random_float(key, buffer->values);
    return constant->is_double ? random_float(key, buffer->values)
                               : (double)random_integer(key, WEFT_TYPE_UINT, buffer->values);
}

/* Truncated, and held to the normal range. */
static uint32_t half_bits(double value) {
    int exponent;
    double fraction = frexp(fmin(fabs(value), 65504), &exponent);
    uint32_t magnitude =
        fabs(value) < 0x1p-14 ? 0 : (uint32_t)((exponent + 13) << 10) + (uint32_t)(fraction * 2048);
    return magnitude | (value < 0) << 15;
}

static void store_value(constant_buffer *buffer, const weft_constant *constant, uint32_t offset,
                        double value) {
    /* A scalar in i# is a loop's count, with a start of 0 and a step of 1. */
    weft_vec4 stored = {.u = {0, 0, 1}};
    if (constant->is_double)
        memcpy(&stored, &value, sizeof value);
    else if (constant->type == WEFT_TYPE_FLOAT && constant->scalar_size == 2)
        stored.u[0] = half_bits(value);
    else if (constant->type == WEFT_TYPE_FLOAT)
        stored.f[0] = (float)value;
    else
        stored.i[0] = (int32_t)value;
    size_t size =
        constant->scalar_size == 2 ? 2 : 4 * constant_scalar_words(buffer->shader->info, constant);
    memcpy((uint8_t *)buffer->words + offset, &stored, MIN(size, 4 * CONSTANT_WORDS - offset));
}

static void fill_constant(constant_buffer *buffer, const weft_constant *constant, bool is_by_name) {
    random_key named =
        hash_string(hash_combine(buffer->round, 1 + buffer->element), plain_name(constant->name));
    uint64_t rows = constant->rows, columns = constant->columns;
    uint64_t count = MIN(MAX(constant->elements, 1) * rows * columns, CONSTANT_WORDS);
    for (uint64_t n = 0; n < count; n++) {
        uint64_t offset = weft_constant_offset(constant, (uint32_t)n);
        uint64_t word = (constant->offset + offset) / 4;
        if (offset >= constant->size || word >= CONSTANT_WORDS)
            continue;
        random_key key = is_by_name
                             ? hash_combine(hash_combine(hash_combine(named, n / columns / rows),
                                                         n / columns % rows),
                                            n % columns)
                             : key_of_word(buffer, (uint32_t)word);
        store_value(buffer, constant, (uint32_t)(constant->offset + offset),
                    constant_value(buffer, constant, key));
    }
}

/* Binds each run of words that no binding gave. */
static bool bind_words(const constant_buffer *buffer, uint32_t count, diagnostic *why) {
    const stage_slot *bound =
        stage_find(buffer->shader, WEFT_RESOURCE_CONSTANTS, buffer->space, buffer->slot);
    for (uint32_t start = 0, end; start < count; start = end + 1) {
        for (end = start; end < count && !stage_has_constant(bound, 4 * end);)
            end++;
        if (end > start && weft_bind_constants_in_space(
                               buffer->shader->bindings, buffer->space, buffer->slot, 4 * start,
                               &buffer->words[start], 4 * (end - start), &why->error))
            return false;
    }
    return true;
}

/* Enough for both, so that a read past the declared end gives both the same. */
static uint32_t word_count(const shader_diff *self, int which, const weft_resource *resource) {
    const weft_resource *partner = stage_resource(
        other_shader(self, which), WEFT_RESOURCE_CONSTANTS, resource->space, resource->slot);
    uint32_t size = MAX(resource->size, partner ? partner->size : 0);
    return resource->size ? MIN(size / 4, CONSTANT_WORDS) : CONSTANT_WORDS;
}

bool randomize_constants(shader_diff *self, int which, uint64_t seed, diagnostic *why) {
    const side *one = &self->sides[which];
    const stage *other = other_shader(self, which);
    /* A shader whose reflection was stripped takes its types from the other's. */
    const stage *layout =
        one->shader->info->constants || mixes_direct3d9_and_10(self) ? one->shader : other;
    bool has_integers = seed % COUNT_OF(distributions) == INTEGER_ROUND &&
                        !is_direct3d9(one->shader) && !is_direct3d9(other);
    constant_buffer buffer = {one->shader, .round = hash_string(seed, "constants"),
                              .values = &distributions[seed % COUNT_OF(distributions)]};
    const weft_resource *range;
    for (uint32_t r = 0; (range = weft_shader_resource(one->shader->shader, r)); r++) {
        uint32_t slots = range->kind == WEFT_RESOURCE_CONSTANTS ? random_slot_count(range) : 0;
        for (buffer.element = 0; buffer.element < slots; buffer.element++) {
            /* The range of a class's members covers the declared buffers too. */
            if (stage_resource(one->shader, range->kind, range->space,
                               range->slot + buffer.element) != range)
                continue;
            uint32_t described = weft_shader_interface(one->shader->shader, 0)
                                     ? range->slot + buffer.element
                                     : range->slot;
            uint32_t count = word_count(self, which, range);
            buffer.space = range->space;
            buffer.slot = range->slot + buffer.element;
            fill_by_offset(&buffer, self, count, has_integers);
            const weft_constant *constant;
            for (uint32_t i = 0; (constant = weft_shader_constant(layout->shader, i)); i++)
                if (constant->space == range->space && constant->slot == described)
                    fill_constant(&buffer, constant,
                                  layout == one->shader && one->has_same_name[i]);
            if (!bind_words(&buffer, count, why))
                return false;
        }
    }
    return true;
}
