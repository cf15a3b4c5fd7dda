#include "explain/panels.h"

#include "common/texels.h"
#include "explain/names.h"

enum {
    MAX_PICTURE_BYTES = 4 << 20,
    MAX_PANELS = 32, /* 16 probes on two mips, each far from the others */
    MAX_PANEL_EXTENT = 36,
    MIN_WINDOW_SIDE = 4,
    THUMBNAIL_SIDE = 64,
    MAX_COORDINATE = 1 << 30 /* so that a window's coordinates cannot overflow */
};

/* Texels near each other in one subresource, placed by their addresses before wrapping. */
typedef struct panel {
    subresource source;
    int32_t low[2], high[2];
    json object, texels;
} panel;

static subresource subresource_of(const traced_fetch *fetch, const fetch_info *info,
                                  const traced_texel *texel) {
    static const weft_sampler clamping = {0};
    static const weft_sampler wrapping = {
        .address = {WEFT_ADDRESS_WRAP, WEFT_ADDRESS_WRAP, WEFT_ADDRESS_WRAP}};
    const weft_sampler *fallback = fetch->desc.direct3d9 ? &wrapping : &clamping;
    subresource source = {.view = fetch->desc.view,
                          .is_direct3d9 = fetch->desc.direct3d9,
                          .mip = texel->step.mip,
                          .slice = texel->step.slice,
                          .sample = texel->step.sample,
                          .depth = info->texel_axes == 3 ? texel->step.unwrapped[2] : 0};
    if (info->has_sampler)
        source.sampler = fetch->desc.sampler ? fetch->desc.sampler : fallback;
    if (fetch->has_face) /* A neighbouring face's texel is drawn beside this one. */
        source.slice = CUBE_FACES * fetch->slice.slice + fetch->face.face;
    mip_size(info, source.mip, source.size);
    return source;
}

static bool is_same_subresource(const subresource *a, const subresource *b) {
    return a->view == b->view && a->mip == b->mip && a->slice == b->slice &&
           a->sample == b->sample && a->depth == b->depth;
}

static bool try_to_join(panel *open, const subresource *source, const int32_t at[2]) {
    panel grown = *open;
    for (int axis = 0; axis < 2; axis++) {
        grown.low[axis] = MIN(grown.low[axis], at[axis]);
        grown.high[axis] = MAX(grown.high[axis], at[axis]);
        if ((int64_t)grown.high[axis] - grown.low[axis] >= MAX_PANEL_EXTENT)
            return false;
    }
    if (!is_same_subresource(&open->source, source))
        return false;
    *open = grown;
    return true;
}

static size_t thumbnail_of(panel_builder *self, const subresource *source) {
    for (size_t i = 0; i < self->source_count; i++)
        if (is_same_subresource(&self->sources[i], source))
            return i;
    self->bytes += add_reduced(self->thumbnails, NULL, self->context, source, THUMBNAIL_SIDE);
    self->sources[self->source_count] = *source;
    return self->source_count++;
}

static short_string title_of(const subresource *source, const fetch_info *info) {
    short_string title = info->samples > 1 ? string_printf("Sample %" PRIu32, source->sample)
                         : info->view->shape == WEFT_SHAPE_BUFFER
                             ? string_printf("Elements")
                             : string_printf("Mip %" PRIu32, source->mip);
    if (info->is_array)
        string_append(&title, info->is_cube ? ", cube %" PRIu32 : ", slice %" PRIu32,
                      info->is_cube ? source->slice / CUBE_FACES : source->slice);
    if (info->is_cube)
        string_append(&title, ", face %s", face_name(source->slice));
    if (info->texel_axes == 3)
        string_append(&title, ", depth %" PRId32, source->depth);
    return title;
}

/* The window is square, with a margin around the texels; a one-dimensional one is a row. */
static void draw_panel(panel_builder *self, const panel *done, const fetch_info *info) {
    int32_t extent[2] = {done->high[0] - done->low[0] + 1, done->high[1] - done->low[1] + 1};
    int32_t side = MAX(MAX(extent[0], extent[1]) + 2, MIN_WINDOW_SIDE);
    side += (side - extent[0]) % 2;
    int32_t origin[2] = {0};
    uint32_t window[2] = {1, 1};
    for (uint32_t axis = 0; axis < MIN(info->texel_axes, 2); axis++) {
        origin[axis] = done->low[axis] - (side - extent[axis]) / 2;
        window[axis] = side;
    }
    json_string(done->object, "title", title_of(&done->source, info).text);
    json_components(done->object, "size", done->source.size, 2, WEFT_TYPE_UINT);
    json_components(done->object, "origin", origin, 2, WEFT_TYPE_SINT);
    json_components(done->object, "window", window, 2, WEFT_TYPE_UINT);
    json_number(done->object, "thumbnail", (double)thumbnail_of(self, &done->source));
    self->bytes += add_window(done->object, "png", self->context, &done->source, origin, window);
}

static bool is_drawable(const int32_t at[2]) {
    return llabs(at[0]) < MAX_COORDINATE && llabs(at[1]) < MAX_COORDINATE;
}

static void add_panels(panel_builder *self, const traced_fetch *fetch, const fetch_info *info,
                       json list) {
    panel panels[MAX_PANELS];
    size_t count = 0;
    for (size_t i = 0; i < fetch->texels.count; i++) {
        const traced_texel *texel = &fetch->texels.items[i];
        subresource source = subresource_of(fetch, info, texel);
        int32_t at[2] = {texel->step.unwrapped[0],
                         info->texel_axes > 1 ? texel->step.unwrapped[1] : 0};
        size_t n = 0;
        while (n < count && !try_to_join(&panels[n], &source, at))
            n++;
        if (n == MAX_PANELS || !is_drawable(at))
            continue;
        if (n == count) {
            json object = json_object(list, NULL);
            panels[count++] = (panel){
                source, {at[0], at[1]}, {at[0], at[1]}, object, json_array(object, "texels")};
        }
        json_number(panels[n].texels, NULL, (double)i);
    }
    for (size_t n = 0; n < count; n++)
        draw_panel(self, &panels[n], info);
}

static void add_colour(json object, colour shown) {
    json_string(object, "colour", string_printf("#%02x%02x%02x", shown.r, shown.g, shown.b).text);
}

static void add_samples(const traced_fetch *fetch, const fetch_info *info, json list) {
    const traced_texel *texel = &fetch->texels.items[0];
    subresource source = subresource_of(fetch, info, texel);
    for (source.sample = 0; source.sample < info->samples; source.sample++) {
        weft_vec4 position = fetch_or_zero(&(weft_fetch_desc){WEFT_FETCH_SAMPLEPOS, source.view},
                                           &(weft_fetch_input){.sample = source.sample});
        json object = json_object(list, NULL);
        json_components(object, "position", &position, 2, WEFT_TYPE_FLOAT);
        add_colour(object, texel_colour(&source, texel->step.address[0], texel->step.address[1]));
    }
}

void add_fetch_pictures(panel_builder *self, const traced_fetch *fetch, json object) {
    fetch_info info = get_fetch_info(fetch);
    if (!info.view || !fetch->texels.count || *object.has_failed)
        return;
    json texel = {cJSON_GetObjectItemCaseSensitive(object.node, "texels")->child,
                  object.has_failed};
    for (size_t i = 0; i < fetch->texels.count; i++, texel.node = texel.node->next) {
        subresource source = subresource_of(fetch, &info, &fetch->texels.items[i]);
        add_colour(texel, value_colour(&source, fetch->texels.items[i].step.value));
    }
    if (info.view->format == WEFT_FORMAT_UNKNOWN)
        return;
    if (self->bytes > MAX_PICTURE_BYTES || self->source_count + MAX_PANELS > MAX_THUMBNAILS) {
        json_bool(object, "is_undrawn", true);
        return;
    }
    add_panels(self, fetch, &info, json_array(object, "panels"));
    if (fetch->desc.op == WEFT_FETCH_LD2DMS)
        add_samples(fetch, &info, json_array(object, "samples"));
}
