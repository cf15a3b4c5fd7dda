/* The words of an OBJ file, and the text that they are respelled into. */
#ifndef WEFT_TOOLKIT_MESH_OBJ_WORDS_H
#define WEFT_TOOLKIT_MESH_OBJ_WORDS_H

#include "common/files.h"

/* Starts zeroed, but for `rest`. */
typedef struct obj_reader {
    text_span rest, row;
    uint32_t line;
} obj_reader;

bool next_obj_line(obj_reader *self);

/* Up to a comment. A backslash at the end of a line continues it. */
bool next_obj_word(obj_reader *self, text_span *word);

/* Starts zeroed. Release the text's data with free. */
typedef struct obj_writer {
    blob text;
    size_t capacity;
    bool is_out_of_memory;
} obj_writer;

void write_obj_word(obj_writer *self, text_span word, char end);

/* In a spelling that Assimp reads. False if the word is no number. */
bool write_obj_number(obj_writer *self, text_span word, diagnostic *why);

#endif
