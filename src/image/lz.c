#include "image/lz.h"

#include "base/memory.h"
#include "image/codecs.h"

#ifdef WEFT_HAVE_LZMA
#include <lzma.h>

static void *allocate(void *context, size_t count, size_t size) {
    return weft_alloc_dirty(context, count, size);
}

static void release(void *context, void *memory) {
    weft_free(context, memory);
}

/* liblzma takes a stream of known size only behind the header of a .lzma file. */
weft_status weft_unpack_lzma(weft_context *context, const uint8_t *properties, byte_reader packed,
                             uint8_t *unpacked, size_t size, weft_error *error) {
    uint8_t header[13] = {properties[0]};
    uint32_t dictionary = (uint32_t)size; /* whatever the file asks for */
    uint64_t wide_size = size;
    memcpy(header + 1, &dictionary, sizeof dictionary);
    memcpy(header + 5, &wide_size, sizeof wide_size);
    lzma_allocator allocator = {allocate, release, context};
    lzma_stream stream = {.next_in = header, .avail_in = sizeof header, .allocator = &allocator};
    stream.next_out = unpacked;
    stream.avail_out = size;
    lzma_ret result = lzma_alone_decoder(&stream, UINT64_MAX);
    if (result == LZMA_OK)
        result = lzma_code(&stream, LZMA_RUN);
    stream.next_in = packed.data;
    stream.avail_in = packed.size;
    if (result == LZMA_OK)
        result = lzma_code(&stream, LZMA_RUN);
    bool is_whole = (result == LZMA_OK || result == LZMA_STREAM_END) && !stream.avail_out;
    lzma_end(&stream);
    if (result == LZMA_MEM_ERROR)
        return weft_out_of_memory(context, "unpacking LZMA", error);
    return is_whole ? WEFT_OK : weft_fail_to_unpack(packed, "LZMA", error);
}
#else
weft_status weft_unpack_lzma(weft_context *context, const uint8_t *properties, byte_reader packed,
                             uint8_t *unpacked, size_t size, weft_error *error) {
    (void)context, (void)properties, (void)packed, (void)unpacked, (void)size;
    return weft_refuse_missing_library("LZMA-compressed", "liblzma", error);
}
#endif

#ifdef WEFT_HAVE_LZ4
#include <lz4.h>

weft_status weft_unpack_lz4(byte_reader packed, uint8_t *unpacked, size_t size, weft_error *error) {
    bool is_whole = packed.size <= INT32_MAX && size <= INT32_MAX &&
                    LZ4_decompress_safe((const char *)packed.data, (char *)unpacked,
                                        (int)packed.size, (int)size) == (int)size;
    return is_whole ? WEFT_OK : weft_fail_to_unpack(packed, "LZ4", error);
}
#else
weft_status weft_unpack_lz4(byte_reader packed, uint8_t *unpacked, size_t size, weft_error *error) {
    (void)packed, (void)unpacked, (void)size;
    return weft_refuse_missing_library("LZ4-compressed", "liblz4", error);
}
#endif
