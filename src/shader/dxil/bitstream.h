/* LLVM's bitstream: nested blocks of records, which abbreviations pack into bits. */
#ifndef WEFT_SHADER_DXIL_BITSTREAM_H
#define WEFT_SHADER_DXIL_BITSTREAM_H

#include "base/arena.h"
#include "base/error.h"
#include "base/reader.h"

enum { BITSTREAM_MAX_DEPTH = 8, BITSTREAM_BLOCK_IDS = 32 };

typedef struct abbreviated_field {
    uint8_t encoding;
    uint64_t value; /* a literal, or a width in bits */
} abbreviated_field;

typedef ARRAY_OF(abbreviated_field) abbreviation;
typedef ARRAY_OF(abbreviation) abbreviation_list;

typedef struct open_block {
    uint32_t id, code_width;
    uint64_t end;       /* in bits */
    uint32_t inherited; /* abbreviations that all blocks of its kind have */
    uint32_t first_own; /* in the stream's `own` */
} open_block;

typedef struct bitstream {
    byte_reader bytes;
    uint64_t at; /* in bits */
    bool overran;
    /* An abbreviation can make fields out of no bits, so their total is held to the size. */
    uint64_t fields_left;
    arena *memory;
    weft_error *error;
    open_block blocks[BITSTREAM_MAX_DEPTH]; /* the first is the stream itself */
    uint32_t depth;
    abbreviation_list inherited[BITSTREAM_BLOCK_IDS], own;
    ARRAY_OF(uint64_t) fields;
} bitstream;

typedef struct bitstream_entry {
    enum { ENTRY_RECORD, ENTRY_BLOCK, ENTRY_END } kind;
    uint64_t code;          /* a record's code, or a block's ID */
    const uint64_t *fields; /* valid until the next entry is read */
    uint32_t count, at;
    bool overran;  /* a field past the last was asked for */
    size_t offset; /* in the file */
} bitstream_entry;

weft_status weft_bitstream_open(bitstream *stream, byte_reader bytes, arena *memory,
                                weft_error *error);

/* Abbreviations and the blocks that define them are dealt with unseen. A block that is given has
 * been entered. */
weft_status weft_bitstream_next(bitstream *stream, bitstream_entry *entry);

/* Passes over the rest of the innermost block. */
void weft_bitstream_leave(bitstream *stream);

static inline uint32_t fields_left(const bitstream_entry *record) {
    return record->count - record->at;
}

static inline uint64_t next_field(bitstream_entry *record) {
    record->overran |= !fields_left(record);
    return record->overran ? 0 : record->fields[record->at++];
}

/* The lowest bit is the sign. A negative zero stands for the most negative number. */
static inline uint64_t next_signed_field(bitstream_entry *record) {
    uint64_t field = next_field(record);
    return field == 1 ? UINT64_C(1) << 63 : field & 1 ? 0 - (field >> 1) : field >> 1;
}

#endif
