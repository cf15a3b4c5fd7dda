#include "job/texel_loads.h"

/* As in "ld r0, v0, t3.xyzw", or in model 5.1 "T1[3]" or "T1[r0.x + 3]", which names no space. */
static bool is_dxbc_load(const char *text, const weft_resource *range) {
    if (strncmp(text, "ld", strlen("ld")) != 0)
        return false;
    const char *plain = strstr(text, ", t"), *ranged = strstr(text, ", T");
    const char *slot = plain ? plain + strlen(", t") : NULL;
    for (; ranged && *ranged && *ranged != ']'; ranged++)
        if (*ranged == '[' || *ranged == '+')
            slot = ranged + 1;
    return slot && range_has_slot(range, range->space, (uint32_t)strtoul(slot, NULL, 10));
}

/* As in "%9 = TextureLoad(%8, ...)" after "%8 = CreateHandle(...) ; t3.space1 Name". */
static bool is_dxil_load(const weft_listing *listing, uint32_t index, const weft_resource *range) {
    const char *call = strstr(weft_listing_instruction(listing, index)->text, " = TextureLoad(");
    if (!call)
        return false;
    const char *handle = strchr(call, '(') + 1;
    short_string definition = string_printf("%.*s = ", (int)strcspn(handle, ","), handle);
    while (index--) {
        text_span rest = span_of(weft_listing_instruction(listing, index)->text), word;
        if (!span_take_prefix(&rest, definition.text))
            continue;
        span_split(&rest, ';', &word);
        return span_next_word(&rest, &word) &&
               span_is(word, range->space == WEFT_SPACE_HEAP
                                 ? "ResourceDescriptorHeap[]"
                                 : slot_register(range->kind, range->space, range->slot).text);
    }
    return false;
}

bool loads_texels(const stage *shader, const weft_resource *texture) {
    const weft_resource *range =
        stage_resource(shader, texture->kind, texture->space, texture->slot);
    weft_listing *listing;
    if (!range || is_direct3d9(shader) || weft_listing_create(shader->shader, &listing, NULL))
        return false;
    bool loads = false;
    const weft_instruction *each;
    for (uint32_t i = 0; !loads && (each = weft_listing_instruction(listing, i)); i++)
        loads = shader->info->major < 6 ? is_dxbc_load(each->text, range)
                                        : is_dxil_load(listing, i, range);
    weft_listing_destroy(listing);
    return loads;
}
