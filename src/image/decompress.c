#include "image/decompress.h"

#ifdef WEFT_HAVE_ZSTD
#include <zstd.h>
#endif

#include "base/error.h"
#include "image/codecs.h"
#include "image/deflate.h"

enum { BEST_ZSTANDARD_RATIO = 1 << 15 }; /* four bytes for a block of 128 KiB */

uint32_t weft_best_ratio(compression method) {
    return method == COMPRESSION_ZLIB ? BEST_DEFLATE_RATIO : BEST_ZSTANDARD_RATIO;
}

weft_status weft_decompress(compression method, const uint8_t *stream, size_t stream_size,
                            uint8_t *target, size_t size, weft_error *error) {
    const char *name = method == COMPRESSION_ZLIB ? "zlib" : "Zstandard";
    (void)stream, (void)stream_size, (void)target;
    bool is_valid;
    switch (method) {
#ifdef WEFT_HAVE_ZLIB
    case COMPRESSION_ZLIB:
        is_valid = weft_inflate(stream, stream_size, target, size);
        break;
#endif
#ifdef WEFT_HAVE_ZSTD
    case COMPRESSION_ZSTANDARD:
        is_valid = ZSTD_decompress(target, size, stream, stream_size) == size;
        break;
#endif
    default:
        return weft_refuse_missing_library("such compressed", name, error);
    }
    return is_valid
               ? WEFT_OK
               : weft_fail(error, WEFT_ERROR_MALFORMED,
                           "bad or truncated %s data: expected it to give %zu bytes", name, size);
}
