#include "job/omissions.h"

#include <ctype.h>

#include "common/files.h"

enum { TAG_SIZE = 4, CHUNK_COUNT_AT = 28, CHUNK_TABLE_AT = 32, COMMENT_OPCODE = 0xfffe };

static const struct {
    char tag[TAG_SIZE + 1];
    const char *meaning; /* NULL if a listing has all of it that matters */
} known_tags[] = {
    {"SHDR"},
    {"SHEX"},
    {"RDEF"},
    {"IFCE"},
    {"SFI0"},
    {"ISGN"},
    {"ISG1"},
    {"OSGN"},
    {"OSG5"},
    {"OSG1"},
    {"PCSG"},
    {"PSG1"},
    {"CTAB"},
    {"STAT"}, /* counts of instructions, in nearly all of fxc's output */
    {"D3DX"}, /* the assembler's version */
    {"RTS0", "the root signature"},
    {"Aon9", "the level-9 program"},
    {"XNAS", "a level-9 program for the Xbox 360"},
    {"XNAP", "a level-9 program for the Xbox 360"},
    {"PRIV", "private data"},
    {"PRES", "the preshader"},
    {"SDBG", "debug information"},
    {"SPDB", "debug information"},
    {"DBUG", "debug information"},
};

/* 0 past the end. */
static uint32_t word_at(blob bytes, size_t offset) {
    uint32_t word = 0;
    if (offset + sizeof word <= bytes.size)
        memcpy(&word, bytes.data + offset, sizeof word);
    return word;
}

static void add_omission(short_string *list, const char *text) {
    if (!strstr(list->text, text))
        string_append(list, "%s%s", *list->text ? ", " : "", text);
}

static void add_tag(short_string *list, uint32_t word) {
    char tag[TAG_SIZE + 1] = "";
    memcpy(tag, &word, TAG_SIZE);
    for (int i = 0; i < TAG_SIZE; i++)
        tag[i] = isprint((unsigned char)tag[i]) ? tag[i] : '?';
    size_t i = 0;
    while (i < COUNT_OF(known_tags) && strcmp(known_tags[i].tag, tag) != 0)
        i++;
    if (i == COUNT_OF(known_tags))
        add_omission(list, tag);
    else if (known_tags[i].meaning)
        add_omission(list, string_printf("%s (%s)", tag, known_tags[i].meaning).text);
}

/* The chunks of a container, or the comments after Direct3D 9's version token, that no listing
 * has. The library has checked the bytecode. */
static short_string unlisted_tags(blob bytecode, bool is_container) {
    short_string list = {0};
    for (size_t i = 0; is_container && i < word_at(bytecode, CHUNK_COUNT_AT); i++)
        add_tag(&list, word_at(bytecode, word_at(bytecode, CHUNK_TABLE_AT + 4 * i)));
    for (size_t at = 4; !is_container && (word_at(bytecode, at) & 0xffff) == COMMENT_OPCODE;) {
        size_t words = word_at(bytecode, at) >> 16;
        if (words > 1)
            add_tag(&list, word_at(bytecode, at + 4));
        at += 4 * (1 + words);
    }
    return list;
}

/* A listing may hold another program before the one that is read. NULL if it does not. */
static const char *unread_program(const weft_listing *listing, bool is_direct3d9) {
    const weft_instruction *first = weft_listing_instruction(listing, 0);
    text_span rest = span_of(weft_listing_text(listing)), line, word;
    for (uint32_t number = 1; first && number < first->line && span_split(&rest, '\n', &line);
         number++) {
        if (!span_next_word(&line, &word))
            continue;
        if (span_is_any_case(word, "preshader"))
            return "the preshader";
        bool is_profile = span_take_prefix(&word, "ps_") || span_take_prefix(&word, "vs_");
        if (!is_direct3d9 && is_profile &&
            (span_take_prefix(&word, "2_") || span_take_prefix(&word, "4_0_level_9")))
            return "the level-9 program";
    }
    return NULL;
}

bool warn_of_omissions(const toolkit_host *host, const char *path, const weft_shader *shader,
                       weft_shader_form form, diagnostic *why) {
    uint32_t model = weft_shader_describe(shader)->major;
    if (model >= 6) /* Its bytecode is copied whole, and its listing is only for reading. */
        return true;
    blob bytecode = {0};
    weft_listing *listing = NULL;
    bool ok =
        !weft_shader_save(shader, WEFT_SHADER_BYTECODE, blob_append, &bytecode, &why->error) &&
        !weft_listing_create(shader, &listing, &why->error);
    if (ok) {
        /* Bytecode that was loaded is written whole, and a C header's array counts as that. */
        short_string tags = unlisted_tags(bytecode, model >= 4);
        const char *program = unread_program(listing, model < 4);
        short_string list = form == WEFT_SHADER_LISTING ? tags : (short_string){0};
        if (program && !strstr(tags.text, program))
            add_omission(&list, program);
        if (*list.text)
            warn(host, path, "the %s leaves out %s",
                 form == WEFT_SHADER_LISTING ? "listing" : "bytecode", list.text);
    }
    weft_listing_destroy(listing);
    free(bytecode.data);
    return ok || fail_in(why, path);
}
