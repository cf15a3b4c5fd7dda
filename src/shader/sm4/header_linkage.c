/* The tables of classes, instances and interface slots in fxc's comments. */
#include <stdio.h>

#include "shader/sm4/class_tables.h"

#define SLOT_RULE "// +----------+---------+---------------------------------------\n"

static bool is_half(span word, uint16_t *value) {
    uint32_t wide;
    if (!is_count(word, &wide) || wide > UINT16_MAX)
        return false;
    *value = (uint16_t)wide;
    return true;
}

/* "cLight  2  1  0  0": its ID, then its registers, textures and samplers. */
weft_status weft_sm4_parse_class(reflector *r, const comment *line) {
    uint32_t id;
    uint16_t sizes[3];
    if (line->count != 5 || !is_count(line->words[1], &id) ||
        id != r->reflection->linkage.classes.count)
        return WEFT_OK;
    for (int n = 0; n < 3; n++)
        if (!is_half(line->words[2 + n], &sizes[n]))
            return WEFT_OK;
    weft_class type = {NULL, sizes[0], sizes[1], sizes[2]};
    WEFT_TRY(weft_sm4_copy_name(r, line->words[0], &type.name));
    return weft_sm4_add_class(r, &type);
}

/* "Lamps[4]  2  0  13  -  -": its class, then its places. */
weft_status weft_sm4_parse_instance(reflector *r, const comment *line) {
    sm4_instance instance = {.elements = 1};
    if (line->count != 6 || !is_half(line->words[1], &instance.type))
        return WEFT_OK;
    for (int n = 0; n < 4; n++) {
        instance.places[n] = NO_MEMBERS;
        if (!weft_span_is(line->words[2 + n], "-") &&
            !is_half(line->words[2 + n], &instance.places[n]))
            return WEFT_OK;
    }
    span name = line->words[0];
    uint32_t elements;
    if (weft_span_take_suffix(&name, "]") && weft_span_take_index(&name, &elements) &&
        elements <= UINT16_MAX && weft_span_take_suffix(&name, "["))
        instance.elements = (uint16_t)elements;
    else
        name = line->words[0];
    WEFT_TRY(weft_sm4_copy_name(r, name, &instance.name));
    return weft_sm4_add_instance(r, &instance);
}

bool weft_sm4_is_slot_row(const comment *line) {
    return weft_span_is(line->words[0], "|") && weft_span_is(line->words[2], "ID") &&
           weft_span_is(line->words[3], "|") &&
           (weft_span_is(line->words[1], "Type") || weft_span_is(line->words[1], "Table"));
}

/* Takes the next number of a cell. A row may have more than a comment's words hold. */
static bool take_number(const char **text, uint32_t *value) {
    *text += strspn(*text, " \t-\xc2\xa0");
    span digits = {*text, strspn(*text, "0123456789")};
    *text += digits.size;
    return is_count(digits, value);
}

/* "| Type ID | 3-5 |3 4", and then "| Table ID | |6 7". `*run` is that of the row before. */
weft_status weft_sm4_parse_slot_row(reflector *r, const comment *line, sm4_slot_run **run) {
    const char *text = line->words[3].start + 1;
    bool has_types = weft_span_is(line->words[1], "Type");
    uint32_t first, last, value;
    if (has_types) {
        *run = NULL;
        if (take_number(&text, &first))
            WEFT_TRY(weft_sm4_add_run(r, take_number(&text, &last) ? last - first + 1 : 1, run));
    }
    text += strcspn(text, "|\n");
    if (!*run || *text++ != '|')
        return WEFT_OK;
    for (uint32_t i = 0; take_number(&text, &value); i++) {
        if (has_types)
            WEFT_TRY(weft_sm4_add_choice(r, *run,
                                         (sm4_implementation){MIN(value, UINT16_MAX), UINT32_MAX}));
        else if (i < (*run)->choices.count)
            (*run)->choices.items[i].table = value;
    }
    return WEFT_OK;
}

static void print_classes(const sm4_linkage *linkage, byte_buffer *out) {
    weft_buffer_print(out, "//\n// " CLASSES_HEADING "\n//\n"
                           "// Name                             ID CB Stride Texture Sampler\n"
                           "// ------------------------------ ---- --------- ------- -------\n");
    for (uint32_t i = 0; i < linkage->classes.count; i++) {
        const weft_class *type = &linkage->classes.items[i];
        weft_buffer_print(out, "// %-30s %4u %9u %7u %7u\n", type->name, i, type->registers,
                          type->textures, type->samplers);
    }
}

static void print_instances(const sm4_linkage *linkage, byte_buffer *out) {
    static const int widths[] = {2, 9, 7, 7};
    weft_buffer_print(out, "//\n// " INSTANCES_HEADING "\n//\n"
                           "// Name                        Type CB CB Offset Texture Sampler\n"
                           "// --------------------------- ---- -- --------- ------- -------\n");
    for (uint32_t i = 0; i < linkage->instances.count; i++) {
        const sm4_instance *instance = &linkage->instances.items[i];
        char name[MAX_NAME_SIZE + 16];
        bool is_array = instance->elements != 1 || strchr(instance->name, ']');
        snprintf(name, sizeof name, is_array ? "%s[%u]" : "%s", instance->name, instance->elements);
        weft_buffer_print(out, "// %-27s %4u", name, instance->type);
        for (int n = 0; n < 4; n++)
            if (instance->places[n] == NO_MEMBERS)
                weft_buffer_print(out, " %*s", widths[n], "-");
            else
                weft_buffer_print(out, " %*u", widths[n], instance->places[n]);
        weft_buffer_print(out, "\n");
    }
}

static void print_run(const sm4_slot_run *run, byte_buffer *out) {
    weft_buffer_print(out,
                      run->count > 1 ? "// | Type ID  | %3u-%-3u |" : "// | Type ID  | %3u     |",
                      run->first, run->first + run->count - 1);
    for (uint32_t i = 0; i < run->choices.count; i++)
        weft_buffer_print(out, "%-4u ", run->choices.items[i].type);
    weft_buffer_print(out, "\n// | Table ID |         |");
    for (uint32_t i = 0; i < run->choices.count; i++)
        weft_buffer_print(out, "%-4u ", run->choices.items[i].table);
    weft_buffer_print(out, "\n" SLOT_RULE);
}

void weft_sm4_print_linkage(const sm4_linkage *linkage, byte_buffer *out) {
    if (linkage->classes.count)
        print_classes(linkage, out);
    if (linkage->instances.count)
        print_instances(linkage, out);
    if (linkage->runs.count)
        weft_buffer_print(out,
                          "//\n// Interface slots, %u total:\n//\n//             Slots\n" SLOT_RULE,
                          linkage->slot_count);
    for (uint32_t i = 0; i < linkage->runs.count; i++)
        print_run(&linkage->runs.items[i], out);
}
