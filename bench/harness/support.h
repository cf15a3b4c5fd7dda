/* Files, programs, clocks and random numbers. Whatever fails here ends the process with a message.
 */
#ifndef WEFT_BENCH_SUPPORT_H
#define WEFT_BENCH_SUPPORT_H

#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"

enum { EXIT_MISMATCH = 1, EXIT_TROUBLE = 2 };

typedef struct blob {
    void *data;
    size_t size;
} blob;

_Noreturn void die(const char *format, ...) PRINTF_LIKE(1, 2);

/* Zeroed memory, and a printed string. The caller frees both. */
void *allocate(size_t size);
char *printed(const char *format, ...) PRINTF_LIKE(1, 2);

/* The contents are followed by a zero, which the size does not count. */
blob read_file(const char *path);
FILE *create_file(const char *path);
void close_file(FILE *file, const char *path);

/* Makes an empty file whose name ends in `suffix`. Release it with remove_temporary. */
char *make_temporary(const char *suffix);
void remove_temporary(char *path);

/* Runs a program from PATH with its standard output sent to a file, and tells if it succeeded. */
bool run_program(const char *const *arguments, const char *output);

double now_ms(void);

/* Sorts the values. */
double median(double *values, size_t count);

static inline uint32_t random_below(uint32_t *seed, uint32_t limit) {
    *seed = *seed * 747796405 + 2891336453;
    uint32_t mixed = (*seed >> ((*seed >> 28) + 4) ^ *seed) * 277803737;
    return (uint32_t)((uint64_t)mixed * limit >> 32);
}

/* From 0 up to 1. */
static inline float random_fraction(uint32_t *seed) {
    return (float)random_below(seed, 1 << 24) / (1 << 24);
}

#endif
