#include "script/runner.h"

static void note_binding(const toolkit_host *host, const char *script, text_span line) {
    char *text = span_copy(line);
    binding parsed;
    diagnostic ignored;
    if (text && parse_binding(&(binding_desc){text}, &parsed, &ignored)) {
        parsed.relative_to = script;
        note_unread_file(host, &parsed);
    }
    free(text);
}

void note_script_inputs(const toolkit_host *host, const char *path, text_span text) {
    script_reader reader = {.rest = text};
    diagnostic ignored;
    for (directive next; script_next(&reader, &next, &ignored) && next.kind != DIRECTIVE_END;) {
        if (next.kind == DIRECTIVE_SHADER && next.shader.form == SOURCE_FILE)
            note_named_file(host, path, next.shader.text, FILE_SHADER);
        else if (next.kind == DIRECTIVE_RESOURCE)
            note_named_file(host, path, next.resource.path, data_file_kind(next.resource.path));
        else if (next.kind == DIRECTIVE_PROBE)
            note_named_file(host, path, next.probe.image, FILE_TEXTURE);
        else if (next.kind == DIRECTIVE_DRAW)
            note_named_file(host, path, next.draw.mesh, FILE_MODEL);
        else if (next.kind == DIRECTIVE_BIND)
            note_binding(host, path, next.binding);
    }
}
