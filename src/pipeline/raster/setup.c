#include "pipeline/raster/setup.h"

#include <math.h>
#include <stdlib.h>

#include "base/float_math.h"
#include "pipeline/direct3d9.h"
#include "pipeline/raster/depth_bias.h"

#define QUADRILATERAL_LINE_WIDTH 1.4 /* pixels */

/* The most that one primitive can add, as a clipped wireframe: copies of its corners for another
 * viewport, the polygon's corners, and for each edge four more vertices and two triangles. */
enum { MAX_ADDED_VERTICES = 3 + (1 + 4) * MAX_POLYGON, MAX_ADDED_PRIMITIVES = 2 * MAX_POLYGON };

/* Pixels around an aliased line's ends that hold all that it can light. */
enum { LINE_MARGIN = 2 };

void weft_setup_init(setup_state *s, weft_context *context, const weft_draw_desc *desc,
                     const framebuffer *frame, const vertex_layout *layout) {
    s->context = context;
    s->raster = &desc->raster;
    s->direct3d9 = direct3d9_state_of(desc);
    s->frame = frame;
    s->is_baking = desc->bake_coordinates != NULL;
    s->sample_reach = frame->samples > 1 ? HALF_PIXEL : 0;
    weft_clipper_init(&s->clipping, desc, layout, frame->width, frame->height);
}

/* The first pixel with a centre at or after this subpixel. */
static int32_t first_pixel_from(int32_t subpixel) {
    return (subpixel + HALF_PIXEL - 1) >> SUBPIXEL_BITS;
}

ALWAYS_INLINE void push_primitive(const setup_state *s, bin_set *bins,
                                  const primitive_traits *traits, box bounds, uint32_t first,
                                  uint32_t second, uint32_t third) {
    bounds = box_intersection(bounds, s->clipping.viewports[traits->viewport].scissor);
    if (!box_is_empty(bounds))
        ((primitive *)bins->primitives.items)[bins->primitives.count++] =
            (primitive){bounds, {first, second, third}, *traits};
}

/* `area` is from area_of. The triangle is stored clockwise. */
ALWAYS_INLINE void push_triangle(const setup_state *s, bin_set *bins,
                                 const primitive_traits *traits, uint32_t i, uint32_t j, uint32_t k,
                                 int64_t area) {
    if (area == 0)
        return;
    const vertex *p = vertex_at(&bins->vertices, i), *q = vertex_at(&bins->vertices, j),
                 *r = vertex_at(&bins->vertices, k);
    box bounds = {first_pixel_from(MIN(MIN(p->x, q->x), r->x) - s->sample_reach),
                  first_pixel_from(MIN(MIN(p->y, q->y), r->y) - s->sample_reach),
                  first_pixel_from(MAX(MAX(p->x, q->x), r->x) + s->sample_reach),
                  first_pixel_from(MAX(MAX(p->y, q->y), r->y) + s->sample_reach)};
    push_primitive(s, bins, traits, bounds, i, area > 0 ? j : k, area > 0 ? k : j);
}

ALWAYS_INLINE int64_t area_of(const bin_set *bins, uint32_t i, uint32_t j, uint32_t k) {
    return double_area(vertex_at(&bins->vertices, i), vertex_at(&bins->vertices, j),
                       vertex_at(&bins->vertices, k));
}

static uint32_t copy_vertex(bin_set *bins, uint32_t index) {
    memcpy(vertex_at(&bins->vertices, bins->vertices.count), vertex_at(&bins->vertices, index),
           bins->vertices.item_size);
    return bins->vertices.count++;
}

/* `dx` and `dy` are in pixels. Gives the new vertex's index. */
static uint32_t add_moved_vertex(bin_set *bins, uint32_t index, double dx, double dy) {
    uint32_t copy = copy_vertex(bins, index);
    vertex *v = vertex_at(&bins->vertices, copy);
    v->x = snap((float)((double)v->x / SUBPIXELS + dx));
    v->y = snap((float)((double)v->y / SUBPIXELS + dy));
    return copy;
}

/* The corners are in the order of a triangle strip. */
static void add_rectangle(const setup_state *s, bin_set *bins, const primitive_traits *traits,
                          const uint32_t corners[4]) {
    for (uint32_t i = 0; i < 2; i++)
        push_triangle(s, bins, traits, corners[i], corners[i + 1], corners[i + 2],
                      area_of(bins, corners[i], corners[i + 1], corners[i + 2]));
}

/* (u, v, 0, 1), from where the corner has come to lie after snapping (N12). */
static void set_sprite_coordinates(vertex *corner, uint32_t word, const vertex *centre,
                                   float size) {
    double subpixels = (double)size * SUBPIXELS;
    const float coordinates[4] = {(float)(0.5 + (corner->x - centre->x) / subpixels),
                                  (float)(0.5 + (corner->y - centre->y) / subpixels), 0, 1};
    memcpy(corner->words + word, coordinates, sizeof coordinates);
}

/* A square of one pixel, unless Direct3D 9's vertex shader or state gives a size. */
static void add_point(const setup_state *s, bin_set *bins, const primitive_traits *traits,
                      uint32_t centre) {
    const vertex_layout *layout = s->clipping.layout;
    const vertex *v = vertex_at(&bins->vertices, centre);
    bool has_size = layout->point_size != NO_WORD;
    float given = has_size ? bits_float(v->words[layout->point_size]) : 0;
    float size = point_size_of(s->direct3d9, has_size ? &given : NULL);
    if (size == 0)
        return;
    double half = size / 2;
    uint32_t corners[4];
    for (uint32_t i = 0; i < 4; i++) {
        corners[i] = add_moved_vertex(bins, centre, i & 1 ? half : -half, i & 2 ? half : -half);
        if (layout->sprite != NO_WORD)
            set_sprite_coordinates(vertex_at(&bins->vertices, corners[i]), layout->sprite, v, size);
    }
    add_rectangle(s, bins, traits, corners);
}

/* The diamond-exit rule (§3.4.3): a line lights the pixels whose inscribed diamonds it leaves.
 * Gives the pixel boundary, along the major axis, between the diamonds that it has left on reaching
 * `v` and those it has not. */
static int32_t diamond_exit_boundary(const vertex *v, bool is_x_major, bool is_forward) {
    int32_t column = (v->x - 1) >> SUBPIXEL_BITS, row = (v->y - 1) >> SUBPIXEL_BITS;
    int32_t dx = v->x - column * SUBPIXELS - HALF_PIXEL, dy = v->y - row * SUBPIXELS - HALF_PIXEL;
    int32_t distance = abs(dx) + abs(dy), along = is_x_major ? dx : dy;
    /* A diamond has its lower edges and bottom corner, and for steep lines its right corner. */
    bool is_inside = distance < HALF_PIXEL ||
                     (distance == HALF_PIXEL && (dy > 0 || (!is_x_major && dx == HALF_PIXEL)));
    bool is_past = !is_inside && (is_forward ? along > 0 : along < 0);
    return (is_x_major ? column : row) + (is_forward ? is_past : !is_past);
}

/* The bounds decide where it ends; the tile's edge functions keep one pixel across it. */
static void add_aliased_line(const setup_state *s, bin_set *bins, const primitive_traits *traits,
                             uint32_t i, uint32_t j) {
    const vertex *p = vertex_at(&bins->vertices, i), *q = vertex_at(&bins->vertices, j);
    bool is_x_major = abs(q->x - p->x) >= abs(q->y - p->y);
    bool is_forward = is_x_major ? q->x > p->x : q->y > p->y;
    int32_t low = diamond_exit_boundary(is_forward ? p : q, is_x_major, is_forward);
    int32_t high = diamond_exit_boundary(is_forward ? q : p, is_x_major, is_forward);
    box bounds = {first_pixel_from(MIN(p->x, q->x)) - LINE_MARGIN,
                  first_pixel_from(MIN(p->y, q->y)) - LINE_MARGIN,
                  first_pixel_from(MAX(p->x, q->x)) + LINE_MARGIN,
                  first_pixel_from(MAX(p->y, q->y)) + LINE_MARGIN};
    *(is_x_major ? &bounds.left : &bounds.top) = low;
    *(is_x_major ? &bounds.right : &bounds.bottom) = high;
    primitive_traits line = *traits;
    line.is_line = true;
    push_primitive(s, bins, &line, bounds, i, j, i);
}

static void add_line(const setup_state *s, bin_set *bins, const primitive_traits *traits,
                     uint32_t i, uint32_t j) {
    const vertex *p = vertex_at(&bins->vertices, i), *q = vertex_at(&bins->vertices, j);
    double dx = q->x - p->x, dy = q->y - p->y;
    if (dx == 0 && dy == 0)
        return;
    if (!s->raster->quadrilateral_lines) {
        add_aliased_line(s, bins, traits, i, j);
        return;
    }
    double scale = QUADRILATERAL_LINE_WIDTH / 2 / sqrt(dx * dx + dy * dy);
    uint32_t corners[4];
    for (uint32_t n = 0; n < 4; n++, scale = -scale)
        corners[n] = add_moved_vertex(bins, n < 2 ? i : j, dy * scale, -dx * scale);
    add_rectangle(s, bins, traits, corners);
}

/* Also notes in `traits` which way it faces. With no area, it faces away. */
ALWAYS_INLINE bool is_culled(const setup_state *s, int64_t area, primitive_traits *traits) {
    const weft_raster_state *raster = s->raster;
    traits->is_back = !s->is_baking && (raster->front_is_counterclockwise ? area >= 0 : area <= 0);
    return raster->cull == (traits->is_back ? WEFT_CULL_BACK : WEFT_CULL_FRONT);
}

static void add_polygon(const setup_state *s, bin_set *bins, primitive_traits *traits,
                        const polygon *shape) {
    const uint32_t *corners = shape->corners;
    int64_t areas[MAX_POLYGON], area = 0;
    for (uint32_t i = 2; i < shape->count; i++)
        area += areas[i] = area_of(bins, corners[0], corners[i - 1], corners[i]);
    if (is_culled(s, area, traits))
        return;
    if (has_depth_bias(s->raster))
        traits->depth_bias = weft_depth_bias(s, &bins->vertices, shape, area);
    if (s->raster->wireframe) {
        for (uint32_t i = 0; i < shape->count; i++)
            if (!(shape->clipped_edges >> i & 1))
                add_line(s, bins, traits, corners[i], corners[(i + 1) % shape->count]);
        return;
    }
    /* Snapping can flip a sliver of the fan, and then the other triangles cover its pixels. */
    for (uint32_t i = 2; i < shape->count; i++)
        if ((areas[i] > 0) == (area > 0))
            push_triangle(s, bins, traits, corners[0], corners[i - 1], corners[i], areas[i]);
}

/* The bits of the planes that clip the primitive; UNDRAWABLE among them if none of it can show. */
ALWAYS_INLINE uint32_t planes_crossed(const setup_state *s, const bin_set *bins,
                                      const uint32_t *corners, uint32_t count) {
    uint32_t any = 0, all = UINT32_MAX;
    for (uint32_t i = 0; i < count; i++) {
        any |= vertex_at(&bins->vertices, corners[i])->outcode;
        all &= vertex_at(&bins->vertices, corners[i])->outcode;
    }
    return all ? UNDRAWABLE : any & (s->clipping.planes | UNDRAWABLE);
}

/* An index that is absent or out of range means 0. */
static uint32_t index_in(const vertex *leading, uint32_t word, uint32_t limit) {
    return word != NO_WORD && leading->words[word] < limit ? leading->words[word] : 0;
}

ALWAYS_INLINE primitive_traits traits_of(const setup_state *s, const bin_set *bins,
                                         uint32_t leading, uint32_t id) {
    const vertex_layout *layout = s->clipping.layout;
    const vertex *v = vertex_at(&bins->vertices, leading);
    return (primitive_traits){.leading = leading,
                              .id = id,
                              .layer = (uint16_t)index_in(v, layout->layer, s->frame->layers),
                              .viewport =
                                  (uint8_t)index_in(v, layout->viewport, WEFT_MAX_VIEWPORTS)};
}

/* Any kind of primitive. Vertices come projected for viewport 0, so another needs copies. */
static bool clip_and_add(const setup_state *s, bin_set *bins, uint32_t id, const uint32_t *corners,
                         uint32_t count) {
    if (!dynamic_array_reserve(s->context, &bins->vertices, MAX_ADDED_VERTICES))
        return false;
    primitive_traits traits = traits_of(s, bins, corners[0], id);
    polygon shape = {.count = count};
    for (uint32_t i = 0; i < count; i++) {
        shape.corners[i] = traits.viewport ? copy_vertex(bins, corners[i]) : corners[i];
        if (traits.viewport)
            weft_project(&s->clipping, traits.viewport, &bins->vertices, shape.corners[i], 1);
    }
    uint32_t planes = planes_crossed(s, bins, shape.corners, count);
    if (planes & UNDRAWABLE)
        shape.count = 0;
    else if (planes)
        weft_clip(&s->clipping, traits.viewport, planes, &bins->vertices, &shape);
    bins->added_by_clipping += shape.count < count ? -1 : (int64_t)shape.count - count;
    if (shape.count < count)
        return true;
    if (count == 1)
        add_point(s, bins, &traits, shape.corners[0]);
    else if (count == 2)
        add_line(s, bins, &traits, shape.corners[0], shape.corners[1]);
    else
        add_polygon(s, bins, &traits, &shape);
    return true;
}

/* The first corner is the leading one. A filled triangle that needs no clipping, bias or other
 * viewport takes the short way. */
ALWAYS_INLINE bool add_primitive(const setup_state *s, bin_set *bins, const uint32_t *corners,
                                 uint32_t corner_count, uint32_t id) {
    if (!dynamic_array_reserve(s->context, &bins->primitives, MAX_ADDED_PRIMITIVES))
        return false;
    primitive_traits traits = traits_of(s, bins, corners[0], id);
    if (corner_count != 3 || traits.viewport || s->raster->wireframe || has_depth_bias(s->raster))
        return clip_and_add(s, bins, id, corners, corner_count);
    uint32_t planes = planes_crossed(s, bins, corners, 3);
    if (planes) {
        bins->added_by_clipping -= (planes & UNDRAWABLE) != 0;
        return planes & UNDRAWABLE || clip_and_add(s, bins, id, corners, 3);
    }
    int64_t area = area_of(bins, corners[0], corners[1], corners[2]);
    if (!is_culled(s, area, &traits))
        push_triangle(s, bins, &traits, corners[0], corners[1], corners[2], area);
    return true;
}

bool weft_setup_primitives(const setup_state *s, bin_set *bins, const primitive_list *list) {
    const topology_info topology = *list->topology;
    weft_project(&s->clipping, 0, &bins->vertices, 0, bins->vertices.count);
    if (!dynamic_array_reserve(s->context, &bins->primitives, list->count + MAX_ADDED_PRIMITIVES))
        return false;
    for (uint32_t p = 0; p < list->count; p++) {
        const uint32_t *corners = list->corners + p * topology.corners + topology.first_drawn;
        uint32_t drawn[3];
        if (topology.is_interleaved) {
            for (uint32_t i = 0; i < COUNT_OF(drawn); i++)
                drawn[i] = corners[2 * i];
            corners = drawn;
        }
        if (!add_primitive(s, bins, corners, topology.drawn, list->ids[p]))
            return false;
    }
    return true;
}

bool weft_setup_fullscreen_triangle(const setup_state *s, bin_set *bins) {
    if (!dynamic_array_reserve(s->context, &bins->vertices, 3) ||
        !dynamic_array_reserve(s->context, &bins->primitives, 1))
        return false;
    /* A right triangle at the origin, large enough for the largest target. */
    const int32_t leg = 2 * MAX_TARGET_SIZE * SUBPIXELS;
    for (uint32_t i = 0; i < 3; i++) {
        vertex *v = vertex_at(&bins->vertices, bins->vertices.count++);
        memset(v, 0, bins->vertices.item_size);
        v->x = i == 1 ? leg : 0;
        v->y = i == 2 ? leg : 0;
        v->inverse_w = 1;
    }
    push_triangle(s, bins, &(primitive_traits){0}, 0, 1, 2, area_of(bins, 0, 1, 2));
    return true;
}
