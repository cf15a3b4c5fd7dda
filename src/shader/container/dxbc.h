/* The DXBC container, which holds models 4 to 6: a checksum, and a table of tagged chunks. */
#ifndef WEFT_SHADER_CONTAINER_DXBC_H
#define WEFT_SHADER_CONTAINER_DXBC_H

#include <weft/core.h>

#include "base/reader.h"

enum { TAG_SIZE = 4, CHECKSUM_AT = 4, VERSION_AT = 20, SIZE_AT = 24, CHUNK_TABLE_AT = 32 };

typedef struct dxbc_container {
    byte_reader file, table;
} dxbc_container;

/* Checks that every chunk lies inside the file. */
weft_status weft_dxbc_open(const uint8_t *data, size_t size, dxbc_container *c, weft_error *error);

/* The first chunk with the tag `wanted`, less its tag and size. False if `wanted` is NULL. */
bool weft_dxbc_find(dxbc_container c, const char *wanted, byte_reader *chunk);

#endif
