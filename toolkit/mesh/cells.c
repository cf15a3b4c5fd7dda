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

/* As in 12,500 or 12.500, but not 0,125 or 12,5. */
static bool may_group_thousands(text_span number, char mark) {
    text_span whole;
    if (!span_take_prefix(&number, "-"))
        span_take_prefix(&number, "+");
    span_split(&number, mark, &whole);
    for (size_t i = 0; i < number.length; i++)
        if (!isdigit((unsigned char)number.start[i]))
            return false;
    return whole.length && whole.length <= 3 && *whole.start != '0' && number.length == 3;
}

/* Those who separate with semicolons mostly do so because their comma is the decimal mark, and they
 * group thousands with points. Everyone else does the reverse. */
static char grouping_mark(const cell_reader *self) {
    return self->separator == ';' ? '.' : ',';
}

static void note_mark(cell_reader *self, text_span cell, char mark) {
    if (mark != grouping_mark(self) || !may_group_thousands(cell, mark))
        *(mark == ',' ? &self->has_comma : &self->has_point) = true;
    else if (!self->doubtful_line)
        self->doubtful_line = self->line;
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
        note_mark(self, cell, ',');
        *comma = '.';
        if (!parse_component(span_of(number), type, bits, why))
            return fail(why, "expected a number, not '" SPAN_FORMAT "'", SPAN_ARGUMENTS(cell));
    } else {
        if (has_character(cell, '.'))
            note_mark(self, cell, '.');
        if (!parse_component(cell, type, bits, why))
            return false;
    }
    return !(self->has_point && self->has_comma) ||
           fail(why, "the table has both points and commas in its numbers; save it with one "
                     "decimal mark and no separator of thousands");
}

bool check_decimal_mark(cell_reader *self, diagnostic *why) {
    bool is_comma = grouping_mark(self) == ',';
    if (!self->doubtful_line || (is_comma ? self->has_comma : self->has_point))
        return true;
    self->line = self->doubtful_line;
    return fail(why,
                "a %s in a number here may be the decimal mark or a separator of thousands; "
                "save the table with commas between its cells, and decimal points alone",
                is_comma ? "comma" : "point");
}
