/* Stands in for libFuzzer in the ordinary build: gives the target each file that is named. */
#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"
#include "fuzz.h"

static bool replay(const char *path) {
    static uint8_t contents[1 << 20];
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    size_t size = fread(contents, 1, sizeof contents, file);
    bool is_whole = feof(file);
    fclose(file);
    /* A copy of the exact size lets a sanitizer see a read past the end. */
    uint8_t *input = malloc(MAX(size, 1));
    if (is_whole && input)
        LLVMFuzzerTestOneInput(memcpy(input, contents, size), size);
    free(input);
    return is_whole && input;
}

int main(int count, char **arguments) {
    for (int i = 1; i < count; i++) {
        fprintf(stderr, "%s\n", arguments[i]);
        if (!replay(arguments[i])) {
            fprintf(stderr, "cannot read all of it\n");
            return 1;
        }
    }
    return count < 2;
}
