#include "pipeline/geometry/stage.h"

void weft_append_vertices(dynamic_array *vertices, const batch *lanes, uint32_t count) {
    size_t stride = vertices->item_size / sizeof(uint32_t);
    for (uint32_t w = 0; w < lanes->output_count; w++) {
        uint32_t *to = &vertex_at(vertices, vertices->count)->words[w];
        const uint32_t *from = lanes->outputs[w];
        for (uint32_t i = 0; i < count; i++)
            to[i * stride] = from[i];
    }
    vertices->count += count;
}
