/* The Source engine's .vcs files. Each static combination of a shader's options is a list of
 * blocks, and each block holds some of its dynamic combinations. */
#include "image/lz.h"
#include "shader/container/container.h"

enum { HEADER_SIZE = 28, RECORD_COUNT_AT = 20, RECORD_SIZE = 8, LZMA_PROPERTIES_SIZE = 5 };
enum { FIRST_VERSION = 5, ALIASES_VERSION = 6 };
enum { BLOCK_BZIP2, BLOCK_LZMA, BLOCK_STORED, BLOCK_KIND_SHIFT = 30 };
enum { MAX_BLOCK_SIZE = 1 << 20 }; /* The engine's are at most 128 KiB. */
#define END_MARK UINT32_MAX

/* The entries of one static combination. */
typedef struct combination {
    uint32_t id, first, end;
} combination;

/* The number and offset of each static combination, and then an end mark. */
static byte_reader record_table(byte_reader file) {
    byte_reader header = reader_from(&file, RECORD_COUNT_AT);
    uint32_t count = reader_u32(&header);
    return reader_range(&file, HEADER_SIZE,
                        MIN(count, WEFT_MAX_SHADER_BYTES) * (size_t)RECORD_SIZE);
}

/* There is no signature, only a version and that end mark. */
bool weft_is_vcs(byte_reader file) {
    byte_reader table = record_table(file);
    byte_reader last = reader_from(&table, table.size - RECORD_SIZE);
    uint32_t version = reader_u32(&file);
    return version >= FIRST_VERSION && version <= ALIASES_VERSION && reader_u32(&last) == END_MARK;
}

static weft_status unpack_block(container_reader *r, uint32_t kind, byte_reader *block) {
    if (kind == BLOCK_STORED)
        return WEFT_OK;
    if (kind == BLOCK_BZIP2)
        return weft_fail_at(r->error, WEFT_ERROR_UNSUPPORTED, block->origin,
                            "Source shaders that are compressed with bzip2 are not supported");
    reader_u32(block); /* "LZMA" */
    uint32_t size = reader_u32(block), packed_size = reader_u32(block);
    const uint8_t *properties = reader_take(block, LZMA_PROPERTIES_SIZE);
    byte_reader packed = reader_take_range(block, packed_size);
    if (kind != BLOCK_LZMA || packed.overran || size > MAX_BLOCK_SIZE)
        return container_damaged(r, block, "a block's header");
    uint8_t *unpacked;
    WEFT_TRY(weft_allocate_unpacked(r, size, &unpacked));
    *block = reader_of(unpacked, size);
    return weft_unpack_lzma(r->memory->context, properties, packed, unpacked, size, r->error);
}

static weft_status read_combination(container_reader *r, byte_reader blocks, uint32_t id) {
    for (uint32_t word; (word = reader_u32(&blocks)) != END_MARK;) {
        byte_reader block = reader_take_range(&blocks, word & ((1u << BLOCK_KIND_SHIFT) - 1));
        if (block.overran)
            return container_damaged(r, &blocks, "a list of blocks");
        WEFT_TRY(weft_count_records(r, 1));
        WEFT_TRY(unpack_block(r, word >> BLOCK_KIND_SHIFT, &block));
        while (reader_left(&block)) {
            entry_name name = weft_entry_name("static%u/dynamic%u", id, reader_u32(&block));
            WEFT_TRY(weft_add_bytecode(r, reader_take_sized(&block), name.text, NULL));
        }
    }
    return WEFT_OK;
}

/* A static combination that compiled to the same code as another. `list` is in order of id. */
static weft_status read_alias(container_reader *r, byte_reader *aliases, const combination *list,
                              size_t count) {
    uint32_t id = reader_u32(aliases), same_as = reader_u32(aliases);
    size_t low = 0;
    for (size_t high = count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(list[middle].id <= same_as ? &low : &high) = middle;
    }
    if (aliases->overran || !count || list[low].id != same_as)
        return container_damaged(r, aliases, "the list of equal combinations");
    for (uint32_t i = list[low].first; i < list[low].end; i++) {
        const char *dynamic = strrchr(r->container->entries.items[i].described.name, '/');
        WEFT_TRY(
            weft_add_alias(r, i, weft_entry_name("static%u%s", id, dynamic ? dynamic : "").text));
    }
    return WEFT_OK;
}

weft_status weft_read_vcs(container_reader *r, byte_reader file) {
    byte_reader table = record_table(file);
    byte_reader aliases = reader_from(&file, HEADER_SIZE + table.size);
    size_t count = table.size / RECORD_SIZE - 1;
    WEFT_TRY(weft_count_records(r, count));
    combination *list = weft_arena_alloc(r->memory, count + 1, sizeof *list);
    if (!list)
        return container_out_of_memory(r);
    for (size_t i = 0; i < count; i++) {
        list[i] = (combination){reader_u32(&table), r->container->entries.count};
        WEFT_TRY(read_combination(r, reader_from(&file, reader_u32(&table)), list[i].id));
        list[i].end = r->container->entries.count;
    }
    if (reader_u32(&file) >= ALIASES_VERSION)
        for (uint32_t left = reader_u32(&aliases); left; left--)
            WEFT_TRY(read_alias(r, &aliases, list, count));
    return WEFT_OK;
}
