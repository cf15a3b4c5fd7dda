#include "mesh/obj_words.h"

#include <ctype.h>

#include "common/values.h"

void write_obj_word(obj_writer *self, text_span word, char end) {
    blob *plain = &self->text;
    if (!self->is_out_of_memory && plain->size + word.length + 2 > self->capacity) {
        self->capacity = 2 * self->capacity + word.length + 2;
        char *grown = realloc(plain->data, self->capacity);
        self->is_out_of_memory = !grown;
        plain->data = grown ? grown : plain->data;
    }
    if (self->is_out_of_memory)
        return;
    memcpy(plain->data + plain->size, word.start, word.length);
    plain->size += word.length;
    plain->data[plain->size++] = end;
    plain->data[plain->size] = 0;
}

bool next_obj_line(obj_reader *self) {
    self->line++;
    return span_split(&self->rest, '\n', &self->row);
}

bool next_obj_word(obj_reader *self, text_span *word) {
    while (span_next_word(&self->row, word) && *word->start != '#') {
        if (self->row.length || word->start[word->length - 1] != '\\')
            return true;
        next_obj_line(self);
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
bool write_obj_number(obj_writer *self, text_span word, diagnostic *why) {
    if (is_plain_number(word)) {
        write_obj_word(self, word, ' ');
        return true;
    }
    short_string text = string_printf("%.*s", (int)MIN(word.length, sizeof text), word.start);
    char *comma = strchr(text.text, ',');
    if (comma)
        *comma = '.';
    float value;
    if (!parse_float(span_of(text.text), &value, why))
        return false;
    write_obj_word(self, span_of(string_printf("%.9g", (double)value).text), ' ');
    return true;
}
