/* The [stream output] section, whose buffers are the script's vertex buffers. */
#include "script/stream_output.h"

#include <ctype.h>

/* The buffer of stream output that is this [vb N]. */
static bool choose_buffer(script_streams *self, uint32_t slot, uint32_t *buffer, diagnostic *why) {
    for (*buffer = 0; *buffer < self->buffer_count && self->slots[*buffer] != slot;)
        ++*buffer;
    if (*buffer == WEFT_MAX_STREAMS)
        return fail(why, "stream output has at most %d buffers", WEFT_MAX_STREAMS);
    self->slots[*buffer] = slot;
    self->buffer_count = MAX(self->buffer_count, *buffer + 1);
    return true;
}

/* Such as TEXCOORD1.yz. */
static bool parse_output(text_span text, char semantic[SEMANTIC_SIZE], weft_stream_element *element,
                         diagnostic *why) {
    text_span name;
    span_split(&text, '.', &name);
    size_t length = name.length;
    while (length && isdigit((unsigned char)name.start[length - 1]))
        length--;
    if (!length || length >= SEMANTIC_SIZE || !is_component_run(text, &element->first_component))
        return fail(why, "expected an output with its components, such as TEXCOORD1.xy");
    memcpy(semantic, name.start, length);
    element->semantic = semantic;
    element->components = (uint32_t)text.length;
    return length == name.length ||
           parse_u32(span_after(name, length), 0, UINT32_MAX, &element->semantic_index, why);
}

static bool parse_line(scanner *line, script_streams *self) {
    uint32_t number, count = self->output.element_count;
    if (accept_words(line, "rasterize none")) {
        self->output.rasterized_stream = WEFT_NO_STREAM;
        return true;
    }
    if (accept_words(line, "rasterize")) {
        bool ok = expect_u32(line, 0, WEFT_MAX_STREAMS - 1, &number);
        self->output.rasterized_stream = ok ? (int32_t)number : 0;
        return ok;
    }
    if (count == STREAM_ELEMENTS)
        return fail(line->why, "stream output has at most %d elements", STREAM_ELEMENTS);
    weft_stream_element *element = &self->elements[count];
    self->output.element_count++;
    return expect_u32(line, 0, VERTEX_BUFFER_SLOTS - 1, &number) &&
           choose_buffer(self, number, &element->buffer, line->why) &&
           parse_output(take_token(line), self->semantics[count], element, line->why) &&
           (!accept_words(line, "stream") ||
            expect_u32(line, 0, WEFT_MAX_STREAMS - 1, &element->stream));
}

bool parse_streams(script_reader *reader, script_streams *streams, diagnostic *why) {
    *streams = (script_streams){.output.elements = streams->elements};
    for (scanner line; take_line(reader, true, &line, why); streams->is_on = true)
        if (!parse_line(&line, streams) || !expect_end(&line))
            return fail_at_token(&line);
    return true;
}
