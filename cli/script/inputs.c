#include "script/script.h"

static void note_binding(const char *script, span line) {
    char *text = span_copy(line);
    binding parsed;
    problem ignored;
    if (text && parse_binding(text, &parsed, &ignored)) {
        parsed.relative_to = script;
        note_unread_file(&parsed);
    }
    free(text);
}

void script_note_inputs(const char *path, span text) {
    script_reader reader = {.rest = text};
    problem ignored;
    for (step next; script_next(&reader, &next, &ignored) && next.kind != STEP_END;) {
        if (next.kind == STEP_SHADER && next.shader.form == SOURCE_FILE)
            note_named_file(path, next.shader.text, FILE_SHADER);
        else if (next.kind == STEP_RESOURCE)
            note_named_file(path, next.resource.path, data_file_kind(next.resource.path));
        else if (next.kind == STEP_PROBE)
            note_named_file(path, next.probe.image, FILE_TEXTURE);
        else if (next.kind == STEP_BIND)
            note_binding(path, next.binding);
    }
}
