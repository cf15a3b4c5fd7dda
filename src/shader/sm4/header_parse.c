#include "shader/sm4/class_tables.h"
#include "shader/sm4/header.h"
#include "shader/sm4/keywords.h"

#define FIND(word, names) weft_span_find(word, names, COUNT_OF(names))

typedef struct header_reader {
    reflector *r;
    enum {
        IN_OTHER,
        IN_FEATURES,
        IN_BUFFER_HEADING,
        IN_BINDINGS,
        IN_SIGNATURE,
        IN_CLASSES,
        IN_INSTANCES
    } section;
    signature_kind signature;
    buffer_reader buffer;
    sm4_slot_run *run; /* the latest in the table of interface slots */
} header_reader;

/* Empty unless the line is a comment. */
static comment split_comment(const char *text) {
    static const char blanks[] = " \t;\xc2\xa0";
    comment line;
    line.count = 0;
    text += strspn(text, " \t\xc2\xa0");
    bool is_comment = *text == ';' || (text[0] == '/' && text[1] == '/');
    text += strspn(text, "/");
    while (is_comment && line.count < MAX_COMMENT_WORDS) {
        text += strspn(text, blanks);
        size_t size = strcspn(text, " \t;\xc2\n");
        if (!size)
            break;
        line.words[line.count++] = (span){text, size};
        text += size;
    }
    for (uint32_t i = line.count; i <= MAX_COMMENT_WORDS; i++)
        line.words[i] = span_of("");
    return line;
}

/* Whether the line is the phrase's words and then `more` others. */
static bool is_phrase(const comment *line, const char *phrase, uint32_t more) {
    span rest = span_of(phrase);
    uint32_t count = 0;
    for (; rest.size; count++, weft_span_take_prefix(&rest, " ")) {
        span word = line->words[count];
        if (word.size != strcspn(rest.start, " "))
            return false;
        for (size_t i = 0; i < word.size; i++)
            if (lower_case(word.start[i]) != lower_case(rest.start[i]))
                return false;
        rest = span_of(rest.start + word.size);
    }
    return line->count == count + more;
}

/* Takes the words that are made of x, y, z and w: a mask with gaps is more than one. */
static uint8_t take_mask(const span **word) {
    static const char letters[] = COMPONENT_LETTERS;
    for (uint8_t mask = 0;; ++*word) {
        uint8_t more = 0;
        for (size_t i = 0; i < (*word)->size; i++) {
            const char *found = strchr(letters, lower_case((*word)->start[i]));
            if (!found)
                return mask;
            more |= 1 << (found - letters);
        }
        if (!more)
            return mask;
        mask |= more;
    }
}

static bool parse_system_value(span word, sm4_element *element) {
    for (size_t i = 0; i < SYSTEM_VALUE_ROWS; i++) {
        const sm4_system_value *row = &weft_sm4_system_values[i];
        if (row->column && weft_span_is(word, row->column)) {
            element->system_value = row->value;
            return true;
        }
    }
    return false;
}

static bool parse_format(span word, sm4_element *element) {
    int type = FIND(word, weft_sm4_component_columns);
    int precision = FIND(word, weft_sm4_precision_names);
    element->precision = (uint32_t)MAX(precision, 0);
    element->component_type = type >= 0 ? (uint32_t)type : component_type_at(element->precision);
    return type >= 0 || precision >= 0;
}

/* Removes the "m2:" before a semantic, if it has one. */
static void take_stream(span *name, uint32_t *stream) {
    const char *colon = memchr(name->start, ':', name->size);
    span prefix = {name->start, colon ? (size_t)(colon - name->start) : 0};
    if (weft_span_take_prefix(&prefix, "m") && is_count(prefix, stream))
        *name = (span){prefix.start + prefix.size + 1, name->size - prefix.size - strlen("m:")};
}

/* "m0:TEXCOORD  1  xy  2  NONE  float  xy", or "SV_Depth  0  N/A  oDepth  DEPTH  float  YES" */
static weft_status parse_element(header_reader *h, const comment *line) {
    sm4_element element = {.index = NO_REGISTER, .mask = 1};
    span name = line->words[0];
    const span *word = line->words + 2;
    if (line->count > MAX_COMMENT_WORDS - 4 || !is_count(line->words[1], &element.semantic_index))
        return WEFT_OK;
    if (weft_span_is(*word, "N/A")) {
        word++;
    } else {
        element.mask = take_mask(&word);
        if (!is_count(*word, &element.index))
            return WEFT_OK;
    }
    if (!parse_system_value(word[1], &element) || !parse_format(word[2], &element))
        return WEFT_OK;
    word += 3;
    element.used = weft_span_is(*word, "YES") ? 1 : take_mask(&word) & element.mask;
    take_stream(&name, &element.stream);
    WEFT_TRY(weft_sm4_copy_name(h->r, name, &element.semantic));
    return weft_sm4_add_element(h->r, h->signature, &element);
}

static bool parse_typed_binding(span format, span shape, sm4_binding *binding) {
    uint32_t components = 1, samples = 0;
    weft_span_take_index(&format, &components);
    weft_span_take_index(&shape, &samples);
    int return_type = FIND(format, weft_sm4_return_type_names);
    int found = FIND(shape, weft_sm4_shape_columns);
    binding->return_type = (uint32_t)MAX(return_type, 0);
    binding->shape = (uint32_t)found;
    binding->samples =
        found == WEFT_SHAPE_2DMS || found == WEFT_SHAPE_2DMS_ARRAY ? samples : UINT32_MAX;
    binding->flags = ((components - 1) & 3) << BINDING_COMPONENTS_SHIFT;
    return found >= 0;
}

/* The columns Type, Format and Dim. */
static bool parse_binding_type(const span *words, sm4_binding *binding) {
    span type = words[0];
    uint32_t flags = weft_span_take_suffix(&type, "_c") ? BINDING_IS_COMPARISON : 0;
    for (uint32_t i = 0; i < BINDING_TYPES; i++) {
        const sm4_binding_form *form = &weft_sm4_binding_forms[i];
        *binding = (sm4_binding){.type = i, .flags = flags};
        if (!weft_span_is(type, form->type))
            continue;
        if (!form->format && parse_typed_binding(words[1], words[2], binding))
            return true;
        if (form->format && weft_span_is(words[1], form->format) &&
            weft_span_is(words[2], form->dimension)) {
            binding->return_type = i > BINDING_UAV_TYPED ? SM4_RETURN_MIXED : 0;
            binding->shape = i > BINDING_UAV_TYPED ? WEFT_SHAPE_BUFFER : 0;
            return true;
        }
    }
    return false;
}

static uint32_t find_stride(const sm4_reflection *reflection, const char *name) {
    for (uint32_t i = 0; i < reflection->buffers.count; i++) {
        const sm4_buffer *buffer = &reflection->buffers.items[i];
        if (buffer->type == BUFFER_ELEMENT && strcmp(buffer->name, name) == 0)
            return buffer->size;
    }
    return 0;
}

/* "Tex  texture  float4  2d  T0  t3,space1  1". Before 5.1 there is no ID, and older compilers
 * print the slot as a bare number. */
static weft_status parse_binding(header_reader *h, const comment *line) {
    sm4_binding binding;
    if (line->count < 6 || !parse_binding_type(line->words + 1, &binding))
        return WEFT_OK;
    const span *word = line->words + 4;
    bool has_id = h->r->shader->sm4->model >= SM4_MODEL_5_1 && line->count > 6;
    span id = *word, bind_point = word[has_id], count = line->words[line->count - 1];
    if (has_id)
        weft_span_take_index(&id, &binding.id);
    weft_span_take_suffix(&bind_point, ",");
    if (!weft_span_take_index(&bind_point, &binding.slot) ||
        (!is_count(count, &binding.count) && !weft_span_is(count, "unbounded")))
        return WEFT_OK;
    span space = word[has_id + 1];
    if (weft_span_take_prefix(&space, "space")) {
        is_count(space, &binding.space);
    } else if (weft_span_take_suffix(&bind_point, ",space")) {
        binding.space = binding.slot;
        weft_span_take_index(&bind_point, &binding.slot);
    }
    WEFT_TRY(weft_sm4_copy_name(h->r, line->words[0], &binding.name));
    if (weft_span_is(line->words[2], "struct"))
        binding.samples = find_stride(h->r->reflection, binding.name);
    return weft_sm4_add_binding(h->r, &binding);
}

/* Whether the line opens a section other than a buffer. */
static bool parse_heading(header_reader *h, const comment *line) {
    for (signature_kind kind = 0; kind < SIGNATURE_KINDS; kind++) {
        if (is_phrase(line, weft_sm4_signature_headings[kind], 0)) {
            h->section = IN_SIGNATURE;
            h->signature = kind;
            h->r->reflection->signatures[kind].count = 0; /* Of two copies, the nearer counts. */
            return true;
        }
    }
    if (is_phrase(line, BINDINGS_HEADING, 0))
        h->section = IN_BINDINGS;
    else if (is_phrase(line, FEATURES_HEADING, 0))
        h->section = IN_FEATURES;
    else if (is_phrase(line, CLASSES_HEADING, 0))
        h->section = IN_CLASSES;
    else if (is_phrase(line, INSTANCES_HEADING, 0))
        h->section = IN_INSTANCES;
    else
        return false;
    return true;
}

static weft_status parse_line(header_reader *h, const comment *line) {
    if (parse_heading(h, line)) {
        h->buffer.is_open = false;
        return WEFT_OK;
    }
    if (h->buffer.is_open)
        return weft_sm4_parse_buffer_line(h->r, &h->buffer, line);
    for (uint32_t type = 0; type < BUFFER_TYPES; type++) {
        if (is_phrase(line, weft_sm4_buffer_headings[type], 1)) {
            h->section = IN_BUFFER_HEADING;
            h->buffer = (buffer_reader){.buffer.type = type};
            return weft_sm4_copy_name(h->r, line->words[line->count - 1], &h->buffer.buffer.name);
        }
    }
    if (weft_sm4_is_slot_row(line))
        return weft_sm4_parse_slot_row(h->r, line, &h->run);
    switch (h->section) {
    case IN_FEATURES:
        for (uint32_t bit = 0; bit < FEATURE_BITS; bit++)
            if (is_phrase(line, weft_sm4_feature_names[bit], 0))
                h->r->reflection->features |= 1u << bit;
        return WEFT_OK;
    case IN_BUFFER_HEADING:
        h->buffer.is_open = is_phrase(line, "{", 0);
        h->section = IN_OTHER;
        return WEFT_OK;
    case IN_BINDINGS:
        return parse_binding(h, line);
    case IN_SIGNATURE:
        return parse_element(h, line);
    case IN_CLASSES:
        return weft_sm4_parse_class(h->r, line);
    case IN_INSTANCES:
        return weft_sm4_parse_instance(h->r, line);
    default:
        return WEFT_OK;
    }
}

weft_status weft_sm4_parse_header(reflector *r) {
    const weft_shader *shader = r->shader;
    header_reader h = {r};
    for (uint32_t i = 0; i < shader->lines.count && shader->lines.items[i] < shader->text_start;
         i++) {
        comment line = split_comment(shader->text + shader->lines.items[i]);
        weft_status status = line.count ? parse_line(&h, &line) : WEFT_OK;
        if (status != WEFT_OK) {
            weft_error_set_location(r->error, shader->text, shader->text_size,
                                    shader->lines.items[i]);
            return status;
        }
    }
    return WEFT_OK;
}
