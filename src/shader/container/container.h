/* What the readers of containers share. Each is a row of the table in formats.c. */
#ifndef WEFT_SHADER_CONTAINER_CONTAINER_H
#define WEFT_SHADER_CONTAINER_CONTAINER_H

#include <weft/container.h>

#include "base/memory.h"
#include "base/reader.h"
#include "shader/scanner.h"
#include "shader/shader.h"

enum {
    MAX_ENTRIES = 1 << 18,
    MAX_ENTRY_NAME = 256,
    MAX_CONTAINER_RECORDS = 1 << 21, /* may be shared, so the file's size is no bound */
    MAX_UNPACKED_BYTES = 256 << 20,
    MAX_PARAMETER_DEPTH = 16
};

typedef struct slot_name {
    const char *name;
    weft_resource_kind kind;
    uint32_t slot;
} slot_name;

/* A number, vector or matrix of a Direct3D 9 effect, or an array of them. */
typedef struct effect_parameter {
    const char *name;
    bool is_float;         /* else an int or a bool */
    const uint8_t *values; /* 32 bits each, row by row */
    uint32_t count;
} effect_parameter;

/* What a container knows of a shader beyond its code. */
typedef struct shader_extras {
    ARRAY_OF(weft_constant) constants; /* used if the shader names none of its own */
    ARRAY_OF(slot_name) slots;
    ARRAY_OF(effect_parameter) parameters; /* in order of name */
    bool runs_preshader;
    /* The samplers whose states the file sets: by name, or as a bit for each slot. */
    ARRAY_OF(const char *) samplers_with_states;
    uint32_t slots_with_states;
} shader_extras;

typedef struct container_entry {
    weft_container_entry described;
    uint32_t lines_before;       /* a listing's, in the file */
    const shader_extras *extras; /* may be NULL */
    bool has_pass_states;        /* its pass sets more than shaders */
} container_entry;

struct weft_container {
    weft_context *context;
    arena memory;
    weft_container_info info;
    ARRAY_OF(container_entry) entries;
};

typedef struct container_reader {
    weft_container *container;
    arena *memory;
    const weft_container_desc *desc;
    weft_error *error;
    const char *prefix; /* of every name, inside an array of a C header; else "" */
    uint32_t records;
    size_t unpacked_bytes;
    const char *counted; /* how far into the text `lines` has been counted */
    uint32_t lines;
} container_reader;

/* The file lasts as long as the container, and text is followed by a NUL. A reader of text adds
 * nothing if the text is not of its kind. */
typedef weft_status format_reader(container_reader *r, byte_reader file);

format_reader weft_read_fx2, weft_read_xna_effect, weft_read_fx4, weft_read_xnb_shaders,
    weft_read_mgfx, weft_read_vcs, weft_read_bgfx, weft_scan_for_shaders, weft_read_effect_listing,
    weft_read_unity_subprograms, weft_read_unity_disassembly, weft_read_c_header;

bool weft_is_fx2(byte_reader file);
bool weft_is_fx4(byte_reader file);
bool weft_is_vcs(byte_reader file);
bool weft_is_bgfx(byte_reader file);

/* formats.c */

/* Sets the container's format, unless the file is bare. */
format_reader weft_read_container;

/* Whether binary data is a shader's bytecode or a container, and the reader of either. */
bool weft_is_embedded_file(byte_reader file);
format_reader weft_read_embedded_file;

/* foreign_files.c: fails if the file is of a kind that is known to be no Direct3D shader. */
weft_status weft_refuse_foreign_file(byte_reader file, bool is_text, weft_error *error);

/* entries.c */

/* The name is `prefix`, a slash and `name`, or whichever of those is not empty. */
weft_status weft_add_bytecode(container_reader *r, byte_reader code, const char *name,
                              const shader_extras *extras);

/* `text` is part of the file, after any listing that was added before. Adds nothing if it has no
 * profile. */
weft_status weft_add_listing(container_reader *r, span text, const char *name,
                             const shader_extras *extras);

/* Adds the shader of an earlier entry again. */
weft_status weft_add_alias(container_reader *r, uint32_t index, const char *name);

/* The same for the entry from `first` to before `end` that is called `variable`, if any is. */
weft_status weft_add_alias_of(container_reader *r, uint32_t first, uint32_t end, span variable,
                              const char *name);

/* Whether it is the bytecode of a shader for one of the six stages. */
bool weft_is_stage_bytecode(byte_reader code);

/* Each counts against a limit on the whole container. */
weft_status weft_count_records(container_reader *r, size_t count);
weft_status weft_allocate_unpacked(container_reader *r, size_t size, uint8_t **bytes);

void weft_container_warn(const container_reader *r, const weft_error *warning);

#define container_out_of_memory(r) \
    weft_out_of_memory((r)->memory->context, "the container", (r)->error)

/* `what` is such as "the effect's passes". */
#define container_damaged(r, reader, what)                                     \
    weft_fail_at((r)->error, WEFT_ERROR_MALFORMED, reader_file_offset(reader), \
                 "the file is truncated or damaged in %s", what)

/* The next `size` bytes, as a reader of their own. */
static inline byte_reader reader_take_range(byte_reader *reader, size_t size) {
    byte_reader part = reader_range(reader, reader->at, size);
    part.overran |= !reader_take(reader, size);
    return part;
}

/* The same, after a 32-bit size. */
static inline byte_reader reader_take_sized(byte_reader *reader) {
    return reader_take_range(reader, reader_u32(reader));
}

static inline span span_of_reader(byte_reader bytes) {
    return (span){(const char *)bytes.data, bytes.size};
}

typedef struct entry_name {
    char text[MAX_ENTRY_NAME];
} entry_name;

/* What does not fit is cut off. */
entry_name weft_entry_name(const char *format, ...) PRINTF_LIKE(1, 2);

/* "outer/inner", where an empty `inner` stands for `kind` and `ordinal`, such as "pass0". */
entry_name weft_nested_name(const char *outer, span inner, const char *kind, uint32_t ordinal);

/* extras.c */

weft_status weft_new_extras(container_reader *r, shader_extras **extras);

/* `layout` has the slot, offset, type, rows, columns, elements and order. */
weft_status weft_name_constant(container_reader *r, shader_extras *extras, span name,
                               weft_constant layout);
weft_status weft_name_slot(container_reader *r, shader_extras *extras, span name,
                           weft_resource_kind kind, uint32_t slot);
void weft_sort_parameters(shader_extras *extras);

/* Copies what it needs into the shader. */
weft_status weft_apply_extras(weft_shader *shader, const shader_extras *extras, weft_error *error);

/* states.c: the states that a file sets and Weft does not apply. */

weft_status weft_note_sampler_states(container_reader *r, shader_extras *extras, const char *name);

/* Notes that the entries from `*first` on are of a pass that sets states, and moves it past them.
 */
void weft_note_pass_states(container_reader *r, uint32_t *first);

void weft_warn_of_states(const container_entry *entry, const weft_shader *shader,
                         const weft_shader_desc *desc);

#endif
