/* The signature chunks: ISGN, OSGN, PCSG, OSG5, ISG1, OSG1 and PSG1. */
#include "shader/sm4/keywords.h"
#include "shader/sm4/vocabulary.h"

enum { HEADER_SIZE = 8, PLAIN_ELEMENT_SIZE = 24 };

static size_t element_size(signature_form form) {
    return PLAIN_ELEMENT_SIZE + sizeof(uint32_t) * form;
}

/* fxc stores no system value for a pixel shader's outputs: their semantics imply it. */
static uint32_t implied_system_value(const sm4_element *element) {
    for (size_t i = 0; i < SYSTEM_VALUE_ROWS; i++) {
        const sm4_system_value *row = &weft_sm4_system_values[i];
        if (row->value > WEFT_SV_TARGET && weft_span_is(span_of(element->semantic), row->semantic))
            return row->value;
    }
    return WEFT_SV_NONE;
}

weft_status weft_sm4_read_signature(reflector *r, byte_reader chunk, signature_kind kind,
                                    signature_form form) {
    uint32_t count = reader_u32(&chunk);
    byte_reader records = reader_from(&chunk, reader_u32(&chunk));
    if (chunk.overran || count > records.size / element_size(form))
        return weft_fail_at(r->error, WEFT_ERROR_MALFORMED, chunk.origin,
                            "a signature of %zu bytes cannot hold its %u elements", chunk.size,
                            count);
    for (uint32_t i = 0; i < count; i++) {
        sm4_element element = {.stream = form == FORM_PLAIN ? 0 : reader_u32(&records)};
        WEFT_TRY(weft_sm4_read_name(r, &chunk, reader_u32(&records), &element.semantic));
        element.semantic_index = reader_u32(&records);
        element.system_value = reader_u32(&records);
        element.component_type = reader_u32(&records);
        element.index = reader_u32(&records);
        uint32_t masks = reader_u32(&records); /* An output has the components it never writes. */
        element.mask = masks & 0xf;
        element.used =
            (is_written(r->shader->info.stage, kind) ? ~masks : masks) >> 8 & masks & 0xf;
        element.precision = form == FORM_STREAM_AND_PRECISION ? reader_u32(&records) : 0;
        if (element.precision < COUNT_OF(weft_sm4_precision_names) && element.precision &&
            weft_sm4_precision_names[element.precision]) /* A listing has one column for both. */
            element.component_type = component_type_at(element.precision);
        if (element.index == NO_REGISTER && !element.system_value)
            element.system_value = implied_system_value(&element);
        WEFT_TRY(weft_sm4_add_element(r, kind, &element));
    }
    return WEFT_OK;
}

void weft_sm4_write_signature(const weft_shader *shader, signature_kind kind, signature_form form,
                              byte_buffer *out) {
    const sm4_signature *signature = &shader->sm4->reflection->signatures[kind];
    size_t name_at = HEADER_SIZE + signature->count * element_size(form);
    weft_buffer_append_u32(out, signature->count);
    weft_buffer_append_u32(out, HEADER_SIZE);
    for (uint32_t i = 0; i < signature->count; i++) {
        const sm4_element *element = &signature->items[i];
        uint32_t usage = is_written(shader->info.stage, kind) ? element->used ^ 0xf : element->used;
        bool is_implied = element->system_value >= WEFT_SV_TARGET &&
                          (element->index != NO_REGISTER || implied_system_value(element));
        const uint32_t record[] = {element->stream,
                                   (uint32_t)name_at,
                                   element->semantic_index,
                                   is_implied ? 0 : element->system_value,
                                   element->component_type,
                                   element->index,
                                   element->mask | usage << 8,
                                   element->precision};
        weft_buffer_append(out, record + (form == FORM_PLAIN), element_size(form));
        name_at += strlen(element->semantic) + 1;
    }
    for (uint32_t i = 0; i < signature->count; i++)
        weft_buffer_append(out, signature->items[i].semantic,
                           strlen(signature->items[i].semantic) + 1);
}
