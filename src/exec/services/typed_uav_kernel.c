/* Loads, stores and atomics on typed u#. Lanes act in order. */
#include "exec/services/atomics.h"
#include "exec/services/field_vectors.h"
#include "exec/services/lanes.h"
#include "texture/view.h"

enum { TEXEL_WORDS = MAX_TEXEL_BYTES / 4 };

/* Zeroed, it is an empty slot. */
typedef struct typed_memory {
    const format_info *format;
    uint8_t *data;
    uint32_t size[3], texel_bytes;
    size_t row_pitch, plane_pitch;
} typed_memory;

typedef struct typed_address {
    vu x, y, z;
    uint32_t lanes; /* those that are active and in bounds */
} typed_address;

static typed_memory memory_of(const service_call *call) {
    const weft_view *view = call->bound->view;
    if (!view || !view->format)
        return (typed_memory){0};
    weft_surface surface = weft_view_surface(view, 0);
    bool is_3d = view->desc.shape == WEFT_SHAPE_3D;
    return (typed_memory){
        .format = view->format,
        .data = surface.data,
        .size = {surface.width, surface.height, is_3d ? surface.depth : view->desc.slices},
        .texel_bytes = view->format->block_bytes,
        .row_pitch = surface.row_pitch,
        .plane_pitch = is_3d ? surface.depth_pitch : view->texture->plane_pitch,
    };
}

ALWAYS_INLINE typed_address locate(const service_call *call, const typed_memory *memory,
                                   uint32_t at) {
    vu x = argument_at(call, 0, at), y = argument_at(call, 1, at), z = argument_at(call, 2, at);
    vmask inside = vmask_and(active_at(call, at), vu_lt(x, vu_splat(memory->size[0])));
    inside = vmask_and(inside, vu_lt(y, vu_splat(memory->size[1])));
    inside = vmask_and(inside, vu_lt(z, vu_splat(memory->size[2])));
    return (typed_address){x, y, z, vmask_bits(inside)};
}

ALWAYS_INLINE uint8_t *texel_of(const typed_memory *memory, const typed_address *address,
                                uint32_t lane) {
    return memory->data + address->z[lane] * memory->plane_pitch +
           address->y[lane] * memory->row_pitch + (size_t)address->x[lane] * memory->texel_bytes;
}

/* Whether each four lanes are neighbours in a row, as the threads of most groups are. */
ALWAYS_INLINE bool is_consecutive_in_fours(const typed_address *address) {
    vu first = vu_splat(0);
    vu mismatches = (address->x ^ (vu_shuffle_quads(address->x, first) + (vu_lane_numbers() & 3))) |
                    (address->y ^ vu_shuffle_quads(address->y, first)) |
                    (address->z ^ vu_shuffle_quads(address->z, first));
    return address->lanes == ALL_LANES && vmask_all(vu_eq(mismatches, vu_splat(0)));
}

ALWAYS_INLINE void move_bytes(void *texel, void *words, size_t size, bool is_store) {
    memcpy(is_store ? texel : words, is_store ? words : texel, size);
}

ALWAYS_INLINE void move_each(const typed_memory *memory, const typed_address *address,
                             uint32_t words[TEXEL_WORDS][SIMD_WIDTH], uint32_t size,
                             bool is_store) {
    FOR_EACH_LANE (lane, address->lanes) {
        uint8_t *texel = texel_of(memory, address, lane);
#pragma GCC unroll 4
        for (uint32_t done = 0; done < MAX_TEXEL_BYTES; done += 4)
            if (done < size)
                move_bytes(texel + done, &words[done / 4][lane], MIN(size - done, 4), is_store);
    }
}

/* Between memory and a vector for each word of the texel. The usual sizes get their own loops. */
ALWAYS_INLINE void move_texels(const typed_memory *memory, const typed_address *address,
                               uint32_t words[TEXEL_WORDS][SIMD_WIDTH], bool is_store) {
    uint32_t size = memory->texel_bytes;
    if (size == 4 && is_consecutive_in_fours(address)) {
        for (uint32_t lane = 0; lane < SIMD_WIDTH; lane += 4)
            move_bytes(texel_of(memory, address, lane), &words[0][lane], 16, is_store);
    } else if (size == 1) {
        move_each(memory, address, words, 1, is_store);
    } else if (size == 2) {
        move_each(memory, address, words, 2, is_store);
    } else if (size == 4) {
        move_each(memory, address, words, 4, is_store);
    } else if (size == 8) {
        move_each(memory, address, words, 8, is_store);
    } else if (size == 16) {
        move_each(memory, address, words, 16, is_store);
    } else {
        move_each(memory, address, words, size, is_store);
    }
}

/* A texel out of bounds reads as one of zero bits (E9). */
void SIMD_NAME(weft_serve_typed_load)(const service_call *call) {
    static const uint8_t no_texel[MAX_TEXEL_BYTES];
    typed_memory memory = memory_of(call);
    weft_vec4 absent = memory.format ? weft_unpack_texel(memory.format, no_texel) : (weft_vec4){0};
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH) {
        typed_address address = locate(call, &memory, at);
        uint32_t words[TEXEL_WORDS][SIMD_WIDTH] = {0};
        move_texels(&memory, &address, words, false);
        for (uint32_t c = 0; c < 4; c++) {
            if (!call->results[c])
                continue;
            format_field field = memory.format ? memory.format->channels[c] : (format_field){0};
            give_result(call, c, at,
                        field.type == FIELD_NONE
                            ? vu_splat(absent.u[c])
                            : unpack_fields(field, vu_load(words[field.offset / 32])));
        }
    }
}

/* Luminance names one field three times, and takes it from red. */
static bool is_written(const format_info *format, uint32_t c) {
    format_field field = format->channels[c], red = format->channels[0];
    return field.type != FIELD_NONE &&
           (c == 0 || red.type == FIELD_NONE || field.offset != red.offset);
}

void SIMD_NAME(weft_serve_typed_store)(const service_call *call) {
    typed_memory memory = memory_of(call);
    if (!memory.format)
        return;
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH) {
        typed_address address = locate(call, &memory, at);
        if (!address.lanes)
            continue;
        uint32_t words[TEXEL_WORDS][SIMD_WIDTH];
        for (uint32_t w = 0; w < TEXEL_WORDS; w++)
            vu_store(words[w], vu_splat(0));
        for (uint32_t c = 0; c < 4; c++) {
            format_field field = memory.format->channels[c];
            if (!is_written(memory.format, c))
                continue;
            uint32_t *word = words[field.offset / 32];
            vu code = pack_fields(field, argument_at(call, ARGUMENT_VALUE + c, at));
            vu_store(word, vu_load(word) | code << field.offset % 32);
        }
        move_texels(&memory, &address, words, true);
    }
}

/* Direct3D allows R32_UINT and R32_SINT; any other texel of four bytes is taken as its bits. */
void SIMD_NAME(weft_serve_typed_atomic)(const service_call *call) {
    typed_memory memory = memory_of(call);
    for (uint32_t at = 0; at < call->count; at += SIMD_WIDTH) {
        typed_address address = locate(call, &memory, at);
        bool is_wide = is_wide_atomic(call);
        give_result(call, 0, at, vu_splat(0));
        give_result(call, 1, at, vu_splat(0));
        FOR_EACH_LANE (lane, memory.texel_bytes == 4u << is_wide ? address.lanes : 0) {
            void *texel = texel_of(&memory, &address, lane);
            give_wide(call, 0, at + lane,
                      is_wide ? update_wide(call, at + lane, texel, true)
                              : update_atomically(call, at + lane, texel));
        }
    }
}
