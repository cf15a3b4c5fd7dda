#include "shader/dxil/bitstream.h"

#include "base/memory.h"

enum { END_BLOCK, ENTER_BLOCK, DEFINE_ABBREVIATION, PLAIN_RECORD, FIRST_ABBREVIATION };
enum { LITERAL, FIXED, VARIABLE, ARRAY, CHAR6, BLOB };
enum { BLOCK_INFO = 0, SET_BLOCK_ID = 1, MAX_WIDTH = 32 };

static size_t file_offset(const bitstream *s) {
    return s->bytes.origin + (size_t)(s->at / 8);
}

static weft_status malformed(const bitstream *s, const char *what) {
    return weft_fail_at(s->error, WEFT_ERROR_MALFORMED, file_offset(s), "the bitcode %s", what);
}

static weft_status out_of_memory(const bitstream *s) {
    return weft_out_of_memory(s->memory->context, "the shader", s->error);
}

static uint64_t bits_left(const bitstream *s) {
    return 8 * (uint64_t)s->bytes.size - s->at;
}

/* Up to MAX_WIDTH bits; zero past the end. */
static uint64_t read_fixed(bitstream *s, uint64_t width) {
    if (s->overran || width > bits_left(s)) {
        s->overran = true;
        return 0;
    }
    uint64_t window = 0;
    size_t byte = (size_t)(s->at / 8);
    memcpy(&window, s->bytes.data + byte, MIN(sizeof window, s->bytes.size - byte));
    window >>= s->at % 8;
    s->at += width;
    return window & ((UINT64_C(1) << width) - 1);
}

/* Chunks of `width` bits, in each of which the top one says that another follows. */
static uint64_t read_variable(bitstream *s, uint64_t width) {
    uint64_t value = 0, more = UINT64_C(1) << width >> 1, chunk = more;
    for (uint64_t shift = 0; chunk & more; shift += width - 1) {
        chunk = read_fixed(s, width);
        value |= shift < 64 ? (chunk & (more - 1)) << shift : 0;
    }
    return value;
}

static void align_to_word(bitstream *s) {
    read_fixed(s, -s->at % 32);
}

static uint64_t read_scalar(bitstream *s, abbreviated_field field) {
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._";
    switch (field.encoding) {
    case LITERAL:
        return field.value;
    case FIXED:
        return read_fixed(s, field.value);
    case VARIABLE:
        return read_variable(s, field.value);
    default:
        return (uint64_t)letters[read_fixed(s, 6)];
    }
}

static weft_status read_fields(bitstream *s, abbreviated_field field, uint64_t count) {
    if (count > s->fields_left)
        return malformed(s, "has a record with more fields than its size allows");
    s->fields_left -= count;
    for (; count && !s->overran; count--) {
        uint64_t *added = ARRAY_PUSH(s->memory, s->fields);
        if (!added)
            return out_of_memory(s);
        *added = read_scalar(s, field);
    }
    return WEFT_OK;
}

static weft_status read_abbreviated(bitstream *s, const abbreviation *form) {
    for (uint32_t i = 0; i < form->count; i++) {
        abbreviated_field field = form->items[i];
        if (field.encoding == ARRAY)
            return read_fields(s, form->items[i + 1], read_variable(s, 6));
        if (field.encoding == BLOB) {
            uint64_t count = read_variable(s, 6);
            align_to_word(s);
            WEFT_TRY(read_fields(s, (abbreviated_field){FIXED, 8}, count));
            align_to_word(s);
        } else {
            WEFT_TRY(read_fields(s, field, 1));
        }
    }
    return WEFT_OK;
}

static weft_status read_record(bitstream *s, uint64_t id, bitstream_entry *entry) {
    const open_block *block = &s->blocks[s->depth];
    const abbreviated_field plain = {VARIABLE, 6};
    uint64_t number = id - FIRST_ABBREVIATION;
    s->fields.count = 0;
    if (id == PLAIN_RECORD) {
        WEFT_TRY(read_fields(s, plain, 1));
        WEFT_TRY(read_fields(s, plain, read_variable(s, 6)));
    } else if (number < block->inherited) {
        WEFT_TRY(read_abbreviated(s, &s->inherited[block->id].items[number]));
    } else if (number - block->inherited < s->own.count - block->first_own) {
        WEFT_TRY(read_abbreviated(s, &s->own.items[number - block->inherited + block->first_own]));
    } else {
        return malformed(s, "uses an abbreviation that it has not defined");
    }
    if (!s->fields.count)
        return malformed(s, "has a record without a code");
    entry->kind = ENTRY_RECORD;
    entry->code = s->fields.items[0];
    entry->fields = s->fields.items + 1;
    entry->count = s->fields.count - 1;
    return WEFT_OK;
}

static weft_status define_abbreviation(bitstream *s, abbreviation_list *list) {
    abbreviation *form = ARRAY_PUSH(s->memory, *list);
    if (!form)
        return out_of_memory(s);
    bool is_element = false;
    for (uint64_t left = read_variable(s, 5); left && !s->overran; left--) {
        abbreviated_field *field = ARRAY_PUSH(s->memory, *form);
        if (!field)
            return out_of_memory(s);
        if (read_fixed(s, 1)) {
            *field = (abbreviated_field){LITERAL, read_variable(s, 8)};
            continue;
        }
        uint8_t encoding = field->encoding = (uint8_t)read_fixed(s, 3);
        if (encoding == FIXED || encoding == VARIABLE)
            field->value = read_variable(s, 5);
        if (encoding == LITERAL || encoding > BLOB || field->value > MAX_WIDTH ||
            (encoding == ARRAY && left != 2) || (encoding == BLOB && is_element))
            return malformed(s, "defines an impossible abbreviation");
        is_element = encoding == ARRAY;
    }
    return WEFT_OK;
}

static weft_status enter_block(bitstream *s, bitstream_entry *entry) {
    uint64_t id = read_variable(s, 8), width = read_variable(s, 4);
    align_to_word(s);
    uint64_t size = 32 * read_fixed(s, 32);
    if (size > bits_left(s) || !width || width > MAX_WIDTH)
        return malformed(s, "has a block that does not fit in it");
    if (s->depth + 1 == BITSTREAM_MAX_DEPTH)
        return malformed(s, "nests its blocks too deeply");
    s->blocks[++s->depth] =
        (open_block){(uint32_t)id, (uint32_t)width, s->at + size,
                     id < BITSTREAM_BLOCK_IDS ? s->inherited[id].count : 0, s->own.count};
    entry->kind = ENTRY_BLOCK;
    entry->code = id;
    return WEFT_OK;
}

/* Never goes back, so no bit is read twice. */
void weft_bitstream_leave(bitstream *s) {
    s->overran |= s->at > s->blocks[s->depth].end;
    s->at = MAX(s->at, s->blocks[s->depth].end);
    s->own.count = s->blocks[s->depth--].first_own;
}

static weft_status read_block_info(bitstream *s) {
    uint64_t described = BITSTREAM_BLOCK_IDS;
    for (uint64_t id; (id = read_fixed(s, s->blocks[s->depth].code_width)) != END_BLOCK;) {
        bitstream_entry record = {0};
        if (id == ENTER_BLOCK || (id == DEFINE_ABBREVIATION && described >= BITSTREAM_BLOCK_IDS))
            return malformed(s, "has abbreviations for no known block");
        WEFT_TRY(id == DEFINE_ABBREVIATION ? define_abbreviation(s, &s->inherited[described])
                                           : read_record(s, id, &record));
        if (record.code == SET_BLOCK_ID)
            described = next_field(&record);
    }
    weft_bitstream_leave(s);
    return WEFT_OK;
}

weft_status weft_bitstream_next(bitstream *s, bitstream_entry *entry) {
    for (bool is_unseen = true; is_unseen && !s->overran;) {
        *entry = (bitstream_entry){ENTRY_END, .offset = file_offset(s)};
        uint64_t id = read_fixed(s, s->blocks[s->depth].code_width);
        if (id == DEFINE_ABBREVIATION)
            WEFT_TRY(define_abbreviation(s, &s->own));
        else if (id == ENTER_BLOCK)
            WEFT_TRY(enter_block(s, entry));
        else if (id != END_BLOCK)
            WEFT_TRY(read_record(s, id, entry));
        else if (s->depth)
            weft_bitstream_leave(s);
        bool is_info = entry->kind == ENTRY_BLOCK && entry->code == BLOCK_INFO;
        if (is_info)
            WEFT_TRY(read_block_info(s));
        is_unseen = is_info || id == DEFINE_ABBREVIATION;
    }
    return s->overran ? malformed(s, "ends in the middle of a block") : WEFT_OK;
}

weft_status weft_bitstream_open(bitstream *s, byte_reader bytes, arena *memory, weft_error *error) {
    *s = (bitstream){.bytes = bytes,
                     .fields_left = 4 * (uint64_t)bytes.size,
                     .memory = memory,
                     .error = error,
                     .blocks = {{.code_width = 2}}};
    return read_fixed(s, 32) == 0xdec04342 ? WEFT_OK : malformed(s, "does not start with 'BC'");
}
