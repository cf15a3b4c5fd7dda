/* An exact Euclidean distance transform, in time that does not depend on the distance: the nearest
 * texel in each column, then along each row the lower envelope of the columns' parabolas. */
#include "mesh/dilate.h"

enum { NO_ROW = UINT16_MAX };
_Static_assert(WEFT_MAX_TEXTURE_SIZE < 1 << 15, "rows have 16 bits, and squared distances 31");

/* For each texel, the nearest row that is inside a chart in its column. */
static void find_nearest_rows(const weft_surface *mask, uint16_t *rows) {
    size_t width = mask->width;
    for (uint32_t y = 0; y < mask->height; y++) {
        const uint16_t *depths = (const void *)((const char *)mask->data + y * mask->row_pitch);
        for (size_t x = 0; x < width; x++)
            rows[y * width + x] = depths[x] == 0 ? (uint16_t)y
                                  : y            ? rows[(y - 1) * width + x]
                                                 : NO_ROW;
    }
    for (int y = (int)mask->height - 2; y >= 0; y--) {
        uint16_t *row = rows + (size_t)y * width;
        for (size_t x = 0; x < width; x++)
            if (abs(row[width + x] - y) < abs(row[x] - y))
                row[x] = row[width + x];
    }
}

/* A column, and the first x at which it is the nearest. */
typedef struct parabola {
    int32_t column, offset, start; /* `offset` is column² + dy² */
} parabola;

/* Gives how many make up the envelope. */
static uint32_t find_envelope(const uint16_t *rows, int32_t width, int32_t y, parabola *envelope) {
    uint32_t count = 0;
    for (int32_t x = 0; x < width; x++) {
        if (rows[x] == NO_ROW)
            continue;
        parabola next = {x, x * x + (rows[x] - y) * (rows[x] - y)};
        for (; count; count--) {
            const parabola *last = &envelope[count - 1];
            int32_t rise = next.offset - last->offset, run = 2 * (x - last->column);
            if (rise >= last->start * run) {
                next.start = rise / run + 1;
                break;
            }
        }
        if (next.start < width)
            envelope[count++] = next;
    }
    return count;
}

bool dilate(const weft_surface *image, uint32_t texel_size, const weft_surface *mask,
            uint32_t distance) {
    int32_t width = (int32_t)mask->width, height = (int32_t)mask->height;
    uint64_t limit = (uint64_t)distance * distance + distance; /* just under (distance + 0.5)² */
    uint16_t *rows = calloc((size_t)width * mask->height, sizeof *rows);
    parabola *envelope = calloc(mask->width, sizeof *envelope);
    bool ok = rows && envelope;
    if (ok)
        find_nearest_rows(mask, rows);
    char *texels = image->data;
    for (int32_t y = 0; ok && y < height; y++) {
        const uint16_t *row = rows + (size_t)y * mask->width;
        uint32_t count = find_envelope(row, width, y, envelope), at = 0;
        for (int32_t x = 0; count && x < width; x++) {
            while (at + 1 < count && envelope[at + 1].start <= x)
                at++;
            int32_t column = envelope[at].column, dx = column - x, dy = row[column] - y;
            uint32_t squared = (uint32_t)(dx * dx + dy * dy);
            if (squared && squared <= limit)
                memcpy(texels + (size_t)y * image->row_pitch + (size_t)x * texel_size,
                       texels + row[column] * image->row_pitch + (size_t)column * texel_size,
                       texel_size);
        }
    }
    free(envelope);
    free(rows);
    return ok;
}
