#include "mesh/tangent_space.h"

#include "mesh/vector.h"
#include "mesh/weld.h"

/* From a triangle's first corner to another. */
static vec3 edge(const weft_vec4 *values, const uint32_t *corners, uint32_t to) {
    return add_scaled(vec3_of(values[corners[to]]), vec3_of(values[corners[0]]), -1);
}

bool add_flat_normals(mesh_data *mesh, diagnostic *why) {
    if (!gather_vertices(mesh, mesh->indices, mesh->index_count, why))
        return false;
    mesh_attribute *normals = mesh_add(mesh, "NORMAL", mesh->vertex_count, why);
    const weft_vec4 *positions = mesh_find(mesh, "POSITION")->values;
    for (uint32_t i = 0; normals && i < mesh->index_count; i++) {
        const uint32_t first = i - i % 3, corners[] = {first, first + 1, first + 2};
        normals->values[i] =
            vec4_of(normalize(cross(edge(positions, corners, 1), edge(positions, corners, 2))), 1);
        mesh->indices[i] = i;
    }
    return normals != NULL;
}

typedef struct tangent_sum {
    vec3 direction;
    int sign;      /* 0 until a triangle gives it one */
    uint32_t twin; /* the copy for triangles of the other sign; 0 if there is none yet */
} tangent_sum;

/* Each array has room for twice the vertices. */
typedef struct tangent_builder {
    const weft_vec4 *positions, *normals, *coordinates;
    tangent_sum *sums;
    uint32_t *sources, count;
} tangent_builder;

/* Where a chart meets its mirror image the tangents would cancel, so the vertex is split. */
static uint32_t vertex_with_sign(tangent_builder *self, uint32_t vertex, int sign) {
    tangent_sum *sum = &self->sums[vertex];
    if (sum->sign != -sign)
        return vertex;
    if (!sum->twin) {
        sum->twin = self->count++;
        self->sources[sum->twin] = vertex;
    }
    return sum->twin;
}

/* Weighted by the triangle's area. */
static void add_triangle(tangent_builder *self, uint32_t *corners) {
    vec3 p1 = edge(self->positions, corners, 1), p2 = edge(self->positions, corners, 2);
    vec3 t1 = edge(self->coordinates, corners, 1), t2 = edge(self->coordinates, corners, 2);
    double determinant = t1.x * t2.y - t2.x * t1.y;
    vec3 along_u = normalize(scale(add_scaled(scale(p1, t2.y), p2, -t1.y), determinant));
    vec3 face = cross(p1, p2);
    double weight = sqrt(dot(face, face));
    if (dot(along_u, along_u) == 0 || !isfinite(weight))
        return;
    for (uint32_t i = 0; i < 3; i++) {
        int sign = dot(face, vec3_of(self->normals[corners[i]])) * determinant > 0 ? -1 : 1;
        corners[i] = vertex_with_sign(self, corners[i], sign);
        tangent_sum *sum = &self->sums[corners[i]];
        sum->direction = add_scaled(sum->direction, along_u, weight);
        sum->sign = sign;
    }
}

/* Any perpendicular serves where the texture coordinates give no direction. */
static vec3 perpendicular_part(vec3 direction, vec3 normal) {
    vec3 tangent = normalize(add_scaled(direction, normal, -dot(direction, normal)));
    if (dot(tangent, tangent) > 0)
        return tangent;
    return normalize(cross(fabs(normal.y) < 0.5 ? (vec3){0, 1, 0} : (vec3){0, 0, 1}, normal));
}

static bool build_tangents(tangent_builder *self, mesh_data *mesh, diagnostic *why) {
    for (uint32_t n = 0; n < self->count; n++)
        self->sources[n] = n;
    for (uint32_t i = 0; i < mesh->index_count; i += 3)
        add_triangle(self, &mesh->indices[i]);
    if (!gather_vertices(mesh, self->sources, self->count, why))
        return false;
    const weft_vec4 *normals = mesh_find(mesh, "NORMAL")->values;
    mesh_attribute *tangents = mesh_add(mesh, "TANGENT", self->count, why);
    for (uint32_t n = 0; tangents && n < self->count; n++)
        tangents->values[n] =
            vec4_of(perpendicular_part(self->sums[n].direction, normalize(vec3_of(normals[n]))),
                    self->sums[n].sign < 0 ? -1 : 1);
    return tangents != NULL;
}

bool add_tangents(mesh_data *mesh, diagnostic *why) {
    size_t room = 2 * (size_t)mesh->vertex_count + 1;
    tangent_builder self = {mesh_find(mesh, "POSITION")->values,  mesh_find(mesh, "NORMAL")->values,
                            mesh_find(mesh, "TEXCOORD0")->values, calloc(room, sizeof *self.sums),
                            calloc(room, sizeof *self.sources),   mesh->vertex_count};
    bool ok = self.sums && self.sources ? build_tangents(&self, mesh, why) : fail_memory(why);
    free(self.sums);
    free(self.sources);
    return ok;
}

bool add_binormals(mesh_data *mesh, diagnostic *why) {
    const weft_vec4 *normals = mesh_find(mesh, "NORMAL")->values;
    const weft_vec4 *tangents = mesh_find(mesh, "TANGENT")->values;
    mesh_attribute *binormals = mesh_add(mesh, "BINORMAL", mesh->vertex_count, why);
    for (uint32_t n = 0; binormals && n < mesh->vertex_count; n++)
        binormals->values[n] = vec4_of(
            normalize(scale(cross(vec3_of(tangents[n]), vec3_of(normals[n])), tangents[n].f[3])),
            1);
    return binormals != NULL;
}
