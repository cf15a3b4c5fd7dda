#include "mesh/obj_text.h"

#include "common/values.h"
#include "mesh/obj_words.h"
#include "mesh/parts.h"

/* The first three are also the indices of a corner, in order. */
enum {
    POSITIONS,
    COORDINATES,
    NORMALS,
    FACE,
    LINE,
    POINT,
    OBJECT,
    GROUP,
    MATERIAL,
    CURVE,
    SURFACE,
    OTHER
};
// clang-format off
static const char *const keywords[] = {
    "v", "vt", "vn", "f", "l", "p", "o", "g", "usemtl", "curv", "surf",
    /* The rest bear on no polygon. */
    "vp", "s", "mtllib", "mg", "lod", "bevel", "c_interp", "d_interp", "maplib", "usemap",
    "shadow_obj", "trace_obj", "ctech", "stech", "cstype", "deg", "bmat", "step", "curv2", "parm",
    "trim", "hole", "scrv", "sp", "end", "con"};
// clang-format on
enum { LISTS = FACE, MOST_NUMBERS = 7, WITH_COLOR = 6 };

typedef struct list {
    uint32_t count;
    uint32_t highest, highest_line; /* of the indices, which may run ahead of the list */
    bool is_in_face[2];             /* some face of this part lacks it; some face has it */
    uint32_t mixed_line;            /* where that first came about */
} list;

typedef struct respeller {
    obj_reader in;
    obj_writer out;
    list lists[LISTS];
    uint32_t colored; /* positions */
    bool adds_white;  /* to the other positions, which Assimp would give the next one's colour */
    uint32_t free_form_line, unknown_line;
    part_choice choice;
    bool has_chosen_name[MATERIAL + 1]; /* the object, the group and the material in force */
    uint32_t parts;                     /* written so far */
    bool is_in_part;
} respeller;

static size_t find_keyword(text_span word) {
    size_t index = 0;
    while (index < COUNT_OF(keywords) && !span_is(word, keywords[index]))
        index++;
    return index;
}

bool is_obj(text_span text) {
    text_span line, word = {0};
    while (span_split(&text, '\n', &line) && (!span_next_word(&line, &word) || *word.start == '#'))
        continue;
    return find_keyword(word) < COUNT_OF(keywords);
}

/* A position may be followed by a weight, which only curves use, or by a colour, with or without
 * an alpha that Assimp does not take. */
static bool respell_vertex(respeller *self, size_t kind, diagnostic *why) {
    static const uint8_t kept[LISTS][MOST_NUMBERS + 2] = {
        [POSITIONS] = {[3] = 3, 3, [6] = WITH_COLOR, WITH_COLOR},
        [COORDINATES] = {0, 2, 2, 3},
        [NORMALS] = {[3] = 3}};
    text_span words[MOST_NUMBERS + 1];
    size_t count = 0;
    while (count < COUNT_OF(words) && next_obj_word(&self->in, &words[count]))
        count++;
    if (!kept[kind][count])
        return fail(why, "expected %s numbers after %s",
                    kind == COORDINATES ? "one to three" : "three", keywords[kind]);
    write_obj_word(&self->out, span_of(keywords[kind]), ' ');
    for (size_t i = 0; i < kept[kind][count]; i++)
        if (!write_obj_number(&self->out, i < count ? words[i] : span_of("0"), why))
            return false;
    bool has_color = kept[kind][count] == WITH_COLOR;
    bool gets_white = kind == POSITIONS && self->adds_white && !has_color;
    write_obj_word(&self->out, span_of(gets_white ? "1 1 1 " : ""), '\n');
    self->colored += has_color;
    self->lists[kind].count++;
    return true;
}

/* A negative index counts back from the latest. */
static bool check_index(respeller *self, size_t kind, text_span text, diagnostic *why) {
    list *from = &self->lists[kind];
    bool is_relative = span_take_prefix(&text, "-");
    uint32_t index;
    if (!parse_u32(text, 1, is_relative ? from->count : INT32_MAX, &index, why))
        return fail(why, "an index of %s: %s", keywords[kind], why->error.message);
    if (!is_relative && index > from->highest) {
        from->highest = index;
        from->highest_line = self->in.line;
    }
    return true;
}

static bool check_corner(respeller *self, bool is_drawn_face, text_span corner, diagnostic *why) {
    text_span rest = corner, index;
    for (size_t kind = 0; kind < LISTS; kind++) {
        bool is_given = span_split(&rest, '/', &index) && (index.length || kind == POSITIONS);
        if (is_given && !check_index(self, kind, index, why))
            return false;
        list *from = &self->lists[kind];
        from->is_in_face[is_given] |= is_drawn_face;
        if (from->is_in_face[false] && from->is_in_face[true] && !from->mixed_line)
            from->mixed_line = self->in.line;
    }
    if (rest.start || memchr(corner.start, 'x', corner.length) ||
        memchr(corner.start, 'X', corner.length))
        return fail(why, "expected indices such as 1/2/3, not '" SPAN_FORMAT "'",
                    SPAN_ARGUMENTS(corner));
    return true;
}

/* Assimp gives a new mesh for each change of material, and keeps their order. */
static void begin_part(respeller *self) {
    write_obj_word(&self->out, span_of(self->parts++ % 2 ? "usemtl odd" : "usemtl even"), '\n');
    for (size_t i = 0; i < LISTS; i++)
        self->lists[i].is_in_face[false] = self->lists[i].is_in_face[true] = false;
    self->is_in_part = true;
}

/* A face with too few corners is a line or a point. */
static size_t primitive_kind(obj_reader ahead, size_t kind) {
    size_t corners = 0;
    for (text_span word; kind == FACE && corners < 3 && next_obj_word(&ahead, &word);)
        corners++;
    return corners == 1 ? POINT : corners == 2 ? LINE : kind;
}

static bool respell_primitive(respeller *self, size_t kind, diagnostic *why) {
    const bool *named = self->has_chosen_name;
    bool is_kept = !self->choice.wanted || named[OBJECT] || named[GROUP] || named[MATERIAL];
    if (is_kept && !self->is_in_part)
        begin_part(self);
    if (is_kept)
        write_obj_word(&self->out, span_of(keywords[kind]), ' ');
    for (text_span corner; next_obj_word(&self->in, &corner);) {
        if (!check_corner(self, is_kept && kind == FACE, corner, why))
            return false;
        if (is_kept)
            write_obj_word(&self->out, corner, ' ');
    }
    if (is_kept)
        write_obj_word(&self->out, span_of(""), '\n');
    return true;
}

/* An object holds the groups that follow it. `g` has one name with spaces, or several names. */
static void take_name(respeller *self, size_t kind) {
    text_span name = span_trim(self->in.row), word;
    bool *named = self->has_chosen_name;
    named[GROUP] &= kind != OBJECT;
    named[kind] = is_chosen(&self->choice, name);
    while (kind == GROUP && !named[GROUP] && span_next_word(&name, &word))
        named[GROUP] = span_is(word, self->choice.wanted);
    self->is_in_part = false;
}

static bool respell_statement(respeller *self, diagnostic *why) {
    text_span word;
    size_t kind = next_obj_word(&self->in, &word) ? find_keyword(word) : OTHER;
    if (kind < LISTS)
        return respell_vertex(self, kind, why);
    if (kind <= POINT)
        return respell_primitive(self, primitive_kind(self->in, kind), why);
    if (kind <= MATERIAL) {
        take_name(self, kind);
        return true;
    }
    if (kind <= SURFACE && !self->free_form_line)
        self->free_form_line = self->in.line;
    if (kind == COUNT_OF(keywords) && !self->unknown_line)
        self->unknown_line = self->in.line;
    while (next_obj_word(&self->in, &word))
        continue;
    return true;
}

static void warn_at(const model_source *source, uint32_t line, const char *message) {
    weft_error warning = {.line = line};
    snprintf(warning.message, sizeof warning.message, "%s", message);
    if (line)
        forward_warning(source->host, source->path, &warning);
}

static void warn_of_losses(const respeller *self, const model_source *source) {
    const mesh_consumer *consumer = source->consumer;
    weft_type ignored;
    if (consumer->reads(consumer->user, "TEXCOORD0", &ignored))
        warn_at(source, self->lists[COORDINATES].mixed_line,
                "some faces have no texture coordinates, and get (0, 1)");
    if (consumer->reads(consumer->user, "NORMAL", &ignored))
        warn_at(source, self->lists[NORMALS].mixed_line,
                "some faces have no normals, and get zeros");
    warn_at(source, self->free_form_line, "free-form curves and surfaces are not drawn");
    warn_at(source, self->unknown_line, "this statement is unknown, and is passed over");
}

static bool respell_all(respeller *self, const model_source *source, bool adds_white,
                        diagnostic *why) {
    free(self->out.text.data);
    *self = (respeller){{source->contents}, .adds_white = adds_white, .choice = {source->part}};
    write_obj_word(&self->out, span_of("# Assimp refuses a short file.\no model"), '\n');
    while (next_obj_line(&self->in)) {
        if (!respell_statement(self, why)) {
            why->error.line = self->in.line;
            return false;
        }
    }
    for (size_t kind = 0; kind < LISTS; kind++) {
        const list *each = &self->lists[kind];
        if (each->highest <= each->count)
            continue;
        set_error(why, "there is no %s %" PRIu32 " among %" PRIu32, keywords[kind], each->highest,
                  each->count);
        why->error.line = each->highest_line;
        return false;
    }
    return !self->out.is_out_of_memory || fail_memory(why);
}

bool respell_obj(const model_source *source, blob *plain, diagnostic *why) {
    respeller self = {0};
    bool ok = respell_all(&self, source, false, why);
    if (ok && self.colored && self.colored < self.lists[POSITIONS].count)
        ok = respell_all(&self, source, true, why);
    *plain = self.out.text;
    if (ok)
        warn_of_losses(&self, source);
    return ok && (self.parts || refuse_empty_choice(&self.choice, why));
}
