/* Textures and buffers in memory, and in files. */
#ifndef WEFT_IMAGE_H
#define WEFT_IMAGE_H

#include <weft/format.h>

#ifdef __cplusplus
extern "C" {
#endif

/* D3D11_SRV_DIMENSION's numbers. */
typedef enum weft_shape {
    WEFT_SHAPE_UNKNOWN = 0,
    WEFT_SHAPE_BUFFER = 1,
    WEFT_SHAPE_1D = 2,
    WEFT_SHAPE_1D_ARRAY = 3,
    WEFT_SHAPE_2D = 4,
    WEFT_SHAPE_2D_ARRAY = 5,
    WEFT_SHAPE_2DMS = 6,
    WEFT_SHAPE_2DMS_ARRAY = 7,
    WEFT_SHAPE_3D = 8,
    WEFT_SHAPE_CUBE = 9,
    WEFT_SHAPE_CUBE_ARRAY = 10
} weft_shape;

/* As listings spell it, such as "texture2darray"; NULL if there is no such shape. */
WEFT_API const char *weft_shape_name(weft_shape shape);

/* A count of 0 means 1, but six slices for a cube. */
typedef struct weft_texture_desc {
    weft_shape shape;   /* UNKNOWN: 2D, or what depth, slices and samples make of it */
    weft_format format; /* a buffer may leave it UNKNOWN */
    uint32_t width;     /* in texels; for a buffer, in bytes */
    uint32_t height, depth;
    uint32_t slices; /* each cube takes six */
    uint32_t mips;
    uint32_t samples; /* 1, 2, 4, 8 or 16 */
    /* The first contents, which are copied; NULL for zeros. Tightly packed and ordered as in a
     * DDS file: each slice in turn with all its mips, or with all its samples. */
    const void *data;
    size_t size;
    uint64_t reserved[4];
} weft_texture_desc;

/* A texture or a buffer. Any number of threads may read one while none writes it. */
typedef struct weft_texture weft_texture;

WEFT_API weft_status weft_texture_create(weft_context *context, const weft_texture_desc *desc,
                                         weft_texture **texture, weft_error *error);
WEFT_API void weft_texture_destroy(weft_texture *texture);

/* Fetches load whole vectors, which may reach this far past the end of a texture. Since 1.1. */
#define WEFT_GUARD_BYTES 256

/* The caller's memory, for a texture to lie in. Its address and pitches must be multiples of the
 * largest of 4, 2 and 1 that divides a texel's size; of 4 for a buffer. Since 1.1. */
typedef struct weft_external_memory {
    void *data; /* is written only where the texture is: as a target, a UAV or a destination */
    size_t size;
    /* Bytes from row to row, and from one depth or array slice to the next; 0: tightly packed, as
     * weft_texture_desc.data. Both must be 0 for a buffer, or a texture with mips. */
    size_t row_pitch, depth_pitch;
    /* How many bytes after `size` may be read. Fetches read tightly packed memory in place if
     * there are WEFT_GUARD_BYTES, and otherwise from a copy, made when first needed. A buffer must
     * have them. */
    size_t guard_bytes;
    /* May be NULL. Called once, by the thread that lets go of the texture last. */
    void (*release)(void *user);
    void *user;
    uint64_t reserved[4];
} weft_external_memory;

/* Makes a texture or buffer over `memory`, so that draws and shaders write straight into it. Call
 * weft_texture_changed after writing it yourself. It cannot be multisampled, and desc->data must be
 * NULL. On failure, `release` is not called. Since 1.1. */
WEFT_API weft_status weft_texture_wrap(weft_context *context, const weft_texture_desc *desc,
                                       const weft_external_memory *memory, weft_texture **texture,
                                       weft_error *error);

/* The description with its defaults filled in; `data` is NULL. */
WEFT_API const weft_texture_desc *weft_texture_describe(const weft_texture *texture);

/* One mip of one slice, or one sample of it, as stored. */
typedef struct weft_surface {
    void *data;
    uint32_t width, height, depth;
    size_t row_pitch, depth_pitch; /* bytes; a compressed format has a row for each block */
    uint64_t reserved[2];
} weft_surface;

/* The memory stays valid as long as the texture, and may be written if the texture is not const.
 * A multisampled texture's `plane` is slice * samples + sample; otherwise it is the slice. */
WEFT_API weft_status weft_texture_surface(const weft_texture *texture, uint32_t mip, uint32_t plane,
                                          weft_surface *surface, weft_error *error);

/* Call this after writing through a weft_surface, so that views drop what they had decoded. */
WEFT_API void weft_texture_changed(weft_texture *texture);

/* A box of texels in one mip of one plane, or with x and width, a range of a buffer's bytes. A size
 * of 0 means all the rest. Where a region may be NULL, that means a zeroed one. Since 1.1. */
typedef struct weft_region {
    uint32_t mip, plane; /* as in weft_texture_surface */
    uint32_t x, y, z;
    uint32_t width, height, depth;
    uint64_t reserved[2];
} weft_region;

/* Overwrites a region, which may be NULL, with texels as they are stored. `data` has `size` bytes
 * and lies outside the texture; a pitch of 0 means tightly packed. Here and below, a region of a
 * compressed format must not split its blocks, and nothing is written on failure. Since 1.1. */
WEFT_API weft_status weft_texture_update(weft_texture *texture, const weft_region *region,
                                         const void *data, size_t size, size_t row_pitch,
                                         size_t depth_pitch, weft_error *error);

/* Copies the bits of `from` to the corner of `to`, which must have room for them. Either may be
 * NULL, and they may overlap. The formats' texels, or blocks, must have the same number of bytes.
 * Since 1.1. */
WEFT_API weft_status weft_texture_copy_region(weft_texture *destination, const weft_region *to,
                                              const weft_texture *source, const weft_region *from,
                                              weft_error *error);

/* Copies the bits of every mip and plane, between textures that have the same counts and sizes.
 * Since 1.1. */
WEFT_API weft_status weft_texture_copy(weft_texture *destination, const weft_texture *source,
                                       weft_error *error);

/* A DDS, KTX, PNG, EXR, Radiance HDR, JPEG, BMP, TGA, XNB or NumPy file, recognised by content.
 * Since 1.1. */
typedef struct weft_texture_source {
    const char *path; /* UTF-8; NULL if the file is in `data` */
    const void *data;
    size_t size;
    const char *layer; /* of an EXR file; NULL for the usual one */
    /* May be NULL. Without it, a file that would load only with a warning is refused. */
    void (*warn)(void *user, const weft_error *warning);
    void *user;
    uint64_t reserved[6];
} weft_texture_source;

/* Since 1.1. */
WEFT_API weft_status weft_texture_open(weft_context *context, const weft_texture_source *source,
                                       weft_texture **texture, weft_error *error);

/* Short for weft_texture_open, with only the data or only the path. */
WEFT_API weft_status weft_texture_load(weft_context *context, const void *data, size_t size,
                                       weft_texture **texture, weft_error *error);
WEFT_API weft_status weft_texture_load_file(weft_context *context, const char *path,
                                            weft_texture **texture, weft_error *error);

/* Describes the texture that weft_texture_open would make, from the file's header alone. So damage
 * further on goes unnoticed, unless the file is too short for its texels. Since 1.1. */
WEFT_API weft_status weft_texture_inspect(weft_context *context, const weft_texture_source *source,
                                          weft_texture_desc *desc, weft_error *error);

typedef enum weft_file_type {
    WEFT_FILE_DDS = 0,
    WEFT_FILE_PNG = 1,
    WEFT_FILE_EXR = 2,
    /* Since 1.1: */
    WEFT_FILE_NPY = 3
} weft_file_type;

/* Writes texels as stored: sRGB stays encoded. DDS takes the whole texture, with samples as
 * slices; the others take the first image. A buffer is refused. `write` is called on the calling
 * thread, and the bytes do not depend on the number of threads. */
WEFT_API weft_status weft_texture_save(const weft_texture *texture, weft_file_type type,
                                       weft_write_fn *write, void *user, weft_error *error);

/* Makes slice n * samples + s of a 2D array with one mip into sample s of slice n, in place.
 * A texture that has a view, or lies in the caller's memory, is refused. */
WEFT_API weft_status weft_texture_slices_to_samples(weft_texture *texture, uint32_t samples,
                                                    weft_error *error);

/* Makes a copy of the top mip with a full chain below it, averaged in linear light. `format`
 * says how to read the texels; UNKNOWN means the texture's own. The copy has that format, or for
 * a compressed one the plain format that it decodes to. Integer formats are refused. */
WEFT_API weft_status weft_texture_generate_mips(const weft_texture *source, weft_format format,
                                                weft_texture **texture, weft_error *error);

#ifdef __cplusplus
}
#endif
#endif
