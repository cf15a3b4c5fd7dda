/* From one of RenderDoc's statements to fxc's spelling of it. */
#ifndef WEFT_SHADER_SM4_RESPELL_H
#define WEFT_SHADER_SM4_RESPELL_H

#include "shader/sm4/reflection.h"

/* A register that has a name, or in model 5.1 a range of one slot. */
typedef struct named_register {
    span name;   /* as instructions spell it: "Albedo", or "T0" */
    char letter; /* t, s, u or c; a capital for a range */
    uint32_t slot;
} named_register;

/* RenderDoc gives neither the buffer nor the offset of these, so they get a buffer of their own. */
typedef struct named_constant {
    span name;
    uint32_t elements; /* 0 if it has no subscript */
    uint32_t columns;  /* up to the last component that is read */
    uint32_t first_register;
    char letter; /* of the layouts that read it: f, i or u; 0 if none has a type */
} named_constant;

/* Starts as {.memory.context, .out.context}. Names are collected as statements go through. */
typedef struct respeller {
    arena memory;
    byte_buffer out;
    ARRAY_OF(named_register) registers;
    ARRAY_OF(named_constant) constants;
    uint32_t constant_buffers; /* a bit for each slot declared */
    uint32_t named_slot;       /* of the buffer that holds `constants` */
    bool has_changed;          /* some statement was not in fxc's spelling */
} respeller;

/* Replaces `out` with the statement at `s`, and moves to the end of its line. */
weft_status weft_respell_statement(respeller *r, scanner *s);

/* For that function: each starts after what it has appended already. */
weft_status weft_respell_declaration(respeller *r, scanner *s, span mnemonic);
weft_status weft_respell_operands(respeller *r, scanner *s);

/* Appends fxc's word for RenderDoc's, which mostly is the same. */
void weft_respell_word(respeller *r, span word);

/* Appends blanks and then one word, respelt, or one character. */
void weft_respell_token(respeller *r, scanner *s);

static inline bool is_same_name(span a, span b) {
    return a.size == b.size && memcmp(a.start, b.start, a.size) == 0;
}

#endif
