#include "mesh/transform.h"

const transform identity_transform = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/* `w` is 1 for a point and 0 for a direction. */
static vec3 apply(const transform *by, vec3 v, double w) {
    const vec3 *c = by->columns;
    return add_scaled(add_scaled(add_scaled(scale(c[0], v.x), c[1], v.y), c[2], v.z), c[3], w);
}

transform combine_transforms(const transform *outer, const transform *inner) {
    transform both;
    for (int i = 0; i < 4; i++)
        both.columns[i] = apply(outer, inner->columns[i], i == 3);
    return both;
}

static bool is_identity(const transform *by) {
    for (int i = 0; i < 4; i++) {
        vec3 difference = add_scaled(by->columns[i], identity_transform.columns[i], -1);
        if (dot(difference, difference) != 0)
            return false;
    }
    return true;
}

void transform_mesh(mesh_data *mesh, const transform *by) {
    if (is_identity(by))
        return;
    const vec3 *c = by->columns;
    /* The inverse transpose, times the determinant. */
    transform cofactors = {{cross(c[1], c[2]), cross(c[2], c[0]), cross(c[0], c[1])}};
    float sign = dot(c[0], cofactors.columns[0]) < 0 ? -1 : 1;
    weft_vec4 *positions = mesh_find(mesh, "POSITION")->values;
    mesh_attribute *normals = mesh_find(mesh, "NORMAL"), *tangents = mesh_find(mesh, "TANGENT");
    for (uint32_t n = 0; n < mesh->vertex_count; n++) {
        positions[n] = vec4_of(apply(by, vec3_of(positions[n]), 1), 1);
        if (normals)
            normals->values[n] = vec4_of(
                normalize(scale(apply(&cofactors, vec3_of(normals->values[n]), 0), sign)), 1);
        if (tangents)
            tangents->values[n] = vec4_of(normalize(apply(by, vec3_of(tangents->values[n]), 0)),
                                          tangents->values[n].f[3] * sign);
    }
    for (uint32_t i = 0; sign < 0 && mesh->corners == 3 && i < mesh->index_count; i += 3) {
        uint32_t second = mesh->indices[i + 1];
        mesh->indices[i + 1] = mesh->indices[i + 2];
        mesh->indices[i + 2] = second;
    }
}
