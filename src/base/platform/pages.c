#include <string.h>

#include "base/platform.h"

#ifdef _WIN32
#include <windows.h>

uint8_t *weft_map_code(const uint8_t *code, size_t size) {
    uint8_t *mapped = VirtualAlloc(NULL, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
    if (!mapped)
        return NULL;
    memcpy(mapped, code, size);
    DWORD previous;
    if (VirtualProtect(mapped, size, PAGE_EXECUTE_READ, &previous))
        return mapped;
    weft_unmap_code(mapped, size);
    return NULL;
}

void weft_unmap_code(uint8_t *mapped, size_t size) {
    (void)size;
    VirtualFree(mapped, 0, MEM_RELEASE);
}
#else
#include <sys/mman.h>

uint8_t *weft_map_code(const uint8_t *code, size_t size) {
    uint8_t *mapped = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    memcpy(mapped, code, size);
    if (mprotect(mapped, size, PROT_READ | PROT_EXEC) == 0)
        return mapped;
    weft_unmap_code(mapped, size);
    return NULL;
}

void weft_unmap_code(uint8_t *mapped, size_t size) {
    munmap(mapped, size);
}
#endif

void weft_prefer_huge_pages(uint8_t *memory, size_t size) {
#ifdef MADV_HUGEPAGE
    madvise(memory, size - size % HUGE_PAGE_SIZE, MADV_HUGEPAGE);
#else
    (void)memory, (void)size;
#endif
}
