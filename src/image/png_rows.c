/* The whole stream is inflated at once into the end of the texture, and each row is unfiltered
 * from there to its own position, which never lies ahead of it. */
#include "image/png_format.h"

#ifdef WEFT_HAVE_PNG
#include "base/memory.h"
#include "image/deflate.h"

typedef struct chunk_header {
    uint32_t length; /* big-endian in the file */
    char type[PNG_TYPE_SIZE];
} chunk_header;

/* Gathers the contents of the IDAT chunks, and gives their size; 0 unless all is well up to IEND.
 */
static size_t gather_stream(file_input *input, uint8_t *stream) {
    size_t size = 0;
    for (bool is_past_data = false;;) {
        chunk_header header;
        uint32_t crc;
        if (weft_input_read(input, &header, sizeof header, "", NULL) != WEFT_OK)
            return 0;
        size_t length = __builtin_bswap32(header.length);
        if (weft_input_read(input, stream + size, length, "", NULL) != WEFT_OK ||
            weft_input_read(input, &crc, sizeof crc, "", NULL) != WEFT_OK ||
            __builtin_bswap32(crc) !=
                weft_crc32(weft_crc32(0, header.type, PNG_TYPE_SIZE), stream + size, length))
            return 0;
        if (memcmp(header.type, "IEND", PNG_TYPE_SIZE) == 0)
            return size;
        bool is_ancillary = header.type[0] >= 'a' && header.type[0] <= 'z';
        if (!is_ancillary && (is_past_data || memcmp(header.type, "IDAT", PNG_TYPE_SIZE) != 0))
            return 0;
        is_past_data |= is_ancillary;
        size += is_ancillary ? 0 : length;
    }
}

typedef uint8_t rgba_bytes __attribute__((vector_size(4)));
typedef int16_t rgba_shorts __attribute__((vector_size(8)));

ALWAYS_INLINE rgba_shorts load_pixel(const uint8_t *pixel) {
    rgba_bytes bytes;
    memcpy(&bytes, pixel, sizeof bytes);
    return __builtin_convertvector(bytes, rgba_shorts);
}

ALWAYS_INLINE rgba_shorts absolute(rgba_shorts value) {
    return (value ^ value >> 15) - (value >> 15);
}

/* Whichever neighbour is nearest to left + above - corner, preferring them in that order. */
ALWAYS_INLINE rgba_shorts paeth(rgba_shorts left, rgba_shorts above, rgba_shorts corner) {
    rgba_shorts to_left = absolute(above - corner), to_above = absolute(left - corner);
    rgba_shorts to_corner = absolute(left + above - corner - corner);
    rgba_shorts not_above = to_above > to_corner;
    rgba_shorts not_left = (to_left > to_above) | (to_left > to_corner);
    return (left & ~not_left) | (((above & ~not_above) | (corner & not_above)) & not_left);
}

/* An RGB pixel is read with the byte after it, which alpha then replaces. */
ALWAYS_INLINE void unfilter_row(int filter, const uint8_t *filtered, size_t channels, size_t width,
                                const uint8_t *row_above, uint8_t *row) {
    const rgba_shorts zero = {0}, opaque = {0, 0, 0, channels == 3 ? 255 : 0};
    rgba_shorts left = zero, corner = zero;
    for (size_t x = 0; x < width; x++) {
        rgba_shorts above = row_above ? load_pixel(row_above + 4 * x) : zero;
        rgba_shorts prediction = filter == PNG_SUB       ? left
                                 : filter == PNG_UP      ? above
                                 : filter == PNG_AVERAGE ? (left + above) >> 1
                                 : filter == PNG_PAETH   ? paeth(left, above, corner)
                                                         : zero;
        left = (load_pixel(filtered + channels * x) + prediction) & 255;
        corner = above;
        rgba_bytes bytes = __builtin_convertvector(left | opaque, rgba_bytes);
        memcpy(row + 4 * x, &bytes, sizeof bytes);
    }
}

static bool unfilter(const uint8_t *filtered, uint32_t channels, weft_texture *texture) {
    size_t width = texture->desc.width, pitch = texture->mips[0].row_pitch;
    for (size_t y = 0; y < texture->desc.height; y++, filtered += channels * width) {
        uint8_t *row = texture->data + y * pitch, *above = y ? row - pitch : NULL;
        switch (*filtered++) {
#define UNFILTER_IF(filter)                                          \
    case filter:                                                     \
        unfilter_row(filter, filtered, channels, width, above, row); \
        break;
            UNFILTER_IF(PNG_UNFILTERED)
            UNFILTER_IF(PNG_SUB)
            UNFILTER_IF(PNG_UP)
            UNFILTER_IF(PNG_AVERAGE)
            UNFILTER_IF(PNG_PAETH)
        default:
            return false;
        }
    }
    return true;
}

bool weft_png_read_rows(file_input input, uint32_t channels, weft_texture *texture) {
    input.at -= sizeof(chunk_header);
    uint8_t *stream = weft_alloc_dirty(input.context, (size_t)(input.size - input.at), 1);
    size_t stream_size = stream ? gather_stream(&input, stream) : 0, height = texture->desc.height;
    size_t size = height * (1 + (size_t)channels * texture->desc.width);
    uint8_t *end = texture->data + texture->size;
    bool is_read = stream_size && weft_inflate(stream, stream_size, end + height - size, size) &&
                   unfilter(end + height - size, channels, texture);
    memset(end, 0, WEFT_GUARD_BYTES);
    weft_free(input.context, stream);
    return is_read;
}

#endif
