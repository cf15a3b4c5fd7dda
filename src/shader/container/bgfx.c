/* What bgfx's shaderc writes: a list of uniforms, then one shader for some API. */
#include "shader/container/container.h"
#include "shader/recognise.h"

enum { TWO_HASHES_VERSION = 6, TEXTURE_INFO_VERSION = 8, TEXTURE_FORMAT_VERSION = 10 };
enum { TYPE_SAMPLER, TYPE_VEC4 = 2, TYPE_MAT3, TYPE_MAT4, TYPE_MASK = 0xf };

bool weft_is_bgfx(byte_reader file) {
    const uint8_t *magic = reader_take(&file, 4);
    return magic && (magic[0] == 'V' || magic[0] == 'F' || magic[0] == 'C') && magic[1] == 'S' &&
           magic[2] == 'H' && magic[3] < ' ';
}

/* For Direct3D 11, a uniform's position is its offset in cb0 or its slot. Without `extras`, the
 * uniform is only skipped. */
static weft_status read_uniform(container_reader *r, byte_reader *file, uint32_t version,
                                shader_extras *extras) {
    span name = span_of_reader(reader_take_range(file, reader_u8(file)));
    uint32_t type = reader_u8(file) & TYPE_MASK, elements = reader_u8(file);
    uint32_t position = reader_u16(file);
    reader_take(file, 2 + 2 * (version >= TEXTURE_INFO_VERSION) +
                          2 * (version >= TEXTURE_FORMAT_VERSION));
    if (extras && type == TYPE_SAMPLER)
        return weft_name_slot(r, extras, name, WEFT_RESOURCE_TEXTURE, position);
    if (!extras || type < TYPE_VEC4 || type > TYPE_MAT4)
        return WEFT_OK;
    uint32_t columns = type == TYPE_MAT3 ? 3 : 4;
    return weft_name_constant(r, extras, name,
                              (weft_constant){.offset = position,
                                              .rows = type == TYPE_VEC4 ? 1 : columns,
                                              .columns = columns,
                                              .elements = elements > 1 ? elements : 0,
                                              .is_column_major = type != TYPE_VEC4});
}

weft_status weft_read_bgfx(container_reader *r, byte_reader file) {
    uint32_t version = reader_u32(&file) >> 24;
    reader_take(&file, version >= TWO_HASHES_VERSION ? 8 : 4);
    uint32_t count = reader_u16(&file);
    byte_reader uniforms = file;
    for (uint32_t i = 0; i < count && !file.overran; i++)
        WEFT_TRY(read_uniform(r, &file, version, NULL));
    byte_reader code = reader_take_sized(&file);
    if (!weft_is_stage_bytecode(code)) { /* for another API, or in a layout that is not known */
        uint32_t before = r->container->entries.count;
        WEFT_TRY(weft_scan_for_shaders(r, file));
        bool is_lost = code.overran && !*r->prefix && r->container->entries.count == before;
        return is_lost ? container_damaged(r, &file, "the bgfx shader") : WEFT_OK;
    }
    shader_extras *extras = NULL;
    if (weft_bytecode_family(code.data, code.size) !=
        &weft_sm3_family) /* which keeps its own names */
        WEFT_TRY(weft_new_extras(r, &extras));
    for (uint32_t i = 0; extras && i < count; i++)
        WEFT_TRY(read_uniform(r, &uniforms, version, extras));
    return weft_add_bytecode(r, code, "", extras);
}
