#include "shader/container/dxbc.h"

#include "base/error.h"

/* The chunk that the table's next entry points to, less its tag and size. */
static byte_reader next_chunk(dxbc_container *c, const uint8_t **tag) {
    byte_reader head = reader_from(&c->file, reader_u32(&c->table));
    *tag = reader_take(&head, TAG_SIZE);
    uint32_t size = reader_u32(&head);
    byte_reader chunk = reader_range(&head, head.at, size);
    chunk.overran |= head.overran;
    return chunk;
}

weft_status weft_dxbc_open(const uint8_t *data, size_t size, dxbc_container *c, weft_error *error) {
    byte_reader file = reader_of(data, size);
    reader_take(&file, SIZE_AT);
    uint32_t claimed = reader_u32(&file), count = reader_u32(&file);
    if (file.overran || claimed > file.size)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, file.size,
                            "the file is truncated: expected %u bytes of DXBC container, found %zu",
                            file.overran ? CHUNK_TABLE_AT : claimed, file.size);
    if (count > reader_left(&file) / sizeof count)
        return weft_fail_at(error, WEFT_ERROR_MALFORMED, SIZE_AT + sizeof claimed,
                            "the container is too small for its %u chunks", count);
    *c = (dxbc_container){file, reader_range(&file, CHUNK_TABLE_AT, count * sizeof count)};
    for (dxbc_container rest = *c; reader_left(&rest.table);) {
        size_t entry = reader_file_offset(&rest.table);
        const uint8_t *tag;
        if (next_chunk(&rest, &tag).overran)
            return weft_fail_at(error, WEFT_ERROR_MALFORMED, entry,
                                "this entry's chunk does not fit in the file's %zu bytes",
                                file.size);
    }
    return WEFT_OK;
}

bool weft_dxbc_find(dxbc_container c, const char *wanted, byte_reader *chunk) {
    while (wanted && reader_left(&c.table)) {
        const uint8_t *tag;
        *chunk = next_chunk(&c, &tag);
        if (tag && memcmp(tag, wanted, TAG_SIZE) == 0)
            return true;
    }
    return false;
}
