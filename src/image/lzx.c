/* libmspack offers LZX only inside an archive. XNA's frames are the same as a cabinet's blocks, so
 * they are given to it as a cabinet of one file, in memory. */
#include "base/memory.h"
#include "image/codecs.h"
#include "image/lz.h"

#ifdef WEFT_HAVE_MSPACK
#include <mspack.h>

enum { FRAME_SIZE = 1 << 15, SHORT_FRAME_MARK = 0xff, LZX_WITH_64_KIB = 3 | 16 << 8 };
enum { FILE_ENTRY_AT = 44, BLOCKS_AT = 62, FOLDER_BLOCKS_AT = 40 };

typedef struct memory_system {
    struct mspack_system calls;
    weft_context *context;
    byte_reader cabinet;
    uint8_t *output;
    size_t output_left;
    bool lacks_memory;
} memory_system;

/* Every file is the system itself: only the cabinet is read, and only the output is written. */
static struct mspack_file *open_file(struct mspack_system *self, const char *name, int mode) {
    (void)name;
    if (mode == MSPACK_SYS_OPEN_READ)
        ((memory_system *)self)->cabinet.at = 0;
    return (struct mspack_file *)self;
}

static void close_file(struct mspack_file *file) {
    (void)file;
}

static int read_file(struct mspack_file *file, void *target, int size) {
    byte_reader *cabinet = &((memory_system *)file)->cabinet;
    size_t count = MIN((size_t)size, reader_left(cabinet));
    memcpy(target, cabinet->data + cabinet->at, count);
    cabinet->at += count;
    return (int)count;
}

static int write_file(struct mspack_file *file, void *data, int size) {
    memory_system *system = (memory_system *)file;
    if ((size_t)size > system->output_left)
        return -1;
    memcpy(system->output, data, (size_t)size);
    system->output += size;
    system->output_left -= (size_t)size;
    return size;
}

static int seek_file(struct mspack_file *file, off_t offset, int mode) {
    byte_reader *cabinet = &((memory_system *)file)->cabinet;
    size_t at = (size_t)offset + (mode == MSPACK_SYS_SEEK_CUR   ? cabinet->at
                                  : mode == MSPACK_SYS_SEEK_END ? cabinet->size
                                                                : 0);
    cabinet->at = MIN(at, cabinet->size);
    return at > cabinet->size;
}

static off_t tell_file(struct mspack_file *file) {
    return (off_t)((memory_system *)file)->cabinet.at;
}

static void ignore_message(struct mspack_file *file, const char *format, ...) {
    (void)file, (void)format;
}

/* Freeing is given no system, so each block starts with its context. */
static void *allocate(struct mspack_system *self, size_t size) {
    memory_system *system = self->null_ptr ? self->null_ptr : (memory_system *)self;
    weft_context **block = weft_alloc(system->context, size + MEMORY_ALIGNMENT, 1);
    system->lacks_memory |= !block;
    if (!block)
        return NULL;
    *block = system->context;
    return (char *)block + MEMORY_ALIGNMENT;
}

static void release(void *memory) {
    if (!memory)
        return;
    weft_context **block = (weft_context **)((char *)memory - MEMORY_ALIGNMENT);
    weft_free(*block, block);
}

static void copy(void *from, void *to, size_t size) {
    memcpy(to, from, size);
}

static uint32_t big_endian_u16(byte_reader *from) {
    return __builtin_bswap16(reader_u16(from));
}

/* False if the frames do not make `size` bytes. */
static bool make_cabinet(byte_reader packed, size_t size, byte_buffer *cabinet) {
    /* The header, one folder, and one file named "a". */
    const uint32_t head[] = {0x4643534d, 0,  0,         0, FILE_ENTRY_AT,  0, 0x10103,
                             1,          0,  BLOCKS_AT, 0, (uint32_t)size, 0, 0,
                             0,          'a'};
    weft_buffer_append(cabinet, head, BLOCKS_AT);
    uint32_t blocks = 0;
    for (size_t done = 0; done < size; blocks++) {
        bool is_short = reader_left(&packed) && packed.data[packed.at] == SHORT_FRAME_MARK;
        reader_take(&packed, is_short);
        uint32_t frame_size = is_short ? big_endian_u16(&packed) : FRAME_SIZE;
        uint32_t packed_size = big_endian_u16(&packed);
        const uint8_t *frame = reader_take(&packed, packed_size);
        if (!frame || !frame_size || blocks == UINT16_MAX)
            return false;
        weft_buffer_append_u32(cabinet, 0); /* no checksum */
        weft_buffer_append_u32(cabinet, packed_size | frame_size << 16);
        weft_buffer_append(cabinet, frame, packed_size);
        done += frame_size;
    }
    if (!cabinet->failed)
        weft_buffer_patch_u32(cabinet, FOLDER_BLOCKS_AT, blocks | LZX_WITH_64_KIB << 16);
    return true;
}

static bool extract(memory_system *system) {
    struct mscab_decompressor *decompressor = mspack_create_cab_decompressor(&system->calls);
    if (!decompressor)
        return false;
    /* The decoder allocates through a copy of the calls, which needs a way back to the context.
     * libmspack looks at this member only when a decompressor is created. */
    system->calls.null_ptr = system;
    struct mscabd_cabinet *cabinet = decompressor->open(decompressor, "");
    bool ok = cabinet && decompressor->extract(decompressor, cabinet->files, "") == MSPACK_ERR_OK;
    if (cabinet)
        decompressor->close(decompressor, cabinet);
    mspack_destroy_cab_decompressor(decompressor);
    return ok && !system->output_left;
}

weft_status weft_unpack_lzx(weft_context *context, byte_reader packed, uint8_t *unpacked,
                            size_t size, weft_error *error) {
    byte_buffer cabinet = {.context = context};
    bool ok = make_cabinet(packed, size, &cabinet) && !cabinet.failed;
    memory_system system = {{open_file, close_file, read_file, write_file, seek_file, tell_file,
                             ignore_message, allocate, release, copy},
                            context,
                            reader_of(cabinet.data, cabinet.size),
                            .output_left = size,
                            .lacks_memory = cabinet.failed};
    system.output = unpacked;
    ok = ok && extract(&system);
    weft_buffer_release(&cabinet);
    if (system.lacks_memory)
        return weft_out_of_memory(context, "unpacking LZX", error);
    return ok ? WEFT_OK : weft_fail_to_unpack(packed, "LZX", error);
}
#else
weft_status weft_unpack_lzx(weft_context *context, byte_reader packed, uint8_t *unpacked,
                            size_t size, weft_error *error) {
    (void)context, (void)packed, (void)unpacked, (void)size;
    return weft_refuse_missing_library("LZX-compressed", "libmspack", error);
}
#endif
