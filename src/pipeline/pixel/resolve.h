#ifndef WEFT_PIPELINE_PIXEL_RESOLVE_H
#define WEFT_PIPELINE_PIXEL_RESOLVE_H

#include "base/cpu.h"

/* Averages each of `size` bytes over `samples` rows that lie `pitch` apart, rounding halves up. */
typedef void average_bytes_fn(uint8_t *to, const uint8_t *from, size_t pitch, uint32_t samples,
                              size_t size);

ISA_DECLARE(average_bytes_fn, weft_average_bytes);

#endif
