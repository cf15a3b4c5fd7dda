#include "pipeline/raster/setup.h"

#include <math.h>
#include <stdlib.h>

#include "base/float_math.h"

#define QUADRILATERAL_WIDTH 1.4

void weft_setup_init(setup_state *s, weft_context *context, const weft_draw_desc *desc,
                     const framebuffer *frame, const vertex_layout *layout) {
    s->context = context;
    s->raster = &desc->raster;
    s->frame = frame;
    s->sample_reach = frame->samples > 1 ? HALF_PIXEL : 0;
    weft_clipper_init(&s->clipping, desc, layout, frame->width, frame->height);
}

/* The first pixel with a centre at or after this subpixel. */
static int32_t pixel_from(int32_t subpixel) {
    return (subpixel + HALF_PIXEL - 1) >> SUBPIXEL_BITS;
}

ALWAYS_INLINE void push(const setup_state *s, chunk *c, const primitive_traits *common, box bounds,
                        uint32_t first, uint32_t second, uint32_t third) {
    bounds = box_overlap(bounds, s->clipping.viewports[common->viewport].scissor);
    if (!box_is_empty(bounds))
        ((primitive *)c->primitives.items)[c->primitives.count++] =
            (primitive){bounds, {first, second, third}, *common};
}

ALWAYS_INLINE void push_triangle(const setup_state *s, chunk *c, const primitive_traits *common,
                                 uint32_t i, uint32_t j, uint32_t k, int64_t area) {
    if (area == 0)
        return;
    const vertex *p = vertex_at(&c->vertices, i), *q = vertex_at(&c->vertices, j),
                 *r = vertex_at(&c->vertices, k);
    box bounds = {pixel_from(MIN(MIN(p->x, q->x), r->x) - s->sample_reach),
                  pixel_from(MIN(MIN(p->y, q->y), r->y) - s->sample_reach),
                  pixel_from(MAX(MAX(p->x, q->x), r->x) + s->sample_reach),
                  pixel_from(MAX(MAX(p->y, q->y), r->y) + s->sample_reach)};
    push(s, c, common, bounds, i, area > 0 ? j : k, area > 0 ? k : j);
}

ALWAYS_INLINE int64_t area_of(const chunk *c, uint32_t i, uint32_t j, uint32_t k) {
    return double_area(vertex_at(&c->vertices, i), vertex_at(&c->vertices, j),
                       vertex_at(&c->vertices, k));
}

static uint32_t copy_vertex(chunk *c, uint32_t index) {
    memcpy(vertex_at(&c->vertices, c->vertices.count), vertex_at(&c->vertices, index),
           c->vertices.item_size);
    return c->vertices.count++;
}

static uint32_t moved_vertex(chunk *c, uint32_t index, double dx, double dy) {
    uint32_t copy = copy_vertex(c, index);
    vertex *v = vertex_at(&c->vertices, copy);
    v->x = snap((float)((double)v->x / SUBPIXELS + dx));
    v->y = snap((float)((double)v->y / SUBPIXELS + dy));
    return copy;
}

/* Two triangles in a Z. */
static void add_rectangle(const setup_state *s, chunk *c, const primitive_traits *common,
                          const uint32_t at[4]) {
    for (uint32_t i = 0; i < 2; i++)
        push_triangle(s, c, common, at[i], at[i + 1], at[i + 2],
                      area_of(c, at[i], at[i + 1], at[i + 2]));
}

/* A square of one pixel, unless a Direct3D 9 vertex shader gives a larger size. */
static void add_point(const setup_state *s, chunk *c, const primitive_traits *common,
                      uint32_t centre) {
    uint32_t word = s->clipping.layout->point_size;
    float size = word == NO_WORD ? 1 : bits_float(vertex_at(&c->vertices, centre)->words[word]);
    double half = size > 1 ? size / 2 : 0.5;
    uint32_t corners[4];
    for (uint32_t i = 0; i < 4; i++)
        corners[i] = moved_vertex(c, centre, i & 1 ? half : -half, i & 2 ? half : -half);
    add_rectangle(s, c, common, corners);
}

/* A line lights the pixels whose diamonds it leaves. Gives the boundary, along the major axis,
 * between the diamonds that it has left on reaching `v` and those it has not. */
static int32_t diamonds_left(const vertex *v, bool is_x_major, bool is_forward) {
    int32_t column = (v->x - 1) >> SUBPIXEL_BITS, row = (v->y - 1) >> SUBPIXEL_BITS;
    int32_t dx = v->x - column * SUBPIXELS - HALF_PIXEL, dy = v->y - row * SUBPIXELS - HALF_PIXEL;
    int32_t reach = abs(dx) + abs(dy), along = is_x_major ? dx : dy;
    /* A diamond has its lower edges and bottom corner, and for steep lines its right corner. */
    bool is_inside = reach < HALF_PIXEL ||
                     (reach == HALF_PIXEL && (dy > 0 || (!is_x_major && dx == HALF_PIXEL)));
    bool is_past = !is_inside && (is_forward ? along > 0 : along < 0);
    return (is_x_major ? column : row) + (is_forward ? is_past : !is_past);
}

/* The bounds decide where it ends; the tile's edge functions keep one pixel across it. */
static void add_aliased_line(const setup_state *s, chunk *c, const primitive_traits *common,
                             uint32_t i, uint32_t j) {
    const vertex *p = vertex_at(&c->vertices, i), *q = vertex_at(&c->vertices, j);
    bool is_x_major = abs(q->x - p->x) >= abs(q->y - p->y);
    bool is_forward = is_x_major ? q->x > p->x : q->y > p->y;
    int32_t low = diamonds_left(is_forward ? p : q, is_x_major, is_forward);
    int32_t high = diamonds_left(is_forward ? q : p, is_x_major, is_forward);
    box bounds = {pixel_from(MIN(p->x, q->x)) - 2, pixel_from(MIN(p->y, q->y)) - 2,
                  pixel_from(MAX(p->x, q->x)) + 2, pixel_from(MAX(p->y, q->y)) + 2};
    *(is_x_major ? &bounds.left : &bounds.top) = low;
    *(is_x_major ? &bounds.right : &bounds.bottom) = high;
    primitive_traits line = *common;
    line.is_line = true;
    push(s, c, &line, bounds, i, j, i);
}

static void add_line(const setup_state *s, chunk *c, const primitive_traits *common, uint32_t i,
                     uint32_t j) {
    const vertex *p = vertex_at(&c->vertices, i), *q = vertex_at(&c->vertices, j);
    double dx = q->x - p->x, dy = q->y - p->y;
    if (dx == 0 && dy == 0)
        return;
    if (!s->raster->quadrilateral_lines) {
        add_aliased_line(s, c, common, i, j);
        return;
    }
    double scale = QUADRILATERAL_WIDTH / 2 / sqrt(dx * dx + dy * dy);
    uint32_t corners[4];
    for (uint32_t n = 0; n < 4; n++, scale = -scale)
        corners[n] = moved_vertex(c, n < 2 ? i : j, dy * scale, -dx * scale);
    add_rectangle(s, c, common, corners);
}

/* The step of the depth format near the polygon's depths. */
static float depth_step(const setup_state *s, const chunk *c, const polygon *shape) {
    const weft_view *view = s->frame->attachments[DEPTH_ATTACHMENT].view;
    format_field field = view ? view->format->channels[0] : (format_field){FIELD_UNORM, 0, 24};
    if (field.type == FIELD_UNORM)
        return 1 / (float)((1u << field.bits) - 1);
    uint32_t exponent = 0;
    for (uint32_t i = 0; i < shape->count; i++) {
        uint32_t bits = float_bits(vertex_at(&c->vertices, shape->corners[i])->z);
        exponent = MAX(exponent, bits & FLOAT_EXPONENT);
    }
    return bits_float(exponent) * 0x1p-23f;
}

/* The steeper of dz/dx and dz/dy, from the polygon's normal by Newell's method. */
static float depth_slope(const chunk *c, const polygon *shape, int64_t area) {
    double across = 0, down = 0;
    for (uint32_t i = 0; i < shape->count; i++) {
        const vertex *p = vertex_at(&c->vertices, shape->corners[i]);
        const vertex *q = vertex_at(&c->vertices, shape->corners[(i + 1) % shape->count]);
        across += ((double)p->z + q->z) * (p->y - q->y);
        down += ((double)p->z + q->z) * (p->x - q->x);
    }
    double rise = MAX(fabs(across), fabs(down));
    return rise == 0 ? 0 : (float)(rise * SUBPIXELS / fabs((double)area));
}

static float depth_bias(const setup_state *s, const chunk *c, const polygon *shape, int64_t area) {
    const weft_raster_state *raster = s->raster;
    float bias = (float)raster->depth_bias * depth_step(s, c, shape);
    if (raster->slope_scaled_depth_bias != 0)
        bias += raster->slope_scaled_depth_bias * depth_slope(c, shape, area);
    if (raster->depth_bias_clamp > 0)
        return MIN(bias, raster->depth_bias_clamp);
    return raster->depth_bias_clamp < 0 ? MAX(bias, raster->depth_bias_clamp) : bias;
}

static bool has_depth_bias(const weft_raster_state *raster) {
    return raster->depth_bias != 0 || raster->slope_scaled_depth_bias != 0;
}

/* Also says which way it faces. No area counts as facing away. */
ALWAYS_INLINE bool is_culled(const weft_raster_state *raster, int64_t area,
                             primitive_traits *common) {
    common->is_back = raster->front_is_counterclockwise ? area >= 0 : area <= 0;
    return raster->cull == (common->is_back ? WEFT_CULL_BACK : WEFT_CULL_FRONT);
}

static void add_polygon(const setup_state *s, chunk *c, primitive_traits *common,
                        const polygon *shape) {
    const uint32_t *at = shape->corners;
    int64_t areas[MAX_POLYGON], area = 0;
    for (uint32_t i = 2; i < shape->count; i++)
        area += areas[i] = area_of(c, at[0], at[i - 1], at[i]);
    if (is_culled(s->raster, area, common))
        return;
    if (has_depth_bias(s->raster))
        common->depth_bias = depth_bias(s, c, shape, area);
    if (s->raster->wireframe) {
        for (uint32_t i = 0; i < shape->count; i++)
            if (!(shape->cut_edges >> i & 1))
                add_line(s, c, common, at[i], at[(i + 1) % shape->count]);
        return;
    }
    /* Snapping can turn a sliver of the fan over, and then the others cover its place. */
    for (uint32_t i = 2; i < shape->count; i++)
        if ((areas[i] > 0) == (area > 0))
            push_triangle(s, c, common, at[0], at[i - 1], at[i], areas[i]);
}

/* The planes that cut the primitive; UNDRAWABLE among them if none of it can show. */
ALWAYS_INLINE uint32_t classify(const setup_state *s, const chunk *c, const uint32_t *corners,
                                uint32_t count) {
    uint32_t any = 0, all = UINT32_MAX;
    for (uint32_t i = 0; i < count; i++) {
        any |= vertex_at(&c->vertices, corners[i])->outside;
        all &= vertex_at(&c->vertices, corners[i])->outside;
    }
    return all ? UNDRAWABLE : any & (s->clipping.planes | UNDRAWABLE);
}

/* An index that is absent or out of range means 0. */
static uint32_t index_in(const vertex *leading, uint32_t word, uint32_t limit) {
    return word != NO_WORD && leading->words[word] < limit ? leading->words[word] : 0;
}

ALWAYS_INLINE primitive_traits traits_of(const setup_state *s, const chunk *c, uint32_t leading,
                                         uint32_t id) {
    const vertex_layout *layout = s->clipping.layout;
    const vertex *v = vertex_at(&c->vertices, leading);
    return (primitive_traits){.leading = leading,
                              .id = id,
                              .layer = (uint16_t)index_in(v, layout->layer, s->frame->layers),
                              .viewport =
                                  (uint8_t)index_in(v, layout->viewport, WEFT_MAX_VIEWPORTS)};
}

static bool add_any(const setup_state *s, chunk *c, uint32_t id, const uint32_t *corners,
                    uint32_t count) {
    if (!store_reserve(s->context, &c->vertices, MOST_VERTICES))
        return false;
    primitive_traits common = traits_of(s, c, corners[0], id);
    polygon shape = {.count = count};
    for (uint32_t i = 0; i < count; i++) {
        shape.corners[i] = common.viewport ? copy_vertex(c, corners[i]) : corners[i];
        if (common.viewport)
            weft_project(&s->clipping, common.viewport, &c->vertices, shape.corners[i], 1);
    }
    uint32_t planes = classify(s, c, shape.corners, count);
    if (planes & UNDRAWABLE)
        return true;
    if (planes)
        weft_clip(&s->clipping, common.viewport, planes, &c->vertices, &shape);
    if (shape.count < count)
        return true;
    if (count == 1)
        add_point(s, c, &common, shape.corners[0]);
    else if (count == 2)
        add_line(s, c, &common, shape.corners[0], shape.corners[1]);
    else
        add_polygon(s, c, &common, &shape);
    return true;
}

bool weft_setup_primitive(const setup_state *s, chunk *c, const uint32_t *corners,
                          uint32_t corner_count, uint32_t id) {
    if (!store_reserve(s->context, &c->primitives, MOST_PRIMITIVES))
        return false;
    primitive_traits common = traits_of(s, c, corners[0], id);
    if (corner_count != 3 || common.viewport || s->raster->wireframe || has_depth_bias(s->raster))
        return add_any(s, c, id, corners, corner_count);
    uint32_t planes = classify(s, c, corners, 3);
    if (planes)
        return planes & UNDRAWABLE || add_any(s, c, id, corners, 3);
    int64_t area = area_of(c, corners[0], corners[1], corners[2]);
    if (!is_culled(s->raster, area, &common))
        push_triangle(s, c, &common, corners[0], corners[1], corners[2], area);
    return true;
}

bool weft_setup_cover(const setup_state *s, chunk *c) {
    if (!store_reserve(s->context, &c->vertices, 3) ||
        !store_reserve(s->context, &c->primitives, 1))
        return false;
    const int32_t reach = 2 * MAX_TARGET_SIZE * SUBPIXELS;
    for (uint32_t i = 0; i < 3; i++) {
        vertex *v = vertex_at(&c->vertices, c->vertices.count++);
        memset(v, 0, c->vertices.item_size);
        v->x = i == 1 ? reach : 0;
        v->y = i == 2 ? reach : 0;
        v->inverse_w = 1;
    }
    push_triangle(s, c, &(primitive_traits){0}, 0, 1, 2, area_of(c, 0, 1, 2));
    return true;
}
