#include "common/nearest_name.h"

#include <ctype.h>

enum { CAPACITY = sizeof((nearest_name *)0)->name };

/* Copies the text in the form that is compared. False if it is empty or too long. */
static bool fold(text_span text, char folded[CAPACITY]) {
    if (!text.length || text.length >= CAPACITY)
        return false;
    for (size_t i = 0; i < text.length; i++)
        folded[i] = (char)(text.start[i] == '-' ? '_' : tolower((unsigned char)text.start[i]));
    folded[text.length] = 0;
    return true;
}

/* The optimal string alignment distance, in which swapping two neighbours is one edit. */
static size_t count_edits(const char *from, const char *to) {
    size_t rows[3][CAPACITY] = {{0}}, height = strlen(from), width = strlen(to);
    for (size_t x = 0; x <= width; x++)
        rows[0][x] = x;
    for (size_t y = 1; y <= height; y++) {
        size_t *row = rows[y % 3], *above = rows[(y + 2) % 3], *two_above = rows[(y + 1) % 3];
        row[0] = y;
        for (size_t x = 1; x <= width; x++) {
            size_t replaced = above[x - 1] + (from[y - 1] != to[x - 1]);
            row[x] = MIN(replaced, MIN(above[x], row[x - 1]) + 1);
            if (x > 1 && y > 1 && from[y - 1] == to[x - 2] && from[y - 2] == to[x - 1])
                row[x] = MIN(row[x], two_above[x - 2] + 1);
        }
    }
    return rows[height % 3][width];
}

void offer_name(nearest_name *nearest, const char *name) {
    char word[CAPACITY], candidate[CAPACITY];
    if (!name || !fold(nearest->word, word) || !fold(span_of(name), candidate))
        return;
    size_t length = nearest->word.length, distance = count_edits(word, candidate);
    bool is_misspelt = distance <= 1 + length / 5 && distance < length;
    bool is_shortened = length >= 3 && strstr(candidate, word);
    if ((is_misspelt || is_shortened) && (!nearest->name[0] || distance < nearest->distance)) {
        snprintf(nearest->name, sizeof nearest->name, "%s", name);
        nearest->distance = distance;
    }
}

short_string did_you_mean(const nearest_name *nearest) {
    return nearest->name[0] ? string_printf("; did you mean '%s'?", nearest->name)
                            : (short_string){0};
}
