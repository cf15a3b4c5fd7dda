#include "mesh/obj_text.h"

#include <ctype.h>

#include "common/values.h"

/* The first three are also the indices of a corner, in order. */
enum {
    POSITIONS,
    COORDINATES,
    NORMALS,
    FACE,
    LINE,
    POINT,
    OBJECT,
    GROUP,
    MATERIAL,
    CURVE,
    SURFACE,
    OTHER
};
static const char *const keywords[] = {"v", "vt",     "vn",   "f",    "l",  "p", "o",
                                       "g", "usemtl", "curv", "surf", "vp", "s", "mtllib"};
enum { LISTS = FACE, MOST_NUMBERS = 7 };

typedef struct list {
    uint32_t count;
    uint32_t highest, highest_line; /* of the indices, which may run ahead of the list */
    bool is_in_face[2];             /* some face of this part lacks it; some face has it */
    uint32_t mixed_line;            /* where that first came about */
} list;

typedef struct respeller {
    text_span rest, row;
    uint32_t line, free_form_line;
    list lists[LISTS];
    blob *plain;
    size_t capacity;
    bool is_out_of_memory;
} respeller;

static size_t find_keyword(text_span word) {
    size_t index = 0;
    while (index < COUNT_OF(keywords) && !span_is(word, keywords[index]))
        index++;
    return index;
}

bool is_obj(text_span text) {
    text_span line, word = {0};
    while (span_split(&text, '\n', &line) && (!span_next_word(&line, &word) || *word.start == '#'))
        continue;
    return find_keyword(word) < COUNT_OF(keywords);
}

static void append(respeller *self, text_span text, char end) {
    blob *plain = self->plain;
    if (!self->is_out_of_memory && plain->size + text.length + 2 > self->capacity) {
        self->capacity = 2 * self->capacity + text.length + 2;
        char *grown = realloc(plain->data, self->capacity);
        self->is_out_of_memory = !grown;
        plain->data = grown ? grown : plain->data;
    }
    if (self->is_out_of_memory)
        return;
    memcpy(plain->data + plain->size, text.start, text.length);
    plain->size += text.length;
    plain->data[plain->size++] = end;
    plain->data[plain->size] = 0;
}

static bool next_line(respeller *self) {
    self->line++;
    return span_split(&self->rest, '\n', &self->row);
}

/* Up to a comment. A backslash at the end of a line continues it. */
static bool next_word(respeller *self, text_span *word) {
    while (span_next_word(&self->row, word) && *word->start != '#') {
        if (self->row.length || word->start[word->length - 1] != '\\')
            return true;
        next_line(self);
        if (--word->length)
            return true;
    }
    self->row.length = 0;
    return false;
}

/* Such as -12.5, and short enough for Assimp's integers. */
static bool is_plain_number(text_span word) {
    size_t points = 0;
    span_take_prefix(&word, "-");
    for (size_t i = 0; i < word.length; i++)
        if (!isdigit((unsigned char)word.start[i]) && (word.start[i] != '.' || !i || points++))
            return false;
    return word.length && word.length < 18 && word.start[word.length - 1] != '.';
}

/* Exporters that follow the locale write decimal commas. */
static bool append_number(respeller *self, text_span word, diagnostic *why) {
    if (is_plain_number(word)) {
        append(self, word, ' ');
        return true;
    }
    short_string text = string_printf("%.*s", (int)MIN(word.length, sizeof text), word.start);
    char *comma = strchr(text.text, ',');
    if (comma)
        *comma = '.';
    float value;
    if (!parse_float(span_of(text.text), &value, why))
        return false;
    append(self, span_of(string_printf("%.9g", (double)value).text), ' ');
    return true;
}

/* A position may be followed by a weight, which only curves use, or by a colour, with or without
 * an alpha that Assimp does not take. */
static bool respell_vertex(respeller *self, size_t kind, diagnostic *why) {
    static const uint8_t kept[LISTS][MOST_NUMBERS + 2] = {[POSITIONS] = {[3] = 3, 3, [6] = 6, 6},
                                                          [COORDINATES] = {0, 2, 2, 3},
                                                          [NORMALS] = {[3] = 3}};
    text_span words[MOST_NUMBERS + 1];
    size_t count = 0;
    while (count < COUNT_OF(words) && next_word(self, &words[count]))
        count++;
    if (!kept[kind][count])
        return fail(why, "expected %s numbers after %s",
                    kind == COORDINATES ? "one to three" : "three", keywords[kind]);
    for (size_t i = 0; i < kept[kind][count]; i++)
        if (!append_number(self, i < count ? words[i] : span_of("0"), why))
            return false;
    self->lists[kind].count++;
    return true;
}

/* A negative index counts back from the latest. */
static bool check_index(respeller *self, size_t kind, text_span text, diagnostic *why) {
    list *from = &self->lists[kind];
    bool is_relative = span_take_prefix(&text, "-");
    uint32_t index;
    if (!parse_u32(text, 1, is_relative ? from->count : INT32_MAX, &index, why))
        return fail(why, "an index of %s: %s", keywords[kind], why->error.message);
    if (!is_relative && index > from->highest) {
        from->highest = index;
        from->highest_line = self->line;
    }
    return true;
}

static bool respell_corner(respeller *self, bool is_face, text_span corner, diagnostic *why) {
    text_span rest = corner, index;
    for (size_t kind = 0; kind < LISTS; kind++) {
        bool is_given = span_split(&rest, '/', &index) && (index.length || kind == POSITIONS);
        if (is_given && !check_index(self, kind, index, why))
            return false;
        list *from = &self->lists[kind];
        from->is_in_face[is_given] |= is_face;
        if (from->is_in_face[false] && from->is_in_face[true] && !from->mixed_line)
            from->mixed_line = self->line;
    }
    if (rest.start || memchr(corner.start, 'x', corner.length) ||
        memchr(corner.start, 'X', corner.length))
        return fail(why, "expected indices such as 1/2/3, not '" SPAN_FORMAT "'",
                    SPAN_ARGUMENTS(corner));
    append(self, corner, ' ');
    return true;
}

static bool respell_statement(respeller *self, diagnostic *why) {
    text_span word;
    size_t kind = next_word(self, &word) ? find_keyword(word) : OTHER;
    if ((kind == CURVE || kind == SURFACE) && !self->free_form_line)
        self->free_form_line = self->line;
    if (kind > MATERIAL) {
        while (next_word(self, &word))
            continue;
        return true;
    }
    append(self, word, ' ');
    if (kind < LISTS && !respell_vertex(self, kind, why))
        return false;
    while (kind <= POINT && next_word(self, &word))
        if (!respell_corner(self, kind == FACE, word, why))
            return false;
    for (size_t i = 0; kind >= OBJECT && i < LISTS; i++)
        self->lists[i].is_in_face[false] = self->lists[i].is_in_face[true] = false;
    text_span name = span_trim(self->row);
    while (name.length &&
           name.start[name.length - 1] == '\\') /* Assimp would join the next line. */
        name = span_trim((text_span){name.start, name.length - 1});
    append(self, name, '\n');
    return true;
}

static void warn_at(const model_source *source, uint32_t line, const char *message) {
    weft_error warning = {.line = line};
    snprintf(warning.message, sizeof warning.message, "%s", message);
    if (line)
        forward_warning(source->host, source->path, &warning);
}

static void warn_of_losses(const respeller *self, const model_source *source) {
    const mesh_consumer *consumer = source->consumer;
    weft_type ignored;
    if (consumer->reads(consumer->user, "TEXCOORD0", &ignored))
        warn_at(source, self->lists[COORDINATES].mixed_line,
                "some faces have no texture coordinates, and get (0, 1)");
    if (consumer->reads(consumer->user, "NORMAL", &ignored))
        warn_at(source, self->lists[NORMALS].mixed_line,
                "some faces have no normals, and get zeros");
    warn_at(source, self->free_form_line, "free-form curves and surfaces are not drawn");
}

bool respell_obj(const model_source *source, blob *plain, diagnostic *why) {
    respeller self = {.rest = source->contents, .plain = plain};
    *plain = (blob){0};
    append(&self, span_of("# Assimp refuses a short file."), '\n');
    while (next_line(&self)) {
        if (!respell_statement(&self, why)) {
            why->error.line = self.line;
            return false;
        }
    }
    for (size_t kind = 0; kind < LISTS; kind++) {
        const list *each = &self.lists[kind];
        if (each->highest <= each->count)
            continue;
        set_error(why, "there is no %s %" PRIu32 " among %" PRIu32, keywords[kind], each->highest,
                  each->count);
        why->error.line = each->highest_line;
        return false;
    }
    warn_of_losses(&self, source);
    return !self.is_out_of_memory || fail_memory(why);
}
