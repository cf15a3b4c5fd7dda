/* Rasterizing into a buffered tile. */
#include "pipeline/raster/scan.h"

ALWAYS_INLINE void rasterize(tile *t, scan_form form, const bin_set *bins, const primitive *p) {
    queued_primitive queued;
    coverage_setup shape;
    set_up_primitive(t, bins, p, &queued, &shape, form.samples);
    t->primitives[t->primitive_count] = queued;
    queue_end end = queue_end_of(t);
    /* Regions start where the primitive does, so that a small one needs few. */
    for (int32_t top = shape.area.top & -BLOCK_SIZE; top < shape.area.bottom; top += REGION_SIZE)
        for (int32_t left = shape.area.left & -BLOCK_SIZE; left < shape.area.right;
             left += REGION_SIZE)
            end = scan_region(t, end, form, &shape, &queued, left, top);
    end_primitive(t, end);
}

ALWAYS_INLINE void rasterize_all(tile *t, const bin_set *bins, bin_iterator walk, uint32_t layer,
                                 scan_kind kind, uint32_t samples) {
    for (const primitive *p; t->status == WEFT_OK && (p = bin_iterator_next(&walk));)
        if (p->traits.layer == layer)
            rasterize(t, (scan_form){kind, samples}, bins, p);
}

void SIMD_NAME(weft_rasterize_buffered)(tile *t, const bin_set *bins, bin_iterator walk,
                                        uint32_t layer) {
    uint32_t samples = t->stage->frame->samples;
    if (t->stage->is_simple && samples == 1)
        rasterize_all(t, bins, walk, layer, SCAN_SIMPLE, 1);
    else if (t->stage->is_simple && samples == 4)
        rasterize_all(t, bins, walk, layer, SCAN_SIMPLE, 4);
    else if (samples == 1)
        rasterize_all(t, bins, walk, layer, SCAN_GENERAL, 1);
    else
        rasterize_all(t, bins, walk, layer, SCAN_GENERAL, samples);
}
