#include "mesh/cells.h"

#include <ctype.h>

static bool has_character(text_span text, char wanted) {
    return text.length && memchr(text.start, wanted, text.length);
}

static bool is_blank(const cell_reader *self, text_span text) {
    for (size_t i = 0; i < text.length; i++)
        if (!isspace((unsigned char)text.start[i]) && text.start[i] != '"' &&
            text.start[i] != self->separator)
            return false;
    return true;
}

/* Such as #N/A and #DIV/0!, which are no comments. */
static bool starts_with_error_value(const cell_reader *self, text_span line) {
    text_span cell;
    if (self->separator == ' ' || !span_split(&line, self->separator, &cell) || cell.length < 4)
        return false;
    return span_is(cell, "#N/A") ||
           (cell.start[0] == '#' && isupper((unsigned char)cell.start[1]) &&
            !has_character(cell, ' ') && strchr("!?", cell.start[cell.length - 1]));
}

static char separator_of(text_span headings) {
    return (char)(has_character(headings, ';') ? ';' : has_character(headings, ',') ? ',' : ' ');
}

bool next_row(cell_reader *self) {
    for (text_span line, comment; span_split(&self->rest, '\n', &line);) {
        self->line++;
        comment = line;
        span_split(&comment, '#', &self->row);
        if (self->separator && starts_with_error_value(self, line))
            self->row = line;
        cell_reader guessed = {.separator = separator_of(self->row)};
        if (is_blank(self->separator ? self : &guessed, self->row))
            continue;
        /* Excel's hint says no more than the headings do. */
        if (!self->separator && span_take_prefix(&line, "sep="))
            continue;
        if (!self->separator)
            self->separator = guessed.separator;
        return true;
    }
    return false;
}

bool next_cell(cell_reader *self, text_span *cell) {
    if (is_blank(self, self->row))
        return false;
    text_span row = span_trim(self->row);
    size_t length = 0;
    for (bool is_quoted = false; length < row.length; length++) {
        char c = row.start[length];
        is_quoted ^= c == '"';
        if (!is_quoted &&
            (self->separator == ' ' ? isspace((unsigned char)c) : c == self->separator))
            break;
    }
    *cell = span_trim((text_span){row.start, length});
    self->row = span_after(row, MIN(length + 1, row.length));
    if (cell->length >= 2 && cell->start[0] == '"' && cell->start[cell->length - 1] == '"')
        *cell = span_trim((text_span){cell->start + 1, cell->length - 2});
    return true;
}

/* As in 12,500 but not 0,125 or 12,5. */
static bool may_group_thousands(const char *number, const char *comma) {
    number += *number == '-' || *number == '+';
    return *number != '0' && comma - number <= 3 && strlen(comma + 1) == 3;
}

bool parse_cell(cell_reader *self, text_span cell, weft_type type, uint32_t *bits,
                diagnostic *why) {
    char number[128], *comma = NULL;
    if (type == WEFT_TYPE_FLOAT && has_character(cell, ',') && cell.length < sizeof number) {
        snprintf(number, sizeof number, "%.*s", (int)cell.length, cell.start);
        comma = strchr(number, ',');
    }
    if (comma && comma > number && isdigit((unsigned char)comma[-1]) &&
        isdigit((unsigned char)comma[1])) {
        /* Those who separate with semicolons do so because their comma is the decimal mark. */
        if (self->separator == ';' || !may_group_thousands(number, comma))
            self->has_comma = true;
        else if (!self->doubtful_line)
            self->doubtful_line = self->line;
        *comma = '.';
        if (!parse_component(span_of(number), type, bits, why))
            return fail(why, "expected a number, not '" SPAN_FORMAT "'", SPAN_ARGUMENTS(cell));
    } else {
        self->has_point |= has_character(cell, '.');
        if (!parse_component(cell, type, bits, why))
            return false;
    }
    return !(self->has_point && self->has_comma) ||
           fail(why, "the table has both points and commas in its numbers; save it with one "
                     "decimal mark and no separator of thousands");
}

bool check_decimal_mark(cell_reader *self, diagnostic *why) {
    if (!self->doubtful_line || self->has_comma)
        return true;
    self->line = self->doubtful_line;
    return fail(why, "a comma in a number here may be the decimal mark or a separator of "
                     "thousands; save the table with decimal points alone");
}
