/* The low bits of computed floats are noise, on which DEFLATE is slowest and gains next to nothing.
 * Storing it instead takes no time. */
#include "image/deflate.h"

#ifdef WEFT_HAVE_ZLIB
#include "base/util.h"

enum { BLOCK = 2048, MAX_STORED_RUN = 31 * BLOCK, STORED_HEADER_SIZE = 5 };

/* In noise, few bytes equal the same byte of the sample before, which lies one or two back. */
static bool looks_like_noise(const uint8_t *data, size_t size) {
    if (size < BLOCK)
        return false;
    uint16_t repeats = 0;
    for (size_t i = 2; i < BLOCK; i++)
        repeats += data[i] == data[i - 2];
    return repeats < BLOCK / 16;
}

/* RFC 1951 §3.2.4, where the stream is at the start of a byte. */
static size_t store(const deflate_segment *run, uint8_t *target) {
    const uint16_t size_and_complement[2] = {(uint16_t)run->size, (uint16_t)~run->size};
    target[0] = run->is_last;
    memcpy(target + 1, size_and_complement, sizeof size_and_complement);
    memcpy(target + STORED_HEADER_SIZE, run->data, run->size);
    return STORED_HEADER_SIZE + run->size;
}

size_t weft_deflate_around_noise(weft_context *context, const deflate_segment *segment,
                                 uint8_t *target) {
    const uint8_t *end = segment->data + segment->size;
    size_t total = 0;
    for (deflate_segment run = {segment->data}; run.data < end; run.data += run.size) {
        size_t left = (size_t)(end - run.data);
        bool is_noise = looks_like_noise(run.data, left);
        size_t longest = is_noise ? MIN(left, MAX_STORED_RUN) : left;
        for (run.size = BLOCK; run.size < longest; run.size += BLOCK)
            if (looks_like_noise(run.data + run.size, left - run.size) != is_noise)
                break;
        run.size = MIN(run.size, left);
        run.is_last = segment->is_last && run.size == left;
        size_t size =
            is_noise ? store(&run, target + total) : weft_deflate(context, &run, target + total);
        if (!size)
            return 0;
        total += size;
    }
    return total;
}

#endif
