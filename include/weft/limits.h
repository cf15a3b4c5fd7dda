/* The largest sizes and counts that Weft takes. Since 1.1. */
#ifndef WEFT_LIMITS_H
#define WEFT_LIMITS_H

/* Shaders, and the slots of one stage before model 5.1, whose ranges may name any. Later
 * releases may raise these. */
enum {
    WEFT_MAX_SHADER_BYTES = 64 << 20,
    WEFT_MAX_PORTS = 144, /* inputs or outputs: 32 registers of four scalars, and special ones */
    WEFT_MAX_TEXTURE_SLOTS = 128,
    WEFT_MAX_SAMPLER_SLOTS = 16,
    WEFT_MAX_UAV_SLOTS = 64,
    WEFT_MAX_CONSTANT_SLOTS = 15,
    WEFT_MAX_INTERFACE_SLOTS = 253,
    WEFT_MAX_CONSTANT_BYTES = 4096 * 16 /* in each slot */
};

/* Textures, views and samplers. Later releases may raise these too. */
enum {
    WEFT_MAX_TEXTURE_SIZE = 16384, /* texels a side: 1D, 2D, cubes and targets */
    WEFT_MAX_VOLUME_SIZE = 2048,   /* texels a side */
    WEFT_MAX_SLICES = 2048,        /* a cube counts as six */
    WEFT_MAX_MIPS = 15,
    WEFT_MAX_SAMPLES = 16,
    WEFT_MAX_ANISOTROPY = 16,
    WEFT_MAX_STRUCTURE_BYTES = 2048 /* a structured buffer's stride */
};

/* 2^27 elements of 16 bytes, which is too many for an enum. */
#define WEFT_MAX_BUFFER_BYTES 0x80000000u

/* Of one context. Later releases may raise it. */
enum { WEFT_MAX_THREADS = 256 };

/* Jobs. These will not change, since public structs and constants are built on them. */
enum {
    WEFT_MAX_TARGETS = 8,
    WEFT_MAX_VIEWPORTS = 16,
    WEFT_MAX_CLIP_PLANES = 8,
    WEFT_MAX_CONTROL_POINTS = 32,
    WEFT_MAX_TESS_FACTOR = 64,
    WEFT_MAX_STREAMS = 4,   /* and stream output's buffers */
    WEFT_MAX_GROUPS = 65535 /* on each axis of a dispatch */
};

#endif
