/* C source whose arrays hold bytecode, or any binary container. */
#include "shader/container/c_array.h"
#include "shader/container/container.h"
#include "shader/sm3/tokens.h"

enum { DXBC_TAG = 0x43425844 };

typedef struct header_reader {
    container_reader *r;
    byte_buffer bytes;
    uint32_t shader_arrays;
    bool has_container;
} header_reader;

static weft_status add_array(header_reader *h, span name) {
    container_reader *r = h->r;
    uint8_t *kept;
    WEFT_TRY(weft_allocate_unpacked(r, h->bytes.size, &kept));
    memcpy(kept, h->bytes.data, h->bytes.size);
    byte_reader file = reader_of(kept, h->bytes.size);
    h->shader_arrays++;
    h->has_container |= !weft_is_stage_bytecode(file);
    entry_name prefix = weft_nested_name("", name, "", 0);
    r->prefix = prefix.text;
    weft_status status = weft_read_embedded_file(r, file);
    r->prefix = "";
    return status;
}

/* A table of colours may start as Direct3D 9's tokens do, but will not also end so. */
static bool holds_shaders(byte_reader bytes, bool is_whole) {
    byte_reader first = bytes, last = reader_from(&bytes, bytes.size - 4);
    if (reader_u32(&first) == DXBC_TAG)
        return !is_whole || weft_is_embedded_file(bytes);
    return weft_is_stage_bytecode(bytes) ? !is_whole || reader_u32(&last) == SM3_END
                                         : weft_is_embedded_file(bytes);
}

/* Arrays of anything else are passed over, whatever their elements look like. */
static weft_status read_array(header_reader *h, scanner *s, const c_array *array) {
    h->bytes.size = 0;
    scanner start = *s;
    weft_status status = weft_c_array_read(s, array, &h->bytes);
    if (h->bytes.failed)
        return container_out_of_memory(h->r);
    if (!h->bytes.size ||
        !holds_shaders(reader_of(h->bytes.data, h->bytes.size), status == WEFT_OK))
        return WEFT_OK;
    if (status != WEFT_OK) { /* Again, now that the place is worth finding. */
        start.error = h->r->error;
        return weft_c_array_read(&start, array, &h->bytes);
    }
    status = add_array(h, array->name);
    if (status != WEFT_OK) {
        h->r->error->has_offset = false;
        weft_error_set_location(h->r->error, s->text, s->size,
                                (size_t)(array->name.start - s->text));
    }
    return status;
}

static bool starts_with_listing(scanner s) {
    return weft_scan_next_statement(&s) && weft_scan_accept(&s, '#') &&
           weft_scan_accept_word(&s, "if") && weft_scan_accept_word(&s, "0") &&
           weft_is_shader(s.text, s.size);
}

weft_status weft_read_c_header(container_reader *r, byte_reader file) {
    scanner s = {(const char *)file.data, file.size};
    if (!strchr(s.text, '='))
        return WEFT_OK;
    bool has_listing = starts_with_listing(s);
    header_reader h = {r, {.context = r->memory->context}};
    weft_status status = WEFT_OK;
    for (c_array array; status == WEFT_OK && weft_c_array_find(&s, &array);)
        status = read_array(&h, &s, &array);
    weft_buffer_release(&h.bytes);
    /* fxc's header of one shader loads as it is, and so keeps its listing's lines and names. */
    if (has_listing && h.shader_arrays <= 1 && !h.has_container && status != WEFT_ERROR_MEMORY) {
        r->container->entries.count = 0;
        return WEFT_OK;
    }
    return status;
}
