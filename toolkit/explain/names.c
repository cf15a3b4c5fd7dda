#include "explain/names.h"

#include "common/values.h"

short_string vector_text(const void *values, uint32_t count, weft_type type, bool exact) {
    weft_vec4 vector = {0};
    memcpy(&vector, values, count * sizeof vector.u[0]);
    short_string string = {0};
    for (uint32_t c = 0; c < count; c++) {
        string_append(&string, "%s", c ? ", " : count > 1 ? "(" : "");
        if (type == WEFT_TYPE_FLOAT && !exact && vector.f[c] == vector.f[c])
            string_append(&string, "%.6g", vector.f[c]);
        else
            string_append(&string, "%s", component_text(vector.u[c], type).text);
    }
    string_append(&string, "%s", count > 1 ? ")" : "");
    return string;
}

uint32_t select_components(const weft_vec4 *value, uint32_t mask, weft_vec4 *selected) {
    uint32_t count = 0;
    for (int c = 0; c < 4; c++)
        if (mask >> c & 1)
            selected->u[count++] = value->u[c];
    return count;
}

short_string swizzle_text(const uint8_t swizzle[4]) {
    short_string string = {0};
    for (int c = 0; c < 4; c++)
        string.text[c] = "xyzw"[swizzle[c]];
    return string;
}

short_string stored_text(const weft_texel_step *texel) {
    short_string string = {0};
    for (uint32_t i = 0; i < texel->stored_size; i++)
        string_append(&string, "%s%02x", i && i % 4 == 0 ? " " : "", texel->stored[i]);
    return string;
}

const char *fetch_name(const traced_fetch *fetch) {
    static const char *const direct3d9[] = {[WEFT_FETCH_SAMPLE] = "texld",
                                            [WEFT_FETCH_SAMPLE_B] = "texldb",
                                            [WEFT_FETCH_SAMPLE_L] = "texldl",
                                            [WEFT_FETCH_SAMPLE_D] = "texldd"};
    weft_fetch_op op = fetch->desc.op;
    return fetch->desc.direct3d9 && op < COUNT_OF(direct3d9) ? direct3d9[op]
                                                             : weft_fetch_op_name(op);
}

const char *face_name(uint32_t face) {
    static const char *const names[] = {"+X", "-X", "+Y", "-Y", "+Z", "-Z"};
    return names[face % COUNT_OF(names)];
}

static weft_resource_kind kind_of_texture(const traced_fetch *fetch) {
    return fetch->call.is_uav ? WEFT_RESOURCE_UAV : WEFT_RESOURCE_TEXTURE;
}

short_string texture_register(const traced_fetch *fetch) {
    return slot_register(kind_of_texture(fetch), fetch->call.space, fetch->call.slot);
}

short_string sampler_register(const traced_fetch *fetch) {
    return slot_register(WEFT_RESOURCE_SAMPLER, fetch->call.sampler_space,
                         fetch->call.sampler_slot);
}

short_string texture_name(const trace_record *trace, const traced_fetch *fetch) {
    return stage_slot_name(trace->subject, kind_of_texture(fetch), fetch->call.space,
                           fetch->call.slot);
}

short_string sampler_name(const trace_record *trace, const traced_fetch *fetch) {
    return stage_slot_name(trace->subject, WEFT_RESOURCE_SAMPLER, fetch->call.sampler_space,
                           fetch->call.sampler_slot);
}

note_kind kind_of_note(weft_fetch_note note) {
    const uint32_t varies =
        WEFT_NOTE_NEAR_TEXEL_BOUNDARY | WEFT_NOTE_NEAR_LOD_BOUNDARY | WEFT_NOTE_ANISOTROPIC;
    const uint32_t undefined = WEFT_NOTE_UNDEFINED_SAMPLE | WEFT_NOTE_UNDEFINED_SHAPE |
                               WEFT_NOTE_UNDEFINED_FORMAT | WEFT_NOTE_UNDEFINED_SAMPLER |
                               WEFT_NOTE_UNDEFINED_ADDRESS;
    return note & undefined ? NOTE_UNDEFINED : note & varies ? NOTE_VARIES : NOTE_RULE;
}
