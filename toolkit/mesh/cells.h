/* The rows and cells of a table, whatever separates them and whichever decimal mark they have. */
#ifndef WEFT_TOOLKIT_MESH_CELLS_H
#define WEFT_TOOLKIT_MESH_CELLS_H

#include "common/values.h"

/* Starts zeroed but for `rest`. */
typedef struct cell_reader {
    text_span rest, row;
    uint32_t line;
    char separator; /* ',' or ';', or ' ' for any white space; 0 until the first row */
    bool has_point, has_comma;
    uint32_t doubtful_line; /* the first with a mark that may be grouping thousands */
} cell_reader;

/* Moves to the next row that has anything in it. False after the last. */
bool next_row(cell_reader *self);

/* Without its quotes. False if the row has no more, or only empty ones. */
bool next_cell(cell_reader *self, text_span *cell);

bool parse_cell(cell_reader *self, text_span cell, weft_type type, uint32_t *bits, diagnostic *why);

/* After the last row. Fails, and moves `line` there, if a number could be read in two ways. */
bool check_decimal_mark(cell_reader *self, diagnostic *why);

#endif
