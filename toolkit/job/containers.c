#include "job/containers.h"

#include "hlsl/hlsl.h"

bool open_container(const toolkit_host *host, const char *path, blob contents,
                    weft_container **container, diagnostic *why) {
    *container = NULL;
    if (has_hlsl_extension(path) && is_hlsl_file(path, contents))
        return true;
    weft_container_desc desc = {contents.data, contents.size, forward_file_warning,
                                &(warning_sink){host, path}};
    if (weft_container_open(host->context, &desc, container, &why->error))
        return false;
    if (weft_container_describe(*container)->is_bare) {
        weft_container_destroy(*container);
        *container = NULL;
    }
    return true;
}

/* Whether the piece is one or more of the name's parts, which slashes separate. */
static bool has_piece(const char *name, const char *piece) {
    size_t length = strlen(piece);
    for (const char *at = name; length && (at = strstr(at, piece)); at++)
        if ((at == name || at[-1] == '/') && (!at[length] || at[length] == '/'))
            return true;
    return false;
}

const weft_container_entry *next_selected(const selection *selected, uint32_t *index) {
    const char *part = selected->part;
    const weft_container_entry *entry;
    for (; (entry = weft_container_entry_at(selected->container, *index)); ++*index)
        if (!part || (selected->by == BY_NUMBER       ? strtoull(part, NULL, 10) == *index
                      : selected->by == BY_WHOLE_NAME ? strcmp(entry->name, part) == 0
                                                      : has_piece(entry->name, part)))
            break;
    return entry;
}

bool select_entries(const weft_container *container, const char *part, selection *selected,
                    diagnostic *why) {
    bool is_number = part && !part[strspn(part, "0123456789")];
    *selected = (selection){container, part, is_number ? BY_NUMBER : BY_WHOLE_NAME};
    if (!is_number && !next_selected(selected, &(uint32_t){0}))
        selected->by = BY_PIECE_OF_NAME;
    for (uint32_t i = 0; next_selected(selected, &i); i++)
        selected->count++;
    const weft_container_info *info = weft_container_describe(container);
    return selected->count ||
           fail(why, "this %s has no shader #%s; `weft info` lists its shaders, #0 to #%" PRIu32,
                info->format, part, info->entries - 1);
}

/* Counts up to two different shaders whose profile starts with those two letters, or with any. */
static uint32_t find_shaders(const selection *selected, const char *prefix, uint32_t found[2]) {
    const weft_container_entry *first = NULL, *entry;
    for (uint32_t i = 0; (entry = next_selected(selected, &i)); i++) {
        if ((prefix && strncmp(entry->profile, prefix, 2) != 0) ||
            (first && first->data == entry->data))
            continue;
        found[first != NULL] = i;
        if (first)
            return 2;
        first = entry;
    }
    return first != NULL;
}

static short_string entry_text(const selection *selected, uint32_t index) {
    const weft_container_entry *entry = weft_container_entry_at(selected->container, index);
    return string_printf("#%" PRIu32 " (%s%s%.80s)", index, entry->profile, *entry->name ? " " : "",
                         entry->name);
}

bool choose_entry(const selection *selected, const char *profile, uint32_t *index,
                  diagnostic *why) {
    static const char *const preferred[] = {"ps", "cs", NULL};
    uint32_t found[2], count = profile ? find_shaders(selected, profile, found) : 0;
    for (size_t i = 0; !profile && !count && i < COUNT_OF(preferred); i++)
        count = find_shaders(selected, preferred[i], found);
    if (!count)
        return fail(why, "%s has no %.2s shader", selected->part ? "that part" : "the file",
                    profile ? profile : "");
    *index = found[0];
    return count == 1 ||
           fail(why,
                "several shaders fit, such as %s and %s; choose one with FILE#NAME or "
                "FILE#NUMBER, as `weft info` lists them",
                entry_text(selected, found[0]).text, entry_text(selected, found[1]).text);
}
